"""Carries out the state table's actions for one connection. Whatever it sends is committed first, with its number."""

from collections import deque
from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import UTC, datetime
from functools import partial
from typing import Protocol

import structlog

from gateway.domain.notes import OUT, Draft
from gateway.fix.codec import MASK, SESSION_TYPES, SOH, Framer, enclose, peek, split, utc_timestamp, whole_number
from gateway.fix.tags import MsgType, Tag
from gateway.fix.values import timestamp
from gateway.session.engine import Engine, EngineError
from gateway.session.events import Action, CheckExpected, Command, Event, Feed, LoadResend, Numbering, Send
from gateway.session.reader import FrameReader, Incoming
from gateway.session.recovery import PAGE_MESSAGES, Resend
from gateway.session.state import NO_MESSAGE, VALUE_IS_WRONG, Phase, Session, SessionState, rejection
from gateway.session.transport import Passwords, Transport

BATCH_BYTES = 384 * 1024  # about 1,000 reports
BATCH_ORDERS = 500
MOST_BACKLOG_BYTES = 256 * 1024  # beyond it, orders stay in the outbox, where they can still be withdrawn
MOST_WAITING = 1000  # resends and what is behind them. Beyond it, a ResendRequest is ignored.

log = structlog.get_logger()


class SessionStore(Protocol):
    """What a connection needs from the database.

    Any method may raise UnavailableError or LostLeadershipError, and nothing may be sent after either.
    """

    def lead(self) -> bool:
        """Take the lead if it is free."""

    def keep_lead(self) -> None:
        """Return only if nobody else can have taken over."""

    def resign(self) -> None: ...

    def should_be_up(self) -> bool:
        """Return whether the operator and the schedule want a connection now."""

    def has_queued(self) -> bool: ...

    def expire_overdue(self) -> None: ...

    def claim_attempt(self) -> float:
        """Return 0 if a connection may be attempted now, and otherwise the seconds to wait."""

    def report(self, error: str) -> None:
        """Say why there is no connection."""

    def begin(self, address: str) -> SessionState | None:
        """Return the numbers for a new connection, after any reset that is due, or None if none is wanted now."""

    def commit(self, records: Sequence[Draft], state: SessionState, limit: int, number: Numbering) -> None:
        """Commit the records and the state, with up to `limit` queued messages, which `number` adds to the records."""

    def start_epoch(self) -> None:
        """Begin a new run of sequence numbers, because the venue has reset them."""

    def pass_over(self, last: int) -> None:
        """Record that a SequenceReset has skipped the numbers from the next that we expect up to `last`."""

    def ask_status(self) -> None:
        """Have the worker ask about every live order, because reports may have been missed."""

    def note_proof(self) -> None:
        """Record that the venue has had messages that this database lacks, so that nothing queued may leave."""

    def check_expected(self, epoch: int, number: int) -> None:
        """Note proof if the venue expects a number that it is known to have passed, since it is then in a later run."""

    def sent(self, epoch: int, first: int, last: int, limit: int) -> list[tuple[Draft, bool]]:
        """Return our application messages with these numbers, each with whether it is past its deadline."""


