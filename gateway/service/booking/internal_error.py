"""What becomes of a trade group that the correlator fails on. Its facts are kept, and it must not hold up the rest."""

import msgspec

from gateway.domain.breaks.pending import PendingBreak
from gateway.domain.trade_groups.breaks import closed
from gateway.domain.trade_groups.changes import Change, Changes, body_of
from gateway.domain.trade_groups.context import Context
from gateway.domain.trade_groups.feed import Parent
from gateway.domain.trade_groups.group import TradeGroup
from gateway.domain.views.order import OrderView
from gateway.domain.views.resources import BreakState, BreakView, ExchangeView
from gateway.domain.views.waiting import Wait
from gateway.store.blotters import reader
from gateway.store.database import Tx


def open_internal_error(tx: Tx, before: TradeGroup, error: Exception, context: Context) -> Changes:
    """Open a break on each of its exchanges and orders. The next advance that succeeds explains it."""
    after = msgspec.structs.replace(before, pending={})
    changes, resolutions, now = Changes(after), before.resolutions(), context.now
    parent_ids: list[str | None] = [*before.subjects()]
    for parent_id in parent_ids or [None]:
        about = parent_id or next(before.correlation_keys(), "a trade")
        detail = f"The gateway could not apply the facts about {about}: {error!r}"
        key = PendingBreak("internal_error", ("facts", type(error).__name__), detail, parent_id).key
        if key not in resolutions and key not in after.breaks:
            after.breaks[key] = BreakView(
                f"B{context.numbers.next('break')}", "internal_error", detail, parent_id, "open", now
            )
            after.breaks[key].order = parent_id if parent_id in before.orders else None
            changes.breaks.append(after.breaks[key])
    for key in after.breaks.keys() & resolutions.keys():
        changes.breaks.append(closed(after.breaks.pop(key), resolutions[key], now))
        after.closed.append(changes.breaks[-1].id)
    changed = [found.exchange for found in changes.breaks if found.exchange]
    changes.exchanges = [_stuck(x.body, ExchangeView, after) for x in reader.find(tx, changed, "exchange").values()]
    changes.orders = [_stuck(x.body, OrderView, after) for x in reader.find(tx, changed, "order").values()]
    return changes


def _stuck(body: str, kind: type[Parent], group: TradeGroup) -> Change[Parent]:
    view = msgspec.json.decode(body, type=kind)
    breaks, record = group.breaks_on(view.id), group.records(view)[view.id]
    view.status, view.open_breaks = type(view.status).BROKEN, [found.id for found in breaks]
    otherwise: Wait = "operator", "A release of the gateway that can apply its messages."
    view.next_move, view.waiting_for = BreakState(breaks).waiting(otherwise)
    group.records(view)[view.id] = msgspec.structs.replace(record, status=view.status, digest="")
    return Change(record.number, view, body_of(view), record.status, None)
