"""Views of the history: bookings, breaks, actions and sign-offs.

SQLite cannot read an event's compressed body, so each booking's figures are copied into a table.
"""

import json
from datetime import date
from importlib.resources import files
from typing import Any

import sqlalchemy as sa
import zstandard
from alembic import op

revision = "0021"
down_revision = "0020"

AMOUNT = sa.Numeric().with_variant(sa.Text(), "sqlite")
SAMPLES = zstandard.ZstdCompressionDict(
    files("gateway.store").joinpath("compression.txt").read_bytes(), zstandard.DICT_TYPE_RAWCONTENT
)
TEXTS = ("reference", "cusip", "currency")
DAYS = ("trade_date", "settlement_date")
MONEY = ("original_face", "principal", "accrued_interest", "net_money", "float_compensation")
DAY_TOTALS = ("sold_face", "bought_face", "sold_money", "bought_money", "float_compensation")


def upgrade() -> None:
    bookings = op.create_table(
        "bookings",
        sa.Column("event", sa.BigInteger(), primary_key=True, autoincrement=False),
        sa.Column("side", sa.Text(), primary_key=True),
        *(sa.Column(name, sa.Text()) for name in (*TEXTS, "order_id")),
        *(sa.Column(name, sa.Date()) for name in DAYS),
        *(sa.Column(name, AMOUNT) for name in ("price", *MONEY)),
        sqlite_with_rowid=False,
    )
    database, last = op.get_bind(), 0
    decompress = zstandard.ZstdDecompressor(SAMPLES).decompress
    page = sa.text("SELECT number, body FROM events WHERE booking IS NOT NULL AND number > :last ORDER BY 1 LIMIT 500")
    while events := database.execute(page, {"last": last}).all():
        views = ((number, json.loads(body if isinstance(body, str) else decompress(body))) for number, body in events)
        if rows := [row for number, view in views for row in _rows(number, view)]:
            database.execute(bookings.insert(), rows)
        last = events[-1][0]
    for name, query in _views().items():
        op.execute(sa.text(f"CREATE VIEW {name} AS {query}"))


def _rows(event: int, view: dict[str, Any]) -> list[dict[str, Any]]:
    """Return a row for each trade in an event. That of a merger has none, and the first release's have no cash."""
    trades = (
        [view] if "side" in view else [view | view[side] | {"side": side} for side in ("sell", "buy") if view.get(side)]
    )
    rows = []
    for trade in trades:
        row = {name: trade.get(name) for name in ("side", *TEXTS, "order_id", "price", *MONEY)}
        row |= {name: trade.get(name) and date.fromisoformat(trade[name]) for name in DAYS}
        row["original_face"] = trade.get("filled_face", row["original_face"])
        if "sell" in view and row["side"] == "sell":
            row["float_compensation"] = None
        rows.append(row | {"event": event})
    return rows


def _views() -> dict[str, str]:
    # A reversal shows what it undoes. The first release announced some trades without booking them.
    booked = """coalesce((
        SELECT max(p.number) FROM events p
        WHERE p.subject = e.subject AND p.number <= e.number AND p.booking IN ('book', 'rebook')), e.number)"""
    bytewise, usual = ("", "") if _on_sqlite() else ('COLLATE "C"', 'COLLATE "default"')
    # The trades of an exchange that was merged into another are found by the venue's OrderID(37).
    trade = f"""CASE WHEN e.type LIKE 'trade.%' THEN e.subject ELSE coalesce((
        SELECT r.id FROM records r WHERE r.parent_id = e.subject {bytewise} AND r.side = b.side
        ORDER BY r.day, r.number LIMIT 1), (
        SELECT r.id FROM records r
        WHERE r.kind = 'trade' AND r.day = b.trade_date AND r.side = b.side AND r.order_id = b.order_id
        ORDER BY r.number LIMIT 1)) {usual} END"""
    return {
        "report_bookings": f"""
            SELECT e.number AS event_id, e.at, e.booking, e.subject, {trade} AS trade_id, b.side,
                   {", ".join(f"b.{name}" for name in (*TEXTS, *DAYS))}, {_number("b.price")} AS price,
                   {", ".join(_money(f"b.{name}", name) for name in MONEY)}
            FROM events e LEFT JOIN bookings b ON b.event = {booked}
            WHERE e.booking IS NOT NULL""",
        "report_breaks": f"""
            SELECT {_field("id")} AS break_id, kind, coalesce(exchange, {_field("trade")}) AS subject,
                   {_field("trade")} AS trade_id, status, {_field("detail")} AS detail,
                   {_time("opened_at")} AS opened_at, {_time("closed_at")} AS closed_at,
                   {_field("resolved_by")} AS resolved_by, {_field("reason")} AS reason
            FROM breaks""",
        "report_actions": "SELECT id AS action_id, at, actor, kind, subject, reason FROM actions",
        "report_sign_offs": f"""
            SELECT day, version, {_field("by")} AS signed_by, {_time("at")} AS at, {_field("note")} AS note,
                   {_field("reconciliation")} AS reconciliation,
                   CAST({_field("totals", "trades")} AS integer) AS trades,
                   CAST({_field("totals", "trades_without_cash")} AS integer) AS trades_without_cash,
                   {", ".join(_money(_amount("totals", name), name) for name in DAY_TOTALS)},
                   {_field("digest")} AS digest, CAST({_field("journal_id")} AS bigint) AS journal_id,
                   {_field("journal_hash")} AS journal_hash, {_field("bundle_sha256")} AS bundle_sha256,
                   {_field("previous_sha256")} AS previous_sha256
            FROM sign_offs""",
    }


def _on_sqlite() -> bool:
    return op.get_bind().dialect.name == "sqlite"


def _field(*path: str) -> str:
    """A field of the JSON in `body`. PostgreSQL refuses JSON with a NUL anywhere in it, as a venue's text may have."""
    if _on_sqlite():
        return f"json_extract(body, '$.{'.'.join(path)}')"
    return rf"(CAST(regexp_replace(body, '(?<!\\)((\\\\)*)\\u0000', '\1?', 'g') AS json) #>> '{{{','.join(path)}}}')"


def _time(name: str) -> str:
    """On SQLite it is spelt as in the tables, so that the times of different views can be compared."""
    if _on_sqlite():
        return f"substr(replace(rtrim({_field(name)}, 'Z'), 'T', ' ') || '.000000', 1, 26)"
    return f"CAST({_field(name)} AS timestamptz)"


def _amount(*path: str) -> str:
    return _field(*path) if _on_sqlite() else f"CAST({_field(*path)} AS numeric)"


def _number(amount: str) -> str:
    return f"CAST({amount} AS REAL)" if _on_sqlite() else amount


def _money(amount: str, name: str) -> str:
    """An amount and its cents, with halves rounded away from zero. SQLite reads the digits, and uses no float."""
    cents = f"round({amount} * 100)"
    if _on_sqlite():
        mills = f"CAST(substr(substr({amount}, instr({amount} || '.', '.') + 1) || '000', 1, 3) AS INTEGER)"
        sign = f"CASE WHEN {amount} LIKE '-%' THEN -1 ELSE 1 END"
        cents = f"CAST({amount} AS INTEGER) * 100 + {sign} * (({mills} + 5) / 10)"
    return f"{_number(amount)} AS {name}, {cents} AS {name}_cents"
