"""Hands the journal and all that has been published to `gateway.audit`, which shares no code with the correlator."""

import json
from bisect import bisect_right
from contextlib import closing

from gateway.audit import stp
from gateway.audit.check import AWAITING_REBOOK, UNDER_A_BREAK, Audit
from gateway.audit.compare import MismatchError
from gateway.audit.reports import Dialect
from gateway.audit.scratch import Scratch
from gateway.cme.profile import SESSION as CME
from gateway.domain.correlation.repairs import standing_repairs
from gateway.domain.facts import journal_id_of
from gateway.domain.notes import IN
from gateway.errors import DifferenceError
from gateway.fix.tags import MsgType
from gateway.service.booking.unit_of_work import APPLIED
from gateway.service.gateway import Gateway
from gateway.store import counters
from gateway.store.booking import trade_groups
from gateway.store.database import Tx
from gateway.store.messages import journal, readings
from gateway.store.reads import published

_REPORTS = MsgType.EXECUTION_REPORT, MsgType.ALLOCATION_REPORT


def compare(gateway: Gateway, tx: Tx) -> str:
    """Says what was compared and what was not. Raises DifferenceError."""
    with closing(Scratch()) as scratch:
        audit = Audit(scratch)
        _add_journal(audit, gateway, tx)
        _add_published(audit, tx)
        _set_aside_breaks(audit, tx)
        try:
            audit.run()
        except MismatchError as error:
            raise DifferenceError(str(error)) from None
    detail = f"{audit.compared:,} trades agree with the journal's raw reports"
    if audit.not_compared:
        reasons = ", ".join(f"{count:,} for {reason}" for reason, count in audit.not_compared.most_common())
        detail += f"; {audit.not_compared.total():,} not compared: {reasons}"
    return detail


def _add_journal(audit: Audit, gateway: Gateway, tx: Tx) -> None:
    stretches = readings.stretches(tx)
    starts = [stretch.first_message for stretch in stretches]
    today = gateway.profile.model_dump(mode="json")  # used where the journal has no recorded profile
    profiles = [today | json.loads(stretch.profile or "{}") for stretch in stretches] or [today]
    dialects, applied = [Dialect(profile) for profile in profiles], counters.value(tx, APPLIED)
    audit.quantity_units.update(profile["stp_quantity_unit"] for profile in profiles)
    for entry in journal.everything(tx):
        if entry.id > applied:
            break
        if entry.direction == IN and entry.msg_type in _REPORTS and entry.session != CME and not entry.fault:
            dialect = dialects[max(bisect_right(starts, entry.id) - 1, 0)]
            audit.add_report(dialect.read(entry.id, entry.msg_type, entry.raw))


def _add_published(audit: Audit, tx: Tx) -> None:
    for body in published.bodies(tx, "trade"):
        audit.scratch.add_trade(body)
    for view in map(json.loads, published.bodies(tx, "exchange", "order")):
        if view.get("awaiting_rebook"):
            audit.set_aside[view["id"]] = AWAITING_REBOOK
        if view["status"] == "completed":
            audit.completed.add(view["id"])
    for trade, file_name, data in published.stp_chunks(tx):
        audit.scratch.add_rows(f"T{trade}", stp.read(file_name, data))
    for subject, action, body in published.booking_events(tx):
        if action:
            audit.scratch.add_booking(subject, action, body)
        elif "net_money" not in json.loads(body):
            audit.unbooked_by_first_release.add(subject)


def _set_aside_breaks(audit: Audit, tx: Tx) -> None:
    """A trade with a break may be unbooked, or booked against the reports by the person who resolved it."""
    for _, group in trade_groups.everything(tx):
        if group.pending or group.breaks or group.held or group.resolutions() or standing_repairs(group.facts):
            trades = [f"T{record.number}" for record in group.trades.values()]
            keys: list[str | int] = [*group.subjects(), *trades, *map(journal_id_of, group.facts)]
            audit.set_aside.update(dict.fromkeys(keys, AWAITING_REBOOK if group.held else UNDER_A_BREAK))
        # A trade keeps the unit of its first row, which may be older than any recorded profile.
        audit.quantity_units.update(r.booking.header.static.quantity_unit for r in group.trades.values() if r.booking)
