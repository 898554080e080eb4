"""`repair` enters what the venue has left out."""

import json
from typing import Annotated

import typer

from gateway.cli.common import Reason, actor, opened
from gateway.service.repairs import repair, undo_repair

repair_app = typer.Typer()

Exchange = Annotated[str, typer.Argument(help="The exchange's id.")]


def _print_repairs(body: str, approval: str | None) -> None:
    view = json.loads(body)
    if approval:
        print(f"Nothing has changed yet. It waits for a second person to approve {approval}.")
        return
    print(f"{view['id']} is {view['status'].replace('_', ' ')}.")
    for found in view["repairs"]:
        print(f"  {found['id']}: {found['action']} {found['value'] or ''}".rstrip() + f", by {found['entered_by']}")


def _repair(**payload: str | None) -> None:
    _print_repairs(*repair(opened(), payload, actor()))


@repair_app.command("exchange-id")
def exchange_id(
    exchange: Exchange,
    value: Annotated[str, typer.Argument(metavar="EXCHANGE_ID")],
    reason: Reason,
    account: Annotated[str | None, typer.Option(help="Whose it is, if the exchange is allocated.")] = None,
) -> None:
    """Supply an Exchange ID that never came."""
    _repair(subject=exchange, action="exchange_id", exchange_id=value, account=account, reason=reason)


@repair_app.command()
def tie(
    exchange: Exchange,
    report: Annotated[str, typer.Argument(help="A loose leg's trade id, or an allocation report's AllocReportID.")],
    reason: Reason,
) -> None:
    """Tie a loose leg or allocation report to an exchange."""
    _repair(subject=exchange, action="tie", report=report, reason=reason)


@repair_app.command()
def reference(
    name: Annotated[str, typer.Argument(metavar="ID", help="A recovered exchange or order.")],
    value: Annotated[str, typer.Argument(metavar="REFERENCE", help="What the OMS calls it.")],
    reason: Reason,
) -> None:
    """Give a recovered exchange or order its reference."""
    _repair(subject=name, action="reference", reference=value, reason=reason)


@repair_app.command()
def void(
    name: Annotated[str, typer.Argument(metavar="ID", help="An exchange, order or trade.")], reason: Reason
) -> None:
    """Take off the books a trade that the venue confirms never happened."""
    _repair(subject=name, action="void", reason=reason)


@repair_app.command()
def undo(name: Annotated[str, typer.Argument(metavar="REPAIR", help="The repair's id.")], reason: Reason) -> None:
    """Undo a repair."""
    _print_repairs(*undo_repair(opened(), name, {"reason": reason}, actor()))
