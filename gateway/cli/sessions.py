"""`session`, `halt` and `resume` control trading through the database, so the gateway may be up or down."""

from typing import Annotated

import typer

from gateway.cli.common import OptionalReason, Reason, actor, opened
from gateway.service.sessions import control
from gateway.service.trading.limits import set_halt
from gateway.settings import FixSettings
from gateway.store.database import Database

session_app = typer.Typer()
Name = Annotated[str, typer.Option(help="The session: tradeweb or cme.")]


def _session(name: str = "tradeweb") -> tuple[Database, FixSettings]:
    gateway = opened()
    return gateway.database, control.settings_of(gateway.settings, name)


@session_app.command()
def logon(reason: OptionalReason = None, name: Name = "tradeweb") -> None:
    """Let the session connect, within its schedule."""
    control.log_on(*_session(name), actor(), reason, name)
    print("The session will log on.")


@session_app.command()
def logout(reason: OptionalReason = None, name: Name = "tradeweb") -> None:
    """Log out and stay out, across restarts too."""
    control.log_out(*_session(name), actor(), reason, name)
    print("The session will log out, and stay out until `session logon`.")


@session_app.command()
def set_numbers(
    reason: Reason,
    next_in: Annotated[int | None, typer.Option(help="The next MsgSeqNum(34) that we expect.")] = None,
    next_out: Annotated[int | None, typer.Option(help="The next MsgSeqNum(34) that we send.")] = None,
) -> None:
    """Set either sequence number or both, while the session is down."""
    control.set_numbers(*_session(), actor(), reason, next_in, next_out)
    print("The numbers are set.")


@session_app.command()
def resend(
    reason: Reason,
    begin: Annotated[int, typer.Option(help="The first of the venue's MsgSeqNum(34) to ask for.")],
    end: Annotated[int | None, typer.Option(help="The last. Without it, all the rest.")] = None,
) -> None:
    """Ask the venue for its messages again. A report that has come before changes nothing."""
    control.request_resend(*_session(), actor(), reason, begin, end or None)
    print("The ResendRequest leaves as soon as the session is logged on.")


@session_app.command()
def reset_numbers(reason: Reason) -> None:
    """Start both numbers again at 1, while the session is down."""
    control.reset_numbers(*_session(), actor(), reason)
    print("The numbers are reset. The next Logon asks the venue to do the same.")


def halt(reason: Reason) -> None:
    """Refuse new orders and hold back queued ones, across restarts too. Cancels and allocations still go."""
    set_halt(opened(), True, actor(), reason)
    print("Halted. `freddie-gateway resume` lifts it.")


def resume(reason: OptionalReason = None) -> None:
    """Lift the halt. Queued orders that are not past their deadline then leave."""
    set_halt(opened(), False, actor(), reason)
    print("Resumed.")
