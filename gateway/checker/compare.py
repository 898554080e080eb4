"""Compares what has been published about one trade with the raw reports of its executions. See `docs/cash.md`."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from decimal import ROUND_HALF_UP, Decimal
from itertools import chain
from typing import Any, NamedTuple

from gateway.checker.executions import ZERO, Decisions, Execution, face_of, value_of
from gateway.checker.reports import Entry, Report, number

View = dict[str, Any]  # a trade as the API gives it. What a booking event or the STP rows do not say is left out.
Amounts = dict[str, Decimal]

CENT, ONE = Decimal("0.01"), Decimal(1)
FLOAT = "float_compensation"
PRINCIPAL, ACCRUED, NET_MONEY = CASH = "principal", "accrued_interest", "net_money"
_OF_A_TRADE = {PRINCIPAL: "GrossTradeAmt", ACCRUED: "AccruedInterestAmt", NET_MONEY: "NetMoney"}
_OF_AN_ACCOUNT = {ACCRUED: "AllocAccruedInterestAmt", NET_MONEY: "AllocNetMoney"}


class MismatchError(Exception):
    """Something that was stored, written or booked is not what the journal gives."""


def mismatch(where: str, name: str, found: object, due: object) -> MismatchError:
    shown = (f"{round(it, 8).normalize():,f}" if isinstance(it, Decimal) else it or "none" for it in (found, due))
    return MismatchError("{} has {} {}, but the journal gives {}".format(where, name, *shown))


class _Source(NamedTuple):
    """One place in which the venue gives a trade's cash: what it sent there, and that with all that follows from it."""

    sent: Amounts
    known: Amounts
    charges: Decimal | None = None
    leeway: Decimal = ZERO  # of what follows, where that rests on a factor that is only implied


