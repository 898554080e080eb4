"""Follows an order's chain of ClOrdIDs: which amendments the venue took, and which terms each fill was done under."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

from msgspec.structs import replace

from gateway.domain.allocations import same_allocations
from gateway.domain.facts import Allocation, Amendment, ExecutionReport, OrderRequest, VenueResponse
from gateway.domain.fills import Fill
from gateway.domain.legs import Leg
from gateway.domain.lifecycle import WORKING, ExecType
from gateway.domain.outbound import Outbound, parsed

AmendmentStatus = Literal[
    "queued",  # It has not left.
    "sent",  # The venue has not answered.
    "confirmed",  # The venue has reported the order under the amendment's ClOrdID(11).
    "refused",  # The old terms stand, and `reason` has the venue's text.
    "withdrawn",  # It never left, because the order ended or filled up to the new face.
    "expired",  # It never left, because the cut-off passed.
    "in_doubt",  # It may not have reached the venue, as after a reset. Ask for the status, or look on the screen.
    "too_late",  # The order ended before the venue answered.
]


class Amended(NamedTuple):
    """An amendment, and what became of it."""

    asked: Amendment
    before: OrderRequest  # the terms that it would replace
    status: AmendmentStatus
    confirmed_by: ExecutionReport | None
    reason: str | None

    @property
    def terms(self) -> OrderRequest:
        """The terms that we asked for."""
        asked = self.asked
        return replace(self.before, face=asked.face, limit_price=asked.limit_price, allocations=asked.allocations)

    @property
    def confirmed_terms(self) -> OrderRequest:
        """The terms that the venue confirmed, which are ours where its report leaves them out."""
        terms, report = self.terms, self.confirmed_by
        if report is None:
            return terms
        limit_price = terms.limit_price and (report.limit_price or terms.limit_price)
        return replace(terms, face=report.order_qty or terms.face, limit_price=limit_price)


def changed_accounts(before: OrderRequest, after: OrderRequest) -> tuple[Allocation, ...]:
    """Return the accounts that an amendment asks for, unless they stay or a sole account only follows the face."""
    old, new = before.allocations, after.allocations
    follows = len(old) == len(new) == 1 and old[0].account == new[0].account
    return () if follows or same_allocations(old, new) else new


def follow(request: OrderRequest, outbound: Outbound, leg: Leg) -> tuple[OrderRequest, list[Amended]]:
    """Return the terms in force, and each amendment, oldest first."""
    chain: list[Amended] = []
    stored = {asked.ref: asked for asked in outbound.amendments}
    # A restore may have lost an amendment, whose terms are then those of the venue's first Replaced report.
    replacing = (report for report in leg.reports[::-1] if report.exec_type is ExecType.REPLACED and report.order_qty)
    lost = {report.amendment: report for report in replacing if report.amendment and not report.rejects}
    for ref in sorted(stored.keys() | lost.keys(), key=lambda ref: (parsed(ref).attempt, ref)):
        asked = stored.get(ref) or _recovered(ref, lost[ref], request, chain)
        under_it = [report for report in leg.reports if report.amendment == asked.ref and not report.rejects]
        replaced = next((report for report in under_it if report.exec_type is ExecType.REPLACED), None)
        refusal = _refusal(asked, outbound, under_it)
        # Without a Replaced report, one that still has the old terms merely carries the pending ClOrdID.
        shows_terms = (
            report
            for report in under_it
            if refusal is None and not (report.order_qty == request.face != asked.face)
            if not (report.limit_price and report.limit_price == request.limit_price != asked.limit_price)
        )
        if report := replaced or next(shows_terms, None):
            chain.append(Amended(asked, request, "confirmed", report, None))
            request = chain[-1].confirmed_terms
        elif refusal:
            chain.append(Amended(asked, request, "refused", None, refusal.text))
        else:
            chain.append(Amended(asked, request, _unanswered(asked, outbound, leg), None, None))
    return request, chain


def _recovered(ref: str, report: ExecutionReport, before: OrderRequest, chain: Sequence[Amended]) -> Amendment:
    """Rebuild an amendment from its Replaced report, which does not say how several accounts share a new face."""
    face, accounts = report.order_qty or before.face, before.allocations
    if face != before.face:
        accounts = (Allocation(accounts[0].account, face),) if len(accounts) == 1 else ()
    replaces = next((amended.asked.ref for amended in chain[::-1] if amended.confirmed_by), str(before.ref))
    limit_price = report.limit_price or before.limit_price
    return Amendment(ref, report.journal_id, report.time, replaces, face, limit_price, accounts)


def _refusal(asked: Amendment, outbound: Outbound, under_it: Sequence[ExecutionReport]) -> VenueResponse | None:
    """A refusal may name only the ClOrdID that was to be replaced. It then answers the amendment before it."""
    later = min(
        (a.after for a in outbound.amendments if parsed(a.ref).attempt > parsed(asked.ref).attempt), default=None
    )
    for answer in sorted(outbound.answers, key=lambda answer: answer.journal_id):
        meanwhile = answer.journal_id > asked.after and (later is None or answer.journal_id <= later)
        # Once it is in force, a refusal under its ClOrdID may be that of the next amendment.
        named = answer.ref == asked.ref and (meanwhile or not under_it)
        if answer.about == "amendment" and answer.refused and (named or (answer.ref == asked.replaces and meanwhile)):
            return answer
    return None


def _unanswered(asked: Amendment, outbound: Outbound, leg: Leg) -> AmendmentStatus:
    if asked.ref in outbound.withdrawn:
        return "withdrawn"
    why = outbound.undelivered.get(asked.ref, set())
    if why == {"expired"}:
        return "expired"
    if leg.stage not in WORKING:
        return "too_late"
    return "in_doubt" if why else "sent" if asked.ref in outbound.sent else "queued"


def terms_of(fill: Fill, chain: Sequence[Amended]) -> list[OrderRequest]:
    """Return our terms at the time of a fill. One at the very time of an amendment may have had either."""
    confirmed = [(amended.confirmed_by.time, amended) for amended in chain if amended.confirmed_by]
    if named := [amended.terms for _, amended in confirmed if amended.asked.ref == fill.first.amendment]:
        return named
    earlier = [amended.terms for at, amended in confirmed if at < fill.time]
    return [earlier[-1] if earlier else chain[0].before, *(a.terms for at, a in confirmed if at == fill.time)]
