"""An order management system that repeats each request until it is answered, and the trader on the venue's screen."""

import random
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime, timedelta
from itertools import cycle, islice

import httpx

from gateway.cli.tour import PAIRS
from gateway.domain.calendar import new_york_date, next_market_day

STYLES = ("single", "pair", "multileg", "list of 45s", "list of both")
ALLOCATIONS = ("pre", "35=J", "screen", "away", "none")
PATIENCE_SECONDS = 120


def split(face):
    return {"GROWTH": int(face) * 3 // 5, "INCOME": int(face) * 2 // 5}


def shares(face):
    return [{"account": account, "original_face": str(share)} for account, share in split(face).items()]


def request(reference, style="multileg", allocation="pre", gold="3128MJ3P3", face=1_000_000):
    body = {
        "reference": reference,
        "style": None if style.startswith("list") else style,
        "sell_cusip": gold,
        "buy_cusip": None if style in ("single", "list of 45s") else PAIRS[gold],
        "original_face": str(face),
        # Still ahead if New York's midnight passes during the run.
        "settlement_date": next_market_day(new_york_date(datetime.now(UTC)) + timedelta(1)).isoformat(),
        "allocation_mode": allocation if allocation in ("pre", "none") else "post",
        "allocations": shares(face) if allocation == "pre" else None,
    }
    return {name: value for name, value in body.items() if value is not None}


class Oms:
    """Submits exchanges up to `allowed`, and has each allocated once it has terms. Any of `gateways` may answer."""

    def __init__(self, gateways, venue, seed):
        self._gateways, self._venue, self._random = gateways, venue, random.Random(seed)
        self.requests, self.ids, self._ways = {}, {}, {}  # by reference
        self.allowed, self.repeats, self.pause = 0, 0, 0.0
        self._stopping, self._pool = threading.Event(), ThreadPoolExecutor(2)

    def __enter__(self):
        self._jobs = [self._pool.submit(job) for job in (self._submit, self._allocate)]
        return self

    def __exit__(self, *_):
        self._stopping.set()
        self._pool.shutdown()

    def submitted(self):
        for job in self._jobs:
            if job.done():
                job.result()  # raises what stopped it
        return len(self.ids)

    def _call(self, method, path, body=None):
        deadline = time.monotonic() + PATIENCE_SECONDS
        for gateway in cycle(self._gateways):
            try:
                response = gateway.http.request(method, path, json=body, timeout=3)
                if response.status_code != 503:
                    return response.raise_for_status().json()
            except httpx.TransportError:
                pass
            self.repeats += 1
            if self._stopping.wait(0.1) or time.monotonic() > deadline:
                raise TimeoutError(f"no answer to {method} {path}")
        raise ValueError("there is no gateway to call")

    def _submit(self):
        while not self._stopping.wait(self.pause):
            if (room := self.allowed - len(self.ids)) <= 0:
                time.sleep(0.01)
            elif (style := self._random.choice(STYLES)).startswith("list"):
                bodies = [self._draw(style) for _ in range(min(room, self._random.randint(1, 6)))]
                listed = self._call("POST", "/v1/lists", {"name": bodies[0]["reference"], "exchanges": bodies})
                self.ids.update({exchange["reference"]: exchange["id"] for exchange in listed["exchanges"]})
            else:
                body = self._draw(style)
                self.ids[body["reference"]] = self._call("POST", "/v1/exchanges", body)["id"]

    def _draw(self, style):
        # Few CUSIPs and few amounts, so that tying legs by either would go wrong.
        gold, face = self._random.choice(list(islice(PAIRS, 3))), self._random.choice((1_000_000, 2_500_000))
        reference, way = f"OMS-{len(self.requests) + 1}", self._random.choice(ALLOCATIONS)
        self._ways[reference], self.requests[reference] = way, request(reference, style, way, gold, face)
        return self.requests[reference]

    def _allocate(self):
        while not self._stopping.wait(0.2):
            for exchange in self._call("GET", "/v1/exchanges?status=accepted_on_terms&limit=1000")["items"]:
                way, face = self._ways.pop(exchange["reference"], "pre"), exchange["requested"]["original_face"]
                if way == "35=J":
                    self._call("POST", f"/v1/exchanges/{exchange['id']}/allocations", {"allocations": shares(face)})
                elif way != "pre":
                    clicks = {"how": way, "accounts": None if way == "none" else split(face)}
                    self._venue.post(f"/items/{exchange['id']}/allocate", json=clicks).raise_for_status()