class Trade:
    """One trade as the journal gives it: its surviving executions, and the reports about them."""

    def __init__(self, executions: Sequence[Execution], reports: Sequence[Report], decisions: Decisions) -> None:
        self.executions, self.face, self.decisions = executions, face_of(executions), decisions
        self.side, self.days = executions[0].first.side, {each.first.day for each in executions}
        orders = list(dict.fromkeys(each.order for each in executions))
        others = {day for order in orders for days in order.by_exec_id.values() for day in days} - self.days
        versions = {each.last for each in executions}
        self.reports = [r for order in orders for r in order.reports if r.day not in others or r in versions]
        # Only what has come since the trade last changed describes it as it stands.
        at = max(at for at, r in enumerate(self.reports) if r in versions or (r.kind == "bust" and not others))
        self.change, since = self.reports[at], (r for r in self.reports[:at:-1] if _sums_up(r))
        self.since = [report for report in since if (report.cum_qty or self.face) >= self.face]
        accepted = (r for r in reports if r.accounts and r.body["AllocStatus"] == "0" and r.side in ("", self.side))
        self.allocations = [r for r in accepted if self._is_named(r, reports, others)]
        self.factors = {factor for r in (*self.reports, *self.allocations) if (factor := r.body.number("Factor"))}
        self.exchange_ids = {entry["ExchangeID"] for r in reports for entry in (r.body, *r.accounts)}

    def _is_named(self, allocation: Report, reports: Sequence[Report], other_days: set[str]) -> bool:
        """Return whether an allocation report may be this trade's, which it is unless it names another."""
        if allocation.cusip and not allocation.side and all(r.cusip != allocation.cusip for r in self.reports):
            return False
        for name in ("ExecID", "OrderID"):
            value = allocation.body[name]
            if named := {r for r in reports if value and r.body[name] == value and r.kind != "allocation"}:
                return not named.isdisjoint(self.reports) and (name == "ExecID" or allocation.day not in other_days)
        return allocation.day not in other_days

    def compare(self, where: str, view: View) -> None:
        """Raise MismatchError unless the view has this trade's figures."""
        if (face := number(view["original_face"])) != self.face:
            raise mismatch(where, "face", face, self.face)
        cusips = {report.cusip for report in self.reports} - {""}
        if cusips and not any(view["cusip"] in (cusip, cusip[2:11]) for cusip in cusips):  # an ISIN holds its CUSIP
            raise mismatch(where, "CUSIP", view["cusip"], min(cusips))
        if "trade_date" in view and view["trade_date"].replace("-", "") not in self.days:
            raise mismatch(where, "trade date", view["trade_date"], min(self.days))
        price, lines = self._price(where, number(view["price"])), self._lines(where, view.get("allocations", ()))
        self._cash(where, view, price, lines)
        if FLOAT in view:
            self._float(where, number(view[FLOAT]), lines)
        given = {part.get("exchange_id") or "" for part in (view, *view.get("allocations", ()))}
        if unknown := given.difference([""], self.exchange_ids, self.decisions.exchange_ids):
            raise mismatch(where, "Exchange ID", min(unknown), None)
        if lines:
            charged = any(entry.is_charged for _, entry in lines)
            self._accounts(where, view, [_own_amounts(*line) for line in lines], charged=charged)

    def _price(self, where: str, found: Decimal | None) -> Decimal | None:
        """Check a published price against the average of the fills, and return it.

        The venue's AvgPx(6) may stand for that average if it is the same, rounded or cut short.
        """
        value, stated = value_of(self.executions), [r.average for r in self.reports if r.average]
        if value is None:
            steps = _sum(self._value_of_step(each) for each in self.executions)
            if found is not None and found not in stated and not _near(found, steps and steps / self.face, CENT**3):
                raise mismatch(where, "price", found, stated[-1] if stated else None)
            return found
        leeway = Decimal("1e-8")
        if found and found in stated and len(self.executions) > 1:
            leeway = max(leeway, min(CENT, Decimal(1).scaleb(int(found.as_tuple().exponent))))
        if found is None or abs(found - value / self.face) > leeway:
            raise mismatch(where, "price", found, value / self.face)
        return found

    def _value_of_step(self, each: Execution) -> Decimal | None:
        """Return a fill's face times its price. A fill quoted in yield may give that only by the change in AvgPx(6)."""
        values = {r.cum_qty: r.cum_qty * r.average for r in each.order.reports if r.cum_qty and r.average}
        values[ZERO] = ZERO
        before, after = (values.get((each.first.cum_qty or ZERO) - face) for face in (each.face, ZERO))
        return each.face * each.price if each.price else None if before is None or after is None else after - before

    def _lines(self, where: str, accounts: Sequence[View]) -> list[tuple[Report, Entry]]:
        """Return each account's entry in the newest allocation report that has them all, with its fragments joined."""
        by_id: dict[str, dict[object, list[tuple[Report, Entry]]]] = {}
        replaced = {r.body["AllocReportRefID"] for r in self.allocations} if accounts else ()
        for r in sorted(self.allocations, key=lambda r: (r.body["AllocReportID"] not in replaced, r.time)):
            name = "" if r.per_account else r.body["AllocReportID"]
            lines = by_id[name] = by_id.pop(name, {})
            given = defaultdict(list)
            for entry in r.accounts:
                given[entry["AllocAccount"], entry.number("AllocQty")].append((r, entry))
            lines.update(given.items())
        keys = [(account["account"], number(account["original_face"])) for account in accounts]
        for lines in reversed(by_id.values()):
            if all(key in lines for key in keys):
                return [lines[key].pop(0) if len(lines[key]) > 1 else lines[key][0] for key in keys]
        if accounts:
            raise MismatchError(f"{where} has accounts that no allocation report gives")
        return []

    def _source(
        self, entry: Entry, face: Decimal, price: Decimal | None, sent: Amounts, factor: Decimal = ZERO
    ) -> _Source:
        factor = entry.number("Factor") or min(self.factors, default=factor)
        by_factor = _cents(face * factor * price / 100) if factor and price else None
        charges = self._charges(entry, face, price, sent.get(PRINCIPAL) or by_factor)
        known = _completed(sent, charges)
        return _Source(sent, _completed({PRINCIPAL: by_factor} | known, charges) if by_factor else known, charges)

    def _charges(self, entry: Entry, face: Decimal, price: Decimal | None, principal: Decimal | None) -> Decimal | None:
        """Return what commission and fees add to net money, or None if one of them cannot be worked out."""
        if not entry.is_charged:
            return ZERO
        points, total = (
            face * min(self.factors) / 100 if self.factors else principal and price and principal / price,
            ZERO,
        )
        given = [(entry["Commission"], entry["CommType"] or "3", entry["CommCurrency"])]
        for fee in map(Entry, entry.fees):
            given.append((fee["MiscFeeAmt"], fee["MiscFeeBasis"].strip("0") or "3", fee["MiscFeeCurr"]))
        for text, basis, currency in given:
            if value := number(text):
                base = {"1": face, "2": principal, "3": 1, "6": points}.get(basis)
                if not base or currency not in ("", self.change.body["Currency"] or "USD"):
                    return None
                if basis != "3" and abs(value * base) * 20 >= (principal or face):
                    return None
                total += _cents(value * base)
        return total if self.side == "buy" else -total

    def _of_fills(self, *, may_run: bool) -> list[_Source]:
        """Return the sum of the fills' cash, and then GrossTradeAmt(381) if it is a running total for them all."""
        parts, totals, factor, leeway = [], [], min(self.factors, default=ZERO), ZERO
        for each in self.executions:
            report, price = self._with_cash(each), each.price or each.last.average or ZERO
            sent, cum_qty = (
                _sent(report.body) if not each.stands_in or report.cum_qty == each.face else {},
                report.cum_qty,
            )
            running = False
            if may_run and (gross := sent.get(PRINCIPAL)) and price and cum_qty and cum_qty != each.face:
                factor = factor or self._implied_factor()
                own = sent[NET_MONEY] - sent[ACCRUED] if len(sent) == len(CASH) else each.face * factor * price / 100
                running = abs(gross - own * cum_qty / each.face) < abs(gross - own)
            if running:
                totals += [_Source({PRINCIPAL: sent[PRINCIPAL]}, {PRINCIPAL: sent[PRINCIPAL]})] * (cum_qty == self.face)
                sent, leeway = {name: sent[name] for name in sent if name != PRINCIPAL}, ONE
            parts.append(self._source(report.body, each.face, price, sent, factor * running))
        each_sent, known, charges, _ = zip(*parts, strict=True)
        return [_Source(_added(each_sent), _added(known), _sum(charges), leeway), *totals]

    def _with_cash(self, execution: Execution) -> Report:
        """Return the newest report of an execution that has its cash, since a later one may repeat it without."""
        last, whole = execution.last, execution.face == self.face
        names = last.exec_id, last.body["ExecRefID"], execution.first.exec_id
        same = (r for r in reversed(self.reports) if (r.last_qty, r.price) == (execution.face, execution.price))
        same = (r for r in same if r.exec_id in names or (whole and (r.on_terms or r.cum_qty == last.cum_qty)))
        return next((r for r in chain([last], same) if r.kind != "bust" and _sent(r.body)), last)

    def _implied_factor(self) -> Decimal:
        """Return the factor that an order's first fill implies, whose GrossTradeAmt(381) is always its own."""
        firsts = ((_sent(r.body).get(PRINCIPAL), r) for r in self.reports if r.last_qty == r.cum_qty)
        return next(
            (gross * 100 / r.last_qty / r.price for gross, r in firsts if gross and r.last_qty and r.price), ONE
        )

    def _cash(self, where: str, view: View, price: Decimal | None, lines: Sequence[tuple[Report, Entry]]) -> None:
        """Check that each published amount is the venue's, or follows from the other two. The first source wins."""
        published = {name: value for name in CASH if (value := number(view.get(name))) is not None}
        # After an order's first day, a summary's amounts may be those of all its days.
        most = self.face * min(self.factors, default=ONE) * (price or ZERO) * Decimal("0.0105")
        ours = (r for r in self.since if (r.cum_qty or ZERO) <= self.face or _sent(r.body).get(PRINCIPAL, ZERO) <= most)
        summaries = [self._source(r.body, self.face, price, sent) for r in ours if (sent := _sent(r.body))]
        sources = summaries[:1] + self._of_fills(may_run=True)
        if "cash_mismatch" in self.decisions.resolved:  # an admin has accepted each GrossTradeAmt(381) as it was sent
            sources += self._of_fills(may_run=False)
        sources += [self._source(r.body, self.face, price, _sent(r.body)) for r in {r for r, _ in lines}]
        if principal := _sum(entry.number("GrossTradeAmt") for _, entry in lines):  # each from a report of its own
            sources.append(_Source({PRINCIPAL: principal}, {PRINCIPAL: principal}))
        sources += [_Source({}, _added([_sent(entry, _OF_AN_ACCOUNT) for _, entry in lines]))] if lines else []
        sources += [_Source({}, {PRINCIPAL: _cents(self.face * each * price / 100)}) for each in self.factors if price]
        first, derived, gap = sources[0], view.get("derived", CASH), _gap(view)
        charges = self._later_charges(price, published.get(PRINCIPAL, ZERO), [entry for _, entry in lines])
        balances = any(gap == s.charges for s in sources) or _near(gap, charges, CENT * len(lines) if charges else ZERO)
        balances &= len(published) == len(CASH)
        for name in (name for name in CASH if name in view):
            found, due = published.get(name), next((s.known[name] for s in sources if name in s.known), None)
            if name in first.sent or found is None:
                agrees = found == first.sent.get(name, None if charges is None else first.known.get(name))
            elif name not in derived:
                sent_amounts = [source.sent[name] for source in sources if name in source.sent]
                agrees, due = found in sent_amounts, next(iter(sent_amounts), None)
            elif not (agrees := any(_near(found, source.known.get(name), source.leeway) for source in sources)):
                agrees, balances = balances, False  # only one amount can follow from the others
            if not agrees:
                raise mismatch(where, name, found, due)

    def _later_charges(self, price: Decimal | None, principal: Decimal, accounts: list[Entry]) -> Decimal | None:
        """Return the trade's charges, where a summary's replace the fills', and the accounts' replace both."""
        summaries = [(r.body, self.face) for r in self.since if r.body.is_charged][:1]
        entries = [(entry, Decimal(entry["AllocQty"])) for entry in accounts]
        for body, face in summaries or [(each.last.body, each.face) for each in self.executions]:
            entries.append((kept := Entry({} if any(a.number("Commission") for a in accounts) else body), face))
            kept.fees = () if any(account.fees for account in accounts) else body.fees
        return _sum(self._charges(entry, face, price, principal * face / self.face) for entry, face in entries)

    def _float(self, where: str, found: Decimal | None, lines: Sequence[tuple[Report, Entry]]) -> None:
        """Check the 55's float compensation, which the venue states for the trade, each fill or each account."""
        whole = [r for r in (self.change, *self.reports[::-1]) if self.face in (r.cum_qty, r.on_terms and r.last_qty)]
        stated = next((r for r in whole if r.body["FloatCompensation"]), None)
        allowed = [stated.body.number("FloatCompensation") if stated else None]
        if not stated or stated.order_id != self.change.order_id:
            allowed += [None, _sum(_own_amounts(r, entry).get(FLOAT) for r, entry in lines)]
        if of_fills := _sum(each.last.body.number("FloatCompensation") for each in self.executions):
            allowed += [of_fills, *[None] * ("float_mismatch" in self.decisions.resolved)]
        if found not in (allowed := allowed if self.side == "buy" else [None]):
            raise mismatch(where, FLOAT, found, allowed[0])

    def _accounts(self, where: str, view: View, sent: Sequence[Amounts], *, charged: bool) -> None:
        """Check that each account has the venue's own figure or its share by face, and that they add up."""
        accounts, cents = view["allocations"], CENT * len(sent)
        whole = sum(Decimal(account["original_face"]) for account in accounts) == self.face
        strict = whole and {"cash_mismatch", "float_mismatch"}.isdisjoint(self.decisions.resolved)
        # The venue's figures are dropped if they no longer add up to a trade that has changed.
        stated, added = {name for own in sent for name in own} - {FLOAT}, _added(sent)
        changed = bool(self.since) or any(
            report.kind in ("correction", "bust", "restatement") for report in self.reports
        )
        dropped = not strict or (changed and not all(_near(added.get(n), number(view.get(n)), cents) for n in stated))
        for name in (*CASH, FLOAT) if self.side == "buy" else CASH:
            total, rounded = number(view.get(name)), charged or any(name in own for own in sent) or bool(stated)
            for account, own in ((a, own) for a, own in zip(accounts, sent, strict=True) if name in a):
                found, due = number(account[name]), own.get(name)
                if found is not None and found == due:
                    continue
                derived = found is None or len(accounts) == 1 or name in account.get("derived", (name,))
                agrees = derived and (due is None or (dropped and name != FLOAT))
                if agrees and strict and total is not None:
                    due = _cents(total * Decimal(account["original_face"]) / self.face)
                    # Net money adds up three shares. A venue need not share the charges out by face.
                    agrees = _near(
                        found, due, 1 + abs(_gap(view)) if rounded else CENT * (3 if name == NET_MONEY else 1)
                    )
                if not agrees:
                    raise mismatch(f"account {account['account']} of {where}", name, found, due)
            found, leeway = _sum(number(account.get(name)) for account in accounts), cents * rounded
            if strict and found and total and not _near(found, total, leeway * (2 if name == PRINCIPAL else 1)):
                raise mismatch(f"the sum of the accounts of {where}", name, found, total)


