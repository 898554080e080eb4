"""The names of the lists that have been submitted."""

from datetime import datetime

from sqlalchemy import insert, select

from gateway.store.database import Tx
from gateway.store.tables import exchanges, lists


def add(tx: Tx, name: str, now: datetime, size: int) -> None:
    tx.execute(insert(lists).values(name=name, created_at=now, exchanges=size))


def members(tx: Tx, name: str) -> list[str]:
    """The ids of a list's exchanges, in order. Empty if there is no such list."""
    return list(tx.scalars(select(exchanges.c.id).where(exchanges.c.list_name == name).order_by(exchanges.c.number)))
