"""`show` prints an exchange, order or trade, with its timeline."""

import json
from datetime import datetime
from typing import Annotated, Any

import typer
from rich.console import Console

from gateway.cli.common import AsJson, field_lines, figure, opened, safe, table, terminal
from gateway.domain.calendar import NEW_YORK
from gateway.domain.cash.amounts import AMOUNT_NAMES
from gateway.domain.facts import to_json
from gateway.service.blotters.timeline import Step, timelines

_LABELS = {
    "price": "Price",
    "waiting_for": "Waiting for",
    "reason": "The venue said",
    "secondary_order_id": "SecondaryOrderID",
    "exchange_id": "Exchange ID",
    "float_compensation": "Float compensation",
    "currency": "Currency",
    "dealer": "Dealer",
    "security_type": "Security type",
}


def show(
    identifier: Annotated[
        str,
        typer.Argument(
            help="Our id, the OMS reference, any FIX identifier, an Exchange ID, a break's id or a list's name."
        ),
    ],
    brief: Annotated[bool, typer.Option("--brief", help="Leave out the messages' fields and the STP rows.")] = False,
    as_json: AsJson = False,
) -> None:
    """Show an exchange, order or trade and its timeline, with its messages decoded."""
    console, printers = terminal(), {"exchanges": _print_exchange, "orders": _print_order, "trades": _print_trade}
    printed: set[int] = set()
    for timeline in timelines(opened(), identifier.strip()):
        found = {kind: [json.loads(body) for body in getattr(timeline, kind)] for kind in printers}
        if as_json:
            print(to_json(found | {"timeline": timeline.steps}))
            continue
        for kind, views in found.items():
            for view in views:
                printers[kind](console, view)
        for step in timeline.steps:
            _print_step(console, step, brief, printed)
        console.print()


def _print_exchange(console: Console, exchange: dict[str, Any]) -> None:
    name = exchange["reference"] or "begun on the screen"
    console.print(safe(f"Exchange {exchange['id']} ({name}): {exchange['status']}"), style="bold")
    _print_fields(console, exchange, "waiting_for", "reason", "secondary_order_id", "exchange_id", "float_compensation")
    _print_pending(console, exchange)
    _print_repairs_and_rebook(console, exchange)
    for difference in exchange["differences"]:
        console.print(safe("{field}: requested {requested}, confirmed {confirmed}".format(**difference)))
    legs = [
        (label, leg["cusip"], figure(leg["original_face"]), leg["order_id"], leg["stage"])
        for label, leg in (("Sell 45", exchange["sell"]), ("Buy 55", exchange["buy"]))
        if leg
    ]
    console.print("", table("Leg", "CUSIP", ">Face", "OrderID", "Stage", rows=legs), "")
    accounts = [
        (
            a["account"] + " (void)" * a.get("void", False),
            figure(a["original_face"]),
            a["exchange_id"],
            _amount(a, "float_compensation"),
        )
        for a in (*exchange["allocations"], *exchange.get("former_allocations", ()))
    ]
    if accounts:
        console.print(table("Account", ">Face", "Exchange ID", ">Float", rows=accounts), "")


def _print_order(console: Console, order: dict[str, Any]) -> None:
    console.print(safe("Order {id} ({reference}): {status}".format(**order)), style="bold")
    asked = f"{order['side'].capitalize()} {figure(order['original_face'])} of {order['cusip']}"
    console.print(safe(f"{asked} at {order['limit_price'] or 'market'}; {figure(order['filled_face'])} filled"))
    _print_fields(console, order, "price", "waiting_for", "reason")
    for asked in order["amendments"]:
        terms = f"{figure(asked['original_face'])} at {asked['limit_price'] or 'market'}"
        console.print(safe(f"Amendment to {terms}: {asked['status']}. {asked['reason'] or ''}".rstrip()))
    _print_pending(console, order)
    _print_repairs_and_rebook(console, order)
    console.print()


