"""Finds the breaks that follow from asking about a live order after a reset, a skip or a restore."""

from collections.abc import Container, Iterator, Sequence

from gateway.domain.breaks.missed_rules import after_missed_reports
from gateway.domain.breaks.pending import PendingBreak
from gateway.domain.correlation.correlator import Correlation
from gateway.domain.facts import ExecutionReport, Fact, ReportsMissed, StatusAsked
from gateway.domain.ids import Ref, parse_ref
from gateway.domain.legs import Leg, read_leg
from gateway.domain.lifecycle import WORKING, ExecType, OrdStatus
from gateway.domain.outbound import Outbound, parsed

_LOOK = "Look on Tradeweb's screen"
_AFTER_A_RESET = (StatusAsked, ReportsMissed)


def after_status_requests(
    correlation: Correlation, facts: Sequence[Fact], resolved: Container[str]
) -> Iterator[PendingBreak]:
    if not (noted := [fact for fact in facts if isinstance(fact, _AFTER_A_RESET)]):
        return
    noted.sort(key=lambda fact: fact.after)
    found = list(_from_answers(correlation, facts, [it for it in noted if isinstance(it, StatusAsked)], resolved))
    yield from found
    named = {each.parent_id for each in found if each.key not in resolved}
    marks = [fact for fact in noted if isinstance(fact, ReportsMissed)]
    yield from (
        each for each in after_missed_reports(correlation, facts, marks, resolved) if each.parent_id not in named
    )


def _from_answers(
    correlation: Correlation, facts: Sequence[Fact], asked: list[StatusAsked], resolved: Container[str]
) -> Iterator[PendingBreak]:
    legs_of = {exchange.id: exchange.legs for exchange in correlation.exchanges}
    legs_of |= {order.id: [order.leg] for order in correlation.orders}
    # From the facts, because a leg drops an answer that only repeats an earlier one.
    statuses = [fact for fact in facts if isinstance(fact, ExecutionReport) and fact.exec_type is ExecType.STATUS]
    for ref in sorted({fact.ref for fact in asked}):
        order, times = parsed(ref), [fact.after for fact in asked if fact.ref == ref]
        legs = [leg for leg in legs_of.get(order.parent_id, ()) if order.covers(leg.side)]
        reports = [*(r for leg in legs for r in leg.reports), *(r for r in statuses if _names(r, order))]
        heard = max((report.journal_id for report in reports), default=0)
        if any(leg.stage in WORKING and not (leg.disputed_by or leg.forgotten_by) for leg in legs):
            unanswered = (_unanswered(order, after) for after in times if after >= heard)
            if found := next((each for each in unanswered if each.key not in resolved), None):
                yield found
        outbound = correlation.outbound[order.parent_id]
        in_doubt = ref in outbound.undelivered and not _may_be_renamed(outbound)
        for leg in legs:
            yield from _missed(order, leg, times[0], in_doubt=in_doubt)


def _may_be_renamed(outbound: Outbound) -> bool:
    """A venue that has taken an amendment or a cancel may no longer know the order by its first ClOrdID(11)."""
    changes = (parsed(change.ref) for change in (*outbound.amendments, *outbound.cancels))
    return any(str(ref) in outbound.sent and not outbound.refused(str(ref), ref.purpose) for ref in changes)


def _names(report: ExecutionReport, order: Ref) -> bool:
    named = parse_ref(report.ref)
    return bool(named and named.parent_id == order.parent_id and (report.side is None or order.covers(report.side)))


def _unanswered(order: Ref, after: int) -> PendingBreak:
    detail = f"Reports may have been missed, and the venue has not answered a status request for order {order}."
    return PendingBreak("missing_report", ("no_status", order, after), f"{detail} {_LOOK}.", order.parent_id)


def _missed(order: Ref, leg: Leg, after: int, *, in_doubt: bool) -> Iterator[PendingBreak]:
    """Yield a break for a reject or for terms that only a status answer shows. CumQty(14) shows missed executions."""
    reported = read_leg(leg.side, [report for report in leg.reports if report.exec_type is not ExecType.STATUS])
    for answer in (r for r in leg.reports if r.exec_type is ExecType.STATUS and r.journal_id > after):
        # An order that may never have arrived is simply unknown. Any other may have traded, and been forgotten.
        if answer.rejects and not (reported.reports or leg.forgotten_by or in_doubt):
            shown = "is rejected or unknown"
        elif answer.ord_status is OrdStatus.ON_TERMS and not reported.traded:
            shown = "is accepted on terms"
        else:
            continue
        named = f"order {order}" if order.side else f"the {leg.name} of order {order}"
        detail = (
            f"The venue answers that {named} {shown}, but the reports of that were missed. {_LOOK}, and have "
            "Tradeweb send them again. If the numbers have not been reset, you can ask for them yourself with "
            '`freddie-gateway session resend --begin NUMBER --reason "..."`.'
        )
        cause = ("status", order, leg.side, "reject" if answer.rejects else "terms", answer.face or answer.order_qty)
        # During a grace period it would show as rejected, and the OMS might order it again.
        yield PendingBreak("missing_report", cause, detail, order.parent_id, leg, urgent=answer.rejects)
