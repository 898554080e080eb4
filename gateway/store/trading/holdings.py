"""Reads the live and completed exchanges that sell a pool."""

import json
from collections.abc import Collection, Iterator, Mapping, Sequence
from decimal import Decimal
from functools import cache
from typing import Any, NamedTuple

import msgspec
from sqlalchemy import JSON, BigInteger, Executable, Text, bindparam, cast, func, select

from gateway.domain.lifecycle import ENDED, Status
from gateway.store.database import Tx, among, fetch_among
from gateway.store.tables import exchanges

_PAGE = 50
_SELLS = (
    *(exchanges.c.status != status.value for status in sorted(ENDED - {Status.COMPLETED})),
    exchanges.c.number < bindparam("before", type_=BigInteger),
)
_ROWS = select(exchanges.c.number, exchanges.c.sell_cusip, exchanges.c.original_face, exchanges.c.body)
_BY_NUMBER = _ROWS.where(among(exchanges.c.number))
_EARLIER = (
    _ROWS.where(exchanges.c.sell_cusip == bindparam("cusip"), *_SELLS).order_by(exchanges.c.number.desc()).limit(_PAGE)
)


class Seller(NamedTuple):
    id: str | None  # None until it is stored
    reference: str | None
    status: str
    face: Decimal | None
    requested: Sequence[str]  # accounts
    allocated: Mapping[str, Decimal]  # those requested, until the venue reports its own


@cache
def _latest(dialect: str) -> Executable:
    """One step into the index for each pool, however often it has been sold."""
    cusips = bindparam("cusips", type_=Text)
    each = func.json_each(cusips) if dialect == "sqlite" else func.json_array_elements_text(cast(cusips, JSON))
    wanted = each.table_valued("value", name="wanted")
    numbers = select(exchanges.c.number).where(exchanges.c.sell_cusip == wanted.c.value, *_SELLS).correlate(wanted)
    return select(numbers.order_by(exchanges.c.number.desc()).limit(1).scalar_subquery()).select_from(wanted)


def sellers(tx: Tx, cusips: Collection[str], before: str | None = None) -> dict[str, Iterator[Seller]]:
    """Return each pool's sellers, newest first, of those before the exchange named. Read them while `tx` is open."""
    number = tx.scalar(select(exchanges.c.number).where(exchanges.c.id == before)) if before else 2**62
    latest = tx.scalars(_latest(tx.dialect.name), {"cusips": json.dumps(list(cusips)), "before": number}).all()
    # Not a join, for which PostgreSQL may read every exchange.
    return {row.sell_cusip: _back_from(tx, row) for row in fetch_among(tx, _BY_NUMBER, filter(None, latest))}


def _back_from(tx: Tx, latest: Any) -> Iterator[Seller]:
    rows: Sequence[Any] = [latest]
    while rows:
        for row in rows:
            view = msgspec.json.decode(row.body)
            requested = [share["account"] for share in (view.get("requested") or {}).get("allocations", ())]
            allocated = {share["account"]: Decimal(share["original_face"]) for share in view["allocations"]}
            yield Seller(view["id"], view["reference"], view["status"], row.original_face, requested, allocated)
        rows = tx.execute(_EARLIER, {"cusip": latest.sell_cusip, "before": rows[-1].number}).all()
