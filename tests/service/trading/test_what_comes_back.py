"""What the venue reports must fit what we asked for, and an order may turn out to be several trades or an exchange."""

import pytest

from tests.service.booking import conftest
from tests.support.desk import GOLD, MIRROR, SPLIT, shares
from tests.support.orders import Placed, rows
from tests.support.venue import BUY, VenueLeg, begin, completion

make_desk = conftest.make_desk  # each desk ends in `verify`


def book(desk):
    held = {}
    for event in (event for event in desk.items("/v1/events") if event["booking"]):
        held[event["subject"]] = event["booking"] != "reverse" and event["data"]
    return {subject: view for subject, view in held.items() if view}


def resolve(desk, status=200, **changes):
    found = desk.items("/v1/breaks")[0]
    answer = desk.call("POST", f"/v1/breaks/{found['id']}/resolve", {"reason": "By phone"} | changes, status)
    desk.work()
    return answer


@pytest.mark.parametrize(("face", "kind"), [(1_000_001, "overfill"), (1000, "face_mismatch")])
def test_an_exchange_for_more_or_for_a_thousandth_is_held_back(desk, face, kind):
    _, sell, buy = begin(desk, mode="none")
    sell.face = buy.face = face
    desk.receive(sell.accepted({23506: 7}), buy.accepted({23506: 7}))
    desk.wait()
    assert (desk.breaks(), book(desk), desk.stp()) == ([kind] * 2, {}, [])


def test_only_an_admin_books_questioned_figures_and_nobody_an_impossible_one(desk):
    placed = Placed(desk, mode="none")
    desk.receive(placed.fill(1_500_000))
    assert "accept_figures" in resolve(desk, 409)["detail"]
    body = {"reason": "Seen", "accept_figures": True}
    assert desk.http.post("/v1/breaks/B1/resolve", json=body, headers=desk.bearer("trader")).status_code == 403
    resolve(desk, accept_figures=True)
    assert (placed.bookings(), len(desk.stp())) == ([("book", "1500000")], 1)
    desk.receive(Placed(desk, "ORD-B", "none").fill(tags={31: -101, 6: -101}))
    assert "cannot be true" in resolve(desk, 409, accept_figures=True)["detail"]
    assert len(book(desk)) == len(desk.stp()) == 1


def test_an_account_outside_the_limit_is_held_back_until_it_is_allocated_again(make_desk):
    desk = make_desk(limits={"accounts": set(SPLIT)})
    exchange, sell, buy = begin(desk)
    desk.receive(*completion(sell, buy, {"GROWTH": 600_000, "STRANGER": 400_000}))
    assert (desk.breaks(), book(desk), desk.stp()) == (["wrong_account"], {}, [])
    desk.receive(sell.allocated(replaces=True), buy.allocated(replaces=True))
    assert (desk.breaks(), list(book(desk))) == ([], [exchange["id"]])


def test_a_report_on_the_whole_multileg_order_gives_each_leg_its_own_price(desk):
    exchange, sell, _ = begin(desk, mode="none")
    kind, body = sell.accepted({54: "B", 48: None, 31: "0.25", 6: "0.25", 23506: 7})
    desk.receive((kind, f"{body}555=2|600=X|602={GOLD}|624=2|637=99.5|600=X|602={MIRROR}|624=1|637=99.75|"))
    booked = book(desk)[exchange["id"]]
    assert (booked["sell"]["price"], booked["buy"]["price"]) == ("99.5", "99.75")


@pytest.mark.parametrize(("has_price", "breaks"), [(True, ["invalid_price"] * 2), (False, [])])
def test_the_profile_says_whether_an_exchange_has_a_price(make_desk, has_price, breaks):
    desk = make_desk(profile={"exchange_has_price": has_price})
    _, sell, buy = begin(desk, mode="none")
    desk.receive(*(leg.accepted({31: None, 6: 0, 23506: 7}) for leg in (sell, buy)))
    assert (desk.breaks(), len(book(desk))) == (breaks, not breaks)


def test_each_days_trade_is_booked_and_allocated_by_itself(desk):
    placed = Placed(desk)
    desk.receive(placed.fill(400_000), placed.report("3", "3", {14: 400_000}))
    first = placed.split({"GROWTH": 400_000})
    desk.receive((first[0], first[1].replace(f"17={placed.exec_id}|", "")))
    placed.trade_date = "20270113"
    desk.wait(24 * 3600)
    desk.receive(placed.fill(700_000, {17: "B", 31: 100, 6: 0}), placed.fill(tags={17: "C", 31: 102, 6: 0}))
    placed.act("allocations", {"allocations": shares({"INCOME": 600_000})})
    [sent] = desk.send()
    assert (sent[75], sent[53], sent.all(17), sent.all(31)) == ("20270113", "600000", ["B", "C"], ["100", "102"])
    placed.exec_id = "C"
    desk.receive(placed.split({"INCOME": 600_000}))
    held = [(v["order"], v["trade_date"], v["price"], v["allocations"][0]["account"]) for v in book(desk).values()]
    assert held == [(placed.id, "2027-01-12", "101.5", "GROWTH"), (placed.id, "2027-01-13", "101", "INCOME")]
    assert (placed.shows("status", "filled_face", "price"), desk.breaks()) == (("completed", "1000000", "101.2"), [])
    assert [row for row in rows(desk) if row[0] == "Cancel"] == []


def test_the_same_accounts_can_be_allocated_on_each_day(desk):
    placed = Placed(desk)
    for so_far, day in ((500_000, "20270112"), (1_000_000, "20270113")):
        placed.trade_date = day
        fill = placed.fill(so_far)
        allocated = placed.split({"GROWTH": 500_000})
        desk.receive(fill, placed.report("3", "3", {14: so_far}))
        placed.act("allocations", {"allocations": shares({"GROWTH": 500_000})})
        assert [sent[75] for sent in desk.send()] == [day]
        desk.receive(allocated)
    assert placed.shows("status") == ("completed",)


def test_part_fills_of_two_orders_under_one_filler_are_each_written_once(desk):
    orders = [Placed(desk, reference, "none") for reference in ("ORD-A", "ORD-B")]
    for placed in orders:
        placed.order_id, placed.trade_date = "Z0", "20270112"
        desk.receive(placed.fill(400_000), placed.fill())
    assert rows(desk) == [("Accepted", "", 1000)] * 2


def test_an_order_that_is_moved_to_the_exchange_screen_becomes_an_exchange_once_that_is_accepted(desk):
    placed = Placed(desk, mode="pre", tie="TIE9", side="sell", cusip=GOLD)
    desk.receive(*completion(placed, VenueLeg(BUY, "TIE9")))
    assert (desk.breaks(), book(desk), desk.stp()) == (["flagged_as_exchange"], {}, [])
    resolve(desk, accept_figures=True)
    desk.wait()
    [(name, exchange)] = book(desk).items()
    assert (exchange["order"], exchange["float_compensation"], placed.shows("exchange")) == (
        placed.id,
        "312.50",
        (name,),
    )
    accounts = [row for row in desk.stp() if row["breakdown_number"] != "0"]
    assert [(row["buy_sell"], row["customer_trade_reference"]) for row in accounts] == [("SELL", "ORD-A")] * 2 + [
        ("BUY", "ORD-A")
    ] * 2
    assert desk.breaks() == []


def test_an_order_sends_only_the_security_type_that_it_was_given(desk):
    assert Placed(desk).sent[167] is None
    placed = Placed(desk, "ORD-B", security_type="TNOTE")
    placed.act("cancel")
    assert [message[167] for message in (placed.sent, *desk.send())] == ["TNOTE"] * 2
