"""An order management system that repeats each request until it is answered, and the trader on the venue's screen."""

import random
import threading
import time
from collections import Counter, deque
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, nullcontext, suppress
from datetime import UTC, datetime, timedelta
from functools import partial
from itertools import islice

import msgspec

from benchmarks.client import Client, decoded
from gateway.cli.demo import PAIRS
from gateway.domain.calendar import new_york_date, next_market_day

STYLES = ("single", "pair", "multileg", "list of 45s", "list of both")
ALLOCATIONS = ("pre", "35=J", "screen", "away", "none")
TIMEOUT_SECONDS = 120
ORDINARY, AMENDED = 0.15, 0.15  # the chance of an ordinary trade for each exchange, and of a later change to a trade
CHANGED = 0.1  # the chance that the desk reallocates a trade which the trader leaves alone
MOVED = 0.1  # the chance that the trader moves an order to the exchange screen
OVERNIGHT = 0.4  # the chance that an order which has filled in part works on into the next trade date
MOST_UNFINISHED = 500  # submissions wait beyond this, so that the gateway cannot put off its work until the faults end
_ENDED = ("completed", "cancelled", "rejected", "expired")
_LIVE = ("working", "partially_filled")  # at the venue


def split(face):
    return {"GROWTH": int(face) - int(face) * 2 // 5, "INCOME": int(face) * 2 // 5}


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


def _until(probe):
    while not probe():
        yield


class Oms:
    """Submits exchanges up to `allowed`, and has each allocated once it has terms. Any of `gateways` may answer.

    It learns what has happened from the events alone, and keeps in `bookings` those that tell it to book.
    With `mixed`, there are ordinary orders and trades on the screen too, and the trader corrects or busts some of each.
    The desk then also amends each limit order, and reallocates some exchanges and orders. The trader fills some orders
    in part, over two days too, and moves some to the exchange screen. After a restore it keeps its cursor, and plays
    the operator who gives each recovered exchange and order its reference.
    """

    def __init__(self, gateways, venue, seed, mixed=False):
        self.gateways, self._random, self._mixed = list(gateways), random.Random(seed), mixed
        self._clients = {each: Client(each.http, 3, getattr(each, "inside", nullcontext)) for each in gateways}
        self._venue = Client(venue, TIMEOUT_SECONDS)
        self.requests, self.ids, self.statuses = {}, {}, {}  # by reference
        self.asked = {}  # by reference, what the venue should hold once every instruction has reached it
        self.ordinary = {}  # an order's reference by its id, and "" by the name of a trade on the screen
        self.unprompted = {}  # by name, when the trader did what the gateway could not expect: (begun, ended)
        self.moved = set()  # the orders that the trader has moved to the exchange screen
        self.may_capture, self.captured = False, set()  # busts that only a 35=AE reports, whose breaks stay open
        self.day = None  # the venue's trade date, if another is to follow it
        self.bookings, self.cursor, self.done = [], "0", Counter()
        self.allowed, self.pause, self.list_size, self.settles = 0, 0.0, 6, settlement_date()
        self._unfinished = set()  # references, apart from those that wait on a break
        self._plans = {}  # (reference, status) -> a step, which takes the subject's id
        self._due = deque()  # (reference, step). A step that returns False is taken again.
        self.restored_at = []  # the cursor at each restore
        self.terms_lost = set()  # the orders whose amendment, or whose request, a restore has lost
        self._references, self._amended = {}, set()  # by id
        self._down, self._asking = threading.Event(), set()  # a restore is under way; the threads in a request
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

    @contextmanager
    def losing_the_database(self):
        """Requests wait meanwhile. The trader goes on, and the events are read whenever the gateway answers."""
        self._down.set()
        while self._asking:
            time.sleep(0.005)
        self.restored_at.append(int(self.cursor))
        yield
        self._down.clear()

    def look_after(self, view):
        """Give a recovered exchange or order its reference. Returns whether it lacked one."""
        name = view["id"]
        if lacks := view.get("recovered") and view["reference"] in (None, "", name):
            body = {"subject": name, "action": "reference", "reference": self._references[name], "reason": "Looked up"}
            self._later(lambda: self._call("POST", "/v1/repairs", body, may_be_early=True))
        if view.get("recovered"):
            self.terms_lost.add(name)
        return lacks

    def look_into(self, found):
        """Close a break whose cause is the trader's move, or an amendment that a restore has lost."""
        lost_terms = self.restored_at and found["order"] in self._amended
        lost_terms = lost_terms and (found["kind"] in ("overfill", "wrong_fill") or "amendment" in found["detail"])
        if lost_terms:
            self.terms_lost.add(found["order"])
        if lost_terms or found["kind"] == "flagged_as_exchange":
            body = {"reason": "Compared with the screen", "accept_figures": True}
            self._later(lambda: self._call("POST", f"/v1/breaks/{found['id']}/resolve", body, may_be_early=True))

    def _later(self, request):
        """It is made once, when no restore is under way."""
        self._due.append((None, lambda: not self._down.is_set() and (request() is not None or not self._down.is_set())))

    def _call(self, method, path, body=None, *, may_be_early=False):
        """With `may_be_early`, None says that the gateway is not ready for it."""
        while not path.startswith("/v1/events"):
            self._asking.add(threading.get_ident())
            try:
                if not self._down.is_set():
                    return self._repeat(method, path, body, may_be_early)
            finally:
                self._asking.discard(threading.get_ident())
            if may_be_early or self._stopping.wait(0.05):
                return None
        return self._repeat(method, path, body, may_be_early)

    def _repeat(self, method, path, body, may_be_early):
        deadline = time.monotonic() + TIMEOUT_SECONDS
        while True:
            gateway = self.gateways[0]
            with suppress(OSError):
                status, content = self._clients[gateway].request(method, path, body)
                if may_be_early and (status == 409 or (status == 404 and self.restored_at)):
                    return None
                # A promoted replica refuses the cursor until it has learnt what it is.
                early = status == 422 and self._down.is_set() and method == "GET"
                if status != 503 and not early and b"whose reference was lost" not in content:
                    return decoded(path, status, content)
            self.done["requests repeated"] += 1
            self.gateways = sorted(self.gateways, key=lambda each: each is gateway)
            if self._stopping.wait(0.1) or time.monotonic() > deadline:
                raise TimeoutError(f"no answer to {method} {path}")

    def _on_screen(self, path, clicks):
        return decoded(path, *self._venue.request("POST", path, clicks))

    def _look(self, name):
        """The item on the screen, or None if it has not arrived."""
        status, content = self._venue.request("GET", f"/items/{name}")
        return None if status == 404 else decoded(name, status, content)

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
            self._references.update((exchange["id"], exchange["reference"]) for exchange in made)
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
        elif not amendment and way != "none" and self._mixed and self._random.random() < CHANGED:
            self._plans[reference, "completed"] = self._reallocation("exchanges", reference)
        return self.requests[reference]

    def _trade_outright(self):
        chance = random.Random(self._random.random())  # its later steps are taken in another thread
        choose, face = chance.choice, chance.choice((1_000_000, 777_775))
        side, cusip, way = choose(("buy", "sell")), choose(list(PAIRS.values())), choose(("pre", "post", "none"))
        terms = {"side": side, "cusip": cusip, "settlement_date": self.settles}
        if choose((True, False)):
            clicks = terms | {"face": face, "accounts": split(face) if way == "pre" else None}
            begun, name = time.time(), self._on_screen("/trades", clicks)["id"]
            self.ordinary[name], self.unprompted[name] = "", [(begun, time.time())]
            self._follow_up(name, self._change_on_screen(name, chance, side))
            return
        reference, change = f"ORDER-{len(self.ordinary) + 1}", None
        body = terms | {"reference": reference, "order_type": "market", "original_face": str(face)}
        if moved := chance.random() < MOVED:
            way, body = "pre", body | {"side": "sell", "cusip": choose(list(PAIRS))}
            body |= {"order_type": "limit", "limit_price": "50"}  # so that it waits for the trader
        body |= {"allocation_mode": way} | ({"allocations": shares(face)} if way == "pre" else {})
        if not moved and choose((True, False)):  # it rests at the venue until it is amended
            body |= {"order_type": "limit", "limit_price": "100"}
            face = choose((500_000, 2_000_000))
            change = {"original_face": str(face), "limit_price": choose(("99.5", "100.5"))}
            change |= {"allocations": shares(face)} if way == "pre" else {}
        self._expect(reference, body["side"], body["cusip"], face, way != "none", (change or body).get("limit_price"))
        self.ordinary[name := self._call("POST", "/v1/orders", body)["id"]] = reference
        self._references[name] = reference
        self._follow_up(reference, self._move(name) if moved else self._work(name, chance, side, way, change))

    def _follow_up(self, reference, script):
        """A script is a generator that yields whenever it must wait. One whose order was rejected is dropped."""

        def step():
            status = self.statuses.get(reference)
            return status == "rejected" or (status != "broken" and next(script, "done") == "done")

        self._due.append((reference, step))

    def _move(self, name):
        yield from _until(lambda: self._look(name))
        self.moved.add(name)
        self._click([("move", {})], name)

    def _work(self, name, chance, side, way, change):
        """An order's life after it is sent."""
        yield from _until(lambda: self._look(name))
        if change:
            if part := chance.random() < 0.6:
                self._click([("fill", {"face": 200_000})], name)
            if (yield from self._amend(name, change)):
                yield from _until(lambda: self._look(name)["legs"][0]["former_cl_ord_ids"])
            else:
                self._click([("fill", {})], name)
        if change and part:
            yield from self._end(name, chance)
        yield from _until(lambda: self._look(name)["state"] not in _LIVE)
        yield from self._allocate(name) if way != "none" else ()
        if (yield from self._change_on_screen(name, chance, side)):
            yield from self._allocate(name) if way != "none" else ()
        elif not change and chance.random() < CHANGED * 2:
            reference = self.ordinary[name]
            yield from _until(lambda: self.statuses.get(reference) == "completed")
            yield from _until(partial(self._reallocation("orders", reference), name))

    def _amend(self, name, change):
        """Returns False if a restore has lost the order's request. It cannot then be amended, and keeps its terms."""
        while True:
            before = len(self.restored_at), self._down.is_set()
            order = self._call("GET", f"/v1/orders/{name}", may_be_early=True)
            if before == (len(self.restored_at), False) and (order is None or order["recovered"]):
                face, asked = self._look(name)["legs"][0]["face"], self.asked[self.ordinary[name]]
                asked |= {"face": face, "limit_price": "100", "accounts": asked["accounts"] and split(face)}
                return False
            if order and self._change("orders", "amend", change, "amendments", name):
                self._amended.add(name)
                return True
            yield

    def _change_on_screen(self, name, chance, side):
        """Sometimes correct or bust an ordinary trade, and end its order if that puts it back to work."""
        if chance.random() > AMENDED * 2:
            return False
        price = (95 if side == "buy" else 101) + chance.randrange(128) / 32  # within any limit
        smaller = int(self._look(name)["legs"][0]["fills"][0]["face"]) * 3 // 4
        clicks = [("correct", {"fill": 1, "price": str(price)}), ("correct", {"fill": 1, "face": smaller})]
        clicks += [("bust", {"fill": 1}), ("bust", {})]
        clicks += [("bust", {"by": "trade_capture"})] if self.may_capture and not self.ordinary[name] else []
        click = chance.choice(clicks)
        self.captured.update([name] if "by" in click[1] else [])
        self._click([click], name)
        yield from self._end(name, chance)
        return True

    def _end(self, name, chance):
        """The rest of a live order is filled, deleted or cancelled, today or on the next trade date."""

        def ended():
            return self._look(name)["state"] not in _LIVE

        if ended():
            return
        if chance.random() < OVERNIGHT and (day := self.day):
            yield from _until(lambda: self.day != day)
        how = chance.choice(("fill", "fill", "delete", "cancel" if self.ordinary[name] else "delete"))
        if how == "cancel":  # the gateway must know that the order is live
            yield from _until(lambda: ended() or self._ask("orders", "cancel", {}, name))
            self.done["cancels"] += 1
        else:
            self._click([(how, {})], name, may_be_late=True)
        yield from _until(ended)

    def _allocate(self, name):
        """Each of an order's trades that has no accounts, the earliest first."""

        def waiting():
            leg = self._look(name)["legs"][0]
            return [trade for trade in leg.get("trades", [leg]) if leg["fills"] and not trade["accounts"]]

        def caught_up():
            """Until then the gateway would take the request for a repeat of an earlier one."""
            order, leg = self._call("GET", f"/v1/orders/{name}", may_be_early=True), self._look(name)["legs"][0]
            if order is None:
                return False
            ours, theirs = ({fill["exec_id"] for fill in each["fills"]} for each in (order, leg))
            return ours == theirs and order["status"] == "accepted" and not order["pending_allocation"]

        while trades := waiting():
            yield from _until(caught_up)
            body = {"allocations": shares(trades[0]["filled"])}
            yield from _until(partial(self._ask, "orders", "allocations", body, name))
            self.done["orders allocated by 35=J"] += 1
            yield from _until(lambda: len(waiting()) < len(trades))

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

    def _reallocation(self, kind, reference):
        asked = self.asked[reference]
        accounts = asked["accounts"] = {"GROWTH": 250_000, "VALUE": int(asked["face"]) - 250_000}
        allocations = [{"account": account, "original_face": str(share)} for account, share in accounts.items()]
        body = {"allocations": allocations, "replace": True}
        return partial(self._change, kind, "allocations", body, "reallocations")

    def _click(self, clicks, name, may_be_late=False):
        """With `may_be_late`, the automatic trader may have filled the order first."""
        for action, arguments in clicks:
            begun, path = time.time(), f"/items/{name}/{action}"
            status, content = self._venue.request("POST", path, arguments)
            if not (may_be_late and status == 409):
                decoded(path, status, content)
                self.done[f"{action} on the screen"] += 1
            if action in ("correct", "bust") or self.ordinary.get(name) == "":
                self.unprompted.setdefault(name, []).append((begun, time.time()))
        return True

    def _ask(self, kind, action, body, name):
        return self._call("POST", f"/v1/{kind}/{name}/{action}", body, may_be_early=True) is not None

    def _change(self, kind, action, body, counted, name):
        """It is asked for again a little later, which must send nothing twice, unless a restore has lost it."""
        if taken := self._ask(kind, action, body, name):
            self.done[counted] += 1
            restores = len(self.restored_at)
            self._due.append(
                (name, lambda: len(self.restored_at) > restores or self._ask(kind, action, body, name) or True)
            )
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
        if event["type"] == "break.opened":
            self.look_into(event["data"])
        of_ours = event["type"].startswith(("exchange.", "order.")) and not self.look_after(event["data"])
        if of_ours and (reference := event["data"].get("reference")):
            status = event["data"]["status"]
            if status == "accepted" and event["data"]["recovered"] and event["type"].startswith("order."):
                # Its reports do not show that it was never to be allocated.
                status = status if self.asked[reference]["accounts"] else "completed"
            self.statuses[reference] = status
            if step := self._plans.pop((reference, status), None):
                self._due.append((reference, partial(step, event["subject"])))
            (self._unfinished.discard if status in (*_ENDED, "broken") else self._unfinished.add)(reference)
