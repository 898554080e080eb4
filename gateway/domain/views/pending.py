"""What we have asked for since the order itself: an allocation that does not stand yet, and amendments."""

from dataclasses import dataclass, field
from datetime import datetime
from decimal import Decimal
from typing import Literal

from gateway.domain.amendments import Amended, AmendmentStatus, changed_accounts
from gateway.domain.facts import Allocation
from gateway.domain.legs import Leg
from gateway.domain.lifecycle import AGREED
from gateway.domain.outbound import Outbound


@dataclass(slots=True)
class SplitView:
    account: str
    original_face: Decimal


@dataclass(slots=True)
class PendingAllocationView:
    """Our last allocation, until the venue reports one. `replace` says that it is a reallocation."""

    status: Literal["queued", "sent", "refused", "in_doubt"]
    replace: bool
    allocations: list[SplitView]
    reason: str | None


@dataclass(slots=True)
class AmendmentView:
    """`too_late` means that the order ended before the venue answered."""

    cl_ord_id: str
    status: AmendmentStatus
    original_face: Decimal
    limit_price: Decimal | None
    previous_face: Decimal
    previous_limit_price: Decimal | None
    requested_at: datetime
    reason: str | None
    allocations: list[SplitView] = field(default_factory=list)  # the new accounts, if it changes them


def view_split(allocations: tuple[Allocation, ...]) -> list[SplitView]:
    return [SplitView(allocation.account, allocation.face) for allocation in allocations]


def view_pending_allocation(outbound: Outbound, legs: list[Leg]) -> PendingAllocationView | None:
    attempt = outbound.last_attempt(legs) if outbound.instructions else []
    if not attempt or any(leg.stage not in AGREED for leg in legs):
        return None
    refs, last = {instruction.ref for instruction in attempt}, attempt[-1]
    view = PendingAllocationView("sent", last.reallocates, view_split(last.allocations), None)
    if refusals := [a for a in outbound.answers if a.ref in refs and a.about == "instruction" and a.refused]:
        view.status, view.reason = "refused", min(filter(None, (answer.text for answer in refusals)), default=None)
    elif any(map(outbound.lost, refs)):
        view.status = "in_doubt"
    elif not refs <= outbound.sent:
        view.status = "queued"
    return view


def view_amendment(amended: Amended) -> AmendmentView:
    asked, before = amended.asked, amended.before
    terms = amended.confirmed_terms.face, amended.confirmed_terms.limit_price, before.face, before.limit_price
    accounts = view_split(changed_accounts(before, amended.terms))
    return AmendmentView(asked.ref, amended.status, *terms, asked.at, amended.reason, accounts)
