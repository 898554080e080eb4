"""Signs a trade date off, once it is reconciled, what has changed is verified, and every break is accounted for."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date
from hashlib import sha256
from typing import Annotated

import msgspec
from pydantic import Field

from gateway.checker.check import REREAD, UPGRADE
from gateway.domain.calendar import new_york_date
from gateway.domain.facts import RaisedAlarm
from gateway.domain.trade_groups.numbers import sign_offs_of
from gateway.domain.views.closing import DayView, ReconciliationView, SignOffView
from gateway.domain.views.resources import BreakView
from gateway.errors import ConflictError, DifferenceError, Fault, InvalidError, NotFoundError, StaleFormError
from gateway.runtime.progress import counted
from gateway.service.blotters.records import find_break
from gateway.service.booking.unit_of_work import SIGNED_DAY_CHANGED, unit_of_work
from gateway.service.closing.bundle import make_bundle
from gateway.service.closing.reconciliation import standing_alarms
from gateway.service.closing.totals import digest_of_day, totals_of, trades_of
from gateway.service.closing.under_way import under_way
from gateway.service.gateway import Gateway
from gateway.service.operations.verify import check
from gateway.service.reports.results import Download
from gateway.service.trading.requests import Reason, Request, parse
from gateway.store import breaks, closing, journal
from gateway.store.blotters.reader import groups_traded_on
from gateway.store.booking import trade_groups
from gateway.store.database import Tx, lift_deadline
from gateway.store.operations import published
from gateway.store.operations.extent import JOURNAL, Extent, days_changed, position
from gateway.store.paging import every

HIGHEST_VERSION = 2**31 - 1


class SignOffBody(Request):
    carry_over: Annotated[dict[Annotated[str, Field(max_length=20)], Reason], Field(max_length=2000)] = Field(
        default_factory=dict
    )
    """A reason for each break that is to stay open, by its id."""
    note: Reason | None = None


def read_day(gateway: Gateway, day: date) -> DayView:
    with gateway.database.snapshot() as tx:
        return _day(gateway, tx, day)[0]


def _day(gateway: Gateway, tx: Tx, day: date) -> tuple[DayView, str]:
    run, signed = closing.latest_reconciliation(tx, day), closing.sign_offs_of(tx, day)
    digest = digest_of_day(counted(trades_of(tx, day), "Reading the day's trades"))
    obstacles = []
    if day > new_york_date(gateway.clock()):
        obstacles.append("The day has not come yet.")
    if run is None:
        obstacles.append("It has not been reconciled with Tradeweb's STP file.")
    elif run.days[day] != digest:
        obstacles.append("Its trades have changed since it was reconciled, so reconcile it again.")
    open_breaks, own = _open_breaks(tx, day)
    totals, lines = totals_of(tx, day)
    changed = any(
        last.digest != digest
        or (last.checked_to and last.totals != totals)  # an earlier release added up by other rules
        or set(own) - last.carried_over.keys()  # an earlier release signed with them open
        or _is_flagged(tx, day)
        or _differs_anew(tx, last, run)
        for last in signed[-1:]
    )
    obstacles += _unsettled(tx)
    view = DayView(
        day, totals, run, open_breaks, obstacles, signed, changed, lines.held_back, lines.with_derived_shares
    )
    return view, digest


def _is_flagged(tx: Tx, day: date) -> bool:
    """Return whether a trade has been booked anew since the day's sign-off, even if that break has been resolved."""
    keys = RaisedAlarm(0, SIGNED_DAY_CHANGED, str(day), None).correlation_keys()
    return bool(standing_alarms(tx, list(trade_groups.find(tx, keys).values())))


def _differs_anew(tx: Tx, signed: SignOffView, run: ReconciliationView | None) -> bool:
    """Return whether the latest reconciliation has differences, other than those with which the day was signed."""
    then = closing.reconciliation_of(tx, signed)
    by_digest = all(d.digest for d in then.differences)  # an earlier release stored none

    def found(its: ReconciliationView) -> set[object]:
        of_day = (d for d in its.differences if d.day in (None, signed.day))
        listed: set[object] = {d.digest if by_digest else (d.kind, d.trade, d.column, d.values) for d in of_day}
        return {*listed, its.difference_count - len(its.differences)} - {0}

    return bool(run and found(run) - found(then))


def _unsettled(tx: Tx) -> list[str]:
    return [
        *["A break is in its grace period. Wait until it opens or is explained."] * closing.any_pending(tx),
        *["Some trades wait to be rebooked after an upgrade."] * bool(trade_groups.awaiting_rebook(tx)),
    ]


def _open_breaks(tx: Tx, day: date) -> tuple[list[str], list[str]]:
    """Return the open breaks that need a reason, and those that only say that this day has to be signed again."""
    pages = every(lambda page_request: breaks.page(tx, "open", page_request))
    others, own = list[str](), list[str]()
    for found in map(msgspec.json.Decoder(BreakView).decode, pages):
        (own if found.kind == SIGNED_DAY_CHANGED and f"since {day} " in found.detail else others).append(found.id)
    return others, own


