"""The soak's restores: the database is lost under load, and an operator follows the manual's procedure."""

import os
import sys
import time
from contextlib import ExitStack

from benchmarks import rig
from benchmarks.oms import TIMEOUT_SECONDS
from benchmarks.postgres import Cluster, find_binaries

SESSION, REASON = "/v1/sessions/tradeweb", {"reason": "Compared with the venue"}


def wait(probe, what):
    return rig.eventually(probe, what, TIMEOUT_SECONDS, pause=0.05)


def run(gateway, *arguments):
    if (done := gateway.command(*map(str, arguments))).returncode:
        raise RuntimeError(f"`{' '.join(arguments[:2])}` failed: {done.stderr}")


class Databases(ExitStack):
    """The gateway's database and those that take its place. The STP directory outlives them all."""

    def __init__(self, directory, postgresql):
        super().__init__()
        self._directory, self._count, self._cluster, self._replica, self._backup = directory, 0, None, None, None
        if postgresql:
            binaries = find_binaries() or sys.exit("PostgreSQL is not installed")
            os.environ["PATH"] = f"{binaries}{os.pathsep}{os.environ['PATH']}"  # for pg_dump and pg_restore
            self._cluster = self.enter_context(Cluster(binaries))

    def create(self):
        """The URL of an empty database."""
        self._count += 1
        return self._cluster.create() if self._cluster else f"sqlite:///{self._directory}/gateway-{self._count}.db"

    def back_up(self, gateway, _venue):
        self._backup = self._directory / f"backup-{self._count}"
        run(gateway, "db", "backup", self._backup)

    def replicate(self, _gateway, _venue):
        """A replica streams for a second, and then falls behind."""
        self._replica = self.enter_context(Cluster(self._cluster.binaries, primary=self._cluster))
        time.sleep(1)
        self._replica.stop()

    def restore(self, gateway, venue, oms):
        with oms.losing_the_database():
            _crash(gateway, venue)
            gateway.settings["DATABASE_URL"] = self.create()
            run(gateway, "db", "restore", self._backup)
            run(gateway, "token", "reinstate", "--all")
            gateway.start()
            _recover(gateway, venue, oms)

    def promote(self, gateway, venue, oms):
        """Nobody tells the gateway, and the operator acts only when a break says to."""
        with oms.losing_the_database():
            _crash(gateway, venue)
            old, self._cluster = self._cluster, self._replica
            old.stop()
            self._cluster.start()
            self._cluster.promote()
            url = gateway.settings["DATABASE_URL"]
            gateway.settings["DATABASE_URL"] = url.replace(f":{old.port}/", f":{self._cluster.port}/")
            gateway.start()
            wait(lambda: _open(gateway, "sequence_number") and gateway.get("/v1/status")["halted"], "the halt")
            gateway.post(f"{SESSION}/logout", REASON)
            _recover(gateway, venue, oms)


def _open(gateway, kind):
    return [found["id"] for found in gateway.items("/v1/breaks") if found["kind"] == kind]


def _crash(gateway, venue):
    """Reports are still on their way, but all that the OMS asked for has reached the venue, so it repeats nothing."""

    def delivered():
        status = gateway.get("/v1/status")
        arrived = venue.get("/status").json()["session"]["next_in"] >= status["sessions"][0]["next_out"]
        return arrived and not status["queued_messages"]

    wait(delivered, "the outbox to empty")
    rig.kill_group(gateway)


def _recover(gateway, venue, oms):
    def numbers():
        return REASON | {"next_out": venue.get("/status").json()["session"]["next_in"]}

    wait(lambda: gateway.http.post(f"{SESSION}/sequence-numbers", json=numbers()).is_success, "the number to be taken")
    gateway.post(f"{SESSION}/logon", REASON)
    wait(lambda: not gateway.get("/v1/status")["recovering"], "the venue to resend its reports")
    for kind in ("exchanges", "orders"):
        for view in gateway.items(f"/v1/{kind}"):
            oms.look_after(view)
    for found in gateway.items("/v1/breaks"):
        oms.look_into(found)
    [found] = wait(lambda: _open(gateway, "restored_backup"), "the restore's break")
    gateway.post(f"/v1/breaks/{found}/resolve", REASON)
    gateway.post("/v1/resume", REASON)
