"""A TradeCaptureReport (35=AE) that is not booked must agree with the executions, and one that is must repeat none."""

from collections import defaultdict
from collections.abc import Container, Iterator, Sequence
from decimal import Decimal
from itertools import islice

from gateway.domain.breaks.pending import Figures, PendingBreak
from gateway.domain.cash.checks import average_leeway
from gateway.domain.correlation.captures import by_trade, versions_of
from gateway.domain.correlation.correlator import Correlation
from gateway.domain.facts import ExecutionReport, TradeCapture, parent_id_of
from gateway.domain.fills import Fill
from gateway.domain.legs import Leg

_Fits = list[tuple[Leg, list[Fill]]]  # each leg that a report may be about, with the executions that it may mean


def against_captures(correlation: Correlation) -> Iterator[PendingBreak]:
    captures = correlation.captures
    if not (captures.compared or captures.doubts):
        return
    legs = correlation.legs()
    for capture, doubt, beside in captures.doubts:
        about = (leg for leg in legs if any(report.journal_id == beside for report in leg.reports))
        yield _mismatch(correlation, capture, next(about, None), doubt)
    exec_ids = {report.exec_id for leg in legs for report in leg.reports}
    claimed = captures.claimed(legs)  # each accounts for one report, or a second would hide a missed trade
    for versions in sorted(by_trade(captures.compared), key=lambda each: each[0].exec_id not in exec_ids):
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


def possible_doubles(correlation: Correlation, booked: Container[Leg]) -> Iterator[PendingBreak]:
    """Hold one of a 35=AE and a 35=8 that have the same figures, where no identifier says whether they are one.

    That is the later, unless it alone is booked already, as it may be after `reread`.
    """
    parent_ids, accounted_for = correlation.parents_of_legs(), correlation.captures.accounted_for
    fills = [(fill.first, leg) for leg in correlation.legs() for fill in leg.fills]
    earlier: dict[tuple[bool, str], list[tuple[ExecutionReport, Leg]]] = defaultdict(list)
    for report, leg in sorted(fills, key=lambda each: each[0].journal_id):
        tickets = [] if report.journal_id in accounted_for else report.tickets()
        for first, its in (each for ticket in tickets for each in earlier[not report.capture, ticket]):
            if its is not leg and not (first.ref and report.ref):  # two orders of ours are two trades
                detail = (
                    f"Executions {first.exec_id} (35={first.source}) and {report.exec_id} (35={report.source}) have "
                    "the same side, security, face, price and trade date, and no identifier in common. "
                    "They may be one trade."
                )
                held = its if leg in booked and its not in booked else leg
                cause = "double", first.exec_id, report.exec_id, leg.side
                yield PendingBreak("wrong_tie", cause, detail, parent_ids.get(held), held, "questioned")
                if held is leg:
                    break
        for ticket in tickets:
            earlier[bool(report.capture), ticket].append((report, leg))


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


def _executions(leg: Leg, versions: Sequence[TradeCapture], claimed: set[Fill]) -> list[Fill] | None:
    """Return the leg's executions, busted or not, that the report may be about, or None if it names another leg."""
    exec_ids, every = {each.exec_id for each in versions} - {None}, [*leg.fills, *leg.busted]
    if any(each.sides and leg.side not in each.sides for each in versions):
        return None
    if named := [fill for fill in every if any(report.exec_id in exec_ids for report in versions_of(leg, fill))]:
        return named
    names = {name for each in versions for name in (each.order_id or each.secondary_order_id, parent_id_of(each.ref))}
    its = {name for r in leg.reports for name in (r.order_id, r.secondary_order_id, parent_id_of(r.ref)) if name}
    if its.isdisjoint(names):
        return None
    faces, free = {each.face for each in versions}, [fill for fill in every if fill not in claimed]
    every = every if len(every) > 1 and leg.filled in faces else free
    return every if faces & {None, leg.filled} else [fill for fill in every if fill.face in faces] or every


def _agrees(capture: TradeCapture, leg: Leg, fills: Sequence[Fill]) -> bool:
    """A first report may agree with any version of an execution, or with the trade as a whole, or with its terms."""
    stated: list[tuple[Decimal | None, Decimal | None, ExecutionReport]] = [(f.face, f.price, f.report) for f in fills]
    if capture.action == "new":
        stated += [(r.details.last_qty, r.details.price, r) for fill in fills for r in versions_of(leg, fill)]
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
