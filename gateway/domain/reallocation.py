"""Keeps an exchange's old accounts until the venue has confirmed our reallocation on both legs."""

from collections.abc import Mapping

from gateway.domain.allocations import read_breakdown, same_allocations, total_face
from gateway.domain.exchange import Exchange
from gateway.domain.facts import AllocationReport
from gateway.domain.legs import Leg
from gateway.domain.lifecycle import DONE


def keep_old_accounts(exchange: Exchange, reports: Mapping[Leg, list[AllocationReport]]) -> None:
    """If the legs disagree since we asked, go back to the last reports on which they agreed."""
    asked = [instruction.after for instruction in exchange.outbound.instructions if instruction.reallocates]
    sell, buy, legs = exchange.sell, exchange.buy, exchange.legs
    if not asked or buy is None or any(leg.stage not in DONE for leg in legs):
        return
    if same_allocations(sell.breakdown.accounts, buy.breakdown.accounts):
        return
    arrivals = {report.journal_id for leg in legs for report in reports.get(leg, ()) if report.accepted}
    for last in sorted({0, *arrivals}, reverse=True):
        old = [read_breakdown([r for r in reports.get(leg, ()) if r.journal_id <= last], leg.face) for leg in legs]
        if same_allocations(old[0].accounts, old[1].accounts):
            pairs = list(zip(legs, old, strict=True))
            # Accounts of another face are out of date, and a disagreement that we did not ask for is not ours to hide.
            fits = all(not was.accounts or total_face(was.accounts) == leg.face for leg, was in pairs)
            if fits and max(asked) >= max(was.journal_id for was in old):
                exchange.reallocated_alone = [leg for leg, was in pairs if leg.breakdown.accounts != was.accounts]
                for leg, was in pairs:
                    leg.breakdown = was._replace(gaps=leg.breakdown.gaps)
            return
