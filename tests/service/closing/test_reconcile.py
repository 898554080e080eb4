import json
import re
from datetime import date
from decimal import Decimal

import pytest
from typer.testing import CliRunner

from gateway.cli.main import app
from gateway.cli.sandbox import Sandbox, until
from gateway.service.closing.reconciliation import reconcile
from gateway.stp.layout import BY_NAME
from gateway.stp.rows import RowFormat
from gateway.stp.tickets import SOURCES
from simulator.options import Options
from simulator.server import running
from tests.support.desk import MIRROR, SPLIT, order
from tests.support.venue import BUY, VenueLeg, begin, complete, float_on

DAY = date(2027, 1, 12)


def their_rows(leg, number, split=SPLIT):
    """A leg as Tradeweb would book it, under a trade number of its own."""
    paid = float_on if leg.side == BUY and leg.tie else lambda face: None
    block = {
        "trade_type": "USTSWAP" if leg.tie else "USGOV",
        "product_group": "MBS",
        "trade_date": DAY,
        "trade_number": number,
        "dealer": "FMEX",
        "trade_state": "Accepted",
        "cusip": leg.cusip,
        "settlement_date": date(2027, 1, 15),
        "buy_sell": "BUY" if leg.side == BUY else "SELL",
        "quantity": Decimal(leg.face) / 1000,
        "price": Decimal("101.500"),
        "principal_amount": Decimal("123.45"),
        "exec_id": leg.exec_id,
        "floatcomp": paid(leg.face),
    }
    shares = [
        block
        | {"account": account, "quantity": Decimal(face) / 1000, "breakdown_number": n}
        | {"exchangeid": leg.exchange_id(account), "floatcomp": paid(face)}
        for n, (account, face) in enumerate(split.items(), 1)
    ]
    return [block, block | {"trade_state": "Cancel-brk"}, *shares] if split else [block]


@pytest.fixture
def theirs(desk):
    """An exchange and an ordinary trade in our store, and Tradeweb's rows for them."""
    _, sell, buy = complete(desk)
    ordinary = VenueLeg(BUY, None)
    desk.receive(ordinary.accepted({7024: None, 23521: None}))
    return [*their_rows(buy, 77), *their_rows(sell, 77), *their_rows(ordinary, 78, {})]


def written(tmp_path, rows, name="TWTRD20270112C.TXT", style="comma", release=46):
    (tmp_path / name).write_bytes(b"".join(map(RowFormat(style, release).render, rows)))
    return tmp_path / name


@pytest.fixture
def differences(desk, tmp_path):
    def compared(rows, **options):
        found = reconcile(desk.gateway, [written(tmp_path, rows, **options)]).differences
        return [(d.kind, d.trade, d.column, d.ours, d.theirs) if d.column else (d.kind, d.trade) for d in found]

    return compared


@pytest.mark.parametrize(("style", "release"), [("comma", 46), ("fixed", 46), ("comma", 43)])
def test_the_same_trades_under_other_numbers_agree(differences, theirs, style, release):
    assert differences(theirs, name="theirs.txt", style=style, release=release) == []


def test_an_exchange_id_matches_without_an_exec_id_and_across_a_difference_in_date(differences, theirs):
    later = date(2027, 1, 13)
    rows = [row | {"exec_id": None, "trade_date": later} for row in theirs[:4]]
    assert differences(rows, name="x.txt") == [("differs", "OMS-1 buy", "trade_date", DAY, later)] * 2


def test_each_differing_field_is_listed(desk, differences, theirs):
    theirs[2] |= {"floatcomp": Decimal("187.51"), "account": "GROWTH2"}
    theirs[8] |= {"price": Decimal(99)}
    assert differences(theirs) == [
        ("differs", "OMS-1 buy", "account", "GROWTH", "GROWTH2"),
        ("differs", "OMS-1 buy", "floatcomp", Decimal("187.50"), Decimal("187.51")),
        ("differs", f"{desk.trade(3)} buy", "price", Decimal("101.5"), 99),
    ]


def test_what_either_side_lacks_is_listed_down_to_the_account(desk, differences, theirs):
    stranger = theirs[8] | {"trade_number": 79, "exec_id": "UNKNOWN"}
    assert differences([*theirs[:7], stranger]) == [
        ("missing_in_theirs", "OMS-1 sell"),
        ("missing_in_ours", "TWTRD20270112C.TXT, line 8"),
        ("missing_in_theirs", f"{desk.trade(3)} buy"),
    ]


def test_a_trade_that_they_booked_twice_is_missing_in_ours(differences, theirs):
    assert differences([*theirs, theirs[8] | {"trade_number": 79}]) == [
        ("missing_in_ours", "TWTRD20270112C.TXT, line 10")
    ]


def test_a_trade_that_they_cancelled_is_missing_in_theirs_until_the_bust_comes(desk, differences):
    _, sell, buy = begin(desk, mode="none")
    desk.receive(sell.accepted(), buy.accepted())
    blocks = [*their_rows(sell, 1, {}), *their_rows(buy, 2, {})]
    rows = blocks + [row | {"trade_state": "Cancel"} for row in blocks]
    assert differences(rows) == [("missing_in_theirs", "OMS-1 sell"), ("missing_in_theirs", "OMS-1 buy")]
    desk.receive(sell.busted(), buy.busted())
    assert differences(rows) == []


