"""`upload` lists, shows, sends and cancels stored uploads."""

from pathlib import Path
from types import SimpleNamespace
from typing import Annotated, Literal

import typer

from gateway.cli import importing
from gateway.cli.common import AsJson, OptionalReason, Yes, actor, figure, hand_over, opened, table, terminal
from gateway.cli.lists import report
from gateway.service.blotters.records import PageRequest
from gateway.service.trading.requests import MayBeReasoned, parse
from gateway.service.uploads.results import Options
from gateway.service.uploads.sending import send_upload
from gateway.service.uploads.stored import cancel_upload, ended_in, list_uploads, original_file, read_upload

upload_app = typer.Typer(help="Watch, send, cancel or send again a whole upload.", no_args_is_help=True)
Id = Annotated[str, typer.Argument(metavar="UPLOAD", help="The upload's id.")]


@upload_app.command("list")
def list_latest(
    name: Annotated[str | None, typer.Option(help="Only those of this name.")] = None, as_json: AsJson = False
) -> None:
    """List the latest 100."""
    found = list_uploads(opened(), PageRequest(100, newest_first=True), name=name).items
    if as_json:
        importing.print_json(found)
    else:
        rows = [(u.id, u.name, u.status, figure(u.exchanges), figure(u.face), u.sent_by) for u in found]
        terminal().print(table("Upload", "Name", "Status", ">Exchanges", ">Original face", "Sent by", rows=rows))


@upload_app.command()
def show(upload: Id, as_json: AsJson = False) -> None:
    """Show who sent it, its lists, and how far its exchanges have come."""
    (importing.print_json if as_json else importing.show_upload)(read_upload(opened(), upload, with_preview=as_json))


@upload_app.command()
def send(upload: Id, yes: importing.SendAtOnce = False, skip_errors: importing.SkipErrors = False) -> None:
    """Send one that was previewed, or finish one that was interrupted."""
    gateway = opened()
    view = read_upload(gateway, upload, with_preview=True)
    assert view.preview
    if view.status == "previewed" and not yes:
        importing.show_preview(view.preview)
        importing.ask(view.preview)
    importing.show_sent(send_upload(gateway, upload, actor(), skip_errors=skip_errors, digest=view.preview.digest))


@upload_app.command()
def cancel(upload: Id, yes: Yes = False, reason: OptionalReason = None) -> None:
    """Withdraw or cancel every exchange of it that is still live."""
    gateway, reason = opened(), parse(MayBeReasoned, {"reason": reason}).reason
    if not yes:
        importing.show_upload(read_upload(gateway, upload))
        typer.confirm("Cancel every live exchange of it?", abort=True)
    report(cancel_upload(gateway, upload, actor(), reason))


@upload_app.command("file")
def write_file(
    upload: Id, file: Annotated[Path | None, typer.Argument(help="Standard output if none.")] = None
) -> None:
    """Write the file as it was uploaded."""
    gateway = opened()
    hand_over(gateway, original_file(gateway, upload), SimpleNamespace(upload=upload), file)


@upload_app.command()
def send_again(
    name: Annotated[str, typer.Argument(help="An upload's or an exchange's id, or a list's name.")],
    of: Annotated[Literal["upload", "list", "exchange"], typer.Option(help="What the name is of.")] = "upload",
    settlement_date: importing.Day = None,
    allow_repeat: importing.AllowRepeat = False,
    allow_unverified: importing.AllowUnverified = False,
    leave_out: Annotated[list[str] | None, typer.Option(help="The id or reference of one not to send again.")] = None,
    dry_run: importing.OnlyCheck = False,
    as_json: AsJson = False,
    yes: importing.SendAtOnce = False,
    skip_errors: importing.SkipErrors = False,
) -> None:
    """Send what was rejected, cancelled or expired, as a new upload."""
    gateway, day = opened(), settlement_date.date() if settlement_date else None
    options = Options(
        settlement_date=day,
        allow_repeat=allow_repeat,
        hold_repeats=True,
        allow_unverified=allow_unverified,
        leave_out=tuple(sorted(leave_out or ())),
    )
    source = ended_in(gateway, "import" if of == "upload" else of, name)
    importing.check_and_send(
        gateway, source, options, dry_run=dry_run, as_json=as_json, yes=yes, skip_errors=skip_errors
    )
