"""Measures the session process alone: `python -m tests.session.measure`."""

import os
import statistics
import tempfile
import threading
import time
from pathlib import Path

from gateway.store import schema
from tests.session.counterparty import Counterparty, until
from tests.session.rig import Host, Rig, report

REPORTS, ORDERS, IDLE_SECONDS = 100_000, 300, 5
PADDING = "".join(f"{tag}=12345.67|" for tag in (1, 15, 31, 32, 38, 44, 58, 60, 64, 75, 118, 159, 167, 198, 381))
PADDING += "453=1|448=FMEX|447=D|452=1|7024=19|"  # 40 fields in all


def burst(rig, venue):
    data = b"".join([venue.number("8", report(n, PADDING)) for n in range(REPORTS)])
    started = time.perf_counter()
    venue.write(data)
    venue.settle()
    return REPORTS / (time.perf_counter() - started)


def ring_to_wire(rig, venue):
    arrived, waits = threading.Event(), []
    venue.on_message = lambda _: arrived.set()
    for number in range(ORDERS):
        arrived.clear()
        rig.queue(f"R{number}", ring=False)
        started = time.perf_counter()
        rig.doorbell.ring()
        arrived.wait()
        waits.append(time.perf_counter() - started)
    return statistics.median(waits)


def idle_share(pid):
    def used():
        return sum(map(int, Path(f"/proc/{pid}/stat").read_text().split()[13:15])) / os.sysconf("SC_CLK_TCK")

    before = used()
    time.sleep(IDLE_SECONDS)
    return (used() - before) / IDLE_SECONDS


def main():
    with tempfile.TemporaryDirectory() as directory, Counterparty() as venue:
        rig = Rig(Path(directory), Host(Path(directory) / "log"), venue)
        schema.upgrade(rig.database)
        try:
            rig.start()
            print(f"idle: {idle_share(rig.host.process.pid):.1%} of a core")
            print(f"ring to wire: {ring_to_wire(rig, venue) * 1000:.2f} ms")
            print(f"burst: {burst(rig, venue):,.0f} reports a second")
            until(lambda: rig.status().next_in == venue.next_out)
        finally:
            rig.host.kill()


if __name__ == "__main__":
    main()
