"""Works out a leg's price and cash from its surviving fills. `docs/cash.md` states the rules.

Each amount is the venue's own, or follows from its figures. Where the venue has sent one, it replaces one that was
derived, and the figures that it has sent must agree with each other.
"""

from collections.abc import Container, Sequence
from decimal import Decimal
from functools import cached_property
from operator import attrgetter
from typing import Any

from msgspec.structs import replace

from gateway.domain.cash.accounts import AccountCash
from gateway.domain.cash.amounts import (
    AMOUNT_NAMES,
    CENT,
    MOST_CHARGED,
    NET_MONEY,
    NO_AMOUNTS,
    PRINCIPAL,
    ZERO,
    Amounts,
    Cash,
    amounts_in,
    charged,
    complete,
    known_sum,
    rounded,
)
from gateway.domain.cash.checks import AVERAGE_PLACES, INDEXED, Checks, Factor, average_leeway, tolerance
from gateway.domain.facts import Charge, ExecutionReport, ReportedTerms
from gateway.domain.fills import Fill
from gateway.domain.ids import BUY
from gateway.domain.legs import Leg
from gateway.domain.lifecycle import AGREED, ExecType

_DESCRIPTION = ("coupon", "maturity", "accrued_days", "description", "currency", "dealer", "security_type", "product")
_MOVES_CASH = ("price", "avg_px", "last_qty", "factor", "principal", "accrued", "net_money")
_SUMMARIES = (ExecType.CALCULATED, ExecType.RESTATED, ExecType.STATUS)  # these speak of all that has traded


def cash_of(leg: Leg) -> Cash:
    report = leg.current
    assert report
    if leg.fills:
        return _Calculation(leg, leg.fills).result()
    if leg.stage not in AGREED or not leg.face:
        details = report.details
        price = details.price if details.last_qty in (None, leg.face) else details.avg_px
        return Cash(ReportedTerms(price=price or details.avg_px), Amounts(float_compensation=leg.float_compensation))
    # Terms are shown as one execution would be. Nothing is booked on them, so nothing about them is a break.
    details = (
        report.details if report.face == leg.face else ReportedTerms(report.details.price, factor=report.details.factor)
    )
    terms = replace(report, cum_qty=leg.face, details=details)
    return _Calculation(leg, [Fill(terms, terms, leg.face)]).result()._replace(executed_at=None, contradictions=())


def cash_of_trades(order: Leg, trades: Sequence[Leg]) -> Cash:
    """Return the totals of an order that has traded on several dates. Each trade's own figures are checked apart."""
    standing = [trade.cash.total for trade in trades if trade.fills]
    return cash_of(order)._replace(total=_added(standing), contradictions=())


def _average(value: Decimal, face: Decimal) -> Decimal:
    return Decimal(f"{rounded(value / face, AVERAGE_PLACES).normalize():f}")


def _added(parts: Sequence[Amounts]) -> Amounts:
    """Return the totals. An amount is unknown if any part's is."""
    principal, accrued, net_money = (known_sum([getattr(part, name) for part in parts]) for name in AMOUNT_NAMES)
    total = Amounts(principal, accrued, net_money)
    derived = (name for name in AMOUNT_NAMES if getattr(total, name) and any(name in part.derived for part in parts))
    return total._replace(derived=tuple(derived))


