"""One table for exchanges, orders and trades, and one for their lines, in place of seven.

Both are made from the stored bodies, by a copy of the rules as they were when this was written. No trade is held back
here: `db upgrade` goes on to find the breaks that hold one back.
"""

import json
from collections.abc import Callable, Iterator
from datetime import date, datetime
from decimal import Decimal
from importlib.resources import files
from typing import Any
from zoneinfo import ZoneInfo

import sqlalchemy as sa
import zstandard
from alembic import op

revision = "0019"
down_revision = "0018"

Row = dict[str, Any]

AMOUNT = sa.Numeric().with_variant(sa.Text(), "sqlite")
BYTEWISE = sa.Text().with_variant(sa.Text(collation="C"), "postgresql")
TIME = sa.DateTime(timezone=True)
SAMPLES = zstandard.ZstdCompressionDict(
    files("gateway.store").joinpath("compression.txt").read_bytes(), zstandard.DICT_TYPE_RAWCONTENT
)
DONE = ("ended_short", "accepted")
DEAD = ("rejected", "cancelled", "expired", "busted")
CASH = ("principal", "accrued_interest", "net_money")
MONEY = ("original_face", *CASH, "float_compensation")
OF_TRADES = ("side", "order_id", "price", "factor", "current_face", "currency", "dealer", "security_type")
# The fields that the first release's bodies lack.
NO_CASH = dict.fromkeys((*CASH, "factor", "current_face", "currency", "dealer", "security_type", "executed_at"))
NO_CASH |= {"derived": []}
NEW_IN_EXCHANGES = dict.fromkeys(("approval", "approval_status", "waiting_since", "pending_allocation", "repeat_of"))
NEW_IN_EXCHANGES |= dict.fromkeys(("sent_again_from", "cancel_refusal", "order"))
NEW_IN_EXCHANGES |= {"former_allocations": [], "recovered": False, "repairs": [], "metadata": {}}


def upgrade() -> None:
    records, lines = _create_tables()
    # The column named is null in a row that only the first release has published.
    for kind, column in (("exchange", "sell_stage"), ("order", "status"), ("trade", "kind")):
        for rows in _pages(f"SELECT number, dossier, body, {column} IS NULL FROM {kind}s WHERE number > :last"):
            converted = [_convert(kind, *row) for row in rows]
            _insert(records, [record for record, _ in converted])
            _insert(lines, [line for _, its in converted for line in its])
    _create_indexes()
    _name_orders_in_breaks()
    _replace_views()
    for table in (
        "allocations",
        "order_accounts",
        "trade_allocations",
        "blotter_totals",
        "exchanges",
        "orders",
        "trades",
    ):
        op.drop_table(table)


def _create_tables() -> tuple[sa.Table, sa.Table]:
    def key() -> list[sa.Column[Any]]:
        number = sa.Column("number", sa.BigInteger(), primary_key=True, autoincrement=False)
        return [sa.Column("kind", sa.Text(), primary_key=True), number]

    def columns(*, nullable: bool = True, **types: Any) -> Iterator[sa.Column[Any]]:
        return (sa.Column(name, kind, nullable=nullable) for name, kind in types.items())

    text, day, flag = sa.Text(), sa.Date(), sa.Boolean()
    records = op.create_table(
        "records",
        *key(),
        *columns(id=BYTEWISE, dossier=sa.BigInteger(), status=text, day=day, awaiting_rebook=flag, nullable=False),
        *columns(reference=BYTEWISE, cusip=BYTEWISE, trade_date=day, settlement_date=day),
        *columns(next_move=text, waiting_since=TIME, buy_cusip=BYTEWISE, list_name=text, origin=text),
        *columns(parent_id=BYTEWISE, trade_kind=text, side=text, order_id=text),
        *columns(price=AMOUNT, factor=AMOUNT, current_face=AMOUNT, currency=text, dealer=text, security_type=text),
        *columns(executed_at=TIME, allocated=flag, open_breaks=text),
        *columns(body=text, nullable=False),
    )
    lines = op.create_table(
        "lines",
        *key(),
        sa.Column("position", sa.Integer(), primary_key=True, autoincrement=False),
        *columns(role=text, void=flag, due=flag, nullable=False),
        *columns(account=BYTEWISE, exchange_id=BYTEWISE, derived=text, **dict.fromkeys(MONEY, AMOUNT)),
        sqlite_with_rowid=False,
    )
    return records, lines


