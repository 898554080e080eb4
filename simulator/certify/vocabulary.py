"""Every step that a case can take, by actor and verb, and the check of a step's keys before anything runs."""

import inspect
from collections.abc import Callable, Mapping
from functools import cache
from typing import Any

from pydantic import BaseModel, ConfigDict, ValidationError, create_model

from simulator.behaviours import read_behaviours
from simulator.certify import actions, checks
from simulator.certify.scene import is_reference
from simulator.control import ITEM_ACTIONS
from simulator.viewer import Viewer

STEPS: dict[str, dict[str, Callable[..., str | None]]] = {
    "oms": {
        "submit": actions.submit,
        "submit_list": actions.submit_list,
        "submit_order": actions.submit_order,
        "allocate": actions.allocate,
        "amend": actions.amend,
        "cancel": actions.cancel,
        "ask_status": actions.ask_status,
        "accept": actions.accept,
        "post": actions.post,
    },
    "trader": {action: actions.trader(action) for action in (*ITEM_ACTIONS, "begin_exchange", "book_trade")},
    "venue": {
        "behave": actions.behave,
        "inject": actions.inject,
        "mismatch": actions.mismatch,
        "next_day": actions.next_day,
        "send": actions.send,
        "disconnect": actions.disconnect,
        "reset": actions.reset_venue,
    },
    "gateway": {
        "kill": actions.kill,
        "start": actions.start,
        "logout": actions.operator("logout"),
        "logon": actions.operator("logon"),
        "reset": actions.operator("reset"),
        "skip_numbers": actions.skip_numbers,
    },
    "expect": {
        "exchange": checks.subject("exchange"),
        "order": checks.subject("order"),
        "exchanges": checks.exchanges,
        "reason": checks.reason,
        "trade": checks.trade,
        "screen": checks.screen,
        "sent": checks.messages("gateway"),
        "received": checks.messages("venue"),
        "stp": checks.stp,
        "booked": checks.booked,
        "bookings": checks.bookings,
        "live_stp": checks.live_stp,
        "break": checks.a_break,
    },
}


def check_step(actor: str, verb: object, arguments: Mapping[str, Any]) -> None:
    if not isinstance(verb, str) or verb not in STEPS[actor]:
        raise ValueError(f"there is no step {actor} = {verb!r}; choose from {', '.join(STEPS[actor])}")
    if actor == "expect" and not arguments:
        raise ValueError("it expects nothing")
    if verb == "behave":
        read_behaviours({name: value for name, value in arguments.items() if not is_reference(value)})
    try:
        _model(actor, verb).model_validate(arguments)
    except ValidationError as error:
        # What a reference stands for is known only when the step runs.
        faults = [f for f in error.errors() if f["type"] == "extra_forbidden" or not is_reference(f["input"])]
        if faults:
            raise ValueError("; ".join(map(describe, faults))) from None


def describe(fault: Mapping[str, Any]) -> str:
    message = "there is no such key" if fault["type"] == "extra_forbidden" else fault["msg"]
    return f"{'.'.join(map(str, fault['loc']))}: {message.removeprefix('Value error, ')}"


@cache
def _model(actor: str, verb: str) -> type[BaseModel]:
    """The trader's steps take what the viewer's methods take."""
    function = getattr(Viewer, verb) if actor == "trader" else STEPS[actor][verb]
    parameters = list(inspect.signature(function).parameters.values())[1:]
    fields: dict[str, Any] = {
        each.name: (each.annotation, ... if each.default is each.empty else each.default)
        for each in parameters
        if each.kind is not each.VAR_KEYWORD
    }
    open_ended = len(fields) < len(parameters)
    if actor == "trader":
        fields.pop("name", None)
        fields["refused"] = (str, "")
    return create_model(verb, __config__=ConfigDict(extra="allow" if open_ended else "forbid"), **fields)
