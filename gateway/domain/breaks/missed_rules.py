"""Finds what may have been lost at a reset, a skip or a restore, beyond what a status request can show."""

from collections.abc import Container, Iterator, Sequence

from gateway.domain.breaks.pending import PendingBreak
from gateway.domain.breaks.rules import instructions_in_doubt
from gateway.domain.correlation.correlator import Correlation
from gateway.domain.exchange import Exchange
from gateway.domain.facts import Fact, ReportsMissed, Sent
from gateway.domain.ids import Ref
from gateway.domain.legs import Leg
from gateway.domain.lifecycle import AGREED, DEAD, DONE, PHASE, WORKING, Status
from gateway.domain.order import Order, OrderStatus
from gateway.domain.outbound import Outbound, parsed

Lack = tuple[str, str]  # a name for the break's cause, and the words for what has not come


def after_missed_reports(
    correlation: Correlation, facts: Sequence[Fact], marks: Sequence[ReportsMissed], resolved: Container[str]
) -> Iterator[PendingBreak]:
    """Yield at most one break for each exchange, order and trade. It closes when what it lacks has come."""
    subjects: list[Exchange | Order | Leg] = [*correlation.exchanges, *correlation.orders, *correlation.ordinary]
    for subject in subjects:
        parent_id, leg = (None, subject) if isinstance(subject, Leg) else (subject.id, None)
        for mark in marks:
            sent = {fact.ref for fact in facts if isinstance(fact, Sent) and fact.journal_id <= mark.after}
            if lack := _lack(subject, mark, sent):
                detail = (
                    f"Messages from the venue may have been lost at a reset, a skip or a restore, and {lack[1]} "
                    "has not come. Look on Tradeweb's screen, and have Tradeweb send again any report that is missing."
                )
                cause = ("missed", lack[0], mark.after, leg and leg.key)
                if (found := PendingBreak("missing_report", cause, detail, parent_id, leg)).key not in resolved:
                    yield found
                    break


def _lack(subject: Exchange | Order | Leg, mark: ReportsMissed, sent: set[str]) -> Lack | None:
    if isinstance(subject, Leg):
        if subject.stage in WORKING & AGREED and mark.gap and _traded_before([subject], mark):
            return "rest", f"the rest of trade {subject.order_id}"
        return _cash([subject], mark)
    if isinstance(subject, Exchange):
        legs, live, own = subject.legs, subject.live_orders(), _of_exchange(subject, mark)
    else:
        legs, own = [subject.to_allocate], _of_order(subject, mark, sent)
        live = [subject.request.ref] if subject.leg.stage in WORKING else []
    return own or _answer(subject.outbound, legs, live, sent) or _cash(legs, mark)


def _traded_before(legs: list[Leg], mark: ReportsMissed) -> bool:
    return any(r.trades and r.journal_id <= mark.after for leg in legs for r in leg.reports)


def _of_exchange(exchange: Exchange, mark: ReportsMissed) -> Lack | None:
    sell, buy, request = exchange.sell, exchange.buy, exchange.request
    if any(leg.stage in DEAD or leg.outright for leg in exchange.legs):
        return None  # it has ended, or has a break of its own
    if any(leg.stage in AGREED for leg in exchange.legs) and not (buy and PHASE[sell.stage] == PHASE[buy.stage]):
        ahead = buy and (sell.stage not in AGREED or buy.stage in DONE)
        return "other_leg", f"the report on the {'45' if ahead else '55'} that goes with the other leg's"
    # An allocation may take hours, so the lack of one means nothing after a reset that showed no sign of a loss.
    in_doubt = mark.gap and _traded_before(exchange.legs, mark)
    status, begun = exchange.status(), any(leg.breakdown.reported for leg in exchange.legs)
    if status is Status.ACCEPTED and (in_doubt or begun or (request and request.allocation_mode != "post")):
        return "allocation", "an allocation report or Exchange ID for this exchange"
    if status is Status.ACCEPTED_ON_TERMS and request is None and (in_doubt or begun):
        return "accepted", "the Accepted report for this exchange"
    return None


def _of_order(order: Order, mark: ReportsMissed, sent: set[str]) -> Lack | None:
    if order.amendments and (last := order.amendments[-1]).status in ("sent", "in_doubt") and last.asked.ref in sent:
        return last.asked.ref, f"the answer to amendment {last.asked.ref}"
    due = mark.gap or order.request.allocation_mode == "pre"
    if order.status() is OrderStatus.ACCEPTED and due and _traded_before([order.leg], mark):
        return "allocation", "an allocation report for this order"
    return None


def _answer(outbound: Outbound, legs: list[Leg], live: list[Ref], sent: set[str]) -> Lack | None:
    for order in live:
        if (cancel := outbound.latest_cancel(order)) and cancel.ref in sent and not outbound.cancel_refusal():
            return cancel.ref, f"the answer to cancel request {cancel.ref}"
    if not any(leg.stage in AGREED for leg in legs) or instructions_in_doubt(outbound, legs):
        return None  # there is nothing to allocate, or it has a `delivery_in_doubt` break
    before = [each.ref for each in outbound.open_instructions(legs) if each.ref in sent]
    refused = {parsed(ref).attempt for ref in before if outbound.refused(ref, "instruction")}
    if refs := [ref for ref in before if parsed(ref).attempt not in refused][: len(legs)]:
        return refs[0], f"the allocation report for instruction {' and '.join(refs)}"
    return None


def _cash(legs: list[Leg], mark: ReportsMissed) -> Lack | None:
    for leg in legs:
        if mark.gap and leg.stage in DONE and leg.cash.total.net_money is None and _traded_before([leg], mark):
            return "cash", f"the net money of trade {leg.order_id}, which a Calculated report would give,"
    return None
