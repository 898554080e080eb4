"""What follows from asking about a live order after a reset, a skip or a restore."""

from collections.abc import Container, Iterator, Sequence
from decimal import Decimal

from gateway.domain.breaks.missed_rules import after_missed_reports
from gateway.domain.breaks.rules import PendingBreak
from gateway.domain.correlation.correlator import Correlation
from gateway.domain.facts import ExecutionReport, Fact, ReportsMissed, StatusAsked
from gateway.domain.fills import EXECUTIONS
from gateway.domain.ids import Ref, parse_ref
from gateway.domain.legs import Leg, read_leg
from gateway.domain.lifecycle import DONE, WORKING, Event, Stage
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
    named = {each.owner for each in found if each.key not in resolved}
    marks = [fact for fact in noted if isinstance(fact, ReportsMissed)]
    yield from (each for each in after_missed_reports(correlation, facts, marks, resolved) if each.owner not in named)


def _from_answers(
    correlation: Correlation, facts: Sequence[Fact], asked: list[StatusAsked], resolved: Container[str]
) -> Iterator[PendingBreak]:
    legs_of = {exchange.id: exchange.legs for exchange in correlation.exchanges}
    legs_of |= {order.id: [order.leg] for order in correlation.orders}
    # From the facts, because a leg drops an answer that only repeats an earlier one.
    statuses = [fact for fact in facts if isinstance(fact, ExecutionReport) and fact.report_kind == "status"]
    for ref in sorted({fact.ref for fact in asked}):
        order, times = parsed(ref), [fact.after for fact in asked if fact.ref == ref]
        legs = [leg for leg in legs_of.get(order.owner, ()) if order.covers(leg.side)]
        reports = [*(r for leg in legs for r in leg.reports), *(r for r in statuses if _names(r, order))]
        heard = max((report.journal_id for report in reports), default=0)
        if any(leg.stage in WORKING for leg in legs):
            unanswered = (_unanswered(order, after) for after in times if after >= heard)
            if found := next((each for each in unanswered if each.key not in resolved), None):
                yield found
        outbound = correlation.outbound[order.owner]
        in_doubt = ref in outbound.undelivered and not _may_be_renamed(outbound)
        for leg in legs:
            yield from _missed(order, leg, times[0], in_doubt=in_doubt)


def _may_be_renamed(outbound: Outbound) -> bool:
    """A venue that has taken an amendment or a cancel may no longer know the order by its first ClOrdID(11)."""
    changes = (parsed(change.ref) for change in (*outbound.amendments, *outbound.cancels))
    return any(str(ref) in outbound.sent and not outbound.refused(str(ref), ref.purpose) for ref in changes)


def _names(report: ExecutionReport, order: Ref) -> bool:
    named = parse_ref(report.ref)
    return bool(named and named.owner == order.owner and (report.side is None or order.covers(report.side)))


def _unanswered(order: Ref, after: int) -> PendingBreak:
    detail = f"Reports may have been missed, and the venue has not answered a status request for order {order}."
    return PendingBreak("missing_report", ("no_status", order, after), f"{detail} {_LOOK}.", order.owner)


def _missed(order: Ref, leg: Leg, after: int, *, in_doubt: bool) -> Iterator[PendingBreak]:
    reported = [report for report in leg.reports if report.report_kind != "status"]
    answers = [report for report in leg.reports if report.report_kind == "status" and report.journal_id > after]
    for answer in answers:
        if answer.event is Event.REJECT:
            # An order that may never have arrived is simply unknown. Any other may have traded, and been forgotten.
            own = any(report.event is Event.REJECT for report in reported)
            ended = read_leg(leg.side, reported).stage not in WORKING
            shown = None if own or ended or (in_doubt and not reported) else "is rejected or unknown"
        elif answer.event is Event.TERMS:
            shown = None if read_leg(leg.side, reported).traded else "is accepted on terms"
        elif answer.event is Event.ACK or _accounted_for(answer, leg, reported):
            shown = None
        else:
            shown = f"has {answer.face or 0:,} filled"
        if shown:
            named = f"order {order}" if order.side else f"the {leg.name} of order {order}"
            detail = (
                f"The venue answers that {named} {shown}, but the reports of that were missed. {_LOOK}, and have "
                "Tradeweb send them again. If the numbers have not been reset, you can ask for them yourself with "
                '`freddie-gateway session resend --begin NUMBER --reason "..."`.'
            )
            cause = ("status", order, leg.side, answer.event, answer.face)
            # During a grace period it would show as rejected, and the OMS might order it again.
            urgent = answer.event is Event.REJECT
            yield PendingBreak("missing_report", cause, detail, order.owner, leg, withholds_rows=True, urgent=urgent)


def _accounted_for(answer: ExecutionReport, leg: Leg, reported: list[ExecutionReport]) -> bool:
    """Whether the reports that came before it, or have come since, give the answer's CumQty(14)."""
    stated, earlier = answer.face or Decimal(0), [r for r in reported if r.journal_id < answer.journal_id]
    for known in (read_leg(leg.side, earlier), read_leg(leg.side, reported)):
        filled = known.face if known.stage in DONE or known.stage is Stage.PART_FILLED else None
        if stated == (filled or 0):
            return True
        if answer.event not in EXECUTIONS and known.traded and stated == known.face:  # terms show a CumQty(14) too
            return True
    return any(r.event in EXECUTIONS and r.face == stated and r.journal_id > answer.journal_id for r in reported)
