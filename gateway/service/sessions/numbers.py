"""Resets and skips a session's sequence numbers, and records which messages may have been lost by that."""

from collections.abc import Iterable
from datetime import datetime

from gateway.domain.notes import IN, Alarm, Draft, Undelivered
from gateway.fix.codec import HIGHEST_NUMBER, peek
from gateway.fix.refs import refs_in
from gateway.fix.tags import MsgType, Tag
from gateway.fix.values import timestamp
from gateway.session import advice
from gateway.session.events import noted
from gateway.settings import FixSettings
from gateway.store import counters, journal, outbox, sessions
from gateway.store.database import Tx
from gateway.store.sessions import SessionRow

# Counters. The first two are journal ids: the head at the last gap, and how far the worker has noted it on the trades.
GAP_DUE, NOTED = "gap due", "missed noted"
GAP_SINCE = "gap since"  # in seconds, when the first gap that the worker has yet to note began
STATUS_DUE = "status due"  # ask about the live orders sent up to this journal entry
STATUS_DONE = "status done"  # the last value of STATUS_DUE for which every order has been asked about
_UNKNOWN_END = "gap epoch"  # the epoch that began with a break for a gap whose end is unknown

NAME, ROLE = "tradeweb", "session"
MOST_NAMED = 20  # exchanges and orders in the text of one break
RESEND_REF = "resend"  # what an operator's ResendRequest is called in the outbox
INSTRUCTIONS = (
    *outbox.ORDER_TYPES,
    MsgType.ORDER_CANCEL_REQUEST,
    MsgType.ORDER_CANCEL_REPLACE_REQUEST,
    MsgType.ALLOCATION_INSTRUCTION,
)


def new_row(name: str, fix: FixSettings, now: datetime) -> SessionRow:
    return SessionRow(name, fix.sender_comp_id, fix.target_comp_id, epoch_started_at=now)


def renamed(row: SessionRow, fix: FixSettings) -> bool:
    """Return whether the stored numbers belong to other CompIDs than the configured ones."""
    return (row.sender_comp_id, row.target_comp_id) != (fix.sender_comp_id, fix.target_comp_id)


def comp_id_problem(row: SessionRow, fix: FixSettings) -> str:
    return advice.other_comp_ids((row.sender_comp_id, row.target_comp_id), (fix.sender_comp_id, fix.target_comp_id))


def ask_status(tx: Tx) -> None:
    """Have the worker ask about every live order, once the session is up."""
    counters.put(tx, STATUS_DUE, journal.lock_head(tx))


def put_in_doubt(tx: Tx, epoch: int, refs: Iterable[tuple[str, ...]], now: datetime) -> None:
    """Note that the venue may or may not have some messages, each of which is given by its identifiers."""
    journal.append(tx, [noted(NAME, epoch, Undelivered("in_doubt", each)) for each in refs], now)


def pass_over(tx: Tx, row: SessionRow, first: int, last: int, cause: str, now: datetime) -> None:
    journal.append(tx, passed_over(tx, row, first, last, cause, now, can_resend=True), now)
    ask_status(tx)


def next_epoch(
    tx: Tx, row: SessionRow, fix: FixSettings, now: datetime, *, in_doubt: bool = True, unseen: bool = True
) -> SessionRow:
    """Note what can no longer be asked for, on either side, and return the row with both numbers at 1."""
    if row.name == NAME:
        outbox.mark(tx, outbox.claim_named(tx, [RESEND_REF], [MsgType.RESEND_REQUEST.value]), outbox.WITHDRAWN)
    if in_doubt:
        for page in sessions.sent_in_epoch(tx, row, INSTRUCTIONS):
            put_in_doubt(tx, row.epoch, (refs_in(msg_type, raw.decode("latin-1")) for msg_type, raw in page), now)
    journal.append(tx, at_reset(tx, row, now, unseen=unseen and row.name == NAME), now)
    if row.name == NAME:
        ask_status(tx)
    row = row._replace(sender_comp_id=fix.sender_comp_id, target_comp_id=fix.target_comp_id, epoch_started_at=now)
    row = row._replace(low_logon=None, unanswered_logon=None, raised_from=None)
    return row._replace(epoch=row.epoch + 1, next_in=1, next_out=1, highest_in=0)


def at_reset(tx: Tx, row: SessionRow, now: datetime, *, unseen: bool) -> list[Draft]:
    """Return the journal entries for the venue's messages that a reset puts out of reach.

    `unseen` says that the venue may have numbered messages beyond the last that we know of.
    """
    known = row.highest_in >= row.next_in
    if unseen and not row.logged_on:
        last = sessions.last_before(tx, row.name, row.epoch, row.next_in)
        # A venue that hangs up after each Logon would otherwise open a break with every attempt.
        brief = last and (row.next_in == 1 or (row.next_in <= 3 and last.msg_type in (MsgType.LOGON, MsgType.LOGOUT)))
        covered = not last or (brief and counters.value(tx, _UNKNOWN_END) == row.epoch)
        counters.put(tx, _UNKNOWN_END, row.epoch + 1)
        if known or not covered:
            return passed_over(tx, row, row.next_in, None, "the sequence numbers have been reset", now)
    elif known:
        return passed_over(tx, row, row.next_in, row.highest_in, "the sequence numbers have been reset", now)
    return []


def first_sent_at(raw: bytes) -> datetime | None:
    return timestamp(peek(raw, Tag.OrigSendingTime) or peek(raw, Tag.SendingTime))


def passed_over(
    tx: Tx, row: SessionRow, first: int, last: int | None, cause: str, now: datetime, *, can_resend: bool = False
) -> list[Draft]:
    """Return the journal entries for skipped sequence numbers: the messages that did come, and a break for the rest."""
    held = sessions.held(tx, row.name, row.epoch, first, last or HIGHEST_NUMBER)
    records = [Draft(row.name, row.epoch, IN, number, peek(raw, Tag.MsgType) or "", raw) for number, raw in held]
    began, sent = row.epoch_started_at, None
    if before := sessions.last_before(tx, row.name, row.epoch, first):
        began = before.at
        sent = first_sent_at(before.raw)
    head = journal.lock_head(tx)
    at = counters.read(tx, [GAP_DUE, NOTED])
    if at[GAP_DUE] <= at[NOTED]:
        counters.put(tx, GAP_SINCE, int(began.timestamp()))
    counters.put(tx, GAP_DUE, head + 1)
    # A message that was resent is older than its arrival, and the venue's clock may be ahead of ours.
    extent = advice.extent(min(began, sent or began), now, *sessions.unfinished(tx, MOST_NAMED), ended=bool(last))
    detail = advice.gap(first, last, cause, extent, can_resend=can_resend)
    return [*records, noted(row.name, row.epoch, Alarm("sequence_gap", f"{row.name}:{row.epoch}:{first}", detail))]
