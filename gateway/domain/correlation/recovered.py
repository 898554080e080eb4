"""Rebuilds the requests that a restored database has lost, from the venue's reports on them."""

from collections.abc import Container, Iterator, Sequence
from decimal import Decimal

from gateway.domain.facts import ExchangeRequest, ExecutionReport, OrderRequest, Repair, Style
from gateway.domain.ids import BUY, ORDER_PREFIX, SCREEN_PREFIX, SELL, Ref, Side, parse_ref


def recovered_requests(
    executions: Sequence[ExecutionReport], stored: Container[str], repairs: Sequence[Repair]
) -> Iterator[ExchangeRequest | OrderRequest]:
    """One for each ClOrdID(11) in our form that no stored request has. Its id is the one that the OMS knows."""
    lost: dict[str, list[tuple[Ref, ExecutionReport]]] = {}
    unknown = {
        text: ref for text in {r.ref for r in executions} if (ref := parse_ref(text)) and ref.parent_id not in stored
    }
    for report in executions if unknown else ():
        if (ref := unknown.get(report.ref)) and not report.rejects and (report.order_qty or report.face):
            lost.setdefault(ref.parent_id, []).append((ref, report))
    references = {repair.subject: repair.value for repair in repairs if repair.action == "reference"}
    for parent_id, named in lost.items():
        if not parent_id.startswith(SCREEN_PREFIX):  # with no request, only the id tells an order from an exchange
            named.sort(key=lambda pair: (pair[1].time, pair[1].journal_id))
            yield _request(
                parent_id, references.get(parent_id) or "", {ref.side for ref, _ in named}, [r for _, r in named]
            )


def _request(
    parent_id: str, reference: str, sides: set[Side | None], reports: list[ExecutionReport]
) -> ExchangeRequest | OrderRequest:
    def cusip(side: Side) -> str | None:
        return next((report.cusip for report in reports if report.cusip and report.side == side), None)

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
