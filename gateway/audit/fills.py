"""Adds up the fills of one trade that survive its corrections and busts."""

from collections.abc import Iterable, Sequence
from decimal import Decimal
from typing import NamedTuple

from gateway.audit.reports import RawReport, number

CENT = Decimal("0.01")
CASH = ("principal", "accrued_interest", "net_money")
_OF_THE_SENDING = ("SendingTime", "OrigSendingTime", "TransactTime")


class IrregularError(Exception):
    """The reports cannot be totalled by simple rules. The message is the reason, as `verify` prints it."""


class Figure(NamedTuple):
    """An amount, or None where there must be none. `slack` allows for the venue's rounding."""

    amount: Decimal | None
    slack: Decimal = Decimal(0)


class Total(NamedTuple):
    face: Decimal
    filled: bool  # the venue has said that it is wholly filled, and has not amended it since
    figures: dict[str, Figure]  # of price, cash and float, only those that the reports settle


def added(amounts: Iterable[Decimal | None]) -> Decimal:
    return sum(filter(None, amounts), Decimal(0))


def total(reports: Sequence[RawReport]) -> Total:
    executions = _distinct(report for report in reports if report.kind in ("fill", "correction", "bust"))
    fills = _survivors(executions)
    face = sum(map(_face, fills), Decimal(0))
    amended = any(report.kind != "fill" for report in executions)
    # The venue's own running total is the proof that no fill is missing or counted twice.
    stated = [report.number("CumQty") or 0 for report in ([_newest(executions)] if amended else executions)]
    if max(stated, default=0) != face:
        raise IrregularError("fills that do not add up to CumQty")
    price = _price(fills, reports, face)
    summaries = [report for report in reports if report.kind in ("calculated", "restatement", "status")]
    for report in summaries:
        _require_no_change(report, face, price)
    if not fills:
        return Total(face, False, {})
    figures = _cash(fills, executions, summaries, reports, face) | _float(fills, summaries, face)
    ordered = [report.number("OrderQty") or 0 for report in reports if report.kind == "amended"]
    # An order that had filled works again if the venue then took a larger face for it.
    filled = not amended and any(fill.filled for fill in fills) and max(ordered, default=0) <= face
    return Total(face, filled, figures | ({"price": price} if price else {}))


def _distinct(reports: Iterable[RawReport]) -> list[RawReport]:
    first: dict[str, RawReport] = {}
    for report in reports:
        if report.ambiguous or not report.get("ExecID"):
            raise IrregularError("a report that is malformed or has no ExecID")
        seen = first.setdefault(report.get("ExecID"), report)
        if seen is not report and _content(seen) != _content(report):
            raise IrregularError("different reports under one ExecID")
    return list(first.values())


def _content(report: RawReport) -> dict[str, str]:
    return {name: value for name, value in report.fields.items() if name not in _OF_THE_SENDING}


def _survivors(executions: Sequence[RawReport]) -> list[RawReport]:
    """Follow each fill through the reports that name it, to its last correction or its bust."""
    amendments = [report for report in executions if report.kind != "fill"]
    naming = {report.get("ExecRefID"): report for report in amendments}
    survivors, followed = [], 0
    for report in (report for report in executions if report.kind == "fill"):
        while report.kind != "bust" and report.get("ExecID") in naming:
            report = naming.pop(report.get("ExecID"))
            followed += 1
        if report.kind != "bust":
            survivors.append(report)
    if followed != len(amendments):
        raise IrregularError("a correction or bust that does not name a standing fill")
    return survivors


def _newest(reports: Sequence[RawReport]) -> RawReport:
    return max(reports, key=lambda report: (report.time, report.journal_id))


def _face(fill: RawReport) -> Decimal:
    face = fill.number("LastQty") or fill.number("CumQty")
    if not face or face < 0:
        raise IrregularError("fills that do not add up to CumQty")
    return face


def _par_price(report: RawReport, name: str) -> Decimal | None:
    return report.number(name) if report.get("PriceType") in ("", "1") else None


def _last_price(report: RawReport) -> Decimal | None:
    return report.number("LastParPx") or _par_price(report, "LastPx")


def _price(fills: Sequence[RawReport], reports: Sequence[RawReport], face: Decimal) -> Figure | None:
    """The value of the fills, face times price, divided by their face."""
    values = [_face(fill) * price for fill in fills if (price := _last_price(fill))]
    if not fills or len(values) < len(fills):
        return None
    if len(fills) == 1:
        return Figure(_last_price(fills[0]))
    average = sum(values) / face
    # The venue's AvgPx(6) may stand for the average, if it is that average rounded.
    roundings = [Decimal("1e-8")]
    for report in reports:
        stated = _par_price(report, "AvgPx")
        if stated and abs(stated - average) <= min(CENT, Decimal(1).scaleb(-len(str(stated).partition(".")[2]))):
            roundings.append(abs(stated - average))
    return Figure(average, max(roundings))


