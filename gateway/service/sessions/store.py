"""The session's view of the database: its numbers, the journal and the outbox, behind the leader's fence."""

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import fields
from datetime import UTC, datetime
from hashlib import blake2b
from itertools import takewhile

import structlog

from gateway.domain.facts import ExecutionReport, StatusAsked, parent_id_of
from gateway.domain.notes import IN, OUT, Alarm, Draft, Undelivered
from gateway.errors import LostLeadershipError
from gateway.fix.codec import SESSION_TYPES, peek
from gateway.fix.refs import refs_in
from gateway.fix.tags import MsgType, Tag
from gateway.runtime import stats
from gateway.service.sessions import silence
from gateway.service.sessions.numbers import (
    INSTRUCTIONS,
    NAME,
    STATUS_DONE,
    STATUS_DUE,
    ask_status,
    comp_id_problem,
    new_row,
    next_epoch,
    pass_over,
    renamed,
)
from gateway.session import schedule
from gateway.session.events import Numbering, noted
from gateway.session.state import SessionSpec, SessionState
from gateway.store import counters, journal, leader, outbox, restored, sessions
from gateway.store.booking import trade_groups
from gateway.store.database import Database, Tx
from gateway.store.leader import Leadership
from gateway.store.outbox import Queued
from gateway.store.sessions import SessionRow

log = structlog.get_logger()
_MOST_UNAPPLIED = 1000  # a worker that is further behind holds back every amendment
_MOST_LOST_HEARTBEATS = 4  # `liveness.py` gives up on a venue that has read none of these
_MOST_REMEMBERED = 100_000  # an older report goes into the journal again, and changes nothing
# BodyLength, CheckSum, PossDupFlag, SendingTime, OrigSendingTime and LastMsgSeqNumProcessed
_OF_THE_SENDING = re.compile(rb"\x01(?:9|10|43|52|122|369)=[^\x01]*")


def _expire(tx: Tx, name: str, epoch: int, rows: Sequence[outbox.Queued], now: datetime) -> None:
    outbox.mark(tx, rows, outbox.EXPIRED)
    journal.append(
        tx, [noted(name, epoch, Undelivered("expired", refs_in(row.msg_type, row.body))) for row in rows], now
    )


