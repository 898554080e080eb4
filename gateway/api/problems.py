"""Errors as RFC 9457 problem details."""

from collections.abc import Mapping, Sequence
from http import HTTPStatus
from typing import Any

import structlog
from fastapi import FastAPI, Request
from fastapi.exceptions import RequestValidationError
from pydantic import BaseModel
from starlette.exceptions import HTTPException
from starlette.responses import Response

from gateway.errors import (
    ConflictError,
    Fault,
    ForbiddenError,
    GatewayError,
    InvalidError,
    NotFoundError,
    UnavailableError,
)
from gateway.service.trading.requests import field_path

log = structlog.get_logger()

MEDIA_TYPE = "application/problem+json"
MOST_FAULTS = 10_000
_STATUSES = {ForbiddenError: 403, NotFoundError: 404, ConflictError: 409, InvalidError: 422}


class FieldFault(BaseModel):
    field: str
    detail: str


class Problem(BaseModel):
    type: str = "about:blank"
    title: str
    status: int
    detail: str
    errors: list[FieldFault] = []


def problem(
    status: int, detail: str, faults: Sequence[Fault] = (), headers: Mapping[str, str] | None = None
) -> Response:
    errors = [FieldFault(field=fault.field, detail=fault.detail) for fault in faults[:MOST_FAULTS]]
    body = Problem(title=HTTPStatus(status).phrase, status=status, detail=detail, errors=errors)
    return Response(body.model_dump_json(), status, headers, MEDIA_TYPE)


def documented(*statuses: int) -> dict[int | str, dict[str, Any]]:
    """Return the OpenAPI responses for problems with these statuses."""
    content = {MEDIA_TYPE: {"schema": {"$ref": "#/components/schemas/Problem"}}}
    return {status: {"description": HTTPStatus(status).phrase, "content": content} for status in statuses}


def handle_errors(app: FastAPI) -> None:
    @app.exception_handler(GatewayError)
    async def refused(request: Request, error: GatewayError) -> Response:
        request.state.refusal = str(error)
        if isinstance(error, UnavailableError):
            log.warning("request not served", cause=str(error))
            detail = "The database is unavailable. Send the same request again: a repeat is safe."
            return problem(503, detail, headers={"Retry-After": "1"})
        status = next((status for kind, status in _STATUSES.items() if isinstance(error, kind)), 500)
        return problem(status, str(error), error.faults if isinstance(error, InvalidError) else ())

    @app.exception_handler(RequestValidationError)
    async def bad_parameters(request: Request, error: RequestValidationError) -> Response:
        faults = [Fault(field_path(fault["loc"][1:]), fault["msg"]) for fault in error.errors()]
        return await refused(request, InvalidError(faults))

    @app.exception_handler(HTTPException)
    async def http_error(request: Request, error: HTTPException) -> Response:
        request.state.refusal = error.detail
        return problem(error.status_code, error.detail, headers=error.headers)

    @app.exception_handler(Exception)
    async def fault(request: Request, error: Exception) -> Response:
        if isinstance(error, UnavailableError):  # a download could not be recorded
            return await refused(request, error)
        return problem(500, "The gateway failed, and its log says why. Sending the same request again is safe.")
