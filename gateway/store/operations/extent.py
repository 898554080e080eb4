"""The part of the store that a check covers: all of it, or what has changed since a sign-off."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from datetime import date
from itertools import chain

from sqlalchemy import select

from gateway.domain.facts import journal_id_of
from gateway.domain.trade_groups.group import TradeGroup
from gateway.domain.trade_groups.numbers import EVENTS
from gateway.domain.views.lines import VIEWS
from gateway.runtime.progress import counted
from gateway.store import breaks, journal, state, tables
from gateway.store.booking import trade_groups
from gateway.store.database import Tx, among, fetch_among, in_turns
from gateway.store.tables import actions, events, records, stp_rows

JOURNAL, ACTION, STP_CHUNK = "journal", "action", "stp_chunk"


def position(tx: Tx) -> dict[str, int]:
    """Return the last number that trade state reflects of the journal, the actions, the events and so on."""
    booking = state.read(tx, "booking")
    # Only the actions that have a fact are sure to be numbered in the order of their commits.
    last = select(actions.c.id).where(actions.c.fact.is_not(None)).order_by(actions.c.id.desc()).limit(1)
    return booking.numbers | {JOURNAL: booking.journal_id, ACTION: tx.scalar(last) or 0}


def _published_since(tx: Tx, since: Mapping[str, int]) -> tuple[set[str], set[int]]:
    """Return the subjects of the events after a position, and the numbers of the trades that have had STP rows."""
    subjects = select(events.c.subject).where(events.c.number > since.get(EVENTS, 0))
    trades = select(stp_rows.c.trade).where(stp_rows.c.id > since.get(STP_CHUNK, 0))
    return set(tx.scalars(subjects)), {number for number in tx.scalars(trades) if number > 0}


def _records(tx: Tx, subjects: set[str], trades: set[int]) -> set[tuple[int, date | None]]:
    """Return the trade group and the trade date of these subjects, of their trades, and of these trades."""
    query, row = select(records.c.trade_group, records.c.trade_date), records.c
    found = (
        *fetch_among(tx, query.where(among(row.id)), subjects),
        *fetch_among(tx, query.where(among(row.parent_id), row.parent_id.is_not(None)), subjects),
        *fetch_among(tx, query.where(row.kind == "trade", among(row.number)), trades),
    )
    return set(map(tuple, found))


def days_changed(tx: Tx, since: Mapping[str, int]) -> set[date | None]:
    """Return the trade dates of which something has been published after a position."""
    return {day for _, day in _records(tx, *_published_since(tx, since))}


class Extent:
    """What follows a `position`, with the whole history of each trade group that it touches. Without one, it is all.

    `subjects`, `trades` and `earlier_entries` are complete once `groups` has been read to its end.
    """

    def __init__(
        self, tx: Tx, since: Mapping[str, int] | None = None, also: Iterable[int] = (), open_breaks: Iterable[str] = ()
    ) -> None:
        self.tx, self.whole, self.since = tx, since is None, Counter(since)
        group = tables.trade_groups.c.id
        self.numbers = {*also, *tx.scalars(select(group).where(group > self.since["trade_group"]))}
        self.subjects, self.trades, self.earlier_entries = set[str](), set[int](), set[int]()
        self.breaks = set(open_breaks)  # those that were open at the position, and those that have had events since
        if not self.whole:
            self.subjects, self.trades = _published_since(tx, self.since)
            self.breaks.update(name for name in self.subjects if name.startswith("B"))
            self.numbers.update(found.group for found in breaks.find_all(tx, self.breaks).values())
            self.numbers.update(number for number, _ in _records(tx, self.subjects, self.trades))
            for kind in VIEWS:
                new = records.c.kind == kind, records.c.number > self.since[kind]
                self.numbers.update(tx.scalars(select(records.c.trade_group).where(*new)))

    def groups(self, step: str) -> Iterator[dict[int, TradeGroup]]:
        """Yield the trade groups, a few at a time."""
        for numbers in in_turns(counted(sorted(self.numbers), step, len(self.numbers))):
            yield self.load(numbers)

    def load(self, numbers: list[int]) -> dict[int, TradeGroup]:
        """Return some trade groups, which are from now on covered."""
        self.numbers.update(numbers)
        found = dict(sorted(trade_groups.load(self.tx, numbers).items()))
        for group in () if self.whole else found.values():
            self.subjects.update(group.subjects(), (record.id for record in group.trades.values()))
            self.trades.update(record.number for record in group.trades.values())
            self.earlier_entries.update(n for n in map(journal_id_of, group.facts) if 0 < n <= self.since[JOURNAL])
        return found

    def new_entries(self, step: str) -> Iterator[journal.Entry]:
        """Yield the journal entries after the position that trade state reflects."""
        applied = state.applied(self.tx)
        return (e for e in counted(journal.everything(self.tx, self.since[JOURNAL]), step) if e.id <= applied)

    def entries(self, step: str) -> Iterator[journal.Entry]:
        return chain(journal.each_of(self.tx, self.earlier_entries), self.new_entries(step))
