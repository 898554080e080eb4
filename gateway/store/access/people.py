"""The names under which people have signed in through OpenID Connect. A name stays with the first who used it."""

from datetime import datetime
from typing import NamedTuple

from sqlalchemy import insert, select

from gateway.store.database import Tx
from gateway.store.tables import people


class Person(NamedTuple):
    name: str
    issuer: str
    sub: str
    since: datetime  # of their first sign-in under this name

    @property
    def identity(self) -> tuple[str, str]:
        return self.issuer, self.sub


def add(tx: Tx, person: Person) -> None:
    tx.execute(insert(people).values(key=person.name.casefold(), **person._asdict()))


def find(tx: Tx, name: str) -> Person | None:
    query = select(*(people.c[field] for field in Person._fields)).where(people.c.key == name.casefold())
    return Person(*row) if (row := tx.execute(query).first()) else None


def names_of(tx: Tx, name: str) -> set[str]:
    """Return this name, and every other under which the person who has it has signed in."""
    if (person := find(tx, name)) is None:
        return {name}
    return {name, *tx.scalars(select(people.c.name).filter_by(issuer=person.issuer, sub=person.sub))}


def names(tx: Tx) -> list[str]:
    return list(tx.scalars(select(people.c.name)))
