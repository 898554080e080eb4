from tests.support.desk import SPLIT, shares
from tests.support.orders import ON, Placed
from tests.support.venue import begin, complete, completion, legs_for, written

NEW = {"GROWTH": 250_000, "VALUE": 750_000}


def reallocate(desk, exchange, split=NEW, status=202, replace=True):
    body = {"allocations": shares(split), "replace": replace}
    return desk.call("POST", f"/v1/exchanges/{exchange['id']}/allocations", body, status)


def accounts(holder):
    return {share["account"]: int(share["original_face"]) for share in holder["allocations"]}


def bookings(desk):
    return [(event["booking"], accounts(event["data"])) for event in desk.items("/v1/events") if event["booking"]]


def refusal(instruction):
    return "P", written({70: instruction[70], 87: 1, 58: "VALUE is closed"})


def test_the_old_allocation_stands_until_both_legs_have_the_new(any_desk):
    desk = any_desk
    exchange, sell, buy = complete(desk)
    rows = desk.stp()
    assert "set replace" in reallocate(desk, exchange, status=409, replace=False)["detail"]
    assert "has not left" in reallocate(desk, exchange)["waiting_for"]
    assert [(m[71], m[72]) for m in desk.send()] == [("1", sell.report_id), ("1", buy.report_id)]
    reallocate(desk, exchange)
    reallocate(desk, exchange, SPLIT, 409)
    assert desk.send() == []

    desk.receive(buy.allocated(NEW, replaces=True))
    half = desk.get(exchange)
    assert (half["status"], accounts(half), accounts(half["pending_allocation"])) == ("completed", SPLIT, NEW)
    assert "on the 45" in half["waiting_for"] and half["differences"] == [] and desk.stp() == rows
    desk.verify()

    desk.receive(sell.allocated(NEW, replaces=True))
    desk.wait()
    done = desk.get(exchange)
    assert (done["pending_allocation"], done["next_move"], desk.breaks()) == (None, None, [])
    assert bookings(desk) == [("book", SPLIT), ("rebook", NEW)]
    assert desk.verify()[-1].detail == "2 trades agree with the journal's raw reports"


def test_one_leg_reallocated_alone_is_a_break_and_can_be_put_back(desk):
    exchange, sell, buy = complete(desk)
    reallocate(desk, exchange)
    taken, refused = desk.send()
    desk.receive(sell.allocated(NEW, {70: taken[70]}, replaces=True), refusal(refused))
    desk.wait()
    view = desk.get(exchange)
    assert (accounts(view), desk.breaks()) == (SPLIT, ["allocation_mismatch"])
    desk.call("POST", "/v1/breaks/B1/resolve", {"reason": "Seen"}, 409)
    assert (view["pending_allocation"]["status"], view["pending_allocation"]["reason"]) == (
        "refused",
        "VALUE is closed",
    )
    reallocate(desk, exchange, SPLIT)
    assert [m[72] for m in desk.send()] == [taken[70], buy.report_id]
    desk.receive(sell.allocated(replaces=True), buy.allocated(replaces=True))
    assert (desk.breaks(), bookings(desk)) == ([], [("book", SPLIT)])
    desk.verify()


def test_a_bust_is_not_held_back_by_a_reallocation(desk):
    exchange, sell, buy = complete(desk)
    reallocate(desk, exchange)
    desk.send()
    desk.receive(sell.allocated(NEW, replaces=True), sell.busted(), buy.busted())
    assert [action for action, _ in bookings(desk)] == ["book", "reverse"]
    assert desk.get(exchange)["pending_allocation"] is None
    reallocate(desk, exchange, status=409)


def test_a_first_allocation_is_shown_until_it_stands_and_is_then_what_is_replaced(desk):
    exchange, sell, buy = begin(desk, mode="post")
    desk.receive(sell.terms(), buy.terms())
    view = reallocate(desk, exchange, replace=False)
    assert (view["next_move"], view["pending_allocation"]["status"]) == ("gateway", "queued")
    desk.receive(*map(refusal, desk.send()))
    pending = desk.get(exchange)["pending_allocation"]
    assert (pending["status"], accounts(pending)) == ("refused", NEW)
    reallocate(desk, exchange, SPLIT, replace=False)
    standing = [m[70] for m in desk.send()]
    desk.receive(*completion(sell, buy))
    reallocate(desk, exchange)
    assert [m[72] for m in desk.send()] == standing


def test_an_order_is_reallocated_unless_the_profile_says_that_the_venue_cannot(desk):
    order, body = Placed(desk, mode="pre"), {"allocations": shares(NEW), "replace": True}
    desk.receive(order.fill(), order.split(SPLIT))
    order.act("allocations", body)
    assert [(m[71], m[72], m[5975]) for m in desk.send()] == [("1", order.report_id, None)]
    assert order.accounts() == SPLIT
    desk.receive(order.allocated(NEW, replaces=True, ids=False))
    assert (order.accounts(), order.bookings()[-1]) == (NEW, ("rebook", "1000000"))
    desk.verify()


def test_a_venue_without_these_abilities_is_asked_for_neither(make_desk):
    desk = make_desk(profile={"reallocate": False, "amend_orders": False}, **ON)
    assert "screen" in reallocate(desk, complete(desk)[0], status=409)["detail"]
    assert "amend_orders" in Placed(desk).act("amend", {"original_face": "5"}, 409)["detail"]


def test_a_queued_allocation_is_withdrawn_and_its_number_is_not_used_again(desk):
    legs = legs_for([])  # begun on the screen, so that no order of ours names it
    desk.receive(*(leg.terms() for leg in legs))
    [exchange] = desk.items("/v1/exchanges")
    path = f"/v1/exchanges/{exchange['id']}/allocations"
    desk.call("POST", f"{path}/withdraw", None, 409)
    desk.call("POST", path, {"allocations": shares({"GRWOTH": 1_000_000})}, 202)
    for _ in range(2):
        view = desk.call("POST", f"{path}/withdraw", {"reason": "Mistyped"}, 202)
        assert (view["pending_allocation"], view["next_move"]) == (None, "allocator")
    desk.call("POST", path, {"allocations": shares()}, 202)
    assert [(sent[70][-1], sent[71], sent.all(79)) for sent in desk.send()] == [("2", "0", ["GROWTH", "INCOME"])] * 2
    desk.call("POST", f"{path}/withdraw", None, 409)
    desk.receive(*completion(*legs))
    desk.call("POST", path, {"allocations": shares({"OTHER": 1_000_000}), "replace": True}, 202)
    view = desk.call("POST", f"{path}/withdraw", None, 202)
    assert (view["status"], view["next_move"], view["differences"], desk.send()) == ("completed", None, [], [])
    assert desk.verify()


def test_a_cancel_takes_a_queued_allocation_with_it(desk):
    exchange, *legs = begin(desk, mode="post")
    desk.receive(*(leg.terms() for leg in legs))
    desk.call("POST", f"/v1/exchanges/{exchange['id']}/allocations", {"allocations": shares()}, 202)
    desk.call("POST", f"/v1/exchanges/{exchange['id']}/cancel", None, 202)
    assert {sent[35] for sent in desk.send()} == {"F"}
