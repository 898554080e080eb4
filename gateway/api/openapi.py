"""Describes bodies for OpenAPI. Routes read their own JSON, so that one pass finds every fault, and write their own."""

from collections.abc import Callable
from functools import cache
from threading import Lock
from typing import Any

from fastapi import APIRouter, FastAPI, Request
from pydantic import BaseModel
from pydantic.json_schema import models_json_schema
from starlette.responses import JSONResponse, Response

from gateway.api.problems import Problem
from gateway.service.trading.requests import MayBeReasoned

_REFERENCE = "#/components/schemas/{model}"
_models: list[type[BaseModel]] = [Problem]

ALLOCATIONS = [{"account": "GROWTH", "original_face": "600000"}, {"account": "INCOME", "original_face": "400000"}]
_TERMS = {"sell_cusip": "3128MJ3P3", "original_face": "1000000", "settlement_date": "2030-01-15"}
BOTH_SIDES = {
    "reference": "OMS-1",
    **_TERMS,
    "buy_cusip": "3132DMKF1",
    "allocation_mode": "pre",
    "allocations": ALLOCATIONS,
}
ONE_SIDE = {"reference": "OMS-2", **_TERMS, "allocation_mode": "post"}
LIMIT_ORDER = {
    "reference": "OMS-4",
    "side": "buy",
    "cusip": "3132DMKF1",
    "original_face": "1000000",
    "order_type": "limit",
    "limit_price": "101.25",
    "settlement_date": "2030-01-15",
    "allocation_mode": "post",
}


class Router(APIRouter):
    """Leaves out the response models, which are slow to build, until the OpenAPI document is asked for."""

    def __init__(self, **options: Any) -> None:
        self._options = options
        self._declared: list[tuple[str, Callable[..., Any], dict[str, Any]]] = []
        super().__init__(**_without(options, "responses"))

    def add_api_route(self, path: str, endpoint: Callable[..., Any], **options: Any) -> None:
        self._declared.append((path, endpoint, options))
        super().add_api_route(path, endpoint, **_without(options, "response_model", "responses"))

    def described(self) -> APIRouter:
        router = APIRouter(**self._options)
        for path, endpoint, options in self._declared:
            router.add_api_route(path, endpoint, **options)
        return router


def _without(options: dict[str, Any], *names: str) -> dict[str, Any]:
    return options | dict.fromkeys(names)


def takes(model: type[BaseModel], required: bool = True, **examples: object) -> dict[str, Any]:
    if model not in _models:
        _models.append(model)
    named = {name: {"summary": name.replace("_", " ").capitalize(), "value": value} for name, value in examples.items()}
    content = {"schema": {"$ref": _REFERENCE.format(model=model.__name__)}, "examples": named}
    return {"requestBody": {"required": required, "content": {"application/json": content}}}


CANCEL_BODY = takes(
    MayBeReasoned, required=False, with_a_reason={"reason": "The portfolio manager changed their mind."}
)
A_FILE = {"content": {"application/octet-stream": {"schema": {"type": "string", "format": "binary"}}}}
FILE_BODY = {"requestBody": {"required": True, **A_FILE}}


def describe_bodies(app: FastAPI, described: Callable[[], FastAPI] | None = None) -> None:
    """`described` gives the same routes with their response models."""
    generate, building = app.openapi, Lock()

    @cache
    def with_bodies() -> dict[str, Any]:
        document = described().openapi() if described else generate()
        _, definitions = models_json_schema([(model, "validation") for model in _models], ref_template=_REFERENCE)
        document["components"]["schemas"].update(definitions["$defs"])
        return document

    def serve(_request: Request) -> Response:
        """Not a coroutine, so that orders do not wait while the document is built."""
        with building:
            return JSONResponse(with_bodies())

    app.openapi = with_bodies  # type: ignore[method-assign]
    app.add_route("/openapi.json", serve, include_in_schema=False)
