"""`import` checks a spreadsheet and sends it, `upload` manages stored uploads, and `mirrors` loads the mirror map."""

import gc
import sys
from dataclasses import replace
from datetime import datetime
from pathlib import Path
from types import SimpleNamespace
from typing import Annotated, Literal

import typer
from rich.console import Console
from rich.progress import MofNCompleteColumn, Progress

from gateway.bootstrap import assemble
from gateway.cli.common import (
    AsJson,
    OptionalReason,
    Yes,
    actor,
    figure,
    opened,
    print_json,
    read_sheet,
    safe,
    table,
    terminal,
    write_download,
)
from gateway.cli.trading import print_outcomes
from gateway.domain.calendar import NEW_YORK
from gateway.errors import GatewayError, InvalidError
from gateway.service.blotters.records import PageRequest
from gateway.service.gateway import Gateway
from gateway.service.uploads import mirrors
from gateway.service.uploads.checking import HALT
from gateway.service.uploads.headings import chosen_columns, chosen_metadata
from gateway.service.uploads.mirrors import MirrorMap
from gateway.service.uploads.results import Checked, Confirmed, FaceUnit, Options, UploadView
from gateway.service.uploads.sending import send_upload, store_and_send
from gateway.service.uploads.stored import Source, cancel_upload, ended_in, list_uploads, original_file, read_upload
from gateway.settings import load_settings
from gateway.sheets.cells import DateOrder, HiddenRows

MOST_SHOWN = 200
upload_app = typer.Typer()
Id = Annotated[str, typer.Argument(metavar="UPLOAD", help="The upload's id.")]
mirrors_app = typer.Typer()


OnlyCheck = Annotated[bool, typer.Option("--dry-run", help="Only check. A file needs no running gateway.")]
SendAtOnce = Annotated[bool, typer.Option("--yes", help="Send without asking.")]
SkipErrors = Annotated[bool, typer.Option("--skip-errors", help="Send the clean exchanges only.")]
AllowRepeat = Annotated[bool, typer.Option("--allow-repeat", help="Sell pools that other exchanges already sell.")]
AllowUnverified = Annotated[
    bool, typer.Option("--allow-unverified", help="Send pairs that the map lacks, or that look swapped.")
]
Hidden = Annotated[HiddenRows | None, typer.Option(help="What to do with hidden, filtered-out and struck-out rows.")]
Day = Annotated[datetime | None, typer.Option(formats=["%Y-%m-%d"], help="For what has none, or is sent again.")]


def import_file(
    file: Annotated[typer.FileBinaryRead, typer.Argument(help="CSV or xlsx, with one row per account and pool.")],
    dry_run: OnlyCheck = False,
    as_json: AsJson = False,
    yes: SendAtOnce = False,
    skip_errors: SkipErrors = False,
    list_prefix: Annotated[str | None, typer.Option(help="Names the lists; the file's name by default.")] = None,
    date_order: Annotated[DateOrder | None, typer.Option(help="How to read 02/03/2027.")] = None,
    decimal_mark: Annotated[Literal[".", ","] | None, typer.Option(help="How to read 600.000.")] = None,
    fill_mirror: Annotated[bool, typer.Option("--fill-mirror", help="Take each missing 55 from the map.")] = False,
    trader: Annotated[str | None, typer.Option(help="The Tradeweb user who is to see the orders.")] = None,
    sheet: Annotated[str | None, typer.Option(help="The worksheet, if several hold a table.")] = None,
    column: Annotated[list[str] | None, typer.Option(metavar="NAME=HEADING", help="Choose a column's heading.")] = None,
    ignore: Annotated[list[str] | None, typer.Option(metavar="HEADING", help="It means nothing here.")] = None,
    settlement_date: Day = None,
    allocate_later: Annotated[bool, typer.Option("--allocate-later", help="Send no accounts.")] = False,
    allow_repeat: AllowRepeat = False,
    hold_repeats: Annotated[bool, typer.Option("--hold-repeats", help="Leave repeats out, and send the rest.")] = False,
    metadata: Annotated[list[str] | None, typer.Option(metavar="NAME=VALUE", help="For every exchange.")] = None,
    hidden_rows: Hidden = None,
    face_unit: Annotated[
        FaceUnit | None, typer.Option(help="The dollars that 1 in the face column stands for.")
    ] = None,
    allow_unverified: AllowUnverified = False,
) -> None:
    """Check a spreadsheet of exchanges and send it as lists. Exits 1 if it has errors."""
    gc.set_threshold(200_000)  # the rows stay until the end, so looking through them for garbage is wasted time
    gateway = assemble(load_settings()) if dry_run else opened()
    options = replace(
        Options(list_prefix, date_order, decimal_mark, fill_mirror, trader, sheet),
        columns=chosen_columns(column or ()),
        metadata=chosen_metadata(metadata or ()),
        ignore=tuple(ignore or ()),
        settlement_date=settlement_date.date() if settlement_date else None,
        allocate_later=allocate_later,
        allow_repeat=allow_repeat,
        hold_repeats=hold_repeats or not (yes or dry_run),
        hidden_rows=hidden_rows,
        face_unit=face_unit,
        allow_unverified=allow_unverified,
    )
    source = Source(read_sheet(file), Path(getattr(file, "name", "")).name)
    check_and_send(gateway, source, options, dry_run=dry_run, as_json=as_json, yes=yes, skip_errors=skip_errors)


