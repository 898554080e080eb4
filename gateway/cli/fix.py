"""`fix` decodes logs of FIX messages."""

import sys
from pathlib import Path
from typing import Annotated, Any

import typer

from gateway.cli.common import AsJson, field_lines, print_json, safe
from gateway.errors import GatewayError
from gateway.fix import view
from gateway.fix.dictionary import Dictionary
from gateway.fix.log import read_log
from gateway.settings import load_settings

fix_app = typer.Typer()


@fix_app.command()
def decode(
    files: Annotated[list[typer.FileBinaryRead] | None, typer.Argument(help="Logs; standard input if none.")] = None,
    dictionary: Annotated[Path | None, typer.Option(help="Instead of venue.dictionary.")] = None,
    as_json: AsJson = False,
) -> None:
    """Explain the FIX messages in a log, with SOH, `|` or `^A` between fields. Passwords are masked."""
    names, count = Dictionary.load(dictionary or load_settings().venue.dictionary), 0
    sources: list[Any] = files or [sys.stdin.buffer]
    for file in sources:
        for found in read_log(file):
            count, decoded = count + 1, view.decode(names, found.raw)
            problem = decoded.problem or found.problem
            prefix = found.prefix.removeprefix("\xef\xbb\xbf")
            if as_json:
                print_json({"line": found.line, "name": decoded.name, "problem": problem, "fields": decoded.fields})
                continue
            print(safe(f"Line {found.line}: {decoded.name}  {prefix}".rstrip()))
            for line in [*([f"Note: {problem}."] if problem else []), *field_lines(decoded.fields)]:
                print(f"    {safe(line)}")
            print()
    if not count:
        raise GatewayError(
            "no FIX message was found: one starts with 8=FIX or 35=, and has SOH, | or ^A between fields"
        )
