"""Says in a sentence what an open exchange is waiting for, and whose move it is."""

from collections.abc import Sequence
from datetime import datetime
from typing import Literal

from gateway.domain.allocations import exchange_ids
from gateway.domain.exchange import Exchange, last_refusal
from gateway.domain.ids import Ref
from gateway.domain.legs import Leg
from gateway.domain.lifecycle import AGREED, DEAD, DONE, ENDED, ExecType, OrdStatus, Stage, Status
from gateway.domain.outbound import Outbound

Move = Literal["gateway", "trader", "allocator", "venue", "operator", "approver"]
Wait = tuple[Move | None, str | None]

_ECHOES = (ExecType.STATUS, ExecType.CALCULATED, ExecType.REPLACED)
NOTHING: Wait = None, None
FOR_SESSION: Wait = "gateway", "The FIX session to send it. Orders wait while the session is down or halted."
FOR_CANCEL: Wait = "venue", "The venue's answer to our cancel request."
FOR_INSTRUCTIONS: Wait = "venue", "The venue's answer to our allocation instructions."
FOR_ALLOCATION: Wait = "allocator", "An allocation: through this gateway, on Tradeweb's screen, or away from it."


def waiting_for(exchange: Exchange, status: Status) -> Wait:
    if status is Status.COMPLETED:
        return for_reallocation(exchange.outbound, exchange.legs, exchange.reallocated_alone)
    if status in ENDED:
        return NOTHING
    if status is Status.AWAITING_APPROVAL:
        return for_approval(exchange.outbound)
    if status is Status.QUEUED:
        return FOR_SESSION
    if exchange.outbound.cancels and (cancel := for_cancel(exchange.outbound, exchange.live_orders())):
        return cancel
    for leg in exchange.legs:
        if leg.outright and leg.stage not in DEAD:
            why = f"the {leg.name} was filled without the exchange flag"
            return "venue", f"A correction or bust from the venue: {why}."
    if status is Status.SENT or exchange.buy is None:
        return _for_terms(exchange)
    sell, buy = exchange.sell, exchange.buy
    if partial := [leg for leg in exchange.legs if leg.stage is Stage.PART_FILLED]:
        return "venue", f"The rest of the fill on {_names(partial)}."
    if exchange.secondary_order_ids_differ:
        ours, theirs = sell.secondary_order_id, buy.secondary_order_id
        return "venue", f"A correction from the venue: the 45 has SecondaryOrderID {ours} and the 55 has {theirs}."
    if sell.face != buy.face:
        return "venue", f"A correction from the venue: the 45 is for {sell.face:,} and the 55 for {buy.face:,}."
    if again := for_another_attempt(exchange.outbound, exchange.legs):
        return again
    return _for_acceptance(exchange) if status is Status.ACCEPTED_ON_TERMS else _for_exchange_ids(exchange, sell, buy)


def for_approval(outbound: Outbound) -> Wait:
    assert outbound.approval
    return "approver", f"A person other than {outbound.approval.actor} to approve {outbound.approval.approval}."


def unsent(what: str) -> Wait:
    return "gateway", f"The FIX session to send our {what}, which has not left yet."


def for_cancel(outbound: Outbound, orders: list[Ref]) -> Wait | None:
    cancels = [outbound.latest_cancel(order) for order in orders if outbound.cancelling(order)]
    if not cancels:
        return None
    return FOR_CANCEL if all(c and c.ref in outbound.sent for c in cancels) else unsent("cancel request")


def for_instructions(outbound: Outbound, legs: list[Leg]) -> Wait | None:
    if not (attempt := outbound.last_attempt(legs)):
        return None
    return FOR_INSTRUCTIONS if all(i.ref in outbound.sent for i in attempt) else unsent("allocation")


def for_reallocation(outbound: Outbound, legs: list[Leg], confirmed: Sequence[Leg] = ()) -> Wait:
    """One that failed leaves nothing to wait for, since the old allocation stands."""
    attempt = outbound.last_attempt(legs) if outbound.instructions else []
    if not (attempt and attempt[-1].reallocates) or any(map(outbound.failed, attempt)):
        return NOTHING
    if not all(instruction.ref in outbound.sent for instruction in attempt):
        return unsent("reallocation")
    lacking = [leg for leg in legs if leg not in confirmed] or legs
    where = f" on {_names(lacking)}" if len(legs) > 1 else ""
    return "venue", f"The venue to confirm our reallocation{where}. Until then the old allocation stands."


