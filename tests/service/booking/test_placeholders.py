"""Identifiers that tie nothing, and the other evidence of a tie."""

import pytest
from sqlalchemy import text

from tests.support.desk import MIRROR, order
from tests.support.orders import PLAIN
from tests.support.venue import BUY, VenueLeg, begin, completion, legs_for

OTHER_MIRROR = "3132DWDC4"


def single(desk, reference, tie="Z0", mode="none"):
    exchange, sell, buy = begin(desk, reference, mode, buy_cusip=None)
    sell.tie = buy.tie = tie
    return exchange, sell, buy


def booked(desk):
    return [(e["subject"], e["booking"]) for e in desk.items("/v1/events") if e["booking"]]


def late_breaks(desk):
    desk.wait()
    return desk.breaks()


@pytest.mark.parametrize("turn", ["AaBb", "ABab", "ABba", "aAbB", "bABa"])
def test_exchange_ids_tie_the_legs_when_every_order_has_one_secondary_order_id(desk, turn):
    (one, sell1, buy1), (two, sell2, buy2) = single(desk, "ONE"), single(desk, "TWO")
    buy2.cusip = OTHER_MIRROR
    legs = {"A": (sell1, 71), "a": (buy1, 71), "B": (sell2, 72), "b": (buy2, 72)}
    for leg, exchange_id in map(legs.get, turn):
        desk.receive(leg.accepted({23506: exchange_id}))
    assert late_breaks(desk) == []
    assert [desk.get(x)["buy"]["cusip"] for x in (one, two)] == [MIRROR, OTHER_MIRROR]
    assert sorted(booked(desk)) == sorted([(one["id"], "book"), (two["id"], "book")])
    desk.verify()


def test_the_accounts_exchange_ids_tie_a_55_that_has_no_secondary_order_id(desk):
    exchange, sell, buy = single(desk, "ONE", "TIE5", "pre")
    desk.receive(sell.accepted(), buy.accepted({198: None}), sell.allocated(), buy.allocated(tags={198: None}))
    assert (late_breaks(desk), booked(desk)) == ([], [(exchange["id"], "book")])


def test_with_a_filler_and_no_other_evidence_nothing_is_tied_and_nothing_booked_moves(desk):
    (one, sell1, buy1), (two, sell2, buy2) = single(desk, "ONE"), single(desk, "TWO")
    desk.receive(sell1.accepted(), buy1.accepted({23506: 71}))
    desk.receive(sell2.accepted(), buy2.accepted({23506: 72}))
    assert sorted(late_breaks(desk)) == ["untied_message", "wrong_tie"]
    assert (desk.get(one)["buy"]["order_id"], desk.get(two)["buy"]) == (buy1.order_id, None)
    assert booked(desk) == [(one["id"], "book")]
    desk.verify()


@pytest.mark.parametrize("filler", ["tie", "order_id"])
def test_a_filler_joins_no_trade_groups_even_within_one_batch(any_desk, filler):
    desk, reports = any_desk, []
    for number in range(12):
        desk.call("POST", "/v1/exchanges", order(f"R{number}", "none", style="pair"), 201)
        for leg in legs_for(desk.send()):
            setattr(leg, filler, "Z0")
            reports.append(leg.accepted({23506: 7000 + number}))
    desk.receive(*reports)
    assert (late_breaks(desk), len(booked(desk)), len(desk.stp())) == ([], 12, 24)
    with desk.gateway.database.read() as tx:
        assert tx.scalar(text("SELECT count(*) FROM trade_groups")) == 12
    desk.verify()


def test_screen_trades_that_share_a_filler_order_id_stay_apart(desk):
    trades = [VenueLeg(BUY, None) for _ in range(3)]
    for trade, cusip in zip(trades, (MIRROR, OTHER_MIRROR, MIRROR), strict=True):
        trade.order_id, trade.cusip = "Z0", cusip
        desk.receive(trade.accepted(PLAIN))
    desk.receive(trades[1].busted(PLAIN))
    assert booked(desk) == [
        (desk.trade(1), "book"),
        (desk.trade(2), "book"),
        (desk.trade(3), "book"),
        (desk.trade(2), "reverse"),
    ]
    assert late_breaks(desk) == []
    desk.verify()


@pytest.mark.parametrize("date", ["20270113", "20270111", None])
@pytest.mark.parametrize("order_id", ["same", "other"])
def test_a_correction_and_its_bust_follow_exec_ref_id_under_any_date(desk, date, order_id):
    trade = VenueLeg(BUY, None)
    desk.receive(trade.accepted(PLAIN))
    moved = PLAIN | {75: date} | ({37: "ANOTHER"} if order_id == "other" else {})
    desk.receive(trade.corrected(moved | {31: "99", 6: "99"}))
    assert [(t["trade_date"], t["price"]) for t in desk.items("/v1/trades")] == [("2027-01-12", "99")]
    desk.receive(trade.busted(moved))
    assert (booked(desk), late_breaks(desk)) == (
        [(desk.trade(1), "book"), (desk.trade(1), "rebook"), (desk.trade(1), "reverse")],
        [],
    )
    desk.verify()


def test_a_correction_finds_its_own_days_fill_when_the_venue_uses_exec_ids_again(desk):
    trades = [VenueLeg(BUY, None, trade_date=day) for day in ("20270111", "20270112")]
    for trade in trades:
        desk.receive(trade.accepted(PLAIN | {17: "E1", 37: "O1"}))
    desk.receive(trades[1].corrected(PLAIN | {19: "E1", 37: "O1", 31: "99", 6: "99"}))
    assert [trade["price"] for trade in desk.items("/v1/trades")] == ["101.5", "99"]


def test_an_allocation_report_that_names_one_order_and_anothers_execution_is_a_break(desk):
    (_, one, _), (second, other, buy) = begin(desk, "A", style="pair"), begin(desk, "B", style="pair")
    fills = completion(other, buy)
    desk.receive(one.accepted(), *fills[:2], other.allocated(tags={11: one.cl_ord_id}), fills[3])
    assert (late_breaks(desk), desk.get(second)["status"]) == (["untied_message"], "accepted")
