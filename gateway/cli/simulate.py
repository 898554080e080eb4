"""`simulate` runs the venue simulator, and `viewer` plays the trader on it."""

import asyncio
import signal
from pathlib import Path
from typing import Annotated, Any, Literal, NoReturn
from urllib.parse import quote

import rich
import typer
from rich.console import Console
from rich.table import Column, Table
from typer import Argument, Option

from gateway.resources import DEFAULT_DICTIONARY

CONTROL_PORT = 9879
viewer_app = typer.Typer()
Item = Annotated[str, Argument(help="The item's id, a ClOrdID or the start of one, or an OrderID.")]
Accounts = Annotated[list[str] | None, Option("--account", metavar="NAME=FACE", help="Repeat for each account.")]
Face = Annotated[str | None, Option(metavar="DOLLARS", help="Original face.")]
Price = Annotated[str | None, Option(metavar="PERCENT", help="Price, as a percentage of par.")]
Fill = Annotated[int | None, Option(metavar="N", help="One fill, counted from 1 among those that stand.")]
Settlement = Annotated[str | None, Option(metavar="YYYY-MM-DD", help="Today if left out.")]
Allocate = Literal["wait", "screen", "away", "none"]
ALLOCATE_HELP = "What follows terms: wait for 35=J, allocate on the screen or away, or complete with none."


def simulate(
    host: Annotated[str, Option(help="The address for FIX connections.")] = "127.0.0.1",
    port: Annotated[int, Option(help="The FIX port; 0 takes a free one.")] = 9878,
    control_port: Annotated[int, Option(help="The control API's port on loopback; 0 takes a free one.")] = CONTROL_PORT,
    state_dir: Annotated[Path | None, Option(help="Keep the book and the sequence numbers here.")] = None,
    profile: Annotated[Path | None, Option(help="A venue profile with the entries that differ.")] = None,
    dictionary: Annotated[Path | None, Option(help="A QuickFIX dictionary to validate against.")] = None,
    manual: Annotated[bool, Option("--manual", help="Do nothing until told to by `viewer`.")] = False,
    delay: Annotated[float, Option(min=0, help="Seconds before each automatic step.")] = 0,
    allocate: Annotated[Allocate, Option(help=ALLOCATE_HELP)] = "wait",
    fill_pool: Annotated[bool, Option(help="Fill unflagged orders automatically, as ordinary trades.")] = True,
    mirror: Annotated[list[str] | None, Option(metavar="45=55", help="A known pair of CUSIPs. Repeatable.")] = None,
    fragment_accounts: Annotated[int, Option(min=1, help="The most accounts in one allocation report.")] = 100,
    fault: Annotated[list[str] | None, Option(metavar="NAME=RATE", help="Such as drop=0.01. Repeatable.")] = None,
    seed: Annotated[int, Option(help="The seed of the faults and of mixed behaviours.")] = 0,
    comp_id: Annotated[str, Option(help="The venue's CompID.")] = "TRADEWEB",
    client_comp_id: Annotated[str, Option(help="The client's CompID.")] = "CLIENT",
    username: Annotated[str | None, Option(help="Demand this Username(553).")] = None,
    password: Annotated[str | None, Option(envvar="SIMULATOR_PASSWORD", help="Demand this Password(554).")] = None,
    tls_cert: Annotated[Path | None, Option(help="Speak TLS with this PEM certificate.")] = None,
    tls_key: Annotated[Path | None, Option(help="Its private key.")] = None,
    tls_client_ca: Annotated[Path | None, Option(help="Demand a client certificate signed by this CA.")] = None,
    behaviour: Annotated[
        list[str] | None, Option(metavar="NAME=VALUE", help="A way of reporting, such as avg_px=zero. Repeatable.")
    ] = None,
) -> None:
    """Run a FIX acceptor that plays Tradeweb as its public workflow guide describes."""
    from simulator.dialect import load_profile
    from simulator.options import Options
    from simulator.server import listening

    async def run(options: Options) -> None:
        stopping = asyncio.Event()
        for number in (signal.SIGINT, signal.SIGTERM):
            asyncio.get_running_loop().add_signal_handler(number, stopping.set)
        async with listening(options) as simulator:
            typer.echo(f"Simulator ready: FIX on {host}:{simulator.port}, control on {simulator.control_url}")
            await stopping.wait()

    try:
        options = Options(
            host=host,
            port=port,
            control_port=control_port,
            comp_id=comp_id,
            client_comp_id=client_comp_id,
            username=username,
            password=password,
            tls_certificate=tls_cert,
            tls_key=tls_key,
            tls_client_ca=tls_client_ca,
            state_dir=state_dir,
            profile=load_profile(profile),
            dictionary=dictionary or DEFAULT_DICTIONARY,
            mirrors=name_values(mirror) or {},
            fragment_accounts=fragment_accounts,
            automatic=not manual,
            delay=delay,
            allocate=allocate,
            fill_pool=fill_pool,
            faults={name: float(rate) for name, rate in (name_values(fault) or {}).items()},
            seed=seed,
            behaviours=name_values(behaviour) or {},
        )
        asyncio.run(run(options))
    except (OSError, ValueError) as error:
        fail(str(error))


