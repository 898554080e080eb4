"""API tokens, by their hashes."""

from datetime import datetime
from typing import NamedTuple

from sqlalchemy import bindparam, insert, select, update

from gateway.store.database import Tx
from gateway.store.tables import tokens


class Token(NamedTuple):
    name: str
    role: str
    created_at: datetime
    revoked_at: datetime | None
    expires_at: datetime | None = None
    accounts: list[str] | None = None
    acts_for_others: bool | None = None
    suspended_at: datetime | None = None


_ALL = select(*(tokens.c[name] for name in Token._fields))
_IN_USE = tokens.c.revoked_at.is_(None)
_BY_HASH = _ALL.where(tokens.c.hash == bindparam("hash"), _IN_USE, tokens.c.suspended_at.is_(None))


def add(tx: Tx, digest: str, token: Token) -> None:
    tx.execute(insert(tokens).values(hash=digest, **token._asdict()))


def find(tx: Tx, digest: str) -> Token | None:
    return Token(*row) if (row := tx.execute(_BY_HASH, {"hash": digest}).first()) else None


def everything(tx: Tx) -> list[Token]:
    return [Token(*row) for row in tx.execute(_ALL.order_by(tokens.c.created_at))]


def suspend_all(tx: Tx, now: datetime) -> None:
    tx.execute(update(tokens).where(_IN_USE).values(suspended_at=now))


def reinstate(tx: Tx, name: str) -> None:
    tx.execute(update(tokens).where(tokens.c.name == name, _IN_USE).values(suspended_at=None))


def revoke(tx: Tx, name: str, now: datetime) -> bool:
    return bool(tx.execute(update(tokens).where(tokens.c.name == name, _IN_USE).values(revoked_at=now)).rowcount)
