"""The page of an exchange, order or trade, and its buttons. Orders can be read even while they are off."""

from datetime import timedelta
from typing import Any

from fastapi import APIRouter
from starlette.responses import Response

from gateway.console.inputs import AnyKind, Identifier, Posted, Reader, Trader, Visit
from gateway.console.operations.breaks import read_breaks
from gateway.console.operations.repairs import possible
from gateway.console.pages import attached, go, page
from gateway.domain.lifecycle import AGREED, DONE, ENDED, WORKING, Stage, Status
from gateway.domain.views.order import OrderView
from gateway.domain.views.resources import ExchangeView, LegView, TradeView
from gateway.service.importing.uploads import successor_of
from gateway.service.queries.blotter import views
from gateway.service.queries.details import read_details
from gateway.service.queries.evidence import evidence
from gateway.service.queries.records import Kind
from gateway.service.queries.timeline import timeline_of
from gateway.service.trading.status_request import send_status_request
from gateway.tradeweb.profile import Profile

router = APIRouter()


def _our_legs(exchange: ExchangeView) -> list[LegView | None]:
    """Those that we sent an order for."""
    if exchange.origin == "venue":
        return []
    return [exchange.sell] if exchange.style == "single" else [exchange.sell, exchange.buy]


def is_live(view: ExchangeView | OrderView) -> bool:
    if isinstance(view, OrderView):
        return view.stage in WORKING
    return any(leg and leg.stage in WORKING for leg in _our_legs(view))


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
        at_venue = bool(_our_legs(view)) and view.status not in (Status.QUEUED, Status.AWAITING_APPROVAL, *ENDED)
        amendable = False
    asking = view.pending_allocation and view.pending_allocation.status in ("queued", "sent")
    return {
        "allocate": view.next_move == "allocator" or (view.status.value == "broken" and unallocated),
        "reallocate": profile.reallocate and view.status.value == "completed" and not asking,
        "amend": profile.amend_orders and amendable and view.next_move == "trader",
        "ask_status": at_venue,
        "cancel": is_live(view),
    }


def _details(visit: Visit, kind: AnyKind, view_type: type, name: str) -> tuple[Any, dict[str, Any]]:
    """The subject, and what each of the three pages shows around it."""
    timeline = timeline_of(visit.gateway, kind, name, 0)  # one snapshot, so the subject and its trades agree
    found: list[Any] = views(view_type, getattr(timeline, f"{kind}s"))
    view = next(one for one in found if one.id == name)
    move = getattr(view, "next_move", None)
    return view, {
        "breaks": read_breaks(visit, view.open_breaks),
        "details": read_details(visit.gateway, kind, name),
        "overdue_after": move and timedelta(seconds=getattr(visit.gateway.settings.chase, f"{move}_seconds")),
        "repairable": possible(view),
        "steps": timeline.shown,
        "trades": {t.side: t for t in views(TradeView, timeline.trades) if name in (t.exchange, t.order)},
    }


@router.get("/exchanges/{id}")
def show_exchange(visit: Reader, id: Identifier) -> Response:
    view, values = _details(visit, "exchange", ExchangeView, id)
    values["successor"] = successor_of(visit.gateway, id)
    values["differences"] = {difference.field: difference for difference in view.differences}
    return page(visit, "exchange.html", e=view, offers=_buttons(visit.gateway.profile, view), **values)


@router.get("/orders/{id}")
def show_order(visit: Reader, id: Identifier) -> Response:
    view, values = _details(visit, "order", OrderView, id)
    return page(visit, "order.html", o=view, offers=_buttons(visit.gateway.profile, view), **values)


@router.get("/trades/{id}")
def show_trade(visit: Reader, id: Identifier) -> Response:
    view, values = _details(visit, "trade", TradeView, id)
    return page(visit, "trade.html", t=view, **values)


@router.get("/exchanges/{id}/evidence.zip")
@router.get("/orders/{id}/evidence.zip")
@router.get("/trades/{id}/evidence.zip")
def download_evidence(visit: Reader, id: Identifier) -> Response:
    return attached(evidence(visit.gateway, id, visit.caller.name))


def _add_status_request(kind: Kind) -> None:
    @router.post(f"/{kind}s/{{id}}/enquire")
    def ask_status(visit: Trader, id: Identifier, _form: Posted) -> Response:
        send_status_request(visit.gateway, kind, id, visit.caller.name)
        return go(f"/{kind}s/{id}")


_add_status_request("exchange")
_add_status_request("order")
