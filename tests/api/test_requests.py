import json
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

import pytest

from tests.support.desk import GOLD, order, shares


def refused(desk, body, path="/v1/exchanges"):
    """The faulty fields of a request that must leave no trace."""
    response = desk.http.post(path, content=body if isinstance(body, bytes) else json.dumps(body))
    assert (response.status_code, response.headers["content-type"]) == (422, "application/problem+json")
    assert (desk.items("/v1/exchanges"), desk.items("/v1/events"), desk.send()) == ([], [], [])
    return {fault["field"]: fault["detail"] for fault in response.json()["errors"]}


@pytest.mark.parametrize(
    ("changes", "field", "cause"),
    [
        ({"sell_cusip": "3128MJ3P4"}, "sell_cusip", "would end in 3"),
        ({"sell_cusip": "3128MJ3P"}, "sell_cusip", "9 characters"),
        ({"sell_cusip": "3128MJ3\u01313"}, "sell_cusip", "letters and digits"),
        ({"buy_cusip": GOLD.lower()}, "buy_cusip", "must differ"),
        ({"original_face": "0"}, "original_face", "above zero"),
        ({"original_face": -1_000_000}, "original_face", "above zero"),
        ({"original_face": "1000000.50"}, "original_face", "current face"),
        ({"original_face": "1,000,000"}, "original_face", "must be a number"),
        ({"original_face": True}, "original_face", "must be a number"),
        ({"original_face": float("nan")}, "original_face", "above zero"),
        ({"original_face": 10**12}, "original_face", "at most"),
        ({"original_face": "999999"}, "allocations", "add up to 1,000,000"),
        ({"allocations": None}, "allocations", "are needed"),
        ({"allocations": []}, "allocations", "are needed"),
        ({"allocation_mode": "post"}, "allocations", "left out"),
        ({"allocations": shares({"A": 500_000}) * 2}, "allocations", "only once: A"),
        ({"allocations": shares({"A\x0144=1": 1_000_000})}, "allocations[0].account", "control"),
        ({"allocations": shares({"A" * 33: 1_000_000})}, "allocations[0].account", "32 characters"),
        ({"trader": "caf\xe9"}, "trader", "non-ASCII"),
        ({"trader": "\ud800"}, "trader", "unicode"),
        ({"reference": "R" * 33}, "reference", "32 characters"),
        ({"reference": " R"}, "reference", "space"),
        ({"settlement_date": "2027-01-11"}, "settlement_date", "is past"),
        ({"settlement_date": "2027-01-16"}, "settlement_date", "Saturday"),
        ({"settlement_date": "2027-10-11"}, "settlement_date", "Columbus Day"),
        ({"settlement_date": "01/15/2027"}, "settlement_date", "YYYY-MM-DD"),
        ({"settlement_date": 1_800_000_000}, "settlement_date", "YYYY-MM-DD"),
        ({"style": "single"}, "style", "takes no buy_cusip"),
        ({"style": "pair", "buy_cusip": None}, "style", "needs a buy_cusip"),
        ({"face": "1"}, "face", "not a field"),
    ],
)
def test_a_bad_request_is_refused_with_its_cause(desk, changes, field, cause):
    faults = refused(desk, order() | changes)
    assert list(faults) == [field]
    assert cause in faults[field]


def test_every_faulty_field_is_named_at_once(desk):
    body = order(sell_cusip="3128MJ3P4", original_face="5", settlement_date="2020-01-15", style="single", extra=1)
    assert set(refused(desk, body)) == {"sell_cusip", "allocations", "settlement_date", "style", "extra"}


@pytest.mark.parametrize(
    "body", [b"{", b"[]", b"\xff\xfe\x00", b"[" * 100_000, b'{"original_face": 1, "original_face": 2}', b"1" * 5000]
)
def test_a_body_that_is_not_one_plain_json_object_is_refused(desk, body):
    assert list(refused(desk, body)) == ["body"]


def test_a_body_past_the_limit_is_refused_with_or_without_a_stated_length(make_desk):
    desk = make_desk(http={"max_body_bytes": 2000})
    padded = json.dumps(order()).encode() + b" " * 2000
    assert desk.http.post("/v1/exchanges", content=padded).status_code == 413
    assert desk.http.post("/v1/exchanges", content=iter([padded])).status_code == 413


