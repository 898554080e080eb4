"""Stopping, killing and doubling the processes."""

import os
import signal
import socket
import subprocess
import sys
from pathlib import Path

import pytest

from benchmarks import rig
from gateway.cli.sandbox import Sandbox, until
from gateway.runtime import supervisor
from tests.system.steps import assert_books_agree, assert_still_trades, completes, events, from_gateway, submit


@pytest.mark.parametrize("child", rig.CHILDREN)
def test_a_killed_child_is_restarted_and_loses_nothing(gateway, simulator, child):
    before = rig.children(gateway)
    under_way = [submit(gateway) for _ in range(10)]
    os.kill(before[child], signal.SIGKILL)
    for exchange in [*under_way, submit(gateway)]:
        completes(gateway, exchange)
    assert [name for name, pid in rig.children(gateway).items() if pid != before[name]] == [child]
    assert_books_agree(gateway, simulator)


@pytest.mark.skipif(sys.platform != "linux", reason="it reads /proc")
def test_ps_names_each_child_and_none_holds_what_belongs_to_another(gateway, simulator):
    for name in rig.CHILDREN:  # one that is started later is copied from a supervisor that holds more
        os.kill(old := rig.children(gateway)[name], signal.SIGKILL)
        until(lambda name=name, old=old: rig.children(gateway).get(name, old) != old, f"another {name}")
    assert_still_trades(gateway, simulator)
    supervisor = Path(f"/proc/{gateway.process.pid}")
    held = {os.readlink(path) for path in supervisor.glob("fd/*")}
    [listener] = [name for name in held if name.startswith("socket:")]
    assert not [name for name in held if "gateway.db" in name]
    assert len(list(supervisor.glob("task/*"))) == 1
    taken = set()
    for name, pid in rig.children(gateway).items():
        child = Path(f"/proc/{pid}")
        assert (child / "cmdline").read_text().rstrip("\0").split("\0") == ["freddie-gateway", "run", name]
        assert ("quickfix" in (child / "maps").read_text()) == (name == "session")
        shared = held & {os.path.realpath(path).removeprefix(f"{child}/fd/") for path in child.glob("fd/*")}
        assert (listener in shared) == (name == "api")
        own = {name for name in shared if name.startswith("pipe:")} - {os.readlink(supervisor / "fd/0")}
        assert len(own) == 3  # the watchdog's, and one each way by which parent and child see the other end
        assert own.isdisjoint(taken)
        taken |= own


def test_serve_with_parent_dies_with_it(gateway):
    everyone = [gateway.process.pid, *rig.children(gateway).values()]
    gateway.process.stdin.close()
    until(lambda: all(map(rig.gone, everyone)), "every process to end")
    assert gateway.stop() == 1


def test_a_killed_supervisor_leaves_no_orphan_and_its_successor_logs_on(gateway, simulator):
    assert rig.children(gateway).keys() == set(rig.CHILDREN)
    under_way = submit(gateway)
    rig.kill_supervisor(gateway)
    until(lambda: not simulator.venue.status()["session"]["logged_on"], "the connection to close")
    completes(gateway.start(), under_way)
    assert_still_trades(gateway, simulator)


def test_a_second_serve_opens_no_second_connection(gateway, simulator):
    assert_still_trades(gateway, simulator)
    logons, waiting = len(from_gateway(simulator, "A")), len(events(gateway, "standing by"))
    with Sandbox(gateway.directory, simulator.port) as second:
        until(lambda: len(events(second, "standing by")) > waiting, "the second session to stand by")
        assert_still_trades(second, simulator)
    assert len(from_gateway(simulator, "A")) == logons


def test_a_port_in_use_is_named_without_a_traceback(gateway):
    second = gateway.command("serve")
    assert second.returncode == 1
    assert second.stderr.startswith(f"freddie-gateway: cannot listen on 127.0.0.1:{gateway.settings['HTTP__PORT']}: ")
    assert "Traceback" not in second.stderr


