"""Which order, leg and trade a report belongs to, where the venue's identifiers are unusual."""

from datetime import date
from decimal import Decimal

import pytest

from gateway.domain.correlation.correlator import correlate
from gateway.domain.facts import ExchangeRequest
from tests.domain.bench import Core
from tests.domain.orders import Ordered, booked, report
from tests.domain.trades import Exchanged, Screen, Traded
from tests.support.desk import GOLD, MIRROR, MORNING
from tests.support.fills import FIRST, SECOND, WHOLE
from tests.support.venue import BUY, SELL, VenueLeg

NEW = "150=0 39=0 14=0 151=10000"
PART = "150=F 39=1 32=2000 14=2000 151=8000"
FULL = "150=F 39=2 32=10000 14=10000 17=F"
EXCHANGE = "X00000000000001"

# The reports on an order for 10,000, and then its stage, and the faces that are booked.
ORDERS = {
    "cancelled under one OrderID, and filled under the next": (
        [NEW, "150=4 39=4 14=0", FULL + " 37=B"],
        "accepted",
        [10_000],
    ),
    "the old OrderID is cancelled after the new one has begun": (
        [NEW, NEW + " 37=B", "150=4 39=4 14=0", PART + " 37=B"],
        "part_filled",
        [],
    ),
    "a fill has an OrderID of its own, and the rest is cancelled": (
        [NEW, PART + " 37=B", "150=4 39=4 14=2000"],
        "ended_short",
        [2000],
    ),
    "a bust repeats the CumQty of the filled order": ([FULL, "150=H 39=4 19=F 14=10000"], "busted", []),
    "filled and busted under two OrderIDs": (
        [FULL, "150=H 39=4 19=F 14=0", FULL + " 37=B 17=G", "150=H 39=4 37=B 19=G 14=0"],
        "busted",
        [],
    ),
    "only the correction has our ClOrdID": (
        [FULL + " 11=", "150=G 39=4 37=B 19=F 32=6000 14=6000"],
        "ended_short",
        [6000],
    ),
}


@pytest.mark.parametrize(("steps", "stage", "faces"), ORDERS.values(), ids=ORDERS)
def test_an_order_is_one_order_whatever_its_order_ids(steps, stage, faces):
    core = Ordered()
    for step in steps:
        core.step(step)
    assert (core.settle(), core.order.stage, [face for _, face, _ in booked(core)]) == ([], stage, faces)


def test_a_status_answer_of_calculated_shows_that_the_fill_after_the_terms_was_missed():
    core = Ordered()
    core.step("150=7 39=7 32=10000 14=10000")
    core.step("150=I 39=B 17=0 14=10000")
    assert [found.kind for found in core.settle()] == ["missing_report"]


def test_a_fill_with_no_settlement_date_settles_as_ordered():
    core = Ordered()
    core.step(FULL + " 64=")
    assert [trade.settlement_date for trade in core.trades.values()] == [date(2027, 1, 15)]


def test_face_that_an_admin_waived_is_booked_when_its_fill_comes():
    core = Traded(SECOND)
    assert core.breaks() == ["missing_report"]
    core.accept()
    assert (core.breaks(), core.booked.original_face) == ([], 100_000)
    core.more(FIRST)
    assert (core.breaks(), core.booked.original_face) == ([], 1_000_000)


def test_each_days_trade_has_its_own_stage_and_its_own_allocation():
    core = Traded(FIRST, SECOND + " 75=20270113")
    core.allocate("INCOME 100000", block="17= 75=20270113")
    core.allocate("GROWTH 900000", block="17=")
    assert core.breaks() == []
    assert [(view.status, [each.account for each in view.allocations]) for view in core.book.values()] == [
        ("ended_short", ["GROWTH"]),
        ("accepted", ["INCOME"]),
    ]


def together(core):
    """Correlate all the facts at once, as if some identifier had brought them into one trade group."""
    return correlate([fact for group in core.working.trade_groups.values() for fact in group.facts])


def pair():
    return [VenueLeg(side, "TIE1", f"{EXCHANGE}-{letter}") for side, letter in ((SELL, "S"), (BUY, "B"))]


