"""The table of breaks. A break belongs to no account, so a caller who is limited to some accounts reads none."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from sqlalchemy import select

from gateway.domain.facts import to_json
from gateway.domain.ids import number_in
from gateway.domain.views.resources import BreakView
from gateway.store import bulk, scope
from gateway.store.database import Tx, among, fetch_among
from gateway.store.paging import Page, PageRequest, read_page
from gateway.store.tables import breaks


class StoredBreak(NamedTuple):
    group: int
    status: str
    body: str


def save(tx: Tx, changes: Sequence[tuple[int, BreakView]]) -> None:
    """Store breaks, each with its trade group."""
    rows = [
        {"number": number_in(view.id, "B"), "trade_group": group, "exchange": view.exchange, "kind": view.kind}
        | {"status": view.status, "body": to_json(view)}
        for group, view in changes
    ]
    bulk.upsert(tx, breaks, rows, ("status", "body"))


def find(tx: Tx, name: str) -> StoredBreak | None:
    query = select(breaks.c.trade_group, breaks.c.status, breaks.c.body).where(breaks.c.number == number_in(name, "B"))
    row = tx.execute(query).first() if scope.accounts_of(tx) is None else None
    return StoredBreak(*row) if row else None


def find_all(tx: Tx, names: Iterable[str]) -> dict[str, StoredBreak]:
    query = select(breaks.c.number, breaks.c.trade_group, breaks.c.status, breaks.c.body).where(among(breaks.c.number))
    rows = fetch_among(tx, query, {number_in(name, "B") for name in names})
    return {f"B{number}": StoredBreak(*rest) for number, *rest in rows}


def page(tx: Tx, status: str | None, request: PageRequest) -> Page[str]:
    """Return the JSON of the breaks in a status, or of all."""
    if scope.accounts_of(tx) is not None:
        return Page([], None)
    query = select(breaks.c.number, breaks.c.body).where(*[breaks.c.status == status] * bool(status))
    return read_page(tx, query, breaks.c.number, request, lambda row: row.body)
