"""What the console needs: exchanges in the piles that an analyst thinks in, a search, its pulse, and sign-ins."""

import json
import secrets
from collections import Counter
from dataclasses import dataclass
from typing import Any

from gateway import tally
from gateway.domain.lifecycle import Status
from gateway.service import session_control
from gateway.service.access import Caller, caller_with, digest
from gateway.service.gateway import Gateway
from gateway.service.resolve import find_break
from gateway.service.session_control import SessionStatus
from gateway.service.story import Step, dossiers_with, tell
from gateway.store import blotter, counters, dossiers, outbox, queries
from gateway.store.queries import ExchangeFilter, Page, Window

Document = dict[str, Any]  # an exchange, trade or break, as it was published

# A status does not say whose move it is. The opening words of `waiting_for` do.
_SPLITS: blotter.Splits = {
    "screen": ([Status.SENT.value], ["A trader to"]),
    "allocation": ([Status.ACCEPTED_ON_TERMS.value, Status.ACCEPTED.value], ["An allocation:", "A new allocation."]),
}
_UNDER_WAY = [status for statuses, _ in _SPLITS.values() for status in statuses]
# `venue` is what is under way and in neither split: the next move is Tradeweb's own.
PILES = ("completed", "screen", "allocation", "venue", "queued", "broken", "cancelled", "rejected", "expired")


def pile_of(exchange: Document) -> str:
    status: str = exchange["status"]
    for name, (statuses, openings) in _SPLITS.items():
        if status in statuses and (exchange["waiting_for"] or "").startswith(tuple(openings)):
            return name
    return "venue" if status in _UNDER_WAY else status


@dataclass(frozen=True)
class Blotter:
    counts: dict[str, int]  # of every pile, within the filter
    page: Page[Document]


def read_blotter(gateway: Gateway, wanted: ExchangeFilter, pile: str | None, window: Window) -> Blotter:
    with gateway.database.snapshot() as tx:
        if wanted == ExchangeFilter():
            # Ended exchanges, which are nearly all, are counted by the running totals and never read.
            totals = tally.labelled(counters.starting_with(tx, tally.key(tally.EXCHANGES)), tally.EXCHANGES)
            found = {status: total for status, total in totals.items() if status not in _UNDER_WAY}
            found |= blotter.count(tx, wanted, _SPLITS, _UNDER_WAY)
        else:
            found = blotter.count(tx, wanted, _SPLITS)
        counts = Counter[str]()
        for name, total in found.items():
            counts["venue" if name in _UNDER_WAY else name] += total
        if pile is None:
            page = queries.exchange_page(tx, wanted, window)
        else:
            names = _UNDER_WAY if pile == "venue" else [pile]
            statuses = _SPLITS[pile][0] if pile in _SPLITS else names
            # One status at a time, since only then is the index already in order.
            parts = (blotter.page(tx, wanted, _SPLITS, status, names, window) for status in statuses if counts[pile])
            rows = sorted((row for part in parts for row in part), reverse=True)
            shown = rows[: window.limit]
            page = Page([body for _, body in shown], shown[-1][0] if len(rows) > len(shown) else None)
    return Blotter({name: counts[name] for name in PILES}, documents(page))


def documents(page: Page[str]) -> Page[Document]:
    return Page([json.loads(body) for body in page.items], page.next_cursor)


@dataclass(frozen=True)
class Matches:
    filters: dict[str, str]  # the fields of ExchangeFilter that the text is a value of
    exchanges: list[Document]
    trades: list[Document]  # those outside any exchange
    breaks: list[str]  # those outside any exchange or trade


def search(gateway: Gateway, text: str) -> Matches:
    candidates = {"list_name": text, "account": text, "sell_cusip": text.upper(), "buy_cusip": text.upper()}
    with gateway.database.snapshot() as tx:
        filters = {
            name: value
            for name, value in candidates.items()
            if blotter.has_any(tx, ExchangeFilter(**dict[str, Any]({name: value})))
        }
        found = list(dossiers.load(tx, dossiers_with(tx, text)).values())
        stored = queries.exchanges_by_id(tx, [name for dossier in found for name in dossier.exchanges])
        traded = queries.trades_by_number(tx, [t.number for dossier in found for t in dossier.trades.values()])
    exchanges = [json.loads(row.body) for row in sorted(stored.values(), reverse=True)]
    trades = [json.loads(row.body) for row in sorted(traded.values(), reverse=True)]
    return Matches(
        filters,
        [e for e in exchanges if e["list_name"] != text or e["reference"] == text],
        [trade for trade in trades if not trade["exchange"]],
        [b.id for dossier in found if not (dossier.exchanges or dossier.trades) for b in dossier.breaks.values()],
    )


def break_timeline(gateway: Gateway, break_id: str) -> list[Step]:
    with gateway.database.snapshot() as tx:
        number = find_break(tx, break_id).dossier
        return tell(gateway, tx, dossiers.load(tx, [number])[number]).steps


@dataclass(frozen=True)
class Pulse:
    """What every page shows. A page is out of date once `event` has moved."""

    event: int
    session: SessionStatus
    halted: bool
    open_breaks: int


def read_pulse(gateway: Gateway) -> Pulse:
    with gateway.database.read() as tx:
        values = counters.read(tx, ["event", outbox.HALTED])
        open_breaks = sum(counters.starting_with(tx, tally.key(tally.BREAKS, "")).values())
        session = session_control.status(tx, gateway.settings.fix, gateway.clock())[0]
    return Pulse(values["event"], session, bool(values[outbox.HALTED]), open_breaks)


# A sign-in is a counter, named by the hash of its cookie, whose value is the second at which it ends. So any
# instance can check it, the cookie does not hold the token, and the database does not hold the cookie.
_SIGN_IN = "sign-in|"
SIGN_IN_SECONDS = 12 * 3600


def sign_in(gateway: Gateway, token: str) -> str | None:
    """The cookie for a token that is in use."""
    if caller_with(gateway, digest(token)) is None:
        return None
    cookie, now = f"{digest(token)}.{secrets.token_urlsafe(32)}", int(gateway.clock().timestamp())
    with gateway.database.write() as tx:
        blotter.forget_counters(tx, _SIGN_IN, below=now)
        counters.put(tx, _SIGN_IN + digest(cookie), now + SIGN_IN_SECONDS)
    return cookie


def signed_in(gateway: Gateway, cookie: str) -> Caller | None:
    with gateway.database.read() as tx:
        ends = counters.value(tx, _SIGN_IN + digest(cookie))
    return caller_with(gateway, cookie.partition(".")[0]) if gateway.clock().timestamp() < ends else None


def sign_out(gateway: Gateway, cookie: str) -> None:
    with gateway.database.write() as tx:
        counters.put(tx, _SIGN_IN + digest(cookie), 0)
