"""Finds where the venue has since said otherwise than a person's repair."""

from collections.abc import Iterator

from gateway.domain.breaks.pending import PendingBreak
from gateway.domain.correlation.correlator import Correlation
from gateway.domain.correlation.repairs import accounts_with, exchange_ids_of, holds, venues_exchange_ids
from gateway.domain.exchange import Exchange
from gateway.domain.facts import ExecutionReport, Repair
from gateway.domain.fills import CLAIMS_FILLS
from gateway.domain.legs import Leg
from gateway.domain.lifecycle import AGREED, WORKING

Contradiction = tuple[Leg | None, object, str]  # the leg, the value that keys the break, and a clause


def contradicted_repairs(correlation: Correlation) -> Iterator[PendingBreak]:
    for repair in correlation.repairs:
        parent_id = repair.subject if repair.subject in correlation.parent_ids() else None
        for leg, value, clause in _contradictions(correlation, repair):
            detail = (
                f"Repair {repair.id}, by {repair.actor}, {clause}. Undo the repair, or have the venue correct itself."
            )
            yield PendingBreak("repair_contradicted", (repair.id, value), detail, parent_id, leg, "questioned")


def _contradictions(correlation: Correlation, repair: Repair) -> Iterator[Contradiction]:
    exchange = next((found for found in correlation.exchanges if found.id == repair.subject), None)
    if repair.action == "exchange_id" and exchange:
        yield from _against_exchange_id(correlation, exchange, repair)
    elif repair.action == "void":
        yield from _against_void(correlation, repair)
    elif repair.action == "tie" and exchange:
        yield from _against_tie(correlation, exchange, repair)


def _against_tie(correlation: Correlation, exchange: Exchange, repair: Repair) -> Iterator[Contradiction]:
    for other in correlation.exchanges:
        for leg in other.legs:
            named = holds(leg, repair) or any(r.journal_id in repair.reports for r in leg.allocation_reports)
            if named and other is not exchange:
                yield leg, other.id, f"tied a report to this exchange, but the venue's identifiers tie it to {other.id}"
    for other, leg in correlation.duplicates:
        if other is exchange and any(holds(each, repair) for each in (leg, *exchange.legs) if each.side == leg.side):
            yield leg, leg.order_id, f"tied a {leg.name} to this exchange, but the venue has since sent another"
    for leg in exchange.legs:
        if not (holds(leg, repair) and leg.secondary_order_id) or leg.secondary_order_id_is_placeholder:
            continue
        for loose in correlation.untied:
            if loose.side != leg.side and loose.stage in AGREED and loose.secondary_order_id == leg.secondary_order_id:
                clause = f"tied a {leg.name} to this exchange, but the venue ties it to trade {loose.order_id}"
                yield leg, loose.order_id, clause


def _against_exchange_id(correlation: Correlation, exchange: Exchange, repair: Repair) -> Iterator[Contradiction]:
    given = venues_exchange_ids(exchange, repair.account)
    if repair.account is None:  # it may have been allocated since
        accounts = {account.account for leg in exchange.legs for account in leg.breakdown.accounts}
        of_accounts = {each for account in accounts for each in venues_exchange_ids(exchange, account)}
        if of_accounts and repair.value not in of_accounts:
            given.add(min(of_accounts))
    entered = f"entered Exchange ID {repair.value}, but the venue has given"
    for leg in exchange.legs:
        for other_id in sorted(given - {repair.value}):
            yield leg, other_id, f"{entered} {other_id}"
    if repair.value in given:
        return
    sharing = accounts_with(exchange, repair.value)
    if repair.account in sharing and (account := min(sharing - {repair.account}, default=None)):
        clause = f"entered Exchange ID {repair.value}, which account {account} has too"
        yield from ((leg, "given_to_another_account", clause) for leg in exchange.legs)
    if others := [x for x in correlation.legs() if x not in exchange.legs and repair.value in exchange_ids_of(x)]:
        yield from ((leg, "given_to_another", f"{entered} it to trade {others[0].order_id}") for leg in exchange.legs)


def _shows_fills(report: ExecutionReport) -> bool:
    return report.executes or report.ord_status in CLAIMS_FILLS


def _against_void(correlation: Correlation, repair: Repair) -> Iterator[Contradiction]:
    """The trade may come back under another OrderID(37), so every leg of the exchange or order counts."""
    its = [leg for exchange in correlation.exchanges if exchange.id == repair.subject for leg in exchange.legs]
    its += [trade for order in correlation.orders if order.id == repair.subject for trade in order.trades]
    for leg in (leg for leg in correlation.legs() if holds(leg, repair) or leg in its):
        later = [r.journal_id for r in leg.reports if r.journal_id > repair.after and _shows_fills(r)]
        if not repair.reports and not later and leg.stage in WORKING and leg.reports:
            yield leg, "live", f"voided it as never received, but the venue has order {leg.order_id}"
        known = {r.report_id for r in leg.allocation_reports if r.journal_id <= repair.after}
        allocated = [r.journal_id for r in leg.allocation_reports if r.allocations and r.report_id not in known]
        if later or allocated:
            first, what = min(later or allocated), "filled" if later else "allocated"
            yield leg, first, f"voided it, but message {first} reports trade {leg.order_id} as {what}"
