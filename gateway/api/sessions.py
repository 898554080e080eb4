"""The routes by which an admin halts trading and controls a FIX session. Each action is recorded with its author."""

from starlette.responses import Response

from gateway.api.inputs import Admin, Identifier, Json, TheGateway
from gateway.api.openapi import Router, json_body
from gateway.api.outputs import encoded
from gateway.api.problems import documented
from gateway.errors import NotFoundError
from gateway.service.gateway import Gateway
from gateway.service.operations.health import Health, read_health, read_sessions
from gateway.service.sessions import control
from gateway.service.sessions.control import SessionStatus
from gateway.service.sessions.numbers import NAME
from gateway.service.trading.limits import set_halt
from gateway.service.trading.requests import MayBeReasoned, Reasoned, ResendRange, SequenceNumbers, parse
from gateway.settings import FixSettings

router = Router(tags=["Controls"], responses=documented(404, 409, 413))
_WITH_REASON = json_body(Reasoned, example={"reason": "Asked for by the desk."})
_MAYBE_WITH_REASON = json_body(MayBeReasoned, example={"reason": "Asked for by the desk."})
_NUMBERS = json_body(SequenceNumbers, example={"next_out": 120, "reason": "Agreed with Tradeweb support."})
_RANGE = json_body(ResendRange, example={"begin": 120, "end": 140, "reason": "Break B12."})


@router.post("/halt", response_model=Health, openapi_extra=_WITH_REASON)
def halt(gateway: TheGateway, caller: Admin, body: Json) -> Response:
    """Refuse new orders and hold back queued ones, across restarts too. Cancels and allocations still go."""
    set_halt(gateway, True, caller.name, parse(Reasoned, body).reason)
    return encoded(read_health(gateway)[0])


@router.post("/resume", response_model=Health, openapi_extra=_MAYBE_WITH_REASON)
def resume(gateway: TheGateway, caller: Admin, body: Json) -> Response:
    """Lift the halt."""
    set_halt(gateway, False, caller.name, parse(MayBeReasoned, body).reason)
    return encoded(read_health(gateway)[0])


def _session(gateway: Gateway, name: str, status: int = 200) -> Response:
    return encoded(next(found for found in read_sessions(gateway) if found.name == name), status)


def _tradeweb_settings(gateway: Gateway, name: str) -> FixSettings:
    if name != NAME:
        raise NotFoundError(f"the session whose numbers can be controlled is {NAME}, not {name}")
    return gateway.settings.fix


@router.post("/sessions/{name}/logon", response_model=SessionStatus, openapi_extra=_MAYBE_WITH_REASON)
def log_on(gateway: TheGateway, caller: Admin, name: Identifier, body: Json) -> Response:
    """Let the session connect, within its schedule."""
    fix = control.settings_of(gateway.settings, name)
    control.log_on(gateway.database, fix, caller.name, parse(MayBeReasoned, body).reason, name)
    return _session(gateway, name)


@router.post("/sessions/{name}/logout", response_model=SessionStatus, openapi_extra=_MAYBE_WITH_REASON)
def log_out(gateway: TheGateway, caller: Admin, name: Identifier, body: Json) -> Response:
    """Log out and stay out, across restarts too."""
    fix = control.settings_of(gateway.settings, name)
    control.log_out(gateway.database, fix, caller.name, parse(MayBeReasoned, body).reason, name)
    return _session(gateway, name)


@router.post("/sessions/{name}/sequence-numbers", response_model=SessionStatus, openapi_extra=_NUMBERS)
def set_numbers(gateway: TheGateway, caller: Admin, name: Identifier, body: Json) -> Response:
    """Set either sequence number or both, while the session is down."""
    fix, asked = _tradeweb_settings(gateway, name), parse(SequenceNumbers, body)
    control.set_numbers(gateway.database, fix, caller.name, asked.reason, asked.next_in, asked.next_out)
    return _session(gateway, name)


@router.post("/sessions/{name}/resend", status_code=202, response_model=SessionStatus, openapi_extra=_RANGE)
def request_resend(gateway: TheGateway, caller: Admin, name: Identifier, body: Json) -> Response:
    """Ask the venue for its messages again, once the session is up. A report that has come before changes nothing."""
    fix, asked = _tradeweb_settings(gateway, name), parse(ResendRange, body)
    control.request_resend(gateway.database, fix, caller.name, asked.reason, asked.begin, asked.end or None)
    return _session(gateway, name, 202)


@router.post("/sessions/{name}/reset", response_model=SessionStatus, openapi_extra=_WITH_REASON)
def reset_numbers(gateway: TheGateway, caller: Admin, name: Identifier, body: Json) -> Response:
    """Start both numbers again at 1, while the session is down. The next Logon asks the venue to do the same."""
    control.reset_numbers(
        gateway.database, _tradeweb_settings(gateway, name), caller.name, parse(Reasoned, body).reason
    )
    return _session(gateway, name)
