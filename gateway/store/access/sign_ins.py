"""Sign-ins to the console, by the hashes of their cookies."""

from datetime import datetime
from typing import NamedTuple

from sqlalchemy import delete, func, insert, select

from gateway.store.database import Tx
from gateway.store.tables import sign_ins, tokens


class SignIn(NamedTuple):
    token: str
    person: str | None = None
    groups: list[str] | None = None


def add(tx: Tx, digest: str, who: SignIn, ends_at: datetime) -> None:
    tx.execute(insert(sign_ins).values(hash=digest, ends_at=ends_at, **who._asdict()))


def find(tx: Tx, digest: str, now: datetime) -> SignIn | None:
    query = select(*(sign_ins.c[name] for name in SignIn._fields))
    row = tx.execute(query.where(sign_ins.c.hash == digest, sign_ins.c.ends_at > now)).first()
    return SignIn(*row) if row else None


def token_of(tx: Tx, digest: str, now: datetime) -> str | None:
    return found.token if (found := find(tx, digest, now)) else None


def holders(tx: Tx) -> dict[str, str]:
    """Return the name of each sign-in's person or token, by the hash of its cookie."""
    query = select(sign_ins.c.hash, func.coalesce(sign_ins.c.person, tokens.c.name, ""))
    return dict(tx.execute(query.outerjoin(tokens, tokens.c.hash == sign_ins.c.token)).all())


def remove(tx: Tx, digest: str) -> None:
    tx.execute(delete(sign_ins).where(sign_ins.c.hash == digest))


def remove_all(tx: Tx) -> None:
    tx.execute(delete(sign_ins))


def remove_ended(tx: Tx, now: datetime) -> None:
    tx.execute(delete(sign_ins).where(sign_ins.c.ends_at <= now))
