"""Restates the TradeCaptureReports (35=AE) that are booked as the execution reports that they stand for."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from decimal import Decimal

from gateway.checker.compare import MismatchError
from gateway.checker.executions import Decisions, Execution, orders_in
from gateway.checker.reports import Entry, Report

_FIGURES = ("LastQty", "LastPx", "LastParPx", "NetMoney")
_CASH = ("GrossTradeAmt", "AccruedInterestAmt", "NetMoney")
_OF_THE_ORDER = ("OrderID", "ClOrdID", "OrigClOrdID", "TradeDate", "TradeEvent")


def with_captures(reports: Sequence[Report], decisions: Decisions) -> list[Report]:
    """Return the reports, with each 35=AE as a fill, a correction, a bust or an allocation report, or else left out."""
    found = [report for report in reports if not report.captured]
    if len(found) == len(reports):
        return found
    named = {report.exec_id for report in found}
    orders = orders_in([r for r in found if r.body["ExecRefID"] in named or not r.body["ExecRefID"]], decisions)
    free = {it: None for order in orders for days in order.by_exec_id.values() for it in days.values()}
    every = list(free)
    accounts: dict[object, list[tuple[Report, Execution | None]]] = defaultdict(list)
    ours = [r for r in reports if r.captured and (r.journal_id, r.side) not in decisions.dealers_sides]
    for versions in sorted(_trades(ours), key=lambda versions: versions[0].exec_id not in named):
        first, changes = versions[0], [r for r in versions[1:] if r.journal_id not in decisions.not_booked]
        same = next((it for it in every if _is_named(it, versions)), None)
        same = same or next((it for it in free if first.kind == "fill" and _is_twin(it, versions)), None)
        last = _net(first, changes)
        found += (_allocation(r, r.accounts, same) for r in versions if r.accounts)
        if same:
            free.pop(same, None)
            found += _revised(same, last, is_change=last is not first or first.kind != "fill", decisions=decisions)
        elif first.journal_id not in decisions.not_booked:
            flagged = first.flagged or any(r.flagged and r.side == first.side for r in found)
            found.append(fill := first.restated(first.kind, ExecID=first.exec_id or first.body["TradeReportID"]))
            fill.flagged = flagged
            found += [_change(last, fill)] if last is not first else []
        elif not (orders or last.kind == "bust" or decisions.open or decisions.pending or decisions.resolved):
            raise MismatchError(f"the trade in journal entry {first.journal_id} is neither booked nor a break")
        if last.kind != "bust":
            order = (same.first if same else first).parent_id or (same.first if same else first).order_id
            newest = next((r for r in (*changes[::-1], first) if r.accounts), None)
            accounts[first.side, first.day, order] += [(newest, same)] if newest else []
    found += (_added(its) for its in accounts.values() if len(its) > 1)
    return sorted(found, key=lambda report: report.journal_id)


def _trades(reports: Sequence[Report]) -> Iterator[list[Report]]:
    """Yield the versions of each trade: the first report of it, and then the others as they refer to one another."""
    chains: list[tuple[set[object], list[Report]]] = []
    for r in sorted(reports, key=lambda r: (r.kind != "fill", r.time, r.journal_id)):
        refers = r.body["TradeReportRefID"]
        names: set[object] = {it for it in (r.body["TradeReportID"], refers, r.exec_id and (r.exec_id,)) if it}
        near = [it for it in chains if it[0] & names and (r.kind != "fill" or refers or it[1][0].day == r.day)]
        near = [it for it in near if len({r.parent_id, it[1][0].parent_id} - {""}) < 2]
        joins = [it for it in near if len({r.side, it[1][0].side} - {""}) < 2]
        joins = joins or (near if r.kind == "bust" and len(near) == 1 and refers in near[0][0] else [])
        joins = joins if len({it[1][0].side for it in joins} - {""}) < 2 else []
        chains = [it for it in chains if it not in joins]
        chains.append((names.union(*(it[0] for it in joins)), [*(each for it in joins for each in it[1]), r]))
    for _, versions in chains:
        superseded = {
            r.body["TradeReportRefID"] for r in versions if r.body["TradeReportRefID"] != r.body["TradeReportID"]
        }
        versions.sort(key=lambda r: (r.body["TradeReportID"] not in superseded, r.time, r.kind != "fill", r.journal_id))
        first = next((r for r in versions if r.kind == "fill"), versions[0])
        yield [first, *(r for r in versions if r is not first)]


def _net(first: Report, later: Sequence[Report]) -> Report:
    """Return the version that stands, which is a bust if the trade is cancelled."""
    last, bust, seen = first, first if first.kind == "bust" else None, [first]
    for r in later:
        if r.kind == "bust":
            bust = bust or r
            continue
        resent = any(it.body["TradeReportID"] == r.body["TradeReportID"] and _agree(it, r) for it in seen)
        afresh = r.kind == "fill" and bust and not resent and (r.body["TradeReportRefID"] or r.time > bust.time)
        if afresh or (r.kind == "correction" and not bust):
            kept = {
                name: last.body[name]
                for name in (["LastQty"] if r.price or r.body["LastPx"] else _FIGURES[:3])
                if not r.body[name]
            }
            last, bust = r.restated("correction", **kept), None
            seen.append(r)
    return bust or last


def _agree(one: Report, other: Report) -> bool:
    ours, theirs = (
        (
            r.last_qty,
            r.price,
            r.body.number("NetMoney"),
            r.cusip[2:11] if r.cusip[11:] else r.cusip,
            r.body["SettlDate"],
        )
        for r in (one, other)
    )
    return all(a == b for a, b in zip(ours, theirs, strict=True) if a and b)


def _is_named(execution: Execution, versions: Sequence[Report]) -> bool:
    first, by_exec_id = versions[0], execution.order.by_exec_id
    if first.side not in ("", execution.first.side) or len({first.parent_id, execution.order.parent_id} - {""}) > 1:
        return False
    in_time = first.kind != "fill" or first.day == execution.first.day or first.parent_id
    return bool(in_time) and any(r.exec_id and execution in by_exec_id.get(r.exec_id, {}).values() for r in versions)


def _is_twin(execution: Execution, versions: Sequence[Report]) -> bool:
    """Whether an execution is of the trade's order and has its figures, under another ExecID(17)."""
    first = versions[0]
    names = (
        ("11", first.parent_id),
        ("37", first.order_id) if first.order_id else ("198", first.body["SecondaryOrderID"]),
    )
    of_its_order = first.side == execution.first.side and any(it[1] and it in execution.order.names for it in names)
    alike = _agree(execution.first, first) or _agree(execution.last, _net(first, versions[1:]))
    return of_its_order and first.last_qty in (execution.face, execution.first.last_qty) and alike


