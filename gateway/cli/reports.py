"""`results` and `evidence` write files for the back office and for auditors."""

from contextlib import suppress
from datetime import datetime
from pathlib import Path
from typing import Annotated, Any, Literal

import typer

from gateway.cli.common import actor, format_of, opened, write_out
from gateway.domain.facts import to_json
from gateway.errors import GatewayError, NotFoundError
from gateway.service.blotters.records import RecordFilter, named
from gateway.service.reports.cash_report import cash_file, cash_report
from gateway.service.reports.evidence import evidence as evidence_bundle
from gateway.service.reports.results import results as results_file

_DATE = ["%Y-%m-%d"]
Sheet = Annotated[Path | None, typer.Argument(help="A .csv or .xlsx file; CSV on standard output if none.")]
Of = Annotated[Literal["exchanges", "orders", "trades"], typer.Option(help="What to report on.")]
ListName = Annotated[str | None, typer.Option("--list", help="Only this list.")]
Account = Annotated[str | None, typer.Option(help="Only this account.")]
Cusip = Annotated[str | None, typer.Option(help="Only this CUSIP.")]
Day = Annotated[
    datetime | None, typer.Option(formats=_DATE, help="Only what was submitted, or for trades traded, on this day.")
]
First = Annotated[datetime | None, typer.Option("--from", formats=_DATE, help="The first day of a range.")]
Last = Annotated[datetime | None, typer.Option("--to", formats=_DATE, help="The last day of a range.")]


def _filter(of: str, list_name: str | None, **given: Any) -> RecordFilter:
    given = {name: value.date() if isinstance(value, datetime) else value for name, value in given.items()}
    if of == "exchanges":
        return RecordFilter("exchange", list_name=list_name, **given)
    if list_name:
        raise GatewayError("only exchanges are in lists")
    return RecordFilter("order" if of == "orders" else "trade", **given)


def results(
    file: Sheet = None,
    list_name: ListName = None,
    account: Account = None,
    day: Day = None,
    of: Of = "exchanges",
    cusip: Cusip = None,
    first: First = None,
    last: Last = None,
) -> None:
    """Write one row for each account, with its Exchange ID, float compensation, status and cash, and totals."""
    wanted = _filter(of, list_name, account=account, day=day, cusip=cusip, day_from=first, day_to=last)
    write_out(file, results_file(opened(), wanted, format_of(file)).content)


def evidence(
    file: Annotated[Path, typer.Argument(help="The zip file to write.")],
    exchange: Annotated[
        str | None, typer.Option("--exchange", "--id", help="One exchange, order or trade by id, or by its reference.")
    ] = None,
    list_name: ListName = None,
    account: Account = None,
    day: Day = None,
    of: Of = "exchanges",
    cusip: Cusip = None,
    first: First = None,
    last: Last = None,
) -> None:
    """Bundle who asked, the raw messages and the STP rows, for one exchange or order, or for a filter."""
    if exchange and (list_name or account or day or cusip or first or last):
        raise GatewayError("give --exchange alone, without --list, --account, --day or another filter")
    gateway = opened()
    wanted = _filter(
        of, list_name, reference=exchange, account=account, day=day, cusip=cusip, day_from=first, day_to=last
    )
    try:
        made = evidence_bundle(gateway, wanted, actor())
    except NotFoundError:
        if not exchange:
            raise
        with suppress(NotFoundError):  # it may be a trade's id
            exchange = named(gateway, exchange)[1]
        made = evidence_bundle(gateway, exchange, actor())
    write_out(file, made.content)


def cash(
    file: Annotated[
        Path | None, typer.Argument(help="A .csv, .xlsx or .json file; CSV on standard output if none.")
    ] = None,
    account: Account = None,
    first: First = None,
    last: Last = None,
) -> None:
    """Write the float compensation and settlement money that are due, by settlement date and account."""
    wanted = RecordFilter(
        "trade", account=account, settles_from=first.date() if first else None, settles_to=last.date() if last else None
    )
    if file and file.suffix.lower() == ".json":
        write_out(file, to_json(cash_report(opened(), wanted)).encode())
    else:
        write_out(file, cash_file(opened(), wanted, format_of(file)).content)
