"""Repairs, requests that a restore lost, and the limit on one trade's messages."""

from dataclasses import replace

import pytest

from gateway.errors import DifferenceError
from gateway.service.access import tokens
from gateway.service.booking import correlate
from tests.support.desk import MIRROR, order
from tests.support.orders import ON, PLAIN, Placed, body
from tests.support.venue import BUY, SELL, VenueLeg, begin, complete, completion

LOST, LOST_ORDER = "X2S41FKC0497PTA", "O2S41FKC0497PTB"


def repair(desk, subject, action, status=200, **fields):
    return desk.call(
        "POST", "/v1/repairs", {"subject": subject, "action": action, "reason": "By phone"} | fields, status
    )


def undo(desk, view):
    return desk.call("POST", f"/v1/repairs/{view['repairs'][-1]['id']}/undo", {"reason": "A mistake"})


def booked(desk):
    return [(e["subject"], e["booking"]) for e in desk.items("/v1/events") if e["booking"]]


def late_breaks(desk):
    desk.wait()
    return desk.breaks()


def test_an_entered_exchange_id_completes_it_until_the_venue_gives_another(desk):
    exchange, sell, buy = begin(desk)
    name = exchange["id"]
    desk.receive(sell.accepted(), buy.accepted(), sell.allocated(ids=False), buy.allocated(ids=False))
    repair(desk, name, "exchange_id", 409, exchange_id="71")
    repair(desk, name, "exchange_id", 422, account="GROWTH")
    for account, value in (("GROWTH", "71"), ("INCOME", "72"), ("INCOME", "72")):
        view = repair(desk, name, "exchange_id", exchange_id=value, account=account)
    assert (view["status"], [r["entered_by"] for r in view["repairs"]]) == ("completed", ["admin", "admin"])
    desk.work()
    assert [row["exchangeid"] for row in desk.stp() if row["account"]] == ["71", "72"] * 2
    desk.verify()

    rows = desk.stp()
    desk.receive(sell.allocated(replaces=True), buy.allocated(replaces=True))
    assert (desk.breaks(), desk.stp(), booked(desk)) == (["repair_contradicted"] * 2, rows, [(name, "book")])
    view = undo(desk, view)
    desk.verify()
    view = undo(desk, view)
    assert [a["exchange_id"] for a in view["allocations"]] == [buy.exchange_id("GROWTH"), buy.exchange_id("INCOME")]
    assert (desk.breaks(), booked(desk)[1:]) == ([], [(name, "rebook")])
    desk.work()
    desk.verify()


def without_exchange_ids(desk, **entered):
    exchange, sell, buy = begin(desk)
    desk.receive(sell.accepted(), buy.accepted(), sell.allocated(ids=False), buy.allocated(ids=False))
    views = [repair(desk, exchange["id"], "exchange_id", exchange_id=v, account=name) for name, v in entered.items()]
    desk.work()
    return views[-1], sell, buy


def test_an_undone_exchange_id_leaves_the_stp_file_with_the_booking(desk, monkeypatch):
    view, _, _ = without_exchange_ids(desk, GROWTH="71", INCOME="72")
    written = len(desk.stp())
    undo(desk, view)
    desk.work()
    added = [(row["trade_state"], row["account"], row["exchangeid"]) for row in desk.stp()[written:]]
    assert added == [("Cancel", "GROWTH", "71"), ("Cancel", "INCOME", "72"), ("Accepted", "", "")] * 2
    assert [action for _, action in booked(desk)] == ["book", "reverse"]
    desk.verify()

    monkeypatch.setattr("gateway.domain.booking._known_ids", lambda *_: {"71", "73"})
    undo(desk, repair(desk, view["id"], "exchange_id", exchange_id="73", account="INCOME"))
    desk.work()
    with pytest.raises(DifferenceError, match="Exchange ID 73"):
        desk.verify()


def test_one_exchange_id_never_stands_for_two_accounts(desk):
    view, sell, buy = without_exchange_ids(desk, GROWTH="71")
    assert (
        "account GROWTH" in repair(desk, view["id"], "exchange_id", 409, exchange_id="71", account="INCOME")["detail"]
    )
    sell.exchange_id = buy.exchange_id = {"INCOME": "71"}.get
    desk.receive(sell.allocated(replaces=True), buy.allocated(replaces=True))
    assert (desk.breaks(), booked(desk)) == (["repair_contradicted"], [])
    assert not any(row["exchangeid"] for row in desk.stp())


def test_a_loose_leg_and_a_loose_allocation_report_are_tied_by_hand(desk):
    exchange, sell, buy = begin(desk, buy_cusip=None)
    buy.tie = "TIE999999"
    unnamed = {17: None, 37: None, 198: None, 124: None, 32: None}
    desk.receive(sell.accepted(), buy.accepted(), sell.allocated(), buy.allocated(tags=unnamed, ids=False))
    assert late_breaks(desk) == ["untied_message"] * 2
    repair(desk, exchange["id"], "tie", 404, report=desk.trade(1))
    repair(desk, exchange["id"], "tie", report=desk.trade(2))
    view = repair(desk, exchange["id"], "tie", report=buy.report_id)
    assert (view["status"], late_breaks(desk), booked(desk)) == ("completed", [], [(exchange["id"], "book")])
    desk.verify()
    assert undo(desk, view)["status"] == "accepted"


def test_a_void_reverses_a_trade_and_a_later_fill_is_a_break(desk):
    exchange, sell, _ = complete(desk)
    view = repair(desk, exchange["id"], "void")
    desk.work()
    assert (view["status"], view["reason"]) == ("cancelled", "Voided by admin: By phone")
    assert [row["trade_state"] for row in desk.stp()[8:]] == ["Cancel"] * 4
    desk.verify()
    desk.receive(sell.report("I", "2", {14: 1_000_000, 6: "101.5"}))
    assert desk.breaks() == ["repair_contradicted"]
    undo(desk, view)
    desk.receive(VenueLeg(BUY, None).accepted(PLAIN))
    repair(desk, desk.trade(3), "void")
    assert [action for _, action in booked(desk)] == ["book", "reverse", "book", "book", "reverse"]