def _create_indexes() -> None:
    def partial(table: str, name: str, *columns: str) -> None:
        where = sa.text(f"{name} IS NOT NULL")
        op.create_index(f"{table}_by_{name}", table, list(columns), sqlite_where=where, postgresql_where=where)

    op.create_index("records_by_id", "records", ["id", "kind"])
    for name in ("status", "day", "settlement_date", "cusip"):
        op.create_index(f"records_by_{name}", "records", ["kind", name, "number"])
    for name in ("reference", "next_move", "buy_cusip", "list_name", "origin", "trade_kind"):
        partial("records", name, "kind", name, "number")
    partial("records", "parent_id", "parent_id")
    partial("lines", "account", "kind", "account", "number", "role")
    partial("lines", "exchange_id", "kind", "exchange_id")
    ours = sa.text("kind <> 'trade'")
    columns = ["reference", "kind"]
    op.create_index("records_one_reference", "records", columns, unique=True, sqlite_where=ours, postgresql_where=ours)


def _pages(query: str) -> Iterator[Any]:
    paged, last = sa.text(f"{query} ORDER BY number LIMIT 500"), 0
    while rows := op.get_bind().execute(paged, {"last": last}).all():
        yield rows
        last = rows[-1][0]


def _insert(table: sa.Table, rows: list[Row]) -> None:
    blank = dict.fromkeys(table.c.keys())
    op.get_bind().execute(table.insert(), [blank | row for row in rows])


def _convert(kind: str, number: int, group: int, stored: str | bytes, first_form: bool) -> tuple[Row, list[Row]]:
    """Return a record and its lines.

    `db upgrade` publishes each of the first release's records again, unless `rebook` is to merge it into another.
    Until then it awaits that, its lines are void, and it is left out of the report views.
    """
    body = stored if isinstance(stored, str) else zstandard.ZstdDecompressor(SAMPLES).decompress(stored).decode()
    view = json.loads(body)
    if first_form:
        view = _in_todays_form(kind, view) | {"awaiting_rebook": True}
        body = json.dumps(view, separators=(",", ":"), ensure_ascii=False)
    if _on_sqlite() and (first_form or isinstance(stored, str)):
        stored = zstandard.ZstdCompressor(1, SAMPLES, write_checksum=True).compress(body.encode())
    key = {"kind": kind, "number": number}
    record = key | _columns(kind, view) | {"dossier": group, "body": stored if _on_sqlite() else body}
    lines = {"exchange": _exchange_lines, "order": _order_lines, "trade": _trade_lines}[kind](view)
    if first_form:
        record["trade_kind"], lines = None, [line | {"void": True, "due": False} for line in lines]
    return record, [key | line | {"position": position} for position, line in enumerate(lines)]


def _in_todays_form(kind: str, view: Row) -> Row:
    if kind == "trade":
        accounts = [dict.fromkeys(CASH) | {"derived": []} | each for each in view["allocations"]]
        return NO_CASH | {"fills": [], "open_breaks": [], "repairs": []} | view | {"allocations": accounts}
    legs = {side: view[side] and NO_CASH | {"allocations": []} | view[side] for side in ("sell", "buy")}
    accounts = [{"derived": [], "void": False} | each for each in view["allocations"]]
    return NEW_IN_EXCHANGES | view | legs | {"allocations": accounts}


