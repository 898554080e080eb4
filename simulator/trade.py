"""A trade, which is the fills of one leg on one trade date, and the money that it comes to."""

from datetime import date
from decimal import Decimal
from typing import Any, NamedTuple

from simulator import securities
from simulator.book import LIVE, Allocation, AllocationIds, Fill, Item, Leg, Split, average_price
from simulator.securities import Cash


class Trade(NamedTuple):
    item: Item
    leg: Leg
    day: date | None  # None until the item has terms or a fill

    @property
    def fills(self) -> list[Fill]:
        return [fill for fill in self.leg.fills if fill.trade_date == self.day]

    @property
    def face(self) -> Decimal:
        """The face that has filled, or the order's while it has only terms."""
        return sum(fill.face for fill in self.fills) or self.leg.face

    @property
    def price(self) -> Decimal:
        return average_price(self.fills)

    @property
    def stands(self) -> bool:
        """Whether it can be allocated and filed: its order has ended once, or has filled on a later day."""
        leg = self.leg
        return bool(self.fills) and (leg.state not in LIVE or leg.reopened or leg.fills[-1].trade_date != self.day)

    @property
    def allocations(self) -> list[Allocation]:
        return [each for each in self.item.allocations if each.trade_date == self.day]

    @property
    def split(self) -> Split:
        return {each.account: each.face for each in self.allocations}

    @property
    def ids(self) -> AllocationIds:
        first = not self.day or self.day == self.item.trade_date
        return self.leg if first else self.leg.later_ids.setdefault(str(self.day), AllocationIds())

    def cash(self) -> Cash:
        cash = cash_of(self.item, self.leg, self.fills)
        if self.item.behaviours.charges_on == "fills":
            return cash
        accounts = securities.total(self.account_cash())
        return cash._replace(commission=accounts.commission, fees=accounts.fees)

    def account_cash(self) -> list[Cash]:
        """The cash of each of `allocations`."""
        item, leg, fills, faces = self.item, self.leg, self.fills, list(self.split.values())
        block = cash_of(item, leg, fills)
        shares = securities.shared(block, faces) if faces else []
        for at, face in enumerate(faces):
            if item.behaviours.round_alone:
                # Several fills are already rounded one by one, so only a single fill has an exact amount to share.
                whole = _unrounded(item, leg, fills[0]) if len(fills) == 1 else block
                principal, accrued = (securities.cents(amount * face / sum(faces)) for amount in whole[:2])
                shares[at] = shares[at]._replace(principal=principal, accrued_interest=accrued)
            if item.behaviours.charges_on == "accounts":
                shares[at] = _charged(item, leg, face, shares[at])
        return shares

    def view(self) -> dict[str, Any]:
        accounts = [
            {"account": each.account, "face": each.face, **cash.named()}
            for each, cash in zip(self.allocations, self.account_cash(), strict=True)
        ]
        figures = {"trade_date": self.day, "filled": self.face, "price": f"{self.price:f}"}
        return figures | {"factor": self.item.factor(self.leg)} | self.cash().named() | {"accounts": accounts}


def trades_of(item: Item, leg: Leg) -> list[Trade]:
    """The leg's trades, the earliest first."""
    return [Trade(item, leg, day) for day in sorted({fill.trade_date for fill in leg.fills if fill.trade_date})]


def cash_of(item: Item, leg: Leg, fills: list[Fill]) -> Cash:
    """The total of these fills, each rounded to the cent by itself."""
    rounded = [Cash(*map(securities.cents, _unrounded(item, leg, fill))) for fill in fills]
    if item.behaviours.charges_on == "fills":
        rounded = [_charged(item, leg, fill.face, cash) for fill, cash in zip(fills, rounded, strict=True)]
    return securities.total(rounded)


def _unrounded(item: Item, leg: Leg, fill: Fill) -> Cash:
    current, coupon = fill.face * (item.factor(leg) or 1), securities.coupon(item.security(leg))
    return Cash(current * fill.price / 100, securities.accrued_interest(current, coupon, leg.settlement_date))


def _charged(item: Item, leg: Leg, face: Decimal, cash: Cash) -> Cash:
    commission, fee = item.charges
    current, sign = face * (item.factor(leg) or 1), 1 if leg.side == "buy" else -1
    bases = {"absolute": Decimal(1), "per_unit": face, "percent": cash.principal, "points": current / 100}
    amounts = [securities.cents(sign * it.rate * bases[it.basis]) if it else Decimal(0) for it in (commission, fee)]
    return cash._replace(commission=amounts[0], fees=amounts[1])