@pytest.mark.parametrize("face", ["999999999999", '"999999999999.00"', "999999999999.0", "9.99999999999e11"])
def test_face_is_exact_as_a_string_or_a_number(desk, face):
    text = json.dumps(order(mode="none", original_face="FACE")).replace('"FACE"', face)
    assert desk.http.post("/v1/exchanges", content=text).json()["sell"]["original_face"] == "999999999999"
    assert desk.send()[0][38] == "999999999999"


def test_a_repeat_answers_with_the_same_exchange_and_sends_nothing(any_desk):
    first = any_desk.submit()
    same = order(style="multileg", original_face=1_000_000, allocations=shares()[::-1])
    assert any_desk.call("POST", "/v1/exchanges", same) == first
    assert len(any_desk.send()) == 1


def test_a_repeat_is_still_answered_once_its_settlement_date_has_passed(desk):
    first = desk.submit()
    desk.now += timedelta(10)
    assert desk.call("POST", "/v1/exchanges", order())["id"] == first["id"]
    desk.call("POST", "/v1/exchanges", order("OMS-2"), 422)


def test_another_request_under_the_same_reference_is_a_conflict_that_names_the_difference(desk):
    desk.submit(mode="none")
    problem = desk.call("POST", "/v1/exchanges", order(mode="none", original_face="2000000"), 409)
    assert "another original_face" in problem["detail"]
    assert len(desk.send()) == 1


def test_simultaneous_repeats_make_one_exchange(any_desk):
    with ThreadPoolExecutor(8) as pool:
        answers = list(pool.map(lambda _: any_desk.http.post("/v1/exchanges", json=order()), range(8)))
    assert sorted(answer.status_code for answer in answers) == [200] * 7 + [201]
    assert len({answer.json()["id"] for answer in answers}) == len(any_desk.send()) == 1


def a_list(name, *references, **changes):
    return {"name": name, "exchanges": [order(reference, **changes) for reference in references]}


def test_a_list_is_idempotent_by_its_name(any_desk):
    first = any_desk.call("POST", "/v1/lists", a_list("Jan/1", "A", "B"), 201)
    assert [exchange["reference"] for exchange in first["exchanges"]] == ["A", "B"]
    assert (
        any_desk.call("POST", "/v1/lists", a_list("Jan/1", "A", "B"))
        == first
        == any_desk.call("GET", "/v1/lists/Jan/1")
    )
    for other in (a_list("Jan/1", "A"), a_list("Jan/1", "A", "B", "C"), a_list("Jan/1", "C"), a_list("Feb", "C", "A")):
        any_desk.call("POST", "/v1/lists", other, 409)
    any_desk.call("POST", "/v1/exchanges", order("A", style="pair"), 409)
    assert (len(any_desk.items("/v1/exchanges")), len(any_desk.send())) == (2, 1)


def test_one_bad_item_refuses_the_whole_list(desk):
    body = {"name": "L", "exchanges": [order("A"), order("B", sell_cusip="X"), order("C", style="pair")]}
    assert set(refused(desk, body, "/v1/lists")) == {"exchanges[1].sell_cusip", "exchanges[2].style"}
    assert "only once: A" in refused(desk, a_list("L", "A", "A"), "/v1/lists")["exchanges"]


def test_a_list_is_limited_in_orders_not_in_exchanges(desk):
    assert "202 orders" in refused(desk, a_list("L", *map(str, range(101))), "/v1/lists")["exchanges"]
    desk.call("POST", "/v1/lists", a_list("L", *map(str, range(200)), buy_cusip=None), 201)
    assert desk.send()[0][68] == "200"


def test_text_that_looks_like_code_stays_text(any_desk):
    reference = '\'; DROP TABLE x;-- "a",|<b>%_'
    any_desk.submit(reference)
    any_desk.submit("other")
    found = any_desk.http.get("/v1/exchanges", params={"reference": reference}).json()["items"]
    assert [exchange["reference"] for exchange in found] == [reference]
