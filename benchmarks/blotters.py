"""The console's pages and the API's listings, with many exchanges stored and with few. The rows are copies of one."""

import random
import re
import statistics
import time
from contextlib import closing
from dataclasses import replace
from datetime import timedelta
from decimal import Decimal

import msgspec

from benchmarks import messages
from gateway.bootstrap import open_gateway
from gateway.domain.calendar import new_york_date
from gateway.domain.order import OrderStatus
from gateway.domain.trade_groups.changes import body_of
from gateway.domain.views.lines import VIEWS, lines_of
from gateway.service.access.tokens import Role, create_token
from gateway.service.trading.submit import submit_order
from gateway.settings import Settings
from gateway.store.booking import records

A_DAY = 400
FEW = 1000
SORTS = ("-face", "cash", "settles", "reference", "status", "sell")
# The oldest exchanges sell one pool for a small account. GROWTH has a part in everything.
OLDEST, POOL = 150, "3128OLDST"
PEOPLE = {"one account": ["GROWTH"], "two accounts": ["GROWTH", "INCOME"]}


def opened(sandbox):
    settings = {"database_url": sandbox.settings.get("DATABASE_URL"), "orders": {"enabled": True}}
    return closing(open_gateway(Settings.only(data_dir=sandbox.directory, **settings)))


def originals(sandbox, gateway):
    """The traded exchange, its legs, and an order."""
    [exchange], legs = (
        [msgspec.convert(item, VIEWS[kind]) for item in sandbox.items(f"/v1/{kind}s")] for kind in ("exchange", "trade")
    )
    terms = {name: value for name, value in messages.order().items() if "cusip" not in name}
    terms |= {"side": "buy", "cusip": messages.MIRROR, "order_type": "market"}
    [order] = submit_order(gateway, terms, "bench").bodies
    return exchange, legs, msgspec.json.decode(order, type=VIEWS["order"])


def copies(number, at, chance, exchange, legs, order):
    """Yields each one's kind, number and view. There is an order for every fourth exchange."""
    day, face, old = new_york_date(at), Decimal(chance.randrange(10**7)), number <= OLDEST
    terms = {"original_face": face, "cusip": POOL if old else f"3128{chance.randrange(10**5):05}"}
    shared = {"settlement_date": day + timedelta(days=1 + number % 3), "trade_date": day, "reference": f"Ref-{number}"}
    paid = {"float_compensation": face / 100}

    def split(accounts, **more):
        names = ("GROWTH", "SMALL" if old else "INCOME")
        return [
            replace(a, account=name, original_face=face / 2, **more) for a, name in zip(accounts, names, strict=True)
        ]

    names = {"id": f"X{number:014}", "list_name": f"L{number // 100}", "created_at": at}
    parts = split(exchange.allocations, exchange_id=f"7{number:08}")
    sell = replace(exchange.sell, **terms)
    yield "exchange", number, replace(exchange, sell=sell, allocations=parts, **shared, **paid, **names)
    for trade, leg in enumerate(legs, 2 * number):
        own = {"id": f"T{trade}", "exchange": names["id"], "allocations": split(leg.allocations, net_money=face / 2)}
        yield "trade", trade, replace(leg, net_money=face, **own, **terms, **shared, **paid)
    if not number % 4:
        names = {"id": f"O{number:014}", "created_at": at, "status": OrderStatus.COMPLETED, "next_move": None}
        parts = split(order.requested_allocations)
        yield "order", number, replace(order, requested_allocations=parts, **terms, **shared, **names)


