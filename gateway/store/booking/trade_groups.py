"""Loading and saving the correlator's trade groups."""

from collections.abc import Iterator, Sequence
from datetime import datetime

from sqlalchemy import bindparam, or_, select, update

from gateway.domain.facts import to_json
from gateway.domain.trade_groups.group import TradeGroup, decode_group
from gateway.store import bulk, prepared
from gateway.store.database import Tx, among, in_pages
from gateway.store.tables import begins, breaks, identifiers, trade_groups

_FIND = select(identifiers).where(among(identifiers.c.key))
_LOAD = select(trade_groups.c.id, trade_groups.c.body).where(among(trade_groups.c.id))
_NUMBERS = select(trade_groups.c.id).order_by(trade_groups.c.id)
_DUE = select(trade_groups.c.id).where(trade_groups.c.due_at <= bindparam("now")).limit(bindparam("limit"))


def find(tx: Tx, keys: Sequence[str]) -> dict[str, int]:
    return dict(prepared.rows_among(tx, _FIND, keys))


def find_by_prefix(tx: Tx, prefixes: Sequence[str], limit: int) -> list[int]:
    ranges = (begins(identifiers.c.key, prefix) for prefix in prefixes)
    # A retired key, which many unrelated trades share, belongs to no trade group.
    query = select(identifiers.c.trade_group).where(or_(*ranges), identifiers.c.trade_group > 0)
    return sorted(set(tx.scalars(query.limit(limit))))


def newest_with_prefix(tx: Tx, prefix: str, limit: int) -> dict[str, int]:
    """Return a venue's identifier under each trade date that has it, as keys and their trade groups."""
    query = select(identifiers).where(begins(identifiers.c.key, prefix)).order_by(identifiers.c.key.desc())
    return dict(map(tuple, tx.execute(query.limit(limit))))


def awaiting_rebook(tx: Tx) -> list[int]:
    """Return the trade groups that wait for an operator's `rebook`."""
    return list(tx.scalars(_NUMBERS.where(trade_groups.c.awaiting_rebook.is_not(None))))


def with_open_breaks(tx: Tx) -> list[int]:
    return sorted(set(tx.scalars(select(breaks.c.trade_group).where(breaks.c.status == "open"))))


def load(tx: Tx, numbers: Sequence[int]) -> dict[int, TradeGroup]:
    return {number: decode_group(body) for number, body in prepared.rows_among(tx, _LOAD, numbers)}


def everything(tx: Tx) -> Iterator[tuple[int, TradeGroup]]:
    rows = in_pages(tx, select(trade_groups.c.id, trade_groups.c.body), trade_groups.c.id)
    return ((number, decode_group(body)) for number, body in rows)


def due(tx: Tx, now: datetime, limit: int) -> list[int]:
    """Return the trade groups with a pending break whose grace period is over."""
    return [number for (number,) in prepared.rows(tx, _DUE, now=now, limit=limit)]


def redirect(tx: Tx, old: int, new: int) -> None:
    """Point all of a trade group's keys at another. It reads the whole index, so it is only for an upgrade."""
    tx.execute(update(identifiers).where(identifiers.c.trade_group == old).values(trade_group=new))


def forget(tx: Tx, keys: Sequence[str]) -> None:
    bulk.delete(tx, identifiers.c.key, keys)


def save(tx: Tx, changed: dict[int, TradeGroup], keys: Sequence[tuple[str, int]], absorbed: Sequence[int]) -> None:
    rows = [
        {"id": number, "body": to_json(found), "awaiting_rebook": bool(found.awaiting_rebook) or None}
        | {"due_at": min(found.pending.values(), default=None)}
        for number, found in changed.items()
    ]
    bulk.upsert(tx, trade_groups, rows, ("body", "due_at", "awaiting_rebook"))
    bulk.upsert(tx, identifiers, [{"key": key, "trade_group": group} for key, group in keys], ("trade_group",))
    bulk.delete(tx, trade_groups.c.id, absorbed)
