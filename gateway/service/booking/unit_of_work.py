"""The one way to change trade state: add facts, then publish what follows from them, in one transaction."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from datetime import UTC, date, datetime

import structlog

from gateway.domain.calendar import new_york_date
from gateway.domain.facts import (
    EXEC_ID,
    EXEC_REF_ID,
    TRADE_REPORT_ID,
    ExecutionReport,
    Fact,
    RaisedAlarm,
    Withdrawn,
    journal_id_of,
    to_json,
    venue_key_prefix,
)
from gateway.domain.trade_groups.advance import advance
from gateway.domain.trade_groups.changes import Changes
from gateway.domain.trade_groups.context import Context
from gateway.domain.trade_groups.group import TradeGroup
from gateway.domain.trade_groups.index import GroupIndex, other_tickets
from gateway.domain.trade_groups.numbers import EVENTS, Numbers, face_counter, sign_offs_of, trade_numbers_of
from gateway.domain.trade_groups.restored import Restore
from gateway.fix.tags import MsgType
from gateway.runtime import stats
from gateway.service.booking.internal_error import open_internal_error
from gateway.service.booking.publish import RECOVERED, publish
from gateway.service.booking.stp_day import DAY_REACHED, day_taking_rows
from gateway.service.gateway import Gateway
from gateway.store import actions, bulk, counters, outbox, state
from gateway.store.booking import records, stp_rows, trade_groups
from gateway.store.database import Tx
from gateway.store.leader import Leadership
from gateway.store.outbox import HALTED
from gateway.store.restored import FILES_LOST_AT, FOUND_ROWS, PROOF, RECOVERING_FROM, RESTORED_AT
from gateway.stp.rows import file_name

log = structlog.get_logger()

SIGNED_DAY_CHANGED = "signed_day_changed"
_MOST_DAYS = 30  # on which a venue has used the ExecID(17) that a correction names, newest first
_NUMBERED = (EVENTS, "trade_group", "exchange", "order", "trade", "break", "alarm", "stp_chunk", "cme_trade")
_FLAGS = (HALTED, RECOVERED, DAY_REACHED, PROOF, RESTORED_AT, RECOVERING_FROM, FILES_LOST_AT, FOUND_ROWS)


class UnitOfWork:
    def __init__(self, gateway: Gateway, tx: Tx, *, upgrading: bool = False) -> None:
        self.gateway, self.tx, self._upgrading = gateway, tx, upgrading
        # This lock puts all changes in one order, and makes it safe to read each counter once.
        self.state = state.lock(tx, "booking")
        self.now = gateway.clock()  # taken under the lock, so that times run in commit order
        self.numbers = Numbers({name: self.state.numbers.get(name, 0) for name in _NUMBERED})
        self.counted = stats.Counters()  # what this unit of work adds to metrics and counters
        self._read: dict[str, int] = {}  # the counters as they are stored
        self._read_counters([*_FLAGS, face_counter(self.now), *_counters_of(new_york_date(self.now))])
        self._set = GroupIndex(self.numbers, gateway.settings.limits.max_messages_per_trade)
        self._actions: list[actions.Action] = []
        self.bodies: dict[str, str] = {}  # of the exchanges and orders that `commit` changed
        self.new_rows: stp_rows.NewRows | None = None  # the STP rows that `commit` stored

    def _read_counters(self, names: Iterable[str]) -> None:
        found = counters.read(self.tx, [name for name in names if name not in self._read])
        self._read |= found
        self.numbers.update(found)

    def add(self, facts: Sequence[Fact], *, new: bool = False, beside: Sequence[str] = ()) -> None:
        """File facts, in one trade group with the keys `beside`. `new` promises that none of their keys is stored."""
        keyed = [(fact, [*fact.correlation_keys(), *beside]) for fact in facts]
        if not new:
            wanted = {key for _, keys in keyed for key in keys}
            reports = [fact for fact in facts if isinstance(fact, ExecutionReport)]
            wanted.update(venue_key_prefix(EXEC_REF_ID, report.exec_id) for report in reports if report.exec_id)
            if self.numbers[FOUND_ROWS]:
                wanted.update(key for report in reports for key in report.stp_keys())
            if self._upgrading:  # a report whose identifiers are all placeholders has been filed before
                wanted.update(f"#{journal_id_of(fact)}" for fact in facts)
            found = trade_groups.find(self.tx, list(wanted - self._set.index.keys()))
            named = {(EXEC_ID, report.exec_ref_id) for report in reports}
            named.update((TRADE_REPORT_ID, report.capture.report_ref_id) for report in reports if report.capture)
            named.update(each for report in reports for each in other_tickets(report))
            for prefix in sorted(venue_key_prefix(kind, value) for kind, value in named if value):
                found |= trade_groups.newest_with_prefix(self.tx, prefix, _MOST_DAYS)
            self._set.index.update({key: number for key, number in found.items() if key not in self._set.index})
            self.load([number for number in set(found.values()) if number > 0])
        for fact, keys in keyed:
            if self.numbers[FOUND_ROWS] and isinstance(fact, ExecutionReport):  # it joins the rows found for it
                keys += [key for key in fact.stp_keys() if key in self._set.index]
            self._set.add(fact, keys)

    def filed_under(self, key: str) -> list[Fact]:
        """Return the facts of the trade group that a key of an added fact leads to."""
        number = self._set.index.get(key, 0)
        return self.group(number).facts if number > 0 else []

    def counter(self, name: str) -> int:
        """Return a counter's value, with what this unit of work has added to it."""
        self._read_counters([name])
        return self._read[name] + self.counted.get(name, 0)

    def act(self, actor: str, kind: str, subject: str, fact: Fact | None = None, reason: str | None = None) -> None:
        """Record who did what. A fact that a person causes is kept here, as the venue's are in the journal."""
        self._actions.append(actions.Action(self.now, actor, kind, subject, reason, to_json(fact) if fact else None))

    def decide(self, actor: str, kind: str, subject: str, fact: Fact, reason: str | None = None) -> None:
        self.act(actor, kind, subject, fact, reason)
        self.add([fact])

    def alarm(self, kind: str, subject: str, detail: str | None) -> None:
        raised = RaisedAlarm(self.numbers.next("alarm"), kind, subject, detail)
        self.decide("gateway", "alarm" if detail else "all_clear", subject, raised)

    def load(self, numbers: Sequence[int]) -> None:
        held = self._set.trade_groups.keys() | self._set.merged.keys()
        self._set.trade_groups |= trade_groups.load(self.tx, [number for number in numbers if number not in held])

    def group(self, number: int) -> TradeGroup:
        self.load([number])
        return self._set.trade_groups[self._set.current(number)]

    def review(self, numbers: Sequence[int]) -> None:
        """Advance these trade groups though they have no new facts."""
        self.load(numbers)
        self._set.touched |= dict.fromkeys(map(self._set.current, numbers))

    def _prepare(self) -> tuple[Context, stp_rows.File]:
        """Read all that advancing needs, since the core reads nothing itself."""
        gateway, stp = self.gateway, self.gateway.settings.stp
        groups = [self._set.trade_groups[number] for number in self._set.touched]
        days = {fact.trade_date for group in groups for fact in group.facts if isinstance(fact, ExecutionReport)}
        # A trade whose reports are no longer read as executions still has rows to cancel.
        days.update(it.booking.number[0] for group in groups for it in group.trades.values() if it.booking)
        file = stp_rows.File(file_name(new_york_date(self.now), stp.format), stp.release)
        file = file._replace(quantity_unit=gateway.profile.stp_quantity_unit)
        if days:
            self._read_counters(name for day in days for name in _counters_of(day))
            latest = stp_rows.latest(self.tx)
            name = file_name(day_taking_rows(self.now, self.numbers[DAY_REACHED], latest), stp.format)
            stored = latest if latest and latest.name == name else stp_rows.file(self.tx, name)
            # A file keeps the release and the unit that it began with, since a reader expects one of each.
            file = stored or file._replace(name=name)
        context = gateway.booking_context(self.now, self.numbers, file.release, file.quantity_unit)
        lost_at = self.numbers[FILES_LOST_AT]
        restore = Restore(self.numbers[RECOVERING_FROM], datetime.fromtimestamp(lost_at, UTC) if lost_at else None)
        return context._replace(upgrading=self._upgrading, restore=restore), file

    def _withdraw_overtaken_amendments(self) -> None:
        """Withdraw each queued amendment whose order has filled or ended, since it could reopen the order."""
        for group in [self._set.trade_groups[number] for number in self._set.touched]:
            if not (refs := group.unsent_amendments()):
                continue
            # If the correlator fails on the group, its order's state is unknown and they are all withdrawn.
            with suppress(Exception):
                refs = [ref for order in group.correlation().orders for ref in refs if order.has_overtaken(ref)]
            for row in outbox.claim_named(self.tx, refs, [MsgType.ORDER_CANCEL_REPLACE_REQUEST.value]):
                outbox.mark(self.tx, [row], outbox.WITHDRAWN)
                reason = "The order filled or ended before the amendment left."
                self.decide("gateway", "withdraw_amendment", row.ref.partition("-")[0], Withdrawn(row.ref), reason)

    def commit(self) -> list[Changes]:
        self._withdraw_overtaken_amendments()
        (context, file), changes = self._prepare(), {}
        for number in self._set.touched:
            group = self._set.trade_groups[number]
            try:
                changes[number] = advance(group, context)
            except Exception as error:  # one trade must never hold up another
                log.exception("correlation failed", group=number)
                changes[number] = open_internal_error(self.tx, group, error, context)
        with bulk.together(self.tx):
            self._save({number: change.group for number, change in changes.items()})
            self.bodies |= publish(self.tx, changes, self.numbers, self.counted, self.now)
            self._save_rows(file, [row for change in changes.values() for row in change.rows])
            actions.record(self.tx, *self._actions)
            self._save_state()
        self._flag_signed_days(changes.values())
        return list(changes.values())

    def _flag_signed_days(self, changes: Iterable[Changes]) -> None:
        """Open one break for each signed day whose trades have changed, unless it has one open."""
        late = {
            trade.view.trade_date: trade.view
            for change in changes
            for trade in change.trades
            if self._read.get(sign_offs_of(trade.view.trade_date))
            and (
                (trade.booking and not trade.view.order) or any(number == trade.number for number, _, _ in change.rows)
            )
        }
        for day, view in sorted(late.items()):
            keys = RaisedAlarm(0, SIGNED_DAY_CHANGED, str(day), None).correlation_keys()
            earlier = trade_groups.load(self.tx, list(trade_groups.find(self.tx, keys).values()))
            if not any(group.breaks for group in earlier.values()):
                work = UnitOfWork(self.gateway, self.tx)
                if earlier:  # or a resolution of the earlier break would hold for this one
                    work.alarm(SIGNED_DAY_CHANGED, str(day), None)
                detail = f"Trades have changed since {day} was signed off, beginning with {view.id} in {view.cusip}."
                work.alarm(SIGNED_DAY_CHANGED, str(day), detail)
                work.commit()

    def _save_rows(self, file: stp_rows.File, rows: Sequence[tuple[int, int, bytes]]) -> None:
        if rows:
            numbered = [(self.numbers.next("stp_chunk"), trade, data) for trade, _, data in rows]
            self.new_rows = stp_rows.add(self.tx, file, numbered, self.now)
            self.counted.count(stats.STP_ROWS, by=sum(count for _, count, _ in rows))

    def _save_state(self) -> None:
        metrics = {key: amount for key, amount in self.counted.items() if key.startswith(stats.PREFIX)}
        self.state.count(metrics)
        self.state.numbers = {name: self.numbers[name] for name in _NUMBERED}
        state.save(self.tx, "booking", self.state)
        added = {name: amount for name, amount in self.counted.items() if name not in metrics}
        moved = {name: self.numbers[name] - was for name, was in self._read.items() if self.numbers[name] != was}
        counters.add(self.tx, added | moved)

    def save_facts(self) -> list[int]:
        """Store the facts in place of `commit`, while the journal is read again. Returns the groups to advance."""
        self._save({number: self._set.trade_groups[number] for number in self._set.touched})
        for old in self._set.absorbed:  # some of its facts are yet to be filed again
            trade_groups.redirect(self.tx, old, self._set.current(old))
        self._save_state()
        return list(self._set.touched)

    def _save(self, changed: dict[int, TradeGroup]) -> None:
        working = self._set
        keys = set(working.new_keys)
        gone = [old for old in working.absorbed if old not in working.created]
        for old in gone:
            keys.update(working.absorbed[old].correlation_keys())
            records.move(self.tx, working.absorbed[old], working.current(old))
            working.index |= dict.fromkeys(keys - working.index.keys(), old)
        trade_groups.save(self.tx, changed, [(key, working.current(working.index[key])) for key in sorted(keys)], gone)


def _counters_of(day: date) -> tuple[str, str]:
    return trade_numbers_of(day), sign_offs_of(day)


def last_journal_id(group: TradeGroup) -> int:
    return max(map(journal_id_of, group.facts))


@contextmanager
def unit_of_work(
    gateway: Gateway, leadership: Leadership | None = None, *, scoped: bool = False
) -> Iterator[UnitOfWork]:
    with gateway.database.write(scoped=scoped) as tx:
        if leadership:
            leadership.check(tx)
        work = UnitOfWork(gateway, tx)
        yield work
        work.commit()
