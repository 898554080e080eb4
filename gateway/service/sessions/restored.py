"""One state, "this database may lack what a lost one did", and all that follows from it.

`db restore` enters it, and so does proof from the venue or the STP files, as after a replica was promoted. On entry,
trading halts, what was waiting to be sent is put in doubt, and every number that leaves the gateway jumps. The session
then asks the venue for all that it still has. Until that has come, nothing is booked and no STP row is written, since
the OMS and the files may be ahead of the reports so far. `trade_groups/restored.py` then brings both up to date.
"""

from datetime import UTC, datetime

import structlog

from gateway.domain.ids import milliseconds, serial_at
from gateway.domain.notes import NOTE, RESTORED, Draft
from gateway.domain.trade_groups.numbers import face_counter
from gateway.fix.codec import SESSION_TYPES
from gateway.fix.refs import refs_in
from gateway.service.approvals import holding
from gateway.service.booking import found_rows
from gateway.service.booking.correlate import review_open_breaks
from gateway.service.booking.unit_of_work import UnitOfWork, unit_of_work
from gateway.service.gateway import Gateway
from gateway.service.sessions.numbers import (
    INSTRUCTIONS,
    NAME,
    ask_status,
    first_sent_at,
    new_row,
    next_epoch,
    passed_over,
    put_in_doubt,
)
from gateway.store import actions, approvals, counters, journal, outbox, restored, sessions, state
from gateway.store.leader import Leadership
from gateway.store.restored import COUNTED_IDS, PROOF, RECOVERING_FROM, RESTORED_AT, ROWS_KEPT, WITNESS

log = structlog.get_logger()

# Counters for the worker's steps.
_FILES_DUE = "restore files due"  # 1 until it has read the STP files
_HEARD_AT = "restore heard at"  # in seconds, when the session was last established before the restore
_BREAK_DUE = "restore break due"  # 1 while the break is to be opened
_RESENT = "restore resent"  # the journal's head when the venue had resent all

_NO_WITNESS = -1  # the backup had never heard from the venue
_NUMBERED = ("break", "exchange", "order", "trade", "cme_trade")
_STEPS = (
    "This database may lack what happened after {since}, so trading is halted, and what was waiting to be sent is in "
    "doubt. Agree our next sequence number with Tradeweb, run `session set-numbers --next-out N` and `session logon` "
    "if the session is down, and the venue resends what it still has. Give each unknown order its reference, and "
    "look on Tradeweb's screen for orders that this database never knew. Revocations, repairs and other decisions "
    "made since then are lost, so make them again. Then compare the trades with the venue's, using `stp reconcile`, "
    "resolve this break and resume trading."
)
_FILES_KEPT = "The STP files held {rows:,} later rows, which are kept. Only what is new is added to them."
_FILES_LOST = (
    "The STP directory holds no later rows. If the lost database wrote any, they did not survive, and their trades are "
    "written again under new trade numbers. Have the back office drop what it loaded from those files, and load these."
)
_OTHER_IDS = (
    " The backup is from release 0.1.0. Trades that it numbered after the backup come back under other ids, so have "
    "the OMS drop any booking whose subject is T and a number, and that this database does not have."
)


def enter(work: UnitOfWork, actor: str, reason: str, *, running: bool) -> None:
    """Halt trading and begin recovering, because this database may lack what a lost one did.

    `running` says that the gateway may have worked on this database since it parted from the lost one.
    """
    tx, fix = work.tx, work.gateway.settings.fix
    queued = [row for row in outbox.claim_all(tx) if row.msg_type in INSTRUCTIONS]
    row = sessions.lock(tx, new_row(NAME, fix, work.now))
    proof = counters.value(tx, PROOF) or journal.lock_head(tx) + 1
    heard_at = sessions.last_heard(tx, NAME, proof) or datetime.fromtimestamp(0, UTC)
    _move_numbers_on(work, actor, reason)
    work.numbers[outbox.HALTED] = 1
    work.act(actor, "halt", "gateway", reason=reason)

    expired = outbox.expired_since(tx, heard_at) if running else []
    outbox.mark(tx, queued, outbox.EXPIRED)
    refs = [refs_in(each.msg_type, each.body) for each in (*queued, *expired)]
    put_in_doubt(tx, row.epoch, refs + _end_approvals(work), work.now)

    if not (running and work.numbers[RECOVERING_FROM]):
        for name, value in ((_BREAK_DUE, 1), (ROWS_KEPT, 0), (_HEARD_AT, int(heard_at.timestamp()))):
            counters.put(tx, name, value)
    if not work.numbers[RECOVERING_FROM]:
        work.numbers[RECOVERING_FROM] = min(work.state.journal_id + 1, proof)
        counters.put(tx, WITNESS, sessions.witness(tx, NAME, row.epoch, proof) or _NO_WITNESS)
    for name, value in ((PROOF, 0), (_FILES_DUE, 1), (_RESENT, 0)):
        counters.put(tx, name, value)
    # The venue may have started its numbers again any number of times, so ours begin an epoch that asks for all.
    fresh = next_epoch(tx, row._replace(highest_in=0), fix, work.now, unseen=False)
    fresh = fresh._replace(sender_comp_id=row.sender_comp_id, target_comp_id=row.target_comp_id, next_out=row.next_out)
    sessions.put(tx, fresh._replace(connected=False, logged_on=False, reset_pending=False, logged_out_cleanly=False))