def test_an_empty_file_covers_its_own_day_alone(differences, theirs):
    assert (len(differences([])), differences([], name="TWTRD20270113C.TXT")) == (3, [])


@pytest.mark.parametrize("factor", ["1000", "0.001"])
def test_a_thousandfold_quantity_is_a_wrong_unit(differences, theirs, factor):
    found = differences([row | {"quantity": row["quantity"] * Decimal(factor)} for row in theirs])
    assert [difference[0] for difference in found] == ["wrong_unit"] * 5


def test_other_products_and_our_assumed_columns_are_notes(desk, theirs, tmp_path):
    treasury = theirs[8] | {"product_group": "TRSY", "exec_id": "UST"}
    result = reconcile(desk.gateway, [written(tmp_path, [row | {"dealer": "FRED"} for row in (*theirs, treasury)])])
    assert (result.matched, result.differences) == (3, [])
    assert result.notes == [
        "Their Dealer is FRED where the venue profile gives FMEX.",
        "1 of their trades are of other product groups, and were left out.",
    ]


def test_a_trade_that_we_lack_is_a_difference_in_a_product_that_we_trade(desk, theirs, tmp_path):
    desk.receive(VenueLeg(BUY, None).accepted({167: "TNOTE", 460: 6, 7024: None, 23521: None}))
    treasury = theirs[8] | {"product_group": "TRSY", "exec_id": "UST"}
    result = reconcile(desk.gateway, [written(tmp_path, [*theirs, treasury])])
    assert "missing_in_ours" in {found.kind for found in result.differences if "ExecID UST" in found.detail}


def test_the_command_exits_1_on_a_difference_or_a_row_that_it_cannot_net(theirs, tmp_path):
    def run(rows, *options):
        arguments = ["stp", "reconcile", str(written(tmp_path, rows)), *options]
        return CliRunner().invoke(app, arguments, env={"GATEWAY_DATA_DIR": str(tmp_path)}, catch_exceptions=False)

    agreed, short = run(theirs), run(theirs[:8])
    assert (agreed.exit_code, agreed.stdout) == (0, "3 trades matched, with no differences.\n")
    assert (short.exit_code, "missing in theirs" in short.stdout) == (1, True)
    stray = run([*theirs, theirs[0] | {"trade_number": 5, "trade_state": "Cancel"}], "--json")
    assert (stray.exit_code, [d["kind"] for d in json.loads(stray.stdout)["differences"]]) == (1, ["bad_row"])


def test_every_column_with_a_source_is_filled_when_the_venue_and_the_settings_give_it(make_desk):
    desk = make_desk(stp={"customer_name": "Firm", "branch_name": "Main", "customer_location": "NY"})
    _, sell, buy = begin(desk)
    economics = {381: "1015000", 159: "1555.56", 118: "1016555.56", 236: "0.039", 223: "0.04", 541: "20480301"}
    economics |= {107: "FG G08805", 15: "USD", 157: 14, 60: "20270712-14:30:05.250"}
    whole = {"GROWTH": 1_000_000}
    desk.receive(sell.accepted(), buy.accepted(economics), sell.allocated(whole), buy.allocated(whole))
    row = desk.stp()[-1]
    assert {name for name, cell in row.items() if cell} == set(SOURCES) - {"discount_rate", "tips_index_ratio"}
    assert [row[name] for name in ("total_payment", "maturity_date", "execution_time", "time_zone")] == [
        *("1016555.56", "2048/03/01", "10:30:05.250", "EDT")
    ]


def test_the_manuals_table_of_columns_is_the_codes(request):
    path = request.config.rootpath / "docs/stp.md"
    lines = (f"| {BY_NAME[name].title} | `{name}` | {source} |\n" for name, source in SOURCES.items())
    table = "| Column | Name | Source |\n|---|---|---|\n" + "".join(lines)
    found = re.search(r"\| Column \| Name \| Source \|\n(\|.*\n)*", path.read_text())
    assert found[0] == table, f"put this table in {path}:\n{table}"


def test_the_simulators_own_file_reconciles_until_it_knows_more_than_we_do(tmp_path):
    with running(Options(allocate="away")) as venue, Sandbox(tmp_path / "with spaces", venue.port) as gateway:

        def reconciled(name):
            port = {"SIMULATOR_CONTROL_PORT": str(venue.control_port)}
            files = CliRunner().invoke(app, ["viewer", "stp", str(tmp_path / name)], env=port).stdout.splitlines()
            return gateway.command("stp", "reconcile", *files)

        ours = [
            gateway.post("/v1/exchanges", order(mode, mode, settlement_date="2099-01-15"))["id"]
            for mode in ("pre", "post")
        ]
        venue.viewer.book_trade("buy", MIRROR, 5000, accounts={"GOVT": 5000})
        for name in ours:
            gateway.reaches(name, "completed")
        until(lambda: len(gateway.items("/v1/trades")) == 5, "the ordinary trade")
        assert reconciled("before").stdout == "5 trades matched, with no differences.\n"
        gateway.stop()
        venue.viewer.bust(ours[0])
        assert reconciled("after").stdout.count("missing in theirs") == 2
