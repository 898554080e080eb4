import csv
import hashlib
import io
import json
import zipfile
from datetime import datetime
from decimal import Decimal
from itertools import pairwise

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st
from typer.testing import CliRunner

from gateway.cli.main import app
from gateway.errors import GatewayError
from gateway.service.trading.lists import Percentage, divide
from tests.support.desk import GOLD, MIRROR, order, shares
from tests.support.venue import VenueLeg, begin, complete, completion

SIXTY_FORTY = {"percentages": [{"account": "GROWTH", "percent": "60"}, {"account": "INCOME", "percent": 40}]}


def rows(desk, query=""):
    return list(csv.DictReader(io.StringIO(desk.http.get(f"/v1/results?{query}").text)))


def test_results_have_a_row_for_each_account_and_totals_for_each_status(any_desk):
    _, sell, _ = complete(any_desk, "DONE")
    any_desk.submit("WAITING", "post", original_face="250000")
    found = rows(any_desk)
    assert list(found[0].values())[:9] == [
        *("DONE", "GROWTH", GOLD, MIRROR, "600000", "2027-01-15", sell.exchange_id("GROWTH"), "187.50", "completed")
    ]
    assert [(row["reference"], row["original_face"], row["float_compensation"]) for row in found[1:]] == [
        ("DONE", "400000", "125.00"),
        ("WAITING", "250000", ""),
        ("Total completed", "1000000", "312.50"),
        ("Total queued", "250000", ""),
        ("Total", "1250000", "312.50"),
    ]
    assert [row["original_face"] for row in rows(any_desk, "account=INCOME")] == ["400000", "400000"]


def test_text_from_users_and_the_venue_is_never_a_formula(desk):
    _, sell, buy = begin(desk, "=1+1", "post")
    desk.receive(*completion(sell, buy, {"@SUM(A1)": 500_000, "0012": 300_000, "-\x07": 200_000}))
    assert [(row["reference"], row["account"]) for row in rows(desk)[:2]] == [("'=1+1", "'@SUM(A1)"), ("'=1+1", "0012")]
    book = openpyxl.load_workbook(io.BytesIO(desk.http.get("/v1/results?format=xlsx").content))
    assert {cell.data_type for sheet in book for row in sheet for cell in row} == {"s", "n", "d"}
    _, first, second, _, total = book["Results"].values
    assert (first[0], second[1], first[5].date()) == ("=1+1", "0012", datetime.fromisoformat("2027-01-15").date())
    assert total[4:8] == (1_000_000, None, None, 312.5)
    assert [row[0] for row in book["By account"].values][2:] == ["0012", "@SUM(A1)", "Total"]


def test_an_evidence_bundle_has_who_asked_the_raw_messages_and_the_stp_rows_of_its_exchanges_alone(any_desk):
    desk = any_desk
    exchange, _, _ = complete(desk, "WANTED")
    messages, file = desk.items("/v1/messages"), next(desk.settings.stp_directory.iterdir())
    stp = file.read_bytes()
    _, sell, buy = begin(desk, "OTHER", allocations=shares({"GOVT": 1_000_000}))
    desk.receive(*completion(sell, buy, {"GOVT": 1_000_000}))
    for path in (f"/v1/exchanges/{exchange['id']}/evidence", "/v1/evidence?account=GROWTH"):
        bundle = zipfile.ZipFile(io.BytesIO(desk.http.get(path).content))
        logged = [line.split(" ", 3)[3] for line in bundle.read("messages.log").decode().splitlines()]
        assert logged == [message["raw"] for message in messages]
        assert bundle.read(f"stp/rows-from-{file.name}") == stp
        [asked] = csv.DictReader(io.StringIO(bundle.read("actions.csv").decode()))
        assert (asked["actor"], json.loads(asked["request"])["reference"]) == ("admin", "WANTED")
        digests = {
            name: hashlib.sha256(bundle.read(name)).hexdigest() for name in bundle.namelist() if name != "manifest.json"
        }
        assert json.loads(bundle.read("manifest.json"))["sha256"] == digests
    day = zipfile.ZipFile(io.BytesIO(desk.http.get("/v1/evidence?day=2027-01-12").content))
    assert day.read(f"stp/rows-from-{file.name}") == file.read_bytes()
    desk.call("GET", "/v1/evidence?day=2027-01-13", status=404)