def _sums_up(report: Report) -> bool:
    """Return whether a report gives figures for the whole trade.

    Where the profile's Accepted is itself 150=B, a Calculated report reads as a fill without a LastQty(32).
    """
    return not report.on_terms and report.kind in ("calculated", "restatement", *["fill"] * (not report.last_qty))


def _near(found: Decimal | None, due: Decimal | None, leeway: Decimal) -> bool:
    return found is not None and due is not None and abs(found - due) <= leeway


def _gap(view: View) -> Decimal:
    """Return what net money has beyond principal and accrued interest."""
    principal, accrued, net_money = (number(view.get(name)) or ZERO for name in CASH)
    return net_money - principal - accrued


def _cents(amount: Decimal) -> Decimal:
    return (amount * 100).to_integral_value(ROUND_HALF_UP) / 100


def _sum(amounts: Iterable[Decimal | None]) -> Decimal | None:
    """Return the total, or None if there is no amount or any is unknown."""
    total = None
    for amount in amounts:
        if amount is None:
            return None
        total = amount if total is None else total + amount
    return total


def _added(parts: Sequence[Amounts]) -> Amounts:
    """Return the total of each amount that every part has."""
    return {name: sum([part[name] for part in parts], ZERO) for name in set(parts[0]).intersection(*parts)}


