"""Responses. Stored JSON goes out as it is, and the models here describe it for OpenAPI."""

from collections.abc import Callable, Sequence
from typing import Any, Generic, TypeVar

import msgspec
from pydantic import BaseModel, ConfigDict
from starlette.responses import Response, StreamingResponse

from gateway.api.problems import documented
from gateway.domain.views.resources import ExchangeView
from gateway.service.blotters.records import Page
from gateway.service.gateway import Gateway
from gateway.service.reports.results import MEDIA_TYPES, Download
from gateway.service.trading.dry_run import DryRun, dry_run
from gateway.service.trading.submit import Submitted

T = TypeVar("T")
DRY_RUN: dict[int | str, dict[str, Any]] = {200: {"model": DryRun, "description": "A dry run."}}
REPEAT = "The same request was taken before. Nothing is sent. Or, a dry run."


class Described(BaseModel):
    model_config = ConfigDict(defer_build=True)  # only OpenAPI needs it


class Listing(Described, Generic[T]):
    items: list[T]
    next_cursor: str | None


class ExchangeList(Described):
    name: str
    exchanges: list[ExchangeView]


def stored(body: str, status: int = 200) -> Response:
    """Answer with JSON that is already encoded, as the store holds it."""
    return Response(body, status, media_type="application/json")


def encoded(value: object, status: int = 200) -> Response:
    return Response(msgspec.json.encode(value), status, media_type="application/json")


def listing(items: Sequence[object], next_cursor: int | None = None) -> Response:
    values = [msgspec.Raw(item) if isinstance(item, str) else item for item in items]
    return encoded({"items": values, "next_cursor": None if next_cursor is None else str(next_cursor)})


def paged(page: Page[Any]) -> Response:
    return listing(page.items, page.next_cursor)


def outcomes(items: Sequence[object]) -> Response:
    """Answer 202 with what became of each exchange of a list or an upload."""
    return encoded({"items": items, "next_cursor": None}, 202)


def exchange_list(name: str | None, bodies: Sequence[str], status: int = 200) -> Response:
    return encoded({"name": name, "exchanges": [msgspec.Raw(body) for body in bodies]}, status)


def answer(gateway: Gateway, is_dry_run: bool, action: Callable[[Gateway], Response]) -> Response:
    """Return the action's own response, or in a dry run the messages that it would send."""
    return encoded(dry_run(gateway, action)) if is_dry_run else action(gateway)


def submitted(result: Submitted) -> Response:
    status = 201 if result.created else 200
    return (
        exchange_list(result.list_name, result.bodies, status) if result.list_name else stored(result.bodies[0], status)
    )


def files(*media_types: str) -> dict[int | str, dict[str, Any]]:
    return {200: {"content": {media_type: {} for media_type in media_types}}}


SHEETS, ZIP = files(*MEDIA_TYPES.values()), files("application/zip")


def attached(download: Download) -> Response:
    return StreamingResponse(**download.as_attachment())


def submits(model: type, body: dict[str, Any]) -> dict[str, Any]:
    """Return the options of a route that takes a new exchange, list or order."""
    responses = {200: {"model": model | DryRun, "description": REPEAT}, **documented(409, 413)}
    return {"status_code": 201, "response_model": model, "responses": responses, "openapi_extra": body}


def queues(model: type, *refusals: int, body: dict[str, Any] | None = None) -> dict[str, Any]:
    """Return the options of a route that queues messages about an existing exchange, list or order."""
    responses = DRY_RUN | documented(*refusals)
    return {"status_code": 202, "response_model": model, "responses": responses, "openapi_extra": body}


def done_or_waiting(body: str, approval: str | None) -> Response:
    """Answer 200, or 202 with the `Location` of the approval that the change waits for."""
    response = stored(body, 202 if approval else 200)
    if approval:
        response.headers["Location"] = f"/v1/approvals/{approval}"
    return response


def may_await_approval(model: object) -> dict[int | str, dict[str, Any]]:
    """Document the 202 of `done_or_waiting`."""
    return {202: {"model": model, "description": "It waits for the approval that `Location` names."}}
