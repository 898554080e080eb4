"""The table of ordinary orders."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

from sqlalchemy import ColumnElement, or_, select

from gateway.domain.calendar import new_york_date
from gateway.domain.lifecycle import DONE
from gateway.domain.trade_groups.changes import Change
from gateway.domain.views.order import OrderView
from gateway.store import bulk
from gateway.store.blotters.queries import Stored, between, shown_by_name
from gateway.store.booking.projections import ranks, summed
from gateway.store.database import Tx, among, fetch_among
from gateway.store.tables import order_accounts, orders


@dataclass(frozen=True)
class OrderFilter:
    status: str | None = None
    reference: str | None = None
    day: date | None = None
    cusip: str | None = None
    account: str | None = None
    day_from: date | None = None
    day_to: date | None = None
    settles_from: date | None = None
    settles_to: date | None = None
    next_move: str | None = None


_WAITING = ("next_move", "waiting_since", "settlement_date")
_STORED = select(orders.c.number, orders.c.trade_group, orders.c.body)
_BY_ID = _STORED.add_columns(orders.c.id).where(among(orders.c.id))
_BY_REFERENCE = select(orders.c.reference, orders.c.id).where(among(orders.c.reference))


def save(tx: Tx, changes: Sequence[tuple[int, Change[OrderView]]]) -> None:
    rows = [
        {"number": number, "trade_group": group, "day": new_york_date(view.created_at), "body": body}
        | {"id": view.id, "reference": view.reference, "status": view.status.value, "cusip": view.cusip}
        | {name: getattr(view, name) for name in _WAITING}
        | ranks(view.original_face, summed(view, "net_money") if view.stage in DONE else None)
        for group, (number, view, body, *_) in changes
    ]
    bulk.upsert(tx, orders, rows, ("status", "cusip", *_WAITING, "face_rank", "cash_rank", "body"))
    bulk.delete(tx, order_accounts.c.order, [change.number for _, change in changes if change.stored])
    bulk.insert(tx, order_accounts, [row for _, change in changes for row in _accounts(change.number, change.view)])


def _accounts(number: int, view: OrderView) -> list[dict[str, object]]:
    pending = view.pending_allocation.allocations if view.pending_allocation else []
    named = {each.account: False for each in (*view.requested_allocations, *pending)}
    named |= {each.account: True for each in view.allocations or view.requested_allocations}
    return [{"order": number, "account": account, "has_part": has_part} for account, has_part in named.items()]


def by_id(tx: Tx, ids: Sequence[str]) -> dict[str, Stored]:
    return shown_by_name(tx, fetch_among(tx, _BY_ID, ids))


def ids_by_reference(tx: Tx, references: Sequence[str]) -> dict[str, str]:
    return dict(fetch_among(tx, _BY_REFERENCE, references))


def live_or_entered_since(tx: Tx, cusip: str, day: date) -> list[str]:
    """Return the body of each order in a CUSIP that still waits for something, or was entered on or after a day."""
    recent = or_(orders.c.next_move.is_not(None), orders.c.day >= day)
    return list(tx.scalars(select(orders.c.body).where(orders.c.cusip == cusip, recent).order_by(orders.c.number)))


def order_conditions(wanted: OrderFilter) -> list[ColumnElement[bool]]:
    exact = ("status", "reference", "day", "cusip", "next_move")
    conditions = [orders.c[name] == value for name in exact if (value := getattr(wanted, name)) is not None]
    conditions += between(orders.c.settlement_date, wanted.settles_from, wanted.settles_to)
    return [*conditions, *between(orders.c.day, wanted.day_from, wanted.day_to)]
