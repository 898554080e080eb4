"""What a session is, and what it needs from the database."""

from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass
from typing import NamedTuple, Protocol

from gateway.domain.notes import Alarm, Note, encode_note
from gateway.fix.codec import Field
from gateway.settings import FixSettings

IN, OUT, NOTE = "in", "out", "note"


class Subscription(NamedTuple):
    request: Callable[[bytes], tuple[str, str]]  # from the venue's Logon, the MsgType and body to send after it
    refusal: Callable[[str, bytes], str | None]  # from a MsgType and message, why the venue refuses, if it does


@dataclass(frozen=True)
class SessionSpec:
    """A session with a subscription sends no orders, resets at every Logon, and recovers by subscribing again."""

    name: str
    fix: FixSettings
    header: tuple[Field, ...] = ()  # added to each message that we send
    subscription: Subscription | None = None


@dataclass
class Progress:
    """Where a connection stands. It commits with the messages that brought it there."""

    epoch: int
    next_in: int
    next_out: int
    highest_in: int
    connected: bool
    logged_on: bool
    reset_pending: bool
    logged_out_cleanly: bool
    alarmed: bool
    low_logon: int | None
    last_logout_text: str | None
    last_error: str | None


class Record(NamedTuple):
    """A journal entry."""

    epoch: int
    direction: str
    seq_num: int | None
    msg_type: str
    raw: bytes
    fault: str | None = None


def noted(epoch: int, note: Note) -> Record:
    return Record(epoch, NOTE, None, "note", encode_note(note))


def gap_alarm(session: str, epoch: int, first: int, last: int, cause: str) -> Record:
    detail = (
        f"The venue's messages with MsgSeqNum(34) {first} to {last} did not all arrive, and {cause}. "
        "Compare the day's trades with the venue's."
    )
    return noted(epoch, Alarm("sequence_gap", f"{session}:{epoch}:{first}", detail))


class Batch(Protocol):
    """One transaction, fenced against a successor."""

    def claim(self, limit: int) -> list[tuple[str, str]]:
        """The MsgType and body of the next queued messages. Overdue ones expire instead."""

    def save(self, records: Sequence[Record], progress: Progress, numbers: Sequence[int | None]) -> None:
        """`numbers` has the MsgSeqNum(34) of each claimed message, or None for one that can never be sent."""


class SessionStore(Protocol):
    """Any method may raise UnavailableError or DeposedError. Nothing may be sent after either."""

    def lead(self) -> bool:
        """Take the lead if it is free."""

    def keep_lead(self) -> None:
        """Return only if nobody else can have taken over."""

    def resign(self) -> None: ...

    def should_be_up(self) -> bool:
        """Whether the operator and the schedule want a connection now."""

    def has_queued(self) -> bool: ...

    def expire_overdue(self) -> None: ...

    def claim_attempt(self) -> float:
        """0 if a connection may be attempted now, and otherwise the seconds to wait."""

    def report(self, error: str) -> None:
        """Say why there is no connection."""

    def begin(self, address: str) -> Progress | None:
        """Take the numbers for a new connection, after any reset that is due. None if it is no longer wanted."""

    def batch(self) -> AbstractContextManager[Batch]: ...

    def start_epoch(self) -> int:
        """The venue has reset the numbers. Returns the new epoch."""

    def sent(self, epoch: int, first: int, last: int) -> list[tuple[Record, bool]]:
        """Our application messages with these numbers, and whether each is past its deadline."""
