"""What goes into the session's state table, and the actions that come out of it."""

from collections.abc import Callable
from enum import StrEnum, auto
from typing import NamedTuple

from gateway.domain.notes import NOTE, Draft, Note, encode_note


class Event(StrEnum):
    LOGON = auto()
    LOGOUT = auto()
    RESEND_REQUEST = auto()
    SEQUENCE_RESET = auto()  # without GapFillFlag(123)
    ADMIN = auto()  # a Heartbeat, TestRequest, Reject or gap fill
    APPLICATION = auto()
    UNREADABLE = auto()
    WRONG_SESSION = auto()  # another BeginString(8) or other CompIDs
    WRONG_TIME = auto()  # follows a message whose SendingTime(52) is too far from our clock
    DUPLICATE = auto()  # this and the next three arise only in recovery by resubscribing
    OUT_OF_SEQUENCE = auto()
    UNPARSEABLE = auto()
    SUBSCRIPTION_REFUSED = auto()
    EPOCH_STARTED = auto()  # this and the next three are the outcomes of actions
    PASSED_OVER = auto()
    LOGON_VALID = auto()
    LOGON_INVALID = auto()
    END_OF_BATCH = auto()
    STOP = auto()  # the operator, the schedule or a signal wants a Logout


class Command(StrEnum):
    START_EPOCH = auto()  # answered by EPOCH_STARTED
    PASS_OVER = auto()  # the numbers up to the NewSeqNo(36) of this message. Answered by PASSED_OVER.
    CHECK_LOGON = auto()  # answered by LOGON_VALID or LOGON_INVALID
    RENUMBER = auto()  # the engine is to go on from the state's next_out
    ASK_STATUS = auto()  # of every live order
    NOTE_PROOF = auto()  # that the venue has had messages from us which this database lacks
    SUBSCRIBE = auto()
    LOG_OUT = auto()


class Feed(NamedTuple):
    """Hand a message to the engine, which is to expect `next_in`."""

    msg_type: str
    text: str
    next_in: int


class Send(NamedTuple):
    msg_type: str
    body: str


class LoadResend(NamedTuple):
    """Send our messages with these numbers again, as far as there are any."""

    first: int
    last: int | None


class CheckExpected(NamedTuple):
    """Have the store compare the number that the venue expects from us with what the venue is known to have had."""

    number: int


Action = Draft | Feed | Send | LoadResend | CheckExpected | Command
Numbering = Callable[[list[tuple[str, str]]], list[int | None]]  # MsgType and body to MsgSeqNum, or None if not FIX


def noted(session: str, epoch: int, note: Note) -> Draft:
    return Draft(session, epoch, NOTE, None, "note", encode_note(note))
