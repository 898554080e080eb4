"""The acceptor's side of one FIX 4.4 session. It knows nothing of what the application messages mean.

Everything that one turn of the event loop produces is numbered, committed and only then written, in `flush`.
"""

import asyncio
import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from secrets import compare_digest

import msgspec

from gateway.fix.codec import BEGIN_STRING, SOH, Field, Frame, enclose, join, peek, split, utc_timestamp, whole_number
from simulator.acceptor import Connection
from simulator.faults import Faults, Outgoing
from simulator.storage import Storage

_ASK_AGAIN_SECONDS = 5


class SessionRejectError(Exception):
    """Raised by the application to have a message answered with a Reject (35=3)."""

    def __init__(self, reason: int, tag: int | None, text: str) -> None:
        super().__init__(text)
        self.reason, self.tag = reason, tag


@dataclass(frozen=True)
class Identity:
    comp_id: str
    client_comp_id: str
    username: str | None = None
    password: str | None = None


class Numbers(msgspec.Struct):
    epoch: int = 1
    next_in: int = 1
    next_out: int = 1
    # The first message that the client has had no chance to see. A reset carries these over instead of losing them.
    unseen_from: int | None = None
    # Our reset stays pending, across connections, until the client has answered it.
    reset_pending: bool = False
    discarding: bool = False  # the pending reset carries nothing over


