"""The console's search, and its log of messages."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from datetime import datetime
from itertools import islice
from typing import Any, NamedTuple

from gateway.domain.facts import journal_id_of, parent_id_of
from gateway.domain.ids import number_in
from gateway.domain.trade_groups.group import TradeGroup
from gateway.domain.views.order import OrderView
from gateway.domain.views.resources import ExchangeView, TradeView
from gateway.service.blotters.records import MessageView, view_message, views_of
from gateway.service.blotters.timeline import groups_with
from gateway.service.booking.correlate import facts_in
from gateway.service.gateway import Gateway
from gateway.store import breaks, journal
from gateway.store.blotters import reader, search
from gateway.store.blotters.filters import RecordFilter
from gateway.store.blotters.search import MOST_READ, MessageFilter
from gateway.store.booking import trade_groups
from gateway.store.database import Tx
from gateway.store.paging import Page, PageRequest

__all__ = ["MOST_READ", "MessageFilter"]

MOST_FOUND, MOST_NAMES = 50, 10
_NAMES_TRIED = 200  # for a limited caller, for whom most may find nothing


class Link(NamedTuple):
    kind: str  # exchange, order, trade or break
    id: str
    title: str


class Narrowing(NamedTuple):
    """A blotter's filter that finds something."""

    kind: str
    name: str
    value: str


class LoggedMessage(NamedTuple):
    message: MessageView
    subjects: list[Link]
    held_since: datetime | None  # when it arrived, if that was beyond a gap
    still_held: bool


@dataclass
class Found:
    exact: list[Link | Narrowing] = field(default_factory=list)  # what has the whole text as an identifier
    filters: list[Narrowing] = field(default_factory=list)
    exchanges: list[ExchangeView] = field(default_factory=list)
    orders: list[OrderView] = field(default_factory=list)
    trades: list[TradeView] = field(default_factory=list)
    breaks: list[str] = field(default_factory=list)
    more: bool = False


def find(gateway: Gateway, text: str) -> Found:
    found, text = Found(), parent_id_of(text.upper()) or text
    with gateway.database.snapshot(scoped=True) as tx:
        sees_all = gateway.database.accounts is None
        tried = MOST_NAMES + 1 if sees_all else _NAMES_TRIED
        for (kind, name), values in search.names(tx, text, tried).items():
            used = (v for v in values if reader.has_any(tx, RecordFilter(kind, **dict[str, Any]({name: v}))))
            first = list(islice(used, MOST_NAMES + 1))
            found.filters += [Narrowing(kind, name, value) for value in first[:MOST_NAMES]]
            found.more |= len(values if sees_all else first) > MOST_NAMES
        whole = search.groups(tx, text, MOST_FOUND + 1)
        numbers = sorted(whole, key=lambda number: (not whole[number], -number))
        groups = trade_groups.load(tx, numbers[:MOST_FOUND])
        found.exchanges, found.orders, found.trades = members(tx, list(groups.values()))
        found.more |= len(numbers) > MOST_FOUND and sees_all
        found.exact += _links(*members(tx, [group for number, group in groups.items() if whole[number]]))
        found.breaks = lone_breaks(gateway, groups.values())
        number = number_in(f"B{text.upper().removeprefix('B')}", "B")
        if number and breaks.find(tx, f"B{number}"):
            found.breaks = list(dict.fromkeys([f"B{number}", *found.breaks]))
            found.exact.append(Link("break", f"B{number}", f"B{number}"))
        if trade := views_of(tx, [text.upper()], "trade"):
            found.trades = trade + [other for other in found.trades if other.id != trade[0].id]
            found.exact.append(Link("trade", trade[0].id, trade[0].id))
    named = [one for one in found.filters if one.value.upper() == text.upper()]
    # Every exchange and order has its trades, so those alone are no reason to ask which blotter was meant.
    found.exact += [one for one in named if one.kind != "trade"] or named
    return found


def account_named(gateway: Gateway, text: str) -> str | None:
    with gateway.database.read(scoped=True) as tx:
        return search.account_named(tx, text)


