"""Finds what cannot be right. A break opens at once, or after a grace period if later messages may explain it."""

from collections.abc import Iterator
from decimal import Decimal
from functools import lru_cache

from stdnum import cusip, isin

from gateway.domain.allocations import same_allocations, total_face
from gateway.domain.breaks.pending import Figures, PendingBreak
from gateway.domain.breaks.request_rules import against_exchange_request
from gateway.domain.correlation.correlator import Correlation
from gateway.domain.correlation.placeholders import since
from gateway.domain.exchange import Exchange
from gateway.domain.facts import (
    EXEC_ID,
    ORDER_ID,
    AllocationReport,
    ExecutionReport,
    RaisedAlarm,
    Unreadable,
    VenueResponse,
    parent_id_of,
)
from gateway.domain.legs import Leg
from gateway.domain.lifecycle import AGREED, DEAD, OrdStatus, Stage
from gateway.domain.order import Order
from gateway.domain.outbound import Outbound


def find_breaks(correlation: Correlation) -> Iterator[PendingBreak]:
    for exchange in correlation.exchanges:
        yield from _in_exchange(exchange)
    if correlation.placeholder_ids:
        yield from _shared_executions(correlation)
    for exchange, leg in correlation.duplicates:
        if leg.stage not in DEAD or leg.awaited:
            detail = f"A second {leg.name}, OrderID {leg.order_id}, is tied to this exchange. It may be a double."
            cause = ("second_leg", leg.name, leg.order_id)
            yield PendingBreak("wrong_tie", cause, detail, exchange.id, leg, "questioned")
            yield from _in_figures(leg, leg.order_id, f"trade {leg.order_id}", exchange.id)
    moved = {order.leg: order.id for order in correlation.orders if order.moved}
    for leg in correlation.untied:
        if leg.stage not in DEAD or leg.awaited:
            yield _untied_leg(leg, moved.get(leg))
    for leg in correlation.ordinary:
        yield from in_leg(leg, None)
    yield from map(_untied_report, correlation.untied_reports)
    yield from _unknown_orders(correlation)
    if correlation.other:
        yield from _in_other_facts(correlation)


def _untied_leg(leg: Leg, parent_id: str | None) -> PendingBreak:
    if leg.secondary_order_id_is_placeholder:
        lacks = "its SecondaryOrderID(198) is on unrelated orders, and no other leg has its Exchange ID"
    elif leg.secondary_order_id:
        lacks = f"no other leg has SecondaryOrderID {leg.secondary_order_id}"
    else:
        lacks = "it has no SecondaryOrderID(198)"
    detail = f"The {leg.name} with OrderID {leg.order_id} is flagged as an exchange, but {lacks}."
    return PendingBreak("untied_message", ("no_other_leg", leg.name, leg.order_id), detail, parent_id, leg)


def _untied_report(report: AllocationReport) -> PendingBreak:
    others = (report.order_id, *report.refs, report.secondary_order_id, report.alloc_report_ref_id)
    named = ", ".join(report.exec_ids) or next(filter(None, others), "nothing")
    named += f" in {report.cusip}" if report.cusip else ""
    detail = f"Allocation report {report.report_id} names {named}, which fits no one trade."
    return PendingBreak("untied_message", ("allocation_report", report.report_id), detail)


def in_leg(leg: Leg, parent_id: str | None, *, in_exchange: bool = False) -> Iterator[PendingBreak]:
    label, name = (leg.name, f"the {leg.name}") if in_exchange else (leg.order_id, f"trade {leg.order_id}")
    # For an ordinary order, cancelling the rest of a partial fill is routine.
    if leg.cancelled_after_fill and (in_exchange or leg.stage is Stage.ACCEPTED):
        detail = f"The venue filled {name} and also cancelled or rejected it. Only a bust undoes a fill, so it stands."
        yield PendingBreak("cancel_after_fill", ("cancelled", label), detail, parent_id, leg)
    for exec_id in leg.awaited:
        detail = f"A correction or bust of {name} names execution {exec_id}, which has not come."
        cause: tuple[object, ...] = ("named_execution", label, exec_id)
        yield PendingBreak("untied_message", cause, detail, parent_id, leg, "questioned")
    if leg.disputed_by and not leg.awaited:
        yield _unproven(leg, leg.disputed_by, label, name, parent_id)
    if answer := leg.forgotten_by:
        detail = f"The venue answers that {name} is rejected or unknown, although it was live. It may have traded. "
        detail += "Look on Tradeweb's screen. Resolving this break ends the order."
        cause = ("forgotten", label, answer.journal_id)
        yield PendingBreak("missing_report", cause, detail, parent_id, leg, urgent=True, message=answer.journal_id)
    if leg.stage in DEAD:
        return
    accounts = leg.breakdown.accounts
    for gap in leg.breakdown.gaps:
        detail = f"Still missing for {name}: {gap.words}."
        figures: Figures | None = "questioned" if accounts else None  # the missing report may replace them
        cause = (gap.cause, label, gap.report_id)
        yield PendingBreak("missing_report", cause, detail, parent_id, leg, figures, holds_rows=False)
    if accounts and leg.stage in AGREED and not leg.disputed_by and not leg.is_allocated:
        total = total_face(accounts)
        detail = f"The accounts of {name} add up to {total:,}, but its face is {leg.face:,}."
        figures = None if in_exchange and not leg.outright else "questioned"  # such an exchange is never complete
        cause = ("account_faces", label, total, leg.face)
        yield PendingBreak("allocation_mismatch", cause, detail, parent_id, leg, figures, holds_rows=False)
    yield from _in_figures(leg, label, name, parent_id)