def _require_no_change(report: RawReport, face: Decimal, price: Figure | None) -> None:
    stated = report.number("CumQty")
    if not stated:
        return
    if stated != face or report.ambiguous:
        raise IrregularError("a restatement or status report for another face")
    found = _par_price(report, "AvgPx") or _last_price(report)
    if found and price and price.amount and abs(found - price.amount) > price.slack:
        raise IrregularError("a restatement or status report at another price")


def _stated_cash(report: RawReport) -> dict[str, Decimal]:
    found = {name: report.number(name) for name in CASH}
    if not any(found.values()):
        return {}  # zeros throughout stand for cash that has yet to be calculated
    return {name: amount for name, amount in found.items() if amount or (amount == 0 and name == "accrued_interest")}


def _cash_of(fill: RawReport) -> dict[str, Figure]:
    stated = _stated_cash(fill)
    principal, accrued, net = (stated.get(name) for name in CASH)
    adds_up = principal and net and accrued is not None and principal + accrued == net
    if _face(fill) != fill.number("CumQty") and not adds_up:
        stated.pop("principal", None)  # GrossTradeAmt(381) may be the running total
    figures = {name: Figure(amount) for name, amount in stated.items()}
    if len(stated) == 2 and not (fill.get("NoMiscFees") or fill.get("Commission")):
        (missing,) = set(CASH) - set(stated)
        gap = stated.get("net_money", 0) - stated.get("principal", 0) - stated.get("accrued_interest", Decimal(0))
        figures[missing] = Figure(-gap if missing == "net_money" else gap, CENT)
    return figures


def _cash(
    fills: Sequence[RawReport],
    executions: Sequence[RawReport],
    summaries: Sequence[RawReport],
    reports: Sequence[RawReport],
    face: Decimal,
) -> dict[str, Figure]:
    each = [_cash_of(fill) for fill in fills]
    figures = {
        name: Figure(added(cash[name].amount for cash in each), added(cash[name].slack for cash in each))
        for name in CASH
        if all(name in cash for cash in each)
    }
    if with_cash := [report for report in summaries if _stated_cash(report)]:
        last = _newest([*executions, *with_cash])
        if last.kind == "calculated" and last.number("CumQty") == face:
            return {name: Figure(amount) for name, amount in _stated_cash(last).items()}
        return {
            name: figure
            for name, figure in figures.items()
            if all(report.number(name) == figure.amount for report in with_cash)
        }
    # A correction of neither price nor face may leave the cash as it was.
    priced = {(report.number("LastQty"), _last_price(report)) for report in reports if _stated_cash(report)}
    corrected_without_cash = any(
        fill.kind == "correction" and not _stated_cash(fill) and (_face(fill), _last_price(fill)) not in priced
        for fill in fills
    )
    other_source = any(
        report.get("Factor") or any(name in account for account in report.accounts for name in CASH)
        for report in reports
    )
    return dict.fromkeys(CASH, Figure(None)) if corrected_without_cash and not other_source else figures


def _float(fills: Sequence[RawReport], summaries: Sequence[RawReport], face: Decimal) -> dict[str, Figure]:
    """Float compensation is stated for the whole trade, unless each fill has one in proportion to its own face."""
    each = [fill.number("float") or Decimal(0) for fill in fills]
    if len(fills) > 1 and all(each):
        due = (added(each) * _face(fill) / face for fill in fills)
        if all(abs(found - part) <= CENT for found, part in zip(each, due, strict=True)):
            return {"float_compensation": Figure(added(each))} if len(set(each)) > 1 else {}
    whole = [report for report in (*fills, *summaries) if report.number("CumQty") == face and report.get("float")]
    stated = {report.number("float") for report in whole}
    if len(stated) != 1 or None in stated or whole[0].kind not in ("fill", "correction"):
        return {}
    return {"float_compensation": Figure(stated.pop())}


def account_floats(reports: Iterable[RawReport], allocated: set[tuple[str, Decimal]]) -> set[Decimal]:
    """The total float of each allocation report, fragments joined, that has these accounts and faces."""
    by_id: dict[str, dict[tuple[str, Decimal | None], set[Decimal | None]]] = {}
    for report in reports:
        for account in report.accounts if report.get("AllocStatus") == "0" else ():
            lines = by_id.setdefault(report.get("AllocReportID"), {})
            stated = None if report.ambiguous else number(account.get("float"))
            lines.setdefault((account["account"], number(account.get("face"))), set()).add(stated)
    matching = [list(lines.values()) for lines in by_id.values() if lines.keys() == allocated]
    if any(len(stated) > 1 or None in stated for lines in matching for stated in lines):
        return set()
    return {added(amount for (amount,) in lines) for lines in matching}