def check_and_send(
    gateway: Gateway, source: Source, options: Options, *, dry_run: bool, as_json: bool, yes: bool, skip_errors: bool
) -> None:
    checked = source.check(gateway, options)
    refused = checked.refuses(skip_errors)
    if not as_json:
        show_preview(checked)
    if dry_run or refused or (checked.halted and checked.totals.new):
        if as_json:
            print_json(replace(checked, errors=[error.standing_alone() for error in checked.errors]))
        else:
            offer = " Mend the errors, or send only the clean exchanges with --skip-errors."
            print("\nNothing was sent." + (offer if refused and checked.totals.new and not checked.blocked else ""))
        if not (dry_run or refused):
            raise GatewayError(HALT)
        raise typer.Exit(1 if checked.errors else 0)
    if held := sum(exchange.cause == "repeat" for exchange in checked.held_back):
        print(f"\nRepeats held back: {held:,}. To let them through, pass --allow-repeat.", file=sys.stderr)
    if checked.totals.new and not yes:
        confirm_sending(checked)

    columns = (*Progress.get_default_columns()[:2], MofNCompleteColumn())
    with Progress(*columns, console=Console(stderr=True), disable=as_json or not checked.totals.new) as bar:
        task = bar.add_task("Queueing exchanges", total=checked.totals.new)

        def progress(done: int, total: int) -> None:
            bar.update(task, completed=done, total=total)

        digest = None if yes else checked.digest
        result = store_and_send(
            gateway, source, options, actor(), skip_errors=skip_errors, progress=progress, digest=digest
        )
    (print_json if as_json else show_sent)(result)
    raise typer.Exit(1 if result.checked.errors else 0)


def confirm_sending(checked: Checked) -> None:
    totals = checked.totals
    question = f"Send {totals.new:,} exchanges, {totals.new_face:,} of original face, in {totals.lists:,} lists?"
    print(f"\n{question} [y/N] ", end="", file=sys.stderr, flush=True)
    if sys.stdin.readline().strip().lower() not in ("y", "yes"):
        raise GatewayError("nothing was sent: answer y, or pass --yes")


def show_preview(checked: Checked) -> None:
    console, totals = terminal(), checked.totals
    if headings := [*checked.columns.items(), *(("(ignored)", heading) for heading in checked.ignored)]:
        console.print(table("Column", "Heading", rows=headings), "")
    if totals.face_by_account:
        accounts = [(name, figure(face)) for name, face in totals.face_by_account.items()]
        console.print(table("Account", ">Original face", rows=[*accounts, ("Total", figure(totals.face))]), "")
    for title, findings in (("Warnings", checked.warnings), ("Errors", checked.errors)):
        if findings:
            rows = [(f.row, f.column, f.detail) for f in findings[:MOST_SHOWN]]
            console.print(table(">Row", "Column", "Detail", rows=rows, title=title))
            more = len(findings) - len(rows)
            console.print(f"and {more:,} more; --json lists all\n" if more else "")
    held = [(e.reference, e.sell_cusip, e.rows[0], figure(e.face), e.cause) for e in checked.held_back[:MOST_SHOWN]]
    if held:
        console.print(table("Held back", "Sells", ">First row", ">Original face", "Cause", rows=held), "")
    summary = [
        ("Rows read", figure(totals.rows), figure(totals.file_face)),
        ("New exchanges", figure(totals.new), figure(totals.new_face)),
        ("Already submitted", figure(totals.already_submitted), figure(totals.face - totals.new_face)),
        ("Held back", figure(totals.held_back), figure(totals.held_back_face)),
        ("Accounts", figure(totals.accounts), ""),
        ("Lists to send", figure(totals.lists), ""),
        ("Errors", figure(len(checked.errors)), ""),
    ]
    console.print(table("Control totals", ">Count", ">Original face", rows=summary))


def show_sent(result: Confirmed) -> None:
    if result.upload and result.upload.sent_at:
        print()
        show_upload(result.upload)
    done = "held for approval" if result.status == "awaiting_approval" else "queued"
    print(f"\nExchanges {done}: {result.created:,}. Submitted before, and not sent again: {result.repeats:,}.")


