"""Works out a leg's price and cash from its surviving fills. `docs/cash.md` states the rules.

The amounts are found in three steps, each of which may replace those before it: the sum of the fills, a summary such as
a Calculated report, and the allocation report. Each amount is the venue's own, or follows from its figures. One that
the venue has sent replaces one that was derived, and the figures that it has sent must agree with each other.
"""

from collections.abc import Container, Sequence
from decimal import Decimal
from functools import cached_property
from operator import attrgetter
from typing import Any, NamedTuple

from msgspec.structs import replace

from gateway.domain.cash import accounts, checks
from gateway.domain.cash.amounts import (
    ACCRUED,
    AMOUNT_NAMES,
    CENT,
    MOST_CHARGED,
    NET_MONEY,
    PRINCIPAL,
    ZERO,
    Amounts,
    Cash,
    Contradiction,
    amounts_in,
    charged,
    complete,
    known_sum,
    rounded,
)
from gateway.domain.cash.checks import AVERAGE_PLACES, Factor, Security, average_leeway, mismatch, tolerance
from gateway.domain.facts import Charge, ExecutionReport, ReportedTerms
from gateway.domain.fills import Fill
from gateway.domain.ids import BUY
from gateway.domain.legs import Leg
from gateway.domain.lifecycle import AGREED, ExecType

_DESCRIPTION = ("coupon", "maturity", "accrued_days", "description", "currency", "dealer", "security_type", "product")
_MOVES_CASH = ("price", "avg_px", "last_qty", "factor", "principal", "accrued", "net_money")
_what_moves_cash = attrgetter("settlement_date", *(f"details.{name}" for name in _MOVES_CASH))
_SUMMARIES = (ExecType.CALCULATED, ExecType.RESTATED, ExecType.STATUS)  # these speak of all that has traded


class _Price(NamedTuple):
    value: Decimal | None
    derived: bool = False
    contradictions: Sequence[Contradiction] = ()


class _Money(NamedTuple):
    """The result of a step."""

    amounts: Amounts
    charges: Decimal | None
    contradictions: Sequence[Contradiction] = ()


def cash_of(leg: Leg) -> Cash:
    report = leg.current
    assert report
    if leg.fills:
        return _Calculation(leg, leg.fills).result()
    details = report.details
    if leg.stage not in AGREED or not leg.face:
        price = details.price if details.last_qty in (None, leg.face) else details.avg_px
        return Cash(ReportedTerms(price=price or details.avg_px), Amounts(float_compensation=leg.float_compensation))
    # Terms are shown as one execution would be. Nothing is booked on them, so nothing about them is a break.
    if report.face != leg.face:
        details = ReportedTerms(details.price, factor=details.factor)
    terms = replace(report, cum_qty=leg.face, details=details)
    return _Calculation(leg, [Fill(terms, terms, leg.face)]).result()._replace(executed_at=None, contradictions=())


def cash_of_trades(order: Leg, trades: Sequence[Leg]) -> Cash:
    """Return the totals of an order that has traded on several dates. Each trade's own figures are checked apart."""
    standing = [trade.cash.total for trade in trades if trade.fills]
    return cash_of(order)._replace(total=_added(standing), contradictions=())


def _added(parts: Sequence[Amounts]) -> Amounts:
    """Return the totals. An amount is unknown if any part's is."""
    principal = known_sum([part.principal for part in parts])
    accrued = known_sum([part.accrued_interest for part in parts])
    net_money = known_sum([part.net_money for part in parts])
    in_any = {name for part in parts for name in part.derived}
    totals = zip(AMOUNT_NAMES, (principal, accrued, net_money), strict=True)
    return Amounts(
        principal, accrued, net_money, None, tuple(name for name, total in totals if total and name in in_any)
    )


def _since_last_change(leg: Leg, fills: Sequence[Fill]) -> tuple[ExecutionReport, list[ExecutionReport]]:
    """Return the report that last changed the trade, and the later ones that sum it up as it stands, newest first."""
    versions = {fill.report.journal_id for fill in fills}
    summaries = []
    for report in reversed(leg.reports):
        if report.journal_id in versions or report.exec_type is ExecType.BUST:
            break
        # Where the profile's Accepted is itself 150=B, a Calculated report reads as a fill that adds no face.
        adds_nothing = report.exec_type is ExecType.TRADE and not report.details.last_qty
        covers_it = not report.cum_qty or report.cum_qty >= (leg.face or ZERO)
        if report.side and covers_it and (report.exec_type in _SUMMARIES or adds_nothing):
            summaries.append(report)
    return report, summaries


