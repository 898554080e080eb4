"""Stored reconciliations and sign-offs."""

from bisect import bisect_left
from collections.abc import Iterable, Iterator
from datetime import date, datetime, time, timedelta

import msgspec
from sqlalchemy import Column, func, insert, select

from gateway.domain.calendar import NEW_YORK
from gateway.domain.facts import to_json
from gateway.domain.ids import milliseconds, number_in
from gateway.domain.trade_groups import numbers
from gateway.domain.views.closing import ReconciliationView, SignOffView
from gateway.domain.views.resources import BreakView
from gateway.errors import DifferenceError
from gateway.store import counters, journal, restored, scope
from gateway.store.booking.stp_rows import File
from gateway.store.database import Tx, among, fetch_among, in_pages
from gateway.store.paging import Page, PageRequest, read_page
from gateway.store.tables import (
    breaks,
    events,
    messages,
    reconciled_days,
    reconciliations,
    sign_offs,
    trade_groups,
)

_LAST_SIGNED = "last sign-off"  # the counter that holds the ordinal of its day
_CLOCK_STEP = timedelta(days=1)  # the most by which the clock is taken to have stepped back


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


def reconciliation_of(tx: Tx, signed: SignOffView) -> ReconciliationView:
    query = select(reconciliations.c.body).where(reconciliations.c.number == number_in(signed.reconciliation, "R"))
    return msgspec.json.decode(tx.execute(query).scalar_one(), type=ReconciliationView)


def reconciled_files(tx: Tx, view: ReconciliationView) -> bytes:
    """A zip file."""
    files: bytes = tx.scalar(select(reconciliations.c.files).where(reconciliations.c.number == int(view.id[1:])))
    return files


def next_version(tx: Tx, day: date) -> int:
    """Return the version of a day's next sign-off. A restore moves it on to the day's age in seconds."""
    last = tx.scalar(select(func.max(sign_offs.c.version)).where(sign_offs.c.day == day)) or 0
    restored_at, began = counters.value(tx, restored.RESTORED_AT), datetime.combine(day, time(), NEW_YORK)
    return max(last, (restored_at - milliseconds(began)) // 1000 if restored_at else 0) + 1


def add_sign_off(tx: Tx, view: SignOffView, bundle: bytes) -> None:
    tx.execute(insert(sign_offs).values(day=view.day, version=view.version, body=to_json(view), bundle=bundle))
    counters.put(tx, _LAST_SIGNED, view.day.toordinal())


def last_sign_off(tx: Tx) -> SignOffView | None:
    """Return the sign-off that was made last, of whatever day, unless an earlier release made it."""
    if not (ordinal := counters.value(tx, _LAST_SIGNED)):
        return None
    found = sign_offs_of(tx, day := date.fromordinal(ordinal))
    if not found or len(found) < counters.value(tx, numbers.sign_offs_of(day)):
        raise DifferenceError(f"a sign-off of {day} is missing")
    return found[-1]


def every_sign_off(tx: Tx) -> list[SignOffView]:
    query = select(sign_offs.c.body).order_by(sign_offs.c.day, sign_offs.c.version)
    return [msgspec.json.decode(body, type=SignOffView) for body in tx.scalars(query)]


def may_be_removed(tx: Tx, file: File) -> bool:
    """Return whether an STP file was written in full, and its day or a later one has been signed off."""
    signed = tx.scalar(select(func.max(sign_offs.c.day)))
    return bool(signed) and file.written >= file.committed and file.name[5:13] <= f"{signed:%Y%m%d}"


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


def _first_at(tx: Tx, key: Column[int], moment: datetime) -> int:
    """Return the key at which the journal or the events reach a time. No index has the time, so it bisects."""
    following = select(key.table.c.at).order_by(key).limit(1)
    keys = range((tx.scalar(select(func.max(key))) or 0) + 1)
    return bisect_left(keys, moment, key=lambda number: tx.scalar(following.where(key >= number)))


def breaks_since(tx: Tx, start: datetime, also: Iterable[str]) -> list[BreakView]:
    """Return the breaks that are open, that have closed since a time, or that have one of these ids."""
    recent = events.c.number >= _first_at(tx, events.c.number, start - _CLOCK_STEP), events.c.at >= start
    bodies = tx.scalars(select(events.c.body).where(*recent, events.c.type.in_(("break.explained", "break.resolved"))))
    numbers = {number_in(name, "B") for name in (*also, *(msgspec.json.decode(body)["id"] for body in bodies))}
    numbers.update(tx.scalars(select(breaks.c.number).where(breaks.c.status == "open")))
    rows = fetch_among(tx, select(breaks.c.number, breaks.c.body).where(among(breaks.c.number)), numbers)
    return [msgspec.json.decode(row.body, type=BreakView) for row in sorted(rows)]


def journal_between(tx: Tx, start: datetime, end: datetime, last_id: int) -> Iterator[journal.Entry]:
    """An unbroken run of the journal that has every entry of those times, even if the clock stepped back."""
    low, high = (_first_at(tx, messages.c.id, moment) for moment in (start - _CLOCK_STEP, end + _CLOCK_STEP))
    within = select(func.min(messages.c.id), func.max(messages.c.id)).where(messages.c.at >= start, messages.c.at < end)
    first, last = tx.execute(within.where(messages.c.id.between(low, min(high, last_id)))).one()
    query = select(messages).where(messages.c.id <= (last or 0))
    return map(journal.Entry._make, in_pages(tx, query, messages.c.id, (first or 1) - 1))
