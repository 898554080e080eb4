from itertools import permutations

import pytest
from sqlalchemy import update

from gateway.domain.notes import Undelivered
from gateway.errors import DifferenceError
from gateway.service.blotters import timeline
from gateway.store.tables import records
from tests.support.desk import GOLD, SPLIT, shares
from tests.support.orders import ON, PLAIN, Placed, rows
from tests.support.venue import BUY, VenueLeg, begin, completion


def test_what_has_filled_is_booked_once_the_rest_is_cancelled(any_desk):
    desk, split = any_desk, {"GROWTH": 300_000, "INCOME": 100_000}
    placed = Placed(desk)
    desk.receive(placed.fill(100_000, {31: "100.5", 6: "100.5"}), placed.fill(400_000, {6: "101.25"}))
    assert placed.shows("status", "filled_face", "next_move") == ("part_filled", "400000", "trader")
    assert rows(desk) == placed.bookings() == []
    placed.act("allocations", {"allocations": shares(split)}, 409)
    placed.act("cancel")
    placed.act("cancel")
    (cancel,) = desk.send()
    assert (cancel[41], cancel[38]) == (placed.cl_ord_id, "1000000")
    desk.receive(placed.report("4", "4", {11: cancel[11], 41: cancel[41], 14: 400_000}))
    assert placed.shows("status", "price", "next_move") == ("accepted", "101.25", "allocator")

    placed.act("allocations", {"allocations": shares()}, 422)
    placed.act("allocations", {"allocations": shares(split)})
    placed.act("allocations", {"allocations": shares(split)})
    (instruction,) = desk.send()
    assert (instruction[53], instruction[6], instruction[11]) == ("400000", "101.25", placed.cl_ord_id)
    desk.receive(placed.split(split))
    desk.wait()
    assert (placed.shows("status", "next_move"), placed.accounts()) == (("completed", None), split)
    assert placed.bookings() == [("book", "400000"), ("rebook", "400000")]
    blocks = [("Accepted", "", 400), ("Cancel-brk", "", 400)]
    assert rows(desk) == [*blocks, ("Accepted", "GROWTH", 300), ("Accepted", "INCOME", 100)]
    assert {(row["trade_type"], row["customer_trade_reference"]) for row in desk.stp()} == {("USGOV", "ORD-A")}
    # A trade event beside the order's would have the OMS book it twice.
    assert {event["type"].partition(".")[0] for event in desk.items("/v1/events")} == {"order"}
    assert {step["kind"] for step in desk.items(f"{placed.path}/timeline")} >= {"action", "sent", "received", "stp"}
    assert placed.id in timeline.timelines(desk.gateway, "ORD-A")[0].orders[0]
    desk.verify()


def test_the_order_of_arrival_and_duplicates_change_nothing(desk):
    for number, turn in enumerate(permutations(range(3))):
        placed = Placed(desk, f"R{number}", "pre")
        reports = [placed.fill(400_000), placed.fill(), placed.split(SPLIT)]
        for index in turn * 2:
            desk.receive(reports[index])
        assert (placed.shows("status", "filled_face"), placed.accounts()) == (("completed", "1000000"), SPLIT)
        assert [action for action, _ in placed.bookings()].count("book") == 1
    desk.wait()
    assert desk.breaks() == []
    assert sum(size if state == "Accepted" else -size for state, _, size in rows(desk)) == 6000
    desk.verify()


def test_a_short_fill_needs_new_accounts_and_a_refused_split_another(desk):
    placed = Placed(desk, mode="pre")
    desk.receive(placed.fill(250_000), placed.report("C", "C", {14: 250_000}))
    assert placed.shows("next_move", "allocations") == ("allocator", [])
    placed.act("allocations", {"allocations": shares({"A": 250_000})})
    assert placed.shows("next_move") == ("gateway",)
    (instruction,) = desk.send()
    assert placed.shows("next_move") == ("venue",)
    desk.receive(("P", f"70={instruction[70]}|75=20270112|87=1|58=No such account|"))
    assert placed.shows("next_move", "reason") == ("allocator", "No such account")
    placed.act("allocations", {"allocations": shares({"B": 250_000})})
    assert [message[79] for message in desk.send()] == ["B"]


def test_an_expiry_that_shows_unknown_fills_is_a_break_until_they_come(desk):
    placed = Placed(desk, mode="none")
    desk.receive(placed.report("C", "C", {14: 250_000}))
    desk.wait()
    assert desk.breaks() == ["missing_report"]
    desk.receive(placed.fill(250_000))
    assert (placed.shows("status"), placed.bookings()) == (("completed",), [("book", "250000")])


def test_a_correction_rebooks_and_a_bust_reverses(desk):
    placed = Placed(desk, mode="none")
    desk.receive(placed.fill())
    placed.act("allocations", {"allocations": shares()}, 409)
    desk.receive(placed.corrected({7024: None, 32: 900_000, 14: 900_000}))
    desk.receive(placed.busted({7024: None}))
    assert placed.bookings() == [("book", "1000000"), ("rebook", "900000"), ("reverse", "0")]
    assert [state for state, _, _ in rows(desk)] == ["Accepted", "Cancel-mod", "Accepted", "Cancel"]
    desk.verify()


