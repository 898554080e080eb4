"""The tables of API tokens, console sign-ins and the people who have signed in. Secrets are stored only as hashes."""

from datetime import datetime
from typing import NamedTuple

from sqlalchemy import bindparam, delete, func, insert, select, update

from gateway.store import prepared
from gateway.store.database import Tx
from gateway.store.tables import people, sign_ins, tokens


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


def add_token(tx: Tx, digest: str, token: Token) -> None:
    tx.execute(insert(tokens).values(hash=digest, **token._asdict()))


def find_token(tx: Tx, digest: str) -> Token | None:
    return Token(*rows[0]) if (rows := prepared.rows(tx, _BY_HASH, hash=digest)) else None


def all_tokens(tx: Tx) -> list[Token]:
    return [Token(*row) for row in tx.execute(_ALL.order_by(tokens.c.created_at))]


def suspend_tokens(tx: Tx, now: datetime) -> None:
    tx.execute(update(tokens).where(_IN_USE).values(suspended_at=now))


def reinstate_token(tx: Tx, name: str) -> None:
    tx.execute(update(tokens).where(tokens.c.name == name, _IN_USE).values(suspended_at=None))


def revoke_token(tx: Tx, name: str, now: datetime) -> bool:
    return bool(tx.execute(update(tokens).where(tokens.c.name == name, _IN_USE).values(revoked_at=now)).rowcount)


class SignIn(NamedTuple):
    token: str
    person: str | None = None
    groups: list[str] | None = None


def add_sign_in(tx: Tx, digest: str, who: SignIn, ends_at: datetime) -> None:
    tx.execute(insert(sign_ins).values(hash=digest, ends_at=ends_at, **who._asdict()))


def find_sign_in(tx: Tx, digest: str, now: datetime) -> SignIn | None:
    query = select(*(sign_ins.c[name] for name in SignIn._fields))
    row = tx.execute(query.where(sign_ins.c.hash == digest, sign_ins.c.ends_at > now)).first()
    return SignIn(*row) if row else None


def token_of(tx: Tx, digest: str, now: datetime) -> str | None:
    return found.token if (found := find_sign_in(tx, digest, now)) else None


def sign_in_holders(tx: Tx) -> dict[str, str]:
    """Return the name of each sign-in's person or token, by the hash of its cookie."""
    query = select(sign_ins.c.hash, func.coalesce(sign_ins.c.person, tokens.c.name, ""))
    return dict(tx.execute(query.outerjoin(tokens, tokens.c.hash == sign_ins.c.token)).all())


def remove_sign_in(tx: Tx, digest: str) -> None:
    tx.execute(delete(sign_ins).where(sign_ins.c.hash == digest))


def remove_all_sign_ins(tx: Tx) -> None:
    tx.execute(delete(sign_ins))


def remove_ended_sign_ins(tx: Tx, now: datetime) -> None:
    tx.execute(delete(sign_ins).where(sign_ins.c.ends_at <= now))


class Person(NamedTuple):
    name: str
    issuer: str
    sub: str
    since: datetime  # of their first sign-in under this name

    @property
    def identity(self) -> tuple[str, str]:
        return self.issuer, self.sub


def add_person(tx: Tx, person: Person) -> None:
    tx.execute(insert(people).values(key=person.name.casefold(), **person._asdict()))


def find_person(tx: Tx, name: str) -> Person | None:
    query = select(*(people.c[field] for field in Person._fields)).where(people.c.key == name.casefold())
    return Person(*row) if (row := tx.execute(query).first()) else None


def names_of(tx: Tx, name: str) -> set[str]:
    """Return this name, and every other under which the person who has it has signed in."""
    if (person := find_person(tx, name)) is None:
        return {name}
    return {name, *tx.scalars(select(people.c.name).filter_by(issuer=person.issuer, sub=person.sub))}


def all_names(tx: Tx) -> list[str]:
    return list(tx.scalars(select(people.c.name)))
