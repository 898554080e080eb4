import csv

import pytest
from sqlalchemy import text

from gateway.bootstrap import run_cme
from gateway.errors import ConfigurationError, DifferenceError
from gateway.service.booking.upgrade import upgrade
from gateway.service.operations.preflight import review_settings
from tests.cme.wire import CME, EU, UK, USUAL, ae, ba


def test_a_trade_is_found_by_any_of_its_identifiers_and_touches_nothing_else(any_line):
    desk = any_line.desk
    any_line.hear(ba(ids=[("C1", EU, 0)], extra="20048=A1|"), ae("T2", ids=[("TV2", EU, 5)]))
    any_line.hear(ae(ids=[*USUAL, ("L1", "LCH", 0)], cleared=1))
    for identifier in ("T1", "TV1", "ID1", "L1", "C1", "A1"):
        (found,) = any_line.trades(f"?identifier={identifier}")
        assert (found["trade_id"], found["rtn"], found["collateral"][0]["rtn"]) == ("T1", "ID1", "C1")
    assert any_line.trades("?identifier=TV") == any_line.trades("?trade_date=2027-01-13") == []
    first = desk.call("GET", "/v1/cme/trades?limit=1&trade_date=2027-01-12")
    second = desk.call("GET", f"/v1/cme/trades?limit=1&cursor={first['next_cursor']}")
    assert [page["items"][0]["trade_id"] for page in (first, second)] == ["T1", "T2"]
    assert second["next_cursor"] is None
    assert desk.items("/v1/trades") == desk.stp() == desk.breaks() == []
    assert desk.verify()[-1] == ("cme", "2 trades and their identifiers")


def test_an_execution_report_on_this_session_never_reaches_the_correlator(line):
    line.hear(("8", "37=O1|17=E1|150=F|39=2|54=1|48=3128MJ3P3|22=1|14=1000|32=1000|31=99|75=20270112|"))
    assert (line.desk.items("/v1/trades"), line.desk.stp(), line.desk.breaks()) == ([], [], ["unreadable_message"])


def test_a_wrong_source_is_a_break_that_a_correction_closes_and_no_replay_reopens(any_line):
    wrong = ae(ids=[("TV1", UK, 5)])
    any_line.hear(wrong)
    assert any_line.desk.breaks() == ["cme_source"]
    any_line.hear(ae(time=1))
    before = any_line.trades()
    any_line.hear((wrong[0], f"97=Y|568=AGAIN|{wrong[1]}"), ae(time=1))
    assert any_line.trades() == before
    assert [found["status"] for found in any_line.desk.items("/v1/breaks?status=all")] == ["explained"]
    any_line.desk.verify()


@pytest.mark.parametrize(
    ("message", "why"),
    [
        (ae(""), "SecondaryTradeID(1040) is missing"),
        (ae("T\0"), "SecondaryTradeID(1040) is not printable"),
        (ae(ids=[("", EU, 5)]), "lacks tag 10027"),
        (ba(ids=[("X" * 300, EU, 5)]), "tag 1903 is not printable"),
        (("AE", "1040=T1|rubbish|"), "not a tag=value field"),
    ],
)
def test_an_unreadable_report_is_one_break_however_often_it_is_replayed(line, message, why):
    line.hear(message, ae("T2"))
    line.hear((message[0], f"568=AGAIN|{message[1]}"), sent=60)
    (found,) = line.desk.items("/v1/breaks")
    assert (found["kind"], why in found["detail"]) == ("unreadable_message", True)
    assert [trade["trade_id"] for trade in line.trades()] == ["T2"]
    line.desk.verify()


def test_the_export_has_a_row_for_each_trade_and_allocation_and_no_formulas(line):
    line.hear(ae(ids=[("=1+1", EU, 5), ("ID1", EU, 0)]), ba(ids=[("C1", EU, 0)], extra="20048=A1|910=3|"))
    assert list(csv.reader(line.desk.http.get("/v1/cme/trades.csv").text.splitlines()))[1:] == [
        ["T1", "2027-01-12", "BTAM", "live", "", "", "'=1+1", "ID1", "", "", "", ""],
        ["T1", "2027-01-12", "BTAM", "live", "A1", "assigned", "", "C1", "", "", "", ""],
    ]


@pytest.mark.parametrize(
    ("damage", "said"),
    [
        ("UPDATE cme_trades SET body = replace(body, 'TV1', 'TV9')", "T1 does not follow"),
        ("DELETE FROM cme_trades", "T1 follows from the journal, but is not stored"),
        ("UPDATE cme_trades SET trade_id = 'T9'", "T9 is stored, but no message"),
        ("DELETE FROM cme_identifiers WHERE value = 'ID1'", "identifier ID1"),
    ],
)
def test_verify_finds_a_changed_row(line, damage, said):
    line.hear(ae())
    with line.desk.gateway.database.write() as tx:
        tx.execute(text(damage))
    with pytest.raises(DifferenceError, match=said):
        line.desk.verify()


