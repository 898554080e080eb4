"""The real processes that the soak and the failover run, and the means of killing them."""

import contextlib
import json
import os
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from weakref import WeakKeyDictionary

import httpx

from gateway.cli.demo import PAIRS
from gateway.cli.sandbox import free_port, until
from gateway.errors import GatewayError

CHILDREN = ("session", "api", "worker")
MIXED = ("--behaviour=mixed=true", "--behaviour=limits_rest=true")  # the simulator's options for a mixed `Oms`
_STARTED = WeakKeyDictionary()  # for each sandbox, how much of its log has been read, and the latest pids in that


@contextlib.contextmanager
def scratch(name):
    """A directory that is kept only if the run fails."""
    directory = Path(tempfile.mkdtemp(prefix=f"gateway-{name}-"))
    try:
        yield directory
    except BaseException:
        print(f"The logs and the STP files are kept in {directory}", file=sys.stderr)
        raise
    shutil.rmtree(directory)


@contextlib.contextmanager
def postgresql(host="127.0.0.1"):
    """The URL of a database in a temporary cluster."""
    from benchmarks.postgres import Cluster, find_binaries

    with Cluster(find_binaries() or sys.exit("PostgreSQL is not installed"), host) as cluster:
        yield cluster.create()


@contextlib.contextmanager
def simulator(directory, seed, faults, *options):
    """The simulator in a process of its own. Yields its FIX port and a client of its control API."""
    port, control_port = free_port(), free_port()
    command = [sys.executable, "-P", "-m", "gateway", "simulate", f"--seed={seed}", *options]
    command += [f"--port={port}", f"--control-port={control_port}"]
    command += [f"--mirror={gold}={mirror}" for gold, mirror in PAIRS.items()]
    command += [f"--fault={name}={rate}" for name, rate in faults.items()]
    brief = httpx.Limits(keepalive_expiry=2)  # by default, both ends close an idle connection at the same moment
    with (
        (directory / "simulator.log").open("wb") as log,
        subprocess.Popen(command, stdout=log, stderr=log) as process,
        httpx.Client(
            base_url=f"http://127.0.0.1:{control_port}", timeout=600, limits=brief, trust_env=False
        ) as control,
    ):
        try:
            eventually(lambda: control.get("/status").is_success, "the simulator")
            yield port, control
        finally:
            process.terminate()


def begin():
    """Exits unless the child processes would import the gateway beside this file. From now on, SIGTERM cleans up."""
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    here, code = Path(__file__).resolve().parents[1], "import gateway; print(gateway.__file__)"
    theirs = Path(subprocess.check_output([sys.executable, "-P", "-c", code], text=True).strip()).resolve().parents[1]
    if theirs != here:
        sys.exit(f"The child processes would run the gateway in {theirs}. Set PYTHONPATH={here}.")
    print(f"Running the gateway in {here}", flush=True)


def eventually(probe, what, seconds=60, pause=0.0):
    """Like `until`, for a probe that fails while a process is down. `pause` spaces out a probe that is costly."""

    def tolerant():
        with contextlib.suppress(httpx.TransportError, GatewayError):
            if found := probe():
                return found
        return time.sleep(pause)

    return until(tolerant, what, seconds)


def logged(gateway):
    """The whole lines of a sandbox's log."""
    return gateway.log.read_text(errors="replace").split("\n")[:-1]


def children(gateway):
    """The live children of a sandbox's `serve`, as name -> pid."""
    read, latest = _STARTED.get(gateway, (0, {}))
    with gateway.log.open("rb") as log:
        log.seek(read)
        *lines, unfinished = log.read().split(b"\n")
        read = log.tell() - len(unfinished)
    starts = (json.loads(line) for line in lines if b'"process started"' in line)
    latest = latest | {start["child"]: start["pid"] for start in starts}
    _STARTED[gateway] = read, latest
    return {name: pid for name, pid in latest.items() if in_group(pid, gateway.process.pid)}


def in_group(pid, group):
    """Also what keeps a signal from a stranger that has been given a dead child's pid."""
    try:
        return os.getpgid(pid) == group
    except ProcessLookupError:
        return False


def gone(pid):
    """A process that is dead but not yet reaped counts."""
    state = subprocess.run(["ps", "-o", "stat=", "-p", str(pid)], capture_output=True, text=True, check=False).stdout
    return state.strip()[:1] in ("", "Z")


def kill_supervisor(gateway):
    """`kill -9` of `serve` alone. Returns once its children have followed it."""
    orphans = children(gateway).values()
    gateway.process.kill()
    gateway.process.wait()
    until(lambda: all(map(gone, orphans)), "the children to die with their supervisor")
    gateway.stop()


def kill_group(gateway):
    orphans = children(gateway).values()
    gateway.stop(kill=True)
    until(lambda: all(map(gone, orphans)), "the process group to die")


def leader(gateways):
    """The one that leads both the session and the STP writer, once it is logged on."""
    status = gateways[0].get("/v1/status")
    pids = {found["alive"] and int(found["instance"].rpartition(":")[2]) for found in status["leaders"]}
    leading = (gateway for gateway in gateways if pids == {gateway.process.pid})
    return next(leading, None) if status["sessions"][0]["logged_on"] else None


def logons(gateway):
    """How many Logons the venue has answered. `logged_on` would still speak for the dead leader."""
    lines = gateway.http.get("/metrics").raise_for_status().text.splitlines()
    return sum(float(line.split()[-1]) for line in lines if line.startswith("fix_logons_total"))


def drained(gateway):
    status = gateway.get("/v1/status")
    return not (status["queued_messages"] or status["unapplied_messages"] or status["stp_backlog_bytes"])
