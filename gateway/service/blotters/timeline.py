"""Builds the timeline of an exchange, order or trade, found by any of its identifiers."""

import json
from collections.abc import Callable
from copy import copy
from dataclasses import dataclass
from datetime import datetime
from functools import cache, partial
from typing import Literal

import msgspec

from gateway.domain.facts import (
    VENUE_KEY_KINDS,
    AllocationReport,
    Confirmation,
    ExecutionReport,
    Fact,
    Sent,
    TradeCapture,
    UndeliveredMessage,
    Unreadable,
    VenueResponse,
    journal_id_of,
    parent_id_of,
    venue_key_prefix,
)
from gateway.domain.ids import BUY
from gateway.domain.lifecycle import ExecType, OrdStatus
from gateway.domain.notes import NOTE, OUT
from gateway.domain.trade_groups.group import TradeGroup
from gateway.domain.views.lines import VIEWS
from gateway.errors import NotFoundError
from gateway.fix.view import Decoded, DecodedField, decode, message_name
from gateway.service.blotters.records import PAGE_BYTES, Kind, MessageView, find, find_break, view_message
from gateway.service.gateway import Gateway
from gateway.store import actions, breaks, events, journal
from gateway.store.blotters import reader, search
from gateway.store.booking import stp_rows, trade_groups
from gateway.store.database import Tx
from gateway.store.events import EventRow
from gateway.store.trading import lists

MOST_MATCHES = 200

_STATUS_WORDS = {
    None: "reported",
    OrdStatus.WORKING: "acknowledged",
    OrdStatus.ON_TERMS: "accepted on terms",
    OrdStatus.PARTIALLY_FILLED: "part filled",
    OrdStatus.FILLED: "accepted",
    OrdStatus.DONE_FOR_DAY: "done for the day",
}
_TYPE_WORDS = {
    ExecType.CORRECTION: " (correction)",
    ExecType.RESTATED: " (restatement)",
    ExecType.REPLACED: " (amended)",
    ExecType.STATUS: " (status)",
    ExecType.CALCULATED: " (calculated)",
}
_ACTION_WORDS = {
    "submit": "submitted it",
    "allocate": "asked for an allocation",
    "reallocate": "asked for a reallocation",
    "amend": "asked for an amendment",
    "withdraw_amendment": "withdrew the amendment before it was sent",
    "withdraw_allocation": "withdrew the allocation before it was sent",
    "note": "noted",
    "cancel": "asked for a cancel",
    "withdraw": "withdrew it before it was sent",
    "ask_status": "asked the venue for its status",
    "reports_missed": "noted that reports may have been missed",
    "resolve": "resolved a break",
    "accept_figures": "accepted the figures that a break had questioned",
    "rebook": "rebooked it",
    "repair": "entered a repair",
    "undo_repair": "undid a repair",
    "carry_over": "carried a break over",
    "allow_repeat": "let it through as a repeat",
    "send_again": "sent it again",
    "approval.ask": "asked for approval",
    "approval.approve": "approved it",
    "approval.decline": "declined it",
    "approval.withdraw": "withdrew it before it was approved",
    "approval.expire": "let it expire unapproved",
}
_UNDELIVERED_WORDS = {
    "expired": "expired in the outbox",
    "stale": "was asked for again after its deadline, and was not sent again",
    "in_doubt": "may or may not have reached the venue before a reset or a restore, and will not be sent again",
}


@dataclass(slots=True)
class Step:
    at: datetime
    kind: Literal["action", "sent", "received", "note", "event", "stp"]
    summary: str
    message: MessageView | None = None
    decoded: list[DecodedField] | None = None
    stp_rows: list[str] | None = None


@dataclass(slots=True)
class Timeline:
    """The exchanges, orders and trades are their published JSON."""

    exchanges: list[str]
    orders: list[str]
    trades: list[str]
    steps: list[Step]
    next_cursor: int | None = None

    @property
    def shown(self) -> list[Step]:
        """For a page that cannot go on to the next."""
        if self.next_cursor is None:
            return self.steps
        rest = "The later steps are too many to show here. The evidence and the API have them all."
        return [*self.steps, Step(self.steps[-1].at, "note", rest)]


# A step's time, and how to make it. Only the steps of one page are made, since a decoded message is large.
_Planned = tuple[datetime, Callable[[], Step]]
_Decoder = Callable[[bytes], Decoded]


