"""Released use cases whose arguments or results differ from today's. Only `gateway.released` refers to them."""

import json
from dataclasses import dataclass, replace
from typing import Any

from gateway.domain.facts import to_json
from gateway.domain.trade_groups.group import TradeGroup
from gateway.service.gateway import Gateway
from gateway.service.queries.blotter import Blotter, blotter_page
from gateway.service.queries.records import ExchangeFilter, OrderFilter, Page, Records, Window, find, require_enabled
from gateway.service.queries.search import lone_breaks, members
from gateway.service.queries.timeline import Step, Timeline, build, groups_with, timeline_of
from gateway.service.trading.allocate import send_allocation
from gateway.service.trading.cancel import send_cancel
from gateway.service.trading.status_request import send_status_request
from gateway.store.booking import trade_groups
from gateway.store.database import Tx
from gateway.store.reads.blotter import has_any
from gateway.store.reads.queries import Stored


def allocate(gateway: Gateway, exchange_id: str, payload: object, actor: str) -> str:
    return send_allocation(gateway, "exchange", exchange_id, payload, actor)


def allocate_order(gateway: Gateway, order_id: str, payload: object, actor: str) -> str:
    return send_allocation(gateway, "order", order_id, payload, actor)


def cancel(gateway: Gateway, exchange_id: str, actor: str) -> str:
    return send_cancel(gateway, "exchange", exchange_id, actor)


def cancel_order(gateway: Gateway, order_id: str, actor: str) -> str:
    return send_cancel(gateway, "order", order_id, actor)


def enquire(gateway: Gateway, exchange_id: str, actor: str) -> str:
    return send_status_request(gateway, "exchange", exchange_id, actor)


def enquire_order(gateway: Gateway, order_id: str, actor: str) -> str:
    return send_status_request(gateway, "order", order_id, actor)


def timeline(gateway: Gateway, exchange_id: str) -> list[Step]:
    return timeline_of(gateway, "exchange", exchange_id).steps


def order_timeline(gateway: Gateway, order_id: str) -> list[Step]:
    return timeline_of(gateway, "order", order_id).steps


def break_timeline(gateway: Gateway, break_id: str) -> list[Step]:
    return timeline_of(gateway, "break", break_id).steps


def tell(gateway: Gateway, tx: Tx, dossier: TradeGroup) -> Timeline:
    return build(gateway, tx, dossier)


def require_orders(gateway: Gateway) -> None:
    require_enabled(gateway, "order")


def find_order(tx: Tx, order_id: str) -> Stored:
    return find(tx, "order", order_id)


def find_break(tx: Tx, break_id: str) -> Stored:
    return find(tx, "break", break_id)


def one_order(gateway: Gateway, order_id: str) -> str:
    return Records(gateway).one("order", order_id)


def order_page(gateway: Gateway, wanted: OrderFilter, window: Window) -> Page[str]:
    return Records(gateway).orders(wanted, window)


def _as_dicts(views: object) -> Any:
    return json.loads(to_json(views))


def read_blotter(gateway: Gateway, wanted: ExchangeFilter, pile: str | None, window: Window) -> Blotter:
    found = blotter_page(gateway, wanted, pile, window)
    return replace(found, page=Page(_as_dicts(found.page.items), found.page.next_cursor))


@dataclass(frozen=True)
class Matches:
    filters: dict[str, str]  # the fields of ExchangeFilter that the text is a value of
    exchanges: list[dict[str, Any]]
    orders: list[dict[str, Any]]
    trades: list[dict[str, Any]]  # those outside any exchange or order
    breaks: list[str]  # those outside all of these


def search(gateway: Gateway, text: str) -> Matches:
    values: dict[str, Any] = dict.fromkeys(("list_name", "upload", "account"), text)
    values |= dict.fromkeys(("sell_cusip", "buy_cusip"), text.upper())
    with gateway.database.snapshot() as tx:
        filters = {name: value for name, value in values.items() if has_any(tx, ExchangeFilter(**{name: value}))}
        groups = list(trade_groups.load(tx, groups_with(tx, text)).values())
        exchanges, orders, trades = map(_as_dicts, members(tx, groups))
    exchanges = [found for found in exchanges if found["list_name"] != text or found["reference"] == text]
    return Matches(filters, exchanges, orders, trades, lone_breaks(gateway, groups))
