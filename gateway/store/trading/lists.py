"""The names of the lists that have been submitted."""

from datetime import datetime

from sqlalchemy import insert, select

from gateway.store.database import Tx
from gateway.store.tables import lists, records


def add(tx: Tx, name: str, now: datetime, size: int) -> None:
    tx.execute(insert(lists).values(name=name, created_at=now, exchanges=size))


def members(tx: Tx, name: str) -> list[str]:
    """Return the ids of a list's exchanges in order, or nothing if there is no such list."""
    query = select(records.c.id).where(records.c.kind == "exchange", records.c.list_name == name)
    return list(tx.scalars(query.order_by(records.c.number)))


def names(tx: Tx, prefix: str) -> set[str]:
    return set(tx.scalars(select(lists.c.name).where(lists.c.name.startswith(prefix, autoescape=True))))