def groups_with(tx: Tx, identifier: str) -> list[int]:
    """By our id, the OMS's reference, any FIX identifier, an Exchange ID, a trade or break id, or a list's name."""
    parent_id = parent_id_of(identifier) or identifier
    found = reader.groups_named(tx, parent_id, MOST_MATCHES)
    found += trade_groups.find(tx, [parent_id]).values()
    found += trade_groups.find_by_prefix(
        tx, [venue_key_prefix(kind, identifier) for kind in VENUE_KEY_KINDS], MOST_MATCHES
    )
    if not found:
        found += [stored.group for stored in reader.find(tx, [identifier], "trade").values()]
        found += [stored.group] if (stored := breaks.find(tx, identifier)) else []
    found += [stored.group for stored in reader.find(tx, lists.members(tx, identifier)).values()]
    return list(dict.fromkeys(found))[:MOST_MATCHES]


def timelines(gateway: Gateway, identifier: str, cursor: int | None = None) -> list[Timeline]:
    with gateway.database.snapshot(scoped=True) as tx:
        found = trade_groups.load(tx, groups_with(tx, identifier))
        if not found:
            raise NotFoundError(f"nothing has the identifier {identifier}")
        decoder = cache(partial(decode, gateway.dictionary))  # the exchanges of a list share its one large message
        return [build(gateway, tx, group, cursor, decoder) for _, group in sorted(found.items())]


def timeline_of(
    gateway: Gateway, kind: Kind | Literal["break", "trade"], name: str, cursor: int | None = None
) -> Timeline:
    with gateway.database.snapshot(scoped=True) as tx:
        number = (find_break(tx, name) if kind == "break" else find(tx, kind, name)).group
        return build(gateway, tx, trade_groups.load(tx, [number])[number], cursor)


def build(
    gateway: Gateway, tx: Tx, group: TradeGroup, cursor: int | None = None, decoder: _Decoder | None = None
) -> Timeline:
    """Every step, or with a cursor, one page of those after that many."""
    decoder = decoder or partial(decode, gateway.dictionary)
    trade_ids = {record.number: record.id for record in group.trades.values()}
    ids = [*group.subjects(), *trade_ids.values()]
    shown = reader.find(tx, ids)
    if gateway.database.accounts is None:
        subjects = [*ids, *group.closed, *(found.id for found in group.breaks.values())]
        facts = {journal_id_of(fact): fact for fact in group.facts if journal_id_of(fact)}
        plan = _ready(_actions(tx, subjects))
        entries = journal.by_ids(tx, list(facts))
        held = search.holding_notes(tx, entries)
        plan += [(e.at, partial(_message, decoder, e, facts[e.id], held.get(e.id))) for e in entries]
        plan += _ready(_still_held(gateway, tx, group))
        plan += [(at, partial(_event, tx, number)) for number, at in events.times(tx, subjects)]
        plan += [(c.at, partial(_rows, c, trade_ids[c.trade])) for c in stp_rows.of_trades(tx, list(trade_ids))]
    else:  # the messages and the STP rows may name other accounts
        subjects = list(shown)
        steps = [Step(event.at, "event", _describe_event(event)) for event in events.about(tx, subjects)]
        plan = _ready([*_actions(tx, subjects), *steps])
    exchanges, orders, trades = ([it.body for it in shown.values() if it.kind == kind] for kind in VIEWS)
    return Timeline(exchanges, orders, trades, *_page(plan, cursor))


def _ready(steps: list[Step]) -> list[_Planned]:
    return [(step.at, partial(copy, step)) for step in steps]


def _page(plan: list[_Planned], cursor: int | None) -> tuple[list[Step], int | None]:
    """As many steps as fit in PAGE_BYTES, and at least one. Without a cursor, all."""
    steps: list[Step] = []
    size = 0
    for _, make in sorted(plan, key=lambda planned: planned[0])[cursor:]:
        step = make()
        if cursor is not None and (size := size + len(msgspec.json.encode(step))) > PAGE_BYTES and steps:
            return steps, cursor + len(steps)
        steps.append(step)
    return steps, None


def _actions(tx: Tx, subjects: list[str]) -> list[Step]:
    distinct = dict.fromkeys(action._replace(fact=None) for action in actions.about(tx, subjects))
    return [
        Step(a.at, "action", f"{a.actor} {_ACTION_WORDS.get(a.kind, a.kind)}" + (f": {a.reason}" if a.reason else ""))
        for a in distinct
    ]


def _still_held(gateway: Gateway, tx: Tx, group: TradeGroup) -> list[Step]:
    """A message beyond a gap has not been tied to anything, but it may carry one of our ids."""
    ids = [name.encode() for name in group.subjects()]
    said = "{} {} is held beyond a gap, and will not be applied until that gap closes"
    return [
        Step(entry.at, "note", said.format(message_name(gateway.dictionary, entry.msg_type), entry.seq_num))
        for entry in search.still_held(tx).values()
        if any(name in entry.raw for name in ids)
    ]


