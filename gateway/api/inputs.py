"""What routes take: the gateway, the caller, a JSON body, a page and filters."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from typing import Annotated, Any, Literal

from fastapi import Depends, HTTPException, Path, Query, Request, Security
from fastapi.dependencies.models import Dependant
from fastapi.security import HTTPAuthorizationCredentials, HTTPBearer
from pydantic import BaseModel
from starlette.requests import ClientDisconnect

from gateway.domain.ids import Side
from gateway.domain.lifecycle import Stage, Status
from gateway.domain.order import OrderStatus
from gateway.domain.views.resources import TradeKind
from gateway.domain.views.waiting import Move
from gateway.errors import Fault, InvalidError
from gateway.service.access.tokens import Caller, Role, caller_with, digest
from gateway.service.blotters.filters import refuse_near_misses, with_upload_name
from gateway.service.blotters.records import PageRequest, RecordFilter
from gateway.service.gateway import Gateway
from gateway.service.trading.requests import MayBeReasoned, field_path, parse, read_json
from gateway.web import size_limited

MAX_PAGE = 1000
CURSOR = r"^[0-9]{0,18}$"
PRINTABLE = r"^[^\x00-\x1f]{1,256}$"

_ABOUT_TOKENS = (
    "From `freddie-gateway token create`. One that was made with `--acts-for-others` may name a person in the "
    "header `On-Behalf-Of`."
)
_bearer = HTTPBearer(auto_error=False, description=_ABOUT_TOKENS)


def _identify(request: Request) -> Caller | None:
    scheme, _, token = request.headers.get("authorization", "").partition(" ")
    if scheme.lower() != "bearer" or not request.scope["path"].startswith("/v1/"):
        return None
    return caller_with(request.app.state.gateway, digest(token.strip()))


_Identified = Annotated[Caller | None, Depends(_identify)]


async def _gateway(request: Request, caller: _Identified) -> Gateway:
    """Return the gateway, limited to the caller's accounts. Routes have no other way to it."""
    gateway: Gateway = request.app.state.gateway
    return gateway.limited_to(caller.accounts if caller else None)


TheGateway = Annotated[Gateway, Depends(_gateway)]


def _person(request: Request) -> str | None:
    """Return the name in On-Behalf-Of, read as UTF-8. The server hands every header over as Latin-1."""
    if len(named := request.headers.getlist("on-behalf-of")) > 1:
        raise InvalidError([Fault("On-Behalf-Of", "appears twice")])
    return named[0].encode("latin-1").decode(errors="replace").strip() if named else None


def _with_role(role: Role) -> Any:
    async def authorise(
        request: Request,
        caller: _Identified,
        credentials: Annotated[HTTPAuthorizationCredentials | None, Security(_bearer)],
    ) -> Caller:
        if caller is None:
            detail = "The token is unknown or revoked, or has expired."
            detail = detail if credentials else "Send `Authorization: Bearer TOKEN`."
            raise HTTPException(401, detail, {"WWW-Authenticate": "Bearer"})
        request.state.caller = caller
        request.app.state.rate_limit.admit(caller.name)
        if (person := _person(request)) is not None:
            request.state.caller = caller = caller.on_behalf_of(person)
        caller.require(role)
        return caller

    return Depends(authorise)


AS_READER = _with_role(Role.READER)
Reader = Annotated[Caller, AS_READER]
Trader = Annotated[Caller, _with_role(Role.TRADER)]
Admin = Annotated[Caller, _with_role(Role.ADMIN)]


async def read_body(request: Request, limit: int) -> bytes:
    try:
        return await size_limited(request, limit, f"The request is larger than {limit:,} bytes.").body()
    except ClientDisconnect:
        raise HTTPException(400, "The request ended early.") from None


def file_of(limit: int) -> Any:
    async def read(request: Request) -> bytes:
        return await read_body(request, limit)

    return Depends(read)


def path_to(kind: str) -> tuple[str, Any]:
    """Return a resource's path and its path parameter. A list goes by its name, which may hold a slash."""
    name, converter = ("name", ":path") if kind == "list" else ("id", "")
    return f"/{kind}s/{{{name}{converter}}}", Path(alias=name, pattern=PRINTABLE)


async def _json(request: Request, gateway: TheGateway) -> object:
    return read_json(await read_body(request, gateway.settings.http.max_body_bytes) or b"{}")


async def _reason(request: Request, gateway: TheGateway) -> str | None:
    """Return the `reason` in the body of a cancel. Clients may send any body there, so all else is ignored."""
    try:
        body = await _json(request, gateway)
    except InvalidError:
        return None
    return parse(MayBeReasoned, {"reason": body.get("reason")}).reason if isinstance(body, dict) else None


