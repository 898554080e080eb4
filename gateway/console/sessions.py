"""The Session page, with the FIX sessions' state and controls, the halt and the suspended tokens."""

import re
from typing import Any

from fastapi import APIRouter, HTTPException
from starlette.responses import Response

from gateway.console.inputs import Admin, Form, PageContext, Posted, Reader
from gateway.console.pages import attempt, go, page
from gateway.errors import Fault, InvalidError
from gateway.service.access import tokens as access
from gateway.service.operations.health import read_health
from gateway.service.sessions import control
from gateway.service.sessions.numbers import NAME
from gateway.service.trading.limits import set_halt

router = APIRouter()


@router.get("/pulse")
def header_status(context: Reader) -> Response:
    """Return the status in the header, which every page polls."""
    return page(context, "header_status.html")


def _page_values(context: PageContext, typed: Form) -> dict[str, Any]:
    health = read_health(context.gateway)[0]
    histories, taken = control.read_history(context.gateway, health.sessions)
    tokens = access.list_tokens(context.gateway) if context.caller.role is access.Role.ADMIN else []
    suspended = [token for token in tokens if token.suspended_at and not token.revoked_at]
    return {"suspended": suspended, "health": health, "histories": histories, "taken": taken, "typed": typed}


@router.get("/session")
def show(context: Reader) -> Response:
    return page(context, "session.html", **_page_values(context, Form()))


@router.post("/session")
def halt_or_resume(context: Admin, form: Posted) -> Response:
    def send() -> Response:
        if form["action"] in ("halt", "resume"):
            halted = form["action"] == "halt"
            set_halt(context.gateway, halted, context.caller.name, form.needed_reason(), expected_version=form["seen"])
        elif form["action"] == "reinstate":
            access.reinstate_tokens(context.gateway, [form["token"]], context.caller.name)
        elif form["action"] == "revoke":
            access.revoke_token(context.gateway, form["token"], context.caller.name)
        else:
            _control(context, form)
        return go("/session")

    return attempt(send, context, "session.html", **_page_values(context, form))


def _control(context: PageContext, form: Form) -> None:
    name, expected_version = form["session"] or NAME, form["seen"]
    fix = control.settings_of(context.gateway.settings, name)
    who = context.gateway.database, fix, context.caller.name, form.needed_reason()
    match form["action"]:
        case "logon":
            control.log_on(*who, name, expected_version=expected_version)
        case "logout":
            control.log_out(*who, name, expected_version=expected_version)
        case "numbers" if name == NAME:
            control.set_numbers(
                *who, _number(form, "next_in"), _number(form, "next_out"), expected_version=expected_version
            )
        case "reset" if name == NAME:
            control.reset_numbers(*who, expected_version=expected_version)
        case "resend" if name == NAME:
            control.request_resend(
                *who, _number(form, "begin") or 0, _number(form, "end") or None, expected_version=expected_version
            )
        case _:
            raise HTTPException(400, "The form names no action that this session has.")


def _number(form: Form, name: str) -> int | None:
    if (text := form[name].strip().replace(",", "")) and not re.fullmatch("[0-9]{1,10}", text):
        raise InvalidError([Fault(name, "must be a whole number")])
    return int(text) if text else None
