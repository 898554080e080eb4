"""Float compensation and settlement money, by settlement date and account."""

from collections.abc import Sequence
from dataclasses import astuple, dataclass, fields
from datetime import date
from decimal import Decimal

from gateway.domain.ids import BUY, SELL
from gateway.domain.views.resources import TradeView
from gateway.service.gateway import Gateway
from gateway.service.reports.results import Download, Format, at_most, download, matching
from gateway.service.reports.trade_results import TradeResult, rows_of
from gateway.sheets.writing import Value
from gateway.store.blotters.queries import TradeFilter
from gateway.store.database import Tx


@dataclass(slots=True)
class CashLine:
    """`net` is what the account receives: sales and float compensation, less purchases."""

    settlement_date: date | None
    account: str | None  # null for what has not been allocated
    currency: str
    trades: int
    sold: Decimal
    bought: Decimal
    float_compensation: Decimal
    net: Decimal | None  # null if any trade's net money is unknown
    trades_without_cash: int  # these are missing from `sold` and `bought`
    trades_with_breaks: int


@dataclass(slots=True)
class CashReport:
    items: list[CashLine]
    totals: list[CashLine]  # one for each currency


_Part = tuple[TradeResult, TradeView]


def _line(day: date | None, account: str | None, currency: str, parts: Sequence[_Part]) -> CashLine:
    sold, bought = (
        sum((r.net_money or Decimal(0) for r, _ in parts if r.side == side), Decimal(0)) for side in (SELL, BUY)
    )
    paid = sum((row.float_compensation or Decimal(0) for row, _ in parts), Decimal(0))
    unknown = len({row.id for row, _ in parts if row.net_money is None})
    return CashLine(
        settlement_date=day,
        account=account,
        currency=currency,
        trades=len({row.id for row, _ in parts}),
        sold=sold,
        bought=bought,
        float_compensation=paid,
        net=None if unknown else sold - bought + paid,
        trades_without_cash=unknown,
        trades_with_breaks=len({view.id for _, view in parts if view.open_breaks}),
    )


def cash_in(tx: Tx, wanted: TradeFilter) -> CashReport:
    views = matching(tx, wanted)
    lines: dict[tuple[date | None, str | None, str], list[_Part]] = {}
    currencies: dict[str, list[_Part]] = {}
    for row, view in at_most((r, v) for v in views for r in rows_of(v, wanted.account) if r.due == "yes"):
        currency = view.currency or "USD"
        lines.setdefault((row.settlement_date, row.account, currency), []).append((row, view))
        currencies.setdefault(currency, []).append((row, view))
    return CashReport(
        [_line(*key, lines[key]) for key in sorted(lines, key=lambda key: (key[0] or date.max, key[1] or "", key[2]))],
        [_line(None, None, currency, parts) for currency, parts in sorted(currencies.items())],
    )


def cash_report(gateway: Gateway, wanted: TradeFilter) -> CashReport:
    with gateway.database.snapshot() as tx:
        return cash_in(tx, wanted)


def cash_table(report: CashReport) -> list[Sequence[Value]]:
    totals = (("Total", *astuple(line)[1:]) for line in report.totals)
    return [[field.name for field in fields(CashLine)], *map(astuple, report.items), *totals]


def cash_file(gateway: Gateway, wanted: TradeFilter, form: Format) -> Download:
    report = cash_report(gateway, wanted)
    return download(gateway, "cash", form, {"Cash": cash_table(report)}, len(report.totals))
