"""The types that hold a trade's cash, and the arithmetic on them."""

from collections.abc import Sequence
from datetime import datetime
from decimal import ROUND_HALF_UP, Context, Decimal
from math import lcm
from typing import NamedTuple

from gateway.domain.facts import Allocation, Charge, ExecutionReport, ReportedTerms
from gateway.domain.ids import BUY, Side

CENT = Decimal("0.01")
ZERO = Decimal(0)
# The names in `derived`, which are those of the API's fields.
PRICE, CURRENT_FACE, FLOAT = "price", "current_face", "float_compensation"
PRINCIPAL, ACCRUED, NET_MONEY = AMOUNT_NAMES = "principal", "accrued_interest", "net_money"
# A rate that comes to this much of the principal is not in the unit that FIX gives it.
MOST_CHARGED = Decimal("0.05")
_WIDE = Context(prec=100, rounding=ROUND_HALF_UP)  # the default would refuse a venue's absurd figure


class Amounts(NamedTuple):
    """The cash of a trade, a fill or an account. None is unknown, and `derived` names what the venue did not send."""

    principal: Decimal | None = None
    accrued_interest: Decimal | None = None
    net_money: Decimal | None = None
    float_compensation: Decimal | None = None
    derived: tuple[str, ...] = ()

    @property
    def any_cash(self) -> bool:
        return not (self.principal is None and self.accrued_interest is None and self.net_money is None)

    def as_sent(self) -> "Amounts":
        """Return only the amounts that the venue sent."""
        return self._replace(derived=(), **dict.fromkeys(self.derived))

    def with_derived(self, name: str, value: Decimal) -> "Amounts":
        """Return these amounts with one that the gateway has worked out."""
        derived = self.derived if name in self.derived else (*self.derived, name)
        return self._replace(derived=derived, **{name: value})

    def filled_from(self, other: "Amounts", names: Sequence[str] = AMOUNT_NAMES) -> "Amounts":
        """Return these amounts, taking from `other` those of `names` that are unknown here."""
        taken = {name: getattr(other, name) for name in names if getattr(self, name) is None}
        derived = [name for name in other.derived if name in taken]
        return self._replace(derived=(*self.derived, *derived), **taken)


NO_AMOUNTS = Amounts()


class Contradiction(NamedTuple):
    """Figures that cannot all be right: the kind of break, its cause, and a clause that says so."""

    kind: str
    cause: tuple[object, ...]
    clause: str


class Cash(NamedTuple):
    """A leg's price and amounts, and each account's part of them."""

    details: ReportedTerms = ReportedTerms()  # the trade's price and description. Its amounts are in `total`.
    total: Amounts = NO_AMOUNTS
    accounts: tuple[Amounts, ...] = ()  # in the order of the leg's allocations
    factor: Decimal | None = None
    price_derived: bool = False
    executed_at: datetime | None = None
    contradictions: tuple[Contradiction, ...] = ()


NO_CASH = Cash()


def stated_amounts(terms: ReportedTerms) -> Amounts:
    """Return the amounts in a message. A venue may send zeros for what it has yet to calculate."""
    if not (terms.principal or terms.net_money or terms.accrued):
        return NO_AMOUNTS
    return Amounts(terms.principal or None, terms.accrued, terms.net_money or None)


def amounts_in(report: ExecutionReport) -> Amounts:
    """Return an execution report's amounts. A report on both legs has neither leg's cash."""
    return stated_amounts(report.details) if report.side else NO_AMOUNTS


def complete(amounts: Amounts, charges: Decimal | None) -> Amounts:
    """Any two of principal, accrued interest and net money give the third, if the charges are known."""
    principal, accrued, net, _, _ = amounts
    if charges is None:
        return amounts
    if principal is None and accrued is not None and net is not None:
        return amounts.with_derived(PRINCIPAL, net - accrued - charges)
    if principal is not None and accrued is None and net is not None:
        return amounts.with_derived(ACCRUED, net - principal - charges)
    if principal is not None and accrued is not None and net is None:
        return amounts.with_derived(NET_MONEY, principal + accrued + charges)
    return amounts


def charged(
    charges: Sequence[Charge], side: Side, face: Decimal, factor: Decimal | None, principal: Decimal | None
) -> Decimal | None:
    """Return what commission and fees add to net money, or None if one cannot be worked out. A seller gets less."""
    total = ZERO
    for charge in charges:
        if charge.basis == "absolute":
            total += charge.value
            continue
        bases = {"per_unit": face, "percentage": principal, "points": factor and face * factor / 100}
        base = bases.get(charge.basis or "")
        if not base or abs(charge.value * base) >= (principal or face) * MOST_CHARGED:
            return None
        total += rounded(charge.value * base)
    return total if side == BUY else -total


def known_sum(values: Sequence[Decimal | None]) -> Decimal | None:
    """Return the total, or None if there is no value or any is unknown."""
    known = [value for value in values if value is not None]
    return sum(known[1:], known[0]) if known and len(known) == len(values) else None


def rounded(amount: Decimal, unit: Decimal = CENT) -> Decimal:
    return amount.quantize(unit, context=_WIDE)


def share_out(amount: Decimal, accounts: Sequence[Allocation]) -> list[Decimal]:
    """Share an amount by face, in cents that add up to it exactly, or in smaller units if it has any.

    The odd cents go to the accounts with the largest remainders, and ties are settled by name.
    """
    places = max(2, -int(amount.normalize(_WIDE).as_tuple().exponent))
    units = int(amount.scaleb(places, _WIDE))
    # In whole numbers, because a division of decimals would round.
    ratios = [account.face.as_integer_ratio() for account in accounts]
    common = lcm(*[denominator for _, denominator in ratios])
    faces = [numerator * common // denominator for numerator, denominator in ratios]
    whole = sum(faces)
    shares = [units * face // whole for face in faces]
    by_remainder = sorted(range(len(faces)), key=lambda at: (-(units * faces[at] % whole), accounts[at].account))
    for at in by_remainder[: units - sum(shares)]:
        shares[at] += 1
    return [Decimal(share).scaleb(-places, _WIDE) for share in shares]
