"""`dictionary` checks a venue's QuickFIX dictionary."""

from pathlib import Path
from typing import Annotated

import typer

from gateway.cli.common import safe, table, terminal
from gateway.fix.dictionary import Dictionary
from gateway.resources import DEFAULT_DICTIONARY
from gateway.service.trading.dry_run import configured_header
from gateway.settings import load_settings
from gateway.tradeweb.conformance import differences
from gateway.tradeweb.profile import load_profile
from gateway.tradeweb.profile_fixes import proposal

dictionary_app = typer.Typer(help="QuickFIX dictionaries.", no_args_is_help=True)


@dictionary_app.command()
def check(theirs: Annotated[Path, typer.Argument(metavar="THEIRS.xml", help="The venue's dictionary.")]) -> None:
    """Compare a dictionary with what we send and read under the venue profile. Exits 1 on differences."""
    settings = load_settings()
    profile = load_profile(settings.venue.profile)
    found = differences(
        profile,
        profile.declare(Dictionary.load(DEFAULT_DICTIONARY)),
        Dictionary.load(theirs),
        configured_header(settings.fix),
        exchanges=settings.exchanges.enabled,
        orders=settings.orders.enabled,
    )
    if not found:
        print(f"{theirs} has all that we send and read. To run on it, name it in venue.dictionary.")
        return
    terminal().print(table("Message", "Difference", "Detail", rows=list(found)))
    print(f"\n{len(found)} differences.")
    if entries := proposal(profile, found.values()):
        print("Proposed for your venue profile. Check each value with the venue, add it, and run this again:\n")
        print("\n".join(map(safe, entries.splitlines())))
    raise typer.Exit(1)
