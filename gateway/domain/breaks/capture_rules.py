"""A TradeCaptureReport (35=AE) must agree with the execution reports, which are what is booked."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from itertools import islice

from gateway.domain.breaks.pending import Figures, PendingBreak
from gateway.domain.cash.checks import average_leeway
from gateway.domain.correlation.correlator import Correlation
from gateway.domain.facts import ExecutionReport, TradeCapture, parent_id_of
from gateway.domain.fills import Fill
from gateway.domain.legs import Leg

_Fits = list[tuple[Leg, list[Fill]]]  # each leg that a report may be about, with the executions that it may mean


def against_captures(correlation: Correlation) -> Iterator[PendingBreak]:
    if not correlation.captures:
        return
    legs = correlation.legs()
    exec_ids = {report.exec_id for leg in legs for report in leg.reports}
    claimed: set[Fill] = set()  # an execution accounts for one report, or a second would hide a trade that we missed
    for versions in sorted(_by_trade(correlation.captures), key=lambda each: each[0].exec_id not in exec_ids):
        last = versions[-1]
        names = {each.exec_id for each in versions} & exec_ids - {None}
        named = [leg for leg in legs if not names or any(report.exec_id in names for report in leg.reports)]
        fits = [(leg, fills) for leg in named if (fills := _executions(leg, versions, claimed)) is not None]
        if last.action == "cancel":
            clause = _against_cancel(versions, fits)
        else:
            clause = _against_trade(last, fits)
            alike = (fill for leg, fills in fits for fill in fills if _agrees(last, leg, [fill]))
            claimed.update(islice(alike, 1))
        if clause:
            yield _mismatch(correlation, last, fits[0][0] if fits else None, clause)


def _against_cancel(versions: Sequence[TradeCapture], fits: _Fits) -> str | None:
    """Return a clause that says why a cancel disagrees with the execution reports, or None if it agrees."""
    if any(fill in leg.fills for leg, fills in fits for fill in fills):
        return "cancels a trade, but no bust has come"
    return None if fits or len(versions) > 1 else "cancels a trade, but no execution matches it"


def _against_trade(capture: TradeCapture, fits: _Fits) -> str | None:
    """Return a clause that says why a trade disagrees with the execution reports, or None if it agrees."""
    if any(_agrees(capture, leg, fills) for leg, fills in fits):
        return None
    at = f" at {capture.price}" if capture.price else ""
    lacks = "the execution reports say otherwise" if any(fills for _, fills in fits) else "no execution matches it"
    return f"gives {capture.face or 0:,}{at}, but {lacks}"


def _mismatch(correlation: Correlation, capture: TradeCapture, leg: Leg | None, clause: str) -> PendingBreak:
    parent_id = correlation.parents_of_legs().get(leg) if leg else parent_id_of(capture.ref)
    if parent_id not in correlation.parent_ids():
        parent_id = None
    name = capture.report_id or f"in message {capture.journal_id}"
    cause = "capture", name, capture.action, capture.face, capture.price
    detail = f"Trade capture report {name} {clause}."
    figures: Figures | None = "questioned" if leg or parent_id else None
    return PendingBreak("trade_capture_mismatch", cause, detail, parent_id, leg, figures)


def _by_trade(captures: Sequence[TradeCapture]) -> list[list[TradeCapture]]:
    """Gather the versions of each report, oldest first, by TradeReportRefID(572) or else by ExecID(17)."""
    chains: list[list[TradeCapture]] = []
    by_name: dict[object, list[TradeCapture]] = {}
    for each in sorted(
        captures, key=lambda each: (each.action != "new", each.action == "cancel", each.time, each.journal_id)
    ):
        names = [name for name in (each.report_ref_id, each.report_id) if name]
        names += [f"17={each.exec_id}/{each.trade_date}/{each.sides}"] if each.exec_id else []
        chain = next((by_name[name] for name in names if name in by_name), None)
        if chain is None:
            chains.append(chain := [])
        chain.append(each)
        by_name |= dict.fromkeys(names, chain)
    for chain in chains:  # the last is the newest that no other refers to
        named = {each.report_ref_id for each in chain if each.report_ref_id not in (None, each.report_id)}
        chain.sort(key=lambda each: (each.report_id not in named, each.time, each.action != "new", each.journal_id))
    return chains


def _executions(leg: Leg, versions: Sequence[TradeCapture], claimed: set[Fill]) -> list[Fill] | None:
    """Return the leg's executions, busted or not, that the report may be about, or None if it names another leg."""
    exec_ids, every = {each.exec_id for each in versions} - {None}, [*leg.fills, *leg.busted]
    if any(each.sides and leg.side not in each.sides for each in versions):
        return None
    if named := [fill for fill in every if any(report.exec_id in exec_ids for report in _versions(leg, fill))]:
        return named
    names = {name for each in versions for name in (each.order_id or each.secondary_order_id, parent_id_of(each.ref))}
    its = {name for r in leg.reports for name in (r.order_id, r.secondary_order_id, parent_id_of(r.ref)) if name}
    if its.isdisjoint(names):
        return None
    faces, free = {each.face for each in versions}, [fill for fill in every if fill not in claimed]
    every = every if len(every) > 1 and leg.filled in faces else free
    return every if faces & {None, leg.filled} else [fill for fill in every if fill.face in faces] or every


def _versions(leg: Leg, fill: Fill) -> list[ExecutionReport]:
    found = [fill.first, fill.report]
    for report in leg.reports if fill.first is not fill.report else ():
        if report.executes and any(report.exec_ref_id == other.exec_id for other in found):
            found.append(report)
    return found


def _agrees(capture: TradeCapture, leg: Leg, fills: Sequence[Fill]) -> bool:
    """A first report may agree with any version of an execution, or with the trade as a whole, or with its terms."""
    stated: list[tuple[Decimal | None, Decimal | None, ExecutionReport]] = [(f.face, f.price, f.report) for f in fills]
    if capture.action == "new":
        stated += [(r.details.last_qty, r.details.price, r) for fill in fills for r in _versions(leg, fill)]
    if leg.current and leg.traded and (len(fills) > 1 or not (leg.fills or leg.busted)):
        stated.append((leg.face, leg.cash.details.price, leg.current))
    return any(_has_figures(capture, leg, len(fills), *each) for each in stated)


def _has_figures(
    capture: TradeCapture, leg: Leg, count: int, face: Decimal | None, price: Decimal | None, report: ExecutionReport
) -> bool:
    """Whether the capture has the figures of `count` executions. A figure that either side lacks is not compared."""
    if capture.price and price and abs(capture.price - price) > (average_leeway(price) if count > 1 else 0):
        return False
    pairs: list[tuple[object, object]] = [(capture.settlement_date, report.settlement_date or leg.settlement_date)]
    if count == 1:
        pairs += [(capture.net_money, report.details.net_money), (capture.bond_yield, report.details.bond_yield)]
    if any(theirs and ours and theirs != ours for theirs, ours in pairs):
        return False
    return capture.face in (None, face) and capture.cusip in (None, report.cusip or leg.cusip)
