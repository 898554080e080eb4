"""Signs a trade date off, once its reconciliation is current, `verify` passes and every break is accounted for."""

from datetime import date
from hashlib import sha256
from typing import Annotated

from pydantic import Field

from gateway.domain.calendar import new_york_date
from gateway.domain.trade_groups.numbers import sign_offs_of
from gateway.domain.views.closing import DayView, SignOffView
from gateway.errors import ConflictError, DifferenceError, Fault, InvalidError, NotFoundError, StaleFormError
from gateway.service.booking.unit_of_work import unit_of_work
from gateway.service.closing.bundle import breaks_of, make_bundle
from gateway.service.closing.totals import digest_of_day, totals_of, trades_of
from gateway.service.gateway import Gateway
from gateway.service.operations.verify import verify
from gateway.service.reports.results import Download
from gateway.service.trading.requests import Reason, Request, parse
from gateway.store import closing, journal, state
from gateway.store.booking import trade_groups
from gateway.store.database import Tx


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
    trades, run, signed = trades_of(tx, day), closing.latest_reconciliation(tx, day), closing.sign_offs_of(tx, day)
    digest = digest_of_day(trades)
    obstacles = []
    if day > new_york_date(gateway.clock()):
        obstacles.append("The day has not come yet.")
    if run is None:
        obstacles.append("It has not been reconciled with Tradeweb's STP file.")
    elif run.days[day] != digest:
        obstacles.append("Its trades have changed since it was reconciled, so reconcile it again.")
    if closing.any_pending(tx):
        obstacles.append("A break is in its grace period. Wait until it opens or is explained.")
    if trade_groups.awaiting_rebook(tx):
        obstacles.append("Some trades wait to be rebooked after an upgrade.")
    open_breaks = [found.id for found in breaks_of(tx, "open")]
    changed = bool(signed) and signed[-1].digest != digest
    return DayView(day, totals_of(tx, day), run, open_breaks, obstacles, signed, changed), digest


def _require_ready(view: DayView, carry_over: dict[str, str]) -> None:
    if unknown := sorted(carry_over.keys() - {*view.open_breaks}):
        raise InvalidError([Fault(f"carry_over.{name}", "is not an open break") for name in unknown[:20]])
    obstacles = view.obstacles
    if left := [name for name in view.open_breaks if name not in carry_over]:
        obstacles = [*obstacles, f"Close these breaks, or carry each over with a reason: {', '.join(left[:50])}."]
    if obstacles:
        raise ConflictError(f"{view.day} cannot be signed off. {' '.join(obstacles)}")


def sign_off(
    gateway: Gateway, day: date, payload: object, actor: str, *, expected_version: str | None = None
) -> SignOffView:
    """Sign a day off, unless it is signed and unchanged. `expected_version` is the id of a reconciliation."""
    asked, view = parse(SignOffBody, payload), read_day(gateway, day)
    if view.sign_offs and not view.changed_since_sign_off:
        return view.sign_offs[-1]
    _require_ready(view, asked.carry_over)
    try:
        verified = [f"{checked.part}: {checked.detail}" for checked in verify(gateway)]
    except DifferenceError as error:
        raise ConflictError(f"{day} cannot be signed off, because `verify` fails: {error}") from error
    # The bundle is made without the write lock, which it would hold for too long.
    with gateway.database.snapshot() as tx:
        view, digest = _day(gateway, tx, day)
        _require_ready(view, asked.carry_over)
        assert view.reconciliation
        if expected_version and expected_version != view.reconciliation.id:
            raise StaleFormError("The day has been reconciled again since this form was shown")
        applied = state.applied(tx)
        signed = SignOffView(
            day=day,
            version=len(view.sign_offs) + 1,
            at=gateway.clock(),
            by=actor,
            note=asked.note,
            totals=view.totals,
            digest=digest,
            journal_id=applied,
            journal_hash=next((entry.hash for entry in journal.by_ids(tx, [applied])), journal.GENESIS).hex(),
            reconciliation=view.reconciliation.id,
            verified=verified,
            carried_over=asked.carry_over,
        )
        bundle = make_bundle(tx, signed, view.reconciliation)
    signed.bundle_sha256 = sha256(bundle).hexdigest()
    with unit_of_work(gateway) as work:
        view, digest = _day(gateway, work.tx, day)
        if len(view.sign_offs) == signed.version and not view.changed_since_sign_off:
            return view.sign_offs[-1]  # somebody else has just signed it
        _require_ready(view, asked.carry_over)
        if digest != signed.digest or len(view.sign_offs) >= signed.version:
            raise ConflictError(f"{day} changed while it was being signed off: try again")
        closing.add_sign_off(work.tx, signed, bundle)
        work.counted[sign_offs_of(day)] += 1
        work.act(actor, "sign_off", str(day), reason=f"The bundle's SHA-256 is {signed.bundle_sha256}.")
        for name, reason in asked.carry_over.items():
            work.act(actor, "carry_over", name, reason=reason)
    return signed


def day_bundle(gateway: Gateway, day: date, version: int | None = None) -> Download:
    with gateway.database.read() as tx:
        version = version or len(closing.sign_offs_of(tx, day))
        if (bundle := closing.bundle_of(tx, day, version)) is None:
            raise NotFoundError(f"{day} has {f'no sign-off {version}' if version else 'not been signed off'}")
    return Download(f"day-{day:%Y%m%d}-{version}.zip", "application/zip", bundle)
