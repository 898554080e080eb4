"""The CME STP feed: exporting its identifiers, and playing its venue."""

import time
from datetime import datetime
from pathlib import Path
from typing import Annotated

import typer
from typer import Option

from gateway.cli.common import opened, write_out
from gateway.errors import GatewayError
from gateway.runtime.supervisor import stop_on_signal
from gateway.service import cme

cme_app = typer.Typer()


@cme_app.command()
def export(
    file: Annotated[Path | None, typer.Argument(help="The CSV file to write; standard output if none.")] = None,
    identifier: Annotated[str | None, Option(help="Only the trades with this identifier, of any kind.")] = None,
    trade_date: Annotated[datetime | None, Option(formats=["%Y-%m-%d"], help="Only this TradeDate(75).")] = None,
) -> None:
    """Write each trade's TVTIC, UTI or RTN, LCH UTI and venue."""
    write_out(file, cme.export(opened(), identifier, trade_date.date() if trade_date else None))


@cme_app.command()
def simulate(
    port: Annotated[int, Option(help="The FIX port on loopback; 0 takes a free one.")] = 9880,
    trades: Annotated[int, Option(min=0, help="How many trades there are at the start.")] = 20,
    every: Annotated[float, Option(min=0, help="Seconds between new trades; 0 for none.")] = 5,
    party_id: Annotated[str, Option(help="The one firm that may be subscribed to.")] = "FIRM",
    username: Annotated[str | None, Option(help="Demand this Username(553).")] = None,
    password: Annotated[str | None, Option(envvar="SIMULATOR_PASSWORD", help="Demand this Password(554).")] = None,
    tls_cert: Annotated[Path | None, Option(help="Speak TLS with this PEM certificate.")] = None,
    tls_key: Annotated[Path | None, Option(help="Its private key.")] = None,
) -> None:
    """Run a FIX acceptor that plays CME STP with made-up BrokerTec trades."""
    from simulator.cme.feed import Options
    from simulator.cme.server import running

    stopping = stop_on_signal()
    try:
        with running(Options(port, party_id, username, password, tls_cert, tls_key)) as (bound, feed):
            feed.make_trades(trades)
            typer.echo(f"CME simulator ready: FIX on 127.0.0.1:{bound}")
            due = time.monotonic() + every
            while not stopping():
                time.sleep(0.05)
                if every and time.monotonic() >= due:
                    due += every
                    feed.make_trades(1)
    except ValueError as error:
        raise GatewayError(str(error)) from None
