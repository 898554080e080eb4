"""Works out a leg's price and cash from its surviving fills. `docs/cash.md` states the rules."""

from collections.abc import Sequence
from decimal import Decimal
from functools import cached_property, partial
from operator import attrgetter, is_not
from typing import Any

from gateway.domain.cash.accounts import AccountCash
from gateway.domain.cash.amounts import (
    ACCRUED,
    AMOUNT_NAMES,
    CENT,
    NET_MONEY,
    NO_AMOUNTS,
    PRINCIPAL,
    ZERO,
    Amounts,
    Cash,
    amounts_in,
    rounded,
)
from gateway.domain.cash.checks import (
    AVERAGE_PLACES,
    INDEXED,
    MOST_ACCRUED,
    PRICE_ROUNDING,
    Checks,
    Factor,
    average_leeway,
    half_unit,
    tolerance,
)
from gateway.domain.facts import Details, ExecutionReport
from gateway.domain.fills import BUST, EXECUTIONS, TRADING, Fill, filled, recency
from gateway.domain.ids import BUY
from gateway.domain.legs import Leg
from gateway.domain.lifecycle import AGREED, DONE, Event

_PAR = Decimal(100)
_DESCRIPTION = ("coupon", "maturity", "accrued_days", "description", "currency", "dealer", "security_type", "product")
_arrival = attrgetter("time", "journal_id")


def cash_of(leg: Leg) -> Cash:
    assert leg.current
    if leg.stage not in AGREED or not leg.face:
        price = _whole_price(leg.current) or leg.current.details.price
        return Cash(Details(price=price), Amounts(float_compensation=leg.float_compensation))
    return _Calculation(leg, leg.current, leg.face).result()


def _whole_price(report: ExecutionReport) -> Decimal | None:
    """The price that a report gives for all that has traded."""
    details = report.details
    if details.last_qty in (None, report.face) or report.event is Event.TERMS:
        first, second = (details.price, details.avg_px) if details.last_qty else (details.avg_px, details.price)
        return first or second or details.price
    return details.avg_px


def _merged(sources: Sequence[Details]) -> Details:
    """Each value that describes the trade, from the first source that has it."""
    if len(sources) == 1:
        return sources[0]
    columns = zip(*dict.fromkeys(map(attrgetter(*_DESCRIPTION), sources)), strict=True)
    values: list[Any] = [next(filter(partial(is_not, None), column), None) for column in columns]
    return Details(**dict(zip(_DESCRIPTION, values, strict=True)))


def _sum(values: Sequence[Decimal | None]) -> Decimal | None:
    known = [value for value in values if value is not None]
    return sum(known[1:], known[0]) if known and len(known) == len(values) else None


