"""`status`, `doctor` and `verify` report on the gateway, and `db`, `reread` and `rebook` look after its database."""

from datetime import datetime
from pathlib import Path
from typing import Annotated

import typer
from rich.text import Text

from gateway.bootstrap import assemble, upgrade_database
from gateway.cli.common import (
    Archives,
    AsJson,
    OptionalReason,
    Reason,
    actor,
    opened,
    print_json,
    safe,
    table,
    terminal,
)
from gateway.errors import DifferenceError
from gateway.service.booking.rebook import list_held
from gateway.service.booking.rebook import rebook as rebook_held
from gateway.service.booking.reread import reread as read_again
from gateway.service.operations.backup import back_up, copy_database, restore_in_place
from gateway.service.operations.backup import restore as load_backup
from gateway.service.operations.doctor import examine
from gateway.service.operations.health import read_health
from gateway.service.operations.preflight import set_environment as mark_environment
from gateway.service.operations.verify import verify as verify_store
from gateway.settings import load_settings
from gateway.store import schema

_COLOURS = {"ok": "green", "warn": "yellow", "fail": "red"}
db_app = typer.Typer()


def status(as_json: AsJson = False) -> None:
    """Show the session, its numbers, the last Logout text, the age of the outbox, the breaks and the STP lag."""
    health, _ = read_health(opened())
    if as_json:
        print_json(health)
        return
    rows: list[tuple[object, ...]] = []
    for s in health.sessions:
        down = "logged out by an operator" if not s.wanted else "down" if s.in_schedule else "outside its schedule"
        state = f"logged on at {s.address}" if s.logged_on else down
        rows += [
            (f"Session {s.name}", f"{s.sender_comp_id} to {s.target_comp_id}: {state}"),
            ("  Next numbers", f"in {s.next_in}, out {s.next_out} (epoch {s.epoch})"),
            ("  Last Logout text", s.last_logout_text or "none"),
            *([("  Last error", s.last_error)] if s.last_error else []),
        ]
    leaders = (f"{x.role}: {(x.instance or 'running alone') if x.alive else 'NONE'}" for x in health.leaders)
    rows += [
        ("Leaders", ", ".join(leaders)),
        ("Halted", "YES" if health.halted else "no"),
        *([("Restored", "waiting for the venue to resend its reports")] if health.recovering else []),
        ("Approvals", f"{health.awaiting_approval:,} waiting"),
        ("Queue", f"{health.queued_messages:,} messages, the oldest for {health.queue_age_seconds:,.1f} s"),
        ("Journal backlog", f"{health.unapplied_messages:,} entries"),
        ("Exchanges", _counts(health.exchanges)),
        ("Open breaks", _counts(health.open_breaks)),
        ("STP lag", f"{health.stp_backlog_bytes:,} bytes, the oldest for {health.stp_lag_seconds:,.1f} s"),
    ]
    shown = table("", "", rows=rows)
    shown.show_header = False
    terminal().print(shown)


def _counts(counts: dict[str, int]) -> str:
    return ", ".join(f"{count:,} {name}" for name, count in counts.items() if count) or "none"


def doctor() -> None:
    """Check the settings, profile, dictionary, database, directories, certificates, venue and CME feed.

    It never logs on. It exits 1 on a failure, such as a session that should be up and is down while the gateway runs.
    """
    console, verdicts = terminal(), set()
    for verdict, subject, detail in examine(assemble(load_settings())):
        console.print(
            Text.assemble((f"{verdict:<5}", _COLOURS[verdict]), f"{subject:<23}", safe(detail)), soft_wrap=True
        )
        verdicts.add(verdict)
    raise typer.Exit("fail" in verdicts)


def verify(archive: Archives = None) -> None:
    """Check the journal's chain, replay it against trade state, and net the STP files. Exits 1 on a difference."""
    try:
        for checked in verify_store(opened(), archive or []):
            print(f"ok    {checked.part:<8} {checked.detail}", flush=True)
    except DifferenceError as error:
        print(safe(f"FAIL  {error}"))
        raise typer.Exit(1) from None


@db_app.command()
def upgrade() -> None:
    """Create or migrate the database, and list the stored trades that this release would book differently."""
    database, revision = upgrade_database(load_settings(), actor())
    print(f"{database} is at revision {revision}.")
    _print_awaiting_rebook()


