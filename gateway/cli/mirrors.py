"""`mirrors` loads and shows the map that pairs of CUSIPs are checked against."""

import sys
from typing import Annotated

import typer

from gateway.cli.common import AsJson, actor, opened, safe, table, terminal
from gateway.cli.importing import MOST_SHOWN, Hidden, contents, print_json
from gateway.errors import GatewayError, InvalidError
from gateway.service import mirrors
from gateway.service.mirrors import MirrorMap

mirrors_app = typer.Typer(help="The map of 45-day Gold PCs to their 55-day mirrors.", no_args_is_help=True)


@mirrors_app.command()
def load(
    file: Annotated[typer.FileBinaryRead, typer.Argument(help="CSV, pipe-delimited or xlsx, with a row of headings.")],
    gold_column: Annotated[str | None, typer.Option(help="The heading over the 45-day CUSIPs.")] = None,
    mirror_column: Annotated[str | None, typer.Option(help="The heading over the 55-day CUSIPs.")] = None,
    hidden_rows: Hidden = None,
) -> None:
    """Replace the map. A file with any fault leaves the old map in place."""
    try:
        _show_map(mirrors.load(opened(), contents(file), actor(), gold_column, mirror_column, hidden_rows))
    except InvalidError as error:
        for fault in error.faults[:MOST_SHOWN]:
            print(safe(f"{fault.field}: {fault.detail}"), file=sys.stderr)
        raise GatewayError(f"the map is unchanged. Faults in the file: {len(error.faults):,}") from None


@mirrors_app.command()
def show(
    cusips: Annotated[list[str] | None, typer.Argument(help="CUSIPs to look up, of either side.")] = None,
    as_json: AsJson = False,
) -> None:
    """Say which map is loaded. Exits 1 if a CUSIP is not in it."""
    found = mirrors.describe(opened(), cusips or ())
    (print_json if as_json else _show_map)(found)
    known = {cusip for pair in found.found for cusip in (pair.gold_cusip, pair.mirror_cusip)}
    if missing := [cusip for cusip in cusips or () if cusip.upper() not in known]:
        raise GatewayError(safe(f"not in the mirror map: {', '.join(missing)}"))


def _show_map(found: MirrorMap) -> None:
    if not found.loaded_at:
        print("No mirror map is loaded, so pairs are not checked.")
        return
    print(safe(f"Loaded {found.loaded_at:%Y-%m-%d %H:%M} UTC by {found.loaded_by}: {found.note}."))
    if found.found:
        terminal().print(table("45-day", "55-day", rows=[(p.gold_cusip, p.mirror_cusip) for p in found.found]))