@pytest.mark.parametrize("day", ["20270112", "20270113"])
def test_our_cl_ord_id_alone_ties_an_allocation_report_to_its_leg(day):
    terms = GOLD, MIRROR, Decimal(1_000_000), date(2027, 1, 15), "post"
    core, (sell, buy) = Core([ExchangeRequest(EXCHANGE, MORNING, "OMS-1", "pair", *terms)]), pair()
    core.receive(
        [sell.accepted(), buy.accepted(), sell.allocated(tags=dict.fromkeys((17, 37, 48, 54, 198)) | {75: day})]
    )
    assert {trade.side: len(trade.allocations) for trade in core.trades.values()} == {"sell": 2, "buy": 0}


def test_the_cash_on_a_report_for_both_legs_is_neither_legs():
    terms = GOLD, MIRROR, Decimal(1_000_000), date(2027, 1, 15), "post"
    core = Core([ExchangeRequest(EXCHANGE, MORNING, "OMS-1", "multileg", *terms)])
    core.receive([VenueLeg(SELL, "TIE1", f"{EXCHANGE}-M").accepted({54: "B", 442: 3, 381: 1_015_000})])
    assert [(trade.original_face, trade.principal) for trade in core.trades.values()] == [(1_000_000, None)] * 2


def test_a_report_that_is_sent_again_with_other_accounts_replaces_itself():
    core = Traded(WHOLE)
    core.allocate("A 600000", "B 400000", block="755=R 892=2")
    core.allocate("A 600000", "C 400000", block="755=R 892=2")
    assert (core.breaks(), [line.account for line in core.lines()]) == ([], ["A", "C"])


def test_an_exchange_is_not_complete_while_an_allocation_report_lacks_a_fragment():
    core = Exchanged()
    fills = [leg.accepted({23506: 7}) for leg in (core.sell, core.buy)]
    core.receive([*fills, core.buy.allocated({"GROWTH": 600_000}, {892: 2})])
    assert [exchange.is_complete() for exchange in together(core).exchanges] == [False]


def test_a_lost_request_is_rebuilt_with_the_securities_and_the_face_that_were_ordered():
    core = Core([])
    core.receive([report(PART, 1), *(leg.accepted() for leg in pair())])
    [order], [exchange] = together(core).orders, together(core).exchanges
    assert (order.request.side, order.request.cusip, order.request.face) == ("buy", MIRROR, 10_000)
    asked = exchange.request
    assert (asked.sell_cusip, asked.buy_cusip, asked.face) == (GOLD, MIRROR, 1_000_000)


def order_ids(core):
    return sorted((view.sell.order_id, view.buy.order_id) for view in core.book.values())


def test_exchange_ids_tie_exchanges_from_the_screen_that_share_a_secondary_order_id():
    core, legs = Screen(), [("S1", SELL, 71), ("S2", SELL, 72), ("B2", BUY, 72), ("B1", BUY, 71)]
    core.receive([VenueLeg(side, "Z0").accepted({37: name, 23506: exchange_id}) for name, side, exchange_id in legs])
    assert (core.breaks(), order_ids(core)) == ([], [("S1", "B1"), ("S2", "B2")])


def test_legs_that_are_busted_and_done_again_do_not_make_their_secondary_order_id_a_placeholder():
    core = Screen()
    for side in (SELL, BUY):
        leg = VenueLeg(side, "TIE1")
        core.receive([leg.accepted(), leg.busted()])
    core.receive([VenueLeg(SELL, "TIE1").accepted({37: "S2"}), VenueLeg(BUY, "TIE1").accepted({37: "B2", 23506: 7})])
    assert (core.breaks(), order_ids(core)) == ([], [("S2", "B2")])


def test_trades_in_two_securities_under_one_order_id_stay_two_trades():
    core = Traded()
    core.receive([core.leg.accepted({7024: None, 48: cusip}) for cusip in (GOLD, MIRROR)])
    assert (core.breaks(), sorted(view.cusip for view in core.book.values())) == ([], [GOLD, MIRROR])
    assert sorted(leg.cusip for leg in together(core).ordinary) == [GOLD, MIRROR]
