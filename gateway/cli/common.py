"""What the commands share."""

import getpass
import os
import sys
from collections.abc import Iterable
from decimal import Decimal
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer
from rich.console import Console
from rich.table import Table
from rich.text import Text

from gateway.errors import GatewayError
from gateway.sheets.cells import DateOrder

if TYPE_CHECKING:
    from gateway.fix.view import DecodedField
    from gateway.service.gateway import Gateway
    from gateway.service.reports.results import Download

AsJson = Annotated[bool, typer.Option("--json", help="Print JSON instead.")]
Reason = Annotated[str, typer.Option(help="Why. It is recorded with your name.")]
OptionalReason = Annotated[str | None, typer.Option(help="Why. It is recorded with your name.")]
Yes = Annotated[bool, typer.Option("--yes", help="Do not ask first.")]
Archives = Annotated[
    list[Path] | None, typer.Option(help="Another directory to which STP files have been moved. Repeatable.")
]
SavedOrder = Annotated[DateOrder | None, typer.Option(help="How to read 1/2/2027, if a spreadsheet saved it.")]


def opened(*, create: bool = False) -> "Gateway":
    from gateway.bootstrap import open_gateway
    from gateway.runtime.logs import configure_logging
    from gateway.settings import load_settings

    configure_logging("error", "cli")
    return open_gateway(load_settings(), create=create)


def actor() -> str:
    """Whoever can run the command can reach the database, so the record names their account."""
    try:
        return f"{getpass.getuser()} (command line)"
    except (KeyError, OSError):
        return f"user {os.getuid()} (command line)"


def terminal() -> Console:
    """Piped output is never wrapped, and no text is taken for markup."""
    console = Console(markup=False, highlight=False, emoji=False)
    if not console.is_terminal:
        console.width = 240
    return console


def write_out(file: Path | None, content: bytes) -> None:
    if file:
        file.write_bytes(content)
        print(f"Wrote {file}.")
    else:
        sys.stdout.buffer.write(content)


def format_of(file: Path | None) -> Literal["csv", "xlsx"]:
    if file and file.suffix.lower() not in (".csv", ".xlsx"):
        raise GatewayError(f"{file} must end in .csv or .xlsx")
    return "xlsx" if file and file.suffix.lower() == ".xlsx" else "csv"


def hand_over(gateway: "Gateway", download: "Download", wanted: object, file: Path | None) -> None:
    """Record a download, with the filter that chose it, and then write it."""
    from gateway.service.access.audit_trail import record_download

    selection = ", ".join(f"{name} {value}" for name, value in vars(wanted).items() if value is not None)
    record_download(gateway, actor(), download.name, selection or None)
    write_out(file, download.content)


def safe(value: object) -> str:
    """Text from users or the venue, with anything that could steer a terminal made visible."""
    text = "" if value is None else str(value)
    return text if text.isprintable() else "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)


def table(*headings: str, rows: Iterable[Iterable[object]], title: str | None = None) -> Table:
    """A heading that starts with `>` is for figures."""
    result = Table(box=None, pad_edge=False, header_style="bold", title=title, title_justify="left", title_style="bold")
    for heading in headings:
        result.add_column(heading.lstrip(">"), justify="right" if heading.startswith(">") else "left", overflow="fold")
    for row in rows:
        result.add_row(*(cell if isinstance(cell, Text) else Text(safe(cell)) for cell in row))
    return result


def figure(amount: object) -> str:
    return "" if amount is None else f"{Decimal(str(amount)):,}"


def checked_reason(reason: str) -> str:
    from gateway.service.trading.requests import Reasoned, parse

    return parse(Reasoned, {"reason": reason}).reason


def field_lines(fields: "list[DecodedField]") -> list[str]:
    from gateway.fix.view import indented

    lines = []
    for depth, starts_entry, field in indented(fields):
        label = f"{'  ' * (depth - starts_entry)}{'- ' * starts_entry}{field.name or 'Unknown'}({field.tag})"
        lines.append(f"{label:<36} {field.value}" + (f"  ({field.meaning})" if field.meaning else ""))
    return lines