def test_the_feed_is_off_unless_configured(desk):
    assert [session["name"] for session in desk.items("/v1/sessions")] == ["tradeweb"]
    with pytest.raises(ConfigurationError, match="the CME feed is off"):
        run_cme(desk.gateway, None)


def test_the_second_session_is_shown_but_orders_do_not_wait_for_it(line):
    assert [session["name"] for session in line.desk.items("/v1/sessions")] == ["tradeweb", "cme"]
    assert 'fix_session_logged_on{session="cme"} 0' in line.desk.http.get("/metrics").text
    assert "cme" not in line.desk.http.get("/readyz").text


@pytest.mark.parametrize(
    ("changes", "failures"),
    [
        ({}, []),
        ({"tls": {}}, ["CME transport"]),
        ({"reconnect_seconds": 29}, ["CME retries"]),
        ({"password": None}, ["CME password"]),
        ({"profile": "absent.toml"}, ["CME profile"]),
        ({"host": "127.0.0.1", "tls": {}, "reconnect_seconds": 1}, []),
    ],
)
def test_what_production_refuses(make_desk, changes, failures):
    """Only the settings are read: nothing connects."""
    cme = CME | {"host": "stp.invalid", "tls": {"enabled": True}, "username": "desk", "password": "secret"} | changes
    findings = review_settings(make_desk(environment="production", cme=cme).gateway)
    assert [f.subject for f in findings if f.verdict == "fail" and f.subject.startswith("CME")] == failures


def offset_of(trade, name):
    kind, body = ae(name, ids=[(f"TV{name}", EU, 5)], time=6, extra="487=0|828=3|")
    return kind, f"{body}10039={trade}|"


def test_an_offset_cancels_itself_and_the_trade_that_it_names_in_any_order(line):
    amended = ae("T5", ids=[("TV5", EU, 5)], extra="487=0|828=0|")
    line.hear(ae(), ae(time=5, extra="487=2|828=0|"), offset_of("T1", "T2"), (amended[0], f"{amended[1]}10039=T1|"))
    line.hear(offset_of("T3", "T4"))
    line.hear(ae("T3", ids=[("TV3", EU, 5)], time=9, extra="487=2|"), offset_of("T1", "T2"))
    assert {found["trade_id"]: (found["status"], found["tvtic"]) for found in line.trades()} == {
        "T1": ("cancelled", "TV1"),
        "T2": ("cancelled", "TVT2"),
        "T3": ("cancelled", "TV3"),
        "T4": ("cancelled", "TVT4"),
        "T5": ("live", "TV5"),
    }
    assert line.desk.breaks() == []
    line.hear(ae("T6", extra="828=3|"))
    assert line.desk.breaks() == ["unreadable_message"]
    line.desk.verify()


def test_an_upgrade_cancels_a_trade_that_the_first_release_left_live(line):
    line.hear(ae(), offset_of("T1", "T2"))
    with line.desk.gateway.database.write() as tx:
        tx.execute(text("UPDATE cme_trades SET body = replace(body, 'cancelled', 'live')"))
        tx.execute(text("UPDATE cme_trades SET reports = replace(reports, ',\"ends\"' || ':' || 'true', '')"))
        tx.execute(text("UPDATE parser_versions SET reader = 1"))
    assert [found["status"] for found in line.trades()] == ["live", "live"]
    upgrade(line.desk.gateway, "ann")
    assert [found["status"] for found in line.trades()] == ["cancelled", "cancelled"]
    line.desk.verify()


def test_an_operator_logs_the_feed_out_and_on_without_touching_the_orders_session(line):
    for action, wanted in (("logout", False), ("logon", True)):
        assert line.desk.call("POST", f"/v1/sessions/cme/{action}", {})["name"] == "cme"
        assert {s["name"]: s["wanted"] for s in line.desk.items("/v1/sessions")} == {"tradeweb": True, "cme": wanted}
    line.desk.call("POST", "/v1/sessions/other/logout", {}, 404)


@pytest.mark.parametrize(("seconds", "warns"), [(29, True), (60, False), (61, True)])
def test_a_heartbeat_that_cme_does_not_take_is_reported(make_desk, seconds, warns):
    desk = make_desk(cme=CME | {"host": "stp.example.com", "heartbeat_seconds": seconds})
    assert ("CME heartbeat" in [check.subject for check in review_settings(desk.gateway)]) is warns