def list_named(gateway: Gateway, text: str) -> str | None:
    with gateway.database.read(scoped=True) as tx:
        return search.list_named(tx, text)


def subject_named(gateway: Gateway, text: str) -> str:
    with gateway.database.read() as tx:
        return search.subject_named(tx, text) or text


def members(tx: Tx, groups: list[TradeGroup]) -> tuple[list[ExchangeView], list[OrderView], list[TradeView]]:
    """Return the exchanges and orders of some groups, and the trades that are outside any, each newest first."""
    exchanges = views_of(tx, [name for group in groups for name in group.exchanges])
    orders = views_of(tx, [name for group in groups for name in group.orders])
    trades = views_of(tx, [trade.id for group in groups for trade in group.trades.values()])
    return exchanges[::-1], orders[::-1], [trade for trade in trades[::-1] if not (trade.exchange or trade.order)]


def lone_breaks(gateway: Gateway, groups: Iterable[TradeGroup]) -> list[str]:
    """Return the breaks outside any exchange, order or trade. A limited caller is shown none."""
    lone = (group for group in groups if not (group.subjects() or group.trades))
    return [one.id for group in lone for one in group.breaks.values()] if gateway.database.accounts is None else []


def _links(exchanges: list[ExchangeView], ordered: list[OrderView], trades: list[TradeView]) -> list[Link]:
    return [
        *(Link("exchange", view.id, view.reference or view.id) for view in exchanges),
        *(Link("order", view.id, view.reference) for view in ordered),
        *(Link("trade", view.id, view.id) for view in trades),
    ]


def _subjects(gateway: Gateway, tx: Tx, entries: list[journal.Entry], most: int) -> dict[int, list[Link]]:
    keys = {e.id: [key for fact in facts_in(gateway, tx, e) for key in fact.correlation_keys()] for e in entries}
    filed = trade_groups.find(tx, list({key for each in keys.values() for key in each}))
    numbers = {n: sorted({filed[key] for key in each if filed.get(key, 0) > 0})[:most] for n, each in keys.items()}
    groups = trade_groups.load(tx, list({number for each in numbers.values() for number in each}))
    links = {link.id: link for link in _links(*members(tx, list(groups.values())))}

    def of(group: TradeGroup) -> list[Link]:
        names = (*group.subjects(), *(trade.id for trade in group.trades.values()))
        breaks = [Link("break", one.id, one.id) for one in group.breaks.values()]
        return [links[name] for name in names if name in links] or breaks

    return {
        n: [link for number in each if number in groups for link in of(groups[number])] for n, each in numbers.items()
    }


def _messages_about(gateway: Gateway, text: str) -> frozenset[int]:
    """Return the journal ids of the messages whose rows show a text as their subject. FIX need not carry it."""
    subjects = [one for one in find(gateway, text).exact if isinstance(one, Link) and one.title.upper() == text.upper()]
    with gateway.database.snapshot() as tx:
        groups = trade_groups.load(tx, list({number for one in subjects for number in groups_with(tx, one.id)}))
    return frozenset(journal_id_of(fact) for group in groups.values() for fact in group.facts)


def message_log(
    gateway: Gateway, wanted: MessageFilter, place: PageRequest, most_subjects: int = 2
) -> tuple[Page[LoggedMessage], bool]:
    """Return a page of messages, and whether the search stopped at MOST_READ."""
    about = _messages_about(gateway, wanted.text) if wanted.text else frozenset()
    with gateway.database.snapshot() as tx:
        found, stopped = search.message_page(tx, replace(wanted, about=about, with_held=True), place)
        links, notes = _subjects(gateway, tx, found.items, most_subjects), search.holding_notes(tx, found.items)

    def logged(entry: journal.Entry) -> LoggedMessage:
        since, waiting = (note.at, note.id == entry.id) if (note := notes.get(entry.id)) else (None, False)
        return LoggedMessage(view_message(entry), links[entry.id], since, waiting)

    return found.of(logged), stopped
