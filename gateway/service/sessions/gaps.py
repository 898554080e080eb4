"""When the venue's numbers are reset or passed over: keep what came beyond the gap, and say what may be lost."""

from datetime import datetime

from gateway.domain.notes import IN
from gateway.fix.codec import HIGHEST_NUMBER, peek
from gateway.fix.tags import MsgType, Tag
from gateway.fix.values import timestamp
from gateway.session import advice
from gateway.session.events import Record, gap_alarm
from gateway.store import counters, gaps, journal
from gateway.store.database import Tx
from gateway.store.sessions import SessionRow

# Counters. The first two are journal ids: the head at the last gap, and how far the worker has noted it on the trades.
GAP_DUE, NOTED = "gap due", "missed noted"
GAP_SINCE = "gap since"  # in seconds, when the first gap that the worker has yet to note began
STATUS_DUE = "status due"  # ask about the live orders sent up to this journal entry
STATUS_DONE = "status done"  # the last value of STATUS_DUE for which every order has been asked about
_UNKNOWN_END = "gap epoch"  # the epoch that began with a break for a gap whose end is unknown
MOST_NAMED = 20


def at_reset(tx: Tx, row: SessionRow, now: datetime, *, unseen: bool) -> list[Record]:
    """`unseen` says that the venue may have numbered messages beyond the last that we know of."""
    known = row.highest_in >= row.next_in
    if unseen and not row.logged_on:
        last = gaps.last_before(tx, row.name, row.epoch, row.next_in)
        # A venue that hangs up after each Logon would otherwise open a break with every attempt.
        brief = last and (row.next_in == 1 or (row.next_in <= 3 and last.msg_type in (MsgType.LOGON, MsgType.LOGOUT)))
        covered = not last or (brief and counters.value(tx, _UNKNOWN_END) == row.epoch)
        counters.put(tx, _UNKNOWN_END, row.epoch + 1)
        if known or not covered:
            return passed_over(tx, row, row.next_in, None, "the sequence numbers have been reset", now)
    elif known:
        return passed_over(tx, row, row.next_in, row.highest_in, "the sequence numbers have been reset", now)
    return []


def passed_over(
    tx: Tx, row: SessionRow, first: int, last: int | None, cause: str, now: datetime, *, can_resend: bool = False
) -> list[Record]:
    """The journal entries for these numbers: the messages that did come, and a break for the rest."""
    held = gaps.held(tx, row.name, row.epoch, first, last or HIGHEST_NUMBER)
    records = [Record(row.epoch, IN, number, peek(raw, Tag.MsgType) or "", raw) for number, raw in held]
    began, sent = row.epoch_started_at, None
    if before := gaps.last_before(tx, row.name, row.epoch, first):
        began = before.at
        sent = timestamp(peek(before.raw, Tag.OrigSendingTime) or peek(before.raw, Tag.SendingTime))
    head = counters.advance(tx, journal.HEAD, 0)
    at = counters.read(tx, [GAP_DUE, NOTED])
    if at[GAP_DUE] <= at[NOTED]:
        counters.put(tx, GAP_SINCE, int(began.timestamp()))
    counters.put(tx, GAP_DUE, head + 1)
    # A message that was resent is older than its arrival, and the venue's clock may be ahead of ours.
    extent = advice.extent(min(began, sent or began), now, *gaps.unfinished(tx, MOST_NAMED), ended=bool(last))
    return [*records, gap_alarm(row.name, row.epoch, first, last, cause, can_resend=can_resend, extent=extent)]
