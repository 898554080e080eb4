"""`profile`, `dictionary` and `dry-run` show how the gateway will speak to the venue, before it is connected."""

import json
import tempfile
from collections import Counter
from pathlib import Path
from typing import Annotated

import typer

from gateway.bootstrap import open_gateway
from gateway.cli.common import AsJson, actor, field_lines, print_json, safe, table, terminal
from gateway.errors import GatewayError, InvalidError
from gateway.fix.dictionary import Dictionary
from gateway.resources import DEFAULT_DICTIONARY
from gateway.service.trading import submit
from gateway.service.trading.dry_run import configured_header
from gateway.service.trading.dry_run import dry_run as preview
from gateway.service.trading.requests import read_json
from gateway.settings import load_settings
from gateway.tradeweb.conformance import differences
from gateway.tradeweb.profile import load_profile, profile_of, read_entries
from gateway.tradeweb.profile_fixes import proposal

profile_app = typer.Typer()
dictionary_app = typer.Typer()


@profile_app.command()
def show(as_json: AsJson = False) -> None:
    """List every venue value as stated, assumed or confirmed."""
    entries = read_entries(load_settings().venue.profile)
    profile_of(entries)
    if as_json:
        print(json.dumps([vars(entry) for entry in entries], indent=2))
        return
    rows = [
        (e.name, "(see --json)" if "layouts" in e.name else json.dumps(e.value), e.status, e.about) for e in entries
    ]
    counts = Counter(entry.status for entry in entries)
    console = terminal()
    console.print(table("Name", "Value", "Status", "Meaning", rows=rows))
    console.print("\n" + ", ".join(f"{counts[status]} {status}" for status in ("stated", "assumed", "confirmed")))


@dictionary_app.command()
def check(theirs: Annotated[Path, typer.Argument(metavar="THEIRS.xml", help="The venue's dictionary.")]) -> None:
    """Compare a dictionary with what we send and read under the venue profile. Exits 1 on differences.

    It lists missing messages and tags, tags in other places, required fields that we omit and values that differ, in
    the header too, and proposes the profile entries that would mend them.
    """
    settings = load_settings()
    profile = load_profile(settings.venue.profile)
    found = differences(
        profile,
        profile.declare(Dictionary.load(DEFAULT_DICTIONARY)),
        Dictionary.load(theirs),
        configured_header(settings.fix),
        fix=settings.fix,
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


def dry_run(
    file: Annotated[typer.FileBinaryRead, typer.Argument(help="An exchange, list or order as JSON; - for stdin.")],
    as_json: AsJson = False,
) -> None:
    """Show the FIX that a request would send. Nothing is stored or sent, and no gateway need be running."""
    try:
        payload = read_json(file.read())
    except InvalidError as error:
        raise GatewayError(f"{file.name} {error.faults[0].detail}") from None
    keys = payload if isinstance(payload, dict) else {}
    single = submit.submit_order if "side" in keys else submit.submit_exchange
    use_case = submit.submit_list if "exchanges" in keys else single
    with tempfile.TemporaryDirectory() as scratch:
        settings = load_settings().model_copy(update={"data_dir": Path(scratch), "database_url": None})
        gateway = open_gateway(settings, create=True)
        result = preview(gateway, lambda dry: use_case(dry, payload, actor()))
        gateway.close()
    if as_json:
        print_json(result)
        return
    for message in result.messages:
        print(message.raw.replace("\x01", "|"), *(f"    {line}" for line in field_lines(message.decoded)), sep="\n")
