"""What `serve` mends by itself, and what it tells systemd."""

import os
import signal
import socket
import sys
import tempfile

import pytest

from benchmarks import rig
from gateway.cli.sandbox import Sandbox, until
from gateway.runtime.supervisor import Child, Watch, supervise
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
import sys, threading
from gateway.runtime import watchdog
watchdog.start(int(sys.argv[1]))
watchdog.beat()
threading.Event().wait()
"""


def test_a_child_whose_loop_is_stuck_is_replaced_though_it_is_not_frozen():
    watch, seen = Watch(0.5), set()
    child = Child("stuck", [sys.executable, "-c", DEADLOCKS, str(watch.descriptor)], watch=watch)

    def replaced():
        if child.process and watch.working:
            seen.add(child.process)
        return len(seen) == 2

    supervise([child], replaced)
    assert {process.returncode for process in seen} == {-signal.SIGKILL, -signal.SIGTERM}


def test_a_pause_of_the_whole_machine_is_no_hang_and_slow_work_is_not_killed_for_ever():
    watch = Watch(15)
    watch.restart(0)
    assert not watch.is_hung(1000)
    watch.restart(1000)
    assert [tick / 2 for tick in range(1, 280) if watch.is_hung(1000 + tick / 2)] == [15, 30, 45, 75, 135]
