"""The venue's own record of what it holds and what it has done."""

from bisect import bisect_left, insort
from collections import Counter
from collections.abc import Callable, Mapping
from datetime import UTC, date, datetime, timedelta
from decimal import ROUND_HALF_UP, Decimal
from itertools import takewhile
from typing import Literal, get_args
from zoneinfo import ZoneInfo

import msgspec

from simulator import securities
from simulator.behaviours import Behaviours, Product, draw
from simulator.securities import Charge
from simulator.storage import Storage

DEFAULT_LIST = "OMS Default List"
SIDE_CODES = {"buy": "1", "sell": "2"}
_NEW_YORK = ZoneInfo("America/New_York")

Side = Literal["buy", "sell"]
State = Literal[
    "working", "on_terms", "partially_filled", "completed", "calculated", "cancelled", "rejected", "expired", "busted"
]
Split = dict[str, Decimal]  # original face by account

LIVE: tuple[State, ...] = ("working", "on_terms", "partially_filled")


class NotFoundError(LookupError):
    """No item, or more than one, goes by that name."""


class RefusedError(Exception):
    """The screen does not allow this in the item's present state."""


class Allocation(msgspec.Struct):
    account: str
    face: Decimal
    exchange_id: str | None = None
    float_compensation: Decimal | None = None
    trade_date: date | None = None


class Fill(msgspec.Struct):
    exec_id: str
    face: Decimal
    price: Decimal
    trade_date: date | None = None


class AllocationIds(msgspec.Struct, kw_only=True):
    """The messages that have allocated one trade."""

    alloc_id: str | None = None  # the latest 35=J that was taken
    report_ids: list[str] = []  # of each 35=AS, the latest last
    standing: int = 0  # how many of the last of those stand, where each is for one account


class Leg(AllocationIds):
    """One order. Its own `AllocationIds` are those of its first trade date."""

    side: Side
    cusip: str
    face: Decimal
    order_id: str
    settlement_date: date
    cl_ord_id: str | None = None  # None on a leg that the client did not order
    limit_price: Decimal | None = None
    state: State = "working"
    pre_allocations: Split = {}
    exec_ids: list[str] = []
    fills: list[Fill] = []
    instructed: Split = {}  # the latest 35=J's accounts and its OrderLinkID, while it waits for its twin
    instruction_link: str | None = None
    report_acknowledged: bool = False  # the latest 35=AS, by a 35=AT
    refusal_ids: list[str] = []  # of each 35=AS that refused an instruction
    former_cl_ord_ids: list[str] = []  # those that amendments have replaced
    leg_ref_id: str | None = None  # LegRefID(654), on a leg of a 35=AB
    former_order_ids: list[str] = []
    declined: Decimal = Decimal(0)  # the face that the latest amendment asked for and was not given
    reopened: bool = False  # a bust or a correction has put it back to work
    later_ids: dict[str, AllocationIds] = {}  # by trade date

    @property
    def filled(self) -> Decimal:
        return sum((fill.face for fill in self.fills), Decimal(0))

    @property
    def leaves(self) -> Decimal:
        return self.face - self.filled if self.state in LIVE else Decimal(0)


def average_price(fills: list[Fill]) -> Decimal:
    if not fills:
        return Decimal(0)
    average = sum((fill.face * fill.price for fill in fills), Decimal(0)) / sum(fill.face for fill in fills)
    return average.quantize(Decimal("0.00000001"), ROUND_HALF_UP).normalize()


