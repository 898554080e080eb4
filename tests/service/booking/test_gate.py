"""Nothing is booked while a break is pending or open."""

from dataclasses import replace

import pytest

from gateway.domain.breaks.pending import PendingBreak
from gateway.domain.trade_groups import advance, breaks
from tests.support.desk import GOLD
from tests.support.orders import ON, PLAIN, Placed
from tests.support.venue import BUY, VenueLeg, begin, complete, completion


def feed(desk):
    return [(e["type"], e["booking"]) for e in desk.items("/v1/events") if e["booking"] or "merged" in e["type"]]


def resolve_all(desk):
    for found in desk.items("/v1/breaks"):
        desk.call("POST", f"/v1/breaks/{found['id']}/resolve", {"reason": "Checked"})
    desk.work()


@pytest.mark.parametrize(
    ("tags", "kinds"),
    [
        ({48: "3132DMKF2"}, {"invalid_cusip", "wrong_cusip"}),
        ({48: GOLD}, {"wrong_cusip"}),
        ({48: "3132DWDC4"}, {"wrong_cusip"}),
        ({31: 0, 6: 0}, {"invalid_price"}),
        ({31: -100, 6: -100}, {"invalid_price"}),
        ({23521: "31250"}, {"float_mismatch"}),
        ({381: "1015000", 159: "100", 118: "2000000"}, {"cash_mismatch"}),
    ],
)
def test_an_impossible_55_waits_for_a_person_in_the_feed_and_the_file(desk, tags, kinds):
    exchange, sell, buy = begin(desk)
    buy.cusip = tags.get(48, buy.cusip)
    desk.receive(sell.accepted(), buy.accepted(tags), sell.allocated(), buy.allocated())
    assert desk.get(exchange)["status"] in ("accepted", "broken")
    assert desk.get(exchange)["waiting_for"]
    desk.wait()
    assert (set(desk.breaks()), feed(desk), {row["buy_sell"] for row in desk.stp()}) == (kinds, [], set())
    desk.verify()
    for found in desk.items("/v1/breaks"):
        status = 409 if found["kind"].startswith("invalid") else 200
        desk.call("POST", f"/v1/breaks/{found['id']}/resolve", {"reason": "Agreed", "accept_figures": True}, status)
    desk.work()
    assert feed(desk) == [("exchange.completed", "book")] * kinds.isdisjoint({"invalid_cusip", "invalid_price"})


def test_a_rebooking_waits_until_the_other_legs_correction_comes(desk):
    exchange, sell, buy = complete(desk)
    desk.receive(buy.corrected({31: "99", 6: "99", 23521: "400"}))
    assert (feed(desk), desk.get(exchange)["next_move"]) == ([("exchange.completed", "book")], "venue")
    desk.receive(buy.corrected({31: "99", 6: "99"}), sell.corrected({31: "99", 6: "99"}))
    assert feed(desk)[1:] == [("exchange.updated", "rebook")]


def test_a_55_that_was_announced_alone_is_retracted(desk):
    exchange, sell, buy = begin(desk, buy_cusip=None)
    desk.receive(buy.accepted())
    alone = desk.trade(1)
    desk.receive(*completion(sell, buy)[::2], buy.allocated())
    [merged] = [event for event in desk.items("/v1/events") if event["type"] == "trade.merged"]
    assert (merged["data"], merged["booking"]) == ({"id": alone, "into": exchange["id"]}, None)


def test_a_booked_screen_trade_that_proves_to_be_our_orders_fill_is_reversed(make_desk):
    desk = make_desk(**ON)
    placed = Placed(desk, mode="none")
    desk.receive(placed.fill(tags={11: None}))
    desk.receive(placed.report("I", "2", {14: 1_000_000, 6: "101.5"}))
    assert feed(desk) == [("trade.created", "book"), ("trade.merged", "reverse"), ("order.completed", "book")]
    desk.verify()


@pytest.mark.parametrize(("status", "ended"), [("4", "cancelled"), ("C", "expired")])
def test_a_list_status_ends_an_order_and_owns_up_to_fills_that_never_came(make_desk, status, ended):
    desk = make_desk(**ON)
    for reference, cum_qty, expected in (("A", 0, ended), ("B", 400_000, "broken")):
        placed = Placed(desk, reference)
        desk.receive(("N", f"66=L|429=2|82=1|431=3|83=1|68=1|73=1|11={placed.cl_ord_id}|14={cum_qty}|39={status}|"))
        desk.wait()
        assert placed.shows("status") == (expected,)


def test_rewording_a_break_neither_reopens_it_nor_fails_verify(desk, monkeypatch):
    _, sell, buy = complete(desk)
    desk.receive(sell.report("4", "4"))
    resolve_all(desk)
    desk.receive(VenueLeg(BUY, None).accepted(PLAIN | {48: "7"}))
    original = breaks.find_breaks
    monkeypatch.setattr(
        breaks, "find_breaks", lambda found: [PendingBreak(*d[:2], "New words.", *d[3:]) for d in original(found)]
    )
    desk.receive(buy.report("I", "2", {14: 1_000_000, 6: "101.5"}))
    assert desk.breaks() == ["invalid_cusip"]
    desk.verify()


def test_verify_reads_each_stretch_of_the_journal_with_the_profile_of_its_time(desk):
    complete(desk)
    desk.gateway = replace(desk.gateway, profile=desk.gateway.profile.model_copy(update={"exchange_id_tag": 23507}))
    exchange, sell, buy = begin(desk, "OMS-2")
    desk.receive(*((kind, body.replace("|23506=", "|23507=")) for kind, body in completion(sell, buy)))
    assert desk.get(exchange)["status"] == "completed"
    desk.verify()


def test_a_failure_of_the_correlator_breaks_its_own_exchange_until_it_is_mended(desk, monkeypatch):
    exchange, sell, buy = begin(desk)
    with monkeypatch.context() as broken:
        broken.setattr(advance, "trades_in", lambda _: 1 / 0)
        desk.receive(sell.accepted())
    [found] = desk.items("/v1/breaks")
    assert (found["kind"], found["exchange"]) == ("internal_error", exchange["id"])
    assert (desk.get(exchange)["status"], desk.get(exchange)["open_breaks"]) == ("broken", [found["id"]])
    desk.receive(buy.accepted(), sell.allocated(), buy.allocated())
    assert (desk.get(exchange)["status"], desk.breaks()) == ("completed", [])
    desk.verify()
