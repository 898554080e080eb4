"""The report views, and the example queries of docs/sql.md, on both databases."""

import re
from dataclasses import replace
from datetime import date
from decimal import ROUND_HALF_UP, Context, Decimal
from pathlib import Path

import pytest
from sqlalchemy import text

from gateway.domain.facts import to_json
from gateway.domain.lifecycle import Stage
from gateway.domain.views.lines import lines_of
from gateway.domain.views.resources import TradeAllocationView, TradeView
from gateway.errors import DifferenceError
from gateway.store import schema
from gateway.store.booking import records
from gateway.store.database import Database
from tests.support.desk import GOLD, MIRROR, SPLIT
from tests.support.orders import ON, PLAIN, Placed
from tests.support.venue import BUY, VenueLeg, begin, complete

MANUAL = Path(__file__).parents[2] / "docs" / "sql.md"
VIEWS = ("report_trades", "report_allocations", "report_exchanges")
HISTORY = ("report_bookings", "report_breaks", "report_actions", "report_sign_offs")
CASH = {381: "1015000", 159: "1166.67", 118: "1016166.67"}
TRADE = TradeView(
    id="T1", kind="ordinary", exchange=None, reference=None, status=Stage.ACCEPTED, side="buy", cusip=MIRROR,
    original_face=Decimal(100), price=Decimal(101), trade_date=date(2027, 1, 12), settlement_date=None, order_id="O",
    secondary_order_id=None, exec_id="E", exchange_id=None, float_compensation=None, allocations=[],
)  # fmt: skip


@pytest.fixture
def desk(make_desk, database_url):
    return make_desk(database_url, **ON)


@pytest.fixture
def database(database_url):
    opened = Database(database_url)
    yield opened
    opened.close()


def ask(database, query):
    with database.read() as tx:
        return [tuple(str(cell) if isinstance(cell, date) else cell for cell in row) for row in tx.execute(text(query))]


def sizes(database):
    return [ask(database, f"SELECT count(*) FROM {view}")[0][0] for view in VIEWS]


def save(database, *views):
    changes = [records.Record(1, int(view.id[1:]), view, to_json(view), lines_of(view)) for view in views]
    with database.write() as tx:
        records.save(tx, changes)


def exchange_with_cash(desk):
    _, sell, buy = begin(desk, "DONE")
    desk.receive(sell.accepted(CASH), buy.accepted(CASH), sell.allocated(), buy.allocated())


def test_the_manuals_queries_give_the_book(desk):
    exchange_with_cash(desk)
    _, sell, buy = begin(desk, "REFUSED")
    desk.receive(sell.report("8", "8"), buy.report("8", "8"))
    _, sell, buy = begin(desk, "TERMS")
    desk.receive(sell.terms(), buy.terms())
    bought = Placed(desk, "BOUGHT", "pre")
    cash = {31: "100", 6: "100", 381: "1000000", 159: "500.10", 118: "1000500.10"}
    fill, (kind, split) = bought.fill(tags=cash), bought.split(SPLIT)
    desk.receive(fill, (kind, re.sub(r"23521=.*?\|", "", split)))  # only an exchange pays float
    desk.receive(Placed(desk, "PART", "pre").fill(250_000))

    examples = re.findall(r"### (.*?)\n.*?```sql\n(.*?);\n```", MANUAL.read_text(), re.DOTALL)[:7]
    assert {title: ask(desk.gateway.database, query) for title, query in examples} == {
        "Large trades": [
            ("BOUGHT", "buy", MIRROR, 1_000_000, 100),
            ("DONE", "buy", MIRROR, 1_000_000, 101.5),
            ("DONE", "sell", GOLD, 1_000_000, 101.5),
        ],
        "Cash to settle on each day": [("2027-01-15", -100_050_010, 1)],
        "Face bought or sold by each account": [
            ("GROWTH", GOLD, -600_000),
            ("GROWTH", MIRROR, 1_200_000),
            ("INCOME", GOLD, -400_000),
            ("INCOME", MIRROR, 800_000),
        ],
        "Float compensation for each account": [("GROWTH", 18_750), ("INCOME", 12_500)],
        "Exchanges on each day": [("2027-01-12", 1, 1_000_000, 31_250)],
        "Trades that have no accounts": [("PART", "part_filled", 250_000)],
        "Accounts whose net money the gateway worked out": [
            ("BOUGHT", "buy", "GROWTH", 60_030_006),
            ("BOUGHT", "buy", "INCOME", 40_020_004),
            ("DONE", "buy", "GROWTH", 60_970_000),
            ("DONE", "buy", "INCOME", 40_646_667),
            ("DONE", "sell", "GROWTH", 60_970_000),
            ("DONE", "sell", "INCOME", 40_646_667),
        ],
    }


def test_the_manual_names_every_column(database):
    with database.read() as tx:
        columns = {name for view in (*VIEWS, *HISTORY) for name in tx.execute(text(f"SELECT * FROM {view}")).keys()}  # noqa: SIM118
    assert {name.removesuffix("_cents") for name in columns} <= set(re.findall(r"`(\w+)`", MANUAL.read_text()))