def _description(sources: Sequence[ReportedTerms]) -> ReportedTerms:
    """Take each value from the first source that has it, since a correction need not repeat them all."""
    values: dict[str, Any] = {}
    for terms in reversed(sources):
        values |= {name: value for name in _DESCRIPTION if (value := getattr(terms, name)) is not None}
    return ReportedTerms(**values)


class _Calculation:
    """What a leg's reports say of its trade, and the steps that work from it. No step changes an attribute."""

    def __init__(self, leg: Leg, fills: Sequence[Fill]) -> None:
        assert leg.current and leg.face
        self.leg, self.fills, self.face, self.current = leg, fills, leg.face, leg.current
        self.last_change, self.summaries = _since_last_change(leg, fills)
        trading = [report for report in leg.ranked if report.trades and report.exec_type is not ExecType.BUST]
        sources = [report.details for report in (*self.summaries, *trading) if report.cusip in (None, leg.cusip)]
        self.described = _description(sources)
        self.factor = next((terms.factor for terms in (*sources, leg.breakdown.cash) if terms.factor), None)
        self.security = checks.security_of(self.described, leg.breakdown.cash, self.factor)

    def result(self) -> Cash:
        leg, priced = self.leg, self._price()
        price, money = priced.value, self._of_fills(priced.value)

        summaries = [report for report in self.summaries if self._is_for_this_trade(report, price)]
        charging = next((report for report in summaries if report.details.charges), None)
        summary = next((report for report in summaries if amounts_in(report).any_cash), charging)
        if summary:
            money = self._with_summary(money, summary, charging, price)

        paid, of_float = self._float()
        if leg.is_allocated:
            allocated = accounts.read_allocated_cash(leg, money.amounts, price, summary or self._last_revision())
            money = self._with_allocation(money, allocated, charging, price)
            total = money.amounts._replace(float_compensation=paid)
            scale = self._scale(self.face, total.principal, price)
            shares = accounts.shares_of(leg, allocated.sent, total, money.charges, scale)
        else:
            total, shares = money.amounts._replace(float_compensation=paid), accounts.unshared(leg)

        found = [
            *priced.contradictions,
            *money.contradictions,
            *of_float,
            *checks.check_accrual(total, self.face, price, self.security),
            *checks.check_ranges(leg, price, self.factor, paid),
            *checks.check_fills_agree(self.fills),
            *shares.contradictions,
        ]
        return Cash(
            details=self._details(price),
            total=total,
            accounts=shares.accounts,
            factor=self.factor,
            price_derived=priced.derived,
            executed_at=self.fills[-1].time,
            contradictions=() if leg.disputed_by else tuple(dict.fromkeys(found)),  # a missing execution explains them
        )

    # The price

    def _price(self) -> _Price:
        """Return the venue's AvgPx(6) if it agrees with the fills, and otherwise their own average."""
        prices, several = [fill.price for fill in self.fills], len(self.fills) > 1
        differ = len(set(prices)) > 1
        average = self._average(prices) if differ else prices[-1]
        stating = (r for r in (*self.summaries, self.last_change) if r.details.avg_px and r.cum_qty == self.face)
        report = next(stating, None)
        if report is None or (stated := report.details.avg_px) is None:
            if average is not None:
                return _Price(average, derived=differ and bool(average))
            implied = self._average([fill.price or fill.implied_price for fill in self.fills])
            return _Price(implied, derived=bool(implied))
        if not average:
            return _Price(stated)
        if abs(stated - average) <= average_leeway(stated):
            return _Price(stated if several else average)
        found = []
        # A fill's AvgPx(6) that only repeats its LastPx(31) says nothing of the other fills.
        speaks = report in self.summaries or (report.executes and several and stated != report.details.price)
        # An average in 32nds can be no nearer than an eighth of one, so the fills' own is booked.
        if speaks and not (differ and stated * 256 % 1 == 0 and abs(stated - average) * 256 < 1):
            found.append(
                mismatch(("avg_px", stated, average), f"AvgPx(6) is {stated}, but the fills average {average}")
            )
        return _Price(average, several, found)

    def _average(self, prices: Sequence[Decimal | None]) -> Decimal | None:
        """Return the average by face of one price for each fill, or None if any is unknown."""
        value = known_sum([price and fill.face * price for fill, price in zip(self.fills, prices, strict=True)])
        return None if value is None else Decimal(f"{rounded(value / self.face, AVERAGE_PLACES).normalize():f}")

    # The first step: the fills

    def _of_fills(self, price: Decimal | None) -> _Money:
        security = self.security
        if security.factor is None and len(self.leg.reports) > 1:
            security = security._replace(factor=self._implied_factor())
        parts = [self._of_fill(fill, security) for fill in self.fills]
        total, charges = _added([part.amounts for part in parts]), known_sum([part.charges for part in parts])
        found = [each for part in parts for each in part.contradictions]
        if total.principal is None and any(fill.price is None for fill in self.fills):
            return _Money(self._finish(total, charges, self.face, price), charges, found)

        running = self._running_total(parts)
        if not (running and total.principal):
            return _Money(total, charges, found)
        leeway = sum(tolerance(fill.face, fill.price, security.factor) for fill in self.fills)
        if abs(running - total.principal) > leeway:
            clause = f"GrossTradeAmt(381) has reached {running:,}, but the fills add up to {total.principal:,}"
            found.append(mismatch(("running_total", running, total.principal), clause))
        elif running == total.principal or NET_MONEY in total.derived or total.net_money is None:
            # The venue's total replaces ours, unless that would upset the net money that it has sent.
            total = complete(Amounts(running).filled_from(total, [ACCRUED]).filled_from(total.as_sent()), charges)
        return _Money(total, charges, found)

    def _running_total(self, parts: Sequence[_Money]) -> Decimal | None:
        """Return the last fill's GrossTradeAmt(381), if it is for the whole trade and not for that fill."""
        last = self.last_change
        if len(self.fills) > 1 and last.cum_qty == self.face:
            for fill, part in zip(self.fills, parts, strict=True):
                if fill.report is last and PRINCIPAL in part.amounts.derived:
                    return amounts_in(last).principal
        return None

    def _of_fill(self, fill: Fill, security: Security) -> _Money:
        report, price = self._version_with_cash(fill), fill.price
        own = sent = amounts_in(report)
        if report.details.factor:
            security = security._replace(factor=Factor(report.details.factor))
        factor = security.factor
        charges = self._charges(fill, report.details.charges, sent.principal or self._by_factor(fill.face, price))
        # Three figures that add up are the fill's own. Otherwise GrossTradeAmt(381) may be the running total.
        in_doubt = report.cum_qty != fill.face and not checks.adds_up(sent, charges)
        if price and in_doubt and self._is_running_total(sent, fill, factor):
            estimate = rounded(fill.face * (factor.value if factor else 1) * price / 100)
            charges = self._charges(fill, report.details.charges, estimate)
            own = complete(sent._replace(principal=None), charges)
            if not own.principal:
                own = own.with_derived(PRINCIPAL, estimate)
        own = self._finish(own, charges, fill.face, price)

        found = [*checks.check_net_money(own, charges), *checks.check_principal(own.principal, [fill], price, security)]
        if len(self.fills) > 1:
            found += checks.check_accrual(own, fill.face, price, self.security)
        if fill.report.exec_ref_id and sent.any_cash and self.security.factor is None:
            found += checks.check_correction(fill, sent, self.leg.reports)
        return _Money(own, charges, found)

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
    def _with_cash(self) -> dict[tuple[object, ...], list[ExecutionReport]]:
        """The reports that have cash, by all that the cash depends on."""
        found: dict[tuple[object, ...], list[ExecutionReport]] = {}
        for r in self.leg.reports:
            if amounts_in(r).any_cash and r.exec_type is not ExecType.BUST:
                found.setdefault((r.details.last_qty, r.details.price, r.cusip, r.settlement_date), []).append(r)
        return found

    def _is_running_total(self, sent: Amounts, fill: Fill, factor: Factor | None) -> bool:
        """Whether GrossTradeAmt(381) is for CumQty(14). If it fits neither reading, the fill's own is checked."""
        gross, price, cum_qty = sent.principal, fill.price or ZERO, fill.report.cum_qty or ZERO
        if not gross:
            return False
        scale = factor.value if factor else 1
        fits_the_fill = abs(fill.face * scale * price / 100 - gross) <= tolerance(fill.face, price, factor)
        if fits_the_fill and (sent.net_money is None or sent.accrued_interest is None):
            return False
        prices = [price, *self._price_range]
        # A total may include executions whose prices this trade does not have.
        if self.leg.has_earlier_days or (self.current.cum_qty or ZERO) > self.face:
            prices += [price * (1 - MOST_CHARGED), price * (1 + MOST_CHARGED)]
        leeway = tolerance(cum_qty, price, factor) + CENT * (len(self.leg.reports) + 1)
        return cum_qty * scale * min(prices) / 100 - leeway <= gross <= cum_qty * scale * max(prices) / 100 + leeway

    @cached_property
    def _price_range(self) -> list[Decimal]:
        prices = [price for r in self.leg.reports for price in (r.details.price, r.details.avg_px) if price]
        return [min(prices), max(prices)] if prices else []

    def _implied_factor(self) -> Factor | None:
        """Return the factor that a fill shows, if its own principal is beyond doubt. This factor is never published."""
        gone = (Fill(r, r, r.details.last_qty) for r in self.leg.reports if r.details.last_qty)
        for fill in (*self.fills, *gone):
            sent, price = amounts_in(fill.report), fill.price
            if fill.face != fill.report.face or sent.principal is None:
                sent = complete(sent._replace(principal=None), self._charges(fill, fill.report.details.charges, None))
            if sent.principal and sent.principal > 0 and price and price > 0:
                value = sent.principal * 100 / (fill.face * price)
                if value <= 1 or self.security.indexed:
                    return Factor(value, tolerance(fill.face, price, None) / sent.principal)
        return None

    # The second step: a summary

    def _is_for_this_trade(self, summary: ExecutionReport, price: Decimal | None) -> bool:
        """Whether a summary's amounts count. After an order's first day, they may be those of all its days."""
        most = self.face * (self.factor or 1) * (price or ZERO) / 100 * (1 + MOST_CHARGED)
        of_all_days = summary.cum_qty not in (None, self.face) and (summary.details.principal or ZERO) > most
        return summary.exec_type is not ExecType.STATUS and not of_all_days

    def _with_summary(
        self, of_fills: _Money, summary: ExecutionReport, charging: ExecutionReport | None, price: Decimal | None
    ) -> _Money:
        """Replace the fills' figures, right or wrong, with a summary's. `charging` is a summary that has charges."""
        sent, old, charges = amounts_in(summary), of_fills.amounts, of_fills.charges
        if charging:
            charges = self._all_charges(charging, sent.principal or old.principal, price)
        # The fills make up all but one of the amounts that it lacks, and that one follows from the rest.
        lacking = [name for name in AMOUNT_NAMES if getattr(sent, name) is None]
        lacking.sort(key=lambda name: name in old.derived)
        return self._checked(sent.filled_from(old, lacking[:-1]), charges, price, CENT)

    # The third step: the allocation report

    def _last_revision(self) -> ExecutionReport | None:
        """Return the last bust, or correction of anything that cash depends on."""
        revised = set()
        for fill in self.fills:
            changes = zip(_what_moves_cash(fill.first), _what_moves_cash(fill.report), strict=True)
            if any(new is not None and new != old for old, new in changes):
                revised.add(fill.report.journal_id)
        revisions = [r for r in self.leg.reports if r.journal_id in revised or r.exec_type is ExecType.BUST]
        return revisions[-1] if revisions else None

    def _with_allocation(
        self, before: _Money, allocated: accounts.AllocatedCash, charging: ExecutionReport | None, price: Decimal | None
    ) -> _Money:
        """Replace the amounts that are unknown or derived with the allocation report's, and take its charges."""
        old, charges, reported = before.amounts, before.charges, allocated.total
        found = [*before.contradictions, *allocated.contradictions]
        kinds, rounding = accounts.kinds_charged(self.leg), accounts.rounding_of(self.leg)
        if not (reported.any_cash or kinds):
            return _Money(old, charges, found)
        total = old.as_sent().filled_from(reported)
        if kinds or charges is None:
            found = [each for each in found if each.cause[0] not in ("net_money", "principal")]  # checked again below
            principal = old.as_sent().principal or reported.principal or old.principal
            others = self._all_charges(charging, principal, price, but=kinds)
            scale = self._scale(self.face, principal, price)
            charges = known_sum([others, accounts.allocated_charges(self.leg, principal, scale)])
        charges = _with_unstated(charges, old, reported, rounding)
        after = self._checked(complete(total, charges).filled_from(old, [PRINCIPAL]), charges, price, rounding)
        return after._replace(contradictions=[*found, *after.contradictions])

    # What the steps share

    def _checked(self, amounts: Amounts, charges: Decimal | None, price: Decimal | None, rounding: Decimal) -> _Money:
        """Work out what the whole trade's amounts lack, and check them."""
        total = self._finish(amounts, charges, self.face, price)
        found = [
            *checks.check_net_money(total, charges, rounding),
            *checks.check_principal(total.principal, self.fills, price, self.security, rounding),
        ]
        return _Money(total, charges, found)

    def _finish(self, amounts: Amounts, charges: Decimal | None, face: Decimal, price: Decimal | None) -> Amounts:
        """Work out what the amounts lack: from each other if that can be done, and otherwise from the factor."""
        amounts = complete(amounts, charges)
        if amounts.principal is None and (principal := self._by_factor(face, price)):
            return complete(amounts.with_derived(PRINCIPAL, principal), charges)
        return amounts

    def _by_factor(self, face: Decimal, price: Decimal | None) -> Decimal | None:
        return rounded(face * self.factor * price / 100) if self.factor and price else None

    def _scale(self, face: Decimal, principal: Decimal | None, price: Decimal | None) -> Decimal | None:
        """Return current face over original face: the factor, or else what the principal shows it to be."""
        if self.security.factor:
            return self.security.factor.value
        return principal * 100 / (face * price) if principal and price else None

    def _charges(self, fill: Fill, charges: Sequence[Charge], principal: Decimal | None) -> Decimal | None:
        return charged(charges, self.leg.side, fill.face, self._scale(fill.face, principal, fill.price), principal)

    def _all_charges(
        self,
        summary: ExecutionReport | None,
        principal: Decimal | None,
        price: Decimal | None,
        but: Container[bool] = (),
    ) -> Decimal | None:
        """Return a summary's charges, or else the fills'. `but` leaves out fees (True) or commission (False)."""
        reports = [(summary, self.face)] if summary else [(fill.report, fill.face) for fill in self.fills]
        scale, each = self._scale(self.face, principal, price), []
        for report, face in reports:
            kept = [charge for charge in report.details.charges if charge.is_fee not in but]
            each.append(charged(kept, self.leg.side, face, scale, principal and principal * face / self.face))
        return known_sum(each)

    # The float and the description

    def _float(self) -> tuple[Decimal | None, list[Contradiction]]:
        """After several fills FloatCompensation(23521) may be each fill's, or a total. Its proportions tell which."""
        leg, fills = self.leg, self.fills
        figures = [fill.report.float_compensation or ZERO for fill in fills]
        if leg.side != BUY or len(fills) < 2 or not all(figures):
            return leg.float_compensation, []
        added = sum(figures, ZERO)
        if any(abs(figure - added * f.face / self.face) > CENT for figure, f in zip(figures, fills, strict=True)):
            return leg.float_compensation, []
        if len(set(figures)) > 1:
            return added, []
        allocated = known_sum([account.float_compensation for account in leg.breakdown.accounts])
        if allocated is None:
            clause = f"each fill has a float compensation of {figures[0]}, which may be its own or the total"
            return None, [Contradiction("float_mismatch", ("each_fill", figures[0]), clause)]
        return min(added, figures[0], key=lambda figure: abs(figure - allocated)), []

    def _details(self, price: Decimal | None) -> ReportedTerms:
        dealers = {fill.report.details.dealer for fill in self.fills} - {None}
        # A rate belongs to a price, so one fill's says nothing of an average.
        at_this_price = [report.details for report in self.summaries if report.exec_type is ExecType.CALCULATED]
        if len({fill.price for fill in self.fills}) == 1:
            at_this_price.append(self.current.details)
        return replace(
            self.described,
            price=price,
            bond_yield=next((each.bond_yield for each in at_this_price if each.bond_yield is not None), None),
            discount_rate=next((each.discount_rate for each in at_this_price if each.discount_rate is not None), None),
            factor=self.factor if self.security.indexed else None,
            columns=self.current.details.columns,
            dealer=None if len(dealers) > 1 else self.described.dealer,
        )


def _with_unstated(charges: Decimal | None, total: Amounts, reported: Amounts, rounding: Decimal) -> Decimal | None:
    """The venue's net money replaces a derived one. A small difference is a charge that it did not itemise."""
    principal, accrued, _, _, derived = total
    if NET_MONEY not in derived or charges is None or not (principal and reported.net_money) or accrued is None:
        return charges
    implied = reported.net_money - principal - accrued
    return implied if rounding + principal * AVERAGE_PLACES < abs(implied - charges) < principal / 100 else charges
