"""The routes for API tokens and for the record of actions, and the middleware that records downloads and refusals."""

import re
from contextlib import suppress
from datetime import date
from typing import Annotated, Literal

from fastapi import Query
from starlette.concurrency import run_in_threadpool
from starlette.datastructures import Headers
from starlette.requests import Request
from starlette.responses import Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from gateway.api.inputs import AS_READER, Admin, Filter, Identifier, Paging, TheGateway, asks_dry_run
from gateway.api.openapi import Router
from gateway.api.outputs import SHEETS, Listing, attached, listing, paged
from gateway.api.problems import documented
from gateway.errors import UnavailableError
from gateway.service.access import audit_trail, tokens
from gateway.service.access.tokens import Caller
from gateway.service.blotters.records import ActionFilter, ActionView, Records
from gateway.service.gateway import Gateway

router = Router(tags=["Controls"], responses=documented(404, 409, 413))


@router.get("/tokens", response_model=Listing[tokens.TokenView])
def list_tokens(gateway: TheGateway, _caller: Admin) -> Response:
    """List the tokens. No route creates one."""
    return listing(tokens.list_tokens(gateway))


@router.post("/tokens/{name}/reinstate", response_model=Listing[tokens.TokenView])
def reinstate_token(gateway: TheGateway, caller: Admin, name: Identifier) -> Response:
    """Let a token that a restore has suspended work again."""
    tokens.reinstate_tokens(gateway, [name], caller.name)
    return listing([token for token in tokens.list_tokens(gateway) if token.name == name])


@router.post("/tokens/{name}/revoke", response_model=Listing[tokens.TokenView])
def revoke_token(gateway: TheGateway, caller: Admin, name: Identifier) -> Response:
    """Stop a token from working, at once and on every instance."""
    tokens.revoke_token(gateway, name, caller.name)
    return listing([token for token in tokens.list_tokens(gateway) if token.name == name])


@router.get("/actions", dependencies=[AS_READER], response_model=Listing[ActionView], responses=SHEETS)
def list_actions(
    gateway: TheGateway,
    page_request: Paging,
    person: Filter = None,
    kind: Filter = None,
    subject: Filter = None,
    day: Annotated[date | None, Query(description="In New York.")] = None,
    format: Literal["json", "csv", "xlsx"] = "json",
) -> Response:
    """List who did what, and why. As CSV or xlsx it has every action that matches, oldest first, and is not paged."""
    wanted = ActionFilter(person, kind, subject, day)
    if format == "json":
        return paged(Records(gateway).actions(page_request, wanted))
    return attached(audit_trail.export_actions(gateway, wanted, format))


class AuditTrail:
    """Middleware that records downloads and refusals. It finds the `caller` and `refusal` in the request's state."""

    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self._app(scope, receive, send)
        gateway, state = scope["app"].state.gateway, scope.setdefault("state", {})

        async def recording(message: Message) -> None:
            if message["type"] == "http.response.start":
                status, disposition = message["status"], Headers(raw=message["headers"]).get("content-disposition")
                if disposition or 400 <= status < 500:
                    why = state.get("refusal", "")
                    await run_in_threadpool(
                        _record, gateway, Request(scope), state.get("caller"), status, disposition, why
                    )
            await send(message)

        return await self._app(scope, receive, recording)


def _record(
    gateway: Gateway, request: Request, caller: Caller | None, status: int, disposition: str | None, why: str
) -> None:
    actor, credential = (caller.name, caller.credential) if caller else (audit_trail.NOBODY,) * 2
    path, query = request.scope["path"], request.scope["query_string"].decode("latin-1")
    if disposition:  # if this cannot be recorded, the file does not leave
        name = re.sub(r'^.*filename="?|"$', "", disposition)
        audit_trail.record_download(gateway, actor, name, f"{path}?{query}".removesuffix("?"))
        return
    # A refused change is recorded whatever its status. A dry run asks for none.
    changes = request.method not in ("GET", "HEAD") and not asks_dry_run(request)
    if status in (401, 403, 429) or (caller and changes):
        with suppress(UnavailableError):
            audit_trail.record_refusal(gateway, actor, credential, status, f"{request.method} {path}", why)
