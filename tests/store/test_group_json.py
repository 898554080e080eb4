import json
from datetime import UTC, date, datetime
from decimal import Decimal

from gateway.domain.facts import ExecutionReport
from gateway.domain.trade_groups.group import TradeGroup
from gateway.store.booking.group_json import decode, encode

NOON = datetime(2026, 3, 2, 12, tzinfo=UTC)


def fill(number, face="10"):
    return ExecutionReport(number, NOON, date(2026, 3, 2), "buy", cum_qty=Decimal(face))


def stored(body):
    return [(fact["position"], fact["cum_qty"]) for fact in json.loads(body)["facts"]]


def test_a_long_group_grows_by_one_fact_at_a_time():
    body = encode(TradeGroup([fill(1)], closed=["B1"]))
    for number in range(2, 121):
        group = decode(body)
        group.facts.append(fill(number))
        body = encode(group)
    assert stored(body) == [(number, "10") for number in range(1, 121)]
    assert decode(body) == TradeGroup([fill(number) for number in range(1, 121)], closed=["B1"])


def test_what_was_encoded_but_never_committed_is_not_read_back():
    committed = encode(TradeGroup([fill(number) for number in range(60)]))
    rolled_back = decode(committed)
    rolled_back.facts.append(fill(60))
    encode(rolled_back)
    assert [fact.journal_id for fact in decode(committed).facts] == list(range(60))


def test_another_process_may_have_changed_any_fact():
    body = json.loads(encode(TradeGroup([fill(number) for number in range(60)])))
    body["facts"][30]["cum_qty"] = "11"
    assert decode(json.dumps(body, separators=(",", ":"))).facts[30].face == 11


def test_an_equal_amount_keeps_its_own_spelling():
    encode(TradeGroup([fill(number) for number in range(60)]))
    assert stored(encode(TradeGroup([fill(number, "10.0") for number in range(60)])))[59] == (59, "10.0")
