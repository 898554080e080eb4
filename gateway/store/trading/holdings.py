"""Reads what earlier exchanges and orders have done with a pool, for the checks of repeats."""

import json
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from datetime import date
from decimal import Decimal
from functools import cache
from typing import Any, NamedTuple

from sqlalchemy import JSON, BigInteger, Text, bindparam, cast, func, select

from gateway.domain.lifecycle import ENDED, Status
from gateway.store import prepared
from gateway.store.blotters.filters import hidden
from gateway.store.database import Tx, among, fetch_among
from gateway.store.tables import lines, records

_PAGE = 50
_ROW = records.c
_EXCHANGES = _ROW.kind == "exchange"
_SELLS = (
    _EXCHANGES,
    *(_ROW.status != status.value for status in sorted(ENDED - {Status.COMPLETED})),
    _ROW.number < bindparam("before", type_=BigInteger),
)
_EARLIER = (
    select(_ROW.number).where(_ROW.cusip == bindparam("cusip"), *_SELLS).order_by(_ROW.number.desc()).limit(_PAGE)
)
_RECORDS = select(_ROW.number, _ROW.cusip, _ROW.id, _ROW.reference, _ROW.status).where(_EXCHANGES, among(_ROW.number))
_LINES = select(lines.c.number, lines.c.role, lines.c.account, lines.c.original_face).where(
    lines.c.kind == "exchange", among(lines.c.number)
)


class Seller(NamedTuple):
    id: str | None  # None until it is stored
    reference: str | None
    status: str
    face: Decimal | None
    requested: Sequence[str]  # accounts
    allocated: Mapping[str, Decimal]  # those requested, until the venue reports its own


@cache
def _latest(dialect: str) -> prepared.Statement:
    """Return the query for each pool's latest seller. It takes one step, however often the pool has been sold."""
    cusips = bindparam("cusips", type_=Text)
    each = func.json_each(cusips) if dialect == "sqlite" else func.json_array_elements_text(cast(cusips, JSON))
    wanted = each.table_valued("value", name="wanted")
    numbers = select(_ROW.number).where(_ROW.cusip == wanted.c.value, *_SELLS).correlate(wanted)
    return select(numbers.order_by(_ROW.number.desc()).limit(1).scalar_subquery()).select_from(wanted)


def sellers(tx: Tx, cusips: Collection[str], before: str | None = None) -> dict[str, Iterator[Seller]]:
    """Return each pool's sellers, newest first, of those before the exchange named. Read them while `tx` is open."""
    number = tx.scalar(select(_ROW.number).where(_EXCHANGES, _ROW.id == before)) if before else 2**62
    latest = prepared.rows(tx, _latest(tx.dialect.name), cusips=json.dumps(list(cusips)), before=number)
    # Not a join, for which PostgreSQL may read every exchange.
    found = _read(tx, [seller for (seller,) in latest if seller])
    return {cusip: _back_from(tx, cusip, number, seller) for number, cusip, seller in found}


def _read(tx: Tx, numbers: Sequence[int]) -> Iterator[tuple[int, str, Seller]]:
    """Yield the number, the pool and the accounts of each of these exchanges, newest first."""
    faces: dict[tuple[int, str], dict[Any, Any]] = defaultdict(dict)
    for number, role, account, face in prepared.rows_among(tx, _LINES, numbers):
        faces[number, role][account] = face
    for number, cusip, name, reference, status in sorted(prepared.rows_among(tx, _RECORDS, numbers), reverse=True):
        block, requested, allocated = (faces[number, role] for role in ("block", "requested", "account"))
        yield number, cusip, Seller(name, reference, status, block[None], list(requested), allocated)


def _back_from(tx: Tx, cusip: str, number: int, latest: Seller) -> Iterator[Seller]:
    yield latest
    while numbers := tx.scalars(_EARLIER, {"cusip": cusip, "before": number}).all():
        yield from (seller for _, _, seller in _read(tx, numbers))
        number = numbers[-1]


def bought(tx: Tx, cusips: Sequence[str]) -> set[str]:
    """Return those of these pools that a completed exchange has bought."""
    query = select(_ROW.buy_cusip).where(_EXCHANGES, _ROW.status.concat("") == "completed", among(_ROW.buy_cusip))
    return {cusip for (cusip,) in fetch_among(tx, query.where(_ROW.buy_cusip.is_not(None)), cusips)}


def recent_orders(tx: Tx, cusip: str, day: date) -> list[str]:
    """Return the id of each order in a CUSIP that still waits for something, or was entered on or after a day."""
    recent = _ROW.next_move.is_not(None) | (_ROW.day >= day)
    return list(tx.scalars(select(_ROW.id).where(_ROW.kind == "order", _ROW.cusip == cusip, *hidden(recent))))


def without_reference(tx: Tx, kind: str) -> list[str]:
    """Return the ids of the exchanges or orders whose reference was lost. An order has its id in its place."""
    lost = [_ROW.reference == _ROW.id] if kind == "order" else [_ROW.reference.is_(None), _ROW.origin == "oms"]
    return list(tx.scalars(select(_ROW.id).where(_ROW.kind == kind, *lost)))