def _print_trade(console: Console, trade: dict[str, Any]) -> None:
    """An exchange's legs and an order's fill are trades too, so their cash, fills and accounts are shown here."""
    said = f"{trade['side']} {figure(trade['original_face'])} of {trade['cusip']}, {trade['status']}"
    console.print(safe(f"Trade {trade['id']} ({trade['kind']}): {said}"), style="bold")
    for name in ("price", *AMOUNT_NAMES, "factor", "current_face"):
        if trade[name] is not None:
            console.print(f"{name.replace('_', ' ').capitalize()}: {_amount(trade, name)}")
    _print_fields(console, trade, "currency", "dealer", "security_type")
    if trade["open_breaks"]:
        console.print(f"Open breaks: {', '.join(trade['open_breaks'])}")
    _print_repairs_and_rebook(console, trade)
    console.print()
    fills = [
        (f["exec_id"], figure(f["original_face"]), f["price"], _new_york(datetime.fromisoformat(f["executed_at"])))
        for f in trade["fills"]
    ]
    if fills:
        console.print(table("Fill", ">Face", ">Price", "Executed", rows=fills), "")
    accounts = [
        (a["account"], figure(a["original_face"]), *(_amount(a, name) for name in AMOUNT_NAMES))
        for a in trade["allocations"]
    ]
    if accounts:
        console.print(table("Account", ">Face", ">Principal", ">Accrued interest", ">Net money", rows=accounts), "")


def _print_fields(console: Console, view: dict[str, Any], *names: str) -> None:
    """The reason for a person's void is printed with the repair, and not as the venue's words."""
    void = any(repair["action"] == "void" for repair in view.get("repairs", ()))
    for name in names:
        if view[name] and not (void and name == "reason"):
            console.print(safe(f"{_LABELS[name]}: {view[name]}"))


def _amount(holder: dict[str, Any], name: str) -> str:
    return figure(holder[name]) + " (derived)" * (name in holder["derived"])


def _print_pending(console: Console, view: dict[str, Any]) -> None:
    if view["waiting_since"]:
        since = _new_york(datetime.fromisoformat(view["waiting_since"]))
        console.print(f"It has been the {view['next_move']}'s move since {since}.")
    if asked := view["pending_allocation"]:
        accounts = ", ".join(f"{a['account']} {figure(a['original_face'])}" for a in asked["allocations"])
        console.print(safe(f"{'Reallocation' if asked['replace'] else 'Allocation'} {asked['status']}: {accounts}"))


def _print_repairs_and_rebook(console: Console, view: dict[str, Any]) -> None:
    for repair in view.get("repairs", ()):
        what = " ".join(filter(None, (repair["action"].replace("exchange_id", "Exchange ID"), repair["value"])))
        what += f" for {repair['account']}" if repair["account"] else ""
        who = f"{repair['entered_by']} at {_new_york(datetime.fromisoformat(repair['at']))}"
        console.print(safe(f"Repair {repair['id']}, entered by {who}: {what}. {repair['reason']}"))
    if view["awaiting_rebook"]:
        console.print("Awaiting rebook: since an upgrade it would be booked differently. See `rebook --list`.")


def _new_york(moment: datetime) -> str:
    return f"{moment.astimezone(NEW_YORK):%Y-%m-%d %H:%M:%S %Z}"


def _print_step(console: Console, step: Step, brief: bool, printed: set[int]) -> None:
    """Print a message's fields only once, since every exchange of a list has the whole list in its timeline."""
    when = _new_york(step.at)
    console.print(safe(f"{when}  {step.kind:<8}  {step.summary}"), style=None if brief else "bold")
    if brief:
        return
    lines = [row.rstrip(", ") for row in step.stp_rows or []]
    if step.message:
        lines = ["Its fields are shown above."] if step.message.id in printed else field_lines(step.decoded or [])
        printed.add(step.message.id)
    if lines:
        print("\n".join(f"    {safe(line)}" for line in lines))