def name_values(values: list[str] | None) -> dict[str, str] | None:
    pairs: dict[str, str] = {}
    for text in values or []:
        name, _, value = text.rpartition("=")
        if not (name and value) or name in pairs:
            fail(f"write {text!r} as NAME=VALUE, and give each name once")
        pairs[name] = value
    return pairs or None


def fail(message: str) -> NoReturn:
    typer.echo(f"Error: {message}", err=True)
    raise typer.Exit(1)


@viewer_app.callback()
def _connect(
    context: typer.Context,
    control_port: Annotated[int, Option(envvar="SIMULATOR_CONTROL_PORT", min=1, max=65535)] = CONTROL_PORT,
    as_json: Annotated[bool, Option("--json", help="Print the simulator's whole answer.")] = False,
) -> None:
    context.obj = (control_port, as_json)


@viewer_app.command("list")
def list_items(context: typer.Context, screen: str | None = None, state: str | None = None) -> None:
    """List the items on the exchange and pool screens."""
    _call(context, "GET", "/items", screen=screen, state=state)


@viewer_app.command()
def move(context: typer.Context, item: Item) -> None:
    """Move an unflagged order to the exchange screen."""
    _act(context, item)


@viewer_app.command()
def pair(context: typer.Context, item: Item, cusip: str | None = None, order: str | None = None) -> None:
    """Pair a 45 with its mirror, a given CUSIP or another order."""
    _act(context, item, cusip=cusip, order=order)


@viewer_app.command()
def release(context: typer.Context, item: Item) -> None:
    """Send an exchange to Freddie Mac."""
    _act(context, item)


@viewer_app.command()
def amend(context: typer.Context, item: Item, face: Face = None, accounts: Accounts = None) -> None:
    """Change the face or the accounts before release."""
    _act(context, item, face=face, accounts=name_values(accounts))


@viewer_app.command()
def allocate(
    context: typer.Context,
    item: Item,
    accounts: Accounts = None,
    how: Annotated[str, Option(metavar="screen|away|none")] = "screen",
) -> None:
    """Allocate or reallocate, or complete without allocating."""
    _act(context, item, accounts=name_values(accounts), how=how)


@viewer_app.command()
def delete(
    context: typer.Context,
    item: Item,
    reason: str | None = None,
    outcome: Annotated[str, Option(metavar="cancelled|rejected|expired")] = "cancelled",
) -> None:
    """Take an unfinished item off the screen."""
    _act(context, item, reason=reason, outcome=outcome)


@viewer_app.command()
def correct(
    context: typer.Context,
    item: Item,
    face: Face = None,
    price: Price = None,
    accounts: Accounts = None,
    fill: Fill = None,
) -> None:
    """Correct the face or the price of a trade."""
    _act(context, item, face=face, price=price, accounts=name_values(accounts), fill=fill)


@viewer_app.command()
def bust(context: typer.Context, item: Item, reason: str | None = None, fill: Fill = None) -> None:
    """Cancel a trade that is done, or one of its fills."""
    _act(context, item, reason=reason, fill=fill)


@viewer_app.command()
def fill(context: typer.Context, item: Item, face: Face = None, price: Price = None) -> None:
    """Fill an order on the pool screen, in whole or in part."""
    _act(context, item, face=face, price=price)


@viewer_app.command()
def exchange(
    context: typer.Context,
    sell_cusip: str,
    face: str,
    buy_cusip: str | None = None,
    accounts: Accounts = None,
    settlement_date: Settlement = None,
) -> None:
    """Begin an exchange on the screen."""
    _call(context, "POST", "/exchanges", **{**context.params, "accounts": name_values(accounts)})


