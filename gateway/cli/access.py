"""`token` manages API tokens, and `actions` shows or exports the record of who did what."""

from datetime import datetime
from pathlib import Path
from typing import Annotated, Literal

import typer

from gateway.cli.common import actor, format_of, opened, table, terminal, write_download
from gateway.service.access import audit_trail, tokens
from gateway.service.access.sign_ins import end_sign_ins
from gateway.service.blotters.records import ActionFilter, PageRequest, Records

token_app = typer.Typer()


@token_app.command()
def create(
    name: Annotated[str, typer.Argument(help="Who will use it. Their actions are recorded under this name.")],
    role: Annotated[Literal["reader", "trader", "admin"], typer.Option(help="What it may do.")],
    account: Annotated[list[str] | None, typer.Option(help="See and trade only this account. May be repeated.")] = None,
    expires_days: Annotated[int | None, typer.Option(help="Stop working after this many days.")] = None,
    acts_for_others: Annotated[
        bool, typer.Option("--acts-for-others", help="Let it name a person in the header On-Behalf-Of, as an OMS does.")
    ] = False,
) -> None:
    """Print a new token. Only its hash is stored, so it cannot be shown again."""
    gateway = opened(create=True)
    print(
        tokens.create_token(
            gateway,
            name,
            tokens.Role(role),
            actor(),
            accounts=account or None,
            expires_days=expires_days,
            acts_for_others=acts_for_others,
        )
    )


@token_app.command("list")
def list_tokens() -> None:
    """List tokens by name."""
    rows = [
        (
            t.name,
            t.role,
            f"{t.created_at:%Y-%m-%d %H:%M}",
            *(at and f"{at:%Y-%m-%d %H:%M}" for at in (t.revoked_at, t.expires_at, t.suspended_at)),
            ", ".join(t.accounts or ["all"]),
            "yes" if t.acts_for_others else "",
        )
        for t in tokens.list_tokens(opened())
    ]
    times = ("Created (UTC)", "Revoked (UTC)", "Expires (UTC)", "Suspended (UTC)")
    terminal().print(table("Name", "Role", *times, "Accounts", "Acts for others", rows=rows))


@token_app.command()
def revoke(name: Annotated[str, typer.Argument(help="The token's name.")]) -> None:
    """Stop a token from working, at once."""
    tokens.revoke_token(opened(), name, actor())
    print(f"The token {name} is revoked.")


@token_app.command()
def reinstate(
    names: Annotated[list[str] | None, typer.Argument(metavar="[NAME]...", help="The tokens' names.")] = None,
    everything: Annotated[bool, typer.Option("--all", help="Reinstate every token that is suspended.")] = False,
) -> None:
    """Give back tokens that a restore has suspended. First revoke any that was revoked after the backup."""
    if bool(names) == everything:
        raise typer.BadParameter("give either names or --all. `token list` shows which are suspended")
    done = tokens.reinstate_tokens(opened(), names or None, actor())
    print(f"Reinstated {', '.join(done)}." if done else "None of them was suspended.")


@token_app.command("sign-out")
def sign_out(person: Annotated[str, typer.Argument(help="Their name or their token's, in any case.")]) -> None:
    """End a person's sign-ins to the console, at once. First revoke their token, or take them out of the groups."""
    print(f"Sign-ins ended: {end_sign_ins(opened(), person, actor())}.")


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
        write_download(gateway, audit_trail.export_actions(gateway, wanted, form), wanted, file)
        return
    found = Records(gateway).actions(PageRequest(limit, newest_first=True), wanted)
    rows = [(f"{a.at:%Y-%m-%d %H:%M:%S}", a.actor, a.kind, a.subject, a.reason) for a in reversed(found.items)]
    terminal().print(table("At (UTC)", "Who", "Kind", "Subject", "Reason", rows=rows))
    if found.next_cursor:
        print("There are earlier actions. Raise --limit, or name a file.")
