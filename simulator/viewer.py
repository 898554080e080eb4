"""The trader's actions. Each takes an item's name (see `Book.find`) and returns the item as it then is."""

from datetime import date
from decimal import Decimal
from typing import Annotated, Any, Literal

import msgspec
from pydantic import Field, PositiveInt, validate_call

from simulator.book import DEFAULT_LIST, LIVE, Book, Item, Leg, RefusedError, Side, Split, State, average_price, scaled
from simulator.reports import Reports
from simulator.trade import Trade, trades_of
from simulator.trading import Trading

Amount = Annotated[Decimal, Field(gt=0, lt=10**13, decimal_places=8)]
Text = Annotated[str, Field(pattern=r"^[ -~]+$")]
Cusip = Annotated[str, Field(pattern=r"^[0-9A-Z]{9}$")]
Accounts = dict[Text, Amount]
View = dict[str, Any]


class Viewer:
    def __init__(self, book: Book, trading: Trading, reports: Reports) -> None:
        self._book, self._trading, self._reports = book, trading, reports

    @validate_call
    def items(self, screen: Literal["exchange", "pool"] | None = None, state: State | None = None) -> list[View]:
        chosen = (it for it in self._book.items.values() if screen in (None, it.screen) and state in (None, it.state))
        return [self._view(item) for item in chosen]

    @validate_call
    def show(self, name: str) -> View:
        return self._view(self._book.find(name))

    @validate_call
    def move(self, name: str) -> View:
        """Move an unflagged order from the pool screen to the exchange screen."""
        item = self._take(name, "move", "working", screen="pool")
        item.screen = "exchange"
        if item.behaviours.mixed:  # its 55 may have no ClOrdID, and could not be tied by a filler that was drawn
            fillers = {name: getattr(self._book.behaviours, name) for name in ("filler_37", "filler_198")}
            item.behaviours = msgspec.structs.replace(item.behaviours, **fillers)
        return self._view(self._book.place(item))

    @validate_call
    def pair(self, name: str, cusip: Cusip | None = None, order: str | None = None) -> View:
        """Give a 45 its 55: another order on the screen, the given CUSIP, or else its mirror."""
        item = self._take(name, "pair", "working", screen="exchange")
        if item.legs[0].side != "sell" or any(leg.cl_ord_id for leg in item.legs[1:]):
            raise RefusedError(f"cannot pair {item.id}: it is not a single 45")
        if order:
            other = self._take(order, "pair", "working", screen="exchange")
            if [leg.side for leg in other.legs] != ["buy"]:
                raise RefusedError(f"cannot pair with {other.id}: it is not a single 55")
            del item.legs[1:]
            self._book.merge(item, other)
        else:
            self._trading.add_mirror(item, cusip)
        return self._view(item)

    @validate_call
    def release(self, name: str) -> View:
        """Send an exchange to Freddie Mac. It completes if pre-allocated, and otherwise gets terms."""
        item = self._take(name, "release", "working", screen="exchange")
        if reason := self._book.blocked(item):
            raise RefusedError(f"cannot release {item.id}: {reason}")
        self._trading.release(item)
        return self._view(item)

    @validate_call
    def amend(self, name: str, face: Amount | None = None, accounts: Accounts | None = None) -> View:
        """Change the face or the pre-allocations of both sides before release. Accounts left out are scaled."""
        item = self._take(name, "amend", "working")
        if face is None and accounts is None:
            raise ValueError("give a face or accounts to amend")
        face = face or item.legs[0].face
        split = scaled(item.legs[0].pre_allocations, face) if accounts is None else _checked(accounts, face)
        for leg in item.legs:
            restated, leg.face, leg.pre_allocations = leg.face != face, face, dict(split)
            if restated and leg.cl_ord_id and leg.state == "working":
                self._reports.execution(item, leg, "D", (378, "2"))
        self._book.save(item)
        return self._view(item)

    @validate_call
    def allocate(
        self, name: str, accounts: Accounts | None = None, how: Literal["screen", "away", "none"] = "screen"
    ) -> View:
        """Allocate the earliest trade that has no accounts, or else reallocate the latest; or complete without."""
        if how == "none":
            if accounts:
                raise ValueError("an exchange that is not allocated takes no accounts")
            item = self._take(name, "complete", "on_terms")
            self._trading.allocate(item, {})
            return self._view(item)
        item = self._take(name, "allocate", "on_terms", "completed")
        if item.exchange_id:
            raise RefusedError(f"cannot allocate {item.id}: it was completed without allocating")
        trades = trades_of(item, item.legs[0]) or [Trade(item, item.legs[0], item.trade_date)]
        trade = next((trade for trade in trades if not trade.allocations), trades[-1])
        face = trade.face
        split = _checked(accounts, face) if accounts else scaled({"SIM-A": Decimal(3), "SIM-B": Decimal(2)}, face)
        for leg in item.legs:
            Trade(item, leg, trade.day).ids.alloc_id = None
        self._trading.allocate(item, split, "away" if how == "away" else "venue", trade.day)
        return self._view(item)

    @validate_call
    def delete(
        self,
        name: str,
        reason: Text = "Deleted on the screen",
        outcome: Literal["cancelled", "rejected", "expired"] = "cancelled",
    ) -> View:
        """Take an unfinished item off the screen, which tells the client."""
        item = self._take(name, "delete", *LIVE)
        self._trading.end(item, [leg for leg in item.legs if leg.state in LIVE], outcome, reason)
        return self._view(item)

    @validate_call
    def correct(
        self,
        name: str,
        face: Amount | None = None,
        price: Amount | None = None,
        accounts: Accounts | None = None,
        fill: PositiveInt | None = None,
    ) -> View:
        """Correct a fill, the latest by default. Allocations are reported again, scaled to a new face unless given."""
        item = self._traded(name, "correct", fill)
        if not (face or price):
            raise ValueError("give a face or a price to correct; to change only the accounts, allocate again")
        leg, at = item.legs[0], (fill or 0) - 1
        trade = Trade(item, leg, leg.fills[at].trade_date)
        if accounts and not trade.allocations:
            raise RefusedError(f"cannot correct the accounts of {item.id}: it is not allocated")
        total = trade.face + (face - leg.fills[at].face if face else 0)
        split = _checked(accounts, total) if accounts else scaled(trade.split, total)
        self._trading.correct(item, face, price, at)
        if split:
            self._trading.allocate(item, split, day=trade.day)
        return self._view(item)

    @validate_call
    def bust(
        self,
        name: str,
        reason: Text = "Busted on the screen",
        fill: PositiveInt | None = None,
        by: Literal["execution", "trade_capture"] = "execution",
    ) -> View:
        """Cancel every fill and allocation; or one fill, after which the accounts are scaled to what is left."""
        item = self._traded(name, "bust", fill)
        if by == "execution":
            several = all(len(leg.fills) > 1 for leg in item.legs)
            self._trading.bust(item, reason, fill - 1 if fill and several else None)
        elif fill:
            raise ValueError("a bust by trade capture is of every fill")
        else:
            self._trading.bust_by_trade_capture(item)
        return self._view(item)

    @validate_call
    def fill(self, name: str, face: Amount | None = None, price: Amount | None = None) -> View:
        """Fill an order on the pool screen as an ordinary trade, in part if a face is given."""
        item = self._take(name, "fill", "working", "partially_filled", screen="pool")
        left = min(leg.face - leg.filled for leg in item.legs)
        if face and face > left:
            raise ValueError(f"only {left} of {item.id} is left to fill")
        for leg in item.legs:
            if price and (limit := leg.limit_price) and (price > limit if leg.side == "buy" else price < limit):
                raise RefusedError(f"cannot fill {item.id} at {price}: its limit is {limit}")
        self._trading.fill(item, face or left, price)
        return self._view(item)

    @validate_call
    def begin_exchange(
        self,
        sell_cusip: Cusip,
        face: Amount,
        buy_cusip: Cusip | None = None,
        accounts: Accounts | None = None,
        settlement_date: date | None = None,
    ) -> View:
        """Enter an exchange on the screen and release it. The client hears of it unsolicited."""
        item = self._enter("exchange", "sell", sell_cusip, face, accounts, settlement_date)
        if buy_cusip:
            buy = Leg("buy", buy_cusip, face, self._book.next_id("ORD"), item.legs[0].settlement_date)
            buy.pre_allocations = dict(item.legs[0].pre_allocations)
            item.legs.append(buy)
        if reason := self._book.blocked(item):
            raise RefusedError(f"cannot begin this exchange: {reason}")
        self._trading.release(item)
        return self._view(item)

    @validate_call
    def book_trade(
        self,
        side: Side,
        cusip: Cusip,
        face: Amount,
        price: Amount | None = None,
        accounts: Accounts | None = None,
        settlement_date: date | None = None,
    ) -> View:
        """Do an ordinary trade on the screen. The client hears of it unsolicited."""
        item = self._enter("pool", side, cusip, face, accounts, settlement_date)
        self._trading.fill(item, face, price)
        return self._view(item)

    def _view(self, item: Item) -> View:
        """A leg has the figures of its trade, or a list of `trades` if it has filled on several dates."""
        view: View = msgspec.to_builtins(item)
        for leg, shown in zip(item.legs, view["legs"], strict=True):
            if trades := [trade.view() for trade in trades_of(item, leg)]:
                several = {"filled": leg.filled, "price": f"{average_price(leg.fills):f}", "trades": trades}
                shown |= msgspec.to_builtins(several if len(trades) > 1 else trades[0])
        return view | {
            "list": item.list_id or DEFAULT_LIST,
            "state": item.state,
            "blocked": self._book.blocked(item),
            "cl_ord_ids": sorted({leg.cl_ord_id for leg in item.legs if leg.cl_ord_id}),
        }

    def _enter(
        self,
        screen: Literal["exchange", "pool"],
        side: Side,
        cusip: str,
        face: Decimal,
        accounts: Split | None,
        settlement_date: date | None,
    ) -> Item:
        split = _checked(accounts or {}, face)
        settles = settlement_date or self._book.today()
        leg = Leg(side, cusip, face, self._book.next_id("ORD"), settles, pre_allocations=split)
        return self._book.new_item(screen, [leg])

    def _traded(self, name: str, action: str, fill: int | None) -> Item:
        """`fill` counts from 1, among the fills that stand."""
        item = self._book.find(name)
        if not (count := min(len(leg.fills) for leg in item.legs)):
            raise RefusedError(f"cannot {action} {item.id}: it is {item.state.replace('_', ' ')}")
        if fill and fill > count:
            raise ValueError(f"{item.id} has no fill {fill}; it has {count}")
        return item

    def _take(self, name: str, action: str, *states: State, screen: str | None = None) -> Item:
        item = self._book.find(name)
        if screen not in (None, item.screen):
            raise RefusedError(f"cannot {action} {item.id}: it is on the {item.screen} screen")
        if item.state not in states:
            raise RefusedError(f"cannot {action} {item.id}: it is {item.state.replace('_', ' ')}")
        return item


def _checked(accounts: Split, face: Decimal) -> Split:
    if accounts and sum(accounts.values()) != face:
        raise ValueError(f"the accounts add up to {sum(accounts.values())}, not to the face of {face}")
    return accounts
