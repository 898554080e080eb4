"""Applies the journal, in order, to trade state."""

from collections.abc import Sequence
from itertools import groupby

import structlog

from gateway.cme.profile import SESSION as CME
from gateway.domain.facts import AllocationReport, ExecutionReport, Fact
from gateway.domain.lifecycle import ExecType
from gateway.domain.notes import HELD, NOTE, OUT, RESTORED
from gateway.domain.trade_groups.group import TradeGroup
from gateway.fix.codec import peek
from gateway.fix.refs import refs_in
from gateway.fix.tags import Tag
from gateway.runtime import stats
from gateway.service.booking.parser_versions import readers
from gateway.service.booking.replies import replies
from gateway.service.booking.stp_writer import StpWriter
from gateway.service.booking.unit_of_work import UnitOfWork, unit_of_work
from gateway.service.cme import capture
from gateway.service.gateway import Gateway
from gateway.store import journal, outbox, restored
from gateway.store.booking import trade_groups
from gateway.store.database import Tx
from gateway.store.leader import Leadership
from gateway.tradeweb.fields import LONGEST_IDENTIFIER
from gateway.tradeweb.inbound import NO_HISTORY, History, Reader, read_note, read_outbound, unreadable

log = structlog.get_logger()

# A batch holds the write lock, so it is kept to a fraction of a second.
BATCH_MESSAGES = 1000
BATCH_GROUPS = 250
BATCH_BYTES = 1024 * 1024


def _history(tx: Tx, entry: journal.Entry, seq_num: int | None, list_name: str | None) -> History:
    sent = journal.sent_between(tx, entry.session, entry.epoch, seq_num, seq_num) if seq_num else []
    numbered = next((each for each in sent if each.id < entry.id), None)
    listed = outbox.list_message_id(tx, list_name[:LONGEST_IDENTIFIER]) if list_name else None
    return History(
        msg_type=numbered.msg_type if numbered else "",
        refs=_refs(numbered) if numbered else (),
        listed=_refs(journal.by_ids(tx, [listed])[0]) if listed and listed < entry.id else (),
    )


def _refs(entry: journal.Entry) -> Sequence[str]:
    return refs_in(entry.msg_type, entry.raw.decode("latin-1"))


def facts_in(gateway: Gateway, tx: Tx, entry: journal.Entry, reader: Reader | None = None) -> list[Fact]:
    if entry.session == CME and entry.direction != NOTE:
        return []
    if entry.direction == OUT:
        return read_outbound(entry.id, entry.msg_type, entry.raw)
    if entry.direction == NOTE:
        return [] if entry.msg_type in (HELD, RESTORED) else read_note(entry.id, entry.raw)
    if entry.fault:
        return unreadable(entry.id, entry.raw, entry.fault)
    reader = reader or gateway.reader
    earlier = reader.refers_to(entry.msg_type, entry.raw)
    return reader.read(
        entry.id, entry.at, entry.msg_type, entry.raw, _history(tx, entry, *earlier) if earlier else NO_HISTORY
    )


def apply_journal(gateway: Gateway, leadership: Leadership, stp_writer: StpWriter | None = None) -> bool:
    """Apply the next batch, and hand its STP rows to the writer. Returns whether there was a batch."""
    with gateway.database.read() as tx:
        waiting = journal.unapplied(tx, BATCH_MESSAGES + 1)
        entries, facts = _batch(gateway, tx, waiting[:BATCH_MESSAGES])
    if not entries:
        return False
    with unit_of_work(gateway, leadership) as work:
        if work.numbers[restored.PROOF]:  # nothing more is published until the numbers have jumped
            return False
        if work.state.journal_id >= entries[0].id:  # another transaction has applied them
            return True
        work.add(facts)
        if from_cme := [entry for entry in entries if entry.session == CME]:
            capture(work, from_cme)
        work.state.journal_id = entries[-1].id
        for at, together in groupby(entries, key=lambda entry: entry.at):
            work.counted.observe(stats.APPLY_LATENCY, (work.now - at).total_seconds(), len(list(together)))
        if answers := replies(work, entries, facts):
            outbox.enqueue(work.tx, answers, work.now, together=False)
    gateway.stream_wakeup.notify()
    if answers:
        gateway.session_wakeup.notify()
    if len(waiting) > len(entries):
        gateway.worker_wakeup.notify()
    if stp_writer and work.new_rows:
        stp_writer.append(work.new_rows)
    log.debug("journal applied", through=entries[-1].id, facts=len(facts))
    return True


def _batch(gateway: Gateway, tx: Tx, entries: list[journal.Entry]) -> tuple[list[journal.Entry], list[Fact]]:
    """Return the entries to apply together, and their facts.

    A lost database may have had the OMS book a report that is now resent. What undoes that report waits for the next
    batch, or the two would cancel out here and the OMS would keep its booking.
    """
    facts, size, resent = list[Fact](), 0, False
    for count, entry in enumerate(entries):
        new = facts_in(gateway, tx, entry)
        if size >= BATCH_BYTES or (resent and any(map(_undoes, new))):
            return entries[:count], facts
        facts += new
        size += len(entry.raw)
        resent = resent or (bool(new) and peek(entry.raw, Tag.PossDupFlag) == "Y")
    return entries, facts


def _undoes(fact: Fact) -> bool:
    if isinstance(fact, ExecutionReport):
        return fact.exec_type in (ExecType.BUST, ExecType.CORRECTION)
    return isinstance(fact, AllocationReport) and fact.action != "new"


def open_due_breaks(gateway: Gateway, leadership: Leadership) -> bool:
    """Turn pending breaks that have outlasted their grace into breaks. Returns whether there were any."""
    with gateway.database.read() as tx:
        # They wait while the journal is behind: the message that explains one may already be in it.
        if not trade_groups.due(tx, gateway.clock(), 1) or restored.is_recovering(tx) or journal.unapplied(tx, 1):
            return False
    with unit_of_work(gateway, leadership) as work:
        work.review(trade_groups.due(work.tx, work.now, BATCH_GROUPS))
    return True


def review_open_breaks(gateway: Gateway, leadership: Leadership) -> None:
    """Advance every trade group that has an open break. A new profile may explain one, as when it gains a product."""
    with gateway.database.read() as tx:
        numbers = trade_groups.with_open_breaks(tx)
    for at in range(0, len(numbers), BATCH_GROUPS):
        with unit_of_work(gateway, leadership) as work:
            stored = sorted(trade_groups.load(work.tx, numbers[at : at + BATCH_GROUPS]))
            work.review(stored)
            for number in stored:
                _take_back(work, work.group(number))


def _take_back(work: UnitOfWork, group: TradeGroup) -> None:
    """Apply the reports that were set aside, if the limit has been raised far enough."""
    gateway, journal_ids = work.gateway, group.over_limit
    if journal_ids and len(journal_ids) <= group.room(gateway.settings.limits.max_messages_per_trade):
        group.over_limit, reader_of = [], readers(gateway, work.tx)
        entries = journal.by_ids(work.tx, journal_ids)
        work.add([fact for entry in entries for fact in facts_in(gateway, work.tx, entry, reader_of(entry.id))])
