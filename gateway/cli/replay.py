"""`replay` shows what the gateway would book from a venue's FIX log, and proposes a profile."""

import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated, Any

import msgspec
import typer

from gateway.bootstrap import checked_profile
from gateway.cli.common import AsJson, SavedOrder, figure, safe, table, terminal
from gateway.runtime.logs import configure_logging
from gateway.service.onboarding import report
from gateway.service.onboarding.logs import Progress
from gateway.service.onboarding.replay import Proposal, Replay, counted
from gateway.service.onboarding.replay import replay as run_replay
from gateway.service.onboarding.trial import Trial
from gateway.service.onboarding.unread import UnreadField
from gateway.settings import load_settings


def replay(
    logs: Annotated[list[Path], typer.Argument(metavar="LOG...", help="FIX logs, as any engine writes them.")],
    against: Annotated[
        list[Path] | None, typer.Option(metavar="STP_FILE", help="The venue's STP file for those days. Repeatable.")
    ] = None,
    directory: Annotated[
        Path | None, typer.Option("--report", metavar="DIRECTORY", help=f"Write {report.PAGE} there.")
    ] = None,
    date_order: SavedOrder = None,
    as_json: AsJson = False,
) -> None:
    """Book FIX logs in a throwaway store, and propose a profile. Exits 1 on breaks or differences."""
    configure_logging("error", "cli")
    settings = load_settings()
    if directory:
        directory.mkdir(parents=True, exist_ok=True)  # now, so that a fault does not waste a long run
    with (
        _progress() as progress,
        run_replay(settings, checked_profile(settings), logs, against or (), date_order, progress) as result,
    ):
        progress("", 0, None)
        page = report.write_page(result, directory) if directory else None
        (_print_json if as_json else _print)(result)
    if page:
        print(f"Wrote {page}.", file=sys.stderr if as_json else sys.stdout)
    raise typer.Exit(bool(result.trial.causes or result.trial.difference_count))


@contextmanager
def _progress() -> Iterator[Progress]:
    """Show progress on standard error: in place on a terminal, and otherwise as a line every few seconds."""
    in_place, due = sys.stderr.isatty(), 0.0

    def show(step: str, done: int, total: int | None) -> None:
        nonlocal due
        text = f"{step}: {done:,}{f' of {total:,}' if total else ''} messages" if step else ""
        if in_place:
            print(f"\r\x1b[K{text}", end="", file=sys.stderr, flush=True)
        elif text and time.monotonic() >= due:
            print(text, file=sys.stderr, flush=True)
            due = time.monotonic() + 5

    try:
        yield show
    finally:
        show("", 0, None)


def _problems(trial: Trial, *notes: str) -> dict[str, Any]:
    differences = trial.comparison.differences if trial.comparison else []
    return {"breaks": trial.causes, "differences": differences, "notes": [*notes, *report.notes(trial)]}


def _print_json(result: Replay) -> None:
    out, proposal = sys.stdout.buffer, result.proposal
    out.write(b'{"trades":[')
    for number, trade in enumerate(result.trial.trades()):  # one by one, since there may be very many
        out.write(b"," * bool(number) + trade.encode())
    rest = _problems(result.trial, *result.log.notes, *(proposal.notes if proposal else ()))
    rest |= {"unread": result.unread, "proposed_profile": proposal and proposal.text}
    rest["proposal"] = proposal and {
        "trades_in_file": proposal.in_file,
        "trades_matched": proposal.matched,
        "entries": proposal.findings,
        "left": proposal.trial and _problems(proposal.trial),
    }
    out.write(b"]," + msgspec.json.encode(rest)[1:] + b"\n")


def _say(*lines: str) -> None:
    print(*map(safe, lines), sep="\n")


def _print(result: Replay) -> None:
    trial = result.trial
    _say(*report.about_the_log(result), f"Under today's profile, {report.outcome(trial)}")
    if rows := [(*key, figure(total.trades), figure(total.face)) for key, total in trial.booked.items()]:
        terminal().print("", table("Trade date", "Kind", "Side", ">Trades", ">Original face", rows=rows))
    _print_problems(trial)
    _print_unread(result.unread)
    if result.proposal:
        _print_proposal(result.proposal)


def _print_problems(trial: Trial) -> None:
    if notes := list(report.notes(trial)):
        _say("", *notes)
    for cause in trial.causes:
        heading = f"{counted(cause.count, 'break')} of kind {cause.kind}, such as: {cause.detail}"
        _say("", heading, f"    {cause.source}: {cause.example}")
    grouped = report.grouped_differences(trial)
    if rows := [(figure(n), d.kind.replace("_", " "), d.column, f"{d.trade}. {d.detail}") for n, d in grouped]:
        terminal().print("", table(">Count", "Difference", "Column", "The first", rows=rows))


def _print_unread(unread: list[UnreadField]) -> None:
    by_type: dict[str, list[str]] = {}
    for it in unread:
        by_type.setdefault(it.msg_type, []).append(f"{it.name}({it.tag})" if it.name else f"{it.tag}={it.example}")
    if by_type:
        _say("", "Fields that nothing read:", *(f"    35={name}: {', '.join(its)}" for name, its in by_type.items()))


def _print_proposal(proposal: Proposal) -> None:
    _say("", f"The log has messages for {proposal.matched:,} of the file's {counted(proposal.in_file, 'trade')}.")
    if not proposal.trial:
        _say(*proposal.notes, "No change to the profile is proposed.")
        return
    _say(*proposal.notes, "Proposed for your venue profile. Confirm each entry with the venue:", "")
    _say(*proposal.text.splitlines(), "", f"Under that profile, {report.outcome(proposal.trial)}")
    _print_problems(proposal.trial)
