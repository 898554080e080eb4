"""An exchange: a thin layer over two tied legs."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

from gateway.domain.allocations import exchange_ids, same_allocations
from gateway.domain.cash.amounts import known_sum
from gateway.domain.facts import ExchangeRequest, OrderRequest
from gateway.domain.ids import Ref
from gateway.domain.legs import Leg
from gateway.domain.lifecycle import EXCHANGE, PHASE, WORKING, ExecType, OrdStatus, Status
from gateway.domain.outbound import Outbound

_DEATHS = (OrdStatus.CANCELLED, OrdStatus.REJECTED, OrdStatus.EXPIRED, OrdStatus.DONE_FOR_DAY)


@dataclass(slots=True, eq=False)
class Exchange:
    id: str
    request: ExchangeRequest | None  # None if it was begun on the screen
    outbound: Outbound
    sell: Leg
    buy: Leg | None  # None until the trader has picked a 55
    reallocated_alone: Sequence[Leg] = ()  # whose new accounts wait for the other leg's
    order: OrderRequest | None = None  # the ordinary order that a trader moved to the exchange screen

    @property
    def legs(self) -> list[Leg]:
        return [self.sell, self.buy] if self.buy else [self.sell]

    @property
    def secondary_order_ids_differ(self) -> bool:
        """The venue ties our two legs to different exchanges."""
        sell, buy = self.sell, self.buy
        differ = (
            buy
            and sell.traded
            and buy.traded
            and sell.secondary_order_id
            and buy.secondary_order_id
            and sell.secondary_order_id != buy.secondary_order_id
        )
        return bool(differ) and not (
            any(leg.secondary_order_id_is_placeholder or leg.tied_by_person for leg in self.legs)
            or self.same_exchange_ids()
        )

    def same_exchange_ids(self) -> bool | None:
        """Whether the legs have the same Exchange IDs. None unless both give one for the same thing."""
        if self.buy is None:
            return None
        pairs = [({self.sell.exchange_id}, {self.buy.exchange_id})]
        if self.sell.breakdown.accounts and self.buy.breakdown.accounts:
            ours, theirs = (_ids_by_account(leg) for leg in self.legs)
            pairs += [(ours[account], theirs[account]) for account in ours.keys() & theirs.keys()]
        verdicts = [mine == other for mine, other in pairs if None not in mine | other]
        return all(verdicts) if verdicts else None

    def other_leg(self, leg: Leg) -> Leg | None:
        """The other leg, if what the venue says of it may be lent to this one."""
        return None if self.secondary_order_ids_differ else self.buy if leg is self.sell else self.sell

    def status(self) -> Status:
        """The status if no break is open."""
        status = EXCHANGE[PHASE[self.sell.stage], PHASE[self.buy.stage] if self.buy else "unknown"]
        if status is Status.ACCEPTED and self.is_complete():
            return Status.COMPLETED
        if status is Status.SENT and self.request and not (self.outbound.sent or any(x.reports for x in self.legs)):
            return Status.AWAITING_APPROVAL if self.outbound.awaits_approval() else Status.QUEUED
        return status

    def is_complete(self) -> bool:
        """Whether both legs have traded one face and have their Exchange IDs, so that the OMS can book it."""
        sell, buy = self.sell, self.buy
        if (
            buy is None
            or not (sell.bookable and buy.bookable)
            or sell.face != buy.face
            or self.secondary_order_ids_differ
        ):
            return False
        if not (sell.breakdown.reported or buy.breakdown.reported):
            return bool(sell.exchange_id or buy.exchange_id)
        return self.allocated() and all(exchange_ids(buy.breakdown.accounts, sell.breakdown.accounts))

    def allocated(self) -> bool:
        """Whether both legs are wholly allocated, to the same accounts."""
        bought = self.buy.breakdown.accounts if self.buy else ()
        return self.sell.is_allocated and same_allocations(self.sell.breakdown.accounts, bought)

    def live_orders(self) -> list[Ref]:
        """Our orders that can still trade."""
        orders = self.request.orders() if self.request else []
        return [order for order in orders if any(order.covers(x.side) and x.stage in WORKING for x in self.legs)]

    def float_compensation(self) -> Decimal | None:
        """The report's figure and the accounts' figures are the same money, so this is one or the other."""
        if self.buy is None:
            return None
        if (stated := self.buy.cash.total.float_compensation) is not None:
            return stated
        return self.allocated_float()

    def allocated_float(self) -> Decimal | None:
        accounts = self.buy.breakdown.accounts if self.buy else ()
        return known_sum([account.float_compensation for account in accounts])

    def reason(self) -> str | None:
        return last_refusal(self.legs, self.outbound)


def _ids_by_account(leg: Leg) -> dict[tuple[str, Decimal], set[str | None]]:
    found: dict[tuple[str, Decimal], set[str | None]] = {}
    for allocation in leg.breakdown.accounts:
        found.setdefault((allocation.account, allocation.face), set()).add(allocation.exchange_id)
    return found


def last_refusal(legs: list[Leg], outbound: Outbound) -> str | None:
    """The venue's text from the latest refusal or cancel."""
    ends = (r for leg in legs for r in leg.reports if r.ord_status in _DEATHS or r.exec_type is ExecType.BUST)
    said = [(r.journal_id, r.time, r.exec_id, r.text) for r in ends if r.text]
    said += [(a.journal_id, a.time, a.ref, a.text) for a in outbound.answers if a.text and a.refused]
    if not said:
        return outbound.why_unapproved()
    # Only a first copy counts, or a duplicate would bring an old reason back.
    newest_first = sorted(said, key=lambda one: one[0], reverse=True)
    return max({(name, text): (time, journal_id, text) for journal_id, time, name, text in newest_first}.values())[2]