class Connection:
    def __init__(
        self, session: Session, store: SessionStore, transport: Transport, engine: Engine, passwords: Passwords
    ) -> None:
        self._session, self._spec, self._state, self._saved = session, session.spec, session.state, session.opening
        self._store, self._transport, self._engine, self._passwords = store, transport, engine, passwords.fields()
        self._framer = Framer()
        self._reader = FrameReader(session.spec.fix, engine.data_tags, passwords.current, passwords.new)
        self._headers = [session.spec.header_for(application=application) for application in (False, True)]
        self._records: list[Draft] = []
        self._uncommitted = bytearray()  # for the venue, once the records are committed
        self._waiting: deque[Resend | bytearray] = deque()  # a resend under way, and what must leave after it
        self._first_turn = self.orders_waiting = True

    @property
    def _has_room(self) -> bool:
        return len(self._transport.backlog) < MOST_BACKLOG_BYTES

    @property
    def can_send(self) -> bool:
        ready = self._session.phase is Phase.LOGGED_ON and self._session.settled and not self._engine.sent_logout
        return ready and self._has_room and not self._waiting

    @property
    def busy(self) -> bool:
        """Whether the next turn has something to send, whatever arrives."""
        return (self.orders_waiting and self.can_send) or (bool(self._waiting) and self._has_room)

    def turn(self, now: float) -> bool:
        """Take what has arrived, commit it with what is to leave, and send that. Return whether to go on."""
        session, transport = self._session, self._transport
        blocked, received = bool(transport.backlog), transport.receive(BATCH_BYTES)
        if self._first_turn:
            self._first_turn, session.logon_sent = False, bool(received) or not transport.broken
            self._collect()
        for frame in self._framer.feed(received):
            message = self._reader.read(frame)
            self._perform(session.receive(message, now), now, message)
            if self._spec.fix.max_latency_seconds and self._wrong_time(message, self._spec.fix.max_latency_seconds):
                self.handle(Event.WRONG_TIME, now, message)
        if self._engine.logged_on or not session.logon:
            self.handle(Event.END_OF_BATCH, now)
        self._collect()
        if over := session.finish_if_over(now, transport.broken, self._engine.connected):
            self.handle(Event.END_OF_BATCH, now)
            if self._state.last_error is None:
                log.info("logged out", session=self._spec.name)
            elif session.logon or session.reason != session.opening.last_error:
                log.warning("disconnected", session=self._spec.name, reason=session.reason)
        self._commit(now, claim=self.orders_waiting and self.can_send)
        self._resend(now)
        if (unsent := len(transport.backlog)) and session.logon_sent:
            self._store.keep_lead()
            transport.flush()
            if blocked and len(transport.backlog) < unsent:  # a full socket has made room
                session.liveness.read_at = now
        return not over

    def _wrong_time(self, message: Incoming, most: int) -> bool:
        sent_at = timestamp(peek(message.raw, Tag.SendingTime))
        return not message.fault and (not sent_at or abs((datetime.now(UTC) - sent_at).total_seconds()) > most)

    def handle(self, event: Event, now: float, message: Incoming = NO_MESSAGE) -> None:
        self._perform(self._session.handle(event, now, message), now, message)

    def _perform(self, actions: list[Action], now: float, message: Incoming) -> None:
        for action in actions:
            match action:
                case Draft():
                    self._records.append(action)
                case Feed():
                    self._engine.feed(*action)
                case Send():
                    self._engine.send(*action)
                case LoadResend():
                    self._begin_resend(*action, now, message)
                case CheckExpected():
                    self._store.check_expected(self._state.epoch, action.number)
                case Command.RENUMBER:
                    self._engine.renumber(self._state.next_out)
                case Command.ASK_STATUS:
                    self._store.ask_status()
                case Command.NOTE_PROOF:
                    self._store.note_proof()
                case Command.LOG_OUT:
                    self._engine.log_out()
                case Command.CHECK_LOGON:
                    self.handle(Event.LOGON_VALID if self._engine.logged_on else Event.LOGON_INVALID, now, message)
                case Command.SUBSCRIBE:
                    log.info("logged on", session=self._spec.name, next_in=self._state.next_in)
                    request = self._spec.recovery.request(self._session.logon)
                    if request and self._engine.send(*request) is None:
                        raise EngineError("the subscription is not valid FIX")
                case Command.PASS_OVER:
                    self._collect()
                    self._commit(now, claim=False)
                    self._store.pass_over((message.number(Tag.NewSeqNo) or 0) - 1)
                    self.handle(Event.PASSED_OVER, now, message)
                case Command.START_EPOCH:
                    self._collect()
                    self._uncommitted.clear()  # these numbers now mean nothing to the venue
                    self._waiting.clear()
                    self._commit(now, claim=False)
                    self._store.start_epoch()
                    self.handle(Event.EPOCH_STARTED, now, message)

    def _begin_resend(self, first: int, last: int | None, now: float, request: Incoming) -> None:
        self._collect()
        highest = self._state.next_out - 1
        last = min(last or highest, highest)
        if first > highest + 1:
            text = f"The last MsgSeqNum(34) sent is {highest}"
            self._engine.send(*rejection(request, Tag.BeginSeqNo, VALUE_IS_WRONG, text))
        coming = any(isinstance(it, Resend) and it.first <= first and last <= it.last for it in self._waiting)
        if first <= last and not coming and len(self._waiting) < MOST_WAITING:
            self._commit(now, claim=False)  # what is already numbered must leave before a gap fill covers it
            self._waiting.append(Resend(self._spec.name, self._state.epoch, first, last))
            log.info("resending", session=self._spec.name, first=first, last=last)

    def _resend(self, now: float) -> None:
        """Move one page of a resend towards the socket, and what was behind it if it was the last."""
        waiting, backlog = self._waiting, self._transport.backlog
        if waiting and self._has_room and isinstance(resend := waiting[0], Resend):
            sent = self._store.sent(resend.epoch, resend.first, resend.last, PAGE_MESSAGES)
            wire = bytearray()
            for record in resend.page(sent, self._spec.fix, utc_timestamp(datetime.now(UTC))):
                if record.direction == OUT:
                    if self._adds_to(record.msg_type):
                        record = record._replace(raw=self._complete(record.raw, {}))
                    wire += record.raw
                if record.direction != OUT or record.msg_type in SESSION_TYPES:
                    self._records.append(record)
            self._commit(now, claim=False)
            backlog += wire
            self._session.resending(now)
            if resend.first > resend.last:
                waiting.popleft()
        while waiting and isinstance(behind := waiting[0], bytearray):
            backlog += behind
            waiting.popleft()

    def _commit(self, now: float, *, claim: bool) -> None:
        self.orders_waiting &= not claim
        if claim or self._records or self._state != self._saved:
            self._store.commit(self._records, self._state, BATCH_ORDERS if claim else 0, partial(self._number, now))
            self._records.clear()
            self._saved = replace(self._state)
        if self._uncommitted:
            self._session.liveness.sent_at = now
            if self._waiting:
                self._waiting.append(self._uncommitted)
            else:
                self._transport.backlog += self._uncommitted
            self._uncommitted = bytearray()

    def _number(self, now: float, orders: list[tuple[str, str]]) -> list[int | None]:
        for msg_type, body in orders:
            if msg_type == MsgType.RESEND_REQUEST:  # an operator's
                asked = dict(split(body.encode()))
                first, last = (whole_number(asked[tag]) for tag in (Tag.BeginSeqNo, Tag.EndSeqNo))
                self._session.asked_again.append(range(first or 1, last + 1 if last else self._state.next_in))
        if numbers := [self._engine.send(msg_type, body) for msg_type, body in orders]:
            self._session.last_order_at, self.orders_waiting = now, len(orders) >= BATCH_ORDERS
            self._collect()
            if any(number and number >= self._state.next_out for number in numbers):
                raise EngineError("the engine stopped in the middle of a batch")
        return numbers

    def _collect(self) -> None:
        for raw in self._engine.collect():
            msg_type, number, wire = peek(raw, Tag.MsgType) or "", int(peek(raw, Tag.MsgSeqNum) or 0), raw
            if self._adds_to(msg_type):
                wire = self._complete(raw, self._passwords)
                raw = self._complete(raw, dict.fromkeys(self._passwords, MASK))
            self._state.next_out = number + 1
            self._records.append(Draft(self._spec.name, self._state.epoch, OUT, number, msg_type, raw))
            self._uncommitted += wire

    def _adds_to(self, msg_type: str) -> bool:
        has_header = bool(self._headers[msg_type not in SESSION_TYPES])
        return has_header or msg_type == MsgType.LOGON or msg_type in self._spec.constants

    def _complete(self, raw: bytes, passwords: Mapping[int, str]) -> bytes:
        """Add our own fields, and a Logon's interval and credentials, which the engine never sees."""
        kind, *fields = split(raw)[2:-1]
        first, last = self._spec.constants.get(kind[1], ((), ()))
        fields = [*first, *fields]
        own = {tag for tag, _ in fields}  # from the message's layout, or from its first sending
        header = [field for field in self._headers[kind[1] not in SESSION_TYPES].items() if field[0] not in own]
        if kind == (Tag.MsgType, MsgType.LOGON):
            fix = self._spec.fix
            fields = [(tag, str(fix.heartbeat_seconds) if tag == Tag.HeartBtInt else value) for tag, value in fields]
            expected = str(self._state.next_in) if fix.send_next_expected else None
            added = ((Tag.NextExpectedMsgSeqNum, expected), (Tag.Username, fix.username), *passwords.items())
            fields += [(tag, value) for tag, value in added if value]
        return enclose("".join(f"{tag}={value}{SOH}" for tag, value in (kind, *header, *fields, *last)))
