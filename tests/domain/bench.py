"""The pure core with no database: bytes in, views and rows out."""

from datetime import timedelta

from gateway.domain.facts import Resolution, to_json
from gateway.domain.trade_groups.advance import advance
from gateway.domain.trade_groups.context import Context
from gateway.domain.trade_groups.group import decode_group
from gateway.domain.trade_groups.index import GroupIndex
from gateway.domain.trade_groups.numbers import Numbers
from gateway.fix import codec
from gateway.service.gateway import Gateway
from gateway.settings import Settings
from gateway.tradeweb.inbound import NO_HISTORY
from gateway.tradeweb.profile import load_profile
from tests.support.desk import MORNING

GATEWAY = Gateway(Settings.only(), None, load_profile(None), lambda: MORNING)
HOUSE = GATEWAY.static


class AnyNumbers(Numbers):
    def __missing__(self, name):
        return 0


def wire(message):
    return codec.enclose(f"35={message[0]}|{message[1]}".replace("|", codec.SOH))


class Core:
    def __init__(self, requests, render=lambda rows: b""):
        self.now, self.position, self.counters = MORNING, 0, AnyNumbers()
        self.exchanges, self.trades, self.rows, self._render = {}, {}, [], render
        self.orders, self.book = {}, {}  # `book` is what an OMS holds if it follows each booking action
        self.working = GroupIndex(self.counters)
        self.file(requests)

    def receive(self, messages):
        facts = []
        for message in messages:
            self.position += 1
            self.now += timedelta(milliseconds=1)
            facts += GATEWAY.reader.read(self.position, self.now, message[0], wire(message), NO_HISTORY)
        self.file(facts)

    def settle(self):
        """Let the grace run out. Returns the open breaks."""
        self.now += timedelta(minutes=1)
        self._advance(self.working.trade_groups)
        return [found for group in self.working.trade_groups.values() for found in group.breaks.values()]

    def accept(self):
        """Accept the figures of every open break."""
        for group in list(self.working.trade_groups.values()):
            self.file(
                [Resolution(group.group_key(), key, "admin", "Agreed", b.message) for key, b in group.breaks.items()]
            )

    def replay(self):
        """What the trade groups emit if they are stored, loaded and advanced again with their facts reversed."""
        emitted = []
        for stored in self.working.trade_groups.values():
            group = decode_group(to_json(stored))
            group.facts.reverse()
            changes = advance(group, self._context())
            emitted += [*changes.exchanges, *changes.orders, *changes.trades, *changes.breaks, *changes.rows]
        return emitted

    def _keep(self, rows):
        rendered = self._render(rows)
        self.rows += rows
        return rendered

    def _context(self):
        return Context(self.now, timedelta(seconds=30), HOUSE, GATEWAY.products, self.counters, self._keep)

    def file(self, facts):
        for fact in facts:
            self.working.add(fact, fact.correlation_keys())
        self._advance(self.working.touched)
        self.working.touched.clear()

    def _advance(self, numbers):
        for number in list(numbers):
            changes = advance(self.working.trade_groups[number], self._context())
            self.working.trade_groups[number] = changes.group
            self.exchanges |= {change.view.id: change.view for change in changes.exchanges}
            self.trades |= {change.number: change.view for change in changes.trades}
            for gone in changes.merged_trades:
                del self.trades[gone]
            self.orders |= {change.view.id: change.view for change in changes.orders}
            trades = [change for change in changes.trades if change.announce]
            for change in (*changes.retractions, *changes.exchanges, *changes.orders, *trades):
                assert not change.booking or (change.booking == "book") != (change.view.id in self.book)
                if change.booking == "reverse":
                    del self.book[change.view.id]
                elif change.booking:
                    self.book[change.view.id] = change.view
