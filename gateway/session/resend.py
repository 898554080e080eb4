"""Answers a ResendRequest from the journal, a page at a time, so that its size does not matter."""

from collections.abc import Sequence
from dataclasses import dataclass

from gateway.domain.notes import OUT, Undelivered
from gateway.fix.codec import SOH, enclose, join, peek
from gateway.fix.refs import refs_in
from gateway.fix.tags import MsgType, Tag
from gateway.session.events import Record, noted
from gateway.settings import FixSettings

PAGE_MESSAGES = 200
PAGE_BYTES = 256 * 1024
_TRAILER = len("10=000\x01")


@dataclass
class Resend:
    """The numbers that are still to be sent again."""

    epoch: int
    first: int
    last: int

    def page(self, sent: Sequence[tuple[Record, bool]], fix: FixSettings, now: str) -> list[Record]:
        """Move past some of `sent`, the next application messages. Returns what to send, and notes of stale orders."""
        records, size, reached = [], 0, self.last + 1
        for count, (record, overdue) in enumerate(sent, 1):
            number = record.seq_num or 0
            if overdue:
                refs = refs_in(record.msg_type, record.raw.decode("latin-1"))
                records.append(noted(self.epoch, Undelivered("stale", refs)))
            else:
                records += self._gap_fill(number, fix, now)
                records.append(record._replace(raw=_possible_duplicate(record.raw, now)))
                self.first, size = number + 1, size + len(record.raw)
            if count == PAGE_MESSAGES or size >= PAGE_BYTES:
                reached = number + 1
                break
        return records + self._gap_fill(reached, fix, now)

    def _gap_fill(self, new: int, fix: FixSettings, now: str) -> list[Record]:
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
        return [Record(self.epoch, OUT, number, MsgType.SEQUENCE_RESET.value, enclose(join(fields.items())))]


def _possible_duplicate(raw: bytes, now: str) -> bytes:
    """The same bytes, but for the header's times and flag."""
    original = peek(raw, Tag.SendingTime) or now
    # A venue rejects a message that was first sent after it was sent again, as it seems when the clock steps back.
    again = join([(Tag.PossDupFlag, "Y"), (Tag.SendingTime, now), (Tag.OrigSendingTime, min(original, now))])
    text = raw.decode("latin-1").split(SOH, 2)[2][:-_TRAILER]
    return enclose(text.replace(f"{SOH}{Tag.SendingTime}={original}{SOH}", SOH + again, 1))
