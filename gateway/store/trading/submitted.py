"""What an import needs to know of earlier submissions."""

from collections.abc import Sequence
from typing import NamedTuple

from sqlalchemy import select

from gateway.store.database import Tx, among, fetch_among
from gateway.store.tables import exchanges, lists


class Earlier(NamedTuple):
    reference: str
    id: str
    status: str


_EARLIER = select(exchanges.c.reference, exchanges.c.id, exchanges.c.status).where(exchanges.c.reference.is_not(None))


def by_reference(tx: Tx, references: Sequence[str]) -> dict[str, Earlier]:
    rows = fetch_among(tx, _EARLIER.where(among(exchanges.c.reference)), references)
    return {row.reference: Earlier(*row) for row in rows}


def bought(tx: Tx, cusips: Sequence[str]) -> set[str]:
    query = select(exchanges.c.buy_cusip).where(exchanges.c.status == "completed", among(exchanges.c.buy_cusip))
    return {cusip for (cusip,) in fetch_among(tx, query.distinct(), cusips)}


def list_names(tx: Tx, prefix: str) -> set[str]:
    return set(tx.scalars(select(lists.c.name).where(lists.c.name.startswith(prefix, autoescape=True))))