def _in_figures(leg: Leg, label: str | None, name: str, parent_id: str | None) -> Iterator[PendingBreak]:
    if leg.stage in AGREED and not _identifies_a_security(leg.cusip or "", may_be_isin=not leg.is_exchange):
        detail = f"The venue reports {name} in {leg.cusip or 'no security'}, which is not a valid CUSIP."
        yield PendingBreak("invalid_cusip", ("security_id", label, leg.cusip), detail, parent_id, leg, "impossible")
    for kind, cause, clause in leg.cash.contradictions:
        negative = cause[0] in ("factor", "principal") and isinstance(cause[1], Decimal) and cause[1] < 0
        # Only a 55 has float compensation, so that cause needs no leg.
        cause = cause if kind == "float_mismatch" else (*cause, label)
        figures: Figures = "impossible" if kind == "invalid_price" or negative else "questioned"
        yield PendingBreak(kind, cause, f"On {name}, {clause}.", parent_id, leg, figures)


def _unproven(leg: Leg, report: ExecutionReport, label: str | None, name: str, parent_id: str | None) -> PendingBreak:
    """Return the break for a CumQty(14) that is not the sum of the executions. It lasts as long as they differ."""
    unseen, name = leg.unseen, name if leg.order_id else "this order"
    if report.cum_qty is None:
        status = "partly filled" if report.ord_status is OrdStatus.PARTIALLY_FILLED else report.ord_status
        kind, detail = "missing_report", f"The venue calls {name} {status}, but the executions have not come."
        detail += " Ask for its status."
    elif unseen > 0:
        kind, detail = "missing_report", f"CumQty(14) shows {unseen:,} of {name} for which no execution has come."
        average = report.details.avg_px
        books = f"that too, at the venue's AvgPx(6) of {average}" if report.ref and average else "only what has come"
        detail += f" Have Tradeweb send its reports again. Accepting the figures books {books}."
    else:
        kind, detail = "face_mismatch", f"The executions of {name} add up to {-unseen:,} more than its CumQty(14)."
        detail += " One may be a double, or a bust may be missing. Accepting the figures books every execution."
    cause = ("cum_qty", (parent_id and leg.side) or label, unseen)
    return PendingBreak(kind, cause, detail, parent_id, leg, "questioned", message=report.journal_id)


@lru_cache(maxsize=4096)
def _identifies_a_security(text: str, *, may_be_isin: bool) -> bool:
    return text == cusip.compact(text) and bool(cusip.is_valid(text) or (may_be_isin and isin.is_valid(text)))


def undelivered(outbound: Outbound, ref: str, parent_id: str | None) -> Iterator[PendingBreak]:
    """Yield a break if an order of which the venue has said nothing may not have reached it."""
    why = outbound.undelivered[ref] if outbound.lost(ref) and not outbound.voided else set()
    if "stale" in why:
        detail = f"The venue asked for order {ref} again after its deadline, so it was not sent again."
        detail += " Check that it is not on Tradeweb's screen."
        yield PendingBreak("stale_order", ("stale", ref), detail, parent_id)
    elif "in_doubt" in why:
        detail = (
            f"The venue had said nothing of order {ref} at a reset, restore or outage, so it may or may not have it."
        )
        detail += " Ask for its status, or look on Tradeweb's screen. If it is not there, end it with `repair void`."
        yield PendingBreak("delivery_in_doubt", ("order", ref), detail, parent_id)


