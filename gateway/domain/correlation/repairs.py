"""Applies what a person has entered where the venue has left a trade stuck."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import timedelta

from msgspec.structs import replace

from gateway.domain.exchange import Exchange
from gateway.domain.facts import ExecutionReport, Fact, Repair, RepairUndone, ReportedTerms
from gateway.domain.legs import Leg
from gateway.domain.lifecycle import ExecType, OrdStatus


def standing_repairs(facts: Sequence[Fact]) -> list[Repair]:
    undone = {fact.repair for fact in facts if isinstance(fact, RepairUndone)}
    return sorted((f for f in facts if isinstance(f, Repair) and f.id not in undone), key=lambda f: (f.at, f.id))


def holds(leg: Leg, repair: Repair) -> bool:
    """Whether the leg has one of the execution reports that the repair names."""
    return any(r.journal_id in repair.reports and repair.side in (None, leg.side) for r in leg.reports if r.side)


def busts_for(repairs: Iterable[Repair], executions: Sequence[ExecutionReport]) -> Iterator[ExecutionReport]:
    """A void acts as a bust of the whole trade, which comes after every report."""
    for repair in repairs:
        for report in executions:
            if repair.action == "void" and report.journal_id in repair.reports:
                yield replace(
                    report,
                    time=max(repair.at, *(each.time + timedelta.resolution for each in executions)),
                    exec_type=ExecType.BUST,
                    ord_status=OrdStatus.CANCELLED,
                    exec_ref_id=None,
                    cum_qty=None,
                    leaves_qty=None,
                    details=ReportedTerms(),
                    text=f"Voided by {repair.actor}: {repair.reason}",
                )


def supply_exchange_id(exchange: Exchange, repair: Repair) -> None:
    """Enter a person's Exchange ID where the venue has given none. Should it give another later, that is a break."""
    if venues_exchange_ids(exchange, repair.account):
        return
    for leg in exchange.legs:
        if repair.account is None:
            leg.exchange_id, leg.entered_ids = repair.value, (*leg.entered_ids, None)
        else:
            accounts = leg.breakdown.accounts
            given = tuple(replace(a, exchange_id=repair.value) if a.account == repair.account else a for a in accounts)
            leg.breakdown, leg.entered_ids = leg.breakdown._replace(accounts=given), (*leg.entered_ids, repair.account)


def venues_exchange_ids(exchange: Exchange, account: str | None) -> set[str]:
    """Return the Exchange IDs that the venue itself gave to an account, or with no account to the whole exchange."""
    legs = [leg for leg in exchange.legs if account not in leg.entered_ids]
    if account is None:
        return {leg.exchange_id for leg in legs if leg.exchange_id}
    return {a.exchange_id for leg in legs for a in leg.breakdown.accounts if a.account == account and a.exchange_id}


def exchange_ids_of(leg: Leg) -> set[str | None]:
    return {leg.exchange_id, *(account.exchange_id for account in leg.breakdown.accounts)}


def accounts_with(exchange: Exchange, exchange_id: str | None) -> set[str]:
    """Return the accounts that have this Exchange ID, from the venue or from a repair."""
    return {a.account for leg in exchange.legs for a in leg.breakdown.accounts if a.exchange_id == exchange_id}
