"""Measures the real processes beside the baselines, and prints a table of the targets. It exits 1 if one is missed."""

import argparse
import contextlib
import os
import re
import statistics
import sys
import time
from functools import partial

from benchmarks import blotters, closing
from benchmarks.counterparty import Counterparty
from benchmarks.postgres import Cluster, find_binaries
from benchmarks.released import Released
from benchmarks.rig import scratch
from benchmarks.workload import Workload, engine_baseline, route_baseline
from gateway.cli.sandbox import Sandbox, until

BURST = 2000
DAYS = 100
ROUTES = (
    "exchanges",
    "exchanges?status=completed",
    "exchanges?account=GROWTH",
    "trades",
    "breaks",
    "messages",
    "events",
)
PAGES = (*(f"/v1/{route}" for route in ROUTES), "/metrics")
missed = []


def report(work, result, target=None, met=True):
    print(
        f"| {work} | {result} | {target or ''} | {'' if target is None else 'met' if met else '**missed**'} |",
        flush=True,
    )
    missed.extend([] if met else [work])


def against(work, ours, theirs, most):
    """Report two times, given in seconds, and the most that their ratio may be."""
    result = f"{ours * 1000:,.1f} ms against {theirs * 1000:,.1f} ms: {ours / theirs:.2f} x"
    report(work, result, f"at most {most} x", ours <= most * theirs)


@contextlib.contextmanager
def fresh(directory, name, on_postgresql, sandbox=Sandbox):
    with Cluster(find_binaries()) if on_postgresql else contextlib.nullcontext() as server, Counterparty() as venue:
        settings = {"ORDERS__ENABLED": "true"} | ({"DATABASE_URL": server.create()} if server else {})
        with sandbox(directory / name, venue.port, settings) as gateway:
            until(gateway.logged_on, "a Logon")
            work = Workload(gateway, venue, server and server.create())
            with contextlib.closing(work.database):
                yield work
        assert not venue.violations, venue.violations


def sync_cost(directory):
    with (directory / "sync").open("wb", buffering=0) as file:
        began = time.perf_counter()
        for _ in range(500):
            file.write(bytes(4096))
            os.fdatasync(file.fileno())
    report("Appending and syncing 4 KiB", f"{(time.perf_counter() - began) / 500 * 1e6:,.0f} µs")


def bursts(work, directory):
    booked, journalled, bare, inserts = [], [], [], []
    for _ in range(5):
        in_file, in_journal, reports = work.burst(BURST)
        booked.append(in_file)
        journalled.append(in_journal)
        bare.append(engine_baseline("bare", directory, reports))
        inserts.append(engine_baseline("insert", directory, reports, work.baseline_url or ""))

    def rate(runs):
        return f"{len(reports) / statistics.median(runs):,.0f} reports/s"

    report("Bare QuickFIX", rate(bare))
    report("QuickFIX with one insert for each report", rate(inserts))
    for done, runs, least in (
        ("booked and in the STP file", booked, 1.2 if work.baseline_url else 1.0),
        ("durably journalled", journalled, 3.0),
    ):
        ratios = [theirs / own for own, theirs in zip(runs, inserts, strict=True)]
        ratio = statistics.median(ratios)
        result = f"{rate(runs)}: {ratio:.2f} x ({min(ratios):.2f} to {max(ratios):.2f})"
        report(f"A burst of {len(reports):,} reports with cash, {done}", result, f"at least {least} x", ratio >= least)
    theirs, ours = engine_baseline("insert", directory, reports * 5), work.round_trip(5 * BURST)
    result = f"{ours:.1f} s against {theirs:.1f} s: {ours / theirs:.2f} x"
    report("10,000 exchanges as lists, until complete", result, "at most 4 x", ours <= 4 * theirs)


def storage(work):
    work.round_trip(100)
    before = work.stored_bytes()
    work.round_trip(BURST)
    each, target = (work.stored_bytes() - before) / BURST / 1000, None if work.baseline_url else "at most 15 kB"
    report("Stored for an exchange with two accounts", f"{each:.1f} kB", target, not target or each <= 15)


def fills(work):
    many, few = work.working_order(500), work.working_order(20)
    slow, quick = (statistics.median(runs) * 1000 for runs in zip(*[(many(), few()) for _ in range(15)], strict=True))
    result = f"{slow:.1f} ms against {quick:.1f} ms: {slow / quick:.1f} x"
    report("One more fill after 500, against after 20", result, "at most 2 x", slow <= 2 * quick)


def start(work):
    seconds = statistics.median(work.serve_to_logon() for _ in range(5))
    report("From `serve` to Logon", f"{seconds:.2f} s", "at most 1.5 s", seconds <= 1.5)


def allocations(work):
    def each(exchanges, accounts):
        split = {f"ACCOUNT{number:04}": 32_000 for number in range(accounts)}
        return statistics.median(work.round_trip(exchanges, split) for _ in range(3)) / exchanges / accounts * 1e6

    small = each(100, 2)
    for name, large in (
        ("One exchange of 1,000 accounts", each(1, 1000)),
        ("200 orders of 30 accounts", each(100, 30)),
    ):
        report(name, f"{large:,.0f} µs an allocation, against {small:,.0f} with 2 accounts", "no worse", large <= small)