def _revised(execution: Execution, last: Report, *, is_change: bool, decisions: Decisions) -> list[Report]:
    """Return a change that only the 35=AE reports. If there is none, lend its amounts to a 35=8 that has none."""
    theirs = execution.last
    if last.kind != "bust" and _agree(theirs, last):
        if not theirs.both and not any(map(theirs.body.number, _CASH)):
            names = (*_CASH, "Factor", "Commission", "CommType", "CommCurrency", "Currency", "LastParPx")
            for copy in (r for r in execution.order.reports if r.exec_id == theirs.exec_id):
                copy.body.update({name: last.body[name] for name in names if not copy.body.number(name)})
                copy.body.fees, copy.price = copy.body.fees or last.body.fees, copy.price or last.price
        return []
    later = last.kind == "bust" or (is_change and (theirs is execution.first or theirs.time < last.time))
    stands = execution in execution.order.executions and last.journal_id not in decisions.not_booked
    return [_change(last, execution.first)] if later and stands else []


def _change(last: Report, fill: Report) -> Report:
    exec_id = "" if last.kind == "bust" else last.exec_id or fill.exec_id
    fields = {name: fill.body[name] for name in _OF_THE_ORDER}
    change = last.restated(last.kind, **fields, ExecID=exec_id, ExecRefID=fill.exec_id)
    change.side, change.flagged = fill.side, fill.flagged
    return change


def _allocation(report: Report, accounts: list[Entry], same: Execution | None) -> Report:
    """Return a report of accounts. It has no time, so that an allocation report with the same accounts comes first."""
    names = {"AllocStatus": "0", "AllocReportID": f"{report.journal_id} {len(accounts)} {id(accounts)}"}
    found = Report(report.journal_id, "allocation", Entry(names, OrderID=(same.first if same else report).order_id), "")
    found.side, found.day, found.accounts = report.side, same.first.day if same else report.day, accounts
    return found


def _added(executions: Sequence[tuple[Report, Execution | None]]) -> Report:
    faces: dict[tuple[str, str], Decimal] = defaultdict(Decimal)
    for entry in (entry for report, _ in executions for entry in report.accounts):
        faces[entry["AllocAccount"], entry["ExchangeID"]] += entry.number("AllocQty") or 0
    accounts = [Entry(AllocAccount=name, ExchangeID=its, AllocQty=str(face)) for (name, its), face in faces.items()]
    return _allocation(executions[0][0], accounts, executions[0][1])
