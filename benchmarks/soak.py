"""Trades of every kind through kills, freezes, restores, sequence resets and wire faults. Exits 1 on any fault."""

import argparse
import gc
import os
import random
import signal
import sys
import time
import traceback
from collections import Counter
from contextlib import ExitStack
from datetime import UTC, datetime
from itertools import cycle, islice

from benchmarks import rig
from benchmarks.oms import TIMEOUT_SECONDS, Oms, settlement_date
from benchmarks.restores import Databases, wait
from benchmarks.verdict import judge, listed, settle
from gateway.cli.sandbox import Sandbox, until
from gateway.domain.calendar import new_york_date, next_market_day

FAULTS = {"reorder": 0.05, "duplicate": 0.02, "unknown_tags": 0.02}
FAULTS |= {"drop": 0.002, "garble": 0.002, "delay": 0.0005, "disconnect": 0.0005}
RESETS = ("in a gap", "at a Logon", "in a gap", "by an operator", "at any time")
VICTIMS = ("session", "worker", "api", "session", "worker", "group", "session", "worker", "api", "supervisor")
# The long freeze outlasts the lease, the venue's patience and both databases' waits for a lock.
FREEZES = [(victim, seconds) for seconds in (7, 1, 0.3) for victim in ("session", "worker", "api", "group")]
EXCHANGES_A_DAY = 25_000  # each takes two of a trade date's 99,999 STP trade numbers
PROGRESS_SECONDS = 60


def child(gateway, name):
    return until(lambda: rig.children(gateway).get(name), f"the {name} to be running")


def fences(gateway):
    return {leader["role"]: leader["fence"] for leader in gateway.get("/v1/status")["leaders"]}


def session(gateway):
    return gateway.get("/v1/sessions")["items"][0]


def at_venue(venue):
    return venue.get("/status").json()["session"]


def kill(gateway, _venue, victim):
    """Returns once the successor leads, so that the next kill does not land on a process that is still loading."""
    before = wait(lambda: fences(gateway), "the API")
    if victim in rig.CHILDREN:
        os.kill(pid := child(gateway, victim), signal.SIGKILL)
        until(lambda: rig.children(gateway).get(victim, pid) != pid, f"the {victim} to be restarted")
    else:
        (rig.kill_group if victim == "group" else rig.kill_supervisor)(gateway)
        gateway.start()
    roles = before.keys() & {victim} if victim in rig.CHILDREN else before
    wait(lambda: all(fence > before[role] for role, fence in fences(gateway).items() if role in roles), "a new leader")


def freeze(gateway, _venue, victim, seconds):
    pid = -gateway.process.pid if victim == "group" else child(gateway, victim)
    os.kill(pid, signal.SIGSTOP)
    try:
        time.sleep(seconds)
    finally:
        os.kill(pid, signal.SIGCONT)


def disconnect(_gateway, venue):
    venue.post("/session/disconnect", json={}).raise_for_status()


def reset(gateway, venue, how):
    """The venue's next reports are lost, and the numbers start again before the gateway can have them resent."""
    if how == "in a gap":
        inject(venue, "drop", 2)
        inject(venue, "drop_and_reset")
    elif how == "at a Logon":
        inject(venue, "disconnect_and_reset")
    elif how == "by an operator":
        inject(venue, "disconnect")
        for action in ("logout", "reset", "logon"):
            path = f"/v1/sessions/tradeweb/{action}"
            wait(lambda path=path: gateway.http.post(path, json={"reason": "soak"}).is_success, f"the {action}")
    else:
        venue.post("/session/reset", json={}).raise_for_status()


def inject(venue, fault, count=1):
    venue.post("/faults/next", json={"fault": fault, "count": count}).raise_for_status()


