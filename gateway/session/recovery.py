"""Recovers missed messages, by resend or by subscribing again, and answers the venue's own ResendRequest."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from gateway.domain.notes import HELD, IN, NOTE, OUT, Draft, Undelivered
from gateway.fix.codec import BEGIN_STRING, SESSION_TYPES, SOH, enclose, join, peek
from gateway.fix.refs import refs_in
from gateway.fix.tags import MsgType, Tag
from gateway.session.events import Event, noted
from gateway.session.reader import GARBLED, Incoming
from gateway.settings import FixSettings

MOST_HELD = 100_000  # the rest are asked for again
RESETS = (MsgType.SEQUENCE_RESET, MsgType.LOGON)
_HEADER = (Tag.MsgSeqNum, Tag.SenderCompID, Tag.SendingTime, Tag.TargetCompID)
PAGE_MESSAGES = 200
PAGE_BYTES = 256 * 1024
_TRAILER = len("10=000\x01")


class ByResend:
    """Recovery in which sequence numbers outlive a connection, and each side asks for a resend of what it lacks."""

    sends_orders, resets_at_logon, spaces_attempts = True, False, False
    request = refusal = staticmethod(lambda *_: None)  # there is no subscription to request or to be refused

    def classify(self, message: Incoming, expected: int) -> Event:
        return message.event

    def engine_text(self, message: Incoming) -> str:
        return message.text or ""


@dataclass(frozen=True)
class ByResubscribing:
    """Recovery in which each Logon resets the numbers and asks for a replay, and any gap ends the connection."""

    request: Callable[[bytes], tuple[str, str]]  # from the venue's Logon, the MsgType and body to send after it
    refusal: Callable[[str, bytes], str | None]  # from a MsgType and message, why the venue refuses, if it does
    sends_orders, resets_at_logon, spaces_attempts = False, True, True

    def classify(self, message: Incoming, expected: int) -> Event:
        if message.msg_type == MsgType.LOGOUT:
            return message.event
        if message.fault != GARBLED and message.seq_num < expected and message.poss_dup:
            return Event.DUPLICATE
        if message.fault == GARBLED or message.msg_type in RESETS or message.seq_num not in (0, expected):
            return Event.OUT_OF_SEQUENCE
        if message.text is None:  # it arrived as it was sent, so a replay would be no better
            return Event.UNPARSEABLE
        return Event.SUBSCRIPTION_REFUSED if self.refusal(message.msg_type, message.raw) else message.event

    def engine_text(self, message: Incoming) -> str:
        """Return the text for the engine: a Heartbeat in place of a report, whose groups its dictionary lacks."""
        if message.msg_type in SESSION_TYPES:
            return message.text or ""
        header = "".join(f"{tag}={peek(message.raw, tag)}{SOH}" for tag in _HEADER)
        return f"8={BEGIN_STRING}{SOH}9=0{SOH}35={MsgType.HEARTBEAT}{SOH}{header}10=000{SOH}"


class Gap:
    """What outlives a connection: how the last ones failed, and messages that came early or damaged.

    The messages are kept because the next connection may begin with a reset. An early one that is intact is also in the
    journal as a note, so it outlives the process, and the store releases it when its number is reset or passed over.
    """

    def __init__(self, session: str) -> None:
        self.session, self.epoch = session, 0
        self.held: dict[int, Incoming] = {}
        self.damaged: dict[int, Incoming] = {}  # seen once, and not yet given up on
        self.given_up: set[int] = set()
        self.refusals = 0  # Logons in a row that the venue has turned away without saying why
        self.failed_resets = 0  # connections in a row that ended just after the venue's unasked reset
        self.checked = False  # the venue has shown which number it expects, since this process took the lead
        self.second_logon = True  # whether to confirm such a reset with a Logon of our own

    def hold(self, message: Incoming) -> list[Draft]:
        number, msg_type, raw, _, fault = message
        known = self.held.get(number)
        if not (known.fault if known else len(self.held) < MOST_HELD):
            return []
        self.held[number] = message
        return [] if fault or msg_type in SESSION_TYPES else [Draft(self.session, self.epoch, NOTE, number, HELD, raw)]

    def hold_damaged(self, message: Incoming) -> None:
        if len(self.damaged) < MOST_HELD:
            self.damaged[message.seq_num] = message

    def release(self, first: int = 0, stop: int | None = None) -> list[Draft]:
        """Drop the held messages in a range that will not be resent, and return journal entries for the reports."""
        if stop is not None and stop - first < len(self.held):
            numbers = list(range(first, stop))
        else:
            numbers = sorted(n for n in {*self.held, *self.damaged} if n >= first and (stop is None or n < stop))
        records = []
        for number in numbers:
            damaged = self.damaged.pop(number, None)
            message = self.held.pop(number, damaged)
            # A lost Reject may be an order's only answer. One that could be read was journalled on arrival.
            if message and (
                message.msg_type not in SESSION_TYPES or (message.fault and message.msg_type == MsgType.REJECT)
            ):
                records.append(
                    Draft(self.session, self.epoch, IN, number, message.msg_type, message.raw, message.fault)
                )
        return records

    def release_damaged(self, stop: int | None) -> list[Draft]:
        """Drop the messages below a number, and return those that the store does not have."""
        return [record for record in self.release(stop=stop) if record.fault]

    def resume(self, epoch: int, next_in: int) -> list[Draft]:
        """Carry on from these numbers, and release what they leave behind."""
        records = self.release_damaged(next_in if epoch == self.epoch else None)
        self.held = {number: kept for number, kept in self.held.items() if kept.msg_type not in SESSION_TYPES}
        if epoch != self.epoch:
            self.epoch, self.given_up = epoch, set()
        return records


@dataclass
class Resend:
    """The range of our sequence numbers that is still to be sent again."""

    session: str
    epoch: int
    first: int
    last: int

    def page(self, sent: Sequence[tuple[Draft, bool]], fix: FixSettings, now: str) -> list[Draft]:
        """Advance through one page of `sent`. Return the messages and gap fills to send, and notes of stale orders."""
        records, size, reached = [], 0, self.last + 1
        for count, (record, overdue) in enumerate(sent, 1):
            number = record.seq_num or 0
            if overdue:
                refs = refs_in(record.msg_type, record.raw.decode("latin-1"))
                records.append(noted(self.session, self.epoch, Undelivered("stale", refs)))
            else:
                records += self._gap_fill(number, fix, now)
                records.append(record._replace(raw=_possible_duplicate(record.raw, now)))
                self.first, size = number + 1, size + len(record.raw)
            if count == PAGE_MESSAGES or size >= PAGE_BYTES:
                reached = number + 1
                break
        return records + self._gap_fill(reached, fix, now)

    def _gap_fill(self, new: int, fix: FixSettings, now: str) -> list[Draft]:
        number, self.first = self.first, new
        if number >= new:
            return []
        fields = {
            Tag.MsgType: MsgType.SEQUENCE_RESET,
            Tag.MsgSeqNum: str(number),
            Tag.PossDupFlag: "Y",
            Tag.SenderCompID: fix.sender_comp_id,
            Tag.SendingTime: now,
            Tag.TargetCompID: fix.target_comp_id,
            Tag.OrigSendingTime: now,
            Tag.NewSeqNo: str(new),
            Tag.GapFillFlag: "Y",
        }
        return [
            Draft(self.session, self.epoch, OUT, number, MsgType.SEQUENCE_RESET.value, enclose(join(fields.items())))
        ]


def _possible_duplicate(raw: bytes, now: str) -> bytes:
    """Return one of our messages for resending, with PossDupFlag(43), OrigSendingTime(122) and a new time."""
    original = peek(raw, Tag.SendingTime) or now
    # A venue rejects a message that was first sent after it was sent again, as it seems when the clock steps back.
    again = join([(Tag.PossDupFlag, "Y"), (Tag.SendingTime, now), (Tag.OrigSendingTime, min(original, now))])
    text = raw.decode("latin-1").split(SOH, 2)[2][:-_TRAILER]
    return enclose(text.replace(f"{SOH}{Tag.SendingTime}={original}{SOH}", SOH + again, 1))
