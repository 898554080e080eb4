"""The checks of a leg's figures against one another. Each one that fails notes a contradiction."""

from collections.abc import Callable, Sequence
from decimal import Decimal
from typing import NamedTuple

from gateway.domain.cash.amounts import ACCRUED, CENT, MOST_CHARGED, ZERO, Amounts, Contradiction, rounded
from gateway.domain.facts import ReportedTerms
from gateway.domain.fills import Fill
from gateway.domain.legs import Leg

AVERAGE_PLACES = Decimal("0.00000001")
# A price may have been rounded for the wire, but that explains no more than this many dollars.
MOST_ROUNDING = Decimal(50)
# Of the face: a whole year of a coupon as high as any that trades.
MOST_ACCRUED = Decimal("0.15")
# A coupon outside this range, as a fraction, has been read in the wrong unit.
COUPONS = Decimal("0.001"), Decimal("0.3")
# A pool that accretes has a factor above 1. One above this is a percentage, or plain wrong.
MOST_FACTOR = 10
# By SecurityType(167): whose principal is never scaled, and whose is scaled up by an index ratio.
_NO_FACTOR = frozenset({"TBILL", "USTB", "TNOTE", "UST", "TBOND", "TINT", "TPRN", "CP", "BA", "FADN"})
INDEXED = "TIPS"


class Factor(NamedTuple):
    value: Decimal
    error: Decimal  # relative, where it is only implied by a rounded amount


def half_unit(price: Decimal) -> Decimal:
    return Decimal(5).scaleb(int(price.as_tuple().exponent) - 1)


def average_leeway(price: Decimal) -> Decimal:
    """An AvgPx(6) may be cut short instead of rounded."""
    return max(min(2 * half_unit(price), CENT), AVERAGE_PLACES)


def tolerance(face: Decimal, price: Decimal | None, factor: Factor | None) -> Decimal:
    """What rounding can explain: of the amount to a cent, of a factor to eight places, and of the price.

    A price in whole cents, or in whole 256ths, is taken as exact.
    """
    value, error = factor or (1, 0)
    price = price or ZERO
    exact = price == rounded(price) or price * 256 == int(price * 256)
    of_price = ZERO if exact else min(abs(face * value) * half_unit(price) / 100, MOST_ROUNDING)
    return 2 * CENT + face * AVERAGE_PLACES + of_price + abs(face * value * price * error / 100)


