"""Sign-ins to the console, by the hashes of their cookies."""

from datetime import datetime

from sqlalchemy import delete, insert, select

from gateway.store.database import Tx
from gateway.store.tables import sign_ins


def add(tx: Tx, digest: str, token: str, ends_at: datetime) -> None:
    tx.execute(insert(sign_ins).values(hash=digest, token=token, ends_at=ends_at))


def token_of(tx: Tx, digest: str, now: datetime) -> str | None:
    return tx.execute(select(sign_ins.c.token).where(sign_ins.c.hash == digest, sign_ins.c.ends_at > now)).scalar()


def remove(tx: Tx, digest: str) -> None:
    tx.execute(delete(sign_ins).where(sign_ins.c.hash == digest))


def remove_ended(tx: Tx, now: datetime) -> None:
    tx.execute(delete(sign_ins).where(sign_ins.c.ends_at <= now))
