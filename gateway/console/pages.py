"""Renders pages. Templates escape everything, and none marks text as safe."""

from collections.abc import Callable
from typing import Any
from urllib.parse import urlencode

from fastapi import Request
from jinja2 import Environment, PackageLoader, StrictUndefined
from starlette.responses import HTMLResponse, RedirectResponse, Response, StreamingResponse

from gateway.console import words
from gateway.console.inputs import COOKIE, ROOT, PageContext, csrf_token
from gateway.domain.lifecycle import DEAD
from gateway.domain.views.refusals import refusals
from gateway.errors import ConflictError, InvalidError, UnavailableError
from gateway.fix.view import indented
from gateway.service.access.tokens import Role
from gateway.service.blotters import blotter
from gateway.service.reports.results import Download

# Title, path, and the role that may go there.
NAVIGATION = (
    ("Today", "/", Role.READER),
    ("Ticket", "/ticket", Role.TRADER),
    ("Upload", "/upload", Role.TRADER),
    ("Exchanges", "/exchanges", Role.READER),
    ("Orders", "/orders", Role.READER),
    ("Trades", "/trades", Role.READER),
    ("Approvals", "/approvals", Role.READER),
    ("Breaks", "/breaks", Role.READER),
    ("Cash", "/cash", Role.READER),
    ("Close", "/days", Role.READER),
    ("Audit", "/audit", Role.READER),
    ("Messages", "/messages", Role.READER),
    ("Session", "/session", Role.READER),
)
_OF_THE_FIRM = {"/breaks", "/days", "/audit", "/messages", "/session"}  # left out of a limited person's menu
# What a page carries over into its own links.
_QUERY = {"q", "status", "day", "cursor", "direction", "type", *words.FILTERS}
UNAVAILABLE = "The database is unavailable. Try again in a moment: a repeat is safe."


def url(path: str, /, **query: object) -> str:
    given = urlencode({name: value for name, value in query.items() if value not in (None, "")})
    return f"{ROOT}{path}{'?' * bool(given)}{given}"


_templates = Environment(
    loader=PackageLoader("gateway.console"),
    autoescape=True,
    undefined=StrictUndefined,
    finalize=words.plain,
    trim_blocks=True,
    lstrip_blocks=True,
    auto_reload=False,
)
_templates.globals.update(url=url, BUCKETS=words.BUCKETS, FILTERS=words.FILTERS, DEAD=DEAD, indented=indented)
for _filter in (
    *(words.face, words.money, words.total, words.moment, words.counted, words.label, words.untagged),
    *(words.message_title, words.without_header, words.lasted, blotter.bucket_of, refusals),
    *(words.action_title, words.reworded, words.sentence),
):
    _templates.filters[_filter.__name__] = _filter


def render(request: Request, template: str, status: int = 200, /, **values: Any) -> Response:
    context: PageContext | None = getattr(request.state, "context", None)
    role = context.caller.role if context else None
    settings = request.app.state.gateway.settings
    pages = [entry for entry in NAVIGATION if settings.orders.enabled or entry[1] != "/orders"]
    if settings.approval.above_face is None and not (context and context.header.approvals):
        pages = [entry for entry in pages if entry[1] != "/approvals"]
    if accounts := context and context.caller.accounts:
        pages = [entry for entry in pages if entry[1] not in _OF_THE_FIRM]
    request.state.refusal = " ".join(values.get("errors", ()))  # for the audit trail
    frame = {
        "own_accounts": sorted(accounts or ()),
        "caller": context and context.caller,
        "trader": role and role.includes(Role.TRADER),
        "admin": role is Role.ADMIN,
        "navigation": [(title, path) for title, path, needed in pages if role and role.includes(needed)],
        "environment": settings.environment,
        "orders_enabled": settings.orders.enabled,
        "csrf": csrf_token(request.cookies.get(COOKIE, "")),
        "header": context and context.header,
        "path": request.url.path.removeprefix(ROOT),
        "query": {name: value for name, value in request.query_params.items() if value and name in _QUERY},
        "backwards": context and context.backwards(),
        "errors": [],
        "now": request.app.state.gateway.clock(),
    }
    return HTMLResponse(_templates.get_template(template).render(frame | values), status)


def page(context: PageContext, template: str, status: int = 200, /, **values: Any) -> Response:
    return render(context.request, template, status, **values)


def go(path: str, /, **query: object) -> Response:
    return RedirectResponse(url(path, **query), 303)


def attached(download: Download) -> Response:
    return StreamingResponse(**download.as_attachment())


def attempt(action: Callable[[], Response], context: PageContext, template: str, /, **values: Any) -> Response:
    """Do what a form asks, or show the form again with the reason for the refusal."""
    try:
        return action()
    except InvalidError as error:
        status, errors = 422, [words.fault(*fault) for fault in error.faults[:50]]
    except ConflictError as error:
        status, errors = 409, [str(error)]
    except UnavailableError:
        status, errors = 503, [UNAVAILABLE]
    return page(context, template, status, errors=list(map(words.sentence, errors)), **values)
