"""`breaks` lists and resolves breaks."""

import json
from typing import Annotated

import typer

from gateway.cli.common import Reason, actor, opened, table, terminal
from gateway.service.blotters.records import PageRequest, Records
from gateway.service.breaks import resolve as close_break
from gateway.service.breaks import resolve_all

breaks_app = typer.Typer()


@breaks_app.command("list")
def list_breaks() -> None:
    """List the open breaks, up to the oldest 1,000."""
    found = [json.loads(body) for body in Records(opened()).breaks("open", PageRequest(1000)).items]
    rows = [(b["id"], b["opened_at"][:19], b["kind"], b["exchange"], b["detail"]) for b in found]
    terminal().print(
        table("Break", "Opened (UTC)", "Kind", "Exchange", "Detail", rows=rows) if rows else "No break is open."
    )


@breaks_app.command()
def resolve(
    ids: Annotated[list[str], typer.Argument(metavar="BREAK...", help="Such as B12.")],
    reason: Reason,
    accept_figures: Annotated[
        bool, typer.Option("--accept-figures", help="Book the trade at figures that the break has questioned.")
    ] = False,
) -> None:
    """Close breaks, and release any booking that they hold back. If any cannot be closed, none is."""
    if not accept_figures:
        ids = resolve_all(opened(), {"ids": ids, "reason": reason}, actor())
    elif len(ids) > 1:
        raise typer.BadParameter("figures are accepted one break at a time")
    elif waits := close_break(opened(), ids[0], {"reason": reason, "accept_figures": True}, actor(), is_admin=True):
        print(f"Break {ids[0]} stays open until a second admin approves {waits}.")
        return
    print("\n".join(f"Break {break_id} is resolved." for break_id in ids))