def _require_ready(tx: Tx, day: date, obstacles: list[str], carry_over: dict[str, str]) -> list[str]:
    """Raise unless the day can be signed. Returns the breaks that its sign-off closes."""
    open_breaks, own = _open_breaks(tx, day)
    if unknown := sorted(carry_over.keys() - {*open_breaks, *own}):
        raise InvalidError([Fault(f"carry_over.{name}", "is not an open break") for name in unknown[:20]])
    if left := [name for name in open_breaks if name not in carry_over]:
        obstacles = [*obstacles, f"Close these breaks, or carry each over with a reason: {', '.join(left[:50])}."]
    if obstacles:
        raise ConflictError(f"{day} cannot be signed off. {' '.join(obstacles)}")
    return own


def _verified(gateway: Gateway, tx: Tx, day: date, last: SignOffView | None) -> list[str]:
    """Check the day and what has changed since the last sign-off, or all if the journal has been read again."""
    readings = (published.last_read_again(tx, by) for by in (REREAD, UPGRADE))
    if last and all(at < last.at for at in readings if at):
        extent = Extent(tx, last.checked_to, groups_traded_on(tx, [day]), last.carried_over)
        start = bytes.fromhex(last.journal_hash)
    else:
        extent, start = Extent(tx), journal.GENESIS
    return [f"{checked.part}: {checked.detail}" for checked in check(gateway, extent, start=start)]


@contextmanager
def _refusing_damage(day: date) -> Iterator[None]:
    try:
        yield
    except DifferenceError as error:
        raise ConflictError(f"{day} cannot be signed off, because `verify` fails: {error}") from error


def sign_off(
    gateway: Gateway, day: date, payload: object, actor: str, *, expected_version: str | None = None
) -> SignOffView:
    """Sign a day off, unless it is signed with its latest reconciliation, whose id `expected_version` is."""
    asked = parse(SignOffBody, payload)
    with under_way(gateway, day, actor, "sign-off"), _refusing_damage(day):
        with gateway.database.snapshot() as tx:
            lift_deadline(tx)
            view, digest = _day(gateway, tx, day)
            run, before = view.reconciliation, view.sign_offs[-1:]
            if run and before and before[0].reconciliation == run.id and not view.changed_since_sign_off:
                return before[0]
            own = _require_ready(tx, day, view.obstacles, asked.carry_over)
            assert run
            if expected_version and expected_version != run.id:
                raise StaleFormError("The day has been reconciled again since this form was shown")
            last, reached = closing.last_sign_off(tx), position(tx)
            signed = SignOffView(
                day=day,
                version=closing.next_version(tx, day),
                at=gateway.clock(),
                by=actor,
                note=asked.note,
                totals=view.totals,
                digest=digest,
                journal_id=reached[JOURNAL],
                journal_hash=next((e.hash for e in journal.by_ids(tx, [reached[JOURNAL]])), journal.GENESIS).hex(),
                reconciliation=run.id,
                verified=_verified(gateway, tx, day, last),
                carried_over={name: reason for name, reason in asked.carry_over.items() if name not in own},
                previous_sha256=last.bundle_sha256 if last else None,
                checked_to=reached,
            )
            with make_bundle(tx, signed, run) as file:
                bundle = file.read()
        signed.bundle_sha256 = sha256(bundle).hexdigest()
        return _record(gateway, signed, bundle, last)


def _record(gateway: Gateway, signed: SignOffView, bundle: bytes, last: SignOffView | None) -> SignOffView:
    """Store a sign-off if its day is still as it was checked. Under the write lock it reads only the latest changes."""
    day, overtaken = signed.day, ConflictError(f"{signed.day} changed while it was being signed off: try again")
    with gateway.database.snapshot() as tx:
        if day in days_changed(tx, signed.checked_to) and digest_of_day(trades_of(tx, day)) != signed.digest:
            raise overtaken
        reached = position(tx)
    with unit_of_work(gateway) as work:
        tx = work.tx
        if (now := closing.last_sign_off(tx)) and now != last:
            if (now.day, now.digest, now.reconciliation) == (day, signed.digest, signed.reconciliation):
                return now  # somebody else has just signed it
            raise ConflictError(f"{now.by} signed {now.day} off meanwhile: try again")
        run = closing.latest_reconciliation(tx, day)
        if not run or run.id != signed.reconciliation or day in days_changed(tx, reached):
            raise overtaken
        own = _require_ready(tx, day, _unsettled(tx), signed.carried_over)
        flags = standing_alarms(tx, [find_break(tx, name).group for name in own])
        for subject in sorted(flags | {str(day)} if _is_flagged(tx, day) else flags):
            work.alarm(SIGNED_DAY_CHANGED, subject, None)
        closing.add_sign_off(tx, signed, bundle)
        work.counted[sign_offs_of(day)] += 1
        work.act(signed.by, "sign_off", str(day), reason=f"The bundle's SHA-256 is {signed.bundle_sha256}.")
        for name, reason in signed.carried_over.items():
            work.act(signed.by, "carry_over", name, reason=reason)
    return signed


def day_bundle(gateway: Gateway, day: date, version: int | None = None) -> Download:
    with gateway.database.read() as tx:
        version = version or max((signed.version for signed in closing.sign_offs_of(tx, day)), default=0)
        if (bundle := closing.bundle_of(tx, day, version)) is None:
            raise NotFoundError(f"{day} has {f'no sign-off {version}' if version else 'not been signed off'}")
    return Download(f"day-{day:%Y%m%d}-{version}.zip", "application/zip", bundle)
