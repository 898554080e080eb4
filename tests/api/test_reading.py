import pytest
from pydantic import TypeAdapter

from gateway.domain.views.resources import ExchangeView, TradeView
from tests.support.desk import MIRROR, order, shares
from tests.support.venue import complete


def pages(desk, path):
    cursor = ""
    while cursor is not None:
        page = desk.call("GET", f"{path}&cursor={cursor}")
        yield [item["reference"] for item in page["items"]]
        cursor = page["next_cursor"]


def test_pages_neither_skip_nor_repeat_and_the_last_has_no_cursor(any_desk):
    for reference in "ABCD":
        any_desk.submit(reference)
    assert list(pages(any_desk, "/v1/exchanges?limit=2")) == [["A", "B"], ["C", "D"]]
    assert list(pages(any_desk, "/v1/exchanges?limit=3&order=newest")) == [["D", "C", "B"], ["A"]]
    assert list(pages(any_desk, "/v1/exchanges?limit=3&account=GROWTH")) == [["A", "B", "C"], ["D"]]


def test_filters_narrow_the_list(any_desk):
    complete(any_desk, "DONE")
    any_desk.submit("ALONE", buy_cusip=None, allocations=shares({"GOVT": 1_000_000}))
    for query, expected in {
        "status=completed": ["DONE"],
        "status=queued&account=GOVT": ["ALONE"],
        "status=completed&account=GOVT": [],
        "reference=ALONE": ["ALONE"],
        f"buy_cusip={MIRROR}": ["DONE"],
        "day=2027-01-12": ["DONE", "ALONE"],
        "origin=venue": [],
    }.items():
        assert [found["reference"] for found in any_desk.items(f"/v1/exchanges?{query}")] == expected, query


@pytest.mark.parametrize(
    "query", ["limit=0", "limit=1001", "cursor=x", f"cursor={'9' * 19}", "status=done", "reference=%00"]
)
def test_a_bad_parameter_is_named(desk, query):
    assert desk.call("GET", f"/v1/exchanges?{query}", status=422)["errors"][0]["field"] == query.partition("=")[0]


def test_the_events_cursor_is_never_null_and_resumes_where_it_left_off(any_desk):
    assert any_desk.call("GET", "/v1/events") == {"items": [], "next_cursor": "0"}
    complete(any_desk)
    first = any_desk.call("GET", "/v1/events?limit=1")
    rest = any_desk.call("GET", f"/v1/events?cursor={first['next_cursor']}")
    types = [event["type"] for event in first["items"] + rest["items"]]
    assert types == ["exchange.queued", "exchange.sent", "exchange.completed"]
    assert any_desk.call("GET", f"/v1/events?cursor={rest['next_cursor']}") == rest | {"items": []}


def test_the_journal_lists_both_directions_with_the_exact_bytes(any_desk):
    any_desk.submit()
    [sent] = any_desk.send()
    any_desk.receive(("B", "148=caf\xe9 \x00|"))
    out, received = any_desk.items("/v1/messages")
    assert (out["direction"], out["msg_type"], out["seq_num"], out["raw"].encode()) == ("out", "AB", 1, sent.raw)
    assert "148=caf\xe9 \x00\x01" in received["raw"]
    assert any_desk.items("/v1/messages?direction=in") == any_desk.items("/v1/messages?msg_type=B") == [received]


def test_stored_json_is_what_the_schema_says(desk):
    complete(desk)
    for path, view in (("/v1/exchanges", ExchangeView), ("/v1/trades", TradeView)):
        items, adapter = desk.items(path), TypeAdapter(list[view])
        assert adapter.dump_python(adapter.validate_python(items), mode="json") == items


@pytest.mark.parametrize(
    "path", ["/v1/exchanges/X", "/v1/exchanges/X/timeline", "/v1/breaks/B9", "/v1/lists/X", "/nowhere"]
)
def test_what_does_not_exist_is_a_problem_too(desk, path):
    response = desk.http.get(path)
    assert (response.status_code, response.headers["content-type"]) == (404, "application/problem+json")


@pytest.mark.parametrize("path", ["/v1/exchanges", "/v1/lists"])
def test_the_examples_in_openapi_are_taken(desk, path):
    operation = desk.call("GET", "/openapi.json")["paths"][path]["post"]
    examples = operation["requestBody"]["content"]["application/json"]["examples"].values()
    assert {desk.http.post(path, json=example["value"]).status_code for example in examples} == {201}


def test_a_database_that_is_down_is_a_503_and_a_repeat_then_works(make_desk, cluster, postgresql_url):
    desk = make_desk(postgresql_url)
    cluster.stop()
    try:
        response = desk.http.post("/v1/exchanges", json=order())
        assert (response.status_code, response.headers["retry-after"]) == (503, "1")
        assert [desk.http.get(path).status_code for path in ("/livez", "/healthz", "/readyz")] == [200, 503, 503]
    finally:
        cluster.start()
    desk.submit()
