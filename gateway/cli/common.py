"""What the commands share. Heavy modules are imported late, for the commands that need no database."""

import getpass
import os
import sys
from collections.abc import Iterable
from decimal import Decimal
from io import BytesIO
from pathlib import Path
from shutil import copyfileobj
from typing import IO, TYPE_CHECKING, Annotated, BinaryIO, Literal

import msgspec
import typer
from rich.console import Console
from rich.table import Table
from rich.text import Text

from gateway.errors import GatewayError
from gateway.sheets.cells import MAX_BYTES, DateOrder

if TYPE_CHECKING:
    from gateway.fix.view import DecodedField
    from gateway.service.gateway import Gateway
    from gateway.service.reports.results import Download


def _checked_reason(reason: str | None) -> str | None:
    from gateway.service.trading.requests import MayBeReasoned, parse

    return parse(MayBeReasoned, {"reason": reason}).reason


_WHY = "Why. It is recorded with your name."
AsJson = Annotated[bool, typer.Option("--json", help="Print JSON instead.")]
Reason = Annotated[str, typer.Option(help=_WHY, callback=_checked_reason)]
OptionalReason = Annotated[str | None, typer.Option(help=_WHY, callback=lambda given: _checked_reason(given or None))]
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
    """Return the name under which a command is recorded: the system account of whoever runs it."""
    try:
        return f"{getpass.getuser()} (command line)"
    except (KeyError, OSError):
        return f"user {os.getuid()} (command line)"


def terminal() -> Console:
    """Return a console that takes no text for markup, and is wide enough not to wrap piped output."""
    console = Console(markup=False, highlight=False, emoji=False)
    if not console.is_terminal:
        console.width = 240
    return console


def print_json(value: object) -> None:
    sys.stdout.buffer.write(msgspec.json.encode(value) + b"\n")


def read_sheet(file: BinaryIO) -> bytes:
    return file.read(MAX_BYTES + 1)  # enough to know that it is too large


def write_out(file: Path | None, content: bytes | IO[bytes]) -> None:
    with BytesIO(content) if isinstance(content, bytes) else content as source:
        if file:
            with file.open("wb") as target:
                copyfileobj(source, target)
            print(f"Wrote {file}.")
        else:
            copyfileobj(source, sys.stdout.buffer)


def format_of(file: Path | None) -> Literal["csv", "xlsx"]:
    if file and file.suffix.lower() not in (".csv", ".xlsx"):
        raise GatewayError(f"{file} must end in .csv or .xlsx")
    return "xlsx" if file and file.suffix.lower() == ".xlsx" else "csv"


def write_download(gateway: "Gateway", download: "Download", wanted: object, file: Path | None) -> None:
    """Record a download, with the filter that chose it, and then write it."""
    from gateway.service.access.audit_trail import record_download

    selection = ", ".join(f"{name} {value}" for name, value in vars(wanted).items() if value is not None)
    record_download(gateway, actor(), download.name, selection or None)
    write_out(file, download.content)


def safe(value: object) -> str:
    """Return text from users or the venue, with anything that could steer a terminal made visible."""
    text = "" if value is None else str(value)
    return text if text.isprintable() else "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)


def table(*headings: str, rows: Iterable[Iterable[object]], title: str | None = None) -> Table:
    """Return a table of safe text. A column whose heading starts with `>` holds figures, and is aligned right."""
    result = Table(box=None, pad_edge=False, header_style="bold", title=title, title_justify="left", title_style="bold")
    for heading in headings:
        result.add_column(heading.lstrip(">"), justify="right" if heading.startswith(">") else "left", overflow="fold")
    for row in rows:
        result.add_row(*(cell if isinstance(cell, Text) else Text(safe(cell)) for cell in row))
    return result


def figure(amount: object) -> str:
    return "" if amount is None else f"{Decimal(str(amount)):,}"


def field_lines(fields: "list[DecodedField]") -> list[str]:
    from gateway.fix.view import indented

    lines = []
    for depth, starts_entry, field in indented(fields):
        label = f"{'  ' * (depth - starts_entry)}{'- ' * starts_entry}{field.name or 'Unknown'}({field.tag})"
        lines.append(f"{label:<36} {field.value}" + (f"  ({field.meaning})" if field.meaning else ""))
    return lines
