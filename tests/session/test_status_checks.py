"""After a reset, a skip or a restore, every live order is asked about."""

from contextlib import closing
from datetime import UTC, datetime

import pytest

from gateway import bootstrap
from gateway.errors import ConfigurationError
from gateway.service.operations.doctor import examine
from gateway.service.sessions import control
from gateway.service.sessions.numbers import NAME, new_row
from gateway.service.sessions.status_checks import ask_about_live_orders
from gateway.service.sessions.store import may_leave
from gateway.store import outbox, sessions
from gateway.store.leader import Leadership
from tests.support.desk import Desk
from tests.support.orders import ON, Placed
from tests.support.venue import begin, complete, completion


@pytest.fixture
def desk(tmp_path, sqlite_url):
    with closing(Desk(tmp_path, sqlite_url, fix={"status_requests_per_second": 4})) as desk:
        yield desk


def store(desk, **values):
    with desk.gateway.database.write() as tx:
        sessions.put(tx, sessions.lock(tx, new_row(NAME, desk.settings.fix, desk.now))._replace(**values))


def reset(desk):
    control.reset_numbers(desk.gateway.database, desk.settings.fix, "ann", "new day")
    desk.work()


def one_round(desk):
    ask_about_live_orders(desk.gateway)
    ask_about_live_orders(desk.gateway)  # adds nothing while the first waits in the outbox
    return [sent[11] for sent in desk.send()]


def test_live_orders_are_asked_about_at_a_bounded_rate_and_each_answer_is_judged(desk):
    complete(desk, "ENDED")
    cases = {name: begin(desk, name, style="multileg") for name in ("live", "ended", "silent", "filled", "unknown")}
    desk.receive(*(leg.report("0", "0") for _, *legs in cases.values() for leg in legs))
    reset(desk)
    begin(desk, "LATER")
    assert one_round(desk) == []
    store(desk, logged_on=True)
    rounds = [one_round(desk) for _ in range(3)]
    assert [len(each) for each in rounds] == [3, 2, 0]
    assert rounds[0] + rounds[1] == [sell.cl_ord_id for _, sell, _ in cases.values()]

    for name, status in (("live", "0"), ("ended", "C"), ("unknown", "8")):
        desk.receive(*(leg.report("I", status) for leg in cases[name][1:]))
    desk.receive(*(leg.traded("I", "2", {32: None}) for leg in cases["filled"][1:]))
    desk.wait()
    statuses = {name: desk.get(exchange)["status"] for name, (exchange, *_) in cases.items()}
    assert statuses == {"live": "sent", "ended": "expired", "silent": "broken", "filled": "broken", "unknown": "broken"}
    assert set(desk.breaks()) == {"missing_report"}
    assert {row["customer_trade_reference"] for row in desk.stp()} == {"ENDED"}
    details = [found["detail"] for found in desk.items("/v1/breaks") if found["exchange"] == cases["filled"][0]["id"]]
    assert sorted(detail[:36] for detail in details) == [f"CumQty(14) shows 1,000,000 of the {n}" for n in (45, 55)]

    for name in ("silent", "filled"):
        desk.receive(*completion(*cases[name][1:]))
        assert desk.get(cases[name][0])["status"] == "completed"
    assert {row["customer_trade_reference"] for row in desk.stp()} == {"ENDED", "silent", "filled"}
    desk.verify()


def test_the_resend_route_checks_its_range_and_queues_the_request(desk):
    path = "/v1/sessions/tradeweb/resend"
    desk.call("POST", path, {"begin": 5, "end": 4, "reason": "B1"}, 422)
    desk.call("POST", path, {"begin": 5, "end": 9, "reason": "B1"}, 202)
    assert [(sent[35], sent[7], sent[16]) for sent in desk.send()] == [("2", "5", "9")]


def test_doctor_fails_on_a_session_that_is_down_and_both_refuse_other_comp_ids(desk, monkeypatch):
    monkeypatch.setattr("gateway.service.operations.doctor.probe", lambda _: [])
    store(desk, sender_comp_id="FUNDA", next_in=7, last_error="the venue refused the Logon")
    leadership = Leadership(desk.gateway.database, "session")
    assert leadership.acquire()
    desk.now = datetime.now(UTC)  # a leader's heartbeat is by the real clock
    failures = {check.subject: check.detail for check in examine(desk.gateway) if check.verdict == "fail"}
    leadership.release()
    assert "refused the Logon" in failures["session"] and "FUNDA" in failures["CompIDs"]
    with pytest.raises(ConfigurationError, match=r"FUNDA.*CLIENT"):
        bootstrap.check_database(bootstrap.assemble_checked(desk.settings))


def test_after_a_reset_an_amendment_waits_until_the_venue_has_said_how_its_order_stands(make_desk):
    def leaving():
        with desk.gateway.database.write() as tx:
            rows = may_leave(tx, outbox.claim(tx, 10), [], new_row(NAME, desk.settings.fix, desk.now))
            outbox.mark(tx, [row for row in rows if row.msg_type == "H"], outbox.SENT)
        return [row.msg_type for row in rows]

    desk = make_desk(**ON)
    order = Placed(desk)
    order.act("amend", {"original_face": "2000000"})
    assert leaving() == ["G"]
    reset(desk)
    assert leaving() == []
    store(desk, logged_on=True)
    ask_about_live_orders(desk.gateway)
    assert (leaving(), leaving()) == (["H"], [])
    desk.receive(order.report("I", "0"))
    assert leaving() == ["G"]