def fill(sandbox, count):
    """Publishes `count` exchanges, with trades and orders, A_DAY to each day up to today. Returns the first day."""
    with opened(sandbox) as gateway:
        chance, sources = random.Random(1), originals(sandbox, gateway)
        began = sources[0].created_at - timedelta(days=(count - 1) // A_DAY)
        for first in range(0, count, A_DAY):
            at, made = began + timedelta(days=first // A_DAY), []
            for copy in range(first + 2, min(first + A_DAY, count) + 2):
                for _, number, view in copies(copy, at, chance, *sources):
                    made.append(records.Record(1, number, view, body_of(view), lines_of(view), replaces=False))
            with gateway.database.write() as tx:
                records.save(tx, made)
        if not gateway.database.path:  # as PostgreSQL would have done by itself over those days
            with gateway.database.read() as tx:
                tx.exec_driver_sql("VACUUM ANALYZE")
    return new_york_date(began)


def pages(first_day, count):
    yield "/"
    yield from ("/exchanges", "/exchanges?status=completed", "/exchanges?account=GROWTH", "/exchanges?list_name=L4")
    yield from (f"/exchanges?sort={sort}" for sort in SORTS)
    yield "/exchanges?status=completed&sort=-face"
    yield from (f"/exchanges?sort={sort}&cursor={count // 2}" for sort in ("-face", "status"))
    yield f"/exchanges?sort=-face&before={count // 2}"
    yield f"/exchanges?day_from={first_day}&day_to={first_day + timedelta(days=1)}"
    yield f"/exchanges?day_from={first_day}"
    yield from ("/trades", "/trades?sort=-cash", "/trades?account=GROWTH", "/orders", "/orders?account=GROWTH")
    yield from (f"/{kind}s?{name}" for kind in VIEWS for name in (f"cusip={POOL}", "account=SMALL"))
    yield f"/exchanges?account=GROWTH&cusip={POOL}"
    yield f"/exchanges?account=GROWTH&sort=-face&day_to={first_day}"
    yield from ("/exchanges?account=GROWTH&sort=-face", "/trades?account=GROWTH&sort=-cash")
    yield from (f"/search?q={text}" for text in ("REF-", "ref-77", "3128", "70000077", "growt", "nothing"))


def listings(first_day, count):
    """The API's filters, each matching few rows or many, which are early or late."""
    late = first_day + timedelta(days=(count - 1) // A_DAY - 1)
    days = f"day_from={late}&day_to={late}"
    for kind in VIEWS:
        queries = ("account=GROWTH", "account=SMALL&order=newest", "reference=Ref-996", f"cusip={POOL}", days)
        queries += (f"{days}&account=GROWTH", f"day_from={first_day}", "status=cancelled&account=GROWTH")
        yield from (f"/{kind}s?{query}" for query in queries)
    yield from ("/trades?kind=untied", f"/trades?settles_from={late}&settles_to={late}")


def sign_in(sandbox, accounts):
    token = sandbox.token
    if accounts:
        with opened(sandbox) as gateway:
            token = create_token(gateway, "-".join(accounts), Role.READER, "bench", accounts=accounts)
    csrf = re.search(r'name="csrf" value="(\w+)"', sandbox.http.get("/console/sign-in").text)[1]
    sandbox.http.post("/console/sign-in", data={"csrf": csrf, "token": token})
    return token


def compare(large, small, count, times=7):
    """Yields each page's name, with its median milliseconds on the large gateway and on the small."""
    lists = []
    for work, size in ((large, count), (small, FEW)):
        work.round_trip(1)
        first_day = fill(work.gateway, size)
        paths = [f"/console{path}" for path in pages(first_day, size)]
        lists.append(paths + [f"/v1{path}" for path in listings(first_day, size)])

    def timed(work, path):
        began = time.perf_counter()
        answer = work.gateway.http.get(path, headers=bearer[work], follow_redirects=True).raise_for_status()
        assert "sign-in" not in answer.url.path
        return (time.perf_counter() - began) * 1000

    own = [f"/console/{path}" for path in ("", "exchanges", "orders", "trades", "search?q=REF-")]
    limited = [(path, path) for path in (*own, *(f"/v1/{kind}s" for kind in VIEWS))]
    for person, accounts in {None: None, **PEOPLE}.items():
        bearer = {work: {"Authorization": f"Bearer {sign_in(work.gateway, accounts)}"} for work in (large, small)}
        for ours, theirs in limited if person else zip(*lists, strict=True):
            turns = [(timed(large, ours), timed(small, theirs)) for _ in range(times)]
            name = f"`{ours}`" + (f" for someone limited to {person}" if person else "")
            yield name, *(statistics.median(each) for each in zip(*turns, strict=True))