def _message(decoder: _Decoder, entry: journal.Entry, fact: Fact, held: journal.Entry | None) -> Step:
    if entry.direction == NOTE:
        return Step(entry.at, "note", _describe(fact))
    decoded = decoder(entry.raw)
    kind: Literal["sent", "received"] = "sent" if entry.direction == OUT else "received"
    waited = f" (held beyond a gap for {(entry.at - held.at).total_seconds():,.0f} s)" if held else ""
    return Step(entry.at, kind, f"{decoded.name}: {_describe(fact)}{waited}", view_message(entry), decoded.fields)


def _event(tx: Tx, number: int) -> Step:
    [event] = events.after(tx, number - 1, 1)[0]
    return Step(event.at, "event", _describe_event(event))


def _rows(chunk: stp_rows.Chunk, trade_id: str) -> Step:
    rows = chunk.data.decode().splitlines()
    summary = f"{len(rows)} STP row{'s' * (len(rows) > 1)} for trade {trade_id} in {chunk.file}"
    return Step(chunk.at, "stp", summary, stp_rows=rows)


def _describe(fact: Fact) -> str:
    match fact:
        case (TradeCapture() as it) | ExecutionReport(capture=TradeCapture() as it):
            said = f"{it.report_id or 'it'} {'reports' if it.action == 'new' else it.action + 's'} a trade"
        case ExecutionReport():
            what = "both sides" if fact.side is None else f"the {'buy' if fact.side == BUY else 'sale'}"
            status = (
                "busted" if fact.exec_type is ExecType.BUST else _STATUS_WORDS.get(fact.ord_status, fact.ord_status)
            )
            said = f"{what} {status}{_amounts(fact)}{_TYPE_WORDS.get(fact.exec_type, '')}"
        case AllocationReport():
            what = f"the {'buy' if fact.side == BUY else 'sale'}" if fact.side else "a trade"
            accounts = f"{what} in {len(fact.allocations)} account{'s' * (len(fact.allocations) != 1)}"
            said = {
                "new": accounts,
                "replace": f"{accounts}, for {fact.alloc_report_ref_id}",
                "cancel": f"{fact.alloc_report_ref_id} is cancelled",
            }[fact.action]
            said = said if fact.accepted else "refused" if fact.refused else "not yet accepted, so it does not count"
        case VenueResponse():
            outcome = "refused" if fact.refused else "received"
            said = f"{fact.ref or 'something'} was {outcome}"
        case Confirmation():
            said = f"{fact.name or 'it'} is kept, and changes nothing"
        case Sent():
            return fact.ref
        case UndeliveredMessage():
            return f"{fact.ref} {_UNDELIVERED_WORDS[fact.why]}"
        case Unreadable():
            return f"cannot be read: {fact.detail}"
        case _:
            return ""
    return f"{said}: {fact.text}" if fact.text else said


def _amounts(report: ExecutionReport) -> str:
    """A fill's face is its CumQty(14), which is a running total."""
    last, price = report.details.last_qty, report.details.price
    at = f" at {price:f}" if price and (report.exec_type is ExecType.CORRECTION or not report.is_exchange) else ""
    status, face = report.ord_status, report.face or report.order_qty
    if not report.face:
        return f", {face:,} face" if face and status is OrdStatus.WORKING else ""
    if status is OrdStatus.PARTIALLY_FILLED or (report.executes and last and last != report.face):
        return (f", a fill of {last:,}{at}" if last else "") + f", {report.face:,} filled in all"
    return f", {report.face:,} face{at * (status is OrdStatus.FILLED)}"


def _describe_event(event: EventRow) -> str:
    subject, _, change = event.type.partition(".")
    data = json.loads(event.body)
    if subject == "break":
        return f"Break {data['id']} {change}: {data['detail']}"
    said = f"The {subject} is {data.get('status', change).replace('_', ' ')}"
    stages = {name: data[side]["stage"] for name, side in (("45", "sell"), ("55", "buy")) if data.get(side)}
    if data.get("status") == "sent" and {*stages.values()} - {"ordered", "acknowledged"}:  # the legs are out of step
        said = "The " + " and the ".join(f"{name} is {stage.replace('_', ' ')}" for name, stage in stages.items())
    said += f". Waiting for: {data['waiting_for']}" if data.get("waiting_for") else "."
    return said + (f" The OMS is told to {event.booking} it." if event.booking else "")
