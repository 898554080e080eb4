import re

import pytest

from gateway.service.access import tokens
from tests.support.desk import order, shares
from tests.support.orders import Placed

ADMIN_ONLY = re.compile(r"/v1/(halt|resume|tokens|sessions/.+)")


def operations(desk):
    paths = desk.call("GET", "/openapi.json")["paths"]
    found = [(method.upper(), re.sub(r"{\w+}", "x", path)) for path, item in paths.items() for method in item]
    return [(method, path) for method, path in found if path.startswith("/v1")]


@pytest.mark.parametrize("header", ["", "Bearer", "Bearer wrong", "Basic YTpi"])
def test_no_route_under_v1_answers_without_a_token(desk, header):
    answers = {
        desk.http.request(*operation, headers={"Authorization": header}).status_code for operation in operations(desk)
    }
    assert answers == {401}


def test_a_reader_changes_nothing(desk):
    reader = desk.bearer("reader")
    changes = [(method, path) for method, path in operations(desk) if method != "GET"]
    assert {desk.http.request(*operation, headers=reader).status_code for operation in changes} == {403}
    assert desk.http.get("/v1/exchanges", headers=reader).status_code == 200


def test_a_trader_trades_but_does_not_administer(desk):
    trader = desk.bearer("trader")
    controls = [(method, path) for method, path in operations(desk) if ADMIN_ONLY.match(path)]
    assert {desk.http.request(*operation, headers=trader).status_code for operation in controls} == {403}
    assert desk.http.post("/v1/exchanges", json=order(), headers=trader).status_code == 201
    assert (desk.items("/v1/actions")[-1]["actor"], desk.items("/v1/actions")[-1]["kind"]) == ("trader", "submit")


def test_probes_need_no_token(desk):
    probes = ("/livez", "/healthz", "/metrics")
    assert {desk.http.get(path, headers={"Authorization": ""}).status_code for path in probes} == {200}


def test_a_revoked_token_stops_at_once_and_its_name_can_be_used_again(any_desk):
    reader = any_desk.bearer("reader")
    assert any_desk.http.get("/v1/trades", headers=reader).status_code == 200
    any_desk.call("POST", "/v1/tokens/reader/revoke")
    assert any_desk.http.get("/v1/trades", headers=reader).status_code == 401
    assert any_desk.http.get("/v1/trades", headers=any_desk.bearer("reader")).status_code == 200
    listed = sorted((token["name"], bool(token["revoked_at"])) for token in any_desk.items("/v1/tokens"))
    assert listed == [("admin", False), ("reader", False), ("reader", True)]


def test_only_the_hash_of_a_token_is_stored(desk, tmp_path):
    token = desk.bearer("reader")["Authorization"].split()[1].encode()
    stored = b"".join(path.read_bytes() for path in tmp_path.glob("gateway.db*"))
    assert b"reader" in stored
    assert token not in stored


def test_a_token_past_its_rate_is_refused_and_the_others_are_not(make_desk):
    desk = make_desk(http={"max_requests_per_second": 1})
    answers = (desk.http.get("/v1/trades") for _ in range(500))
    assert next(answer for answer in answers if answer.status_code != 200).headers["retry-after"] == "1"
    assert desk.http.get("/v1/trades", headers=desk.bearer("reader")).status_code == 200


def test_a_limited_caller_who_filters_on_their_own_account_gets_each_row_once(make_desk):
    desk, own = make_desk(orders={"enabled": True}), {"GROWTH": 1_000_000}
    token = tokens.create_token(desk.gateway, "growth", tokens.Role.READER, "test", accounts=["GROWTH"])

    def items(path):
        return desk.http.get(path, headers={"Authorization": f"Bearer {token}"}).json()["items"]

    placed = Placed(desk, "O-1", "pre", original_face="1000000", allocations=shares(own))
    desk.receive(placed.fill(1_000_000), placed.split(own))
    for reference in (None, "X-1", "X-2"):  # the answer must not depend on how many exchanges the account has
        if reference:
            desk.submit(reference, allocations=shares(own))
        assert [found["id"] for found in items("/v1/orders?account=GROWTH")] == [placed.id]
        assert [found["id"] for found in items("/v1/trades?account=GROWTH")] == [desk.trade(1)]
        assert items("/v1/cash?account=GROWTH") == desk.call("GET", "/v1/cash")["items"] != []
        assert items("/v1/trades?account=INCOME") == []


def test_a_limited_caller_is_not_told_whose_order_has_their_reference(make_desk):
    desk = make_desk(orders={"enabled": True})
    token = tokens.create_token(desk.gateway, "growth", tokens.Role.TRADER, "test", accounts=["GROWTH"])
    theirs, body = Placed(desk, "SAME"), order("SAME", allocations=shares({"GROWTH": 1_000_000}))
    refused = desk.http.post("/v1/exchanges", json=body, headers={"Authorization": f"Bearer {token}"})
    assert (refused.status_code, theirs.id in refused.text) == (409, False)
    assert theirs.id in desk.call("POST", "/v1/exchanges", body, 409)["detail"]


def test_an_orders_metadata_is_not_taken_for_one_of_its_accounts(make_desk):
    desk = make_desk(orders={"enabled": True})
    Placed(desk, "NOTED", metadata={"account": "INCOME"})
    allocated = Placed(desk, "ALLOCATED", "pre")
    for account in ("GROWTH", "INCOME"):
        assert [found["id"] for found in desk.items(f"/v1/orders?account={account}")] == [allocated.id]
