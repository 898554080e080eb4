"""Rebuilds the requests that a restored database has lost, from the venue's reports on them."""

from collections.abc import Container, Iterator, Sequence
from decimal import Decimal

from gateway.domain.facts import AnyRequest, ExchangeRequest, ExecutionReport, OrderRequest, Repair, Style, parent_id_of
from gateway.domain.ids import BUY, ORDER_PREFIX, SCREEN_PREFIX, SELL, Side, parse_ref


def recovered_requests(
    executions: Sequence[ExecutionReport], stored: Container[str], repairs: Sequence[Repair]
) -> Iterator[AnyRequest]:
    """Yield a request for each ClOrdID(11) in our form that no stored request has. Its id is the one the OMS knows."""
    lost: dict[str, list[ExecutionReport]] = {}
    for report in executions:
        parent_id = parent_id_of(report.ref)
        if parent_id and parent_id not in stored and not report.rejects and (report.order_qty or report.face):
            lost.setdefault(parent_id, []).append(report)
    references = {repair.subject: repair.value for repair in repairs if repair.action == "reference"}
    for parent_id, reports in lost.items():
        if not parent_id.startswith(SCREEN_PREFIX):  # with no request, only the id tells an order from an exchange
            reports.sort(key=lambda report: (report.time, report.journal_id))
            yield _request(parent_id, references.get(parent_id) or "", reports)


def _request(parent_id: str, reference: str, reports: list[ExecutionReport]) -> AnyRequest:
    def cusip(side: Side) -> str | None:
        return next((report.cusip for report in reports if report.cusip and report.side == side), None)

    sides = {ref.side for report in reports if (ref := parse_ref(report.ref))}
    first, face = reports[0], max(report.order_qty or report.face or Decimal(0) for report in reports)
    settles = next((report.settlement_date for report in reports if report.settlement_date), first.trade_date)
    if parent_id.startswith(ORDER_PREFIX):
        side = SELL if SELL in sides else BUY
        return OrderRequest(
            parent_id, first.time, reference, side, cusip(side) or "", face, settles, "post", recovered=True
        )
    style: Style = "multileg" if None in sides else "pair" if BUY in sides else "single"
    cusips = cusip(SELL) or "", cusip(BUY)
    return ExchangeRequest(parent_id, first.time, reference, style, *cusips, face, settles, "post", recovered=True)