def show_upload(view: UploadView) -> None:
    lines = [f"Upload {view.id}, {view.name}: {view.status.replace('_', ' ')}."]
    if view.sha256:
        lines.append(f"From {view.filename or 'a file'}, SHA-256 {view.sha256}.")
    if view.sent_at:
        lines.append(f"Sent by {view.sent_by} at {view.sent_at.astimezone(NEW_YORK):%Y-%m-%d %H:%M} in New York.")
        counts = ", ".join(f"{count:,} {name.replace('_', ' ')}" for name, count in view.statuses.items())
        lines.append(f"{view.exchanges:,} of {view.planned:,} exchanges, for {view.face:,}: {counts or 'none'}.")
    if view.approval and view.approval.status == "awaiting_approval":
        lines.append(f"A second person must decide it: freddie-gateway approvals approve {view.approval.id}")
    print("\n".join(map(safe, lines)))
    if view.lists:
        rows = [(s.name, figure(s.exchanges), figure(s.face)) for s in view.lists]
        terminal().print("", table("List", ">Exchanges", ">Original face", rows=rows))


@upload_app.command("list")
def list_latest(
    name: Annotated[str | None, typer.Option(help="Only those of this name.")] = None, as_json: AsJson = False
) -> None:
    """List the latest 100."""
    found = list_uploads(opened(), PageRequest(100, newest_first=True), name=name).items
    if as_json:
        print_json(found)
    else:
        rows = [(u.id, u.name, u.status, figure(u.exchanges), figure(u.face), u.sent_by) for u in found]
        terminal().print(table("Upload", "Name", "Status", ">Exchanges", ">Original face", "Sent by", rows=rows))


@upload_app.command()
def show(upload: Id, as_json: AsJson = False) -> None:
    """Show who sent it, its lists, and how far its exchanges have come."""
    (print_json if as_json else show_upload)(read_upload(opened(), upload, with_preview=as_json))


@upload_app.command()
def send(upload: Id, yes: SendAtOnce = False, skip_errors: SkipErrors = False) -> None:
    """Send one that was previewed, or finish one that was interrupted."""
    gateway = opened()
    view = read_upload(gateway, upload, with_preview=True)
    assert view.preview
    if view.status == "previewed" and not yes:
        show_preview(view.preview)
        confirm_sending(view.preview)
    show_sent(send_upload(gateway, upload, actor(), skip_errors=skip_errors, digest=view.preview.digest))


@upload_app.command()
def cancel(upload: Id, yes: Yes = False, reason: OptionalReason = None) -> None:
    """Withdraw or cancel every exchange of it that is still live."""
    gateway = opened()
    if not yes:
        show_upload(read_upload(gateway, upload))
        typer.confirm("Cancel every live exchange of it?", abort=True)
    print_outcomes(cancel_upload(gateway, upload, actor(), reason))


@upload_app.command("file")
def write_file(
    upload: Id, file: Annotated[Path | None, typer.Argument(help="Standard output if none.")] = None
) -> None:
    """Write the file as it was uploaded."""
    gateway = opened()
    write_download(gateway, original_file(gateway, upload), SimpleNamespace(upload=upload), file)


@upload_app.command()
def send_again(
    name: Annotated[str, typer.Argument(help="An upload's or an exchange's id, or a list's name.")],
    of: Annotated[Literal["upload", "list", "exchange"], typer.Option(help="What the name is of.")] = "upload",
    settlement_date: Day = None,
    allow_repeat: AllowRepeat = False,
    allow_unverified: AllowUnverified = False,
    leave_out: Annotated[list[str] | None, typer.Option(help="The id or reference of one not to send again.")] = None,
    dry_run: OnlyCheck = False,
    as_json: AsJson = False,
    yes: SendAtOnce = False,
    skip_errors: SkipErrors = False,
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
    check_and_send(gateway, source, options, dry_run=dry_run, as_json=as_json, yes=yes, skip_errors=skip_errors)


@mirrors_app.command()
def load(
    file: Annotated[typer.FileBinaryRead, typer.Argument(help="CSV, pipe-delimited or xlsx, with a row of headings.")],
    gold_column: Annotated[str | None, typer.Option(help="The heading over the 45-day CUSIPs.")] = None,
    mirror_column: Annotated[str | None, typer.Option(help="The heading over the 55-day CUSIPs.")] = None,
    hidden_rows: Hidden = None,
) -> None:
    """Replace the map. A file with any fault leaves the old map in place."""
    try:
        _show_map(mirrors.load(opened(), read_sheet(file), actor(), gold_column, mirror_column, hidden_rows))
    except InvalidError as error:
        for fault in error.faults[:MOST_SHOWN]:
            print(safe(f"{fault.field}: {fault.detail}"), file=sys.stderr)
        raise GatewayError(f"the map is unchanged. Faults in the file: {len(error.faults):,}") from None


@mirrors_app.command("show")
def show_mirrors(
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