def _move_numbers_on(work: UnitOfWork, actor: str, reason: str) -> None:
    """Jump each id past any that the lost database used.

    The new numbers come from the clock, so they also pass those of an earlier restore of the same backup.
    """
    tx, numbers = work.tx, work.numbers
    counters.put(tx, RESTORED_AT, now := max(milliseconds(work.now), counters.value(tx, RESTORED_AT)))
    for name in _NUMBERED:
        numbers[name] = max(numbers[name], now)
    first = serial_at(work.now)
    restored.record_action_from(tx, actions.Action(work.now, actor, "restore", "gateway", reason), first)
    journal.append(tx, [Draft(NAME, 0, NOTE, None, RESTORED, reason.encode())], work.now, first=first)


def _end_approvals(work: UnitOfWork) -> list[tuple[str, ...]]:
    """Return the ClOrdIDs of the requests that waited, since they may have been approved and sent."""
    refs = []
    for view in approvals.waiting(work.tx):
        for request in holding.requests_of(work.tx, view):
            refs.append(tuple(map(str, request.orders())))
            work.counted[face_counter(view.asked_at)] += int(request.face)
        reason = "It waited in a restored database, and may have been approved and carried out since."
        holding.close(work, view, "expired", "gateway", reason)
    return refs


def check_files(gateway: Gateway, leadership: Leadership) -> None:
    """Enter the state if the STP files are ahead of the database.

    A new worker does this before it commits a row, and a new leader of the session before it connects.
    """
    with gateway.database.read() as tx:
        if restored.is_recovering(tx) or not found_rows.files_are_ahead(gateway, tx):
            return
    with unit_of_work(gateway, leadership) as work:
        # Again under the lock, because a worker may have committed and written those rows meanwhile.
        if not restored.is_recovering(work.tx) and found_rows.files_are_ahead(gateway, work.tx):
            _enter_on_proof(work, "the STP file has rows that this database lacks")


def _enter_on_proof(work: UnitOfWork, reason: str) -> None:
    log.warning("treating this database as restored", reason=reason)
    enter(work, "gateway", reason, running=True)


def take_next_step(gateway: Gateway, leadership: Leadership) -> bool:
    """Take the worker's next step in recovering from a restore. Return whether there was one."""
    with gateway.database.read() as tx:
        at = counters.read(tx, [PROOF, RECOVERING_FROM, _FILES_DUE, _BREAK_DUE, _RESENT])
        applied = state.applied(tx) if at[RECOVERING_FROM] else 0
        row = sessions.find(tx, NAME) if at[RECOVERING_FROM] or at[_BREAK_DUE] else None
    if at[PROOF]:
        with unit_of_work(gateway, leadership) as work:
            _enter_on_proof(work, "the venue has had messages that this database lacks")
    elif at[_FILES_DUE]:
        found = found_rows.take_in(gateway, leadership)  # `db restore` has too, but they may have been put back since
        with unit_of_work(gateway, leadership) as work:
            found_rows.write_missing_again(gateway, work.tx)
            counters.put(work.tx, _FILES_DUE, 0)
            counters.put(work.tx, _BREAK_DUE, int(bool(found or at[_BREAK_DUE])))
        review_open_breaks(gateway, leadership)  # the lost database may have resolved them, and booked
    elif row and at[_BREAK_DUE] and not row.alarmed:  # until then, the `sequence_number` break says what to do
        with unit_of_work(gateway, leadership) as work:
            open_break(work)
    elif row and at[RECOVERING_FROM] and not at[_RESENT] and row.logged_on and row.highest_in < row.next_in:
        with unit_of_work(gateway, leadership) as work:
            _report_reset(work)
            counters.put(work.tx, _RESENT, journal.lock_head(work.tx))
    elif at[RECOVERING_FROM] and 0 < at[_RESENT] <= applied:
        with unit_of_work(gateway, leadership) as work:
            work.numbers[RECOVERING_FROM] = 0
            ask_status(work.tx)
        log.info("the venue has resent all that it has")
    else:
        return False
    return True


def open_break(work: UnitOfWork) -> None:
    """Open the `restored_backup` break, in place of any that is open."""
    at = counters.read(work.tx, [ROWS_KEPT, _HEARD_AT, COUNTED_IDS])
    since = f"{datetime.fromtimestamp(at[_HEARD_AT], UTC):%Y-%m-%d %H:%M:%S} UTC" if at[_HEARD_AT] else "it was made"
    files = _FILES_KEPT.format(rows=at[ROWS_KEPT]) if at[ROWS_KEPT] else _FILES_LOST
    work.alarm("restored_backup", "database", None)
    work.alarm("restored_backup", "database", f"{_STEPS.format(since=since)} {files}{_OTHER_IDS * at[COUNTED_IDS]}")
    counters.put(work.tx, _BREAK_DUE, 0)


def _report_reset(work: UnitOfWork) -> None:
    """Open a gap break, unless the venue's resend is known to reach back to the backup."""
    tx = work.tx
    row = sessions.lock(tx, new_row(NAME, work.gateway.settings.fix, work.now))
    if not (witness := counters.value(tx, WITNESS)):
        return
    counters.put(tx, WITNESS, 0)
    epoch, first = row.epoch - 1, 1
    for last in journal.by_ids(tx, [witness]):
        epoch, first = last.epoch, (last.seq_num or 0) + 1
        # A session message is never resent, but the venue's run includes it if its first message is no younger.
        oldest = sessions.first_received(tx, NAME, row.epoch, witness) if last.msg_type in SESSION_TYPES else None
        began, sent = oldest and first_sent_at(oldest), first_sent_at(last.raw)
        if began and sent and began <= sent:
            return
    cause = "the venue may no longer have them after a restore"
    journal.append(tx, passed_over(tx, row._replace(epoch=epoch), first, None, cause, work.now), work.now)
