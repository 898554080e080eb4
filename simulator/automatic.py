"""A trader who needs no telling: takes each item one step further after a delay."""

import asyncio
from typing import Literal

from simulator.book import Book, Item
from simulator.trade import trades_of
from simulator.viewer import Viewer

Allocate = Literal["wait", "screen", "away", "none"]


class AutomaticTrader:
    def __init__(self, book: Book, viewer: Viewer) -> None:
        self._book, self._viewer = book, viewer
        self.automatic, self.delay, self.fill_pool = False, 0.0, True
        self.allocate: Allocate = "wait"
        self._timers: dict[str, asyncio.TimerHandle] = {}
        book.on_change = self._notice

    def set_mode(
        self,
        automatic: bool | None = None,
        delay: float | None = None,
        allocate: Allocate | None = None,
        fill_pool: bool | None = None,
    ) -> None:
        """Change what is given. The new mode also applies to the items already on the screen."""
        self.automatic = self.automatic if automatic is None else automatic
        self.delay = self.delay if delay is None else delay
        self.allocate = allocate or self.allocate
        self.fill_pool = self.fill_pool if fill_pool is None else fill_pool
        while self._timers:
            self._timers.popitem()[1].cancel()
        for item in self._book.items.values():
            self._notice(item)

    def _notice(self, item: Item) -> None:
        if self.automatic and item.id not in self._timers and self._next_step(item):
            self._timers[item.id] = asyncio.get_running_loop().call_later(self.delay, self._step, item)

    def _next_step(self, item: Item) -> str | None:
        if item.screen == "pool":
            if item.state == "working":
                leg = item.legs[0]
                rests = item.behaviours.limits_rest and leg.limit_price and not leg.former_cl_ord_ids
                return "fill" if self.fill_pool and not rests else None
            unallocated = not all(trade.allocations for trade in trades_of(item, item.legs[0]))
            due = item.state == "completed" and unallocated and self.allocate in ("screen", "away")
        elif item.state == "working":
            return None if self._book.blocked(item) else "release"
        else:
            due = item.state == "on_terms" and self.allocate != "wait"
        return "allocate" if due else None

    def _step(self, item: Item) -> None:
        del self._timers[item.id]
        step = self._next_step(item) if item.id in self._book.items else None
        if step == "fill":
            self._viewer.fill(item.id)
        elif step == "release":
            self._viewer.release(item.id)
        elif step and self.allocate != "wait":
            self._viewer.allocate(item.id, how=self.allocate)