def _print_awaiting_rebook() -> bool:
    if held := list_held(opened()):
        print(f"The gateway would now book {len(held):,} differently. Nothing has been booked or written for them:")
        for each in held:
            print(f"  {each.id}{f' ({each.reference})' if each.reference else ''}: {'; '.join(each.differences)}.")
        print("Agree them with the back office, and then run `rebook ID --reason TEXT`, or `rebook --all`.")
    return bool(held)


def reread(
    since: Annotated[datetime, typer.Option(formats=["%Y-%m-%d"], metavar="DAY", help="The first day, as 2027-01-12.")],
    reason: Reason,
) -> None:
    """Read the journal again under today's profile, with `serve` stopped. What would change waits for `rebook`."""
    done = read_again(opened(), since.date(), reason, actor())
    print(f"Messages read again: {done.read:,}. Read differently: {done.changed:,}.")
    for found in done.breaks:
        print(safe(f"  Break {found.id} has {'opened' if found.status == 'open' else 'closed'}: {found.detail}"))
    if not _print_awaiting_rebook():
        print("Nothing waits to be rebooked.")


def rebook(
    names: Annotated[list[str] | None, typer.Argument(metavar="[ID]...", help="Ids or references.")] = None,
    everything: Annotated[bool, typer.Option("--all", help="Rebook all that wait.")] = False,
    only_list: Annotated[bool, typer.Option("--list", help="Only list those that wait.")] = False,
    reason: OptionalReason = None,
) -> None:
    """Send the booking events and STP rows that `db upgrade` or `reread` held back."""
    if only_list:
        if not _print_awaiting_rebook():
            print("Nothing waits to be rebooked.")
    elif bool(names) == everything:
        raise typer.BadParameter("give either ids or --all. `rebook --list` shows what waits")
    elif not reason:
        raise typer.BadParameter("give a --reason")
    else:
        done = rebook_held(opened(), None if everything else names, reason, actor())
        print(f"Rebooked {', '.join(done)}." if done else "Nothing waits to be rebooked.")


@db_app.command()
def backup(file: Annotated[Path, typer.Argument(help="The new file to write.")]) -> None:
    """Copy the database as of one moment. The gateway may be running."""
    gateway = assemble(load_settings())
    schema.ensure_whole(gateway.database)  # at any revision, since a backup comes before an upgrade
    back_up(gateway, file, actor())
    print(f"Backed up to {file}.")


@db_app.command()
def restore(
    file: Annotated[Path | None, typer.Argument(help="A file from `db backup`.", exists=True, dir_okay=False)] = None,
    in_place: Annotated[
        bool, typer.Option("--in-place", help="Load no file: the database is a promoted replica or a snapshot.")
    ] = False,
) -> None:
    """Load a backup into an empty database. It comes back halted and logged out, with a break that says why."""
    if bool(file) == in_place:
        raise typer.BadParameter("give either a FILE or --in-place")
    if file:
        load_backup(assemble(load_settings()), file, actor())
    else:
        restore_in_place(opened(), actor())
    print("Restored. The gateway is halted and logged out, and every token is suspended until `token reinstate`.")
    print("`breaks list` has the next steps.")


@db_app.command()
def copy(
    url: Annotated[str, typer.Argument(help="An empty PostgreSQL database. Give its password in PGPASSWORD.")],
    archive: Archives = None,
) -> None:
    """Move a stopped SQLite installation to PostgreSQL, and verify it. The original is left halted and logged out."""
    copied = copy_database(opened(), url, actor(), archive or [])
    print(f"ok    {'rows':<8} {sum(copied.rows.values()):,} in {len(copied.rows)} tables, the same on both sides")
    for checked in copied.checked:
        print(f"ok    {checked.part:<8} {checked.detail}")
    if copied.left_behind:
        print(f"These tables are not the gateway's, and were not copied: {', '.join(copied.left_behind)}.")
    print(f"Copied and verified. Set database_url to {copied.target}. The original is halted and logged out.")


@db_app.command()
def set_environment(reason: Reason) -> None:
    """Give the database to the settings' environment, if a start with the wrong settings has marked it."""
    gateway = opened()
    mark_environment(gateway, actor(), reason)
    print(f"{gateway.database} now belongs to a {gateway.settings.environment} environment.")
