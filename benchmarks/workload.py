"""The work that `bench` times: the real processes, against a venue that costs as little as it can."""

import http.client
import json
import os
import random
import select
import statistics
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime, timedelta
from itertools import count
from pathlib import Path
from queue import SimpleQueue

import httpx

from benchmarks import messages
from benchmarks.counterparty import Counterparty
from benchmarks.messages import SPLIT, completion, order, ordinary_order
from benchmarks.rig import children, drained, eventually
from gateway.cli.sandbox import free_port, until
from gateway.store import journal, state
from gateway.store.booking import stp_rows
from gateway.store.database import Database

STREAM = {"Accept": "text/event-stream"}
LIST = 100  # exchanges, which is 200 orders
PER_TRADE_DATE = 20_000  # the STP file's five-digit trade numbers allow 49,999


class Workload:
    def __init__(self, gateway, venue, baseline_url=None):
        """`baseline_url` is another database on the gateway's PostgreSQL server."""
        self.gateway, self.venue, self.baseline_url = gateway, venue, baseline_url
        self.database = Database(gateway.settings.get("DATABASE_URL") or f"sqlite:///{gateway.directory}/gateway.db")
        self.stored, self.expected, self._names = 0, 0, count(1)

    def submit(self, exchanges, split=SPLIT):
        terms = order(split=split)
        for first in range(0, exchanges, LIST):
            items = [terms | {"reference": f"R{next(self._names)}"} for _ in range(min(LIST, exchanges - first))]
            self.gateway.post("/v1/lists", {"name": items[0]["reference"], "exchanges": items})

    def reports_for(self, message, split=SPLIT):
        refs, reports = message.all(11) * (2 if message[35] == "AB" else 1), []  # a multileg order has one ClOrdID
        for sell, buy in zip(refs[::2], refs[1::2], strict=True):
            day = f"{datetime.now(UTC) - timedelta(self.stored // PER_TRADE_DATE):%Y%m%d}"
            self.stored += 1
            reports += completion(self.stored, sell, buy, day, split)
        return reports

    def forget(self):
        """Or the venue's own memory would grow through a long run."""
        for kept in (self.venue.received, self.venue.wire, self.venue.history):
            kept.clear()

    def wait_for_rows(self, start):
        """The seconds from `start()` until every exchange is complete and its rows are in the file."""
        began = time.perf_counter()
        start()
        while (status := self.gateway.get("/v1/status"))["exchanges"]["completed"] < self.expected or self._unwritten():
            if any(status["open_breaks"].values()) or time.perf_counter() - began > 900:
                raise SystemExit(f"the work did not finish: {status}")
            time.sleep(min(0.05, max(0.002, (time.perf_counter() - began) / 50)))
        seconds = time.perf_counter() - began
        self.forget()
        return seconds

    def _unwritten(self):
        """Whether a file lacks committed rows. The status would say so for up to a second after they were written."""
        with self.database.read() as tx:
            files = {self.gateway.directory / "stp" / file.name: file.committed for file in stp_rows.files(tx)}
        return any(size and not (path.exists() and path.stat().st_size >= size) for path, size in files.items())

    def _ready_to_answer(self, exchanges):
        """Submit exchanges and wait until they have left. Returns the reports that would complete them."""
        self.forget()
        self.submit(exchanges)
        until(lambda: len(self.venue.received) * LIST >= exchanges and drained(self.gateway), "the lists to leave")
        reports = [report for message in self.venue.received for report in self.reports_for(message)]
        self.expected = self.stored
        return reports

    def burst(self, exchanges):
        """Returns the seconds until a burst of reports is in the STP file and in the journal, and the reports."""
        reports = self._ready_to_answer(exchanges)
        data, journalled = b"".join(self.venue.number(*report) for report in reports), []
        time.sleep(0.5)  # from rest, as the baselines start

        def send():
            with self.database.read() as tx, ThreadPoolExecutor() as pool:
                last, began = journal.head(tx) + len(reports), time.perf_counter()
                pool.submit(self.venue.write, data)
                while journal.head(tx) < last:
                    assert time.perf_counter() - began < 900, "the burst was not journalled"
                    time.sleep(0.005)
                journalled.append(time.perf_counter() - began)

        return self.wait_for_rows(send), journalled[0], reports

    def one_at_a_time(self, exchanges):
        """Returns the processor seconds for an exchange whose request and four reports come 20 ms apart."""
        self.forget()
        before = self.processor_seconds()
        for number in range(exchanges):
            self.gateway.post("/v1/exchanges", order(f"R{next(self._names)}"))
            [message] = until(lambda at=number: self.venue.received[at:], "the order to leave")
            for report in self.reports_for(message):
                time.sleep(0.02)
                self.venue.send(*report)
            time.sleep(0.02)
        seconds = self.processor_seconds() - before
        until(lambda: self.gateway.get("/v1/status")["exchanges"]["completed"] == self.stored, "their completion")
        return seconds / exchanges

    def fill_to_booking(self, orders):
        """Returns the seconds from each order's only fill on the socket to its `book` event on the stream."""
        waits, pauses = [], random.Random(self.stored)
        cursor = self.gateway.get("/v1/events", limit=1000)["next_cursor"]
        with self.gateway.http.stream("GET", f"/v1/events?cursor={cursor}", headers=STREAM) as stream:
            events = (json.loads(line[5:]) for line in stream.iter_lines() if line.startswith("data:"))
            for _ in range(orders):
                self.forget()
                name = self.gateway.post("/v1/orders", ordinary_order(f"R{next(self._names)}", 10_000))["id"]
                ref = until(lambda: self.venue.received, "the order to leave")[0].all(11)[0]
                time.sleep(pauses.uniform(0.05, 0.25))  # or the fill would keep step with a stream that polls
                began = time.perf_counter()
                self.venue.send(*messages.fill(ref, 1, 10_000))
                next(event for event in events if (event["subject"], event["booking"]) == (name, "book"))
                waits.append(time.perf_counter() - began)
        return waits

    def round_trip(self, exchanges, split=SPLIT):
        """The seconds from the first request until all are complete, with the venue answering at once."""

        def answer(message):
            self.venue.write(b"".join(self.venue.number(*report) for report in self.reports_for(message, split)))

        self.venue.on_message, self.expected = answer, self.stored + exchanges
        try:
            return self.wait_for_rows(lambda: self.submit(exchanges, split))
        finally:
            self.venue.on_message = None

    def request_to_wire(self, requests):
        arrivals = SimpleQueue()
        self.venue.on_message = lambda _: arrivals.put(time.perf_counter())
        bodies = (order(f"R{next(self._names)}") for _ in range(requests))
        port, headers = self.gateway.settings["HTTP__PORT"], {"Authorization": f"Bearer {self.gateway.token}"}
        try:
            return _steadily(port, "/v1/exchanges", headers, bodies, lambda: arrivals.get(timeout=10))
        finally:
            self.venue.on_message = None

    def working_order(self, fills):
        """An ordinary order with this many fills. Returns a function that gives the seconds that one more takes."""
        self.forget()
        self.gateway.post("/v1/orders", ordinary_order(f"R{next(self._names)}"))
        ref, numbers = until(lambda: self.venue.received, "the order to leave")[0].all(11)[0], count(1)

        def fill(times=1):
            until(lambda: drained(self.gateway), "the gateway to rest")
            data = b"".join(self.venue.number(*messages.fill(ref, next(numbers))) for _ in range(times))
            with self.database.read() as tx:
                applied, began = state.applied(tx), time.perf_counter()
                self.venue.write(data)
                while state.applied(tx) < applied + times:  # asking the API would take longer than the fill
                    assert time.perf_counter() - began < 60, "the fill was not applied"
                    time.sleep(0.0002)
                return time.perf_counter() - began

        fill(fills)
        return fill

    def stored_bytes(self):
        """Tables and indexes, with the room that their pages leave unused."""
        with self.database.read() as tx:
            if self.database.path:
                return tx.exec_driver_sql(
                    "SELECT page_count * page_size FROM pragma_page_count, pragma_page_size"
                ).scalar()
            tx.exec_driver_sql("VACUUM")
            return tx.exec_driver_sql("SELECT pg_database_size(current_database())").scalar()

    def serve_to_logon(self):
        self.gateway.stop()
        logons, began = self.venue.logons, time.perf_counter()
        with ThreadPoolExecutor() as pool:
            starting = pool.submit(self.gateway.start)
            until(lambda: self.venue.logons > logons, "a Logon")
            seconds = time.perf_counter() - began
            starting.result()
        return seconds

    def page(self, path):
        began = time.perf_counter()
        self.gateway.http.get(path).raise_for_status()
        return time.perf_counter() - began

    def restart(self):
        self.gateway.stop()
        logons, began = self.venue.logons, time.perf_counter()
        self.gateway.start()
        until(lambda: self.venue.logons > logons and self.gateway.http.get("/readyz").is_success, "a restart")
        return time.perf_counter() - began

    def _processes(self):
        return [Path(f"/proc/{pid}") for pid in (self.gateway.process.pid, *children(self.gateway).values())]

    def megabytes(self):
        """Resident sets, added up, so that shared pages count once for each process."""
        lines = (line for process in self._processes() for line in (process / "status").read_text().splitlines())
        return sum(int(line.split()[1]) for line in lines if line.startswith("VmRSS")) * 1024 / 1e6

    def processor_seconds(self):
        """Of all the gateway's processes and their threads, without PostgreSQL's."""
        stats = ((process / "stat").read_text().rpartition(")")[2].split() for process in self._processes())
        return sum(int(fields[11]) + int(fields[12]) for fields in stats) / os.sysconf("SC_CLK_TCK")

    def idle_share(self, seconds=10):
        time.sleep(1)
        before = self.processor_seconds()
        time.sleep(seconds)
        return (self.processor_seconds() - before) / seconds