OptionalReason = Annotated[str | None, Depends(_reason)]
Json = Annotated[object, Depends(_json)]
Identifier = Annotated[str, Path(pattern=PRINTABLE)]
Filter = Annotated[str | None, Query(pattern=PRINTABLE)]
Limit = Annotated[int, Query(ge=1, le=MAX_PAGE)]
Cursor = Annotated[str | None, Query(pattern=CURSOR, description="The `next_cursor` of the page before.")]


async def _page_request(
    limit: Limit = 100, cursor: Cursor = None, order: Literal["oldest", "newest"] = "oldest"
) -> PageRequest:
    return PageRequest(limit, int(cursor) if cursor else None, order == "newest")


Paging = Annotated[PageRequest, Depends(_page_request)]


async def _shared(
    reference: Filter = None,
    cusip: Filter = None,
    account: Filter = None,
    day_from: Annotated[date | None, Query(description="The first `day`, or for trades the first trade date.")] = None,
    day_to: date | None = None,
    settles_from: date | None = None,
    settles_to: date | None = None,
) -> dict[str, Any]:
    dates = {"day_from": day_from, "day_to": day_to, "settles_from": settles_from, "settles_to": settles_to}
    return {"reference": reference, "cusip": cusip, "account": account, **dates}


_Shared = Annotated[dict[str, Any], Depends(_shared)]  # the filters of exchanges, orders and trades alike


def _selection(
    gateway: TheGateway,
    shared: _Shared,
    status: Status | None = None,
    list_name: Filter = None,
    origin: Literal["oms", "venue"] | None = None,
    day: Annotated[date | None, Query(description="In New York, of the request or of the first report.")] = None,
    sell_cusip: Filter = None,
    buy_cusip: Filter = None,
    next_move: Move | None = None,
    upload: Annotated[str | None, Query(pattern=PRINTABLE, description="An upload's id or name.")] = None,
) -> RecordFilter:
    wanted = RecordFilter(
        "exchange", status=status and status.value, list_name=list_name, origin=origin, day=day, **shared
    )
    wanted = replace(wanted, sell_cusip=sell_cusip, buy_cusip=buy_cusip, next_move=next_move, upload=upload)
    return with_upload_name(gateway, wanted)


async def _orders(
    shared: _Shared,
    status: OrderStatus | None = None,
    day: Annotated[date | None, Query(description="In New York, of the request.")] = None,
) -> RecordFilter:
    return RecordFilter("order", status=status and status.value, day=day, **shared)


async def _trades(
    shared: _Shared,
    trade_date: date | None = None,
    kind: TradeKind | None = None,
    status: Stage | None = None,
    side: Side | None = None,
) -> RecordFilter:
    return RecordFilter("trade", day=trade_date, trade_kind=kind, status=status and status.value, side=side, **shared)


Selection = Annotated[RecordFilter, Depends(_selection)]
OrderSelection = Annotated[RecordFilter, Depends(_orders)]
TradeSelection = Annotated[RecordFilter, Depends(_trades)]


def takes_only(*names: str) -> Any:
    """Return a dependency that refuses every other query parameter, so that a misspelt `dry_run` never trades."""

    async def check(request: Request) -> None:
        if unknown := [name for name in request.query_params if name not in names]:
            raise InvalidError([Fault(field_path((name,)), "is not a parameter of this route") for name in unknown])

    return Depends(check)


async def _dry_run(
    _alone: Annotated[None, takes_only("dry_run")],
    dry_run: Annotated[
        bool, Query(description="Answer 200 with the FIX that would be sent, and change nothing.")
    ] = False,
) -> bool:
    return dry_run


IsDryRun = Annotated[bool, Depends(_dry_run)]


def _query_names(dependant: Dependant) -> Iterator[str]:
    for parameter in dependant.query_params:
        kind = parameter.field_info.annotation
        yield from kind.model_fields if isinstance(kind, type) and issubclass(kind, BaseModel) else [parameter.alias]
    for other in dependant.dependencies:
        yield from _query_names(other)


def asks_dry_run(request: Request) -> bool:
    return any(
        value.lower() not in ("false", "0", "no", "off", "f", "n") for value in request.query_params.getlist("dry_run")
    )


async def no_near_misses(request: Request) -> None:
    """Refuse a misspelt filter on a GET, and on any other method a `dry_run` that would not be obeyed."""
    if not (given := request.query_params):
        return
    known = set(_query_names(request.scope["route"].dependant))
    if request.method == "GET":
        if known:
            refuse_near_misses(given, known)
    elif "dry_run" not in known and asks_dry_run(request):
        raise InvalidError([Fault("dry_run", "is not a parameter of this route, which has no dry run")])
    elif len(set(given.getlist("dry_run"))) > 1:  # the last would count, and might trade
        raise InvalidError([Fault("dry_run", "appears twice, with different values")])
