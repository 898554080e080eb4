"""The map from each 45-day Gold PC to its 55-day mirror."""

from collections.abc import Collection

from sqlalchemy import delete, func, select

from gateway.store import bulk, prepared
from gateway.store.database import Tx, among, fetch_among
from gateway.store.tables import mirrors

_ANY = select(mirrors.c.gold).limit(1)
_ABOUT = select(mirrors).where(among(mirrors.c.gold) | among(mirrors.c.mirror))


def replace(tx: Tx, pairs: dict[str, str]) -> None:
    tx.execute(delete(mirrors))
    bulk.insert(tx, mirrors, [{"gold": gold, "mirror": mirror} for gold, mirror in sorted(pairs.items())])


def loaded(tx: Tx) -> bool:
    return bool(prepared.rows(tx, _ANY))


def count(tx: Tx) -> int:
    return tx.scalar(select(func.count()).select_from(mirrors)) or 0


def about(tx: Tx, cusips: Collection[str]) -> dict[str, str]:
    """The pairs that have any of these CUSIPs on either side."""
    return dict(fetch_among(tx, _ABOUT, list(cusips)))
