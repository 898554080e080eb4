"""The core: what a trade group's facts mean, and what must leave the gateway because of them.

A fact is one thing that happened: a request from the OMS, a message that left, a report from the venue, or a person's
decision. Facts are never changed or removed. Those that share an identifier form a trade group, and groups have nothing
to do with each other, so one trade never holds up another.

The state of a group is a function of its set of facts. Nothing is updated as a message arrives. Whenever a group gains
a fact, `advance` works out the whole of it again, so duplicates, resends and reports out of order need no handling of
their own. Beside its facts, a group keeps only what it has already told the outside world. `advance` compares the two,
and only the difference leaves. Advancing twice therefore emits nothing, a correction and a bust are differences like
any other, and replaying the journal gives the same state.

There are five steps, and each takes what the earlier ones returned.

1. `_tie` correlates the facts into exchanges, orders and trades, and gives each new trade its id.
2. `find_unresolved` lists what the reports fail to prove. A trade in doubt goes no further.
3. `write_rows` makes the STP rows that take the file from what it says to what it should say.
4. `open_and_close` opens a break for each doubt that has outlasted its grace, and closes those that have gone.
5. `publish` makes the views that changed, each with the booking action that the OMS must take.

Two things delay the third and fifth steps. After an upgrade, a difference that only the new code has caused waits for
`rebook`. After a restore, everything waits until the venue has resent what the backup lacks. Nothing here does I/O: the
caller commits the new group, its rows and its events in one transaction.
"""

import msgspec

from gateway.domain.trade_groups import restored
from gateway.domain.trade_groups.breaks import find_unresolved, open_and_close
from gateway.domain.trade_groups.changes import Changes
from gateway.domain.trade_groups.context import Context, Tied
from gateway.domain.trade_groups.feed import publish
from gateway.domain.trade_groups.group import TradeGroup, TradeRecord
from gateway.domain.trade_groups.stp_rows import write_rows
from gateway.domain.trades import derive_ids, trades_in

_RECOVERING = "recovering"  # a key in `TradeGroup.pending`


def advance(group: TradeGroup, context: Context) -> Changes:
    """Return the group as it should now be stored, with the rows, breaks and views that must be committed with it."""
    tied = _tie(group, context)
    unresolved = find_unresolved(tied)
    file = write_rows(tied, unresolved)
    breaks = open_and_close(tied, unresolved + file.unresolved)
    changes = publish(tied, file, breaks, _may_be_booked(tied))

    after = changes.group
    after.pending = file.pending | breaks.pending
    if context.recovering and (tied.trades or group.trades or restored.unclaimed(group, tied.correlation)):
        after.recovering_from = group.recovering_from or context.restore.recovering_from
        after.pending[_RECOVERING] = context.now  # so that it is advanced again once all has come
    return changes


def _tie(group: TradeGroup, context: Context) -> Tied:
    correlation = group.correlation()
    trades = trades_in(correlation)
    new = {key: trade for key, trade in trades.items() if key not in group.trades}
    derived = derive_ids(new, correlation.placeholder_ids, (record.id for record in group.trades.values()))
    records = {
        key: group.trades.get(key) or TradeRecord(context.numbers.next("trade"), derived_id=derived.get(key))
        for key in trades
    }
    ids = {trade.leg: records[key].id for key, trade in trades.items()}
    return Tied(group, context, correlation, trades, records, ids, group.resolutions())


def _may_be_booked(tied: Tied) -> dict[str, str]:
    """Return the last JSON of each subject that a lost database may have booked otherwise, once recovery has ended."""
    group = tied.before
    if tied.context.recovering or not group.recovering_from:
        return group.may_be_booked
    known = msgspec.structs.replace(group, trades=group.trades | tied.records)
    return group.may_be_booked | restored.may_be_booked(known, tied.context.static.dealer)