@viewer_app.command()
def trade(
    context: typer.Context,
    side: str,
    cusip: str,
    face: str,
    price: Price = None,
    accounts: Accounts = None,
    settlement_date: Settlement = None,
) -> None:
    """Book an ordinary trade on the screen."""
    _call(context, "POST", "/trades", **{**context.params, "accounts": name_values(accounts)})


@viewer_app.command()
def mode(
    context: typer.Context,
    automatic: Annotated[bool | None, Option("--automatic/--manual")] = None,
    delay: float | None = None,
    allocate: Annotated[Allocate | None, Option(help=ALLOCATE_HELP)] = None,
    fill_pool: bool | None = None,
) -> None:
    """Show the simulator's status, changing its mode if asked."""
    _call(context, "POST", "/mode", **context.params)


@viewer_app.command()
def behave(
    context: typer.Context, behaviours: Annotated[list[str] | None, Argument(metavar="[NAME=VALUE]...")] = None
) -> None:
    """Set how the items that come next are reported. With nothing given, the defaults return."""
    _call(context, "POST", "/behaviours", behaviours=name_values(behaviours) or {})


@viewer_app.command()
def faults(
    context: typer.Context, rates: Annotated[list[str] | None, Argument(metavar="[NAME=RATE]...")] = None
) -> None:
    """Set the rates of all the faults. With none given, they stop."""
    _call(context, "POST", "/faults", rates=name_values(rates) or {})


@viewer_app.command()
def inject(context: typer.Context, fault: str, count: int = 1) -> None:
    """Apply a fault to the next messages."""
    _call(context, "POST", "/faults/next", fault=fault, count=count)


@viewer_app.command()
def disconnect(context: typer.Context) -> None:
    """Drop the FIX connection without a Logout."""
    _call(context, "POST", "/session/disconnect")


@viewer_app.command()
def reset(context: typer.Context, announce: Annotated[bool, Option(help="Send ResetSeqNumFlag(141).")] = True) -> None:
    """Start the sequence numbers again from 1."""
    _call(context, "POST", "/session/reset", announce=announce)


@viewer_app.command()
def stp(context: typer.Context, directory: Annotated[Path, Argument(help="Not the gateway's STP directory.")]) -> None:
    """Write the venue's own STP files, from its book, for `stp reconcile`."""
    files = _ask(context, "GET", "/stp")
    if taken := [name for name in files if (directory / name).exists()]:
        fail(f"{directory / taken[0]} exists already")
    directory.mkdir(parents=True, exist_ok=True)
    for name, text in files.items():
        (directory / name).write_bytes(text.encode())
        print(directory / name)


def _act(context: typer.Context, item: str, **arguments: object) -> None:
    """Do to an item on the screen what the running command is named for."""
    _call(context, "POST", f"/items/{quote(item, safe='')}/{context.info_name}", **arguments)


def _ask(context: typer.Context, method: str, path: str, **arguments: Any) -> Any:
    import httpx

    port, _ = context.obj
    given = {name: value for name, value in arguments.items() if value is not None}
    params, body = (given, None) if method == "GET" else (None, given)
    try:
        response = httpx.request(method, f"http://127.0.0.1:{port}{path}", params=params, json=body, trust_env=False)
        answer = response.json()
    except (httpx.HTTPError, ValueError) as error:
        fail(f"no simulator answers on control port {port} ({error}); start one with `freddie-gateway simulate`")
    if response.is_error:
        fail(answer.get("detail", response.reason_phrase))
    return answer


def _call(context: typer.Context, method: str, path: str, **arguments: Any) -> None:
    answer, (_, as_json) = _ask(context, method, path, **arguments), context.obj
    if as_json or "session" in answer:
        rich.print_json(data=answer)
    else:
        _print_items(answer.get("items", [answer]))


def _print_items(items: list[dict[str, Any]]) -> None:
    headings = ("Item", "Screen", "List", "ClOrdID", "Legs", "State")
    table = Table(*(Column(heading, overflow="fold") for heading in headings), box=None)
    for item in items:
        legs = "\n".join(f"{leg['side']} {leg['cusip']} {leg['face']}" for leg in item["legs"])
        state = f"blocked: {item['blocked']}" if item["blocked"] else item["state"]
        table.add_row(item["id"], item["screen"], item["list"], "\n".join(item["cl_ord_ids"]), legs, state)
    Console(markup=False).print(table)