def _in_exchange(exchange: Exchange) -> Iterator[PendingBreak]:
    request, parent_id = exchange.request, exchange.id
    for leg in exchange.legs:
        yield from in_leg(leg, parent_id, in_exchange=True)
        if leg.outright and leg.stage not in DEAD:
            detail = f"The {leg.name} (OrderID {leg.order_id}) was filled without the exchange flag, TradeEvent(7024)."
            detail += " It may have traded outright."
            yield PendingBreak("traded_outright", ("unflagged", leg.name, leg.order_id), detail, parent_id, leg)
        if request:
            yield from against_exchange_request(request, leg)
    if exchange.outbound.undelivered:
        yield from _undelivered_for(exchange)
    if exchange.buy:
        yield from _between(exchange, exchange.sell, exchange.buy)


def _undelivered_for(exchange: Exchange) -> Iterator[PendingBreak]:
    outbound = exchange.outbound
    for order in exchange.request.orders() if exchange.request else []:
        if not any(leg.reports for leg in exchange.legs if order.covers(leg.side)):
            yield from undelivered(outbound, str(order), exchange.id)
    if any(leg.stage in AGREED for leg in exchange.legs):
        yield from lost_instructions(outbound, exchange.legs, exchange.id)


def instructions_in_doubt(outbound: Outbound, legs: list[Leg]) -> list[str]:
    """Return the AllocID(70) of each instruction of the last attempt that may not have reached the venue.

    If the venue refused that attempt, return an earlier one's, since it may have carried that one out.
    """
    last = outbound.last_attempt(legs)
    lost = [i.ref for i in last if outbound.lost(i.ref)]
    if not lost and any(outbound.refused(i.ref, "instruction") for i in last):
        return [i.ref for i in outbound.open_instructions(legs) if outbound.lost(i.ref)][: len(legs)]
    return lost


def lost_instructions(outbound: Outbound, legs: list[Leg], parent_id: str) -> Iterator[PendingBreak]:
    if outbound.undelivered and (lost := instructions_in_doubt(outbound, legs)):
        detail = f"The venue had not answered instruction {' or '.join(lost)} at a reset or a restore."
        detail += " Look on Tradeweb's screen, or allocate again."
        yield PendingBreak("delivery_in_doubt", ("instruction", *lost), detail, parent_id)


def _between(exchange: Exchange, sell: Leg, buy: Leg) -> Iterator[PendingBreak]:
    parent_id = exchange.id
    if (sell.stage in DEAD) != (buy.stage in DEAD):
        dead, other = (sell, buy) if sell.stage in DEAD else (buy, sell)
        detail = f"The {dead.name} is {dead.stage}, but the {other.name} is not."
        yield PendingBreak("one_leg_dead", ("dead", dead.name, dead.stage), detail, parent_id)
    if not (sell.stage in AGREED and buy.stage in AGREED):
        return
    if sell.cusip == buy.cusip:
        detail = f"The venue reports both legs in {sell.cusip}."
        yield PendingBreak("wrong_cusip", ("both_legs", sell.cusip), detail, parent_id, buy, "questioned")
    yield from _in_tie(exchange, sell, buy)
    if sell.face != buy.face and not any(leg.stage is Stage.PART_FILLED or leg.disputed_by for leg in (sell, buy)):
        detail = f"The 45 is for {sell.face:,} but the 55 is for {buy.face:,}."
        yield PendingBreak("face_mismatch", ("leg_faces", sell.face, buy.face), detail, parent_id)
    for leg in exchange.reallocated_alone:
        detail = f"The venue has changed the accounts of the {leg.name}, and the other leg does not match."
        cause = ("reallocation", leg.name, len(exchange.outbound.instructions))
        detail += " The old allocation stands."
        yield PendingBreak("allocation_mismatch", cause, detail, parent_id, None, "questioned")
    sold, bought = sell.breakdown.accounts, buy.breakdown.accounts
    if sold and bought and not same_allocations(sold, bought):
        unmatched = {(a.account, a.face) for a in sold} ^ {(a.account, a.face) for a in bought}
        differing = sorted({account for account, _ in unmatched})[:10]
        detail = f"The legs are allocated differently, in {', '.join(differing) or 'a repeated account'}."
        yield PendingBreak("allocation_mismatch", ("accounts", *differing), detail, parent_id)


def _in_tie(exchange: Exchange, sell: Leg, buy: Leg) -> Iterator[PendingBreak]:
    """Yield a break if the venue's identifiers do not prove that the legs are one exchange."""
    same_ids, of_sell, of_buy = exchange.same_exchange_ids(), sell.secondary_order_id, buy.secondary_order_id
    if exchange.secondary_order_ids_differ:
        detail = f"The 45 has SecondaryOrderID {of_sell} but the 55 has {of_buy}, so they are not one exchange."
        yield PendingBreak("wrong_tie", ("secondary_order_ids", of_sell, of_buy), detail, exchange.id)
    elif same_ids is False:
        detail = "The 45 and the 55 have different Exchange IDs, so they may not be one exchange."
        cause = ("exchange_ids", sell.order_id, buy.order_id)
        yield PendingBreak("wrong_tie", cause, detail, exchange.id, buy, "questioned")
    elif not same_ids and (sell.tied_by_placeholder or buy.tied_by_placeholder):
        detail = f"Only SecondaryOrderID {of_buy} tied the legs, and it is now on unrelated orders too."
        yield PendingBreak("wrong_tie", ("filler", of_buy), detail, exchange.id, buy, "questioned")


