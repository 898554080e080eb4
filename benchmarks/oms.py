"""An order management system that repeats each request until it is answered, and the trader on the venue's screen."""

import random
import threading
import time
from collections import Counter, deque
from concurrent.futures import ThreadPoolExecutor
from contextlib import nullcontext, suppress
from datetime import UTC, datetime, timedelta
from functools import partial
from itertools import islice

import msgspec

from benchmarks.client import Client, decoded
from gateway.cli.demo.workflows import PAIRS
from gateway.domain.calendar import new_york_date, next_market_day

STYLES = ("single", "pair", "multileg", "list of 45s", "list of both")
ALLOCATIONS = ("pre", "35=J", "screen", "away", "none")
TIMEOUT_SECONDS = 120
ORDINARY, AMENDED = 0.15, 0.15  # the chance of an ordinary trade for each exchange, and of a later change to a trade
CHANGED = 0.1  # the chance that the desk reallocates a trade which the trader leaves alone
MOST_UNFINISHED = 500  # submissions wait beyond this, so that the gateway cannot put off its work until the faults end
_ENDED = ("completed", "cancelled", "rejected", "expired")


def split(face):
    return {"GROWTH": int(face) * 3 // 5, "INCOME": int(face) * 2 // 5}


def shares(face):
    return [{"account": account, "original_face": str(share)} for account, share in split(face).items()]


def settlement_date(after=None):
    """Still ahead if New York's midnight passes during the run."""
    return next_market_day((after or new_york_date(datetime.now(UTC))) + timedelta(1)).isoformat()


def request(reference, style="multileg", allocation="pre", gold="3128MJ3P3", face=1_000_000):
    body = {
        "reference": reference,
        "style": None if style.startswith("list") else style,
        "sell_cusip": gold,
        "buy_cusip": None if style in ("single", "list of 45s") else PAIRS[gold],
        "original_face": str(face),
        "settlement_date": settlement_date(),
        "allocation_mode": allocation if allocation in ("pre", "none") else "post",
        "allocations": shares(face) if allocation == "pre" else None,
    }
    return {name: value for name, value in body.items() if value is not None}


class Oms:
    """Submits exchanges up to `allowed`, and has each allocated once it has terms. Any of `gateways` may answer.

    It learns what has happened from the events alone, and keeps in `bookings` those that tell it to book.
    With `mixed`, there are ordinary orders and trades on the screen too, and the trader corrects or busts some of each.
    The desk then also amends each limit order, and reallocates some exchanges and orders.
    """

    def __init__(self, gateways, venue, seed, mixed=False):
        self.gateways, self._random, self._mixed = list(gateways), random.Random(seed), mixed
        self._clients = {each: Client(each.http, 3, getattr(each, "inside", nullcontext)) for each in gateways}
        self._venue = Client(venue, TIMEOUT_SECONDS)
        self.requests, self.ids, self.statuses = {}, {}, {}  # by reference
        self.asked = {}  # by reference, what the venue should hold once every instruction has reached it
        self.ordinary = {}  # an order's reference by its id, and "" by the name of a trade on the screen
        self.unprompted = {}  # by name, when the trader did what the gateway could not expect: (begun, ended)
        self.bookings, self.cursor, self.done = [], "0", Counter()
        self.allowed, self.pause, self.list_size, self.settles = 0, 0.0, 6, settlement_date()
        self._unfinished = set()  # references, apart from those that wait on a break
        self._plans = {}  # (reference, status) -> a step, which takes the subject's id
        self._due = deque()  # (reference, step). A step that returns False is taken again.
        self._stopping, self._pool = threading.Event(), ThreadPoolExecutor(2)

    def __enter__(self):
        self._jobs = [self._pool.submit(job) for job in (self._submit, self._follow)]
        return self

    def __exit__(self, *_):
        self._stopping.set()
        self._pool.shutdown()
        for client in (self._venue, *self._clients.values()):
            client.close()

    def submitted(self):
        for job in self._jobs:
            if job.done():
                job.result()  # raises what stopped it
        return len(self.ids)

    def unfinished(self):
        """The references that have neither ended nor broken, or that still have a step to be taken."""
        waiting = {reference for reference, _ in self._due.copy() if self.statuses.get(reference) != "broken"}
        return self._unfinished | waiting

    def finished(self):
        return self.submitted() >= self.allowed and not self.unfinished()

    def _call(self, method, path, body=None, *, may_be_early=False):
        deadline = time.monotonic() + TIMEOUT_SECONDS
        while True:
            gateway = self.gateways[0]
            with suppress(OSError):
                status, content = self._clients[gateway].request(method, path, body)
                if status != 503:
                    return None if may_be_early and status == 409 else decoded(path, status, content)
            self.done["requests repeated"] += 1
            self.gateways = sorted(self.gateways, key=lambda each: each is gateway)
            if self._stopping.wait(0.1) or time.monotonic() > deadline:
                raise TimeoutError(f"no answer to {method} {path}")

    def _on_screen(self, path, clicks):
        return decoded(path, *self._venue.request("POST", path, clicks))

    def _submit(self):
        while not self._stopping.wait(self.pause):
            if (room := self.allowed - len(self.ids)) <= 0 or len(self._unfinished) > MOST_UNFINISHED:
                time.sleep(0.01)
                continue
            if (style := self._random.choice(STYLES)).startswith("list"):
                bodies = [self._draw(style) for _ in range(min(room, self._random.randint(1, self.list_size)))]
                body = {"name": bodies[0]["reference"], "exchanges": bodies}
                made = self._call("POST", "/v1/lists", body)["exchanges"]
            else:
                made = [self._call("POST", "/v1/exchanges", self._draw(style))]
            for _ in made:
                if self._mixed and self._random.random() < ORDINARY:
                    self._trade_outright()
            self.ids.update((exchange["reference"], exchange["id"]) for exchange in made)

    def _draw(self, style):
        # Few CUSIPs and few amounts, so that tying legs by either would go wrong.
        gold, face = self._random.choice(list(islice(PAIRS, 3))), self._random.choice((1_000_000, 2_500_000))
        reference, way = f"OMS-{len(self.requests) + 1}", self._random.choice(ALLOCATIONS)
        self.requests[reference] = request(reference, style, way, gold, face) | {"settlement_date": self.settles}
        self._expect(reference, "sell", gold, face, allocated=way != "none")
        amendment, on_terms = self._draw_amendment(), (reference, "accepted_on_terms")
        if way == "35=J":
            self._plans[on_terms] = partial(self._ask, "exchanges", "allocations", {"allocations": shares(face)})
        elif way != "pre":
            clicks = [("allocate", {"how": way, "accounts": None if way == "none" else split(face)})]
            # The trader does not wait for the gateway, so the change may reach it together with the trade.
            self._plans[on_terms] = partial(self._click, clicks + amendment)
        if amendment and way in ("pre", "35=J"):
            self._plans[reference, "completed"] = partial(self._click, amendment)
        elif not amendment and way != "none":
            self._plan_reallocation("exchanges", reference, face)
        return self.requests[reference]

    def _trade_outright(self):
        choose, face = self._random.choice, self._random.choice((1_000_000, 777_775))
        side, cusip, allocated = choose(("buy", "sell")), choose(list(PAIRS.values())), choose((True, False))
        terms = {"side": side, "cusip": cusip, "settlement_date": self.settles}
        if choose((True, False)):
            clicks = terms | {"face": face, "accounts": split(face) if allocated else None}
            begun, name = time.time(), self._on_screen("/trades", clicks)["id"]
            self.ordinary[name], self.unprompted[name] = "", [(begun, time.time())]
            self._due.append((name, partial(self._click, self._draw_amendment(), name)))
            return
        reference = f"ORDER-{len(self.ordinary) + 1}"
        body = terms | {"reference": reference, "order_type": "market", "original_face": str(face)}
        body |= {"allocation_mode": "pre", "allocations": shares(face)} if allocated else {"allocation_mode": "none"}
        self._expect(reference, side, cusip, face, allocated)
        if choose((True, False)):  # it rests at the venue until it is amended
            body |= {"order_type": "limit", "limit_price": "100"}
            face, limit = choose((500_000, 2_000_000)), choose(("99.5", "100.5"))
            change = {"original_face": str(face), "limit_price": limit}
            change |= {"allocations": shares(face)} if allocated else {}
            self._expect(reference, side, cusip, face, allocated, limit)
            self._plans[reference, "sent"] = partial(self._change, "orders", "amend", change, "amendments")
        elif amendment := self._draw_amendment():
            self._plans[reference, "completed"] = partial(self._click, amendment)
        else:
            self._plan_reallocation("orders", reference, face)
        self.ordinary[self._call("POST", "/v1/orders", body)["id"]] = reference

    def _expect(self, reference, side, cusip, face, allocated, limit=None):
        terms = {"side": side, "cusip": cusip, "face": str(face), "limit_price": limit, "settlement_date": self.settles}
        self.asked[reference] = terms | {"accounts": split(face) if allocated else {}}
        self._unfinished.add(reference)

    def _draw_amendment(self):
        """The trader's clicks, of which there are usually none."""
        if not (self._mixed and self._random.random() < AMENDED):
            return []
        action = self._random.choice(("correct", "bust"))
        clicks = {"price": str(95 + self._random.randrange(320) / 32)} if action == "correct" else {}
        return [(action, clicks | {"fill": self._random.choice((1, 1, None))})]

    def _plan_reallocation(self, kind, reference, face):
        if self._mixed and self._random.random() < CHANGED:
            accounts = self.asked[reference]["accounts"] = {"GROWTH": 250_000, "VALUE": face - 250_000}
            allocations = [{"account": account, "original_face": str(share)} for account, share in accounts.items()]
            body = {"allocations": allocations, "replace": True}
            self._plans[reference, "completed"] = partial(self._change, kind, "allocations", body, "reallocations")

    def _click(self, clicks, name):
        for action, arguments in clicks:
            begun = time.time()
            self._on_screen(f"/items/{name}/{action}", arguments)
            if action != "allocate":
                self.unprompted.setdefault(name, []).append((begun, time.time()))
            self.done[{"allocate": "completed on the screen", "correct": "corrections", "bust": "busts"}[action]] += 1
        return True

    def _ask(self, kind, action, body, name):
        return self._call("POST", f"/v1/{kind}/{name}/{action}", body, may_be_early=True) is not None

    def _change(self, kind, action, body, counted, name):
        """It is asked for again a little later, which must send nothing twice."""
        if taken := self._ask(kind, action, body, name):
            self.done[counted] += 1
            self._due.append((name, lambda: self._ask(kind, action, body, name) or True))
        return taken

    def _follow(self):
        while not self._stopping.wait(0.2):
            while events := self._call("GET", f"/v1/events?limit=1000&cursor={self.cursor}")["items"]:
                for event in events:
                    self._take(event)
                self.cursor = str(events[-1]["id"])
                if len(events) < 1000:
                    break
            for _ in range(len(self._due)):
                if not self._due[0][1]():
                    self._due.append(self._due[0])
                self._due.popleft()

    def _take(self, event):
        if event["booking"]:
            self.bookings.append(msgspec.json.encode(event))
        if event["type"].startswith(("exchange.", "order.")) and (reference := event["data"].get("reference")):
            status = self.statuses[reference] = event["data"]["status"]
            if step := self._plans.pop((reference, status), None):
                self._due.append((reference, partial(step, event["subject"])))
            (self._unfinished.discard if status in (*_ENDED, "broken") else self._unfinished.add)(reference)
