import pytest

from tests.service.uploads.files import check, confirm, pair, places, pool, row, text, workbook
from tests.support.desk import GOLD, MIRROR, order

OTHER_GOLD, OTHER_MIRROR = pair(1).values()
MAP = f"Gold CUSIP|Mirror CUSIP\n{GOLD}|{MIRROR}\n{OTHER_GOLD}|{OTHER_MIRROR}\n{pool(2)}|\n"


def load(desk, content=MAP, query="", status=200):
    response = desk.http.put(f"/v1/mirrors{query}", content=content)
    assert response.status_code == status, response.text
    return response.json()


def test_a_map_replaces_the_last_whole_or_not_at_all(any_desk):
    assert load(any_desk)["pairs"] == 2
    refused = load(any_desk, MAP + f"{GOLD}|{pool(3)}\nX|{pool(4)}\n", status=422)
    assert [error["field"] for error in refused["errors"]] == ["row 5, gold_cusip", "row 6, gold_cusip"]
    found = any_desk.call("GET", f"/v1/mirrors?cusip={MIRROR}")["found"]
    assert found == [{"gold_cusip": GOLD, "mirror_cusip": MIRROR}]
    assert load(any_desk, f"b,a\n{MIRROR},{GOLD}\n", "?gold_column=A&mirror_column=B")["pairs"] == 1
    assert [action["kind"] for action in any_desk.items("/v1/actions")].count("load_mirrors") == 2
    assert any_desk.http.put("/v1/mirrors", content=MAP, headers=any_desk.bearer("trader")).status_code == 403


@pytest.mark.parametrize(
    ("sell", "buy", "field", "cause"),
    [
        (GOLD, OTHER_MIRROR, "buy_cusip", f"the mirror of {GOLD} is {MIRROR}"),
        (MIRROR, GOLD, "sell_cusip", "swapped"),
        (pool(9), MIRROR, "buy_cusip", f"is the mirror of {GOLD}"),
    ],
)
def test_a_wrong_pair_is_refused_with_the_other_faults(desk, sell, buy, field, cause):
    load(desk)
    body = order(sell_cusip=sell, buy_cusip=buy, settlement_date="2027-01-16")
    faults = {fault["field"]: fault["detail"] for fault in desk.call("POST", "/v1/exchanges", body, 422)["errors"]}
    assert cause in faults[field]
    assert "settlement_date" in faults
    checked = check(desk, text(row("A"), row("B", sell=sell, buy=buy)))
    assert (places(checked.errors), checked.exchanges) == ([(3, field)], [])


def test_an_exchange_says_whether_its_pair_was_verified(desk):
    assert desk.submit("before")["pair_check"] is None
    load(desk)
    assert desk.call("POST", "/v1/exchanges", order("before"))["pair_check"] is None
    assert desk.submit("known")["pair_check"] == "verified"
    assert "not in the mirror map" in check(desk, text(row(**pair(7)))).errors[0].detail
    result = confirm(desk, text(row(**pair(7))), allow_unverified=True)
    assert "unverified" in result.checked.warnings[0].detail
    assert desk.items("/v1/exchanges")[-1]["pair_check"] == "unverified"
    desk.verify()


def test_a_row_that_looks_swapped_waits_for_leave(desk):
    data = text(*(row(**pair(number)) for number in range(3)), row(sell=pool(9, "32B"), buy=pool(9)))
    checked = check(desk, data)
    assert (places(checked.errors), checked.totals.new) == ([(5, "sell_cusip")], 3)
    assert check(desk, data, allow_unverified=True).totals.new == 4


def test_a_map_with_a_hidden_row_or_two_likely_columns_needs_a_choice(desk):
    rows = ["gold", "mirror"], [GOLD, MIRROR], [OTHER_GOLD, OTHER_MIRROR]
    data = workbook(*rows, change=lambda sheet: setattr(sheet.row_dimensions[3], "hidden", True))
    assert "row 3 is hidden" in load(desk, data, status=422)["detail"]
    assert [load(desk, data, f"?hidden_rows={choice}")["pairs"] for choice in ("skip", "include")] == [1, 2]
    twice = f"CUSIP,Old CUSIP,Mirror\n{GOLD},{OTHER_GOLD},{MIRROR}\n"
    assert "choose its column" in load(desk, twice, status=422)["detail"]
    assert load(desk, twice, "?gold_column=CUSIP")["pairs"] == 1


def test_the_55_is_filled_in_on_request_and_a_repeat_outlasts_the_map(desk):
    body = order(buy_cusip=None, fill_mirror=True)
    assert "no mirror map" in desk.call("POST", "/v1/exchanges", body, 422)["detail"]
    load(desk)
    exchange = desk.call("POST", "/v1/exchanges", body, 201)
    assert (exchange["requested"]["buy_cusip"], exchange["style"]) == (MIRROR, "multileg")
    load(desk, f"gold,mirror\n{OTHER_GOLD},{OTHER_MIRROR}\n")
    assert desk.call("POST", "/v1/exchanges", body, 200)["id"] == exchange["id"]


def test_the_import_fills_in_the_55_on_request(desk):
    load(desk)
    data = text(row("A"), row("B", buy=""), row(sell=pool(9), buy=""))
    checked = check(desk, data, fill_mirror=True)
    assert [(e["buy_cusip"], e["original_face"]) for e in checked.exchanges] == [(MIRROR, "200")]
    assert places(checked.errors) == [(4, "buy_cusip")]
