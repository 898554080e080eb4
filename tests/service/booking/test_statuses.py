"""Each status, what it waits for, and the reports that lead to it."""

import pytest

from gateway.domain.notes import Undelivered
from tests.service.booking.helpers import PAIR, SINGLE, at, late_breaks, on_terms, one_by_one, resolve, status, waiting
from tests.support.venue import begin, complete, completion, legs_for


def test_every_open_state_says_what_it_waits_for(desk):
    exchange = desk.submit(mode="post", **SINGLE)
    assert (exchange["status"], "session" in exchange["waiting_for"]) == ("queued", True)
    sell, buy = legs_for(desk.send())
    for report, expected, words in [
        (sell.report("0", "0"), "sent", "pair the 45 with a 55"),
        (sell.terms(), "sent", f"the 55, with SecondaryOrderID {sell.tie}"),
        (buy.terms(), "accepted_on_terms", "An allocation"),
        (sell.accepted(), "accepted_on_terms", "Accepted report on the 55"),
        (buy.traded("F", "1", {14: 5}), "accepted_on_terms", "rest of the fill on the 55"),
        (buy.accepted(), "accepted", "An allocation"),
        (buy.allocated(), "accepted", "allocation report on the 45"),
    ]:
        desk.receive(report)
        assert status(desk, exchange) == expected
        assert words in waiting(desk, exchange)
    desk.receive(sell.allocated())
    assert (status(desk, exchange), waiting(desk, exchange)) == ("completed", None)


def test_terms_for_different_faces_wait_for_a_correction_not_an_allocation(desk):
    exchange, sell, buy = begin(desk, mode="post")
    desk.receive(sell.terms({32: None}), buy.terms({32: 900_000}))
    assert waiting(desk, exchange) == "A correction from the venue: the 45 is for 1,000,000 and the 55 for 900,000."
    assert late_breaks(desk) == ["face_mismatch"]


@pytest.mark.parametrize(
    ("codes", "expected"),
    [
        ("44", "cancelled"),
        ("88", "rejected"),
        ("CC", "expired"),
        ("33", "expired"),
        ("48", "rejected"),
        ("C4", "cancelled"),
    ],
)
def test_an_exchange_ends_when_every_leg_is_dead(desk, codes, expected):
    exchange, *legs = begin(desk, **PAIR)
    desk.receive(*(leg.report(code, code) for leg, code in zip(legs, codes, strict=True)))
    assert (status(desk, exchange), late_breaks(desk), desk.stp()) == (expected, [], [])


def test_a_report_for_side_b_speaks_for_both_legs(desk):
    exchange, sell, _ = on_terms(desk)
    desk.receive(sell.report("4", "4", {54: "B", 37: "PARENT", 58: "deleted"}))
    assert (status(desk, exchange), desk.get(exchange)["reason"]) == ("cancelled", "deleted")


def test_a_bust_for_side_b_busts_both_legs(desk):
    exchange, sell, _ = complete(desk)
    desk.receive(sell.busted({54: "B"}))
    assert (late_breaks(desk), status(desk, exchange)) == ([], "cancelled")


def test_the_end_of_the_day_expires_nothing_that_has_traded(desk):
    exchange, sell, buy = begin(desk, mode="post")
    desk.receive(*(leg.report("3", "3", {14: leg.face}) for leg in (sell, buy)))
    assert status(desk, exchange) == "sent"
    desk.receive(sell.accepted(), buy.accepted(), sell.report("C", "C"))
    assert (late_breaks(desk), status(desk, exchange)) == ([], "accepted")


@pytest.mark.parametrize("exec_type", "5D")
def test_a_restatement_changes_the_face(desk, exec_type):
    exchange, sell, buy = on_terms(desk)
    desk.receive(*(leg.report(exec_type, "7", {38: 800_000}) for leg in (sell, buy)))
    assert (status(desk, exchange), desk.get(exchange)["buy"]["original_face"]) == ("accepted_on_terms", "800000")


def test_a_restatement_in_the_same_millisecond_as_the_terms_changes_the_face(desk):
    exchange, sell, buy = begin(desk)
    moment = {60: "20270112-15:00:00.000"}
    desk.receive(*(leg.traded("7", "7", moment) for leg in (sell, buy)))
    desk.receive(*(leg.report("D", "0", {38: 800_000} | moment) for leg in (sell, buy)))
    assert (status(desk, exchange), desk.get(exchange)["buy"]["original_face"]) == ("accepted_on_terms", "800000")


def test_status_reports_all_count_though_they_share_an_exec_id_but_none_books(desk):
    exchange, sell, buy = begin(desk)
    one_by_one(desk, [leg.traded("I", code, {17: 0}) for code in "072" for leg in (sell, buy)])
    assert (late_breaks(desk), desk.stp()) == (["missing_report"] * 2, [])
    desk.receive(*completion(sell, buy))
    assert (late_breaks(desk), status(desk, exchange)) == ([], "completed")


def test_a_venue_that_has_forgotten_an_order_does_not_undo_its_terms(desk):
    exchange, sell, _ = on_terms(desk)
    desk.receive(sell.report("I", "8", {17: 0, 54: "B"}))
    assert status(desk, exchange) == "accepted_on_terms"


def test_a_bust_may_precede_the_fill_that_it_names(desk):
    exchange, sell, buy = begin(desk)
    one_by_one(desk, reversed([sell.accepted(), buy.accepted(), sell.busted(), buy.busted()]))
    assert (status(desk, exchange), late_breaks(desk), desk.stp()) == ("cancelled", [], [])


def test_a_fill_after_a_bust_stands(desk):
    exchange, sell, buy = begin(desk)
    for leg in (sell, buy):
        one_by_one(desk, reversed([leg.accepted(at(1)), leg.busted(at(2)), leg.accepted(at(3) | {23506: 7})]))
    assert status(desk, exchange) == "completed"


def test_an_order_that_expires_in_the_outbox_is_no_break(desk):
    exchange = desk.submit()
    desk.note(Undelivered("expired", (f"{exchange['id']}-M",)))
    assert (status(desk, exchange), late_breaks(desk)) == ("expired", [])


def test_an_order_too_old_to_resend_is_a_break_and_then_expired(desk):
    exchange, sell, _ = begin(desk)
    desk.note(Undelivered("stale", (sell.cl_ord_id,)))
    assert (status(desk, exchange), desk.breaks()) == ("broken", ["stale_order"])
    resolve(desk)
    assert status(desk, exchange) == "expired"


def test_an_order_is_in_doubt_after_a_reset_until_the_venue_speaks_of_it(desk):
    exchange, sell, _ = begin(desk)
    desk.note(Undelivered("in_doubt", (sell.cl_ord_id,)))
    assert desk.breaks() == ["delivery_in_doubt"]
    desk.receive(sell.report("I", "0", {17: 0}))
    assert (status(desk, exchange), desk.breaks()) == ("sent", [])
