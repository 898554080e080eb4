"""The `freddie-gateway` command. Only the module of the command that is run is imported, so that it starts quickly."""

import gc
import os
import sys
from collections.abc import Iterator, Mapping
from importlib import import_module
from pathlib import Path
from typing import Annotated, Any

import typer
from typer.core import TyperCommand, TyperGroup

from gateway.errors import GatewayError
from gateway.runtime.progress import reported_to

RUN, LOOK, SET_UP, REHEARSE, FILES = "Run", "Look into things", "Set up", "Rehearse", "Files"

# For each command: its panel in the help, its function or group as `module.name`, and its line in that panel.
COMMANDS = {
    "serve": (RUN, "serve.serve", "Run the API, the FIX session and the worker."),
    "run": (RUN, "serve.run", "Run one process alone, under a supervisor of your own."),
    "halt": (RUN, "sessions.halt", "Refuse new orders and hold back queued ones."),
    "resume": (RUN, "sessions.resume", "Lift the halt."),
    "amend": (RUN, "trading.amend", "Change the face or the limit of a working order."),
    "allocate": (RUN, "trading.allocate", "Allocate or reallocate one exchange or order."),
    "ask-status": (RUN, "trading.ask_status", "Ask the venue about an exchange, an order, a list or an upload."),
    "note": (RUN, "trading.note", "Add or read the notes of an exchange or order."),
    "session": (RUN, "sessions.session_app", "Log on, log out, change sequence numbers, and ask for a resend."),
    "day": (RUN, "closing.day_app", "Close a day."),
    "approvals": (RUN, "approvals.approvals_app", "Approve or decline what waits for a second person."),
    "list": (RUN, "trading.list_app", "Cancel or allocate a whole list."),
    "waits": (LOOK, "trading.waits", "List what is waiting, for whom and for how long."),
    "status": (LOOK, "operations.status", "Show the session, the queue, the breaks and the STP lag."),
    "doctor": (LOOK, "operations.doctor", "Check the settings, database, directories, certificates and venue."),
    "show": (LOOK, "blotters.show", "Show an exchange, order or trade and its timeline."),
    "verify": (LOOK, "operations.verify", "Check that the journal, the trade state and the STP files agree."),
    "actions": (LOOK, "access.actions", "Show or export who did what."),
    "breaks": (LOOK, "breaks.breaks_app", "List and resolve breaks."),
    "repair": (LOOK, "repairs.repair_app", "Repair a trade that the venue has left stuck."),
    "fix": (LOOK, "fix.fix_app", "Decode logs of FIX messages."),
    "demo": (REHEARSE, "demo.demo", "Run all ten workflows against the simulator."),
    "certify": (REHEARSE, "certify.certify", "Run the self-test under your venue profile and dictionary."),
    "simulate": (REHEARSE, "simulate.simulate", "Run a FIX acceptor that plays Tradeweb."),
    "replay": (REHEARSE, "replay.replay", "Book a venue's FIX log in a throwaway store, and propose a profile."),
    "dry-run": (REHEARSE, "onboarding.dry_run", "Show the FIX that a request would send."),
    "viewer": (REHEARSE, "simulate.viewer_app", "Play the trader on a running simulator."),
    "rebook": (SET_UP, "operations.rebook", "Send the bookings that `db upgrade` or `reread` held back."),
    "reread": (SET_UP, "operations.reread", "Read the journal again under a mended profile."),
    "profile": (SET_UP, "onboarding.profile_app", "Show the venue profile."),
    "dictionary": (SET_UP, "onboarding.dictionary_app", "Check the venue's QuickFIX dictionary."),
    "db": (SET_UP, "operations.db_app", "Look after the database."),
    "token": (SET_UP, "access.token_app", "Manage API tokens."),
    "import": (FILES, "uploads.import_file", "Check a spreadsheet of exchanges and send it as lists."),
    "results": (FILES, "reports.results", "Write one row for each account, with totals."),
    "evidence": (FILES, "reports.evidence", "Bundle who asked, the raw messages and the STP rows."),
    "cash": (FILES, "reports.cash", "Write the money that is due, by settlement date and account."),
    "upload": (FILES, "uploads.upload_app", "Watch, send, cancel or send again a whole upload."),
    "mirrors": (FILES, "uploads.mirrors_app", "Load or show the map of 45-day Gold PCs to their 55-day mirrors."),
    "sbsdr": (FILES, "sbsdr.sbsdr_app", "Check SEC security-based swap reports offline."),
    "cme": (FILES, "cme.cme_app", "Export BrokerTec's regulatory identifiers, or simulate CME STP."),
    "stp": (FILES, "stp.stp_app", "Read, rebuild and reconcile STP files."),
}