@pytest.mark.parametrize(("send", "number"), [(os.kill, signal.SIGTERM), (os.killpg, signal.SIGINT)])
def test_sigterm_and_ctrl_c_log_out_and_exit_0(gateway, simulator, send, number):
    assert_still_trades(gateway, simulator)
    logouts, lines = len(from_gateway(simulator, "5")), len(rig.logged(gateway))
    children = rig.children(gateway).values()
    send(gateway.process.pid, number)
    gateway.process.wait(60)
    assert gateway.stop() == 0
    assert len(from_gateway(simulator, "5")) == logouts + 1
    assert all(map(rig.gone, children))
    assert not (gateway.directory / "gateway.db-wal").exists()
    assert [line for line in rig.logged(gateway)[lines:] if "Traceback" in line or '"level": "error"' in line] == []


def test_each_process_runs_alone_and_picks_up_what_waited_for_it(shared_gateway, simulator, stack):
    gateway, processes = shared_gateway, []
    gateway.stop()

    def run(name):
        process = subprocess.Popen([sys.executable, "-P", "-m", "gateway", "run", name], env=gateway.environment)
        stack.callback(stack.enter_context(process).kill)
        processes.append(process)

    run("api")
    exchange = submit(gateway)
    assert (exchange["status"], gateway.logged_on()) == ("queued", False)
    run("session")
    until(lambda: any(exchange["id"] in order["raw"] for order in from_gateway(simulator, "AB")), "the order")
    assert gateway.get(f"/v1/exchanges/{exchange['id']}")["status"] != "completed"
    run("worker")
    completes(gateway, exchange)
    assert_books_agree(gateway, simulator)
    for process in processes:
        process.terminate()
    assert [process.wait(60) for process in processes] == [0, 0, 0]


RESTARTS = """
import os, sys
from pathlib import Path
from gateway.runtime.logs import configure_logging
from gateway.runtime.supervisor import Child, supervise

def out_of_memory():
    os.fork = fork
    raise OSError(12, "Cannot allocate memory")

configure_logging("info", "serve")
fork, os.fork, starts = os.fork, out_of_memory, Path(sys.argv[1])
dying = Child("dying", lambda: (starts / str(os.getpid())).touch(), 15)
before = os.listdir("/dev/fd")
dying.keep_running()
assert (dying.process, os.listdir("/dev/fd")) == (None, before)
supervise([dying], lambda: len(list(starts.iterdir())) >= 3)
print(dying.pause > 0.1)
"""


@pytest.mark.skipif(sys.platform != "linux", reason="it writes to /dev/full")
def test_a_child_that_cannot_start_and_a_full_log_do_not_stop_the_supervisor(tmp_path):
    with open("/dev/full", "wb") as full:
        said = subprocess.check_output([sys.executable, "-c", RESTARTS, tmp_path], stderr=full, timeout=60)
    assert said == b"True\n"


FORKS = """
import os, signal, time
from gateway.errors import GatewayError
from gateway.runtime.supervisor import fork

def refuse():
    raise GatewayError("no such profile")

signal.signal(signal.SIGTERM, lambda *_: None)
children = [fork("stopped", lambda: time.sleep(30))]
children[0].terminate()
for work in (os.getpid, refuse, lambda: 1 / 0):
    children.append(fork("one", work))
    children[-1].join()
children[0].join()
print(*(child.exitcode for child in children))
"""


def test_a_fork_can_be_stopped_at_once_says_why_it_failed_and_never_runs_its_parents_code():
    done = subprocess.run([sys.executable, "-c", FORKS], capture_output=True, text=True, check=True)
    assert done.stdout == "-15 0 1 1\n"
    assert done.stderr.startswith("freddie-gateway: no such profile\nProcess one:\nTraceback")
    assert done.stderr.endswith("ZeroDivisionError: division by zero\n")


def test_a_connection_made_before_the_api_starts_does_not_delay_short_answers():
    with (
        supervisor.listen("127.0.0.1", 0) as listener,
        socket.create_connection(listener.getsockname()),
        listener.accept()[0] as accepted,
    ):
        assert accepted.getsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY)