def _columns(kind: str, view: Row) -> Row:
    def parsed(parse: Callable[[str], Any], *names: str) -> Row:
        return {name: view.get(name) and parse(view[name]) for name in names}

    row = {name: view.get(name) for name in ("id", "reference", "status", "cusip", "next_move", "list_name", "origin")}
    row |= parsed(date.fromisoformat, "trade_date", "settlement_date") | parsed(datetime.fromisoformat, "waiting_since")
    row["awaiting_rebook"] = view.get("awaiting_rebook", False)
    if kind == "trade":
        row |= {name: view[name] for name in OF_TRADES} | parsed(datetime.fromisoformat, "executed_at")
        row.update(day=row["trade_date"], trade_kind=view["kind"], parent_id=view["exchange"] or view["order"])
        return row | {"allocated": _is_allocated(view), "open_breaks": ",".join(view["open_breaks"]) or None}
    if kind == "exchange":
        row.update(cusip=view["sell"]["cusip"], buy_cusip=view["buy"] and view["buy"]["cusip"])
    return row | {"day": datetime.fromisoformat(view["created_at"]).astimezone(ZoneInfo("America/New_York")).date()}


def _line(role: str, part: Row, *names: str, **values: Any) -> Row:
    line = {"role": role, "account": part.get("account"), "void": False, "due": False}
    return line | {name: part[name] for name in names} | values


def _face(parts: list[Row]) -> Decimal:
    return sum((Decimal(part["original_face"]) for part in parts), Decimal(0))


def _is_allocated(trade: Row) -> bool:
    return bool(trade["allocations"] and trade["original_face"]) and _face(trade["allocations"]) == _face([trade])


def _trade_lines(trade: Row) -> list[Row]:
    due, allocated = trade["status"] in DONE and trade["kind"] != "untied", _is_allocated(trade)
    lines = []
    for part in (trade, *trade["allocations"]):
        line = _line("block" if part is trade else "account", part, *MONEY, "exchange_id", void=trade["status"] in DEAD)
        lines.append(line | {"derived": ",".join(part["derived"]) or None, "due": due and allocated != (part is trade)})
    return lines


def _exchange_lines(exchange: Row) -> list[Row]:
    void = all(leg["stage"] in DEAD for leg in (exchange["sell"], exchange["buy"]) if leg)
    face, requested = exchange["sell"]["original_face"], exchange["requested"] or {"allocations": []}
    return [
        _line("block", exchange, "exchange_id", "float_compensation", original_face=face, void=void),
        *(_line("account", each, "original_face", "exchange_id", void=void) for each in exchange["allocations"]),
        *(_line("named", each, "exchange_id") for each in exchange["former_allocations"]),
        *(_line("requested", each) for each in requested["allocations"]),
    ]


def _order_lines(order: Row) -> list[Row]:
    void, ended = order["stage"] in DEAD or bool(order.get("exchange")), order["stage"] in DONE
    face = order["filled_face" if ended else "original_face"]
    parts = order["allocations"] or order["requested_allocations"]
    if ended and _face(parts) != Decimal(face):
        parts = [part | {"original_face": face if len(parts) == 1 else "0"} for part in parts]
    pending = (order.get("pending_allocation") or {"allocations": []})["allocations"]
    named = {each["account"] for each in (*order["requested_allocations"], *pending)}
    unfilled = Decimal(order["original_face"]) - Decimal(face)
    return [
        _line("block", order, original_face=face, void=void),
        *(_line("account", part, "original_face", void=void) for part in parts),
        *(_line("named", {"account": name}) for name in sorted(named - {part["account"] for part in parts})),
        *([_line("block", order, original_face=f"{unfilled:f}", void=True)] if unfilled > 0 else []),
    ]


def _name_orders_in_breaks() -> None:
    """The first release put the id of a break's order only in its `exchange`."""
    query = "SELECT number, body FROM breaks WHERE exchange IN (SELECT id FROM orders) AND number > :last"
    for number, body in (row for rows in _pages(query) for row in rows):
        if not (view := json.loads(body)).get("order"):
            named = json.dumps(view | {"order": view["exchange"]}, separators=(",", ":"), ensure_ascii=False)
            change = sa.text("UPDATE breaks SET body = :body WHERE number = :number")
            op.get_bind().execute(change, {"body": named, "number": number})