class Checks:
    def __init__(self, leg: Leg, described: ReportedTerms, factor: Decimal | None) -> None:
        self.leg, self.described, self.factor = leg, described, factor
        known = factor or (Decimal(1) if described.security_type in _NO_FACTOR else None)
        self.known_factor = Factor(known, ZERO) if known else None
        self.found: list[Contradiction] = []

    def note(self, kind: str, cause: tuple[object, ...], clause: str) -> None:
        self.found.append(Contradiction(kind, cause, clause))

    def forget(self, is_explained: Callable[[object], bool]) -> None:
        """Drop the contradictions whose cause a later report explains."""
        self.found = [found for found in self.found if not is_explained(found.cause[0])]

    @staticmethod
    def balances(amounts: Amounts, charges: Decimal | None, rounding: Decimal = CENT) -> bool:
        """Whether principal, accrued interest and charges come to net money. Unknown charges are judged by size."""
        principal, accrued, net, _, _ = amounts
        if principal is None or accrued is None or net is None:
            return True
        if charges is None:
            return abs(principal + accrued - net) <= abs(principal) * MOST_CHARGED
        return abs(principal + accrued + charges - net) <= rounding + (2 * CENT if charges else 0)

    def balance(self, amounts: Amounts, charges: Decimal | None, rounding: Decimal = CENT) -> None:
        principal, accrued, net, _, derived = amounts
        if principal is None or net is None:
            return
        if not self.balances(amounts, charges, rounding):
            clause = f"net money is {net:,}, but principal is {principal:,} and accrued interest {accrued:,}"
            self.note("cash_mismatch", ("net_money", principal, accrued, net), clause)
        # No bond accrues a quarter of its principal between two coupons.
        elif (accrued is None or ACCRUED in derived) and abs(net - principal) > principal / 4:
            clause = f"net money is {net:,}, which is too far from the principal of {principal:,}"
            self.note("cash_mismatch", ("net_money", principal, net), clause)

    def principal(
        self,
        principal: Decimal | None,
        fills: Sequence[tuple[Decimal, Decimal | None]],
        price: Decimal | None,
        factor: Factor | None,
        rounding: Decimal = ZERO,
    ) -> None:
        """`fills` are faces with their prices, and `price` is their average."""
        if principal is None or not price or price < 0:
            return
        face, scale = sum(each for each, _ in fills), factor.value if factor else 1
        if all(own for _, own in fills):
            expected = sum(each * scale * (own or 0) / 100 for each, own in fills)
            leeway = rounding + sum(tolerance(each, own, factor) for each, own in fills)
        else:
            expected = face * scale * price / 100
            leeway = rounding + tolerance(Decimal(face), price, factor) + expected * average_leeway(price) / price
        # A pool's factor, if the venue gives none, is only known to be at most 1.
        fits = principal <= expected + leeway or (factor is None and self.described.security_type == INDEXED)
        if principal <= 0 or not fits or (factor and principal < expected - leeway):
            at = f"{'an average of ' * (len(fills) > 1)}{price}"
            clause = f"principal is {principal:,}, but {face:,} at {at} comes to {rounded(Decimal(expected)):,}"
            self.note("cash_mismatch", ("principal", principal, face, price), clause)

    def accrual(self, amounts: Amounts, face: Decimal, price: Decimal | None) -> None:
        """Judge accrued interest by the coupon and the days, or else by its size, as for net money that comes alone."""
        principal, accrued, net, _, derived = amounts
        factor = self.known_factor
        if not price or price < 0 or (factor is None and principal is None and self.described.security_type == INDEXED):
            return
        current_face = face * factor.value if factor else principal * 100 / price if principal else face
        most, value = abs(current_face) * MOST_ACCRUED, current_face * price / 100
        if accrued is not None and ACCRUED not in derived and abs(accrued) > most:
            clause = f"accrued interest is {accrued:,}, which is too much for a face of {face:,}"
            self.note("cash_mismatch", ("accrued", accrued, face), clause)
        elif accrued is not None:
            self._coupon(accrued, current_face, at_most=not (factor or principal))
        if principal is None and net is not None and not (value - most if factor else 0) < net <= value + most:
            clause = f"net money is {net:,}, but {face:,} at {price} comes to {rounded(value):,}"
            self.note("cash_mismatch", ("net_alone", net, face, price), clause)

    def _coupon(self, accrued: Decimal, current_face: Decimal, *, at_most: bool) -> None:
        """The day count is not known, so allow a day and a twentieth either way."""
        coupon, days = self.described.coupon, self.described.accrued_days
        if not coupon or days is None:
            return
        daily = [current_face * rate / 360 for rate in (coupon, coupon / 100) if COUPONS[0] <= rate <= COUPONS[1]]
        ranges = [(each * days, each * (1 + Decimal(days) / 20) + CENT) for each in daily]
        if ranges and not any(abs(accrued - due) <= leeway or (at_most and accrued < due) for due, leeway in ranges):
            due = rounded(ranges[0][0])
            clause = f"accrued interest is {accrued:,}, but {days} days of a coupon of {coupon} come to about {due:,}"
            self.note("cash_mismatch", ("coupon", accrued, coupon, days), clause)

    def correction(self, fill: Fill, sent: Amounts) -> None:
        """Without a factor, old cash on a new price or face would pass for a pool that has paid down."""
        for old in () if self.known_factor else self.leg.reports:
            before = old.details
            if old.exec_id != fill.report.exec_ref_id or not (before.price and before.last_qty):
                continue
            repeats = (sent.principal or sent.net_money) == (before.principal or before.net_money)
            if repeats and (before.price, before.last_qty) != (fill.price, fill.face):
                clause = f"the correction of execution {old.exec_id} changes the price or face but not the cash"
                self.note("cash_mismatch", ("correction", fill.report.exec_id), clause)

    def fills(self, fills: Sequence[Fill], price: Decimal | None, float_compensation: Decimal | None) -> None:
        """What else a trade's figures must satisfy, and its fills must agree in."""
        worst = min([price or ZERO, *(fill.price for fill in fills if fill.price is not None)])
        if worst <= 0:
            said = f"the price is {worst}" if worst or price is not None else "there is no price in percent of par"
            self.note("invalid_price", ("price", worst), said)
        if self.factor and not 0 < self.factor <= MOST_FACTOR:
            self.note("cash_mismatch", ("factor", self.factor), f"the factor is {self.factor}")
        floats = (float_compensation, *(account.float_compensation for account in self.leg.breakdown.accounts))
        if self.leg.side == "buy" and (least := min(figure or ZERO for figure in floats)) < 0:
            self.note("float_mismatch", ("negative", least), f"float compensation is {least}, which is negative")
        for kind, what, values in (
            (
                ("wrong_cusip", "CUSIPs", {fill.report.cusip for fill in fills}),
                ("wrong_fill", "dealers", {fill.report.details.dealer for fill in fills}),
                ("cash_mismatch", "currencies", {fill.report.details.currency for fill in fills}),
                ("wrong_fill", "settlement dates", {fill.report.settlement_date for fill in fills}),
                ("wrong_fill", "trade dates", {fill.report.trade_date for fill in fills}),
            )
            if len(fills) > 1
            else ()
        ):
            if len(named := sorted(map(str, values - {None}))) > 1:
                clause = f"the fills have different {what}: {', '.join(named[:5])}"
                self.note(kind, ("differing", *named), clause)
