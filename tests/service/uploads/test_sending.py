"""Nothing is sent twice, and nothing in part."""

import json
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

import pytest
from typer.testing import CliRunner

from gateway.cli.main import app
from gateway.service.uploads.results import RefusedError
from tests.service.uploads.files import HEADER, check, confirm, pair, places, row, split, text
from tests.support.desk import GOLD, MIRROR

NAMED = "reference," + HEADER
FIVE = [row(account, **pair(number)) for number in range(5) for account in "AB"]


def test_a_mended_file_sends_only_what_was_held_back(make_desk):
    desk = make_desk(profile={"max_list_orders": 5})
    faulty = text(*FIVE[:-1], row("B", "n/a", **pair(4)))
    with pytest.raises(RefusedError):
        confirm(desk, faulty)
    assert desk.send() == []

    first = confirm(desk, faulty, skip_errors=True)
    second = confirm(desk, text(*reversed(FIVE)))
    assert [(sent.name, sent.exchanges) for sent in first.lists] == [("january-1", 2), ("january-2", 2)]
    assert ([sent.name for sent in second.lists], second.created, second.repeats) == (["january-3"], 1, 4)
    assert [(message[35], message[68]) for message in desk.send()] == [("E", "4"), ("E", "4"), ("E", "2")]
    assert [split(exchange) for exchange in desk.items("/v1/exchanges")] == [{"A": 100, "B": 100}] * 5
    desk.verify()


def test_a_list_has_at_most_4000_rows(desk):
    sizes = (1000, 1000, 1000, 1000, 1, 2)
    rows = [row(f"A{account}", **pair(number)) for number, size in enumerate(sizes) for account in range(size)]
    assert check(desk, text(*rows)).totals.lists == 2
    assert [sent.exchanges for sent in confirm(desk, text(*rows)).lists] == [4, 2]


def test_concurrent_confirmations_double_nothing(make_desk, database_url):
    desk = make_desk(database_url, profile={"max_list_orders": 2})
    with ThreadPoolExecutor(4) as pool:
        results = list(pool.map(lambda _: confirm(desk, text(*FIVE)), range(4)))
    assert sum(result.created for result in results) == len(desk.send()) == 5


@pytest.mark.parametrize(
    "broken",
    [{"sell": "3.12E+08"}, {"sell": ""}, {"buy": "X"}, {"day": "soon"}, {"day": "2026-01-15"}, {"face": "1,000"}],
)
def test_an_exchange_that_a_faulty_row_may_belong_to_is_held_back(desk, broken):
    checked = check(desk, text(row("A"), row("B", **broken), row("A", **pair(1))))
    assert {error.row for error in checked.errors} == {3}
    assert [exchange["sell_cusip"] for exchange in checked.exchanges] == [pair(1)["sell"]]


@pytest.mark.parametrize("reference", ["", "R" * 33, "R2"])
def test_a_broken_reference_holds_back_its_siblings(desk, reference):
    rows = "R1," + row("A"), "R2," + row("A", **pair(1)), f"{reference}," + row("B"), "R3," + row(**pair(2))
    checked = check(desk, text(*rows, header=NAMED))
    assert {error.row for error in checked.errors} == {4}
    assert "R1" not in (references := [exchange["reference"] for exchange in checked.exchanges])
    assert "R3" in references


def test_a_file_that_misses_its_own_total_cannot_be_sent(desk):
    with pytest.raises(RefusedError, match="add up to 100"):
        confirm(desk, text(row(), "Total,,,200,"), skip_errors=True)


def test_an_account_twice_names_both_rows(desk):
    assert "rows 2 and 4" in check(desk, text(row("A"), row("B"), row("A"))).errors[0].detail


def test_what_the_api_took_is_a_repeat_even_after_its_date(desk):
    data = text("R1," + row(), "R2," + row("B", buy=""), header=NAMED)
    for request in check(desk, data).exchanges:
        desk.call("POST", "/v1/exchanges", request, 201)
    desk.now += timedelta(days=30)
    result = confirm(desk, data)
    assert (result.created, result.repeats) == (0, 2)


