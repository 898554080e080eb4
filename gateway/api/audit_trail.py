"""Records each download and refusal on its way out, the console's too, so that no route can leave one out."""

import re
from contextlib import suppress

from starlette.concurrency import run_in_threadpool
from starlette.datastructures import Headers
from starlette.requests import Request
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from gateway.api.parameters import asks_dry_run
from gateway.errors import UnavailableError
from gateway.service.access import audit_trail
from gateway.service.access.tokens import Caller
from gateway.service.gateway import Gateway


class AuditTrail:
    """Routes leave the `caller`, and the words of a `refusal`, in the request's state."""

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
