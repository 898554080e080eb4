from decimal import Decimal

import pytest

from gateway.domain.notes import Undelivered
from tests.support.desk import shares
from tests.support.orders import ON, Placed, body
from tests.support.venue import written


def working(desk, reference="ORD-A", mode="none"):
    order = Placed(desk, reference, mode, order_type="limit", limit_price="102")
    desk.receive(order.report("0", "0"))
    return order


def amend(order, **changes):
    order.act("amend", changes)
    (sent,) = order.desk.send()
    return sent


def replaced(order, sent):
    order.cl_ord_id, order.face, filled = sent[11], int(sent[38]), max(order.totals, default=0)
    return order.report("5", "1" if filled else "0", {41: sent[41], 44: sent[44], 14: filled})


def refusal(order, sent, text="Too late"):
    return "9", written({37: order.order_id, 11: sent[11], 41: sent[41], 39: 0, 434: 2, 58: text})


def statuses(order):
    return [amendment["status"] for amendment in order.shows("amendments")[0]]


def at(price):
    return {31: price, 6: None}


def test_the_chain_is_followed_through_a_refusal_a_crossing_fill_and_a_cancel(any_desk):
    desk, order = any_desk, working(any_desk)
    first = order.cl_ord_id
    assert "has not left" in order.act("amend", {"original_face": "3000000"})["waiting_for"]
    (refused,) = desk.send()
    assert order.shows("waiting_for", "original_face") == ("The venue's answer to our amendment.", "1000000")
    order.act("amend", {"original_face": "3000000"})
    order.act("amend", {"original_face": "4000000"}, 409)
    assert desk.send() == []
    desk.receive(refusal(order, refused, "Too large"))

    sent = amend(order, original_face="2000000", limit_price="100")
    assert (sent[41], sent[38], sent[44]) == (first, "2000000", "100") and sent[11] != refused[11]
    desk.receive(order.report("E", "E", {11: sent[11], 41: first}), order.fill(400_000, at("102")))
    assert statuses(order) == ["refused", "sent"]
    desk.receive(replaced(order, sent), order.fill(1_600_000, at("100")))
    assert order.shows("status", "original_face", "limit_price") == ("part_filled", "2000000", "100")

    order.act("status-request")
    order.act("cancel")
    status, cancel = desk.send()
    assert (status[11], cancel[41], cancel[38]) == (sent[11], sent[11], "2000000")
    desk.receive(order.report("4", "4", {11: cancel[11], 41: sent[11], 14: 1_600_000}))
    desk.wait()
    assert Decimal(order.shows("price")[0]) == Decimal(
        "100.5"
    )  # above the new limit, though neither fill broke its own
    assert (order.bookings(), desk.breaks()) == ([("book", "1600000")], [])
    assert desk.verify()[-1].detail == "1 trades agree with the journal's raw reports"


def test_only_the_terms_in_force_excuse_a_fill(desk):
    refused, tightened, lowered, overtaken = (working(desk, f"ORD-{n}") for n in range(4))
    desk.receive(refusal(refused, amend(refused, original_face="2000000")), refused.fill(2_000_000))
    desk.receive(replaced(tightened, amend(tightened, limit_price="100")), tightened.fill(tags=at("101")))
    desk.receive(replaced(lowered, amend(lowered, original_face="500000")), lowered.fill(800_000))
    assert desk.breaks() == ["overfill", "wrong_fill", "overfill"]
    # The venue may answer a lower face with what has filled meanwhile.
    sent = amend(overtaken, original_face="500000")
    desk.receive(overtaken.fill(600_000))
    desk.receive(overtaken.report("5", "2", {11: sent[11], 41: sent[41], 38: 600_000, 14: 600_000, 6: "101.5"}))
    assert (overtaken.bookings(), len(desk.breaks())) == ([("book", "600000")], 3)


@pytest.mark.parametrize("fill_first", [False, True])
def test_a_filled_order_works_again_if_the_venue_takes_a_larger_face(desk, fill_first):
    order = working(desk)
    sent = amend(order, original_face="2000000")
    crossing = [order.fill(), replaced(order, sent)]
    for report in crossing if fill_first else reversed(crossing):
        desk.receive((report[0], f"{report[1]}60=20270112-15:00:01.000|"))
    assert order.shows("status", "filled_face") == ("part_filled", "1000000")
    desk.verify()
    desk.wait(2)
    desk.receive(order.fill(2_000_000))
    assert (order.bookings()[-1], desk.breaks()) == (("rebook", "2000000"), [])
    desk.verify()


