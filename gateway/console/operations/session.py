"""The FIX session's state, the halt, and the message log."""

import re
from typing import Any

from fastapi import APIRouter, HTTPException
from starlette.responses import Response

from gateway.console.inputs import Admin, Form, Posted, Reader, Visit
from gateway.console.pages import attempt, go, page
from gateway.errors import Fault, InvalidError
from gateway.service.auth import access
from gateway.service.operations.health import read_health
from gateway.service.sessions import control
from gateway.service.sessions.history import read_history
from gateway.service.sessions.store import NAME
from gateway.service.trading.limits import set_halt

router = APIRouter()


@router.get("/pulse")
def header_status(visit: Reader) -> Response:
    """Polled by every page."""
    return page(visit, "header_status.html")


def _shown(visit: Visit, typed: Form) -> dict[str, Any]:
    health = read_health(visit.gateway)[0]
    histories, taken = read_history(visit.gateway, health.sessions)
    tokens = access.list_tokens(visit.gateway) if visit.caller.role is access.Role.ADMIN else []
    suspended = [token for token in tokens if token.suspended_at and not token.revoked_at]
    return {"suspended": suspended, "health": health, "histories": histories, "taken": taken, "typed": typed}


@router.get("/session")
def show(visit: Reader) -> Response:
    return page(visit, "session.html", **_shown(visit, Form()))


@router.post("/session")
def halt_or_resume(visit: Admin, form: Posted) -> Response:
    def send() -> Response:
        if form["action"] in ("halt", "resume"):
            halted = form["action"] == "halt"
            set_halt(visit.gateway, halted, visit.caller.name, form.needed_reason(), seen=form["seen"])
        elif form["action"] == "reinstate":
            access.reinstate_tokens(visit.gateway, [form["token"]], visit.caller.name)
        elif form["action"] == "revoke":
            access.revoke_token(visit.gateway, form["token"], visit.caller.name)
        else:
            _control(visit, form)
        return go("/session")

    return attempt(send, visit, "session.html", **_shown(visit, form))


def _control(visit: Visit, form: Form) -> None:
    name, seen = form["session"] or NAME, form["seen"]
    fix = control.settings_of(visit.gateway.settings, name)
    who = visit.gateway.database, fix, visit.caller.name, form.needed_reason()
    match form["action"]:
        case "logon":
            control.log_on(*who, name, seen=seen)
        case "logout":
            control.log_out(*who, name, seen=seen)
        case "numbers" if name == NAME:
            control.set_numbers(*who, _number(form, "next_in"), _number(form, "next_out"), seen=seen)
        case "reset" if name == NAME:
            control.reset_numbers(*who, seen=seen)
        case "resend" if name == NAME:
            control.request_resend(*who, _number(form, "begin") or 0, _number(form, "end") or None, seen=seen)
        case _:
            raise HTTPException(400, "The form names no action that this session has.")


def _number(form: Form, name: str) -> int | None:
    if (text := form[name].strip().replace(",", "")) and not re.fullmatch("[0-9]{1,10}", text):
        raise InvalidError([Fault(name, "must be a whole number")])
    return int(text) if text else None
