"""The feed of every change in order, as pages or as server-sent events."""

import asyncio
from collections.abc import AsyncIterator
from contextlib import suppress
from datetime import datetime
from typing import Annotated, Any, Literal

import msgspec
from fastapi import Depends, Header, HTTPException, Request
from fastapi.routing import APIRoute
from fastapi.sse import EventSourceResponse, ServerSentEvent
from pydantic import Field, RootModel
from starlette.concurrency import run_in_threadpool
from starlette.datastructures import Headers
from starlette.responses import Response
from starlette.routing import Match
from starlette.types import Scope

from gateway.api.inputs import AS_READER, CURSOR, Cursor, Limit, TheGateway
from gateway.api.openapi import Router
from gateway.api.outputs import Described, Listing, listing
from gateway.domain.ids import serial_at
from gateway.domain.lifecycle import Status
from gateway.domain.order import OrderStatus
from gateway.domain.trade_groups.changes import BookingAction
from gateway.domain.views.approval import ApprovalView
from gateway.domain.views.order import OrderView
from gateway.domain.views.resources import BreakView, ExchangeView, MergedView, TradeView
from gateway.errors import Fault, InvalidError, UnavailableError
from gateway.service.access.tokens import caller_with, digest
from gateway.service.blotters import records
from gateway.service.blotters.records import Records

router = Router(tags=["Events"], dependencies=[AS_READER])

MEDIA_TYPE = "text/event-stream"
MAX_STREAMS = 50
POLL_SECONDS = 0.2  # for the events of another machine or of a request, which wake no stream
LastEventId = Annotated[str | None, Header(pattern=CURSOR, description="For a stream. It overrides `cursor`.")]
_ExchangeType: Any = Literal[tuple(f"exchange.{change}" for change in (*Status, "updated"))]
_OrderType: Any = Literal[tuple(f"order.{change}" for change in (*OrderStatus, "updated"))]
_APPROVAL_CHANGES = ("requested", "updated", "approved", "declined", "withdrawn", "expired")
_ApprovalType: Any = Literal[tuple(f"approval.{change}" for change in _APPROVAL_CHANGES)]


class _Event(Described):
    id: int
    at: datetime
    subject: str
    booking: BookingAction | None


class ExchangeEvent(_Event):
    type: _ExchangeType
    data: ExchangeView


class OrderEvent(_Event):
    type: _OrderType
    data: OrderView


class TradeEvent(_Event):
    """About a trade that is neither an exchange's leg nor an order's fill."""

    type: Literal["trade.created", "trade.updated"]
    data: TradeView


class MergedEvent(_Event):
    """Retracts the subject. `booking` is `reverse` if it had been booked."""

    type: Literal["exchange.merged", "trade.merged"]
    data: MergedView


class BreakEvent(_Event):
    type: Literal["break.opened", "break.explained", "break.resolved"]
    data: BreakView


class ApprovalEvent(_Event):
    type: _ApprovalType
    data: ApprovalView


class EventView(RootModel[Any]):
    """`data` is the resource as it then stood. `booking` tells the OMS what to do with it."""

    root: Annotated[
        ExchangeEvent | OrderEvent | TradeEvent | MergedEvent | BreakEvent | ApprovalEvent, Field(discriminator="type")
    ]


def _last_seen(gateway: TheGateway, cursor: Cursor = None, last_event_id: LastEventId = None) -> int:
    seen, last = int(last_event_id or cursor or 0), Records(gateway).last_event()
    if seen > max(last, serial_at(gateway.clock())):  # any lower id may be from a database that has been lost
        raise InvalidError([Fault("cursor", f"is past the last event, {last}, and past any id given up to now")])
    return seen


LastSeen = Annotated[int, Depends(_last_seen)]


class _StreamRoute(APIRoute):
    """A route that matches only a request that accepts a stream. Any other goes on to `list_events`."""

    def matches(self, scope: Scope) -> tuple[Match, Scope]:
        return super().matches(scope) if MEDIA_TYPE in Headers(scope=scope).get("accept", "") else (Match.NONE, {})


async def _listen(request: Request) -> AsyncIterator[asyncio.Event]:
    """Count a stream as open, and yield an event that is set whenever this machine's worker has applied messages."""
    streams: set[asyncio.Event] = request.app.state.streams
    if len(streams) >= MAX_STREAMS:
        raise HTTPException(503, f"{MAX_STREAMS} event streams are open already.", {"Retry-After": "5"})
    wakeup, loop = request.app.state.gateway.stream_wakeup, asyncio.get_running_loop()

    def wake_all() -> None:
        wakeup.clear()
        for each in streams:
            each.set()

    loop.add_reader(wakeup, wake_all)
    streams.add(woken := asyncio.Event())
    try:
        yield woken
    finally:
        streams.discard(woken)
        if not streams:
            loop.remove_reader(wakeup)


async def stream_events(
    request: Request, gateway: TheGateway, seen: LastSeen, woken: Annotated[asyncio.Event, Depends(_listen)]
) -> AsyncIterator[ServerSentEvent]:
    """Stream events until the token stops working or the database fails. The client resumes from its last id."""
    token = digest(request.headers["authorization"].split()[-1])

    def poll() -> tuple[list[records.EventView], int] | None:
        try:
            return Records(gateway).event_page(seen, 200) if caller_with(request.app.state.gateway, token) else None
        except UnavailableError:
            return None

    yield ServerSentEvent(retry=1000)
    while (found := await run_in_threadpool(poll)) is not None:
        events, seen = found
        for event in events:
            yield ServerSentEvent(id=str(event.id), event=event.type, raw_data=msgspec.json.encode(event).decode())
        if not events:
            # Many streams take turns, so that together they never read more often than they would poll.
            pause = POLL_SECONDS * (len(request.app.state.streams) - 1) / MAX_STREAMS
            await asyncio.sleep(pause)
            with suppress(TimeoutError):
                await asyncio.wait_for(woken.wait(), POLL_SECONDS - pause)
        woken.clear()


router.add_api_route(
    "/events",
    stream_events,
    response_class=EventSourceResponse,
    route_class_override=_StreamRoute,
    include_in_schema=False,
)


@router.get("/events", response_model=Listing[EventView], responses={200: {"content": {MEDIA_TYPE: {}}}})
def list_events(gateway: TheGateway, seen: LastSeen, limit: Limit = 100) -> Response:
    """List every change in order, or stream them with `Accept: text/event-stream`. `next_cursor` is never null."""
    return listing(*Records(gateway).event_page(seen, limit))
