"""`day` signs a trade date off, and checks the bundle of its evidence."""

from datetime import datetime
from pathlib import Path
from typing import Annotated

import typer

from gateway.cli import stp
from gateway.cli.common import SavedOrder, actor, opened, safe, write_out
from gateway.service.closing.bundle import check_bundle
from gateway.service.closing.sign_off import HIGHEST_VERSION, day_bundle, read_day
from gateway.service.closing.sign_off import sign_off as sign

day_app = typer.Typer()

Day = Annotated[datetime, typer.Argument(formats=["%Y-%m-%d"], metavar="DAY", help="A trade date, as 2027-01-12.")]


@day_app.command()
def status(day: Day) -> None:
    """Show a day's totals, and what stands in the way of its sign-off."""
    view = read_day(opened(), day.date())
    sold, bought = view.totals.sold_face, view.totals.bought_face
    print(f"{view.day} has {view.totals.trades:,} trades: {sold:,} of face sold and {bought:,} bought.")
    print(f"Float compensation is {view.totals.float_compensation:,}.")
    if view.trades_with_derived_shares:
        print(f"The accounts' shares of {view.trades_with_derived_shares:,} trades were worked out by the gateway.")
    if view.trades_held_back:
        print(f"The totals leave out {view.trades_held_back:,} trades that a break holds back.")
    if run := view.reconciliation:
        found = f"{run.matched:,} matched, {run.difference_count:,} differences"
        print(safe(f"Reconciliation {run.id}, by {run.by}: {found}."))
    for signed in view.sign_offs:
        when = f"{signed.at:%Y-%m-%d %H:%M} UTC, as version {signed.version}"
        print(safe(f"Signed off by {signed.by} at {when}. Bundle: {signed.bundle_sha256}"))
    if view.changed_since_sign_off:
        print("Its trades or its reconciliation have CHANGED since the last sign-off.")
    if view.changed_since_sign_off or not view.sign_offs:
        breaks = [f"These breaks are open: {', '.join(view.open_breaks)}."] if view.open_breaks else []
        print(*([*view.obstacles, *breaks] or ["It is ready to be signed off."]), sep="\n")


@day_app.command("reconcile")
def reconcile_day(
    theirs: Annotated[list[Path], typer.Argument(metavar="THEIRS...", help="Tradeweb's STP files.", dir_okay=False)],
    date_order: SavedOrder = None,
) -> None:
    """Compare Tradeweb's STP files with our trades, store the run, and open a break for each difference."""
    stp.reconcile(theirs, date_order, record=True)


@day_app.command("sign-off")
def sign_off(
    day: Day,
    carry_over: Annotated[
        list[str] | None, typer.Option(metavar="BREAK=REASON", help="Leave a break open. Repeat it for each.")
    ] = None,
    note: Annotated[str | None, typer.Option(help="Kept with the sign-off.")] = None,
) -> None:
    """Verify what has changed, and sign the day off if it is reconciled and each break is closed or carried over."""
    if bad := [text for text in carry_over or () if "=" not in text]:
        raise typer.BadParameter(f"{safe(bad[0])} needs a reason, as in B7='Tradeweb will answer tomorrow'")
    payload = {"carry_over": dict(text.split("=", 1) for text in carry_over or ()), "note": note}
    signed = sign(opened(), day.date(), payload, actor())
    print(safe(f"{signed.day} is signed off by {signed.by}. Its bundle has the SHA-256 {signed.bundle_sha256}."))


@day_app.command()
def bundle(
    day: Day,
    file: Annotated[Path, typer.Argument(help="The zip file to write.")],
    version: Annotated[
        int | None, typer.Option(min=1, max=HIGHEST_VERSION, help="The version of an earlier sign-off.")
    ] = None,
) -> None:
    """Write the bundle that was made at the sign-off."""
    write_out(file, day_bundle(opened(), day.date(), version).content)


@day_app.command()
def check(
    file: Annotated[Path, typer.Argument(help="A day's bundle.", exists=True, dir_okay=False)],
    sha256: Annotated[str | None, typer.Option(help="The SHA-256 that the sign-off recorded.")] = None,
) -> None:
    """Check a bundle. It needs no settings, database or network."""
    for line in check_bundle(file, sha256):
        print(safe(line))
