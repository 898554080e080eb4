"""`actions` shows or exports the record of who did what."""

from datetime import datetime
from pathlib import Path
from typing import Annotated

import typer

from gateway.cli.common import format_of, hand_over, opened, table, terminal
from gateway.service.access import audit_trail
from gateway.service.blotters.records import ActionFilter, PageRequest, Records


def actions(
    file: Annotated[Path | None, typer.Argument(help="A .csv or .xlsx file, for every action that matches.")] = None,
    person: Annotated[str | None, typer.Option(help="Only this person's or this token's.")] = None,
    kind: Annotated[str | None, typer.Option(help="Only this kind, such as cancel, sign_in or refusal.")] = None,
    subject: Annotated[str | None, typer.Option(help="Only those about this, such as an exchange's id.")] = None,
    day: Annotated[datetime | None, typer.Option(formats=["%Y-%m-%d"], help="Only this New York day's.")] = None,
    limit: Annotated[int, typer.Option(min=1, max=100_000, help="How many of the latest to show, with no file.")] = 50,
) -> None:
    """Show or export who did what: requests, controls, sign-ins, downloads and refusals."""
    form = format_of(file)
    gateway, wanted = opened(), ActionFilter(person, kind, subject, day.date() if day else None)
    if file:
        hand_over(gateway, audit_trail.export_actions(gateway, wanted, form), wanted, file)
        return
    found = Records(gateway).actions(PageRequest(limit, newest_first=True), wanted)
    rows = [(f"{a.at:%Y-%m-%d %H:%M:%S}", a.actor, a.kind, a.subject, a.reason) for a in reversed(found.items)]
    terminal().print(table("At (UTC)", "Who", "Kind", "Subject", "Reason", rows=rows))
    if found.next_cursor:
        print("There are earlier actions. Raise --limit, or name a file.")
