"""The web console: an application of its own, to be mounted at ROOT."""

import re
from contextlib import suppress
from http import HTTPStatus
from pathlib import Path

import structlog
from fastapi import FastAPI, Request
from fastapi.exceptions import RequestValidationError
from starlette.datastructures import MutableHeaders
from starlette.exceptions import HTTPException
from starlette.responses import Response
from starlette.staticfiles import StaticFiles
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from gateway.console import (
    access,
    approvals,
    breaks,
    closing,
    messages,
    operations,
    repairs,
    reports,
    sessions,
    uploads,
    words,
)
from gateway.console.blotters import pages
from gateway.console.inputs import ROOT, SignedOutError, recognise
from gateway.console.pages import UNAVAILABLE, go, render
from gateway.console.trading import changes, details, lists, ticket
from gateway.errors import ForbiddenError, GatewayError, InvalidError, NotFoundError, UnavailableError
from gateway.service.gateway import Gateway

log = structlog.get_logger()

AREAS = (
    access,
    messages,
    ticket,
    reports,
    changes,
    closing,
    repairs,
    operations,
    pages,
    details,
    lists,
    uploads,
    approvals,
    breaks,
    sessions,
)
_TITLES = {403: "Not allowed", 404: "Not found", 413: "Too large", 500: "Something failed", 503: "Not available now"}
_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; "
        "form-action 'self'; base-uri 'none'; frame-ancestors 'none'"
    ),
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
}


def create_console(gateway: Gateway) -> ASGIApp:
    app = FastAPI(openapi_url=None, redirect_slashes=False)
    app.state.gateway, app.state.action_kinds = gateway, {}
    for area in AREAS:
        app.include_router(area.router)
    app.mount("/static", StaticFiles(directory=Path(__file__).with_name("static")))
    for kind in (SignedOutError, GatewayError, HTTPException, RequestValidationError, Exception):
        app.add_exception_handler(kind, _explain)

    async def with_headers(scope: Scope, receive: Receive, send: Send) -> None:
        async def add(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                headers.update(_HEADERS)
                # Assets are checked against their ETag. Positions stay out of the browser's cache.
                headers["Cache-Control"] = "no-cache" if "etag" in headers else "no-store"
            await send(message)

        await app(scope, receive, add)

    return with_headers


def _explain(request: Request, error: Exception) -> Response:
    match error:
        case SignedOutError():
            # A form's address may take only a POST, so the way back is to the page that held the form.
            back = str(request.url) if request.method == "GET" else request.headers.get("referer", "")
            wanted = re.sub(rf"^\w+://[^/]*{ROOT}", "", back)
            return go("/sign-in", next=wanted if wanted != "/" else None)
        case RequestValidationError() | HTTPException(status_code=404, detail=HTTPStatus.NOT_FOUND.phrase):
            status, detail = 404, "There is no such page."
        case HTTPException():
            status, detail = error.status_code, error.detail
        case UnavailableError():
            log.warning("page not served", cause=str(error))
            status, detail = 503, UNAVAILABLE
        case ForbiddenError():
            status, detail = 403, str(error)
        case InvalidError():
            status, detail = 422, "; ".join(words.fault(*fault) for fault in error.faults[:10])
        case GatewayError():
            status, detail = 404 if isinstance(error, NotFoundError) else 422, str(error)
        case _:
            status, detail = 500, "The gateway failed, and its log says why."
    if status < 500 and not hasattr(request.state, "context"):  # no route was found, and the page still needs its menu
        with suppress(SignedOutError, GatewayError):
            recognise(request)
    return render(request, "problem.html", status, title=_TITLES.get(status, "That cannot be done"), errors=[detail])
