"""The `freddie-gateway` command. Only the module of the command that is run is imported, so that it starts quickly."""

import gc
import os
import sys
from collections.abc import Iterator, Mapping
from importlib import import_module
from pathlib import Path
from typing import Annotated, Any

import typer
from typer.core import TyperGroup

from gateway.errors import GatewayError

RUN, LOOK, SET_UP, REHEARSE, FILES = "Run", "Look into things", "Set up", "Rehearse", "Files"

# Each command's panel in the help, its module, and its function or group there.
COMMANDS = {
    "serve": (RUN, "serve", "serve"),
    "run": (RUN, "serve", "run"),
    "halt": (RUN, "sessions", "halt"),
    "resume": (RUN, "sessions", "resume"),
    "amend": (RUN, "trading", "amend"),
    "allocate": (RUN, "trading", "allocate"),
    "ask-status": (RUN, "trading", "ask_status"),
    "note": (RUN, "trading", "note"),
    "session": (RUN, "sessions", "session_app"),
    "day": (RUN, "closing", "day_app"),
    "approvals": (RUN, "approvals", "approvals_app"),
    "list": (RUN, "trading", "list_app"),
    "waits": (LOOK, "trading", "waits"),
    "status": (LOOK, "operations", "status"),
    "doctor": (LOOK, "operations", "doctor"),
    "show": (LOOK, "blotters", "show"),
    "verify": (LOOK, "operations", "verify"),
    "actions": (LOOK, "access", "actions"),
    "breaks": (LOOK, "breaks", "breaks_app"),
    "repair": (LOOK, "repairs", "repair_app"),
    "fix": (LOOK, "fix", "fix_app"),
    "demo": (REHEARSE, "demo", "demo"),
    "certify": (REHEARSE, "certify", "certify"),
    "simulate": (REHEARSE, "simulate", "simulate"),
    "dry-run": (REHEARSE, "onboarding", "dry_run"),
    "viewer": (REHEARSE, "simulate", "viewer_app"),
    "rebook": (SET_UP, "operations", "rebook"),
    "profile": (SET_UP, "onboarding", "profile_app"),
    "dictionary": (SET_UP, "onboarding", "dictionary_app"),
    "db": (SET_UP, "operations", "db_app"),
    "token": (SET_UP, "access", "token_app"),
    "import": (FILES, "uploads", "import_file"),
    "results": (FILES, "reports", "results"),
    "evidence": (FILES, "reports", "evidence"),
    "cash": (FILES, "reports", "cash"),
    "upload": (FILES, "uploads", "upload_app"),
    "mirrors": (FILES, "uploads", "mirrors_app"),
    "sbsdr": (FILES, "sbsdr", "sbsdr_app"),
    "cme": (FILES, "cme", "cme_app"),
    "stp": (FILES, "stp", "stp_app"),
}


def _import_structlog_alone() -> None:
    """It imports rich if it can, for tracebacks that we never print. That would cost each process of `serve` 3 MB."""
    if "rich" not in sys.modules:
        sys.modules["rich"] = None  # type: ignore[assignment]
        try:
            import_module("structlog")
        finally:
            del sys.modules["rich"]


class _Commands(Mapping[str, Any]):
    """Imports and builds only the command that is asked for."""

    def __getitem__(self, name: str) -> Any:
        panel, module, attribute = COMMANDS[name]
        if module == "serve":
            _import_structlog_alone()
        target, holder = getattr(import_module(f"gateway.cli.{module}"), attribute), typer.Typer()
        if isinstance(target, typer.Typer):
            holder.add_typer(target, name=name, rich_help_panel=panel)
        else:
            holder.command(name, rich_help_panel=panel)(target)
        return typer.main.get_group(holder).commands[name]

    def __iter__(self) -> Iterator[str]:
        return iter(COMMANDS)

    def __len__(self) -> int:
        return len(COMMANDS)


class _Group(TyperGroup):
    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        self.commands = _Commands()  # type: ignore[assignment]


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


def main() -> None:
    gc.set_threshold(20_000)  # by default, collecting takes a quarter of the time that imports do
    try:
        app(config_first(sys.argv[1:]), prog_name="freddie-gateway")
    except GatewayError as error:
        sys.exit(f"freddie-gateway: {error}")
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # as with `| head`
    except OSError as error:
        sys.exit(
            f"freddie-gateway: {error.filename}: {error.strerror}" if error.filename else f"freddie-gateway: {error}"
        )
