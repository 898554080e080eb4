"""What `serve` mends by itself, and what it tells systemd."""

import os
import signal
import socket
import subprocess
import sys
import tempfile

import pytest

from benchmarks import rig
from gateway.cli.sandbox import Sandbox, until
from gateway.runtime.supervisor import Watch
from tests.system.steps import assert_still_trades, events


def test_serve_reports_to_systemd_survives_a_hangup_and_replaces_hung_children(stack, simulator, tmp_path, monkeypatch):
    systemd = stack.enter_context(socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM))
    systemd.bind(address := f"{stack.enter_context(tempfile.TemporaryDirectory())}/notify")
    systemd.settimeout(60)
    monkeypatch.setenv("NOTIFY_SOCKET", address)
    monkeypatch.setenv("WATCHDOG_USEC", "3000000")

    def hear(state):
        until(lambda: systemd.recv(100) == state, state)

    settings = {"HANG_SECONDS": 3, "ELSEWHERE": 1}
    with Sandbox(tmp_path, simulator.port, settings) as gateway:
        hear(b"READY=1")
        hear(b"WATCHDOG=1")
        assert "GATEWAY_ELSEWHERE names no setting. It is ignored." in gateway.log.read_text()
        os.killpg(gateway.process.pid, signal.SIGHUP)
        before = rig.children(gateway)
        for name in ("api", "worker"):
            os.kill(before[name], signal.SIGSTOP)
        assert_still_trades(gateway, simulator)
        assert sorted(hang["child"] for hang in events(gateway, "process hung, and was killed")) == ["api", "worker"]
        assert rig.children(gateway)["session"] == before["session"]
        systemd.setblocking(False)
        with pytest.raises(BlockingIOError):
            while systemd.recv(100) == b"WATCHDOG=1":
                pass
        systemd.settimeout(60)
    hear(b"STOPPING=1")


DEADLOCKS = """
import threading
from gateway.runtime import watchdog
from gateway.runtime.supervisor import Child, supervise

def deadlock():
    watchdog.beat()
    threading.Event().wait()

def replaced():
    if child.process and child.watch.working:
        seen.add(child.process.pid)
    return len(seen) == 2

child, seen = Child("stuck", deadlock, 0.5), set()
supervise([child], replaced)
print("ended with", child.process.exitcode)
"""


def test_a_child_whose_loop_is_stuck_is_replaced_though_it_is_not_frozen():
    said = subprocess.check_output([sys.executable, "-c", DEADLOCKS], text=True)
    assert "status=-9" in said
    assert said.endswith("ended with -15\n")


def test_a_pause_of_the_whole_machine_is_no_hang_and_slow_work_is_not_killed_for_ever():
    watch = Watch(15)
    watch.restart(0)
    assert not watch.is_hung(1000)
    watch.restart(1000)
    assert [tick / 2 for tick in range(1, 280) if watch.is_hung(1000 + tick / 2)] == [15, 30, 45, 75, 135]