def last_moved(began: datetime, outbound: Outbound, legs: list[Leg]) -> datetime:
    """When the wait began. Acknowledgements, duplicates and the answers to a status request do not begin it again."""
    moments = [began, *(leg.breakdown.time for leg in legs)]
    for leg in legs:
        moments += [r.time for r in leg.reports if r.ord_status is not OrdStatus.WORKING and r.exec_type not in _ECHOES]
    moments += [cancel.at for cancel in outbound.cancels] + [instruction.at for instruction in outbound.instructions]
    moments += [amendment.at for amendment in outbound.amendments]
    refused: dict[str | None, datetime] = {}
    for answer in outbound.answers:
        if answer.refused and answer.about != "other":
            refused[answer.ref] = min(answer.time, refused.get(answer.ref, answer.time))
    return max(filter(None, (*moments, *refused.values())))


def _names(legs: list[Leg]) -> str:
    return "both legs" if len(legs) > 1 else f"the {legs[0].name}"


def _for_terms(exchange: Exchange) -> Wait:
    sell, legs = exchange.sell, exchange.legs
    if dead := [leg for leg in legs if leg.stage in DEAD]:
        other = next(leg for leg in legs if leg is not dead[0])
        end = "bust" if other.stage in DONE else "cancel"
        return "venue", f"The venue to {end} the {other.name}, because the {dead[0].name} is {dead[0].stage}."
    if agreed := [leg for leg in legs if leg.stage in AGREED]:
        if exchange.buy:
            return "venue", f"The venue's report on the {'55' if agreed[0] is sell else '45'}."
        if sell.secondary_order_id:
            return "venue", f"The venue's report on the 55, with SecondaryOrderID {sell.secondary_order_id}."
        return "venue", "A report on the 45 with a SecondaryOrderID(198). Without one its 55 cannot be found."
    if exchange.buy is None:
        return "trader", "A trader to pair the 45 with a 55 and release it on Tradeweb's screen."
    return "trader", "A trader to release it on Tradeweb's screen."


def _for_acceptance(exchange: Exchange) -> Wait:
    legs = exchange.legs
    pending = [leg for leg in legs if leg.stage not in DONE]
    under_way = len(pending) < len(legs) or any(leg.breakdown.accounts for leg in legs)
    if not under_way and (allocation := _for_allocation(exchange)):
        return allocation
    return "venue", f"The venue's Accepted report on {_names(pending)}."


def for_another_attempt(outbound: Outbound, legs: list[Leg]) -> Wait | None:
    attempt = outbound.last_attempt(legs) if outbound.instructions else []
    refused = any(outbound.refused(instruction.ref, "instruction") for instruction in attempt)
    if refused or (outbound.answers and outbound.refused_without_instruction(legs)):
        reason = last_refusal(legs, outbound) or "it gave no reason"
        return "allocator", f"A new allocation. The venue refused the last: {reason}"
    if any(map(outbound.failed, attempt)):
        return "allocator", "A new allocation. The last may not have reached the venue."
    return None


def _for_allocation(exchange: Exchange) -> Wait | None:
    if instructed := for_instructions(exchange.outbound, exchange.legs):
        return instructed
    return FOR_ALLOCATION if exchange.request is None or exchange.request.allocation_mode == "post" else None


def _for_exchange_ids(exchange: Exchange, sell: Leg, buy: Leg) -> Wait:
    for leg in exchange.legs:
        if leg.breakdown.gaps:
            return "venue", f"The venue to send {leg.breakdown.gaps[0].words}, for the {leg.name}."
    lacking = [leg for leg in exchange.legs if not leg.breakdown.accounts]
    if len(lacking) > 1:
        if allocation := _for_allocation(exchange):
            return allocation
        if sell.breakdown.reported or buy.breakdown.reported:
            return "allocator", "A new allocation. The venue cancelled the last."
        if exchange.request and exchange.request.allocation_mode == "none":
            return "venue", "An Exchange ID on an execution report."
    if lacking:
        return "venue", f"The venue's allocation report on {_names(lacking)}."
    if not exchange.allocated():
        return "venue", "Allocation reports that agree with each other and with the face."
    accounts = buy.breakdown.accounts
    ids = exchange_ids(accounts, sell.breakdown.accounts)
    missing = [allocation.account for allocation, found in zip(accounts, ids, strict=True) if not found]
    more = f" and {len(missing) - 5} more" if len(missing) > 5 else ""
    return "venue", f"An Exchange ID for {', '.join(missing[:5])}{more}."
