"""The checks of a leg's figures against one another. Each one that fails notes a contradiction."""

from decimal import Decimal
from functools import cached_property
from typing import NamedTuple

from gateway.domain.cash.amounts import ACCRUED, CENT, ZERO, Amounts, Contradiction, amounts_in, rounded
from gateway.domain.facts import ExecutionReport
from gateway.domain.fills import Fill, filled
from gateway.domain.legs import Leg
from gateway.domain.lifecycle import AGREED, Event

AVERAGE_PLACES = Decimal("0.00000001")
# A price may have been rounded for the wire, but by no more than this many points.
PRICE_ROUNDING = Decimal("0.0005")
# Of the face: a whole year of a coupon as high as any that trades.
MOST_ACCRUED = Decimal("0.15")
# By SecurityType(167): whose principal is never scaled, and whose is scaled up by an index ratio.
_NO_FACTOR = frozenset({"TBILL", "USTB", "TNOTE", "UST", "TBOND", "TINT", "TPRN", "CORP", "CB", "CP", "BA", "FADN"})
INDEXED = "TIPS"


class Factor(NamedTuple):
    value: Decimal
    error: Decimal  # relative, where it is only implied by a rounded amount


def half_unit(price: Decimal) -> Decimal:
    return Decimal(5).scaleb(int(price.as_tuple().exponent) - 1)


def average_leeway(price: Decimal) -> Decimal:
    """An AvgPx(6) may be cut short instead of rounded."""
    return max(min(2 * half_unit(price), CENT), AVERAGE_PLACES)


def tolerance(face: Decimal, price: Decimal, factor: Factor | None) -> Decimal:
    """What rounding can explain: of the amount to a cent, of a factor to eight places, and of the price."""
    value, error = factor or (1, 0)
    points = min(half_unit(price), PRICE_ROUNDING) + abs(price) * error
    return 2 * CENT + face * AVERAGE_PLACES + abs(face * value * points / 100)


class Checks:
    def __init__(self, leg: Leg, face: Decimal, security_type: str | None, factor: Decimal | None) -> None:
        self.leg, self.face, self.security_type, self.factor = leg, face, security_type, factor
        known = factor or (Decimal(1) if security_type in _NO_FACTOR else None)
        self.known_factor = Factor(known, ZERO) if known else None
        self.found: list[Contradiction] = []

    def note(self, kind: str, cause: tuple[object, ...], clause: str) -> None:
        self.found.append(Contradiction(kind, cause, clause))

    def principal(self, principal: Decimal | None, face: Decimal, price: Decimal | None, factor: Factor | None) -> None:
        if principal is None or not price or price < 0:
            return
        expected = face * (factor.value if factor else 1) * price / 100
        if principal > 0 and abs(principal - expected) <= CENT:
            return
        leeway = tolerance(face, price, factor)
        if price_is_average := (face == self.face and len(self.leg.fills) != 1):
            leeway += expected * average_leeway(price) / price
        # A pool's factor, if the venue gives none, is only known to be at most 1.
        fits = principal <= expected + leeway or (factor is None and self.security_type == INDEXED)
        if principal <= 0 or not fits or (factor and principal < expected - leeway):
            at = f"{'an average of ' * price_is_average}{price}"
            clause = f"principal is {principal:,}, but {face:,} at {at} comes to {rounded(expected):,}"
            self.note("cash_mismatch", ("principal", principal, face, price), clause)

    def accrual(self, amounts: Amounts, face: Decimal, price: Decimal | None) -> None:
        """Accrued interest, and net money that comes alone, can be judged only by their size."""
        principal, accrued, net, _, derived = amounts
        factor = self.known_factor
        if not price or price < 0 or (factor is None and self.security_type == INDEXED):
            return
        current_face = face * (factor.value if factor else 1)
        most, value = abs(current_face) * MOST_ACCRUED, current_face * price / 100
        if accrued is not None and ACCRUED not in derived and abs(accrued) > most:
            clause = f"accrued interest is {accrued:,}, which is too much for a face of {face:,}"
            self.note("cash_mismatch", ("accrued", accrued, face), clause)
        if principal is None and net is not None and not (value - most if factor else 0) < net <= value + most:
            clause = f"net money is {net:,}, but {face:,} at {price} comes to {rounded(value):,}"
            self.note("cash_mismatch", ("net_alone", net, face, price), clause)

    @cached_property
    def _by_exec_id(self) -> dict[str | None, list[ExecutionReport]]:
        found: dict[str | None, list[ExecutionReport]] = {}
        for report in self.leg.reports:
            found.setdefault(report.exec_id, []).append(report)
        return found

    def correction(self, fill: Fill, sent: Amounts) -> None:
        for old in self._by_exec_id.get(fill.report.exec_ref_id, ()):
            before = old.details
            changed = before.price and before.last_qty and (before.price, before.last_qty) != (fill.price, fill.face)
            repeats = (sent.principal or sent.net_money) == (before.principal or before.net_money)
            # With a known factor the arithmetic has already judged it.
            if changed and repeats and not self.known_factor:
                clause = f"the correction of execution {old.exec_id} changes the price or face but not the cash"
                self.note("cash_mismatch", ("correction", fill.report.exec_id), clause)

    def fills(self, current: ExecutionReport, price: Decimal | None, total: Amounts, *, whole: bool) -> None:
        """What else the fills must agree in. `whole` means that every fill has come."""
        leg, fills = self.leg, self.leg.fills
        if current.event is Event.TERMS:
            self.found.clear()  # nothing is booked on terms, and the fill may put them right
            return
        so_far = filled(fills)
        if fills and so_far != self.face and current.report_kind != "restatement":
            clause = f"CumQty(14) is {self.face:,}, but the fills add up to {so_far:,}"
            if so_far > self.face:
                self.note("face_mismatch", ("fills", self.face, so_far), clause)
                return
            if not price or (not total.any_cash and any(amounts_in(fill.report).any_cash for fill in fills)):
                self.note("missing_report", ("fills", self.face, so_far), clause)
                return
        worst = min([price or ZERO, *(fill.price for fill in fills if whole and fill.price is not None)])
        if worst <= 0:
            said = f"the price is {worst}" if worst or price is not None else "there is no price in percent of par"
            self.note("invalid_price", ("price", worst), said)
        if self.factor and (self.factor < 0 or (self.factor > 1 and self.security_type != INDEXED)):
            self.note("cash_mismatch", ("factor", self.factor), f"the factor is {self.factor}")
        if len(fills) > 1:
            for kind, what, values in (
                ("wrong_cusip", "CUSIPs", {fill.report.cusip for fill in fills}),
                ("wrong_fill", "dealers", {fill.report.details.dealer for fill in fills}),
                ("cash_mismatch", "currencies", {fill.report.details.currency for fill in fills}),
                ("wrong_fill", "settlement dates", {fill.report.settlement_date for fill in fills}),
            ):
                if len(named := sorted(map(str, values - {None}))) > 1 and leg.stage in AGREED:
                    clause = f"the fills have different {what}: {', '.join(named[:5])}"
                    self.note(kind, ("differing", *named), clause)
