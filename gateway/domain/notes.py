"""What the gateway itself observes, as opposed to what the venue says. Notes go in the journal beside messages."""

from typing import Literal, NamedTuple

import msgspec

IN, OUT, NOTE = "in", "out", "note"  # a journal entry's direction
HELD = "held"  # the type of a note that keeps a message which came beyond a gap. It is not applied.
RESTORED = "restored"  # the type of the note at which the ids of the journal jump, after a restore


class Draft(NamedTuple):
    """A journal entry that is yet to be appended. A `fault` says why a message cannot be applied, and opens a break."""

    session: str
    epoch: int
    direction: str
    seq_num: int | None
    msg_type: str
    raw: bytes
    fault: str | None = None


class Undelivered(msgspec.Struct, frozen=True, tag="undelivered"):
    """Our messages, by ClOrdID(11) or AllocID(70), that did not or may not have reached the venue.

    expired   The deadline passed in the outbox.
    stale     The venue asked for it again after its deadline, and got a gap fill.
    in_doubt  The sequence numbers were reset, so that it can no longer be asked for. Or it waited in a restored
              database, and the lost one may have sent it.
    """

    why: Literal["expired", "stale", "in_doubt"]
    refs: tuple[str, ...]


class Alarm(msgspec.Struct, frozen=True, tag="alarm"):
    """A break that belongs to no trade. Raising it again changes nothing, and no `detail` means that it is over."""

    kind: str
    subject: str
    detail: str | None


Note = Undelivered | Alarm

encode_note = msgspec.json.Encoder().encode
decode_note = msgspec.json.Decoder[Note](Note).decode