class SqlSessionStore:
    """Implements `connection.SessionStore`.

    `on_journal` wakes the worker after a commit that adds to the journal. `on_lead` runs before a new leader connects.
    """

    def __init__(
        self,
        database: Database,
        spec: SessionSpec,
        leadership: Leadership,
        on_journal: Callable[[], None],
        on_lead: Callable[[Leadership], None] | None = None,
    ) -> None:
        self._database, self._leadership, self._on_journal, self._on_lead = database, leadership, on_journal, on_lead
        self._name, self._fix, self._recovery = spec.name, spec.fix, spec.recovery
        self._first_entry = 0  # the journal id from which this connection's entries begin
        self._known: KnownReports | None = None  # on a connection that begins during a recovery
        self._after_doubtful_logon = False
        self._proof_waits = False  # for the worker, which will end this connection
        self._proof_noted = False  # since the last Logon that the venue took
        self._after_silence = False  # until the first messages are about to leave
        self._logon_number = 0  # of this connection
        self._in_doubt_below = (0, 0)  # an epoch, and the number below which its messages are not resent

    def lead(self) -> bool:
        if self._name == NAME:
            silence.note(self._database, self._fix.schedule, datetime.now(UTC))
        if not self._leadership.acquire():
            return False
        with self._locked() as (tx, row, now):
            row = row._replace(fence=leader.current(tx)[self._leadership.role].fence, connected=False, logged_on=False)
            if renamed(row, self._fix):
                row = self._rename(tx, row, now)
            sessions.put(tx, row)
            self._after_silence = self._name == NAME and silence.pending(tx)
        if self._on_lead:
            self._on_lead(self._leadership)
        return True

    def _rename(self, tx: Tx, row: SessionRow, now: datetime) -> SessionRow:
        if self._recovery.resets_at_logon or (row.next_in == 1 and not row.highest_in):  # there is nothing to lose
            return next_epoch(tx, row._replace(highest_in=0), self._fix, now)
        problem = comp_id_problem(row, self._fix)
        log.error("not connecting", session=self._name, reason=problem)
        if row.last_error != problem:
            journal.append(tx, [noted(self._name, row.epoch, Alarm("sequence_number", self._name, problem))], now)
        return row._replace(alarmed=True, last_error=problem)

    def keep_lead(self) -> None:
        self._leadership.renew()
        if not self._leadership.fresh:  # a renewal counts from its start, and this one had to wait
            self._leadership.renew()
        if not self._leadership.fresh:
            raise LostLeadershipError("the lease has run out")

    def resign(self) -> None:
        self._leadership.release()

    def should_be_up(self) -> bool:
        with self._database.read() as tx:
            row = sessions.find(tx, self._name)
        now = datetime.now(UTC)
        if row is None or (row.connected and schedule.reset_due(self._fix.schedule, row.epoch_started_at, now)):
            return False
        return self._wanted(row, now)

    def _wanted(self, row: SessionRow, now: datetime) -> bool:
        return row.wanted and not renamed(row, self._fix) and schedule.is_open(self._fix.schedule, now)

    def has_queued(self) -> bool:
        with self._database.read() as tx:
            return self._recovery.sends_orders and outbox.oldest(tx) is not None

    def expire_overdue(self) -> None:
        if self.has_queued():
            with self._locked() as (tx, row, now):
                _expire(tx, self._name, row.epoch, outbox.claim_overdue(tx, now), now)

    def claim_attempt(self) -> float:
        """Return the seconds until the next attempt. The database spaces them, so no restart or standby adds any."""
        if not self._recovery.spaces_attempts:
            return 0
        name, spacing = f"attempt {self._name}", self._fix.reconnect_seconds
        with self._locked() as (tx, _, now):
            milliseconds = int(now.timestamp() * 1000)
            last = min(counters.value(tx, name), milliseconds)  # the clock may have been set back
            wait = max(0.0, spacing - (milliseconds - last) / 1000)
            counters.put(tx, name, last if wait else milliseconds)
        return wait

    def report(self, error: str) -> None:
        with self._locked() as (tx, row, _):
            if row.last_error != error:
                log.warning("not connected", session=self._name, reason=error)
                sessions.put(tx, row._replace(last_error=error))

    def begin(self, address: str) -> SessionState | None:
        with self._database.read() as tx:
            recovering = self._name == NAME and bool(counters.value(tx, restored.RECOVERING_FROM))
            self._known = KnownReports(tx, self._name) if recovering else None
        with self._locked() as (tx, row, now):
            at = counters.read(tx, [restored.PROOF, restored.RECOVERING_FROM])
            if not self._wanted(row, now) or (self._name == NAME and bool(at[restored.RECOVERING_FROM]) != recovering):
                return None
            self._first_entry, self._proof_waits = journal.head(tx) + 1, bool(at[restored.PROOF])
            if self._recovery.resets_at_logon:  # the replay covers any gap, and there are no orders to be in doubt
                row = row._replace(highest_in=0)
            # After a restore, a reset would put out of reach all that the venue is to resend.
            asked = self._fix.reset_on_logon and not (row.reset_pending or recovering)
            always = self._recovery.resets_at_logon or asked
            if (scheduled := schedule.reset_due(self._fix.schedule, row.epoch_started_at, now)) or always:
                in_doubt = self._recovery.sends_orders and not row.logged_out_cleanly
                row = next_epoch(tx, row, self._fix, now, in_doubt=in_doubt, unseen=in_doubt or not scheduled)
                row = row._replace(reset_pending=True)
            if row.reset_pending:
                row = row._replace(next_in=1, next_out=1)
            row, self._logon_number = row._replace(connected=True, address=address), row.next_out
            sessions.put(tx, row)
        return SessionState(*(getattr(row, field.name) for field in fields(SessionState)))

    def commit(self, records: Sequence[Draft], state: SessionState, limit: int, number: Numbering) -> None:
        if limit and self._after_silence:
            with self._locked() as (tx, session, now):
                if silence.pending(tx):
                    silence.end_in_doubt(tx, session, self._fix.schedule, now)
            self._after_silence = False
        with self._database.write() as tx:
            self._leadership.check(tx)
            if self._after_doubtful_logon and not self._proof_waits and names_a_queued_order(tx, records):
                self._note_proof(tx)
            self._after_doubtful_logon = bool(state.unanswered_logon or state.raised_from)
            self._proof_noted &= not state.logged_on
            rows = outbox.claim(tx, limit) if limit and self._recovery.sends_orders and not self._proof_waits else []
            now, counts, sent = datetime.now(UTC), stats.Counters(), {}
            expired = [row for row in rows if row.deadline and row.deadline <= now]
            rows = [row for row in rows if not row.deadline or row.deadline > now]
            rows = may_leave(tx, rows, records, state)
            numbers = number([(row.msg_type, row.body) for row in rows])
            if not sessions.advance(tx, self._name, vars(state)):
                raise LostLeadershipError("an operator has changed the sequence numbers")
            now = datetime.now(UTC)
            for row, seq_num in zip(rows, numbers, strict=True):
                if seq_num is None:
                    log.error("a queued message is not valid FIX, and expires unsent", ref=row.ref)
                    expired.append(row)
                else:
                    sent[row.id] = seq_num
                    counts.observe(stats.SEND_LATENCY, (now - row.created_at).total_seconds())
            if state.logged_on and any(one.msg_type == MsgType.LOGON and one.direction == IN for one in records):
                counts.count(stats.LOGONS, self._name)
            if self._known:
                records = self._known.leave_out(tx, records)
            first = journal.append(tx, records, now, counts)
            entries = {record.seq_num: at for at, record in enumerate(records, first) if record.direction == OUT}
            outbox.mark_sent(tx, {row: entries[seq_num] for row, seq_num in sent.items()})
            _expire(tx, self._name, state.epoch, expired, now)
        # Our own messages wait for the worker's next poll, or are applied with the venue's answer if that comes first.
        if expired or any(record.direction != OUT for record in records):
            self._on_journal()

    def start_epoch(self) -> None:
        with self._locked() as (tx, row, now):
            if not row.connected:
                raise LostLeadershipError("an operator has changed the sequence numbers")
            sessions.put(tx, row := next_epoch(tx, row, self._fix, now))
        log.warning("the venue reset the sequence numbers", session=self._name, epoch=row.epoch)

    def pass_over(self, last: int) -> None:
        with self._locked() as (tx, row, now):
            if not row.connected:
                raise LostLeadershipError("an operator has changed the sequence numbers")
            pass_over(tx, row, row.next_in, last, "a SequenceReset has passed over them", now)
            sessions.put(tx, row._replace(next_in=last + 1))

    def ask_status(self) -> None:
        with self._locked() as (tx, _, _):
            ask_status(tx)

    def note_proof(self) -> None:
        if self._name == NAME and not self._proof_noted:
            with self._locked() as (tx, _, _):
                self._note_proof(tx)

    def check_expected(self, epoch: int, number: int) -> None:
        with self._database.read() as tx:
            gone_back = not self._known and has_had(tx, self._name, epoch, number)
        if gone_back:
            self.note_proof()
        elif self._after_silence:
            with self._locked() as (tx, row, now):
                silence.venue_expects(tx, row, number, self._logon_number, now)
            if number < self._logon_number:
                self._in_doubt_below = epoch, self._logon_number

    def _note_proof(self, tx: Tx) -> None:
        counters.put(tx, restored.PROOF, counters.value(tx, restored.PROOF) or self._first_entry)
        self._proof_waits = self._proof_noted = True

    def sent(self, epoch: int, first: int, last: int, limit: int) -> list[tuple[Draft, bool]]:
        if self._proof_waits:  # the venue may have had them under other numbers, so they are about to be put in doubt
            return []
        if epoch == self._in_doubt_below[0]:
            first = max(first, self._in_doubt_below[1])
        with self._database.read() as tx:
            found = sessions.resendable(tx, self._name, epoch, first, last, limit)
            overdue = outbox.overdue_among(tx, [entry.id for entry in found], datetime.now(UTC))
        return [(Draft(self._name, epoch, OUT, one.seq_num, one.msg_type, one.raw), one.id in overdue) for one in found]

    @contextmanager
    def _locked(self) -> Iterator[tuple[Tx, SessionRow, datetime]]:
        with self._database.write() as tx:
            self._leadership.check(tx)
            now = datetime.now(UTC)
            yield tx, sessions.lock(tx, new_row(self._name, self._fix, now)), now
        self._on_journal()


