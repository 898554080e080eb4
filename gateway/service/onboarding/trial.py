"""Books a venue's log in a throwaway database, with the worker's own code, and sums up the result."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from itertools import islice
from pathlib import Path

from gateway.domain.breaks.rules import find_breaks
from gateway.domain.correlation.correlator import Correlation
from gateway.domain.facts import ExecutionReport, Fact, VenueResponse, journal_id_of
from gateway.domain.notes import IN, Draft
from gateway.domain.trade_groups.group import TradeGroup
from gateway.domain.views.resources import BreakView
from gateway.fix.codec import readable
from gateway.service.booking.correlate import apply_journal
from gateway.service.booking.worker import ROLE
from gateway.service.closing.reconciliation import compare_rows
from gateway.service.closing.venue_files import VenueRows
from gateway.service.gateway import Gateway
from gateway.service.onboarding.logs import BATCH, Progress, VenueLog
from gateway.service.onboarding.orders import with_our_ids
from gateway.service.sessions.numbers import NAME
from gateway.settings import Settings
from gateway.store import journal, schema
from gateway.store.blotters import reader
from gateway.store.booking import trade_groups
from gateway.store.checkpoints import Checkpointer
from gateway.store.database import LOG_BYTES, Database
from gateway.store.leader import Leadership
from gateway.stp.comparison import Comparison
from gateway.tradeweb.profile import Profile

MOST_CAUSES = 200  # beyond them, breaks are grouped by kind alone
_LONGEST_EXAMPLE = 4000
_OF_ONE_MESSAGE = re.compile(r"Message ([0-9]+) of the journal")
# Quoted values, identifiers and amounts, but not the tag in CumQty(14).
_PARTICULARS = re.compile(r"'[^' ]*'|(?<![\w(])[\w.,/:-]*[0-9][\w.,/:-]*")


@dataclass
class Cause:
    """The breaks that differ only in their identifiers and amounts. The rest is about the first of them."""

    kind: str
    count: int
    detail: str
    source: str = ""
    example: str = ""


@dataclass
class Total:
    trades: int = 0
    face: Decimal = Decimal(0)


@dataclass
class Trial:
    gateway: Gateway
    booked: dict[tuple[date, str, str], Total] = field(default_factory=dict)  # by trade date, kind and side
    not_booked: int = 0  # trades that are busted, unfinished, or held back by a break
    causes: list[Cause] = field(default_factory=list)
    comparison: Comparison | None = None

    @property
    def trade_count(self) -> int:
        return sum(total.trades for total in self.booked.values())

    @property
    def break_count(self) -> int:
        return sum(cause.count for cause in self.causes)

    @property
    def difference_count(self) -> int:
        return len(self.comparison.differences) if self.comparison else 0

    def trades(self) -> Iterator[str]:
        """Yield each trade that would be booked, as the API's JSON."""
        with self.gateway.database.read() as tx:
            groups = (group for _, group in trade_groups.everything(tx))
            ids = (it.id for group in groups for it in group.trades.values() if it.booking and it.booking.live)
            while batch := list(islice(ids, BATCH)):
                yield from (stored.body for stored in reader.find(tx, batch, "trade").values())


def throwaway_gateway(settings: Settings, profile: Profile, directory: Path) -> Gateway:
    """Return a gateway with an empty database. Breaks have no grace, since a log that has ended explains no more."""
    changes = {"data_dir": directory, "database_url": None, "break_grace_seconds": 0, "cme": None}
    settings = settings.model_copy(update=changes)
    schema.upgrade(database := Database(settings.database))
    return Gateway(settings, database, profile)


def book(gateway: Gateway, log: VenueLog, theirs: VenueRows | None, progress: Progress) -> Trial:
    """Apply the log, and reconcile with the venue's files. A message's journal id is its place in the log."""
    leadership, checkpointer = Leadership(gateway.database, ROLE), Checkpointer(gateway.database)
    leadership.acquire()
    try:
        drafts = (Draft(NAME, 1, IN, None, it.msg_type, it.raw) for it in with_our_ids(log, gateway.profile, progress))
        while batch := list(islice(drafts, BATCH)):
            with gateway.database.write() as tx:
                journal.append(tx, batch, gateway.clock())
            while apply_journal(gateway, leadership):
                checkpointer.run(above=LOG_BYTES)
    finally:
        leadership.release()
    trial = _sum_up(gateway, log, progress)
    if theirs:
        with gateway.database.read() as tx:
            trial.comparison = compare_rows(gateway, tx, theirs)
    return trial


def _sum_up(gateway: Gateway, log: VenueLog, progress: Progress) -> Trial:
    trial, causes, examples = Trial(gateway), dict[tuple[str, str], Cause](), dict[int, list[Cause]]()
    with gateway.database.read() as tx:
        for _, group in trade_groups.everything(tx):
            for record in group.trades.values():
                if record.booking and record.booking.live:
                    ticket = record.booking.header.ticket
                    kind = "exchange leg" if ticket.in_exchange else "ordinary"
                    total = trial.booked.setdefault((ticket.trade_date, kind, ticket.side), Total())
                    total.trades, total.face = total.trades + 1, total.face + ticket.face
                elif record.digest:
                    trial.not_booked += 1
            for found in _breaks(group):
                key = found.kind, _PARTICULARS.sub("", found.detail)
                key = key if key in causes or len(causes) < MOST_CAUSES else (found.kind, "")
                if key not in causes:
                    causes[key] = Cause(found.kind, 0, _OF_ONE_MESSAGE.sub("The message", found.detail))
                    examples.setdefault(_example(group, found), []).append(causes[key])
                causes[key].count += 1
    for journal_id, message in enumerate(islice(log.read("Finding examples", progress), max(examples, default=0)), 1):
        for cause in examples.get(journal_id, ()):
            cause.source, cause.example = message.source, readable(message.raw[:_LONGEST_EXAMPLE])
    trial.causes = sorted(causes.values(), key=lambda cause: -cause.count)
    trial.booked = dict(sorted(trial.booked.items()))
    return trial


def _breaks(group: TradeGroup) -> list[BreakView]:
    """Return a group's open breaks, without those that only say that this gateway did not send the log's requests."""
    if not group.breaks:
        return []
    answers = Correlation(other=[fact for fact in group.correlation().other if _only_answers(fact)])
    excused = {found.key for found in find_breaks(answers)}
    return [found for key, found in group.breaks.items() if key not in excused and found.kind != "unknown_order"]


def _only_answers(fact: Fact) -> bool:
    return isinstance(fact, VenueResponse) or (isinstance(fact, ExecutionReport) and not fact.trades)


def _example(group: TradeGroup, found: BreakView) -> int:
    """Return the journal id of the message that a break names, or else of the last that its words fit best."""
    if named := _OF_ONE_MESSAGE.match(found.detail):
        return int(named[1])
    if found.message:
        return found.message
    words = set(re.split(r"[\s,]+", found.detail.replace(". ", " ").rstrip(".")))
    side = "buy" if "55" in words else "sell" if "45" in words else None
    ranked = (
        (2 * (getattr(fact, "report_id", None) in words), False, False, journal_id_of(fact))
        if not isinstance(fact, ExecutionReport)
        else (fact.exec_id in words, fact.trades, fact.order_id in words or fact.side == side, fact.journal_id)
        for fact in group.facts
    )
    return max(ranked)[-1]
