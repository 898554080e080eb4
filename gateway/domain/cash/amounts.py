"""A trade's price and cash, and the sharing of an amount among its accounts."""

from collections.abc import Sequence
from datetime import datetime
from decimal import ROUND_HALF_UP, Context, Decimal
from fractions import Fraction
from math import floor
from typing import NamedTuple

from gateway.domain.facts import Allocation, Charge, ExecutionReport, ReportedTerms
from gateway.domain.ids import BUY, Side

CENT = Decimal("0.01")
ZERO = Decimal(0)
# The names in `derived`, which are those of the API's fields.
PRICE, CURRENT_FACE, FLOAT = "price", "current_face", "float_compensation"
PRINCIPAL, ACCRUED, NET_MONEY = AMOUNT_NAMES = "principal", "accrued_interest", "net_money"
# Of the principal. A rate that comes to more than this is not in the unit that FIX gives it.
MOST_CHARGED = Decimal("0.05")
_WIDE = Context(prec=100, rounding=ROUND_HALF_UP)  # the default would refuse a venue's absurd figure


class Amounts(NamedTuple):
    """None is unknown. `derived` names the amounts that were worked out, and not sent."""

    principal: Decimal | None = None
    accrued_interest: Decimal | None = None
    net_money: Decimal | None = None
    float_compensation: Decimal | None = None
    derived: tuple[str, ...] = ()

    @property
    def any_cash(self) -> bool:
        return not (self.principal is None and self.accrued_interest is None and self.net_money is None)

    def as_sent(self) -> "Amounts":
        return self._replace(derived=(), **dict.fromkeys(self.derived))

    def only(self, *names: str) -> "Amounts":
        derived = tuple(name for name in self.derived if name in names)
        return Amounts(derived=derived, **{name: getattr(self, name) for name in names})

    def updated(self, other: "Amounts") -> "Amounts":
        """Return these amounts, with each that `other` knows in its place."""
        known = {name: value for name in AMOUNT_NAMES if (value := getattr(other, name)) is not None}
        derived = (name for name in AMOUNT_NAMES if name in (other if name in known else self).derived)
        return self._replace(derived=tuple(derived), **known)


NO_AMOUNTS = Amounts()


class Contradiction(NamedTuple):
    """Figures that cannot all be right: the kind of break, its cause, and a clause that says so."""

    kind: str
    cause: tuple[object, ...]
    clause: str


class Cash(NamedTuple):
    details: ReportedTerms = ReportedTerms()  # the trade's price and description. Its amounts are in `total`.
    total: Amounts = NO_AMOUNTS
    accounts: tuple[Amounts, ...] = ()  # in the order of the leg's allocations
    factor: Decimal | None = None
    price_derived: bool = False
    executed_at: datetime | None = None
    contradictions: tuple[Contradiction, ...] = ()


NO_CASH = Cash()


def amounts_in(report: ExecutionReport) -> Amounts:
    """A summary of both legs has neither's cash, and a venue may send zeros for what it has yet to calculate."""
    details = report.details
    if report.side is None or not (details.principal or details.net_money or details.accrued):
        return NO_AMOUNTS
    return Amounts(details.principal or None, details.accrued, details.net_money or None)


def complete(amounts: Amounts, charges: Decimal | None) -> Amounts:
    """Any two of principal, accrued interest and net money give the third, if the charges are known."""
    principal, accrued, net, _, derived = amounts
    if charges is not None and principal is None and accrued is not None and net is not None:
        return amounts._replace(principal=net - accrued - charges, derived=(*derived, PRINCIPAL))
    if charges is not None and principal is not None and accrued is not None and net is None:
        return amounts._replace(net_money=principal + accrued + charges, derived=(*derived, NET_MONEY))
    if charges is not None and principal is not None and accrued is None and net is not None:
        return amounts._replace(accrued_interest=net - principal - charges, derived=(*derived, ACCRUED))
    return amounts


def charged(
    charges: Sequence[Charge], side: Side, face: Decimal, factor: Decimal | None, principal: Decimal | None
) -> Decimal | None:
    """Return what commission and fees add to net money, or None if one cannot be worked out. A seller gets less."""
    bases = {"per_unit": face, "percentage": principal, "points": factor and face * factor / 100}
    total = ZERO
    for charge in charges:
        if charge.basis == "absolute":
            total += charge.value
        elif (base := bases.get(charge.basis or "")) and abs(charge.value * base) < (principal or face) * MOST_CHARGED:
            total += rounded(charge.value * base)
        else:
            return None
    return total if side == BUY else -total


def known_sum(values: Sequence[Decimal | None]) -> Decimal | None:
    """Return the total, or None if there is no value or any is unknown."""
    known = [value for value in values if value is not None]
    return sum(known[1:], known[0]) if known and len(known) == len(values) else None


def rounded(amount: Decimal, unit: Decimal = CENT) -> Decimal:
    return amount.quantize(unit, context=_WIDE)


def share_out(amount: Decimal, accounts: Sequence[Allocation]) -> list[Decimal]:
    """By face, in cents that add up exactly. The largest remainders get the odd cents, and equal ones go by name."""
    places = max(2, -int(amount.normalize(_WIDE).as_tuple().exponent))
    units = int(amount.scaleb(places, _WIDE))
    per_face = units / sum(Fraction(account.face) for account in accounts)
    exact = [per_face * Fraction(account.face) for account in accounts]
    shares = [floor(share) for share in exact]
    by_remainder = sorted(range(len(shares)), key=lambda at: (shares[at] - exact[at], accounts[at].account))
    for at in by_remainder[: units - sum(shares)]:
        shares[at] += 1
    return [Decimal(share).scaleb(-places, _WIDE) for share in shares]