def plan(options, chance, databases, oms):
    """Each blow is a function and its arguments."""
    blows = [(kill, victim) for victim in islice(cycle(VICTIMS), options.kills)]
    blows += [(freeze, *how) for how in islice(cycle(FREEZES), options.freezes)]
    blows += [(disconnect,)] * options.disconnects
    chance.shuffle(blows)
    # The venue cannot resend what a reset has discarded, so the restores come first, and must lose nothing.
    early, late = (blows[: len(blows) // 2], blows[len(blows) // 2 :]) if options.resets else (blows, [])
    late += [(reset, how) for how in islice(cycle(RESETS), options.resets)]
    chance.shuffle(late)
    if not options.restores:
        blows = early + late
        return chance.sample(blows, len(blows))
    blows, share = [], len(early) // options.restores
    for number in range(options.restores):
        between, early = early[:share], early[share:]
        copy, lose = [(databases.back_up,)], databases.restore
        if options.postgresql and number == 0:
            copy, lose = [(databases.replicate,)], databases.promote
        elif number % 3 == 2:  # the last backup is restored a second time
            copy = []
        at = chance.randint(0, len(between) // 2)
        blows += [*between[:at], *copy, *between[at:], (lose, oms)]
    return blows + early + late


def trade_dates(count):
    """The next market days. Only the simulator's clock moves."""
    day = new_york_date(datetime.now(UTC))
    return [day := next_market_day(day) for _ in range(count)]


def strike(gateway, venue, oms, databases, options, struck):
    """Deals the blows, and counts them in `struck`. Each has its share of the exchanges."""
    chance, started = random.Random(options.seed), time.monotonic()
    blows, days = plan(options, chance, databases, oms), trade_dates(options.days)
    day, report_at = None, PROGRESS_SECONDS
    oms.settles, oms.list_size = settlement_date(days[-1]), options.list_size
    for number, (blow, *arguments) in enumerate(blows, 1):
        if day != (day := days[(number - 1) * len(days) // len(blows)]):
            venue.post("/trade-date", json={"day": day.isoformat()}).raise_for_status()
            oms.day = None if day == days[-1] else day
        wait(lambda: at_venue(venue)["logged_on"], "the Logon")
        # Each blow lands while exchanges are on their way, and leaves some to be submitted during the recovery.
        oms.allowed = options.exchanges * number // len(blows)
        mark = chance.uniform(oms.submitted(), (oms.submitted() + oms.allowed) / 2)
        until(lambda mark=mark: oms.submitted() >= mark, "the submissions", TIMEOUT_SECONDS)
        blow(gateway, venue, *arguments)
        struck[" ".join((blow.__name__, *(name for name in arguments[:1] if name is not oms)))] += 1
        if (seconds := time.monotonic() - started) >= report_at:
            report_at += PROGRESS_SECONDS
            print(f"{seconds:5.0f} s  {oms.submitted():,} exchanges, {listed(by_kind(struck))}", flush=True)
        if options.minutes and seconds > options.minutes * 60:
            print(f"Out of time after {number:,} of {len(blows):,} blows")
            return
    oms.allowed = options.exchanges


def soak(gateway, venue, databases, options):
    struck, started, whole = Counter(), time.monotonic(), False
    with Oms([gateway], venue, options.seed, mixed=True) as oms:
        oms.may_capture = True
        try:
            strike(gateway, venue, oms, databases, options, struck)
            oms.day = None
            settle(gateway, oms, venue)
            whole = oms.submitted() == options.exchanges
        except Exception:  # the audit may explain it
            traceback.print_exc()
    print(f"seed {options.seed}, {time.monotonic() - started:.0f} s, {listed(by_kind(struck))}")
    print(listed(dict(sorted(struck.items()))), flush=True)
    return judge(gateway, oms, venue, resets=bool(by_kind(struck)["resets"]), every_break=True) and whole


def by_kind(struck):
    return Counter(f"{name.split()[0]}s" for name in sorted(struck.elements()))


def read_options(arguments):
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--exchanges", type=int, default=10_000)
    parser.add_argument("--kills", type=int, default=100)
    parser.add_argument("--disconnects", type=int, default=20, help="beyond those among the wire faults")
    parser.add_argument("--freezes", type=int, default=len(FREEZES))
    parser.add_argument("--resets", type=int, default=10, help="of the sequence numbers, most of them with a loss")
    parser.add_argument("--restores", type=int, default=4, help="on PostgreSQL, the first promotes a replica")
    parser.add_argument("--days", type=int, help="trade dates: by default 3, or more if the STP trade numbers need it")
    parser.add_argument("--list-size", type=int, default=6, help="the most exchanges in a list; more is quicker")
    parser.add_argument("--minutes", type=float, help="after this long, audit what has been done and exit 1")
    parser.add_argument("--seed", type=int, default=1, help="fixes the requests and the blows, but not their timing")
    parser.add_argument("--postgresql", action="store_true", help="use a temporary cluster instead of SQLite")
    options = parser.parse_args(arguments)
    options.days = options.days or max(3, options.exchanges // EXCHANGES_A_DAY + 1)
    return options


def main(arguments=None):
    options = read_options(arguments)
    rig.begin()
    gc.set_threshold(100_000, 20, 100)  # the OMS keeps every request, and collections would go through them all
    with ExitStack() as stack:
        directory = stack.enter_context(rig.scratch("soak"))
        # A message that is dropped last is missed only at the next heartbeat.
        settings = {"FIX__HEARTBEAT_SECONDS": 2, "FIX__STATUS_REQUESTS_PER_SECOND": 500, "ORDERS__ENABLED": True}
        databases = stack.enter_context(Databases(directory, options.postgresql))
        settings["DATABASE_URL"] = databases.create()
        port, venue = stack.enter_context(rig.simulator(directory, options.seed, FAULTS, *rig.MIXED))
        if not soak(stack.enter_context(Sandbox(directory / "data", port, settings)), venue, databases, options):
            sys.exit(1)


if __name__ == "__main__":
    main()