def test_only_what_stands_is_reported(desk):
    database = desk.gateway.database
    refused, sell, buy = begin(desk, "REFUSED")
    assert sizes(database) == [0, 0, 0]
    desk.receive(sell.terms(), buy.terms(), VenueLeg(BUY, "ALONE").accepted())
    assert (sizes(database), len(desk.items("/v1/trades"))) == ([0, 0, 0], 3)
    desk.receive(sell.report("8", "8"), buy.report("8", "8"))
    assert sizes(database) == [0, 0, 0]
    assert [found["id"] for found in desk.items("/v1/exchanges?account=GROWTH&status=rejected")] == [refused["id"]]

    _, sell, buy = complete(desk)
    assert sizes(database) == [2, 4, 1]
    desk.receive(sell.busted())
    assert sizes(database) == [1, 2, 0]
    desk.receive(buy.busted(), VenueLeg(BUY, None).accepted(PLAIN))
    assert (sizes(database), ask(database, "SELECT kind FROM report_trades")) == ([1, 0, 0], [("ordinary",)])
    desk.verify()


def test_a_trades_accounts_are_replaced_and_are_reported_only_while_they_add_up(database):
    def held_by(**faces):
        return replace(TRADE, allocations=[TradeAllocationView(name, Decimal(face)) for name, face in faces.items()])

    query = "SELECT account, original_face FROM report_allocations ORDER BY position"
    save(database, held_by(A=50, B=30, C=20))
    save(database, held_by(C=60, A=40))
    assert ask(database, query) == [("C", 60), ("A", 40)]
    save(database, held_by(C=60))
    assert (ask(database, query), ask(database, "SELECT allocated FROM report_trades")) == ([], [(False,)])
    with database.write() as tx:
        records.remove(tx, "trade", [1])
    assert ask(database, "SELECT * FROM lines") == []


def test_amounts_are_stored_exactly_and_their_cents_are_right(database):
    spellings = "0 7 0.1 1.005 1.00499999999999999999 -1.005 -0.01 -0.995 1E+6 1E-20 90071992547409.93"
    amounts = [Decimal(amount) for amount in (*spellings.split(), f"{'9' * 15}.{'9' * 20}")]
    save(database, *(replace(TRADE, id=f"T{n}", net_money=amount) for n, amount in enumerate(amounts, 1)))

    cents = dict(ask(database, "SELECT trade_id, net_money_cents FROM report_trades"))
    with database.read() as tx:
        for n, amount in enumerate(amounts, 1):
            assert records._stored_lines(tx, {n})["trade", n][0].net_money == amount
            assert cents[f"T{n}"] == amount.scaleb(2, Context(prec=50)).to_integral_value(ROUND_HALF_UP)
    assert ask(database, "SELECT DISTINCT price / 2 FROM report_trades") == [(50.5,)]


def test_the_largest_amounts_that_the_venue_may_send_stop_nothing(desk):
    huge = f"{'9' * 15}.{'9' * 20}"
    leg = VenueLeg(BUY, None, face=huge)
    desk.receive(leg.accepted(PLAIN | dict.fromkeys((31, 6, 228, 159), huge)), leg.allocated({"A": huge}, ids=False))
    assert "internal_error" not in desk.breaks()
    assert ask(desk.gateway.database, "SELECT original_face_cents FROM report_trades") == [(10**17,)]
    assert len(ask(desk.gateway.database, "SELECT * FROM report_trades")) == 1
    desk.verify()


def test_verify_compares_the_columns_as_numbers(desk):
    def change(statement):
        with desk.gateway.database.write() as tx:
            tx.execute(text(statement))

    exchange_with_cash(desk)
    change("UPDATE records SET price = '101.5000' WHERE kind = 'trade'")
    change("UPDATE lines SET original_face = '600000.0' WHERE position = 1")
    desk.verify()
    trades, block = "records SET {} WHERE kind = 'trade'", "lines SET {} WHERE position = 0 AND kind = "
    for rows, column, wrong, right, said in (
        (block + "'trade'", "net_money", "'1016166.68'", "'1016166.67'", "has net_money '1016166.68'"),
        (block + "'trade'", "due", "TRUE", "FALSE", "its block has due True"),
        (block + "'exchange'", "float_compensation", "'312.51'", "'312.5'", "has float_compensation '312.51'"),
        (trades, "price", "NULL", "'101.5'", "has price None"),
        (trades, "allocated", "FALSE", "TRUE", "has allocated False"),
        (trades, "trade_kind", "'untied'", "'exchange'", "has trade_kind 'untied'"),
    ):
        change(f"UPDATE {rows.format(f'{column} = {wrong}')}")
        with pytest.raises(DifferenceError, match=said):
            desk.verify()
        change(f"UPDATE {rows.format(f'{column} = {right}')}")
    change("DELETE FROM lines WHERE kind = 'trade' AND position = 2")
    with pytest.raises(DifferenceError, match="has 2 lines, but the replay gives 3"):
        desk.verify()


def test_text_amounts_become_numbers_on_postgresql(cluster):
    database = Database(cluster.create())
    schema.upgrade(database, "0001")
    with database.write() as tx:
        tx.execute(text("INSERT INTO allocations VALUES (1, 1, 'A', '1000000', NULL, '312.50')"))
    schema.upgrade(database, "0003")
    found = ask(database, "SELECT float_compensation FROM allocations WHERE original_face > 900000")
    database.close()
    assert found == [(Decimal("312.50"),)]