def _sent(entry: Entry, tags: dict[str, str] = _OF_A_TRADE) -> Amounts:
    """Return the amounts in an entry. All zeros mean not yet calculated, and otherwise only accrued can be zero."""
    found = {name: value for name, tag in tags.items() if (value := entry.number(tag)) is not None}
    return {name: value for name, value in found.items() if value or name == ACCRUED} if any(found.values()) else {}


def _own_amounts(report: Report, entry: Entry) -> Amounts:
    """Return the amounts that the venue sent for an account. A report with one may have its float in the body."""
    paid = number(entry["FloatCompensation"] or (report.body["FloatCompensation"] if len(report.accounts) == 1 else ""))
    return _sent(entry, _OF_AN_ACCOUNT) | ({} if paid is None else {FLOAT: paid})


def _completed(amounts: Amounts, charges: Decimal | None) -> Amounts:
    """Add the third of principal, accrued interest and net money, if the other two and the charges are known."""
    if charges is None or len(amounts) != len(CASH) - 1:
        return amounts
    (missing,) = set(CASH) - set(amounts)
    gap = amounts.get(NET_MONEY, ZERO) - amounts.get(PRINCIPAL, ZERO) - amounts.get(ACCRUED, ZERO) - charges
    return amounts | {missing: -gap if missing == NET_MONEY else gap}