def may_leave(tx: Tx, rows: list[Queued], arriving: Sequence[Draft], state: SessionState) -> list[Queued]:
    """Return the claimed rows that can be sent now. The worker withdraws an amendment once it has seen the fill."""
    orders = {
        row.id: parent_id_of(row.ref) or "" for row in rows if row.msg_type == MsgType.ORDER_CANCEL_REPLACE_REQUEST
    }
    if not orders:
        return rows
    at = counters.read(tx, [STATUS_DUE, STATUS_DONE])
    unapplied = journal.unapplied(tx, _MOST_UNAPPLIED)
    behind = state.highest_in >= state.next_in or at[STATUS_DUE] != at[STATUS_DONE] or len(unapplied) == _MOST_UNAPPLIED
    # Each of an order's ClOrdIDs begins with its id.
    news = b"".join(each.raw for some in (unapplied, arriving) for each in some if each.direction == IN)
    held = {name for name in orders.values() if behind or name.encode() in news or _awaits_status(tx, name)}
    return [row for row in rows if orders.get(row.id) not in held]


def _awaits_status(tx: Tx, order: str) -> bool:
    """Return whether the venue has yet to say how the order stands, after reports may have been missed."""
    groups = trade_groups.load(tx, list(trade_groups.find(tx, [order]).values())).values()
    facts = [fact for group in groups for fact in group.facts if isinstance(fact, ExecutionReport | StatusAsked)]
    facts = [fact for fact in facts if parent_id_of(fact.ref) == order]
    heard = max((fact.journal_id for fact in facts if isinstance(fact, ExecutionReport)), default=0)
    return any(isinstance(fact, StatusAsked) and fact.after >= heard for fact in facts)