class _Calculation:
    def __init__(self, leg: Leg, fills: Sequence[Fill]) -> None:
        assert leg.current and leg.face
        self.leg, self.fills, self.face, self.current = leg, fills, leg.face, leg.current
        # Only what came after the trade last changed describes it as it stands.
        versions = {fill.report.journal_id for fill in fills}
        changed = (at for at, r in enumerate(leg.reports) if r.journal_id in versions or r.exec_type is ExecType.BUST)
        since = leg.reports[max(changed, default=0) :]
        self.summaries = [
            r for r in since if r.side and _sums_up(r, versions) and (r.cum_qty or self.face) >= self.face
        ]
        self.last_change = since[0]
        # A correction need not repeat all that describes the trade.
        reports = (*self.summaries[::-1], *(r for r in leg.ranked if r.trades and r.exec_type is not ExecType.BUST))
        self.sources = [report.details for report in reports if report.cusip in (None, leg.cusip)]
        self.described = ReportedTerms(**{name: self._first(name) for name in _DESCRIPTION})
        self.factor = next(filter(None, (each.factor for each in (*self.sources, leg.breakdown.cash))), None)
        block = leg.breakdown.cash
        terms = replace(self.described, coupon=self.described.coupon or block.coupon)
        self.check = Checks(leg, replace(terms, accrued_days=block.accrued_days or terms.accrued_days), self.factor)

    def _first(self, name: str) -> Any:
        return next((value for value in map(attrgetter(name), self.sources) if value is not None), None)

    def result(self) -> Cash:
        leg, check = self.leg, self.check
        price, price_derived = self._price()
        total, charges = self._of_fills(price)
        summaries = [report for report in self.summaries[::-1] if self._is_for_this_trade(report, price)]
        charging = next((report for report in summaries if report.details.charges), None)
        if summary := next((report for report in summaries if amounts_in(report).any_cash), charging):
            check.forget(lambda cause: cause != "avg_px")  # its figures replace the fills', right or wrong
            sent = amounts_in(summary)
            charges = self._all_charges(charging, sent.principal or total.principal, price) if charging else charges
            total = self._with(sent, total, charges, price)
        accounts = AccountCash(leg, self.face, price, summary or self._last_revision(), check)
        if (reported := accounts.totals(total)).any_cash or accounts.kinds_charged:
            principal = total.as_sent().principal or reported.principal or total.principal
            if accounts.kinds_charged or charges is None:
                check.forget(lambda cause: cause in ("net_money", "principal"))  # both are checked again below
                others = self._all_charges(charging, principal, price, accounts.kinds_charged)
                charges = known_sum([others, accounts.charges(principal, self._scale(self.face, principal, price))])
            charges = self._with_unstated(charges, total, reported, accounts.rounding)
            total = self._with(total.as_sent(), reported, charges, price, accounts.rounding, otherwise=total)
        total = total._replace(float_compensation=self._float())
        check.accrual(total, self.face, price)
        check.fills(self.fills, price, total.float_compensation)
        shares = accounts.shares(total, charges, self._scale(self.face, total.principal, price))
        found = () if leg.disputed_by else tuple(dict.fromkeys(check.found))  # the missing execution is the cause
        return Cash(self._details(price), total, shares, self.factor, price_derived, self.fills[-1].time, found)

    def _is_for_this_trade(self, summary: ExecutionReport, price: Decimal | None) -> bool:
        """Whether a summary's amounts count. After an order's first day, they may be those of all its days."""
        most = self.face * (self.factor or 1) * (price or ZERO) / 100 * (1 + MOST_CHARGED)
        of_all_days = summary.cum_qty not in (None, self.face) and (summary.details.principal or ZERO) > most
        return summary.exec_type is not ExecType.STATUS and not of_all_days

    def _last_revision(self) -> ExecutionReport | None:
        """Return the last bust, or correction of anything that cash depends on."""
        terms = attrgetter("settlement_date", *(f"details.{name}" for name in _MOVES_CASH))
        revised = {
            fill.report.journal_id
            for fill in self.fills
            if any(new not in (None, old) for old, new in zip(terms(fill.first), terms(fill.report), strict=True))
        }
        return next(
            (r for r in self.leg.reports[::-1] if r.journal_id in revised or r.exec_type is ExecType.BUST), None
        )

    # The price

    def _price(self) -> tuple[Decimal | None, bool]:
        """Return the price, and whether it was worked out."""
        fills, prices = self.fills, {fill.price for fill in self.fills}
        value = known_sum([fill.price and fill.face * fill.price for fill in fills])
        average = fills[-1].price if len(prices) == 1 else None
        if len(prices) > 1 and value is not None:
            average = _average(value, self.face)
        stating = (r for r in (*self.summaries[::-1], self.last_change) if r.details.avg_px and r.cum_qty == self.face)
        report = next(stating, None)
        stated = report.details.avg_px if report else None
        if not (average and report and stated):
            if stated or average is not None:
                return average or stated or average, len(prices) > 1 and bool(average)
            value = known_sum([(own := fill.price or fill.implied_price) and fill.face * own for fill in fills])
            return value and _average(value, self.face), bool(value)
        if abs(stated - average) <= average_leeway(stated):
            return stated if len(fills) > 1 else average, False
        # A fill's AvgPx(6) that only repeats its LastPx(31) says nothing of the other fills.
        if report in self.summaries or (report.executes and len(fills) > 1 and stated != report.details.price):
            clause = f"AvgPx(6) is {stated}, but the fills average {average}"
            self.check.note("cash_mismatch", ("avg_px", stated, average), clause)
        return average, len(fills) > 1

    # The amounts

    def _with(
        self,
        first: Amounts,
        second: Amounts,
        charges: Decimal | None,
        price: Decimal | None,
        rounding: Decimal = CENT,
        otherwise: Amounts | None = None,
    ) -> Amounts:
        """Return the amounts of `first`, completed. Any that are still unknown come from `second`, then `otherwise`."""
        total = first
        for source in (second, (otherwise or NO_AMOUNTS).only(PRINCIPAL)):
            lacking = [name for name in AMOUNT_NAMES if getattr(total, name) is None]
            if otherwise is None:  # `second` is out of date, so it only makes up for what `first` does not settle
                lacking = sorted(lacking, key=lambda name: name in source.derived)[: max(len(lacking) - 1, 0)]
            total = complete(total.updated(source.only(*lacking)), charges)
        total = self._finish(total, charges, self.face, price)
        pieces = [(fill.face, fill.price) for fill in self.fills]
        self.check.balance(total, charges, rounding)
        self.check.principal(total.principal, pieces, price, self.check.known_factor, rounding)
        return total

    def _of_fills(self, price: Decimal | None) -> tuple[Amounts, Decimal | None]:
        """Return the fills' amounts, and their charges."""
        fills = self.fills
        factor = self.check.known_factor or (self._implied_factor() if len(self.leg.reports) > 1 else None)
        parts, charges = zip(*(self._of_fill(fill, factor) for fill in fills), strict=True)
        total, charged_in_all = _added(parts), known_sum(charges)
        if total.principal is None and any(fill.price is None for fill in fills):
            return self._finish(total, charged_in_all, self.face, price), charged_in_all
        at = next((at for at, fill in enumerate(fills) if fill.report is self.last_change), None)
        running = amounts_in(self.last_change).principal if self.last_change.cum_qty == self.face else None
        if running and total.principal and at is not None and len(fills) > 1 and PRINCIPAL in parts[at].derived:
            if abs(running - total.principal) > sum(tolerance(fill.face, fill.price, factor) for fill in fills):
                clause = f"GrossTradeAmt(381) has reached {running:,}, but the fills add up to {total.principal:,}"
                self.check.note("cash_mismatch", ("running_total", running, total.principal), clause)
            elif running == total.principal or NET_MONEY in total.derived or total.net_money is None:
                total = complete(total.as_sent().updated(total.only("accrued_interest")), None)
                total = complete(total._replace(principal=running), charged_in_all)
        return total, charged_in_all

    def _of_fill(self, fill: Fill, factor: Factor | None) -> tuple[Amounts, Decimal | None]:
        report, price = self._version_with_cash(fill), fill.price
        sent = amounts_in(report)
        if report.details.factor:
            factor = Factor(report.details.factor, ZERO)
        charges = self._charges(fill, report.details.charges, sent.principal or self._by_factor(fill.face, price))
        # Three figures that add up are the fill's own. Otherwise GrossTradeAmt(381) may be the running total.
        adds_up = None not in sent[:3] and self.check.balances(sent, charges)
        if price and not adds_up and report.cum_qty != fill.face and self._is_running_total(sent, fill, factor):
            estimate = rounded(fill.face * (factor.value if factor else 1) * price / 100)
            charges = self._charges(fill, report.details.charges, estimate)
            own = complete(sent._replace(principal=None), charges)
            own = own if own.principal else own.updated(Amounts(estimate, derived=(PRINCIPAL,)))
        else:
            own = sent
        own = self._finish(own, charges, fill.face, price)
        self.check.balance(own, charges)
        self.check.principal(own.principal, [(fill.face, price)], price, factor)
        if len(self.fills) > 1:
            self.check.accrual(own, fill.face, price)
        if fill.report.exec_ref_id and sent.any_cash:
            self.check.correction(fill, sent)
        return own, charges

    def _finish(self, amounts: Amounts, charges: Decimal | None, face: Decimal, price: Decimal | None) -> Amounts:
        """Work out what the amounts lack: from each other if that can be done, and otherwise from the factor."""
        amounts = complete(amounts, charges)
        if amounts.principal is None and (principal := self._by_factor(face, price)):
            amounts = complete(amounts.updated(Amounts(principal, derived=(PRINCIPAL,))), charges)
        return amounts

    def _by_factor(self, face: Decimal, price: Decimal | None) -> Decimal | None:
        return rounded(face * self.factor * price / 100) if self.factor and price else None

    def _scale(self, face: Decimal, principal: Decimal | None, price: Decimal | None) -> Decimal | None:
        """Return current face over original face: the factor, or else what the principal shows it to be."""
        known = self.check.known_factor
        return known.value if known else principal * 100 / (face * price) if principal and price else None

    def _charges(self, fill: Fill, charges: Sequence[Charge], principal: Decimal | None) -> Decimal | None:
        scale = self._scale(fill.face, principal, fill.price) if charges else None
        return charged(charges, self.leg.side, fill.face, scale, principal)

    def _all_charges(
        self,
        summary: ExecutionReport | None,
        principal: Decimal | None,
        price: Decimal | None,
        but: Container[bool] = (),
    ) -> Decimal | None:
        """Return a summary's charges, or else the fills'. `but` leaves out fees (True) or commission (False)."""
        scale, each = self._scale(self.face, principal, price), []
        for report, face in [(summary, self.face)] if summary else [(fill.report, fill.face) for fill in self.fills]:
            kept = [charge for charge in report.details.charges if charge.is_fee not in but]
            each.append(charged(kept, self.leg.side, face, scale, principal and principal * face / self.face))
        return known_sum(each)

    @staticmethod
    def _with_unstated(charges: Decimal | None, total: Amounts, reported: Amounts, rounding: Decimal) -> Decimal | None:
        """The venue's net money replaces a derived one. A small difference is a charge that it did not itemise."""
        principal, accrued, _, _, derived = total
        if NET_MONEY not in derived or charges is None or not (principal and reported.net_money) or accrued is None:
            return charges
        implied = reported.net_money - principal - accrued
        return implied if rounding + principal * AVERAGE_PLACES < abs(implied - charges) < principal / 100 else charges

    @cached_property
    def _with_cash(self) -> dict[tuple[object, ...], list[ExecutionReport]]:
        """The reports that have cash, by all that the cash depends on."""
        found: dict[tuple[object, ...], list[ExecutionReport]] = {}
        for r in self.leg.reports:
            if amounts_in(r).any_cash and r.exec_type is not ExecType.BUST:
                found.setdefault((r.details.last_qty, r.details.price, r.cusip, r.settlement_date), []).append(r)
        return found

    def _version_with_cash(self, fill: Fill) -> ExecutionReport:
        """A report that repeats a fill without its cash, as Accepted may repeat the terms, takes nothing away."""
        report = fill.report
        if amounts_in(report).any_cash:
            return report
        same = self._with_cash.get((fill.face, fill.price, report.cusip, report.settlement_date), [])
        names = report.exec_id, report.exec_ref_id, fill.first.exec_id
        whole = fill.face == self.face
        return next((r for r in same[::-1] if r.exec_id in names or (whole and r.face == report.face)), report)

    @cached_property
    def _price_range(self) -> list[Decimal]:
        prices = [price for r in self.leg.reports for price in (r.details.price, r.details.avg_px) if price]
        return [min(prices), max(prices)] if prices else []

    def _is_running_total(self, sent: Amounts, fill: Fill, factor: Factor | None) -> bool:
        """Whether GrossTradeAmt(381) is for CumQty(14). If it fits neither reading, the fill's own is checked."""
        gross, price, cum_qty = sent.principal, fill.price or ZERO, fill.report.cum_qty or ZERO
        scale = factor.value if factor else 1
        unchecked = sent.net_money is None or sent.accrued_interest is None
        if not gross or (
            unchecked and abs(fill.face * scale * price / 100 - gross) <= tolerance(fill.face, price, factor)
        ):
            return False
        prices = [price, *self._price_range]
        if (
            self.current.cum_qty or ZERO
        ) > self.face:  # the total includes earlier days, whose prices this trade does not have
            prices += [price * (1 - MOST_CHARGED), price * (1 + MOST_CHARGED)]
        leeway = tolerance(cum_qty, price, factor) + CENT * (len(self.leg.reports) + 1)
        return cum_qty * scale * min(prices) / 100 - leeway <= gross <= cum_qty * scale * max(prices) / 100 + leeway

    def _implied_factor(self) -> Factor | None:
        """From a fill whose own principal is beyond doubt. It only tells 381's two readings apart, and checks."""
        gone = (Fill(r, r, r.details.last_qty) for r in self.leg.reports if r.details.last_qty)
        for fill in (*self.fills, *gone):
            sent, price = amounts_in(fill.report), fill.price
            if fill.face != fill.report.face or sent.principal is None:
                sent = complete(sent._replace(principal=None), self._charges(fill, fill.report.details.charges, None))
            if sent.principal and sent.principal > 0 and price and price > 0:
                value = sent.principal * 100 / (fill.face * price)
                if value <= 1 or self.described.security_type == INDEXED:
                    return Factor(value, tolerance(fill.face, price, None) / sent.principal)
        return None

    def _float(self) -> Decimal | None:
        """After several fills FloatCompensation(23521) may be each fill's, or a total. Its proportions tell which."""
        leg, fills = self.leg, self.fills
        figures = [fill.report.float_compensation or ZERO for fill in fills]
        if leg.side != BUY or len(fills) < 2 or not all(figures):
            return leg.float_compensation
        added = sum(figures, ZERO)
        if any(abs(figure - added * f.face / self.face) > CENT for figure, f in zip(figures, fills, strict=True)):
            return leg.float_compensation
        if len(set(figures)) > 1:
            return added
        allocated = known_sum([account.float_compensation for account in leg.breakdown.accounts])
        if allocated is None:
            clause = f"each fill has a float compensation of {figures[0]}, which may be its own or the total"
            self.check.note("float_mismatch", ("each_fill", figures[0]), clause)
            return None
        return min(added, figures[0], key=lambda figure: abs(figure - allocated))

    def _details(self, price: Decimal | None) -> ReportedTerms:
        described, fills = self.described, self.fills
        dealers = {fill.report.details.dealer for fill in fills} - {None}
        # A rate belongs to a price, so one fill's says nothing of an average.
        at_this_price = [report.details for report in self.summaries[::-1] if report.exec_type is ExecType.CALCULATED]
        at_this_price += [self.current.details] * (len({fill.price for fill in fills}) == 1)
        return replace(
            described,
            price=price,
            bond_yield=next((each.bond_yield for each in at_this_price if each.bond_yield is not None), None),
            discount_rate=next((each.discount_rate for each in at_this_price if each.discount_rate is not None), None),
            factor=self.factor if described.security_type == INDEXED else None,
            columns=self.current.details.columns,
            dealer=None if len(dealers) > 1 else described.dealer,
        )


def _sums_up(report: ExecutionReport, versions: set[int]) -> bool:
    """Where the profile's Accepted is itself 150=B, a Calculated report reads as a fill that adds no face."""
    adds_nothing = report.exec_type is ExecType.TRADE and not report.details.last_qty
    return report.journal_id not in versions and (report.exec_type in _SUMMARIES or adds_nothing)
