"""Every kind of event, held against the OpenAPI document and played to the example client."""

import jsonschema_rs
import pytest

from examples import oms_client
from tests.support.desk import GOLD, MIRROR
from tests.support.orders import ON, PLAIN, Placed
from tests.support.venue import SELL, VenueLeg, begin, complete, completion


@pytest.fixture
def desk(make_desk):
    return make_desk(**ON)


def screen_trade(desk, tags=None):
    leg = VenueLeg(SELL, None)
    desk.receive(leg.accepted(PLAIN | (tags or {})))
    return leg


def merged_trade(desk):
    """The 55 is announced alone, before the 45 that ties it to our exchange."""
    exchange, sell, buy = begin(desk, "LATE", buy_cusip=None)
    desk.receive(buy.accepted())
    desk.receive(*completion(sell, buy))
    return exchange


def merged_exchange(desk):
    """Neither leg names our order at first, so they look like an exchange begun on the screen."""
    exchange, sell, buy = begin(desk, "UNNAMED", buy_cusip=None)
    desk.receive(sell.terms({11: None}), buy.terms())
    desk.receive(*completion(sell, buy))
    return exchange


def played(desk):
    book, blotter = {}, {}
    for event in desk.items("/v1/events"):
        oms_client.apply(book, event)
        oms_client.track(blotter, event)
    return {subject: oms_client.trades(data) for subject, data in book.items()}, set(blotter)


def validator(desk):
    document = desk.call("GET", "/openapi.json")
    page = document["paths"]["/v1/events"]["get"]["responses"]["200"]["content"]["application/json"]["schema"]
    valid = jsonschema_rs.Draft202012Validator(page | {"components": document["components"]}).is_valid
    return lambda event: valid({"items": [event], "next_cursor": "1"})


def test_each_events_data_is_what_the_openapi_document_says_for_its_type(desk):
    complete(desk)
    merged_trade(desk)
    merged_exchange(desk)
    desk.receive(screen_trade(desk, {381: "1015000", 159: "0.00000001"}).busted(PLAIN))
    desk.receive(Placed(desk).fill(2_000_000))
    desk.call(
        "POST",
        f"/v1/breaks/{desk.items('/v1/breaks')[0]['id']}/resolve",
        {"reason": "Checked.", "accept_figures": True},
    )

    valid, events = validator(desk), desk.items("/v1/events")
    assert [event for event in events if not valid(event)] == []
    kinds = ("exchange.completed", "order.broken", "trade.updated", "trade.merged", "break.resolved")
    samples = {event["type"]: event for event in events}
    assert {"exchange.merged", "trade.created", "break.opened", *kinds} <= samples.keys()
    for kind in kinds:
        assert not valid(samples[kind] | {"data": {}})
        if kind != "trade.merged":  # which needs only an id
            assert [other for other in kinds if valid(samples[kind] | {"data": samples[other]["data"]})] == [kind]


def test_the_example_client_books_corrects_and_reverses_a_screen_trade(desk):
    leg = screen_trade(desk, {118: "1016000.25"})
    assert played(desk)[0] == {desk.trade(1): [("sell", GOLD, "1000000", "101.5", "1016000.25")]}
    desk.receive(leg.corrected(PLAIN | {31: "100", 6: "100"}))
    assert played(desk)[0] == {desk.trade(1): [("sell", GOLD, "1000000", "100", None)]}
    desk.receive(leg.busted(PLAIN))
    assert played(desk) == ({}, {desk.trade(1)})
    assert [oms_client.describe(event) for event in desk.items("/v1/events") if event["booking"]] == [
        f"book {desk.trade(1)}; sell 1000000 of {GOLD} at 101.5, net money 1016000.25",
        f"rebook {desk.trade(1)}; sell 1000000 of {GOLD} at 100, net money unknown",
        f"reverse {desk.trade(1)}",
    ]


def test_the_example_client_books_what_an_order_filled_and_not_what_it_asked(desk):
    placed = Placed(desk)
    desk.receive(placed.fill(400_000), placed.report("4", "4", {14: 400_000}))
    assert played(desk) == ({placed.id: [("buy", MIRROR, "400000", "101.5", None)]}, {placed.id})


@pytest.mark.parametrize(
    ("story", "retraction"), [(merged_trade, "trade.merged"), (merged_exchange, "exchange.merged")]
)
def test_the_example_client_forgets_what_was_merged(desk, story, retraction):
    ours = story(desk)["id"]
    assert retraction in [event["type"] for event in desk.items("/v1/events")]
    legs = [("sell", GOLD, "1000000", "101.5", None), ("buy", MIRROR, "1000000", "101.5", None)]
    assert played(desk) == ({ours: legs}, {ours})
