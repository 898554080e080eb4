"""Cash in the results and in `show`."""

import csv
import io
import re

import openpyxl
from typer.testing import CliRunner

from gateway.cli.main import app
from tests.support.venue import begin, complete

SOLD = {381: "1015000.00", 159: "1000.00", 118: "1016000.00"}
BOUGHT = {381: "1015000.00", 159: "500.00"}  # its net money is left to the gateway
CASH = [f"{side}_{name}" for side in ("sell", "buy") for name in ("principal", "accrued_interest", "net_money")]


def with_cash(desk):
    _, sell, buy = begin(desk, "CASH")
    other_way_round = {"INCOME": 400_000, "GROWTH": 600_000}
    desk.receive(sell.accepted(SOLD), buy.accepted(BOUGHT), sell.allocated(other_way_round), buy.allocated())


def table(desk):
    return [row[:18] for row in csv.reader(io.StringIO(desk.http.get("/v1/results").text))]  # as far as `derived`


def shown(desk, name):
    done = CliRunner().invoke(app, ["show", name, "--brief"], env={"GATEWAY_DATA_DIR": str(desk.settings.data_dir)})
    return [" ".join(line.split()) for line in done.stdout.splitlines()]


def test_each_account_has_its_part_of_both_legs_after_the_released_columns(desk):
    with_cash(desk)
    header, growth, income, total = table(desk)
    assert header[10:] == ["note", *CASH, "derived"]
    assert growth[11:] == ["609000.00", "600.00", "609600.00", "609000.00", "300.00", "609300.00", " ".join(CASH)]
    assert income[11:17] == ["406000.00", "400.00", "406400.00", "406000.00", "200.00", "406200.00"]
    assert total[11:-1] == ["1015000.00", "1000.00", "1016000.00", "1015000.00", "500.00", "1015500.00"]
    amounts = ("principal", "accrued_interest", "net_money")
    assert total[-1].split() == [f"{side}_{name}" for side in ("sell", "buy") for name in amounts]
    book = openpyxl.load_workbook(io.BytesIO(desk.http.get("/v1/results?format=xlsx").content))
    assert list(book["By account"].values)[1][5:] == (609_000, 600, 609_600, 609_000, 300, 609_300, total[-1])


def test_an_exchange_without_accounts_has_its_legs_cash(desk):
    _, sell, buy = begin(desk, "WHOLE", "none")
    desk.receive(sell.accepted(SOLD | {23506: "123456789"}), buy.accepted(BOUGHT | {23506: "123456789"}))
    assert table(desk)[1][11:] == [*SOLD.values(), *BOUGHT.values(), "1015500.00", "buy_net_money"]


def test_a_float_that_was_shared_out_is_marked_as_derived(desk):
    _, sell, buy = begin(desk, "SHARED")
    kind, split = buy.allocated()
    desk.receive(sell.accepted(), buy.accepted(), sell.allocated(), (kind, re.sub(r"23521=.*?\|", "", split)))
    assert [(row[7], row[-1]) for row in table(desk)[1:3]] == [(x, "float_compensation") for x in ("187.50", "125.00")]
    assert any(line.startswith("GROWTH") and line.endswith(" 187.50 (derived)") for line in shown(desk, "SHARED"))


def test_a_total_that_would_lack_some_cash_is_blank(desk):
    with_cash(desk)
    complete(desk, "NO-CASH")
    assert table(desk)[-1] == ["Total", "", "", "", "2000000", "", "", "625.00", *[""] * 10]


def test_show_gives_each_trades_cash_fills_and_accounts(desk):
    with_cash(desk)
    lines = shown(desk, "CASH")
    assert {"Net money: 1,016,000.00", "Net money: 1,015,500.00 (derived)"} <= set(lines)
    assert "GROWTH 600,000 609,000.00 (derived) 300.00 (derived) 609,300.00 (derived)" in lines
    assert sum(line.endswith(" 1,000,000 101.5 2027-01-12 10:00:00 EST") for line in lines) == 2
