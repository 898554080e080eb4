"""Stored reconciliations and sign-offs."""

from collections.abc import Iterator
from datetime import date, datetime

import msgspec
from sqlalchemy import func, insert, select

from gateway.domain.facts import to_json
from gateway.domain.views.closing import ReconciliationView, SignOffView
from gateway.store import journal, restored, scope
from gateway.store.database import Tx, in_pages
from gateway.store.paging import Page, PageRequest, read_page
from gateway.store.tables import messages, reconciled_days, reconciliations, sign_offs, trade_groups


def next_reconciliation(tx: Tx) -> int:
    return restored.number_after(tx, tx.scalar(select(func.max(reconciliations.c.number))))


def add_reconciliation(tx: Tx, number: int, view: ReconciliationView, files: bytes) -> None:
    tx.execute(insert(reconciliations).values(number=number, body=to_json(view), files=files))
    for day in view.days:
        tx.execute(insert(reconciled_days).values(day=day, reconciliation=number))


def reconciliation_page(tx: Tx, page_request: PageRequest) -> Page[str]:
    return read_page(
        tx,
        select(reconciliations.c.number, reconciliations.c.body),
        reconciliations.c.number,
        page_request,
        lambda row: scope.redact(tx, row.body),
    )


def latest_reconciliation(tx: Tx, day: date) -> ReconciliationView | None:
    latest = select(func.max(reconciled_days.c.reconciliation)).where(reconciled_days.c.day == day).scalar_subquery()
    body = tx.scalar(select(reconciliations.c.body).where(reconciliations.c.number == latest))
    return msgspec.json.decode(body, type=ReconciliationView) if body else None


def reconciled_after(tx: Tx, day: date, limit: int) -> list[date]:
    query = select(reconciled_days.c.day).where(reconciled_days.c.day > day).distinct()
    return list(tx.scalars(query.order_by(reconciled_days.c.day).limit(limit)))


def reconciled_files(tx: Tx, view: ReconciliationView) -> bytes:
    """A zip file."""
    files: bytes = tx.scalar(select(reconciliations.c.files).where(reconciliations.c.number == int(view.id[1:])))
    return files


def add_sign_off(tx: Tx, view: SignOffView, bundle: bytes) -> None:
    tx.execute(insert(sign_offs).values(day=view.day, version=view.version, body=to_json(view), bundle=bundle))


def sign_offs_of(tx: Tx, day: date) -> list[SignOffView]:
    query = select(sign_offs.c.body).where(sign_offs.c.day == day).order_by(sign_offs.c.version)
    return [msgspec.json.decode(body, type=SignOffView) for body in tx.scalars(query)]


def bundle_of(tx: Tx, day: date, version: int) -> bytes | None:
    found: bytes | None = tx.scalar(
        select(sign_offs.c.bundle).where(sign_offs.c.day == day, sign_offs.c.version == version)
    )
    return found


def any_pending(tx: Tx) -> bool:
    return tx.scalar(select(trade_groups.c.id).where(trade_groups.c.due_at.is_not(None)).limit(1)) is not None


def journal_between(tx: Tx, start: datetime, end: datetime, last_id: int) -> Iterator[journal.Entry]:
    """An unbroken run of the journal that has every entry of those times, even if the clock stepped back."""
    within = select(func.min(messages.c.id), func.max(messages.c.id))
    first, last = tx.execute(within.where(messages.c.at >= start, messages.c.at < end, messages.c.id <= last_id)).one()
    query = select(messages).where(messages.c.id.between(first or 0, last or 0))
    return map(journal.Entry._make, in_pages(tx, query, messages.c.id))
