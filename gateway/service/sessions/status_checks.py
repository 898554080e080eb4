"""After a reset, a skip or a restore, the worker marks the trades under way, and asks about every live order."""

from collections.abc import Mapping
from datetime import UTC, datetime, timedelta

import structlog

from gateway.domain.facts import ReportsMissed, Sent, StatusAsked, UndeliveredMessage
from gateway.errors import InvalidError
from gateway.service.blotters.records import Kind
from gateway.service.booking.unit_of_work import unit_of_work
from gateway.service.gateway import Gateway
from gateway.service.sessions.numbers import GAP_DUE, GAP_SINCE, NAME, NOTED, STATUS_DONE, STATUS_DUE
from gateway.service.trading.plan import Plan, Subject, planning
from gateway.store import counters, journal, sessions, state
from gateway.store.booking import trade_groups
from gateway.store.restored import RECOVERING_FROM

log = structlog.get_logger()

ROUND_SECONDS = 1
_BEGUN = "status begun"  # the value of STATUS_DUE that is being worked on
_CURSORS: dict[Kind, str] = {"exchange": "status exchange", "order": "status order"}
_MAY_BE_LIVE = ("sent", "accepted_on_terms", "part_filled", "broken")
_NOTING, _NOTED_GROUP = "missed begun", "missed group"  # the value of STATUS_DUE being noted, and the last trade group
_GROUPS_A_ROUND = 500


def ask_about_live_orders(gateway: Gateway) -> None:
    """Queue one round of status requests, once resends have brought what they can and the last round has left."""
    with gateway.database.read() as tx:
        at = counters.read(tx, [STATUS_DUE, STATUS_DONE, NOTED, RECOVERING_FROM])
        if at[STATUS_DUE] == at[STATUS_DONE] or at[RECOVERING_FROM] or state.applied(tx) < at[STATUS_DUE]:
            return
        # A mark holds back a booking, so the trades that have waited for a restore to end are booked first.
        if at[NOTED] != at[STATUS_DUE] and trade_groups.due(tx, gateway.clock(), 1):
            return
    if at[NOTED] != at[STATUS_DUE] and not _note_on_trades(gateway):
        return
    with gateway.database.read() as tx:
        row = sessions.find(tx, NAME)
        if not (row and row.logged_on and row.highest_in < row.next_in) or sessions.status_requests_wait(tx):
            return
    with planning(gateway, "gateway") as plan:
        at = counters.read(plan.tx, [STATUS_DUE, _BEGUN, NOTED, *_CURSORS.values()])
        if at[NOTED] != (due := at[STATUS_DUE]):
            return
        cursors = {name: at[name] if at[_BEGUN] == due else 0 for name in _CURSORS.values()}
        for name, value in (cursors | {_BEGUN: due} | _plan_round(plan, due, cursors)).items():
            counters.put(plan.tx, name, value)


def _note_on_trades(gateway: Gateway) -> bool:
    """Record on the next page of open trade groups that reports may be missing. Return whether it was the last page."""
    with unit_of_work(gateway) as work:
        at = counters.read(work.tx, [STATUS_DUE, GAP_DUE, GAP_SINCE, NOTED, _NOTING, _NOTED_GROUP])
        if work.state.journal_id < (due := at[STATUS_DUE]):
            return False
        gap, cursor = at[GAP_DUE] > at[NOTED], at[_NOTED_GROUP] if at[_NOTING] == due else 0
        # A trade's reports come within the grace period of each other, so an older trade has all of its own.
        since = datetime.fromtimestamp(at[GAP_SINCE], UTC) - timedelta(seconds=gateway.settings.break_grace_seconds)
        left = sorted(
            number for number in sessions.groups_under_way(work.tx, since if gap else None) if number > cursor
        )
        work.load(page := left[:_GROUPS_A_ROUND])
        marks = []
        for group in map(work.group, page):
            names = [*group.subjects(), *(record.id for record in group.trades.values())]
            marks.append(ReportsMissed(group.group_key(), due, gap))
            work.act("gateway", "reports_missed", names[0], marks[-1])
        work.add(marks)
        for name, value in ({NOTED: due} if page == left else {_NOTING: due, _NOTED_GROUP: page[-1]}).items():
            counters.put(work.tx, name, value)
    return page == left


def _plan_round(plan: Plan, due: int, cursors: Mapping[str, int]) -> dict[str, int]:
    """Plan one round of status requests. Return the cursors that have moved, with STATUS_DONE after the last order."""
    most, head = plan.gateway.settings.fix.status_requests_per_second, journal.head(plan.tx)
    moved: dict[str, int] = {}
    for kind, cursor in _CURSORS.items():
        page = sessions.with_status(plan.tx, kind, _MAY_BE_LIVE, cursors[cursor], most)
        for number, name in page:
            if len(plan.batches) + 2 > most:  # an exchange may be two orders
                return moved
            _ask(plan, plan.stored_subject(kind, name), due, head)
            moved[cursor] = number
        if len(page) == most:
            return moved
    return moved | {STATUS_DONE: due}


def _ask(plan: Plan, subject: Subject, due: int, head: int) -> None:
    parent = subject.state
    left = (fact for fact in subject.group.facts if isinstance(fact, Sent | UndeliveredMessage))
    earlier = {fact.ref for fact in left if fact.journal_id <= due}
    for order in subject.live_orders():
        lost = str(order) not in parent.outbound.sent and subject.was_reported(order)
        if not (str(order) in earlier or lost):
            continue
        plan.record("ask_status", parent.id, StatusAsked(str(order), head), "reports may have been missed")
        try:
            plan.batches.append([subject.status_request(order)])
        except (InvalidError, ValueError) as error:  # it becomes a break, as it gets no answer
            log.error("a status request cannot be built", order=str(order), reason=str(error))