def _shared_executions(correlation: Correlation) -> Iterator[PendingBreak]:
    """One placeholder is harmless. A report with another order's OrderID(37) and ExecID(17) may be a double."""
    legs: list[tuple[Leg, str | None]] = [(leg, each.id) for each in correlation.exchanges for leg in each.legs]
    legs += [(order.leg, order.id) for order in correlation.orders]
    legs += [(leg, None) for leg in correlation.ordinary]
    known = correlation.placeholder_ids
    for leg, parent_id in legs:
        if (report := leg.current) is None or leg.stage not in AGREED:
            continue
        if since(known, ORDER_ID, leg.order_id, report) and since(known, EXEC_ID, report.exec_id, report):
            detail = f"The venue gave OrderID {leg.order_id} and ExecID {report.exec_id} to another order too."
            cause = ("shared_execution", leg.name, leg.order_id)
            yield PendingBreak("wrong_tie", cause, detail, parent_id, leg, "questioned")


def _unknown_orders(correlation: Correlation) -> Iterator[PendingBreak]:
    """Yield a break for each identifier in our form that no stored request has, as after a restore."""
    answered = {parent_id for parent_id, outbound in correlation.outbound.items() if outbound.answers}
    for parent_id in sorted(answered - correlation.parent_ids()):
        detail = f"The venue speaks of {parent_id}, which looks like ours but is not in this database."
        yield PendingBreak("unknown_order", ("unknown", parent_id), detail)
    parents: list[Exchange | Order] = [*correlation.exchanges, *correlation.orders]
    for parent in parents:
        if (request := parent.request) and request.recovered and not request.reference:
            detail = (
                f"{request.id} is ours but was not in this database, so it was rebuilt from the venue's reports. "
                f"Find it in the OMS, and run `repair reference {request.id} REFERENCE --reason TEXT`."
            )
            yield PendingBreak("unknown_order", ("unknown", request.id), detail, request.id)


def _read_since(fact: Unreadable, correlation: Correlation) -> bool:
    """Whether a readable copy of an unreadable message has come."""
    if fact.exec_id:
        return any(r.exec_id == fact.exec_id and r.side == fact.side for leg in correlation.legs() for r in leg.reports)
    return any(
        r.report_id == fact.report_id and r.side == fact.side and r.accepted for r in correlation.allocation_reports
    )


def _in_other_facts(correlation: Correlation) -> Iterator[PendingBreak]:
    known = correlation.parent_ids()
    traded = {exchange.id for exchange in correlation.exchanges if any(leg.fills for leg in exchange.legs)}
    traded |= {order.id for order in correlation.orders if order.filled}
    alarms: dict[tuple[str, str], list[RaisedAlarm]] = {}
    for fact in correlation.other:
        if isinstance(fact, Unreadable) and not _read_since(fact, correlation):
            parent_id = parent_id_of(fact.ref)
            detail = f"Message {fact.journal_id} of the journal cannot be read: {fact.detail}."
            found = PendingBreak("unreadable_message", ("message", fact.journal_id), detail)
            # It may be a correction or a bust of what has traded.
            figures: Figures | None = "questioned" if parent_id in traded else None
            yield found._replace(parent_id=parent_id if parent_id in known else None, figures=figures)
        elif isinstance(fact, VenueResponse):
            detail = f"Message {fact.journal_id} of the journal answers nothing that we can name"
            detail += f": {fact.text}" if fact.text else "."
            yield PendingBreak("untied_message", ("message", fact.journal_id), detail)
        elif isinstance(fact, ExecutionReport):
            name = fact.exec_id or fact.journal_id
            detail = f"Execution report {name}, for OrderID {fact.order_id}, fits no one trade."
            yield PendingBreak("untied_message", ("execution_report", name, fact.order_id), detail)
        elif isinstance(fact, RaisedAlarm):
            alarms.setdefault((fact.kind, fact.subject), []).append(fact)
    for (kind, subject), history in sorted(alarms.items()):
        last = max(history, key=lambda raised: raised.turn)
        cleared = max((raised.turn for raised in history if raised.detail is None), default=0)
        if last.detail:
            yield PendingBreak(kind, f"{subject}|{cleared}", last.detail)