def _import_structlog_alone() -> None:
    """Import structlog without rich, which we do not use for logs and which would cost each process 3 MB."""
    if "rich" not in sys.modules:
        sys.modules["rich"] = None  # type: ignore[assignment]
        try:
            import_module("structlog")
        finally:
            del sys.modules["rich"]


class _Commands(Mapping[str, Any]):
    """Imports and builds only the command that is asked for."""

    def __getitem__(self, name: str) -> Any:
        _, path, summary = COMMANDS[name]
        module, attribute = path.split(".")
        if module == "serve":
            _import_structlog_alone()
        target, holder = getattr(import_module(f"gateway.cli.{module}"), attribute), typer.Typer()
        if isinstance(target, typer.Typer):
            holder.add_typer(target, name=name, help=target.info.help or summary, no_args_is_help=True)
        else:
            holder.command(name)(target)
        return typer.main.get_group(holder).commands[name]

    def __iter__(self) -> Iterator[str]:
        return iter(COMMANDS)

    def __len__(self) -> int:
        return len(COMMANDS)


class _Group(TyperGroup):
    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        self.commands = _Commands()  # type: ignore[assignment]

    def format_help(self, *arguments: Any) -> None:
        """List the commands by their lines in COMMANDS, so that the help imports none of them."""
        self.commands = {
            name: TyperCommand(name, help=summary, rich_help_panel=panel)
            for name, (panel, _, summary) in COMMANDS.items()
        }
        super().format_help(*arguments)


app = typer.Typer(
    cls=_Group,
    help="A FIX 4.4 gateway for Freddie Mac Gold PC exchanges over Tradeweb.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
)


def _show_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        print(version("freddie-gateway"))
        raise typer.Exit


@app.callback()
def options(
    config: Annotated[Path | None, typer.Option(help="A TOML settings file; also GATEWAY_CONFIG.")] = None,
    version: Annotated[bool, typer.Option("--version", callback=_show_version, help="Print the version.")] = False,
) -> None:
    if config:
        os.environ["GATEWAY_CONFIG"] = str(config.absolute())  # child processes read it too


def config_first(arguments: list[str]) -> list[str]:
    """Let `--config` stand anywhere on the line."""
    for at, argument in enumerate(arguments):
        if argument == "--config" or argument.startswith("--config="):
            end = at + (2 if argument == "--config" else 1)
            return arguments[at:end] + arguments[:at] + arguments[end:] if end <= len(arguments) else arguments
    return arguments


def _show_progress(text: str) -> None:
    """Show a line on a terminal, which whatever is printed next writes over."""
    if sys.stderr.isatty():
        print(f"\x1b[K{text}\r", end="", file=sys.stderr, flush=True)


def main() -> None:
    gc.set_threshold(20_000)  # by default, collecting takes a quarter of the time that imports do
    try:
        with reported_to(_show_progress):
            app(config_first(sys.argv[1:]), prog_name="freddie-gateway")
    except GatewayError as error:
        sys.exit(f"freddie-gateway: {error}")
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # as with `| head`
    except OSError as error:
        sys.exit(
            f"freddie-gateway: {error.filename}: {error.strerror}" if error.filename else f"freddie-gateway: {error}"
        )
