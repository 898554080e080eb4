"""The ticket for one exchange or order. It sends only what its review showed."""

import secrets
from typing import Any

from fastapi import APIRouter
from starlette.responses import PlainTextResponse, Response

from gateway.console.inputs import Form, PageContext, Posted, Trader
from gateway.console.pages import attempt, go, page
from gateway.console.trading.allocations import TypedAllocations, amount_in
from gateway.console.trading.review import EDITED, read_box, reviewing
from gateway.domain.calendar import new_york_date, next_market_day
from gateway.domain.ids import base32
from gateway.errors import ConflictError
from gateway.service.blotters.records import Kind, require_enabled
from gateway.service.trading.ticket import mirror_of, review_ticket, send_ticket

router = APIRouter(prefix="/ticket")
_COMMON = ("reference", "original_face", "settlement_date", "allocation_mode", "trader")
_FIELDS = {"exchange": ("sell_cusip", "buy_cusip"), "order": ("side", "cusip", "order_type", "limit_price")}


def _kind(context: PageContext) -> Kind:
    asked = context.choice("kind", ("exchange", "order"))
    kind: Kind = "order" if asked == "order" or not context.gateway.settings.exchanges.enabled else "exchange"
    require_enabled(context.gateway, kind)
    return kind


@router.get("")
def blank(context: Trader) -> Response:
    today = new_york_date(context.gateway.clock())
    typed = Form(
        reference=f"TKT-{today:%m%d}-{base32(secrets.randbits(30), 6)}",
        settlement_date=next_market_day(today).isoformat(),
        allocation_mode="pre",
    )
    return page(context, "ticket.html", kind=_kind(context), typed=typed, review={}, blank=True)


@router.get("/mirror")
def mirror(context: Trader) -> Response:
    return PlainTextResponse(mirror_of(context.gateway, context.query("cusip") or "") or "")


def _read(
    context: PageContext, kind: Kind, form: Form, review: dict[str, Any]
) -> tuple[dict[str, Any], TypedAllocations]:
    """Return the request and its accounts. A bad number is passed on, to be reported with every other fault."""
    body: dict[str, Any] = {name: text for name in (*_COMMON, *_FIELDS[kind]) if (text := form[name].strip())}
    amounts = {name: amount_in(body[name][:60]) for name in ("original_face", "limit_price") if name in body}
    body |= {name: f"{amount:f}" for name, amount in amounts.items() if amount is not None and "%" not in body[name]}
    if pairs := form.metadata():
        body["metadata"] = pairs
    gold = body.get("sell_cusip", "")
    if "buy_cusip" not in body and gold.isalnum() and gold.isascii() and (known := mirror_of(context.gateway, gold)):
        body["buy_cusip"] = form["buy_cusip"] = known
    reading = read_box(form, review, amounts.get("original_face")) if form["split"].strip() else TypedAllocations()
    return body | ({"allocations": reading.allocations()} if reading.lines else {}), reading


@router.post("")
def review_or_send(context: Trader, form: Posted) -> Response:
    kind, gateway, actor = _kind(context), context.gateway, context.caller.name
    review: dict[str, Any] = {}

    def act() -> Response:
        body, reading = _read(context, kind, form, review)
        with reviewing(context, review, body, reading) as checked:
            found = review_ticket(gateway, kind, body, actor)
            review.update(found=found, checked=checked)
            if form["confirm"] != checked:
                edited = [EDITED] if form["confirm"] else []
                return page(context, "ticket.html", errors=edited, kind=kind, typed=form, review=review)
            allowed = bool(form["allow_repeat"])
            if found.repeat and not allowed:
                raise ConflictError("it is a repeat, so nothing was sent. Tick the box if you mean to send it again.")
            return go(f"/{kind}s/{send_ticket(gateway, kind, body, actor, allow_repeat=allowed)}")

    return attempt(act, context, "ticket.html", kind=kind, typed=form, review=review)
