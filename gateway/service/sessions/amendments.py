"""Keeps an amendment in the outbox while its order may have filled unseen, since it could reopen the order."""

from collections.abc import Sequence

from gateway.domain.facts import ExecutionReport, StatusAsked, parent_id_of
from gateway.domain.notes import IN
from gateway.fix.tags import MsgType
from gateway.service.booking.unit_of_work import APPLIED
from gateway.service.sessions.gaps import STATUS_DONE, STATUS_DUE
from gateway.session.events import Record
from gateway.session.state import SessionState
from gateway.store import counters, journal
from gateway.store.booking import trade_groups
from gateway.store.database import Tx
from gateway.store.outbox import Queued

_MOST_UNAPPLIED = 1000  # a worker that is further behind holds back every amendment


def may_leave(tx: Tx, rows: list[Queued], arriving: Sequence[Record], state: SessionState) -> list[Queued]:
    """Return the claimed rows that can be sent now. The worker withdraws an amendment once it has seen the fill."""
    orders = {
        row.id: parent_id_of(row.ref) or "" for row in rows if row.msg_type == MsgType.ORDER_CANCEL_REPLACE_REQUEST
    }
    if not orders:
        return rows
    at = counters.read(tx, [APPLIED, STATUS_DUE, STATUS_DONE])
    unapplied = journal.after(tx, at[APPLIED], _MOST_UNAPPLIED)
    behind = state.highest_in >= state.next_in or at[STATUS_DUE] != at[STATUS_DONE] or len(unapplied) == _MOST_UNAPPLIED
    # Each of an order's ClOrdIDs begins with its id.
    news = b"".join(each.raw for some in (unapplied, arriving) for each in some if each.direction == IN)
    held = {name for name in orders.values() if behind or name.encode() in news or _awaits_status(tx, name)}
    return [row for row in rows if orders.get(row.id) not in held]


def _awaits_status(tx: Tx, order: str) -> bool:
    """Whether the venue has yet to say how the order stands, after reports may have been missed."""
    groups = trade_groups.load(tx, list(trade_groups.find(tx, [order]).values())).values()
    facts = [fact for group in groups for fact in group.facts if isinstance(fact, ExecutionReport | StatusAsked)]
    facts = [fact for fact in facts if parent_id_of(fact.ref) == order]
    heard = max((fact.journal_id for fact in facts if isinstance(fact, ExecutionReport)), default=0)
    return any(isinstance(fact, StatusAsked) and fact.after >= heard for fact in facts)
