import json

import pytest

from gateway.errors import NotFoundError
from gateway.service.blotters.timeline import timelines
from tests.service.booking.helpers import allocate, on_terms, resolve, submit_list
from tests.support.venue import BUY, VenueLeg, complete, completion


def test_any_identifier_finds_the_exchange_and_no_other(desk):
    complete(desk, "OTHER")
    exchange, sell, buy = on_terms(desk)
    instruction, _ = allocate(desk, exchange)
    desk.receive(*completion(sell, buy), sell.report("4", "4"))
    ours = [exchange["id"], "OMS-1", sell.cl_ord_id, instruction[70], desk.trade(3), "B1"]
    for name in (*ours, sell.order_id, buy.tie, buy.exec_id, buy.report_id, buy.exchange_id("INCOME")):
        found = [json.loads(body)["id"] for story in timelines(desk.gateway, name) for body in story.exchanges]
        assert found == [exchange["id"]], name


def test_a_lists_name_finds_each_of_its_exchanges(desk):
    submit_list(desk)
    assert len(timelines(desk.gateway, "L1")) == 2


def test_an_unknown_identifier_is_not_found(desk):
    complete(desk)
    with pytest.raises(NotFoundError):
        timelines(desk.gateway, "ORD")


def test_the_timeline_tells_who_asked_what_was_said_and_what_was_booked(desk):
    exchange, _, _ = complete(desk)
    steps = desk.call("GET", f"/v1/exchanges/{exchange['id']}/timeline")["items"]
    told = [step["kind"] for step in steps if step["kind"] != "event"]
    assert told == ["action", "sent", *["received"] * 4, "stp", "stp"]
    report = [step for step in steps if step["kind"] == "received"][-1]
    [group] = [field for field in report["decoded"] if field["tag"] == 78]
    assert [entry[0]["value"] for entry in group["entries"]] == ["GROWTH", "INCOME"]


def test_the_story_of_a_trade_keeps_its_closed_breaks(desk):
    trade = VenueLeg(BUY, "TIE1")
    desk.receive(trade.accepted())
    desk.wait()
    resolve(desk)
    [story] = timelines(desk.gateway, trade.order_id)
    assert "admin resolved a break: checked by phone" in [step.summary for step in story.steps]