def _replace_views() -> None:
    standing = (
        "r.kind = 'trade' AND r.status IN ('part_filled', 'ended_short', 'accepted') AND r.trade_kind <> 'untied'"
    )
    source = "records r JOIN lines l ON l.kind = r.kind AND l.number = r.number"
    of_order = "EXISTS (SELECT 1 FROM records p WHERE p.id = r.parent_id AND p.kind = 'order')"
    views = {
        "report_trades": f"""
            SELECT {_text("r.id")} AS trade_id, r.trade_kind AS kind, r.status,
                   CASE WHEN NOT {of_order} THEN {_text("r.parent_id")} END AS exchange,
                   CASE WHEN {of_order} THEN {_text("r.parent_id")} END AS ordinary_order,
                   {_text("r.reference")} AS reference, r.side, r.cusip, r.security_type, r.dealer,
                   r.currency, r.trade_date, r.settlement_date, r.executed_at, r.order_id,
                   {_text("l.exchange_id")} AS exchange_id, {_numbers("r.price", "r.factor")},
                   {_money(*(f"l.{name}" for name in MONEY), "r.current_face")},
                   l.derived, r.allocated, r.open_breaks, r.awaiting_rebook
            FROM {source}
            WHERE {standing} AND l.position = 0""",
        "report_allocations": f"""
            SELECT {_text("r.id")} AS trade_id, l.position, {_text("l.account")} AS account,
                   {_text("l.exchange_id")} AS exchange_id, {_money(*(f"l.{name}" for name in MONEY))}, l.derived
            FROM {source}
            WHERE {standing} AND r.allocated AND l.position > 0""",
        "report_exchanges": f"""
            SELECT r.id AS exchange, r.reference, r.list_name, r.origin, r.status, r.cusip AS sell_cusip, r.buy_cusip,
                   r.trade_date, r.settlement_date, l.exchange_id,
                   {_money("l.original_face", "l.float_compensation")}
            FROM {source}
            WHERE r.kind = 'exchange' AND l.position = 0 AND 2 = (
                SELECT count(DISTINCT t.side) FROM records t
                WHERE t.parent_id = r.id AND t.status IN ('ended_short', 'accepted') AND t.trade_kind IS NOT NULL)""",
    }
    for name, query in views.items():
        if _on_sqlite():
            op.execute(f"DROP VIEW {name}")
        # Replacing a view keeps its grants and the views that users have built on it, but no column may change.
        op.execute(f"CREATE {'' if _on_sqlite() else 'OR REPLACE '}VIEW {name} AS {query}")


def _on_sqlite() -> bool:
    return op.get_bind().dialect.name == "sqlite"


def _text(column: str) -> str:
    """Give a column the collation that it has always had in its view."""
    return column if _on_sqlite() else f'{column} COLLATE "default"'


def _numbers(*columns: str) -> str:
    """REAL on SQLite, where NUMERIC would make 101 an integer, and so `price / 100` would be 1."""
    return ", ".join(f"CAST({column} AS REAL) AS {column[2:]}" if _on_sqlite() else column for column in columns)


def _money(*columns: str) -> str:
    return ", ".join([_numbers(*columns), *(f"{_cents(column)} AS {column[2:]}_cents" for column in columns)])


def _cents(column: str) -> str:
    """Halves are rounded away from zero. SQLite reads the digits of the text, so that no float comes between."""
    if not _on_sqlite():
        return f"round({column} * 100)"
    fraction = f"substr({column}, instr({column} || '.', '.') + 1)"
    mills = f"CAST(substr({fraction} || '000', 1, 3) AS INTEGER)"
    sign = f"CASE WHEN {column} LIKE '-%' THEN -1 ELSE 1 END"
    return f"CAST({column} AS INTEGER) * 100 + {sign} * (({mills} + 5) / 10)"