def test_a_changed_exchange_is_an_error_that_names_the_difference(desk):
    confirm(desk, text(row("A"), row("B")))
    (error,) = check(desk, text(row("A"), row("B", "200"))).errors
    assert (error.row, error.column) == (3, "original_face")
    assert "account B had 100 and has 200" in error.detail


def test_adding_the_55_does_not_sell_the_45_again(desk):
    confirm(desk, text(row(buy="")))
    assert f"already sold for A by {GOLD}-20270115," in check(desk, text(row())).errors[0].detail


def test_limits_apply_by_row(make_desk):
    desk = make_desk(limits={"max_order_face": 150, "accounts": ["A", "B"]})
    errors = check(desk, text(row("A"), row("B"), row("C", **pair(1)))).errors
    assert places(errors) == [(2, "original_face"), (4, "account")]


def test_the_daily_limit_and_a_halt_stop_the_first_list(make_desk):
    desk = make_desk(limits={"max_daily_face": 900}, profile={"max_list_orders": 2})
    with pytest.raises(RefusedError, match="daily limit of 900"):
        confirm(desk, text(*FIVE), skip_errors=True)
    desk.call("POST", "/v1/halt", {"reason": "test"})
    checked = check(desk, text(row()))
    assert (checked.errors, checked.halted) == ([], True)
    assert desk.http.post("/v1/imports?confirm=true", content=text(row())).status_code == 409
    assert desk.items("/v1/exchanges") == []


def test_the_route_checks_unless_told_to_confirm(desk):
    def post(query, data=text(*FIVE), **more):  # noqa: B008
        return desk.http.post(f"/v1/imports{query}", content=data, **more)

    totals = post("").json()["totals"]
    assert (totals["rows"], totals["face"], totals["face_by_account"]) == (10, "1000", {"A": "500", "B": "500"})
    assert post("?confirm=true", headers=desk.bearer("reader")).status_code == 403
    assert post("?confirm=true&dateorder=dmy").status_code == 422
    assert post("?confirm=true", text(row(face="x"))).json()["errors"][0]["field"] == "row 2, original_face"
    assert desk.send() == []
    sent = post("?confirm=true&list_prefix=Q1")
    assert (sent.status_code, sent.json()["lists"]) == (201, [{"name": "Q1-1", "exchanges": 5, "face": "1000"}])
    assert post("?confirm=true").status_code == 200


def run(tmp_path, data, *arguments, answer=None, **environment):
    (tmp_path / "in.csv").write_bytes(data)
    environment["GATEWAY_DATA_DIR"] = str(tmp_path / "data")
    return CliRunner().invoke(app, ["import", str(tmp_path / "in.csv"), *arguments], answer, environment)


def test_a_dry_run_needs_no_database_and_makes_none(tmp_path):
    result = run(tmp_path, text(row(day="2099-01-15"), row("", day="2099-01-16")), "--dry-run", "--json")
    answer = json.loads(result.stdout)
    assert (result.exit_code, answer["errors"]) == (1, [{"row": 3, "column": "account", "detail": "account: is blank"}])
    assert [exchange["buy_cusip"] for exchange in answer["exchanges"]] == [MIRROR]
    assert not (tmp_path / "data").exists()


def test_the_command_asks_before_it_sends(desk, sqlite_url, tmp_path, monkeypatch):
    monkeypatch.setattr("gateway.runtime.logs.configure_logging", lambda *_: None)
    for answer, code, stored in (("", 1, 0), ("n\n", 1, 0), ("y\n", 0, 1), ("", 0, 1)):
        result = run(tmp_path, text(row(day="2099-01-15")), answer=answer, GATEWAY_DATABASE_URL=sqlite_url)
        assert (result.exit_code, len(desk.items("/v1/exchanges"))) == (code, stored)