class Session:
    def __init__(self, identity: Identity, storage: Storage, faults: Faults, deliver: Callable[[bytes], None]) -> None:
        self._identity, self._storage, self._faults, self._deliver = identity, storage, faults, deliver
        saved = storage.values("session")
        self.numbers = msgspec.json.decode(saved[0], type=Numbers) if saved else Numbers()
        self.before_commit: Callable[[], None] = lambda: None
        self.constants: dict[str, list[Field]] = {}  # what each session message must have
        self._connection: Connection | None = None
        self._batch: list[Outgoing] = []
        self._wire: list[tuple[bytes, bool]] = []  # True marks a message that faults may strike
        self._early: dict[int, bytes | None] = {}  # beyond a gap; None once it has been acted on
        self._asked_through, self._asked_at = 0, 0.0
        self._heartbeat_seconds = 0
        self._tested = self._flush_due = False

    @property
    def logged_on(self) -> bool:
        return self._connection is not None

    def accept(self) -> Connection:
        return Connection(self._receive, self._lost)

    def send(self, msg_type: str, fields: list[Field]) -> None:
        """Send an application message. Without a connection it is numbered all the same, and waits for a resend."""
        self._batch.append((msg_type, fields))
        self._flush_soon()

    def flush(self) -> None:
        self._number_batch()
        self.before_commit()
        self._storage.put("session", "", msgspec.json.encode(self.numbers))
        self._storage.commit()
        wire, self._wire, self._flush_due = self._wire, [], False
        if self._connection and wire:
            self._transmit(self._connection, wire)

    def disconnect(self) -> None:
        if self._connection:
            self._connection.close()

    def log_out(self, text: str | None = None) -> None:
        if self._connection:
            self._number_batch()
            self._emit("5", [(58, text)] if text else [])
            self.flush()
            self.disconnect()

    def reset(self, announce: bool = True) -> None:
        """Start again from 1: by a Logon with ResetSeqNumFlag(141), now or at the next logon, or else unannounced."""
        if not announce:
            self.disconnect()
            self.numbers = Numbers(epoch=self.numbers.epoch + 1)
        elif not self.numbers.reset_pending:
            self.numbers.reset_pending = True
            if self._connection:
                self._restart_numbering()
        self._flush_soon()

    def tick(self) -> None:
        """Call several times a second."""
        if not (connection := self._connection):
            return
        now, interval = time.monotonic(), self._heartbeat_seconds
        if self._early and now - self._asked_at > _ASK_AGAIN_SECONDS:
            self._ask_for_resend()
        silence = now - connection.last_received
        if interval and silence > 2.4 * interval:
            self.log_out("No answer to a TestRequest")
        elif interval and silence > 1.2 * interval and not self._tested:
            self._tested = True
            self._emit("1", [(112, f"TEST{self.numbers.next_out}")])
        elif interval and now - connection.last_sent >= interval:
            self._emit("0", [])

    def _receive(self, connection: Connection, frame: Frame) -> None:
        raw, numbers = frame.raw, self.numbers
        msg_type, seq_num = peek(raw, 35), whole_number(peek(raw, 34))
        addressed = raw.startswith(f"8={BEGIN_STRING}{SOH}".encode()) and (
            (peek(raw, 49), peek(raw, 56)) == (self._identity.client_comp_id, self._identity.comp_id)
        )
        self._storage.record("in", numbers.epoch, raw)
        self._flush_soon()
        self._tested = False
        if connection is not self._connection:
            # A stranger or a second connection gets no answer, which would use up one of the session's numbers.
            if self._connection or not (frame.intact and addressed and msg_type == "A" and seq_num):
                connection.close()
            else:
                self._log_on(connection, raw, seq_num)
        elif not frame.intact:
            return
        elif not (addressed and seq_num):
            self.log_out("BeginString(8), SenderCompID(49), TargetCompID(56) or MsgSeqNum(34) is wrong")
        elif msg_type == "A" and peek(raw, 141) == "Y":
            if not numbers.reset_pending:
                self._restart_numbering()
            self._reset_agreed(seq_num)
        elif msg_type == "4" and peek(raw, 123) != "Y":
            self._act(raw, seq_num)
            self._catch_up()
        elif seq_num < numbers.next_in:
            if peek(raw, 43) != "Y":
                self._too_low(seq_num)
        else:
            # Two sides that each waited for the other's resend would wait for ever.
            urgent = seq_num > numbers.next_in and msg_type in ("2", "5")
            if urgent:
                self._act(raw, seq_num)
            self._early.setdefault(seq_num, None if urgent else raw)
            self._catch_up()

    def _log_on(self, connection: Connection, raw: bytes, seq_num: int) -> None:
        self._number_batch()
        self._connection, self._early, self._asked_through = connection, {}, 0
        numbers, interval = self.numbers, whole_number(peek(raw, 108))
        self._heartbeat_seconds = interval or 0
        credentials = ((553, self._identity.username), (554, self._identity.password))
        if not all(compare_digest((peek(raw, tag) or "").encode(), want.encode()) for tag, want in credentials if want):
            self.log_out("Username(553) or Password(554) is wrong")
        elif tag := self._lacking(raw):
            self.log_out(f"Tag {tag} is missing or wrong")
        elif interval is None:
            self.log_out("HeartBtInt(108) must be a whole number of seconds")
        elif peek(raw, 141) == "Y":
            self._restart_numbering()
            self._reset_agreed(seq_num)
        elif numbers.reset_pending:
            numbers.next_in = seq_num + 1
            self._restart_numbering()
        elif seq_num < numbers.next_in:
            self._too_low(seq_num)
        else:
            numbers.unseen_from = None
            self._emit("A", [(98, "0"), (108, str(interval))])
            self._early[seq_num] = None
            self._catch_up()
        if self._connection and (password := peek(raw, 925)):
            self._identity = replace(self._identity, password=password)

    def _lacking(self, raw: bytes) -> int | None:
        wanted = self.constants.get(peek(raw, 35) or "", ())
        return next((tag for tag, text in wanted if f"{SOH}{tag}={text}{SOH}".encode() not in raw), None)

    def _restart_numbering(self) -> None:
        """Our side only: what the client sent before it saw the reset still counts under the old numbers."""
        numbers = self.numbers
        first, numbers.discarding = (not numbers.discarding and numbers.unseen_from) or numbers.next_out, False
        unseen = self._storage.originals(numbers.epoch, first, numbers.next_out)
        numbers.epoch, numbers.next_out, numbers.unseen_from = numbers.epoch + 1, 1, 1
        self._emit("A", [(98, "0"), (108, str(self._heartbeat_seconds)), (141, "Y")])
        for _, raw in unseen:
            fields = split(raw)
            self._emit(fields[2][1], [(97, "Y"), *(field for field in fields[7:-1] if field[0] != 97)], original=True)

    def _reset_agreed(self, seq_num: int) -> None:
        self.numbers.next_in, self.numbers.reset_pending, self.numbers.unseen_from = seq_num + 1, False, None
        self._early, self._asked_through = {}, 0

    def _too_low(self, seq_num: int) -> None:
        self.log_out(f"MsgSeqNum too low, expecting {self.numbers.next_in} but received {seq_num}")

    def _catch_up(self) -> None:
        numbers = self.numbers
        while self._connection and (seq_num := numbers.next_in) in self._early:
            numbers.next_in += 1
            self._asked_at = time.monotonic()
            if raw := self._early.pop(seq_num):
                self._act(raw, seq_num)
        if self._connection and self._early and numbers.next_in > self._asked_through:
            self._ask_for_resend()

    def _ask_for_resend(self) -> None:
        self._asked_through, self._asked_at = max(self._early), time.monotonic()
        self._emit("2", [(7, str(self.numbers.next_in)), (16, "0")])

    def _act(self, raw: bytes, seq_num: int) -> None:
        msg_type = peek(raw, 35)
        try:
            if tag := self._lacking(raw):
                raise SessionRejectError(5 if peek(raw, tag) else 1, tag, f"Tag {tag} is missing or wrong")
            match msg_type:
                case "0" | "3" | "A":
                    pass
                case "1":
                    self._number_batch()
                    self._emit("0", [(112, _required(raw, 112))])
                case "2":
                    self._resend(_number(raw, 7), _number(raw, 16))
                case "4":
                    self._skip_to(_number(raw, 36))
                case "5":
                    self.log_out()
                case _:
                    if peek(raw, 43) == "Y":
                        _required(raw, 122)
                    self._deliver(raw)
        except SessionRejectError as error:
            details = [(45, seq_num), (371, error.tag), (372, msg_type), (373, error.reason), (58, error)]
            self._number_batch()
            self._emit("3", [(tag, str(value)) for tag, value in details if value not in (None, "")])

    def _skip_to(self, seq_num: int) -> None:
        if seq_num < self.numbers.next_in:
            raise SessionRejectError(5, 36, f"NewSeqNo(36) cannot go back from {self.numbers.next_in} to {seq_num}")
        skipped = range(self.numbers.next_in, seq_num)
        for number in skipped if len(skipped) < len(self._early) else [n for n in self._early if n in skipped]:
            self._early.pop(number, None)
        self.numbers.next_in = seq_num

    def _resend(self, first: int, last: int) -> None:
        newest = self.numbers.next_out - 1
        at, last = max(first, 1), min(last or newest, newest)
        for seq_num, raw in [*self._storage.originals(self.numbers.epoch, at, last), (last + 1, b"")]:
            if at < seq_num:
                self._write("4", at, join([(43, "Y"), (122, _now()), (123, "Y"), (36, str(seq_num))]))
            if raw:
                _, _, msg_type, _, _, _, sent, body = raw[:-7].decode("latin-1").split(SOH, 7)
                self._write(msg_type[3:], seq_num, join([(43, "Y"), (122, sent[3:])]) + body)
            at = seq_num + 1

    def _number_batch(self) -> None:
        batch, self._batch = self._batch, []
        if batch and not self._connection and self.numbers.unseen_from is None:
            self.numbers.unseen_from = self.numbers.next_out
        for msg_type, fields in self._faults.disturb(batch):
            self._emit(msg_type, fields, original=True)

    def _emit(self, msg_type: str, fields: list[Field], original: bool = False) -> None:
        self._write(msg_type, self.numbers.next_out, join(fields), original)
        self.numbers.next_out += 1

    def _write(self, msg_type: str, seq_num: int, body: str, original: bool = False) -> None:
        sender, target = self._identity.comp_id, self._identity.client_comp_id
        raw = enclose(join([(35, msg_type), (49, sender), (56, target), (34, str(seq_num)), (52, _now())]) + body)
        self._storage.record("out", self.numbers.epoch, raw, original)
        if self._connection:
            self._wire.append((raw, original and not self.numbers.reset_pending))
        self._flush_soon()

    def _transmit(self, connection: Connection, wire: list[tuple[bytes, bool]]) -> None:
        struck = self._faults.transmit(connection, wire)
        if struck & {"drop", "garble", "drop_and_reset"} and connection.open:
            # The client sees a gap only once a later message arrives.
            self._emit("0", [])
        self.numbers.discarding |= "disconnect_and_reset" in struck
        if struck & {"sequence_reset", "drop_and_reset", "disconnect_and_reset"}:
            self.reset()

    def _lost(self, connection: Connection) -> None:
        if connection is self._connection:
            self._connection, self._wire = None, []

    def _flush_soon(self) -> None:
        if not self._flush_due:
            self._flush_due = True
            asyncio.get_running_loop().call_soon(lambda: self.flush() if self._flush_due else None)


def _now() -> str:
    return utc_timestamp(datetime.now(UTC))


def _required(raw: bytes, tag: int) -> str:
    if not (value := peek(raw, tag)):
        raise SessionRejectError(1, tag, f"Required tag missing: {tag}")
    return value


def _number(raw: bytes, tag: int) -> int:
    if (number := whole_number(_required(raw, tag))) is None:
        raise SessionRejectError(6, tag, f"Tag {tag} must be a whole number")
    return number
