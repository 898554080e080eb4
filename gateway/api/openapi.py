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

_REFERENCE = "#/components/schemas/{model}"
_NO_RESPONSES: dict[str, Any] = {"responses": None}
_NO_MODELS: dict[str, Any] = {"responses": None, "response_model": None}
_models: list[type[BaseModel]] = [Problem]


class Router(APIRouter):
    """A router that leaves out the response models, which are slow to build, until OpenAPI needs them."""

    def __init__(self, **options: Any) -> None:
        self._options = options
        self._declared: list[tuple[str, Callable[..., Any], dict[str, Any]]] = []
        super().__init__(**options | _NO_RESPONSES)

    def add_api_route(self, path: str, endpoint: Callable[..., Any], **options: Any) -> None:
        self._declared.append((path, endpoint, options))
        super().add_api_route(path, endpoint, **options | _NO_MODELS)

    def described(self) -> APIRouter:
        router = APIRouter(**self._options)
        for path, endpoint, options in self._declared:
            router.add_api_route(path, endpoint, **options)
        return router


def json_body(model: type[BaseModel], required: bool = True, **examples: object) -> dict[str, Any]:
    """Return the `openapi_extra` of a route whose body is this model, with named examples."""
    if model not in _models:
        _models.append(model)
    named = {name: {"summary": name.replace("_", " ").capitalize(), "value": value} for name, value in examples.items()}
    content = {"schema": {"$ref": _REFERENCE.format(model=model.__name__)}, "examples": named}
    return {"requestBody": {"required": required, "content": {"application/json": content}}}


A_FILE = {"content": {"application/octet-stream": {"schema": {"type": "string", "format": "binary"}}}}
FILE_BODY = {"requestBody": {"required": True, **A_FILE}}


def describe_bodies(app: FastAPI, described: Callable[[], FastAPI]) -> None:
    """Serve the OpenAPI document. `described` returns an app with the same routes and their response models."""
    building = Lock()

    @cache
    def with_bodies() -> dict[str, Any]:
        document = described().openapi()
        _, definitions = models_json_schema([(model, "validation") for model in _models], ref_template=_REFERENCE)
        document["components"]["schemas"].update(definitions["$defs"])
        return document

    def serve(_request: Request) -> Response:
        """Return the document. This runs in a thread, so that orders do not wait while it is built."""
        with building:
            return JSONResponse(with_bodies())

    app.openapi = with_bodies  # type: ignore[method-assign]
    app.add_route("/openapi.json", serve, include_in_schema=False)
