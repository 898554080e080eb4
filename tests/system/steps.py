"""What the system tests do again and again."""

import json
from itertools import count
from pathlib import Path

from benchmarks import audit, rig
from benchmarks.oms import request
from gateway.cli.sandbox import until

_serial = count(1)


def new_request(*kind):
    return request(f"SYS-{next(_serial)}", *kind)


def submit(gateway, body=None):
    """Repeats the request until it is answered, as an OMS must."""
    body = body or new_request()
    if "style" in body:
        return rig.eventually(lambda: gateway.post("/v1/exchanges", body), "the API")
    return gateway.post("/v1/lists", {"name": body["reference"], "exchanges": [body]})["exchanges"][0]


def completes(gateway, exchange):
    return rig.eventually(lambda: gateway.reaches(exchange["id"], "completed"), "the exchange to complete")


def evidence(gateway, simulator):
    """The arguments of `audit.compare`, with the requests as the gateway has kept them."""
    rig.eventually(lambda: rig.drained(gateway), "the STP file")
    exchanges = gateway.items("/v1/exchanges")
    requests = {e["reference"]: {name: value for name, value in e["requested"].items() if value} for e in exchanges}
    rows = audit.read_stp(Path(gateway.settings.get("STP__DIRECTORY", gateway.directory / "stp")))
    return requests, {e["reference"]: e["id"] for e in exchanges}, simulator.venue.book(), exchanges, rows


def assert_books_agree(gateway, simulator):
    assert audit.compare(*evidence(gateway, simulator)) == {"lost": {}, "doubled": {}, "mis-tied": {}}
    until(lambda: not gateway.items("/v1/breaks"), "the breaks to close", 20)


def assert_still_trades(gateway, simulator):
    completes(gateway, submit(gateway))
    assert_books_agree(gateway, simulator)


def events(gateway, event):
    return [json.loads(line) for line in rig.logged(gateway) if f'"event": "{event}"' in line]


def from_gateway(simulator, msg_type):
    return [m for m in simulator.venue.messages() if (m["direction"], m["msg_type"]) == ("in", msg_type)]
