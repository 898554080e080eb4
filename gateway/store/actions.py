"""The record of who asked for what."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date, datetime, time
from typing import Any, NamedTuple

from sqlalchemy import func, or_, select

from gateway.domain.calendar import NEW_YORK
from gateway.store import access, bulk, scope
from gateway.store.database import Tx, among, fetch_among, in_pages
from gateway.store.paging import Page, PageRequest, read_page
from gateway.store.tables import actions


class Action(NamedTuple):
    at: datetime
    actor: str
    kind: str
    subject: str
    reason: str | None = None
    fact: str | None = None  # the fact that the correlator receives, as JSON


@dataclass(frozen=True)
class ActionFilter:
    person: str | None = None
    kind: str | None = None
    subject: str | None = None
    day: date | None = None


def record(tx: Tx, *taken: Action) -> None:
    bulk.insert(tx, actions, [action._asdict() | {"limited_to": scope.key_of(tx)} for action in taken])


def about(tx: Tx, subjects: Sequence[str], up_to: int | None = None) -> list[Action]:
    query = select(*scope.action_columns(tx), actions.c.fact).where(among(actions.c.subject))
    # Sorted here, or PostgreSQL may read the whole table in the order of its key.
    return [Action(*row[1:]) for row in sorted(fetch_among(tx, query, subjects)) if up_to is None or row[0] <= up_to]


def page(tx: Tx, after: int, limit: int) -> list[tuple[int, Action]]:
    query = select(*scope.action_columns(tx), actions.c.fact).where(actions.c.id > after).order_by(actions.c.id)
    return [(row.id, Action._make(row[1:])) for row in tx.execute(query.limit(limit))]


def matching(tx: Tx, wanted: ActionFilter, page_request: PageRequest) -> Page[Any]:
    """A person is found however they acted and under each of their names, and a token also where it acted for one."""
    query = select(*scope.action_columns(tx))
    if name := wanted.person:
        named = (func.lower(actions.c.actor) == func.lower(each) for each in access.names_of(tx, name))
        longer = actions.c.actor.istartswith(f"{name} (", autoescape=True)
        via = actions.c.actor.iendswith(f"(via {name})", autoescape=True)
        query = query.where(or_(*named, longer, via))
    if wanted.kind:
        query = query.where(actions.c.kind == wanted.kind)
    if wanted.subject:
        query = query.where(actions.c.subject == wanted.subject)
    if wanted.day:
        day = min(wanted.day, date(9999, 12, 30))  # the very last day ends too late to be written in UTC
        first, last = (datetime.combine(day, at, NEW_YORK) for at in (time.min, time.max))
        query = query.where(actions.c.at.between(first, last))
    return read_page(tx, query, actions.c.id, page_request, tuple)


def kinds(tx: Tx, after: int) -> dict[str, int]:
    """Return the kinds of the actions after one, each with its last id."""
    query = select(actions.c.kind, func.max(actions.c.id)).where(actions.c.id > after).group_by(actions.c.kind)
    return {kind: last for kind, last in tx.execute(query)}  # noqa: C416


def everything(tx: Tx, after: int = 0) -> Iterator[Action]:
    query = select(*scope.action_columns(tx), actions.c.fact)
    return (Action(*row[1:]) for row in in_pages(tx, query, actions.c.id, after))