def test_a_repair_waits_for_a_second_person_where_approval_is_on(make_desk):
    desk = make_desk(approval={"above_face": 5_000_000})
    exchange, _, _ = complete(desk)
    path = f"/v1/exchanges/{exchange['id']}/approve"
    assert repair(desk, exchange["id"], "void", 202)["status"] == "completed"
    desk.call("POST", path, {}, 403)
    assert desk.http.post(path, json={}, headers=desk.bearer("trader")).status_code == 403
    second = tokens.create_token(desk.gateway, "second", tokens.Role.ADMIN, "test")
    assert desk.http.post("/v1/approvals/A1/approve", headers={"Authorization": f"Bearer {second}"}).status_code == 200
    assert desk.get(exchange)["status"] == "cancelled"


def test_a_lost_request_comes_back_under_its_id_and_its_retry_never_trades(make_desk):
    desk = make_desk(**ON)
    fill = VenueLeg(BUY, None, f"{LOST_ORDER}-B").accepted(PLAIN)
    desk.receive(*completion(VenueLeg(SELL, "TIE1", f"{LOST}-S"), VenueLeg(BUY, "TIE1")), fill)
    assert (late_breaks(desk), booked(desk)) == (["unknown_order"] * 2, [])
    for path, name, retry in (("/v1/exchanges", LOST, order()), ("/v1/orders", LOST_ORDER, body())):
        assert name in desk.call("POST", path, retry, 409)["detail"]
        view = repair(desk, name, "reference", reference=retry["reference"])
        assert (view["recovered"], desk.call("POST", path, retry, 200)["id"]) == (True, name)
    assert (desk.breaks(), booked(desk), desk.send()) == ([], [(LOST, "book"), (LOST_ORDER, "book")], [])
    assert desk.call("GET", f"/v1/exchanges/{LOST}")["buy"]["cusip"] == MIRROR
    desk.work()
    desk.verify()


def test_a_trade_past_the_limit_is_set_aside_whole_while_the_others_go_on(make_desk):
    desk = make_desk(limits={"max_messages_per_trade": 100}, **ON)
    placed = Placed(desk, mode="none")
    desk.receive(*(placed.fill(5000 * number) for number in range(1, 201)))
    exchange, _, _ = complete(desk)
    assert (desk.breaks(), booked(desk)) == (["too_many_messages"], [(exchange["id"], "book")])
    desk.call("POST", "/v1/breaks/B1/resolve", {"reason": "Seen", "accept_figures": True}, 409)
    desk.verify()
    limits = desk.settings.limits.model_copy(update={"max_messages_per_trade": 300})
    desk.gateway = replace(desk.gateway, settings=desk.settings.model_copy(update={"limits": limits}))
    correlate.review_open_breaks(desk.gateway, desk.leadership)
    desk.work()
    assert (desk.breaks(), placed.bookings()) == ([], [("book", "1000000")])
    desk.verify()


def test_each_way_in_which_the_venue_can_contradict_a_repair_is_a_break(desk):
    def contradicted(exchange):
        desk.wait()
        return any(
            (b["kind"], b["exchange"]) == ("repair_contradicted", exchange["id"]) for b in desk.items("/v1/breaks")
        )

    allocated, *legs = complete(desk, "ALLOCATED")
    repair(desk, allocated["id"], "void")
    desk.receive(*(leg.allocated(replaces=True) for leg in legs))
    assert contradicted(allocated)

    renumbered, sell, buy = complete(desk, "RENUMBERED")
    repair(desk, renumbered["id"], "void")
    sell.order_id, buy.order_id = "NEW1", "NEW2"
    desk.receive(*completion(sell, buy))
    assert (contradicted(renumbered), booked(desk)[-1]) == (True, (renumbered["id"], "reverse"))

    for value in ("71", "72"):
        exchange, *legs = begin(desk, f"ID-{value}", "none")
        desk.receive(*(leg.accepted() for leg in legs))
        repair(desk, exchange["id"], "exchange_id", exchange_id=value)
        assert not contradicted(exchange)
        if value == "71":
            desk.receive(*(leg.allocated() for leg in legs))
        else:
            desk.receive(*(leg.accepted({23506: value}) for leg in begin(desk, "OTHER", "none")[1:]))
        assert contradicted(exchange)

    tied, sell, buy = begin(desk, "TIED", buy_cusip=None)
    buy.tie = "TIE999999"
    desk.receive(sell.accepted(), buy.accepted())
    repair(desk, tied["id"], "tie", report=desk.items("/v1/trades?kind=untied&status=accepted")[-1]["id"])
    desk.receive(VenueLeg(SELL, buy.tie).accepted())
    assert contradicted(tied)
    desk.verify()


def test_the_retry_of_a_recovered_exchange_that_was_cut_trades_nothing_in_a_list(desk):
    legs = (VenueLeg(side, "TIE999999", f"{LOST}-M") for side in (SELL, BUY))
    desk.receive(*(leg.accepted({32: 400_000, 14: 400_000}) for leg in legs))
    listed = {"name": "L1", "exchanges": [order(), order("OMS-2", "none", original_face="2000000")]}
    assert LOST in desk.call("POST", "/v1/lists", listed, 409)["detail"]
    repair(desk, LOST, "reference", reference="OMS-1")
    assert "has not reported OMS-2" in desk.call("POST", "/v1/lists", listed, 409)["detail"]
    assert desk.send() == []
