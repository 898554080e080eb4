"""What became of each exchange or order in an action on many, and of the work of closing a day."""

from datetime import datetime, timedelta

from sqlalchemy import delete, insert, select

from gateway.store import bulk
from gateway.store.database import Tx
from gateway.store.tables import outcomes

KEPT = timedelta(days=30)  # the record of actions keeps each request for good


def add(tx: Tx, key: str, now: datetime, body: str) -> None:
    tx.execute(delete(outcomes).where(outcomes.c.at < now - KEPT))
    tx.execute(insert(outcomes).values(key=key, at=now, body=body))


def find(tx: Tx, key: str) -> str | None:
    body: str | None = tx.scalar(select(outcomes.c.body).where(outcomes.c.key == key))
    return body


def replace(tx: Tx, key: str, now: datetime, body: str | None) -> None:
    """With no body, the outcome is removed."""
    if body:
        bulk.upsert(tx, outcomes, [{"key": key, "at": now, "body": body}], ("at", "body"))
    else:
        tx.execute(delete(outcomes).where(outcomes.c.key == key))
