"""A TradeCaptureReport (35=AE) must agree with the execution reports, which are what is booked."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from itertools import islice

from gateway.domain.breaks.pending import PendingBreak
from gateway.domain.cash.checks import average_leeway
from gateway.domain.correlation.correlator import Correlation
from gateway.domain.facts import ExecutionReport, TradeCapture, parent_id_of
from gateway.domain.fills import Fill
from gateway.domain.legs import Leg


def against_captures(correlation: Correlation) -> Iterator[PendingBreak]:
    parent_ids = {leg: exchange.id for exchange in correlation.exchanges for leg in exchange.legs}
    parent_ids = {trade: order.id for order in correlation.orders for trade in order.trades} | parent_ids
    claimed: set[Fill] = set()  # an execution accounts for one report, or a second would hide a trade that we missed
    exec_ids = (
        {report.exec_id for leg in correlation.legs() for report in leg.reports} if correlation.captures else set()
    )
    for versions in sorted(_by_trade(correlation.captures), key=lambda each: each[0].exec_id not in exec_ids):
        last = versions[-1]
        fits = [
            (leg, fills) for leg in correlation.legs() if (fills := _executions(leg, versions, claimed)) is not None
        ]
        names = {each.exec_id for each in versions} & exec_ids - {None}
        fits = [(leg, fills) for leg, fills in fits if not names or any(r.exec_id in names for r in leg.reports)]
        if last.action == "cancel":
            stands = [leg for leg, fills in fits if any(fill in leg.fills for fill in fills)]
            agrees, what = not stands and (bool(fits) or len(versions) > 1), "cancels a trade"
            lacks = "no bust has come" if stands else "no execution matches it"
        else:
            agrees = any(_agrees(last, leg, fills) for leg, fills in fits)
            alike = (fill for leg, fills in fits for fill in fills if _agrees(last, leg, [fill]))
            claimed.update(islice(alike, 1))
            what = f"gives {last.face or 0:,} at {last.price}" if last.price else f"gives {last.face or 0:,}"
            lacks = (
                "the execution reports say otherwise" if any(fills for _, fills in fits) else "no execution matches it"
            )
        if not agrees:
            name = last.report_id or f"in message {last.journal_id}"
            leg = fits[0][0] if fits else None
            parent_id = (
                parent_ids.get(leg) if leg else next(iter({parent_id_of(last.ref)} & correlation.parent_ids()), None)
            )
            detail = f"Trade capture report {name} {what}, but {lacks}."
            cause = "capture", name, last.action, last.face, last.price
            yield PendingBreak(
                "trade_capture_mismatch", cause, detail, parent_id, leg, "questioned" if leg or parent_id else None
            )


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
    if (names - {None}).isdisjoint(
        n for r in leg.reports for n in (r.order_id, r.secondary_order_id, parent_id_of(r.ref))
    ):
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
    return any(
        capture.face in (None, face)
        and (
            not (capture.price and price)
            or abs(capture.price - price) <= (average_leeway(price) if len(fills) > 1 else 0)
        )
        and (len(fills) != 1 or _same(capture.net_money, report.details.net_money))
        and (len(fills) != 1 or _same(capture.bond_yield, report.details.bond_yield))
        and capture.cusip in (None, report.cusip or leg.cusip)
        and capture.settlement_date in (None, report.settlement_date or leg.settlement_date or capture.settlement_date)
        for face, price, report in stated
    )


def _same(one: Decimal | None, other: Decimal | None) -> bool:
    return not (one and other) or one == other
