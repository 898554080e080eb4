"""Float compensation and settlement money, by settlement date and account."""

from collections.abc import Sequence
from dataclasses import astuple, dataclass, fields
from datetime import date
from decimal import Decimal

from gateway.domain.views.lines import Totals
from gateway.service.gateway import Gateway
from gateway.service.reports.results import Download, Format, at_most, download
from gateway.sheets.writing import Value
from gateway.store.blotters import reader
from gateway.store.blotters.filters import RecordFilter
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
    net: Decimal | None  # null if any trade's net money is unknown, or a break holds it back
    trades_without_cash: int  # these are missing from `sold` and `bought`
    trades_with_breaks: int
    trades_with_derived_shares: int  # the gateway worked out the account's part, which may be a few cents out


@dataclass(slots=True)
class CashReport:
    items: list[CashLine]
    totals: list[CashLine]  # one for each currency


def _line(day: date | None, account: str | None, currency: str, its: Totals) -> CashLine:
    money = its.sold, its.bought, its.float_compensation, its.net
    return CashLine(day, account, currency, its.due, *money, its.without_cash, its.with_breaks, its.with_derived_shares)


def cash_in(tx: Tx, wanted: RecordFilter) -> CashReport:
    found = reader.totals(tx, wanted, "settlement_date", "account", "currency")
    items = at_most(
        _line(day, account, currency, its)
        for (day, account, currency), its in found.items()
        if its.due or its.with_breaks
    )
    items.sort(key=lambda line: (line.settlement_date or date.max, line.account or "", line.currency))
    by_currency = sorted(reader.totals(tx, wanted, "currency").items())
    return CashReport(
        items, [_line(None, None, currency, its) for currency, its in by_currency if its.due or its.with_breaks]
    )


def cash_report(gateway: Gateway, wanted: RecordFilter) -> CashReport:
    with gateway.database.snapshot(scoped=True) as tx:
        return cash_in(tx, wanted)


def cash_table(report: CashReport) -> list[Sequence[Value]]:
    totals = (("Total", *astuple(line)[1:]) for line in report.totals)
    return [[field.name for field in fields(CashLine)], *map(astuple, report.items), *totals]


def cash_file(gateway: Gateway, wanted: RecordFilter, form: Format) -> Download:
    report = cash_report(gateway, wanted)
    return download(gateway, "cash", form, {"Cash": cash_table(report)}, len(report.totals))