def _steadily(port, path, headers, bodies, finished):
    """Post 100 a second on one connection. Returns the median and the 99th percentile."""
    connection, waits, due = http.client.HTTPConnection("127.0.0.1", port), [], time.perf_counter()
    for body in bodies:
        text, due = json.dumps(body).encode(), due + 0.01
        time.sleep(max(0, due - time.perf_counter()))
        began = time.perf_counter()
        connection.request("POST", path, text, headers)
        response = connection.getresponse()
        answer = response.read()
        assert response.status < 300, answer
        waits.append(finished() - began)
    connection.close()
    percentiles = statistics.quantiles(waits[50:], n=100)  # the first ones warm it up
    return percentiles[49], percentiles[98]


def _baseline(kind, directory, *arguments):
    command = [sys.executable, "-m", "benchmarks.baselines", kind, tempfile.mkdtemp(dir=directory)]
    return subprocess.Popen([*command, *map(str, arguments)])


def engine_baseline(kind, directory, reports, url=""):
    with Counterparty() as venue, _baseline(kind, directory, url, venue.port, len(reports)) as process:
        try:
            until(lambda: venue.logged_on, "the baseline's Logon")
            data = b"".join(venue.number(*report) for report in reports)
            began = time.perf_counter()
            venue.write(data)
            select.select([exited := os.pidfd_open(process.pid)], [], [], 300)
            os.close(exited)
            assert process.poll() == 0, f"the baseline did not take every report: {venue.seen('3')[:1]}"
            return time.perf_counter() - began
        finally:
            process.kill()


def route_baseline(directory, requests, url=""):
    port = free_port()
    with _baseline("route", directory, url, port) as process:
        try:
            eventually(lambda: httpx.post(f"http://127.0.0.1:{port}/", trust_env=False), "the baseline route")
            return _steadily(port, "/", {}, (order() for _ in range(requests)), time.perf_counter)
        finally:
            process.terminate()
