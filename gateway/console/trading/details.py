"""The page of an exchange, order or trade, and its buttons. Orders can be read even while they are off."""

from datetime import timedelta
from typing import Any

from fastapi import APIRouter
from starlette.responses import Response

from gateway.console.breaks import read_breaks
from gateway.console.inputs import AnyKind, Identifier, PageContext, Posted, Reader, Trader
from gateway.console.pages import attached, go, page
from gateway.console.repairs import possible_repairs
from gateway.console.trading.changes import is_live, our_legs
from gateway.domain.lifecycle import AGREED, DONE, ENDED, WORKING, Stage, Status
from gateway.domain.views.order import OrderView
from gateway.domain.views.resources import ExchangeView, TradeView
from gateway.service.blotters.blotter import figures_of, views
from gateway.service.blotters.details import read_details
from gateway.service.blotters.records import Kind
from gateway.service.blotters.timeline import timeline_of
from gateway.service.reports.evidence import evidence
from gateway.service.trading.changes import send_status_request
from gateway.service.uploads.stored import successor_of
from gateway.tradeweb.profile import Profile

router = APIRouter()


def _buttons(profile: Profile, view: ExchangeView | OrderView) -> dict[str, bool]:
    if isinstance(view, OrderView):
        unallocated = (
            view.stage in (*DONE, Stage.ON_TERMS)
            and not view.exchange
            and not view.allocations
            and view.allocation_mode != "none"
        )
        at_venue = view.next_move not in (None, "gateway", "approver")
        amendable = view.stage in WORKING and view.stage is not Stage.ON_TERMS and not view.recovered
    else:
        agreed = bool(view.buy and view.sell.stage in AGREED and view.buy.stage in AGREED)
        unallocated = agreed and not (view.exchange_id or any(item.exchange_id for item in view.allocations))
        at_venue = bool(our_legs(view)) and view.status not in (Status.QUEUED, Status.AWAITING_APPROVAL, *ENDED)
        amendable = False
    asking = view.pending_allocation and view.pending_allocation.status in ("queued", "sent")
    return {
        "allocate": view.next_move == "allocator" or (view.status.value == "broken" and unallocated),
        "reallocate": profile.reallocate and view.status.value == "completed" and not asking,
        "withdraw": bool(view.pending_allocation and view.pending_allocation.status == "queued"),
        "amend": profile.amend_orders and amendable and view.next_move == "trader",
        "ask_status": at_venue,
        "cancel": is_live(view),
    }


def _details(context: PageContext, kind: AnyKind, view_type: type, name: str) -> tuple[Any, dict[str, Any]]:
    """Return the exchange, order or trade, and the template's values that all three pages have."""
    timeline = timeline_of(context.gateway, kind, name, 0)  # one snapshot, so the subject and its trades agree
    found: list[Any] = views(view_type, getattr(timeline, f"{kind}s"))
    view = next(one for one in found if one.id == name)
    move = getattr(view, "next_move", None)
    return view, {
        "breaks": read_breaks(context, view.open_breaks),
        "details": read_details(context.gateway, kind, name),
        "overdue_after": move and timedelta(seconds=getattr(context.gateway.settings.chase, f"{move}_seconds")),
        "repairable": possible_repairs(view),
        "steps": timeline.shown,
        "trades": {t.side: t for t in views(TradeView, timeline.trades) if name in (t.exchange, t.order)},
    }


@router.get("/exchanges/{id}")
def show_exchange(context: Reader, id: Identifier) -> Response:
    view, values = _details(context, "exchange", ExchangeView, id)
    values["figures"] = figures_of(context.gateway, "exchange", [id])[id]
    values["successor"] = successor_of(context.gateway, id)
    values["differences"] = {difference.field: difference for difference in view.differences}
    return page(context, "exchange.html", e=view, offers=_buttons(context.gateway.profile, view), **values)


@router.get("/orders/{id}")
def show_order(context: Reader, id: Identifier) -> Response:
    view, values = _details(context, "order", OrderView, id)
    return page(context, "order.html", o=view, offers=_buttons(context.gateway.profile, view), **values)


@router.get("/trades/{id}")
def show_trade(context: Reader, id: Identifier) -> Response:
    view, values = _details(context, "trade", TradeView, id)
    return page(context, "trade.html", t=view, **values)


@router.get("/exchanges/{id}/evidence.zip")
@router.get("/orders/{id}/evidence.zip")
@router.get("/trades/{id}/evidence.zip")
def download_evidence(context: Reader, id: Identifier) -> Response:
    return attached(evidence(context.gateway, id, context.caller.name))


def _add_status_request(kind: Kind) -> None:
    @router.post(f"/{kind}s/{{id}}/enquire")
    def ask_status(context: Trader, id: Identifier, _form: Posted) -> Response:
        send_status_request(context.gateway, kind, id, context.caller.name)
        return go(f"/{kind}s/{id}")


_add_status_request("exchange")
_add_status_request("order")