class _Calculation:
    def __init__(self, leg: Leg, current: ExecutionReport, face: Decimal) -> None:
        self.leg, self.current, self.face = leg, current, face
        self.changes = [r for r in leg.reports if r.report_kind == "correction" or r.event is BUST]
        self.whole = bool(leg.fills) and filled(leg.fills) == face  # every fill has come
        if current.report_kind in ("restatement", "status") or not leg.fills:
            self._take_as_summary()
        self.calculated = self._calculated()
        others = [r for r in leg.ranked[1:] if r.event in TRADING and r.event is not BUST]
        # Where to look for what describes the trade, since a correction need not repeat it all.
        sources = [
            report.details
            for report in (self.calculated, current, *others)
            if report and report.cusip in (None, leg.cusip)
        ]
        self.described = _merged(sources or [current.details])
        self.security_type = self.described.security_type if sources else None
        self.factor = next(filter(None, [details.factor for details in sources]), None)
        self.check = Checks(leg, face, self.security_type, self.factor)

    def _take_as_summary(self) -> None:
        """Terms, a restatement or a status report speak for the whole trade, unless they only repeat its fills."""
        stated, average = _whole_price(self.current), self._average() if self.whole else None
        same = self.whole and (not stated or not average or abs(stated - average) <= average_leeway(stated))
        self.whole = same and not amounts_in(self.current).any_cash
        if not self.whole and self.current.report_kind == "restatement":
            self.changes.append(self.current)

    def _calculated(self) -> ExecutionReport | None:
        """The newest Calculated report, unless the trade has changed since."""
        reports = [r for r in self.leg.reports if self._is_calculated(r) and r.side and r.face in (None, self.face)]
        if not (newest := max(reports, key=_arrival, default=None)):
            return None
        later = self.changes if newest.face else [*self.changes, *(fill.report for fill in self.leg.fills)]
        return None if any(_arrival(report) > _arrival(newest) for report in later) else newest

    def _is_calculated(self, report: ExecutionReport) -> bool:
        """Where the profile's Accepted is itself 150=B, a Calculated report reads as a fill that adds no face."""
        if report.report_kind != "original" or report.event not in EXECUTIONS or report.details.last_qty:
            return report.report_kind == "calculated"
        is_fill = any(fill.report is report for fill in self.leg.fills)
        undone = any(change.exec_ref_id == report.exec_id for change in self.changes)
        return self.whole and amounts_in(report).any_cash and not (is_fill or undone)

    def result(self) -> Cash:
        leg, fills = self.leg, self.leg.fills
        price, price_derived = self._price()
        total = self._total(price)
        accounts = AccountCash(
            leg, self.face, price, [*self.changes, *filter(None, [self.calculated])], self.check.found
        )
        if accounts.stated:
            total = self._complete(accounts.fill_in(total), ZERO, check=False)
            self.check.principal(total.principal, self.face, price, self.check.known_factor)
        total = total._replace(float_compensation=self._float())
        self.check.accrual(total, self.face, price)
        self.check.fills(self.current, price, total, whole=self.whole)
        executed_at = fills[-1].time if fills else self.current.time if leg.stage in DONE else None
        shares = accounts.shares(total)
        details, found = self._details(price), tuple(dict.fromkeys(self.check.found))
        return Cash(details, total, shares, self.factor, price_derived, executed_at, found)

    # The price

    def _average(self) -> Decimal | None:
        fills = self.leg.fills
        if len({fill.price for fill in fills}) == 1:
            return fills[-1].price
        value = _sum([fill.price and fill.face * fill.price for fill in fills])
        if value is None:
            return None
        return Decimal(f"{rounded(value / self.face, AVERAGE_PLACES).normalize():f}")

    def _price(self) -> tuple[Decimal | None, bool]:
        """The price, and whether it was worked out."""
        fills, calculated = self.leg.fills, self.calculated
        if not self.whole:
            summary = not fills or self.current.report_kind in ("restatement", "status")
            stated = _whole_price(self.current) if summary or self.current.face == self.face else None
            return stated or (calculated.details.avg_px if calculated else None) or stated, False
        if len(fills) == 1:
            return fills[0].price or (calculated.details.avg_px if calculated else None) or fills[0].price, False
        average = self._average()
        last = calculated or max([*self.changes, *(fill.report for fill in fills)], key=_arrival)
        stated = last.details.avg_px if last.face == self.face and last.event is not BUST else None
        if average is None or stated is None:
            return average or stated, average is not None and len({fill.price for fill in fills}) > 1
        if abs(stated - average) <= average_leeway(stated):
            return stated, False
        if stated != last.details.price:  # one that only repeats LastPx(31) says nothing of the other fills
            clause = f"AvgPx(6) is {stated}, but the fills average {average}"
            self.check.note("cash_mismatch", ("avg_px", stated, average), clause)
        return average, True

    # The amounts

    def _total(self, price: Decimal | None) -> Amounts:
        if self.whole:
            total = self._of_fills()
        elif self.current.face == self.face and (self.current.report_kind != "original" or not self.leg.fills):
            total = self._of_summary(price)
        else:
            total = NO_AMOUNTS
        if not (self.calculated and (sent := amounts_in(self.calculated)).any_cash):
            return total
        # Its figures replace the fills', and with them whatever was wrong with those.
        self.check.found = [found for found in self.check.found if found.cause[0] == "avg_px"]
        charges = self._charges(self.calculated)
        merged = self._complete(sent, charges)
        for name in AMOUNT_NAMES:
            if getattr(merged, name) is None and (value := getattr(total, name)) is not None:
                derived = (*merged.derived, name) if name in total.derived else merged.derived
                merged = self._complete(merged._replace(derived=derived, **{name: value}), charges)
        self.check.principal(merged.principal, self.face, price, self.check.known_factor)
        return merged

    def _of_summary(self, price: Decimal | None) -> Amounts:
        """Only a report whose LastQty(32) is everything, or that has none, can give the trade's amounts."""
        report = self.current
        if report.details.last_qty not in (None, self.face):
            return self._with_principal(NO_AMOUNTS, self.face, price)
        total = self._with_principal(self._complete(amounts_in(report), self._charges(report)), self.face, price)
        self.check.principal(total.principal, self.face, price, self.check.known_factor)
        return self._complete(total, self._charges(report), check=False)

    def _of_fills(self) -> Amounts:
        fills = self.leg.fills
        if self.factor is None and not any(amounts_in(report).any_cash for report in self.leg.reports):
            return NO_AMOUNTS
        factor = self.check.known_factor or (self._implied_factor() if len(self.leg.reports) > 1 else None)
        parts = [self._beyond_doubt(fill) or self._of_fill(fill, factor) for fill in fills]
        sums = [_sum(list(map(attrgetter(name), parts))) for name in AMOUNT_NAMES]
        derived = {name for part in parts for name in part.derived}
        last = max(fills, key=lambda fill: _arrival(fill.report))
        running = amounts_in(last.report).principal if last.report.face == self.face != last.face else None
        if running and sums[0] and PRINCIPAL in parts[fills.index(last)].derived:
            leeway = sum(tolerance(fill.face, fill.price or ZERO, factor) for fill in fills)
            if abs(running - sums[0]) > leeway:
                clause = f"GrossTradeAmt(381) has reached {running:,}, but the fills add up to {sums[0]:,}"
                self.check.note("cash_mismatch", ("running_total", running, sums[0]), clause)
            elif running == sums[0] or NET_MONEY in derived or sums[2] is None:
                if sums[2] is not None:
                    sums[2] += running - sums[0]
                sums[0] = running
                derived.discard(PRINCIPAL)
        names = tuple(name for name, value in zip(AMOUNT_NAMES, sums, strict=True) if name in derived and value)
        return Amounts(*sums, derived=names)  # type: ignore[arg-type, misc]

    def _beyond_doubt(self, fill: Fill) -> Amounts | None:
        """The usual fill, whose figures all agree exactly, needs none of the rules. A test holds the two together."""
        report = fill.report
        details, price = report.details, fill.price
        principal, accrued, net, factor = details.principal, details.accrued, details.net_money, details.factor
        if not (principal and net and price and factor and report.side) or accrued is None:
            return None
        if details.charges or report.exec_ref_id or factor != self.factor or principal + accrued != net:
            return None
        current_face = fill.face * factor
        fits = abs(current_face * price / _PAR - principal) <= CENT and ZERO <= accrued <= current_face * MOST_ACCRUED
        return Amounts(principal, accrued, net) if fits and principal > ZERO else None

    def _of_fill(self, fill: Fill, factor: Factor | None) -> Amounts:
        report = fill.report
        if (sent := amounts_in(report)) is NO_AMOUNTS:
            sent = amounts_in(report := self._version_with_cash(fill))
        charges, price = self._charges(report), fill.price
        if report.details.factor and factor != (report.details.factor, ZERO):
            factor = Factor(report.details.factor, ZERO)
        principal, accrued, net, _, _ = sent
        if principal and net and accrued is not None and abs(principal + accrued + charges - net) <= CENT:
            own = sent  # three figures that add up are taken as the fill's own, and checked as such
        elif principal and price and report.face != fill.face and self._is_cumulative(sent, fill, factor):
            own = self._complete(sent._replace(principal=None), charges)
            if own.principal is None:
                scale = factor.value if factor else 1
                own = own._replace(principal=rounded(fill.face * scale * price / 100), derived=(PRINCIPAL,))
        else:
            own = self._with_principal(self._complete(sent, charges), fill.face, price)
        self.check.principal(own.principal, fill.face, price, factor)
        if len(self.leg.fills) > 1:
            self.check.accrual(own, fill.face, price)
        if fill.report.exec_ref_id and sent.any_cash:
            self.check.correction(fill, sent)
        return self._complete(own, charges, check=False)

    @cached_property
    def _with_cash(self) -> dict[tuple[Decimal | None, Decimal | None], list[ExecutionReport]]:
        """By CumQty(14) and price."""
        found: dict[tuple[Decimal | None, Decimal | None], list[ExecutionReport]] = {}
        for report in self.leg.reports:
            if amounts_in(report).any_cash and report.event is not BUST:
                found.setdefault((report.face or report.details.last_qty, report.details.price), []).append(report)
        return found

    @cached_property
    def _price_range(self) -> list[Decimal]:
        prices = [report.details.price for report in self.leg.reports if report.details.price]
        return [min(prices), max(prices)] if prices else []

    def _version_with_cash(self, fill: Fill) -> ExecutionReport:
        """A report that repeats a fill without its cash, as Accepted may repeat the terms, takes nothing away."""
        report = fill.report
        same = (
            other
            for other in self._with_cash.get((report.face, fill.price), ())
            if (other.exec_id in (report.exec_id, report.exec_ref_id) or fill.face == self.face)
            and (other.details.last_qty, other.details.price, other.face or fill.face, other.cusip)
            == (fill.face, fill.price, report.face, report.cusip)
            and other.settlement_date == report.settlement_date
        )
        return max(same, key=recency, default=report)

    def _is_cumulative(self, sent: Amounts, fill: Fill, factor: Factor | None) -> bool:
        """Whether GrossTradeAmt(381) is for CumQty(14). If it fits neither reading, the fill's own is checked."""
        gross, price, cum_qty = sent.principal or ZERO, fill.price or ZERO, fill.report.face or ZERO
        scale = factor.value if factor else 1
        unchecked = sent.net_money is None or sent.accrued_interest is None
        if unchecked and abs(fill.face * scale * price / 100 - gross) <= tolerance(fill.face, price, factor):
            return False
        prices = [price, *self._price_range]
        leeway = tolerance(cum_qty, price, factor) + CENT * (len(self.leg.reports) + 1)
        return cum_qty * scale * min(prices) / 100 - leeway <= gross <= cum_qty * scale * max(prices) / 100 + leeway

    def _charges(self, report: ExecutionReport) -> Decimal:
        """A buyer pays commission and fees on top, and a seller gets that much less."""
        charges = report.details.charges or ZERO
        return charges if self.leg.side == BUY else -charges

    def _complete(self, amounts: Amounts, charges: Decimal, *, check: bool = True) -> Amounts:
        """Any two of principal, accrued interest and net money give the third."""
        principal, accrued, net, _, derived = amounts
        if principal is None and accrued is not None and net is not None:
            return amounts._replace(principal=net - accrued - charges, derived=(*derived, PRINCIPAL))
        if principal is None or (accrued is None and net is None):
            return amounts
        if net is None:
            return amounts._replace(net_money=principal + (accrued or 0) + charges, derived=(*derived, NET_MONEY))
        if accrued is None:
            accrued = net - principal - charges
            # No bond accrues a quarter of its principal between two coupons.
            if abs(accrued) > principal / 4:
                clause = f"net money is {net:,}, which is too far from the principal of {principal:,}"
                self.check.note("cash_mismatch", ("net_money", principal, net), clause)
            return amounts._replace(accrued_interest=accrued, derived=(*derived, ACCRUED))
        if check and abs(principal + accrued + charges - net) > CENT:
            clause = f"net money is {net:,}, but principal is {principal:,} and accrued interest {accrued:,}"
            self.check.note("cash_mismatch", ("net_money", principal, accrued, net), clause)
        return amounts

    def _with_principal(self, amounts: Amounts, face: Decimal, price: Decimal | None) -> Amounts:
        if amounts.principal is not None or not (self.factor and price):
            return amounts
        return amounts._replace(principal=rounded(face * self.factor * price / 100), derived=(PRINCIPAL,))

    def _implied_factor(self) -> Factor | None:
        """From a fill whose own principal is beyond doubt. It only tells 381's two readings apart, and checks."""
        gone = (Fill(r, r.details.last_qty, r.time) for r in self.leg.reports if r.details.last_qty)
        for fill in (*self.leg.fills, *gone):
            principal, accrued, net, _, _ = amounts_in(fill.report)
            if fill.face != fill.report.face or principal is None:
                known = net is not None and accrued is not None
                principal = (net or ZERO) - (accrued or ZERO) - self._charges(fill.report) if known else None
            if principal and principal > 0 and (price := fill.price) and price > 0:
                value = principal * 100 / (fill.face * price)
                if value <= 1 or self.security_type == INDEXED:
                    return Factor(value, CENT / principal + min(half_unit(price), PRICE_ROUNDING) / price)
        return None

    def _float(self) -> Decimal | None:
        """After several fills FloatCompensation(23521) may be each fill's, or a total. Its proportions tell which."""
        leg, fills = self.leg, self.leg.fills
        figures = [fill.report.float_compensation or ZERO for fill in fills]
        if leg.side != BUY or not self.whole or len(fills) < 2 or not all(figures):
            return leg.float_compensation
        added = sum(figures, ZERO)
        if any(abs(figure - added * f.face / self.face) > CENT for figure, f in zip(figures, fills, strict=True)):
            return leg.float_compensation
        if len(set(figures)) > 1:
            return added
        allocated = _sum([account.float_compensation for account in leg.breakdown.accounts])
        if allocated is None:
            clause = f"each fill has a float compensation of {figures[0]}, which may be its own or the total"
            self.check.note("float_mismatch", ("each_fill", figures[0]), clause)
            return None
        return min(added, figures[0], key=lambda figure: abs(figure - allocated))

    def _details(self, price: Decimal | None) -> Details:
        described, fills = self.described, self.leg.fills
        dealers = {fill.report.details.dealer for fill in fills} - {None}
        # A yield belongs to a price, so one fill's says nothing of an average.
        one_price = len({fill.price for fill in fills}) <= 1
        yields = (self.calculated and self.calculated.details.bond_yield, one_price and self.current.details.bond_yield)
        return Details(
            price=price,
            bond_yield=next((value for value in yields if isinstance(value, Decimal)), None),
            coupon=described.coupon,
            maturity=described.maturity,
            accrued_days=described.accrued_days,
            description=described.description,
            currency=described.currency,
            columns=self.current.details.columns,
            dealer=None if len(dealers) > 1 else described.dealer,
            security_type=self.security_type,
            product=described.product,
        )