@pytest.mark.parametrize(
    ("tags", "kind", "face"),
    [
        ({14: 1_200_000, 32: 1_200_000}, "overfill", 1200),
        ({48: GOLD}, "wrong_fill", 1000),
        ({31: "102.01"}, "wrong_fill", 1000),
    ],
)
def test_a_fill_unlike_the_order_stands_and_needs_a_person(desk, tags, kind, face):
    placed = Placed(desk, mode="none", order_type="limit", limit_price="102")
    desk.receive(placed.fill(tags=tags))
    (found,) = desk.items("/v1/breaks")
    written = [("Accepted", "", face)]
    assert (found["kind"], found["exchange"], rows(desk)) == (kind, placed.id, [])
    assert (placed.shows("status", "next_move"), placed.bookings()) == (("broken", "operator"), [])
    desk.call("POST", f"/v1/breaks/{found['id']}/resolve", {"reason": "Checked", "accept_figures": True})
    desk.work()
    assert (placed.bookings(), rows(desk)) == ([("book", f"{face}000")], written)
    desk.verify()


@pytest.mark.parametrize("tags", [{37: "OTHER"}, {54: "2"}])
def test_a_second_trade_under_our_id_is_kept_and_is_a_break(desk, tags):
    placed = Placed(desk, mode="none")
    desk.receive(placed.fill())
    desk.receive(placed.fill(tags=tags))
    desk.wait()
    assert (desk.breaks(), len(rows(desk)), placed.bookings()) == (["wrong_tie"], 1, [("book", "1000000")])
    desk.verify()


def test_a_fill_never_joins_an_exchange_whatever_its_198(any_desk):
    desk = any_desk
    exchange, sell, buy = begin(desk, buy_cusip=None)
    placed = Placed(desk, mode="none", tie=sell.tie)
    desk.receive(sell.terms())
    desk.receive(placed.fill())
    assert desk.get(exchange)["buy"] is None
    desk.receive(*completion(sell, buy))
    desk.wait()
    assert (desk.get(exchange)["status"], desk.get(exchange)["buy"]["order_id"]) == ("completed", buy.order_id)
    assert placed.shows("status", "allocations") == ("completed", [])
    placed.act("status-request")
    desk.verify()


def test_a_flagged_fill_makes_no_exchange_with_an_unsolicited_leg(desk):
    placed = Placed(desk, side="sell", cusip=GOLD, tie="TIE9")
    desk.receive(placed.accepted(), VenueLeg(BUY, "TIE9").accepted())
    desk.wait()
    assert desk.items("/v1/exchanges") == []
    assert desk.breaks() == ["flagged_as_exchange", "untied_message"]


@pytest.mark.parametrize(("why", "kind"), [("stale", "stale_order"), ("in_doubt", "delivery_in_doubt")])
def test_an_order_that_may_not_have_arrived_is_a_break_until_the_venue_speaks(desk, why, kind):
    placed = Placed(desk)
    desk.note(Undelivered(why, (placed.cl_ord_id,)))
    assert desk.breaks() == [kind]
    desk.receive(placed.report("I", "0"))
    assert (desk.breaks(), placed.shows("status")) == ([], ("sent",))


def test_a_business_reject_ends_the_order_and_verify_sees_a_changed_row(desk):
    placed = Placed(desk)
    desk.receive(("j", f"372=D|379={placed.cl_ord_id}|380=0|58=Closed|"))
    desk.wait()
    assert placed.shows("status", "reason") == ("rejected", "Closed")
    with desk.gateway.database.write() as tx:
        tx.execute(update(records).where(records.c.kind == "order").values(status="sent"))
    with pytest.raises(DifferenceError, match=f"order {placed.id} has status 'sent'"):
        desk.verify()


def test_a_cancel_that_shows_unknown_fills_is_a_break_until_they_come(desk):
    placed = Placed(desk)
    fill = placed.fill(400_000)
    desk.receive(placed.report("4", "4", {14: 400_000}))
    desk.wait()
    assert desk.breaks() == ["missing_report"]
    desk.receive(fill)
    assert (desk.breaks(), rows(desk)) == ([], [("Accepted", "", 400)])


def test_an_order_whose_only_partial_fill_is_busted_is_still_live(desk):
    placed = Placed(desk)
    desk.receive(placed.fill(400_000, {17: "ONLY"}), placed.report("H", "0", {19: "ONLY", 151: 1_000_000}))
    assert placed.shows("status", "filled_face") == ("sent", "0")
    placed.act("cancel")
    assert ([sent[35] for sent in desk.send()], rows(desk)) == (["F"], [])


def test_an_import_names_a_reference_that_an_order_holds_before_sending(desk):
    Placed(desk)
    sheet = f"reference,sell_cusip,account,original_face,settlement_date\nORD-A,{GOLD},A,1000,2027-01-15\n"
    [error] = desk.http.post("/v1/imports", content=sheet).json()["errors"]
    assert (error["row"], "ordinary order" in error["detail"]) == (2, True)


def test_an_order_that_was_cancelled_unfilled_and_goes_on_under_a_new_order_id_is_booked_only_when_it_ends(make_desk):
    placed = Placed(desk := make_desk(**ON), mode="none")
    desk.receive(placed.report("0", "0"), placed.report("4", "4"))
    placed.order_id += "7"
    desk.receive(placed.fill(400_000, {151: 600_000}))
    assert (placed.shows("status"), placed.bookings()) == (("part_filled",), [])
    desk.receive(placed.fill())
    assert placed.bookings() == [("book", "1000000")]


def test_a_restatement_without_a_price_leaves_the_price_of_the_terms(make_desk):
    placed = Placed(desk := make_desk(**ON))
    desk.receive(placed.terms(PLAIN), placed.report("D", "7", {38: 600_000}))
    assert placed.shows("status", "price") == ("accepted_on_terms", "101.5")