def scaled(accounts: Split, face: Decimal) -> Split:
    """The same proportions in whole dollars, with the remainder on the first account."""
    total = sum(accounts.values())
    if total in (0, face):
        return accounts
    split = {account: share * face // total for account, share in accounts.items()}
    split[next(iter(split))] += face - sum(split.values())
    return {account: share for account, share in split.items() if share}


class Item(msgspec.Struct):
    """A line on the trader's screen: an exchange, or an ordinary order on the pool screen."""

    id: str
    screen: Literal["exchange", "pool"]
    legs: list[Leg]  # the sale first
    list_id: str | None = None
    link: str | None = None
    multileg: bool = False
    secondary_order_id: str | None = None
    trade_date: date | None = None  # the first, if it fills on several
    exchange_id: str | None = None  # only when not allocating
    float_compensation: Decimal | None = None
    allocations: list[Allocation] = []
    behaviours: Behaviours = Behaviours()

    def __post_init__(self) -> None:
        """A book that an earlier release stored has only the item's trade date."""
        dated: list[Fill | Allocation] = [*self.allocations, *(fill for leg in self.legs for fill in leg.fills)]
        for each in dated:
            each.trade_date = each.trade_date or self.trade_date

    @property
    def state(self) -> State:
        return next((leg.state for leg in self.legs if leg.state in LIVE), self.legs[0].state)

    @property
    def awaits_link(self) -> bool:
        return bool(self.link) and self.screen == "exchange" and len(self.legs) == 1 and self.state == "working"

    @property
    def product(self) -> Product:
        return self.behaviours.product if self.screen == "pool" else "pool"

    @property
    def reporting_order(self) -> list[Leg]:
        return self.legs[::-1] if self.behaviours.buy_first else self.legs

    def security(self, leg: Leg) -> str:
        """The CUSIP whose reference data a leg has. A mirror has the coupon, maturity and factor of its 45."""
        return self.legs[0].cusip if self.screen == "exchange" else leg.cusip

    def factor(self, leg: Leg) -> Decimal | None:
        amortised = self.behaviours.factors and self.product == "pool"
        return securities.pool_factor(self.security(leg)) if amortised else None

    @property
    def charges(self) -> tuple[Charge | None, Charge | None]:
        """The commission and the fee. An exchange has neither."""
        if self.screen == "exchange":
            return None, None
        return securities.COMMISSIONS.get(self.behaviours.commission), securities.FEES.get(self.behaviours.fee)

    @property
    def gives_account_amounts(self) -> bool:
        behaviours = self.behaviours
        return behaviours.account_amounts or behaviours.round_alone or self.charges_accounts

    @property
    def charges_accounts(self) -> bool:
        return self.behaviours.charges_on == "accounts" and any(self.charges)

    def terms(self, leg: Leg, exec_id: str) -> Fill:
        """A leg's side of an exchange. The legs go at one price, or a 32nd apart where one report gives both."""
        apart = self.behaviours.multileg_report and leg.side == "buy"
        return Fill(
            exec_id, leg.face, securities.market_price(self.legs[0].cusip) + Decimal(apart) / 32, self.trade_date
        )


class Book:
    def __init__(self, storage: Storage, mirrors: Mapping[str, str], seed: int = 0) -> None:
        self._storage, self._seed = storage, seed
        self.behaviours = Behaviours()
        self.mirrors = dict(mirrors)
        self._originals = {mirror: original for original, mirror in mirrors.items()}
        self.on_change: Callable[[Item], None] = lambda item: None
        self.items: dict[str, Item] = {}
        self.duplicates = [msgspec.json.decode(value) for value in storage.values("duplicate")]
        self._seen = {value.decode() for value in storage.values("seen")}
        self._counters: Counter[str] = Counter(*map(msgspec.json.decode, storage.values("counters")))
        self._by_cl_ord_id: dict[str, Item] = {}
        self._by_venue_id: dict[str, Item] = {}
        self._cl_ord_ids: list[str] = []  # sorted, for look-ups by prefix
        self._by_link: dict[str, Item] = {}
        self.reported: dict[str, Item] = {}  # by AllocReportID
        self._changed: dict[str, Item] = {}
        self._in_state: dict[State, set[str]] = {state: set() for state in get_args(State)}
        for value in storage.values("item"):
            self._index(msgspec.json.decode(value, type=Item))

    def now(self) -> datetime:
        """The time of the venue's trades, which `set_trade_date` moves by whole days."""
        return datetime.now(UTC) + timedelta(self._counters["days ahead"])

    def today(self) -> date:
        return self.now().astimezone(_NEW_YORK).date()

    def set_trade_date(self, day: date) -> None:
        self._counters["days ahead"] += (day - self.today()).days

    def next_id(self, prefix: str) -> str:
        self._counters[prefix] += 1
        return f"{prefix}{self._counters[prefix]}"

    def new_item(
        self,
        screen: Literal["exchange", "pool"],
        legs: list[Leg],
        list_id: str | None = None,
        link: str | None = None,
        multileg: bool = False,
    ) -> Item:
        item = Item(self.next_id("ITEM"), screen, legs, list_id, link, multileg, behaviours=self.behaviours)
        if self.behaviours.mixed:
            ordered_whole = bool(legs[0].cl_ord_id and (screen == "pool" or link or multileg))
            # Two linked orders become one item, so they draw alike.
            item.behaviours = draw(self.behaviours, f"{self._seed}/{link or item.id}", ordered_whole)
        if item.behaviours.multileg_report and multileg and screen == "exchange":
            # A multileg report has one OrderID, and no place for each leg's cash.
            legs[1].order_id, cash = legs[0].order_id, item.behaviours.cash.replace("fills", "calculated")
            item.behaviours = msgspec.structs.replace(item.behaviours, buy_first=False, cash=cash)
        elif item.behaviours.multileg_report:
            item.behaviours = msgspec.structs.replace(item.behaviours, multileg_report=False)
        return item

    def next_exec_id(self, item: Item, leg: Leg) -> str:
        """The second leg of a multileg report has the ExecID that the first has just been given."""
        shared = item.behaviours.multileg_report and leg is item.legs[1]
        return item.legs[0].exec_ids[-1] if shared else self.next_id("EXE")

    def next_exchange_id(self) -> str:
        self._counters["exchange"] += 1
        return str(7_000_000 + self._counters["exchange"])

    def is_duplicate(self, field: str, value: str, msg_type: str) -> bool:
        """Note one of the client's identifiers, and record it as a duplicate if it has come before."""
        if (key := f"{field}={value}") not in self._seen:
            self._seen.add(key)
            self._storage.put("seen", key, key.encode())
            return False
        self.duplicates.append({"field": field, "value": value, "msg_type": msg_type})
        self._storage.put("duplicate", str(len(self.duplicates)), msgspec.json.encode(self.duplicates[-1]))
        return True

    def save(self, item: Item) -> None:
        self._index(item)
        self._changed[item.id] = item
        self.on_change(item)

    def place(self, item: Item) -> Item:
        """Put an order on its screen, on the line of the order that shares its OrderLinkID if that has come."""
        twin = self._by_link.get(item.link or "")
        if twin and twin.awaits_link and item.awaits_link and twin.legs[0].side != item.legs[0].side:
            return self.merge(twin, item)
        self.save(item)
        return item

    def merge(self, item: Item, other: Item) -> Item:
        item.legs = sorted(item.legs + other.legs, key=lambda leg: leg.side == "buy")
        other.link = None
        if self.items.pop(other.id, None):
            self._changed.pop(other.id, None)
            self._uncount(other)
            self._storage.remove("item", other.id)
        self.save(item)
        return item

    def order(self, cl_ord_id: str | None, order_id: str | None = None) -> tuple[Item, list[Leg]] | None:
        """The legs that a client's message names. Both legs of a 35=AB share a ClOrdID."""
        item = self._by_cl_ord_id.get(cl_ord_id or "") or self._by_venue_id.get(order_id or "")
        if not item:
            return None
        named = [leg for leg in item.legs if cl_ord_id and cl_ord_id in (leg.cl_ord_id, *leg.former_cl_ord_ids)]
        named = named or [leg for leg in item.legs if order_id in (leg.order_id, *leg.former_order_ids)]
        return (item, named) if named else None

    def tied(self, secondary_order_id: str | None) -> Item | None:
        return self._by_venue_id.get(secondary_order_id or "")

    def find(self, name: str) -> Item:
        """By the item's id, a ClOrdID, an OrderID or SecondaryOrderID, or the start of a ClOrdID."""
        if item := self.items.get(name) or self._by_cl_ord_id.get(name) or self._by_venue_id.get(name):
            return item
        start = bisect_left(self._cl_ord_ids, name)
        # Amendments aside, an item has two ClOrdIDs at most, so three show that a prefix is ambiguous.
        matches = takewhile(lambda cl_ord_id: cl_ord_id.startswith(name), self._cl_ord_ids[start : start + 3])
        found = {self._by_cl_ord_id[cl_ord_id].id for cl_ord_id in matches}
        if len(found) != 1:
            raise NotFoundError(f"{name!r} matches {'more than one item' if found else 'no item'}")
        return self.items[found.pop()]

    def blocked(self, item: Item) -> str | None:
        """Why the screen will not release an exchange."""
        if item.screen != "exchange" or item.state != "working":
            return None
        if item.awaits_link:
            return f"no other order has come with OrderLinkID {item.link}"
        sell, buy = item.legs[0], item.legs[-1]
        if sell.side != "sell" or (sell is not buy and buy.side != "buy"):
            return "an exchange sells a 45 and buys a 55"
        if sell.cusip in self._originals:
            return f"{sell.cusip} is a 55-day security"
        if sell is buy:
            return None
        if sell.state != buy.state:
            return "one of the two orders is cancelled"
        mirror, original = self.mirrors.get(sell.cusip, buy.cusip), self._originals.get(buy.cusip, sell.cusip)
        if buy.cusip == sell.cusip or buy.cusip in self.mirrors or (mirror, original) != (buy.cusip, sell.cusip):
            return f"{buy.cusip} is not the mirror of {sell.cusip}"
        if (sell.face, sell.settlement_date) != (buy.face, buy.settlement_date):
            return "the two sides differ in face or settlement date"
        if sell.pre_allocations != buy.pre_allocations:
            return "the two sides' allocations do not match"
        return None

    def states(self) -> dict[str, int]:
        return {state: len(names) for state, names in self._in_state.items() if names}

    def write_changes(self) -> None:
        for item in self._changed.values():
            self._storage.put("item", item.id, msgspec.json.encode(item))
        self._changed.clear()
        self._storage.put("counters", "", msgspec.json.encode(dict(self._counters)))

    def _uncount(self, item: Item) -> None:
        for names in self._in_state.values():
            names.discard(item.id)

    def _index(self, item: Item) -> None:
        self.items[item.id] = item
        self._uncount(item)
        self._in_state[item.state].add(item.id)
        if item.awaits_link:
            self._by_link[item.link or ""] = item
        if item.secondary_order_id:
            self._by_venue_id[item.secondary_order_id] = item
        for leg in item.legs:
            self._by_venue_id.update(dict.fromkeys((leg.order_id, *leg.former_order_ids), item))
            for ids in (leg, *leg.later_ids.values()):
                self.reported.update(dict.fromkeys(ids.report_ids + leg.refusal_ids, item))
            for cl_ord_id in filter(None, (*leg.former_cl_ord_ids, leg.cl_ord_id)):
                if cl_ord_id not in self._by_cl_ord_id:
                    insort(self._cl_ord_ids, cl_ord_id)
                self._by_cl_ord_id[cl_ord_id] = item


def today() -> date:
    return datetime.now(_NEW_YORK).date()
