"""The end of a run: let the gateway finish, audit it, and say whether it is clean."""

import time
from pathlib import Path

from benchmarks.audit import compare, read_stp
from benchmarks.rig import drained, eventually

STALLED_SECONDS = 45


def settle(gateway, oms):
    """Returns once everything is complete and written, or has stopped moving, which the audit will then explain."""
    best, moved = -1, time.monotonic()
    while time.monotonic() - moved < STALLED_SECONDS:
        completed = eventually(lambda: gateway.get("/v1/status"), "the API")["exchanges"]["completed"]
        if completed >= oms.submitted() >= oms.allowed and drained(gateway):
            return
        if completed > best:
            best, moved = completed, time.monotonic()
        time.sleep(0.25)


def judge(gateway, oms, venue):
    book = venue.get("/book").json()
    rows = read_stp(Path(gateway.settings.get("STP__DIRECTORY", gateway.directory / "stp")))
    findings = compare(oms.requests, oms.ids, book, gateway.items("/v1/exchanges"), rows)
    findings["open breaks"] = {found["id"]: found["detail"] for found in gateway.items("/v1/breaks")}
    verified = gateway.command("verify")
    print(f"{len(oms.requests):,} exchanges, {len(rows):,} STP rows, {oms.repeats:,} requests repeated")
    print(f"wire faults: {book['faults']['applied']}")
    print(verified.stdout + verified.stderr, end="")
    for kind, found in findings.items():
        print(f"{kind}: {len(found)}")
        for name, why in list(found.items())[:10]:
            print(f"    {name}: {why}")
    return not any(findings.values()) and verified.returncode == 0
