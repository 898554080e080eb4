"""The map from each 45-day Gold PC to its 55-day mirror."""

from collections.abc import Collection

from sqlalchemy import bindparam, delete, func, select

from gateway.store import bulk
from gateway.store.database import Tx, in_chunks
from gateway.store.tables import mirrors

_ANY = select(mirrors.c.gold).limit(1)
_NAMED = bindparam("cusips", expanding=True, type_=mirrors.c.gold.type)
_ABOUT = select(mirrors).where(mirrors.c.gold.in_(_NAMED) | mirrors.c.mirror.in_(_NAMED))


def replace(tx: Tx, pairs: dict[str, str]) -> None:
    tx.execute(delete(mirrors))
    bulk.insert(tx, mirrors, sorted(pairs.items()))


def loaded(tx: Tx) -> bool:
    return tx.scalar(_ANY) is not None


def count(tx: Tx) -> int:
    return tx.scalar(select(func.count()).select_from(mirrors)) or 0


def about(tx: Tx, cusips: Collection[str]) -> dict[str, str]:
    """The pairs that have any of these CUSIPs on either side."""
    rows = (row for chunk in in_chunks(list(cusips)) for row in tx.execute(_ABOUT, {"cusips": chunk}))
    return {row.gold: row.mirror for row in rows}
