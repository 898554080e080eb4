"""Every change in order, as pages or as server-sent events."""

import asyncio
from collections.abc import AsyncIterator
from typing import Annotated

import msgspec
from fastapi import Depends, Header, HTTPException, Request
from fastapi.routing import APIRoute
from fastapi.sse import EventSourceResponse, ServerSentEvent
from starlette.concurrency import run_in_threadpool
from starlette.datastructures import Headers
from starlette.responses import Response
from starlette.routing import Match
from starlette.types import Scope

from gateway.api import event_types
from gateway.api.inputs import AS_READER, CURSOR, Cursor, Limit, TheGateway
from gateway.api.openapi import Router
from gateway.api.outputs import Listing, listing
from gateway.errors import Fault, InvalidError, UnavailableError
from gateway.service.access.tokens import caller_with, digest
from gateway.service.blotters.records import EventView, Records

router = Router(tags=["Events"], dependencies=[AS_READER])

MEDIA_TYPE = "text/event-stream"
MAX_STREAMS = 50
POLL_SECONDS = 0.2
LastEventId = Annotated[str | None, Header(pattern=CURSOR, description="For a stream. It overrides `cursor`.")]


def _last_seen(gateway: TheGateway, cursor: Cursor = None, last_event_id: LastEventId = None) -> int:
    if (seen := int(last_event_id or cursor or 0)) > (last := Records(gateway).last_event()):
        detail = f"is past the last event, {last}: it is from another database, or this copy has yet to be restored"
        raise InvalidError([Fault("cursor", detail)])
    return seen


LastSeen = Annotated[int, Depends(_last_seen)]


class _StreamRoute(APIRoute):
    """Matches only a request that accepts a stream. Any other goes on to `list_events`, at the same path."""

    def matches(self, scope: Scope) -> tuple[Match, Scope]:
        return super().matches(scope) if MEDIA_TYPE in Headers(scope=scope).get("accept", "") else (Match.NONE, {})


async def _count_stream(request: Request) -> AsyncIterator[None]:
    streams: set[object] = request.app.state.streams
    if len(streams) >= MAX_STREAMS:
        raise HTTPException(503, f"{MAX_STREAMS} event streams are open already.", {"Retry-After": "5"})
    streams.add(stream := object())
    try:
        yield
    finally:
        streams.discard(stream)


async def stream_events(request: Request, gateway: TheGateway, seen: LastSeen) -> AsyncIterator[ServerSentEvent]:
    """Ends when the token is revoked or expires, or the database fails. The client connects again with its last id."""
    token = digest(request.headers["authorization"].split()[-1])

    def poll() -> tuple[list[EventView], int] | None:
        try:
            return Records(gateway).event_page(seen, 200) if caller_with(gateway, token) else None
        except UnavailableError:
            return None

    yield ServerSentEvent(retry=1000)
    while (found := await run_in_threadpool(poll)) is not None:
        events, seen = found
        for event in events:
            yield ServerSentEvent(id=str(event.id), event=event.type, raw_data=msgspec.json.encode(event).decode())
        if not events:
            await asyncio.sleep(POLL_SECONDS)


router.add_api_route(
    "/events",
    stream_events,
    dependencies=[Depends(_count_stream)],
    response_class=EventSourceResponse,
    route_class_override=_StreamRoute,
    include_in_schema=False,
)


@router.get("/events", response_model=Listing[event_types.EventView], responses={200: {"content": {MEDIA_TYPE: {}}}})
def list_events(gateway: TheGateway, seen: LastSeen, limit: Limit = 100) -> Response:
    """`next_cursor` is never null: keep it, and ask again. With `Accept: text/event-stream`, the events stream."""
    return listing(*Records(gateway).event_page(seen, limit))
