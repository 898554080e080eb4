"""Which report belongs to which leg, and which leg to which exchange."""

import pytest

from tests.service.booking.helpers import PAIR, SINGLE, column, late_breaks, one_by_one, status, steps, waiting
from tests.support.desk import GOLD, MIRROR
from tests.support.venue import BUY, VenueLeg, begin, complete, completion, legs_for


@pytest.mark.parametrize("style", [SINGLE, PAIR, {}], ids=["single", "pair", "multileg"])
def test_an_exchange_completes_though_everything_arrives_backwards(desk, style):
    exchange, sell, buy = begin(desk, mode="post", **style)
    one_by_one(desk, reversed([sell.terms(), buy.terms(), *completion(sell, buy)]))
    assert (status(desk, exchange), late_breaks(desk), len(desk.stp())) == ("completed", [], 8)


def test_late_terms_never_undo_completion(desk):
    exchange, sell, buy = complete(desk)
    before = desk.get(exchange)
    desk.receive(sell.terms({32: 5}), buy.terms({32: 5}))
    assert desk.get(exchange) == before


def test_duplicates_under_new_numbers_emit_no_row_and_no_event(desk):
    _, sell, buy = begin(desk)
    reports = completion(sell, buy)
    desk.receive(*reports)
    before = desk.stp(), desk.items("/v1/events")
    one_by_one(desk, [(kind, f"97=Y|{body}") for kind, body in reports])
    assert (desk.stp(), desk.items("/v1/events")) == before


def test_exchanges_that_share_cusips_and_face_keep_their_own_legs(desk):
    begun = [begin(desk, name, **SINGLE) for name in "AB"]
    (_, sell_a, buy_a), (_, sell_b, buy_b) = begun
    one_by_one(desk, [buy_b.accepted(), sell_a.accepted(), sell_b.accepted(), buy_a.accepted()])
    assert [desk.get(exchange)["buy"]["order_id"] for exchange, _, _ in begun] == [buy_a.order_id, buy_b.order_id]


def test_identifiers_reused_on_another_trade_date_are_another_exchange(desk):
    first, old_sell, old_buy = begin(desk, **SINGLE)
    reports = completion(old_sell, old_buy)
    desk.receive(*reports)
    second, sell, _ = begin(desk, "OMS-2", **SINGLE)
    again = [
        (k, b.replace("75=20270112", "75=20270113").replace(old_sell.cl_ord_id, sell.cl_ord_id)) for k, b in reports
    ]
    one_by_one(desk, reversed(again))
    assert [(status(desk, x), desk.get(x)["trade_date"]) for x in (first, second)] == [
        ("completed", "2027-01-12"),
        ("completed", "2027-01-13"),
    ]
    assert (late_breaks(desk), set(column(desk, "trade_number"))) == ([], {"2"})


def test_the_legs_of_a_multileg_order_may_share_every_identifier(desk):
    exchange, sell, buy = begin(desk)
    buy.order_id = sell.order_id
    desk.receive(*(leg.accepted({17: "SAME", 442: 2}) for leg in (sell, buy)))
    desk.receive(*(leg.allocated(tags={17: "SAME", 755: "ONE"}) for leg in (sell, buy)))
    done = desk.get(exchange)
    assert (done["status"], done["sell"]["cusip"], done["buy"]["cusip"]) == ("completed", GOLD, MIRROR)


def test_a_summary_of_both_legs_does_not_displace_their_own_reports(desk):
    exchange, sell, _ = complete(desk)
    before = desk.get(exchange), desk.stp()
    desk.receive(sell.accepted({54: "B", 37: "PARENT", 442: 3, 31: "0.03", 6: "0.03"}))
    assert (desk.get(exchange), desk.stp()) == before


def test_a_placeholder_order_id_does_not_cancel_another_order(desk):
    (first, one, _), (second, other, _) = (begin(desk, name, **SINGLE) for name in "AB")
    desk.receive(one.report("A", "A", {37: "PENDING"}), other.report("4", "4", {37: "PENDING"}))
    assert (status(desk, first), status(desk, second)) == ("sent", "cancelled")


def test_one_execution_given_to_two_of_our_orders_is_a_break_on_both(desk):
    (first, one, _), (second, other, _) = (begin(desk, name, **SINGLE) for name in "AB")
    desk.receive(one.accepted(), other.accepted({37: one.order_id, 17: one.exec_id}))
    assert late_breaks(desk) == ["wrong_tie"] * 2
    assert status(desk, first) == status(desk, second) == "broken"


