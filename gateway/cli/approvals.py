"""`approvals` shows what waits for a second person, and takes their decision."""

from pathlib import Path
from typing import Annotated

import typer

from gateway.cli.common import AsJson, OptionalReason, Yes, actor, figure, opened, print_json, safe, table, terminal
from gateway.domain.calendar import NEW_YORK
from gateway.domain.facts import AWAITING, ApprovalStatus
from gateway.domain.views.approval import ApprovalView
from gateway.errors import ForbiddenError
from gateway.service.access.people import listed_as
from gateway.service.access.tokens import Caller, Role, caller_with, digest
from gateway.service.approvals.deciding import asked, decide, list_approvals, read_approval
from gateway.service.approvals.holding import describe, title
from gateway.service.blotters.records import PageRequest
from gateway.service.gateway import Gateway

approvals_app = typer.Typer()
Name = Annotated[str, typer.Argument(metavar="APPROVAL", help="Such as A12.")]
TokenFile = Annotated[
    Path | None, typer.Option(help="A file that holds your own token. Needed unless approval.people names you.")
]
MOST_SHOWN = 50


@approvals_app.command("list")
def list_waiting(as_json: AsJson = False) -> None:
    """List what waits, up to the oldest 1,000."""
    found = list_approvals(opened(), AWAITING, PageRequest(1000)).items
    rows = [(a.id, title(a), figure(a.original_face), len(a.warnings), ", ".join(a.asked_by), a.summary) for a in found]
    if as_json:
        print_json(found)
    elif rows:
        terminal().print(table("Approval", "For", ">Original face", ">Warnings", "Asked by", "What", rows=rows))
    else:
        print("Nothing awaits approval.")


@approvals_app.command()
def show(name: Name) -> None:
    """Show the totals, the warnings and who asked."""
    _show(opened(), name)


@approvals_app.command()
def approve(name: Name, token_file: TokenFile = None, reason: OptionalReason = None, yes: Yes = False) -> None:
    """Carry out what someone else asked for."""
    gateway = opened()
    view = _show(gateway, name)
    person = _second_person(gateway, view, token_file)
    if not yes:
        typer.confirm("Approve it?", abort=True)
    _decide(gateway, view, "approved", reason, person)


@approvals_app.command()
def decline(name: Name, token_file: TokenFile = None, reason: OptionalReason = None) -> None:
    """Refuse what someone else asked for."""
    gateway = opened()
    view = _show(gateway, name)
    _decide(gateway, view, "declined", reason, _second_person(gateway, view, token_file))


@approvals_app.command()
def withdraw(name: Name, token_file: TokenFile = None, reason: OptionalReason = None) -> None:
    """Take back what you asked for."""
    gateway = opened()
    _decide(gateway, _show(gateway, name), "withdrawn", reason, _caller(gateway, token_file))


def _show(gateway: Gateway, name: str) -> ApprovalView:
    view, requests = read_approval(gateway, name, MOST_SHOWN)
    began, ends = (f"{moment.astimezone(NEW_YORK):%Y-%m-%d %H:%M}" for moment in (view.asked_at, view.expires_at))
    lines = [
        f"{view.id}, for {title(view)}: {view.status.replace('_', ' ')}.",
        view.summary,
        f"Asked for by {' and '.join(view.asked_by)} at {began}. The cut-off is {ends}, in New York.",
        *(f"  {describe(request)}" for request in requests if view.count > 1),
        *[f"  And {view.count - len(requests):,} more."] * (view.count > len(requests)),
        *(f"Account {share.account}: {figure(share.original_face)}" for share in view.accounts),
        *(view.request or {}).get("figures", [])[1:],  # the summary has the first line
        *(f"Warning: {warning}" for warning in view.warnings),
    ]
    print("\n".join(map(safe, lines)))
    return view


def _second_person(gateway: Gateway, view: ApprovalView, token_file: Path | None) -> Caller:
    """Return who decides. A system account may be shared, so it counts only if the settings say whose it is."""
    if asked(gateway, view, actor()):
        raise ForbiddenError(f"{actor()} counts as a person who asked for this, so a different person must decide it")
    if not (token_file or listed_as(actor(), gateway.settings.approval.people)):
        raise ForbiddenError(f"approval.people does not say who {actor()} is, so give your own token with --token-file")
    return _caller(gateway, token_file)


def _caller(gateway: Gateway, token_file: Path | None) -> Caller:
    if not token_file:
        return Caller(actor(), Role.ADMIN)  # whoever can run the commands has every right
    caller = caller_with(gateway, digest(token_file.read_text(errors="replace").strip()))
    if caller is None:
        raise ForbiddenError(f"the token in {token_file} is unknown, revoked or expired")
    caller.require(Role.TRADER)
    if caller.accounts is not None:
        raise ForbiddenError("a token that is limited to accounts can decide only in the API or the console")
    return caller._replace(name=f"{caller.name} (command line)")


def _decide(gateway: Gateway, view: ApprovalView, status: ApprovalStatus, reason: str | None, who: Caller) -> None:
    decide(gateway, "approval", view.id, status, {"reason": reason, "version": view.version}, who)
    print(f"{view.id} is {status}.")