def a_sent_list(desk):
    """Three exchanges: the first has terms, the second is complete, and the third is still on the screen."""
    desk.call("POST", "/v1/lists", {"name": "Jan/1", "exchanges": [order(name, "post") for name in "ABC"]}, 201)
    refs = desk.send()[0].all(11)
    first, second = (
        (VenueLeg("2", f"TIE9{n}", refs[2 * n]), VenueLeg("1", f"TIE9{n}", refs[2 * n + 1])) for n in (0, 1)
    )
    desk.receive(*(leg.terms() for leg in first), *completion(*second, {"GOVT": 1_000_000}))


def outcomes(answer):
    return [(item["reference"], item["outcome"]) for item in answer["items"]]


def test_a_bulk_allocation_instructs_what_has_terms_and_a_repeat_sends_nothing(any_desk):
    a_sent_list(any_desk)
    answer = any_desk.call("POST", "/v1/lists/Jan/1/allocations", SIXTY_FORTY, 202)
    assert outcomes(answer) == [("A", "requested"), ("B", "skipped"), ("C", "skipped")]
    assert "need terms" in answer["items"][2]["detail"]
    assert [(sent[35], sent.all(80)) for sent in any_desk.send()] == [("J", ["600000", "400000"])] * 2
    again = {"exchanges": [{"reference": "A", "allocations": shares()}]}
    assert outcomes(any_desk.call("POST", "/v1/lists/Jan/1/allocations", again, 202)) == [("A", "unchanged")]
    assert any_desk.send() == []


def test_a_bulk_allocation_that_is_wrong_anywhere_sends_nothing(desk):
    a_sent_list(desk)
    stranger = {"exchanges": [{"reference": name, "allocations": shares()} for name in "AZ"]}
    for body in ({}, stranger, stranger | SIXTY_FORTY, {"percentages": SIXTY_FORTY["percentages"][:1]}):
        desk.call("POST", "/v1/lists/Jan/1/allocations", body, 422)
    assert desk.send() == []


def test_a_bulk_cancel_asks_for_each_live_order(any_desk):
    a_sent_list(any_desk)
    answer = any_desk.call("POST", "/v1/lists/Jan/1/cancel", status=202)
    assert outcomes(answer) == [("A", "requested"), ("B", "skipped"), ("C", "requested")]
    assert [sent[35] for sent in any_desk.send()] == ["F"] * 4
    again = any_desk.call("POST", "/v1/lists/Jan/1/cancel", status=202)
    assert (outcomes(again), any_desk.send()) == ([("A", "unchanged"), ("B", "skipped"), ("C", "unchanged")], [])


def test_a_bulk_cancel_withdraws_a_queued_list_whole(desk):
    desk.call("POST", "/v1/lists", {"name": "L", "exchanges": [order("A"), order("B")]}, 201)
    desk.call("POST", "/v1/lists/L/cancel", status=202)
    assert ([e["status"] for e in desk.items("/v1/exchanges")], desk.send()) == (["cancelled"] * 2, [])
    desk.call("POST", "/v1/lists/L/cancel", status=409)


@given(st.integers(1, 10**12), st.sets(st.integers(1, 9999), max_size=30))
def test_percentages_become_whole_dollars_that_add_up(face, cuts):
    edges = [0, *sorted(cuts), 10_000]
    percentages = [Percentage(account=f"A{a}", percent=Decimal(b - a) / 100) for a, b in pairwise(edges)]
    split = {share.account: share.face for share in divide(Decimal(face), percentages)}
    assert sum(split.values()) == face
    assert all(abs(split.get(p.account, 0) - face * p.percent / 100) < 1 for p in percentages)


def test_the_command_line_gives_the_same(desk, tmp_path):
    def run(*arguments):
        return CliRunner().invoke(app, arguments, env={"GATEWAY_DATA_DIR": str(tmp_path)}, catch_exceptions=False)

    a_sent_list(desk)
    assert run("results", "--list", "Jan/1").stdout_bytes == desk.http.get("/v1/results").content
    run("evidence", str(tmp_path / "b.zip"), "--exchange", "B")
    assert json.loads(zipfile.ZipFile(tmp_path / "b.zip").read("exchanges.json"))[0]["reference"] == "B"
    with pytest.raises(GatewayError, match="--exchange alone"):
        run("evidence", str(tmp_path / "c.zip"), "--exchange", "B", "--account", "OTHER")
    assert "1 requested, 2 skipped" in run("list", "allocate", "Jan/1", "--share", "GROWTH=100%").stdout
    assert "2 requested, 1 skipped" in run("list", "cancel", "Jan/1", "--yes").stdout