def test_a_55_waits_for_its_45_and_no_phantom_appears(desk):
    exchange, sell, buy = begin(desk, **SINGLE)
    desk.receive(buy.accepted(), buy.allocated())
    assert ([x["buy"] for x in desk.items("/v1/exchanges")], desk.stp()) == ([None], [])
    assert late_breaks(desk) == ["untied_message"]
    desk.receive(sell.accepted(), sell.allocated())
    assert (status(desk, exchange), desk.breaks(), len(desk.items("/v1/exchanges"))) == ("completed", [], 1)


def test_a_second_55_is_a_break_and_is_not_booked(desk):
    exchange, _, buy = complete(desk, **SINGLE)
    desk.receive(VenueLeg(BUY, buy.tie).accepted())
    assert (late_breaks(desk), len(desk.stp())) == (["wrong_tie"], 8)
    assert desk.get(exchange)["buy"]["order_id"] == buy.order_id


def test_legs_that_the_venue_ties_to_different_exchanges_never_complete(desk):
    exchange, sell, buy = begin(desk, **PAIR)
    buy.tie = "TIE999999"
    desk.receive(*completion(sell, buy))
    assert (status(desk, exchange), "TIE999999" in waiting(desk, exchange)) == ("accepted", True)
    assert late_breaks(desk) == ["wrong_tie"]


def test_two_flagged_legs_that_are_not_ours_were_begun_on_the_screen(desk):
    one_by_one(desk, completion(*legs_for([])))
    [found] = desk.items("/v1/exchanges")
    assert (found["origin"], found["reference"], found["status"]) == ("venue", None, "completed")


def test_unflagged_trades_that_share_a_tie_never_become_an_exchange(desk):
    desk.receive(*(leg.accepted({7024: None}) for leg in legs_for([])))
    assert (desk.items("/v1/exchanges"), late_breaks(desk)) == ([], [])
    assert [row["trade_type"] for row in desk.stp()] == ["USGOV"] * 2


@pytest.mark.parametrize(
    ("end", "face"), [(("F", "2", {14: 1_000_000, 31: "101.5"}), 1000), (("4", "4", {14: 700_000}), 700)]
)
def test_an_ordinary_trade_is_booked_at_its_cumulative_face_once_it_is_done(desk, end, face):
    trade = VenueLeg(BUY, None)
    fills = [trade.traded("F", "1", {7024: None, 32: last, 14: total}) for last, total in ((4e5, 4e5), (3e5, 7e5))]
    one_by_one(desk, [*reversed(fills), *fills])
    assert desk.stp() == []
    desk.receive(trade.report(*end))
    assert (steps(desk), late_breaks(desk)) == ([("Accepted", 0, face)], [])


def test_a_status_report_shows_a_missed_fill_but_books_none(desk):
    trade = VenueLeg(BUY, None)
    desk.receive(trade.traded("F", "1", {7024: None, 32: 400_000, 14: 400_000}))
    desk.receive(trade.report("I", "1", {17: 0, 14: 700_000, 6: "101.5"}))
    desk.receive(trade.report("3", "3", {14: 700_000}))
    assert (late_breaks(desk), steps(desk)) == (["missing_report"], [])


def test_a_bust_with_no_side_finds_its_trade_and_invents_none(desk):
    trade = VenueLeg(BUY, None)
    fill = trade.accepted({7024: None})
    desk.receive(trade.busted({54: None, 7024: None}))
    assert (desk.items("/v1/trades"), late_breaks(desk)) == ([], ["untied_message"])
    desk.receive(fill)
    assert ([t["status"] for t in desk.items("/v1/trades")], late_breaks(desk)) == (["busted"], [])


def test_a_bust_under_a_new_order_id_still_busts_the_fill_that_it_names(desk):
    exchange, sell, buy = complete(desk, **SINGLE)
    desk.receive(sell.busted({37: "NEW1"}), buy.busted({37: "NEW2"}))
    assert (status(desk, exchange), late_breaks(desk), len(desk.items("/v1/trades"))) == ("cancelled", [], 2)


def test_a_report_for_an_order_that_we_have_no_record_of_is_a_break(desk):
    desk.receive(VenueLeg(BUY, None, "X00000000000001-B").report("0", "0"))
    assert late_breaks(desk) == ["unknown_order"]
