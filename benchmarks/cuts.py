"""A leader, a standby, PostgreSQL and the simulator on four hosts, under load, while each link is cut in turn."""

import json
import sys
import time
from contextlib import ExitStack
from typing import NamedTuple

from benchmarks import rig
from benchmarks.network import HostedSandbox, Network
from benchmarks.oms import TIMEOUT_SECONDS, Oms
from benchmarks.verdict import examine, judge, listed, settle
from gateway.cli.sandbox import until

LIMIT_SECONDS = 15  # for the Logon, and for the leader to let go
GIVE_UP_SECONDS = 30
STANDBY_SECONDS = 8  # longer than PostgreSQL keeps the locks of a silent client
PROOF_OF_TRADING = 5  # exchanges that must complete before the link is mended
PATIENT_HEARTBEAT = 30  # the venue then waits 72 seconds, so only the leader can end their connection in time
_LETTING_GO = ("disconnected", "starting again from the database")


class Cut(NamedTuple):
    role: str
    peers: tuple
    arrow: str

    def __str__(self):
        return f"{self.role} {self.arrow} {' and '.join(self.peers)}"

    def directions(self, host):
        outward = [(host, peer) for peer in self.peers if ">" in self.arrow]
        return outward + [(peer, host) for peer in self.peers if "<" in self.arrow]


def cuts_from(peer):
    return [Cut(role, (peer,), arrow) for role in ("leader", "standby") for arrow in ("<->", "->", "<-")]


def completed(gateway):
    return gateway.get("/v1/status")["exchanges"]["completed"]


def watch(network, cut, victim, other):
    """Makes the cut. Returns the seconds until each thing happened, of "Logon", "let go" and "trading"."""
    held = network.connections(victim.host, victim.settings["FIX__PORT"])
    if bool(held) != (cut.role == "leader"):
        raise RuntimeError(f"the {cut.role} holds {len(held)} connections to the venue")
    logons, enough, seen = rig.logons(other), None, {}
    with network.cut(cut.directions(victim.host)):
        began = time.monotonic()
        while (seconds := time.monotonic() - began) < GIVE_UP_SECONDS and "trading" not in seen:
            if held and not held & network.connections(victim.host, victim.settings["FIX__PORT"]):
                seen.setdefault("let go", seconds)
            if "Logon" not in seen and rig.logons(other) > logons:
                seen["Logon"] = time.monotonic() - began
            if len(seen) == 2 if held else seconds > STANDBY_SECONDS:
                enough = enough or completed(other) + PROOF_OF_TRADING
                seen |= {"trading": seconds} if completed(other) >= enough else {}
            time.sleep(0.1)
    return seen


def try_cut(network, gateways, oms, venue, cut):
    """Prints the cut's row of the table, and returns whether it passed."""
    leader = rig.eventually(lambda: rig.leader(gateways), "a leader", pause=0.1)
    victim, other = sorted(gateways, key=lambda gateway: (gateway is leader) != (cut.role == "leader"))
    # The requests go to the gateway that is cut off, so that the cut may find it inside a transaction.
    oms.gateways, oms.allowed, mark = [victim, other], sys.maxsize, oms.submitted() + 30
    until(lambda: oms.submitted() >= mark, "the submissions", TIMEOUT_SECONDS)
    lines = len(rig.logged(victim))
    seen = watch(network, cut, victim, other)
    oms.allowed = oms.submitted() + 10
    settle(other, oms, venue)
    findings, breaks, *_, counts = examine(other, oms, venue)
    faults = {kind: len(found) for kind, found in (findings | {"open breaks": breaks}).items() if found}
    logged = (json.loads(line) for line in rig.logged(victim)[lines:] if line.startswith("{"))
    why = next((line["reason"] for line in logged if line["event"] in _LETTING_GO and "let go" in seen), "")
    times = [f"{seen[name]:.1f} s" if name in seen else "none" for name in ("Logon", "let go")]
    audited = f"{listed(faults) if faults else 'clean'} at {counts['exchanges']:,}"
    print("", cut, *times, "yes" if "trading" in seen else "NO", audited, why, "", sep=" | ", flush=True)
    return "trading" in seen and not faults and max(seen.get("Logon", 0), seen.get("let go", 0)) < LIMIT_SECONDS


def run(options):
    """Raises NoNetworkError if it cannot begin, and exits 1 unless every cut passes."""
    phases = (
        (PATIENT_HEARTBEAT, cuts_from("database")),
        (options.heartbeat, [*cuts_from("venue"), Cut("leader", ("database", "venue"), "<->")]),
    )
    with ExitStack() as stack:
        network = stack.enter_context(Network("venue", "database", "one", "two"))
        stack.enter_context(network.inside("venue"))  # from here on, no packet can leave these hosts
        directory = stack.enter_context(rig.scratch("cuts"))
        with network.inside("database"):
            url = stack.enter_context(rig.postgresql(network.addresses["database"]))
        host = network.addresses["venue"]
        port, venue = stack.enter_context(rig.simulator(directory, options.seed, {}, f"--host={host}", *rig.MIXED))
        settings = {"DATABASE_URL": url, "STP__DIRECTORY": directory / "stp", "FIX__HOST": host}
        settings["ORDERS__ENABLED"] = True
        gateways = [HostedSandbox(network, name, directory / name, port, settings) for name in ("one", "two")]
        for gateway in gateways:
            stack.push(gateway)
        print("", "Cut", "Next Logon", "Leader let go", "Traded while cut", "Audit", "Why it let go", "", sep=" | ")
        passed, oms = [], stack.enter_context(Oms(gateways, venue, options.seed, mixed=True))
        oms.pause = 0.1
        for heartbeat, cuts in phases:
            for gateway in gateways:
                gateway.stop()
                gateway.settings["FIX__HEARTBEAT_SECONDS"] = heartbeat
                gateway.start()
            passed += [try_cut(network, gateways, oms, venue, cut) for cut in cuts if options.cut in str(cut)]
        print(f"{sum(passed)} of {len(passed)} cuts passed, against a limit of {LIMIT_SECONDS} s")
        if not (judge(gateways[0], oms, venue) and passed and all(passed)):
            sys.exit(1)
