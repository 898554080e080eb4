"""Refuses a misspelt filter, and a dry run that would act for real, on every route, including any added later."""

from collections.abc import Iterator

from fastapi import Request
from fastapi.dependencies.models import Dependant
from pydantic import BaseModel

from gateway.errors import Fault, InvalidError
from gateway.service.blotters.filters import refuse_near_misses


def _names(dependant: Dependant) -> Iterator[str]:
    for parameter in dependant.query_params:
        kind = parameter.field_info.annotation
        yield from kind.model_fields if isinstance(kind, type) and issubclass(kind, BaseModel) else [parameter.alias]
    for other in dependant.dependencies:
        yield from _names(other)


def asks_dry_run(request: Request) -> bool:
    return any(
        value.lower() not in ("false", "0", "no", "off", "f", "n") for value in request.query_params.getlist("dry_run")
    )


async def no_near_misses(request: Request) -> None:
    if not (given := request.query_params):
        return
    known = set(_names(request.scope["route"].dependant))
    if request.method == "GET":
        if known:
            refuse_near_misses(given, known)
    elif "dry_run" not in known and asks_dry_run(request):
        raise InvalidError([Fault("dry_run", "is not a parameter of this route, which has no dry run")])
    elif len(set(given.getlist("dry_run"))) > 1:  # the last would count, and might trade
        raise InvalidError([Fault("dry_run", "appears twice, with different values")])
