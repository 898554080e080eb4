"""The commands that amend, allocate, cancel or ask about exchanges, orders and lists that have been submitted."""

import json
from collections import Counter
from datetime import timedelta
from typing import Annotated

import typer

from gateway.cli.common import AsJson, OptionalReason, Yes, actor, opened, print_json, safe, table, terminal
from gateway.domain.calendar import NEW_YORK
from gateway.errors import Fault, InvalidError, NotFoundError
from gateway.service.blotters.records import Kind, PageRequest, named
from gateway.service.blotters.waits import list_waits
from gateway.service.gateway import Gateway
from gateway.service.trading.changes import send_allocation, send_amendment, send_status_request
from gateway.service.trading.lists import Outcome, allocate_list, ask_about_list, ask_about_upload, cancel_list
from gateway.service.trading.notes import add_note, read_notes

Name = Annotated[str, typer.Argument(help="Our id, or the OMS's reference.")]
Accounts = Annotated[list[str] | None, typer.Option(metavar="ACCOUNT=FACE", help="Repeat for each account.")]
list_app = typer.Typer()
ListName = Annotated[str, typer.Argument(help="The list's name.")]


def _named(name: str) -> tuple[Gateway, Kind, str]:
    gateway = opened()
    return gateway, *named(gateway, name)


def _allocations(accounts: list[str] | None) -> list[dict[str, str]]:
    parts = [text.rpartition("=") for text in accounts or ()]
    if not all(account for account, _, _ in parts):
        raise InvalidError([Fault("--account", "must be written as ACCOUNT=FACE")])
    return [{"account": account, "original_face": face} for account, _, face in parts]


def _print_status(body: str) -> None:
    view = json.loads(body)
    if held := view.get("amendment_approval"):
        print(f"Nothing is sent until a second person approves {held['id']}.")
    else:
        print(safe(f"{view['id']} is {view['status']}. Waiting for: {view['waiting_for'] or 'nothing.'}"))


def amend(
    name: Name,
    face: Annotated[str | None, typer.Option(help="The new original face, including what has filled.")] = None,
    limit: Annotated[str | None, typer.Option(help="The new limit, in percent of par.")] = None,
    account: Accounts = None,
) -> None:
    """Change the face or the limit of an ordinary order that is still working."""
    gateway, kind, found = _named(name)
    if kind != "order":
        raise NotFoundError(f"{name} is an exchange, and only an ordinary order can be amended")
    body = {"original_face": face, "limit_price": limit, "allocations": _allocations(account)}
    _print_status(send_amendment(gateway, found, body, actor()))


def allocate(
    name: Name,
    account: Accounts = None,
    replace: Annotated[bool, typer.Option("--replace", help="Reallocate one that is allocated already.")] = False,
) -> None:
    """Allocate or reallocate one exchange or order."""
    _print_status(send_allocation(*_named(name), {"allocations": _allocations(account), "replace": replace}, actor()))


def ask_status(
    name: Annotated[str, typer.Argument(help="Our id or the OMS's reference, unless an option says otherwise.")],
    a_list: Annotated[bool, typer.Option("--list", help="It is a list's name.")] = False,
    upload: Annotated[bool, typer.Option("--upload", help="It is an upload's id.")] = False,
) -> None:
    """Ask the venue for the status of an exchange, an order, a list or an upload."""
    if a_list and upload:
        raise InvalidError([Fault("--upload", "cannot be given with --list")])
    if a_list or upload:
        print_outcomes((ask_about_list if a_list else ask_about_upload)(opened(), name, actor()))
    else:
        _print_status(send_status_request(*_named(name), actor()))


def note(
    name: Name, text: Annotated[str | None, typer.Argument(help="Leave it out to read the notes.")] = None
) -> None:
    """Add a note to an exchange or order, and print its notes."""
    subject = _named(name)
    if text is not None:
        add_note(*subject, {"text": text}, actor())
    for each in read_notes(*subject):
        print(safe(f"{each.at.astimezone(NEW_YORK):%Y-%m-%d %H:%M %Z}  {each.author}: {each.text}"))


def waits(
    urgent: Annotated[bool, typer.Option("--urgent", help="Only what is overdue or near settlement.")] = False,
    limit: Annotated[int, typer.Option(min=1, max=1000, help="The most to show.")] = 100,
    as_json: AsJson = False,
) -> None:
    """List what is waiting, for whom and for how long, the longest wait first."""
    page = list_waits(opened(), PageRequest(limit), urgent=urgent)
    if as_json:
        print_json(page.items)
        return
    rows = [
        (
            *(wait.id, wait.reference, wait.next_move),
            f"{timedelta(seconds=wait.waiting_seconds)}{' (overdue)' * wait.overdue}",
            f"{wait.settlement_date or ''}{' (near)' * wait.near_settlement}",
            wait.waiting_for,
        )
        for wait in page.items
    ]
    headings = "Id", "Reference", "Whose move", "Waited", "Settles", "Waiting for"
    terminal().print(table(*headings, rows=rows) if rows else "Nothing of the kind is waiting.")
    if page.next_cursor:
        print(f"Only the {limit:,} longest waits are shown.")


@list_app.command()
def cancel(name: ListName, yes: Yes = False, reason: OptionalReason = None) -> None:
    """Withdraw or cancel every exchange of the list that is still live."""
    gateway = opened()
    if not yes:
        typer.confirm(f"Cancel every live exchange of the list {name}?", abort=True)
    print_outcomes(cancel_list(gateway, name, actor(), reason))


@list_app.command("allocate")
def allocate_whole_list(
    name: ListName,
    share: Annotated[list[str], typer.Option(metavar="ACCOUNT=PERCENT", help="Repeat for each account.")],
) -> None:
    """Split each exchange of the list that has terms by the same percentages."""
    parts = (text.rpartition("=") for text in share)
    percentages = [{"account": account, "percent": percent.removesuffix("%")} for account, _, percent in parts]
    print_outcomes(allocate_list(opened(), name, {"percentages": percentages}, actor()))


def print_outcomes(outcomes: list[Outcome]) -> None:
    for outcome in outcomes:
        if outcome.detail:
            print(safe(f"{outcome.reference}: skipped, because {outcome.detail}"))
    print(", ".join(f"{count} {name}" for name, count in Counter(o.outcome for o in outcomes).items()))