def _is_report(record: Draft) -> bool:
    return record.direction == IN and record.msg_type not in SESSION_TYPES


def _digest(raw: bytes) -> bytes:
    # Sorted, because a venue may order its header differently in a resend.
    return blake2b(b"\x01".join(sorted(_OF_THE_SENDING.sub(b"", raw).split(b"\x01"))), digest_size=16).digest()


class KnownReports:
    """The reports that were in the journal at a restore. The venue resends all, and these are not stored twice."""

    def __init__(self, tx: Tx, session: str) -> None:
        self._witness = counters.value(tx, restored.WITNESS)
        self._ids: dict[bytes, int] = {}
        for journal_id, raw in sessions.last_received(tx, session, _MOST_REMEMBERED):
            self._ids.setdefault(_digest(raw), journal_id)

    def leave_out(self, tx: Tx, records: Sequence[Draft]) -> list[Draft]:
        known = [record.direction == IN and self._ids.get(_digest(record.raw)) for record in records]
        if self._witness and self._witness in known:
            counters.put(tx, restored.WITNESS, 0)
        return [record for record, journal_id in zip(records, known, strict=True) if not journal_id]


def has_had(tx: Tx, session: str, epoch: int, number: int) -> bool:
    """Return whether the venue must have had some of our messages from this number on.

    It has if it answered one, or if they hold more Heartbeats than can be lost before a connection is given up.
    """
    sent = sessions.last_sent(tx, session, epoch, number)
    if sum(entry.msg_type == MsgType.HEARTBEAT for entry in sent) > _MOST_LOST_HEARTBEATS:
        return True
    orders = [entry for entry in sent if entry.msg_type in INSTRUCTIONS]
    refs = {ref for entry in orders for ref in refs_in(entry.msg_type, entry.raw.decode("latin-1"))}
    reports = sessions.last_received(tx, session, _MOST_REMEMBERED) if orders else ()
    later = takewhile(lambda report: report[0] > orders[-1].id, reports)
    return any(peek(raw, tag) in refs for _, raw in later for tag in (Tag.ClOrdID, Tag.AllocID))


def names_a_queued_order(tx: Tx, records: Sequence[Draft]) -> bool:
    """Whether the venue reports on an order that this database has yet to send."""
    named = {peek(record.raw, Tag.ClOrdID) for record in records if _is_report(record)}
    queued = (row for row in (outbox.claim_all(tx) if named else ()) if row.msg_type in outbox.ORDER_TYPES)
    return any(named.intersection(refs_in(row.msg_type, row.body)) for row in queued)