def test_a_cancel_withdraws_a_queued_amendment_and_names_one_that_has_left(desk):
    queued, left = working(desk), working(desk, "ORD-B")
    queued.act("amend", {"limit_price": "101"})
    assert "cancel request, which has not left" in queued.act("cancel")["waiting_for"]
    assert [(m[35], m[41]) for m in desk.send()] == [("F", queued.cl_ord_id)]
    assert statuses(queued) == ["withdrawn"]
    queued.act("amend", {"limit_price": "100"}, 409)
    sent = amend(left, limit_price="101")
    left.act("cancel")
    assert desk.send()[0][41] == sent[11]


def test_each_way_of_refusing_leaves_the_order_working(desk):
    order = working(desk)
    for price, answer in enumerate(
        (
            lambda sent: ("j", written({379: sent[11], 372: "G", 380: 3})),
            lambda sent: ("3", written({45: sent[34], 58: "No"})),
            lambda sent: ("9", written({11: sent[41], 41: sent[41], 39: 0, 434: 2})),
            lambda sent: order.report("8", "8", {11: sent[11], 41: sent[41]}),
        ),
        95,
    ):
        desk.receive(answer(amend(order, limit_price=str(price))))
    assert (statuses(order), order.shows("status", "limit_price")) == (["refused"] * 4, ("sent", "102"))
    desk.note(Undelivered("in_doubt", (amend(order, limit_price="99")[11],)))
    assert statuses(order)[-1] == "in_doubt"
    desk.receive(replaced(order, amend(order, limit_price="102")))
    desk.receive(order.report("8", "8"))
    assert order.shows("status") == ("rejected",)


def test_limits_the_halt_and_the_accounts_apply(make_desk):
    limits = {"max_order_face": 3_000_000, "max_daily_face": 2_500_000, "max_limit_price": 110}
    desk = make_desk(limits=limits, **ON)
    order = working(desk, mode="pre")
    desk.receive(order.fill(300_000))

    def larger(face):
        return {"original_face": face, "allocations": shares({"A": face})}

    for change, words in (
        ({}, "needs original_face"),
        ({"limit_price": "1010"}, "percentage of par"),
        ({"limit_price": "111"}, "highest limit"),
        ({"original_face": 2_000_000}, "are needed with a new face"),
        (larger(300_000), "that has filled"),
        (larger(3_000_001), "for one order"),
        (larger(2_500_001), "daily limit"),
    ):
        assert words in order.act("amend", change, 422)["detail"]
    order.act("amend", larger(2_500_000))
    desk.call("POST", "/v1/halt", {"reason": "a drill"})
    assert desk.send() == []
    desk.call("POST", "/v1/resume")
    (sent,) = desk.send()
    assert (sent[79], sent[80]) == ("A", "2500000")
    desk.receive(replaced(order, sent))
    assert "daily limit" in order.act("amend", {"original_face": 2_500_001}, 422)["detail"]
    desk.call("POST", "/v1/halt", {"reason": "a drill"})
    assert "halted" in order.act("amend", {"limit_price": "101"}, 409)["detail"]


def test_by_default_no_limit_is_above_300(desk):
    limit = {"order_type": "limit", "limit_price": "910.25"}
    assert "highest limit allowed, 300" in desk.call("POST", "/v1/orders", body(**limit), 422)["detail"]
    working(desk).act("amend", {"limit_price": "300.01"}, 422)


def test_a_large_amendment_waits_for_a_second_person(make_desk):
    desk = make_desk(approval={"above_face": 1_000_000}, **ON)
    order = working(desk)
    assert order.act("amend", {"original_face": "9000000"})["amendment_approval"]["original_face"] == "9000000"
    order.act("approve", {}, 403)
    assert desk.send() == []
    assert desk.http.post("/v1/approvals/A1/approve", json={}, headers=desk.bearer("trader")).is_success
    assert [(m[35], m[38], m[44]) for m in desk.send()] == [("G", "9000000", "102")]
    desk.verify()


@pytest.mark.parametrize(
    ("change", "filled", "ended", "leaves"),
    [
        ({"original_face": "2000000"}, 1_000_000, False, False),
        ({"limit_price": "103"}, 400_000, True, False),
        ({"original_face": "500000"}, 600_000, False, False),
        ({"original_face": "500000"}, 400_000, False, True),
    ],
)
def test_a_queued_amendment_is_withdrawn_once_its_order_has_overtaken_it(any_desk, change, filled, ended, leaves):
    desk, order = any_desk, working(any_desk)
    order.act("amend", change)
    desk.receive(order.fill(filled), *[order.report("4", "4", {14: filled})] * ended)
    assert ([sent[35] for sent in desk.send()], statuses(order)) == (
        (["G"], ["sent"]) if leaves else ([], ["withdrawn"])
    )
    desk.verify()