def latency(work, directory):
    ours = work.request_to_wire(1550)
    theirs, limits = route_baseline(directory, 1550, work.baseline_url or ""), (3 if work.baseline_url else 5, 10)
    for name, own, base, most in zip(("median", "p99"), ours, theirs, limits, strict=True):
        against(f"Request to wire at 100 a second, {name}, against a route with one insert", own, base, most)


def against_release(work, directory, options):
    with fresh(directory, "released", options.postgresql, Released) as released:
        both = (work, released)
        waits = [statistics.quantiles(each.fill_to_booking(100), n=100, method="inclusive") for each in both]
        for name, at in (("median", 49), ("p99", 98)):
            against(
                f"From a fill to its `book` event on the stream, {name}, against 0.1.0", *(w[at] for w in waits), 0.5
            )
        # In turns, so that a change in the machine's own speed falls on both. The first turn warms them up.
        turns = [[each.one_at_a_time(40) for each in both] for _ in range(6)][1:]
    ours, theirs = (statistics.median(seconds) for seconds in zip(*turns, strict=True))
    against("Processor time for an exchange, a message at a time, against 0.1.0", ours, theirs, 0.5)


def growth(large, directory, options):
    sizes = {}
    while large.stored < options.stored:
        large.round_trip(min(10_000, options.stored - large.stored))
        sizes[large.stored] = large.megabytes()
    idle = large.idle_share()
    measures = {f"`{path}`": (41, partial(Workload.page, path=path)) for path in PAGES}
    measures |= {"A restart": (3, Workload.restart), "The burst": (3, lambda work: work.burst(BURST)[0])}
    with fresh(directory, "small", options.postgresql) as small:
        small.round_trip(1000)
        for name, (times, measure) in measures.items():
            # In turns, so that a change in the machine's own speed falls on both.
            turns = [(measure(large), measure(small)) for _ in range(times)]
            slow, quick = (statistics.median(seconds) * 1000 for seconds in zip(*turns, strict=True))
            result = f"{slow:,.1f} ms against {quick:,.1f} ms: {slow / quick:.2f} x"
            report(
                f"{name}, with {options.stored:,} stored against 1,000", result, "at most 1.5 x", slow <= 1.5 * quick
            )
    first, last = min(sizes), max(sizes)
    result = f"{sizes[first]:.0f} MB at {first:,}, {sizes[last]:.0f} MB at {last:,}, at most {max(sizes.values()):.0f}"
    report("Memory, all processes", result, "under 400 MB, flat", max(sizes.values()) < min(400, 1.1 * sizes[first]))
    report("Idle", f"{idle:.1%} of a core", "under 5%", idle < 0.05)


def console(large, directory, options):
    with fresh(directory, "few", options.postgresql) as small:
        for page, slow, quick in blotters.compare(large, small, options.stored):
            result = f"{slow:,.1f} ms against {quick:,.1f} ms: {slow / quick:.2f} x"
            name = f"{page}, with {options.stored:,} stored against {blotters.FEW:,}"
            grows = re.fullmatch(r"`/console/\w+\?day_from=[-\d]+`", page)  # its totals are for all time
            report(name, result, "" if grows else "at most 1.5 x", bool(grows) or slow <= 1.5 * quick)


def sign_off(_, directory, options):
    with (
        Cluster(find_binaries()) if options.postgresql else contextlib.nullcontext() as server,
        closing.days(directory / "old", server and server.create()) as old,
        closing.days(directory / "new", server and server.create()) as new,
    ):
        exchanges = max(options.stored // DAYS, 1)
        for days in (new, *[old] * DAYS):
            days.close_next(exchanges)
        # In turns, so that a change in the machine's own speed falls on both.
        turns = [(*old.close_next(exchanges), *new.close_next(exchanges)) for _ in range(3)]
    medians = [statistics.median(seconds) * 1000 for seconds in zip(*turns, strict=True)]
    for measure, slow, quick in zip(("processor", "elapsed"), medians[:2], medians[2:], strict=True):
        name = f"Signing off {exchanges:,} exchanges, with {DAYS} days stored against one: {measure} time"
        result = f"{slow:,.0f} ms against {quick:,.0f} ms: {slow / quick:.2f} x"
        report(name, result, "at most 1.5 x", slow <= 1.5 * quick)


PARTS = {
    "burst": lambda work, directory, _: bursts(work, directory),
    "allocations": lambda work, *_: allocations(work),
    "latency": lambda work, directory, _: latency(work, directory),
    "release": against_release,
    "fills": lambda work, *_: fills(work),
    "storage": lambda work, *_: storage(work),
    "start": lambda work, *_: start(work),
    "growth": growth,
    "console": console,
    "sign-off": sign_off,
}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=PARTS, default=PARTS)
    parser.add_argument("--postgresql", action="store_true", help="on a temporary cluster instead of SQLite")
    parser.add_argument("--stored", type=int, default=100_000, help="exchanges for growth, console and sign-off")
    options = parser.parse_args()
    if options.postgresql and not find_binaries():
        parser.error("PostgreSQL is not installed")
    print("| Work | Result | Target | |\n|---|---|---|---|")
    with scratch("bench") as directory:
        sync_cost(directory)
        for name in options.only:
            with fresh(directory, name, options.postgresql) as work:
                PARTS[name](work, directory, options)
    sys.exit(bool(missed))


if __name__ == "__main__":
    main()
