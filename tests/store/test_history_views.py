"""The views of the history, and the auditor's queries in docs/sql.md, on both databases."""

import re
from decimal import Decimal

import pytest
from sqlalchemy import text

from gateway import bootstrap
from gateway.settings import Settings
from tests.store.test_report_views import CASH, MANUAL, ask
from tests.support import released
from tests.support.desk import order
from tests.support.orders import ON, PLAIN, Placed
from tests.support.venue import BUY, VenueLeg, begin, legs_for

FILE = "TWTRD20270112C.TXT"


def test_the_manuals_queries_answer_an_auditor(make_desk, database_url):
    desk = make_desk(database_url, approval={"above_face": 1_000_000}, **ON)
    database, checker = desk.gateway.database, desk.bearer("trader")
    asked = desk.http.post("/v1/exchanges", json=order("DONE", "none", original_face="2000000")).json()
    desk.http.post(f"/v1/exchanges/{asked['id']}/approve", headers=checker).raise_for_status()
    sell, buy = legs_for(desk.send())
    sell.face = buy.face = 2_000_000
    twice = {381: "2030000", 159: "2333.34", 118: "2032333.34", 23506: "7000001"}
    desk.receive(sell.accepted(twice), buy.accepted(twice))
    desk.receive(Placed(desk, "BOUGHT", "none").fill(tags=CASH), (screen := VenueLeg(BUY, None)).accepted(PLAIN))
    desk.receive(screen.corrected(PLAIN | {31: "99", 6: "99"}))
    desk.http.post(f"/v1/reconciliations?filename={FILE}", content=b"".join(desk.venue_rows(FILE)[:-1]))
    desk.call("POST", "/v1/breaks/B1/resolve", {"reason": r"Cut short, see C:\u0000"})
    signed = desk.call("POST", "/v1/days/2027-01-12/sign-off", {})
    desk.receive(screen.busted(PLAIN))

    examples = re.findall(r"### (.*?)\n.*?```sql\n(.*?);\n```", MANUAL.read_text(), re.DOTALL)[7:]
    assert {title: [row[:-1] for row in ask(database, query)] for title, query in examples} == {
        "Who asked and who approved": [
            ("DONE", "submit", "admin"),
            ("DONE", "approval.ask", "admin"),
            ("DONE", "approval.approve", "trader"),
            ("BOUGHT", "submit", "admin"),
        ],
        "Every version of a trade that changed": [
            (None, "buy", "book", 1_000_000, 101.5),
            (None, "buy", "rebook", 1_000_000, 99),
            (None, "buy", "reverse", 1_000_000, 99),
        ],
        "Bookings after their day was signed off": [("2027-01-12", "admin", None, "buy", "reverse")],
        "Breaks that a person resolved": [("B1", "reconciliation", "admin", r"Cut short, see C:\u0000")],
    }
    query = """SELECT b.reference, b.side, b.net_money_cents, b.float_compensation_cents FROM report_bookings b
               JOIN report_trades t ON t.trade_id = b.trade_id AND t.side = b.side ORDER BY 1, 2"""
    assert ask(database, query) == [
        ("BOUGHT", "buy", 101_616_667, None),
        ("DONE", "buy", 203_233_334, 62_500),
        ("DONE", "sell", 203_233_334, None),
    ]
    query = "SELECT trades, sold_money_cents, float_compensation, journal_hash, bundle_sha256 FROM report_sign_offs"
    assert ask(database, query) == [(4, 203_233_334, 625, signed["journal_hash"], signed["bundle_sha256"])]
    assert desk.call("GET", "/v1/status")["environment"] == "test"
    query = "SELECT a.kind FROM report_actions a JOIN report_breaks b ON b.opened_at = a.at AND b.break_id = 'B1'"
    assert ("reconcile",) in ask(database, query)
    with database.write() as tx:
        tx.execute(text("UPDATE breaks SET body = replace(body, 'Cut', :nul)"), {"nul": r"\u0000\u0000"})
    assert ask(database, "SELECT resolved_by FROM report_breaks WHERE break_id = 'B1'") == [("admin",)]


@pytest.mark.parametrize("kind", ["sqlite", "postgresql"])
def test_the_first_releases_bookings_are_in_the_history(make_desk, tmp_path, request, kind):
    url = f"sqlite:///{tmp_path}/gateway.db" if kind == "sqlite" else request.getfixturevalue("cluster").create()
    settings = Settings.only(data_dir=tmp_path, database_url=url, **ON)
    release = released.load(url, settings.stp_directory)
    bootstrap.upgrade_database(settings)[0].close()
    desk = release.resume(make_desk(url, **ON))
    booked = [event for event in desk.items("/v1/events") if event["booking"] in ("book", "rebook")]
    expected = [
        (int(event["id"]), side, leg["cusip"], Decimal(leg.get("filled_face") or leg["original_face"]))
        for event in booked
        for side in ("buy", "sell")
        if (leg := event["data"] if event["data"].get("side") == side else event["data"].get(side))
    ]
    query = "SELECT event_id, side, cusip, original_face FROM report_bookings WHERE booking <> 'reverse' ORDER BY 1, 2"
    assert expected and ask(desk.gateway.database, query) == expected
    assert ask(desk.gateway.database, "SELECT * FROM report_bookings WHERE trade_id IS NULL OR cusip IS NULL") == []
    stored = sum(len(scenario.breaks) for scenario in release.scenarios.values())
    assert len(ask(desk.gateway.database, "SELECT * FROM report_breaks WHERE opened_at IS NOT NULL")) >= stored > 0


def test_an_exchange_that_was_merged_keeps_its_trades(any_desk):
    desk = any_desk
    _, sell, buy = begin(desk, mode="none", buy_cusip=None)
    desk.receive(sell.accepted({11: None, 23506: "7000001"}), buy.accepted({23506: "7000001"}))
    desk.wait()
    desk.receive(sell.corrected({23506: "7000001"}))
    query = "SELECT b.booking, b.side, t.side FROM report_bookings b LEFT JOIN report_trades t USING (trade_id)"
    assert sorted(ask(desk.gateway.database, query), key=str) == [
        (booking, side, side)
        for booking in ("book", "reverse")
        for side in ("buy", "sell")
        for _ in range(1 + (booking == "book"))
    ]
    desk.verify()
