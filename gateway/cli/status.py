"""`status`, `doctor` and `verify` report on the gateway, which may be up or down."""

import typer
from rich.text import Text

from gateway.bootstrap import assemble
from gateway.cli.common import Archives, AsJson, opened, safe, table, terminal
from gateway.domain.facts import to_json
from gateway.errors import DifferenceError
from gateway.service.operations.doctor import examine
from gateway.service.operations.health import read_health
from gateway.service.operations.verify import verify as verify_store
from gateway.settings import load_settings

_COLOURS = {"ok": "green", "warn": "yellow", "fail": "red"}


def status(as_json: AsJson = False) -> None:
    """Show the session, its numbers, the queue, the breaks and the STP lag."""
    health, _ = read_health(opened())
    if as_json:
        print(to_json(health))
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
    """Check the settings, database, directories, certificates and venue. Exits 1 on a failure."""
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
