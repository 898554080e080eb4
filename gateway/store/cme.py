"""The CME feed's trades, and the index from each identifier to them."""

from collections.abc import Iterator, Sequence
from datetime import date
from typing import NamedTuple

from sqlalchemy import select

from gateway.store import bulk, scope
from gateway.store.database import Tx, among, fetch_among, in_pages
from gateway.store.paging import Page, PageRequest, read_page
from gateway.store.tables import cme_identifiers, cme_trades


class TradeRow(NamedTuple):
    number: int
    trade_id: str
    trade_date: date | None
    reports: str
    body: str


def find(tx: Tx, trade_ids: Sequence[str]) -> dict[str, TradeRow]:
    query = select(cme_trades).where(among(cme_trades.c.trade_id))
    return {row.trade_id: TradeRow(*row) for row in fetch_among(tx, query, trade_ids)}


def save(tx: Tx, rows: Sequence[TradeRow], new_keys: Sequence[tuple[str, int]]) -> None:
    bulk.upsert(tx, cme_trades, [row._asdict() for row in rows], ("trade_date", "reports", "body"))
    bulk.insert(tx, cme_identifiers, [{"value": value, "trade": trade} for value, trade in new_keys])


def trade_page(tx: Tx, identifier: str | None, trade_date: date | None, page_request: PageRequest) -> Page[str]:
    query = select(cme_trades.c.number, cme_trades.c.body)
    if identifier:
        holders = select(cme_identifiers.c.trade).where(cme_identifiers.c.value == identifier)
        query = query.where(cme_trades.c.number.in_(holders))
    if trade_date:
        query = query.where(cme_trades.c.trade_date == trade_date)
    return read_page(tx, query, cme_trades.c.number, page_request, lambda row: scope.redact(tx, row.body))


def everything(tx: Tx) -> Iterator[TradeRow]:
    return map(TradeRow._make, in_pages(tx, select(cme_trades), cme_trades.c.number))


def keys(tx: Tx) -> set[tuple[str, int]]:
    return {(row.value, row.trade) for row in tx.execute(select(cme_identifiers))}
