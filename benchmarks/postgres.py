"""A real PostgreSQL cluster in a temporary directory, on a free port."""

import os
import shutil
import signal
import subprocess
import tempfile
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path

import psycopg

from gateway.cli.sandbox import free_port


def find_binaries():
    packaged = sorted(
        Path("/usr/lib/postgresql").glob("*/bin/initdb"), key=lambda path: int(path.parts[-3].split(".")[0])
    )
    found = packaged[-1] if packaged else shutil.which("initdb")
    return Path(found).resolve().parent if found else None


class Cluster:
    def __init__(self, binaries, host="127.0.0.1", primary=None):
        """With `primary`, it is a streaming standby of that cluster."""
        self.binaries, self.host, self.port, self._primary = binaries, host, free_port(), primary
        self._names = primary._names if primary else count(1)  # it will have the primary's databases
        self.directory = Path(tempfile.mkdtemp(prefix="gateway-postgres-"))
        self._user = "nobody" if os.geteuid() == 0 else None  # the server refuses to run as root
        if self._user:
            shutil.chown(self.directory, self._user)

    def __enter__(self):
        if self._primary:
            source = f"--dbname=postgresql://gateway@{self._primary.host}:{self._primary.port}"
            self.run(
                "pg_basebackup", source, "--pgdata=data", "--write-recovery-conf", "--checkpoint=fast", "--no-sync"
            )
        else:
            self.run("initdb", "--pgdata=data", "--username=gateway", "--auth=trust", "--encoding=UTF8", "--no-sync")
            (self.directory / "data/pg_hba.conf").write_text("host all,replication all samenet trust\n")
        self.start()
        return self

    def __exit__(self, *_):
        if (self.directory / "data/postmaster.pid").exists():
            self.stop()
        shutil.rmtree(self.directory)

    def run(self, program, *arguments):
        command = [self.binaries / program, *arguments]
        done = subprocess.run(command, cwd=self.directory, user=self._user, capture_output=True, text=True, check=False)
        assert done.returncode == 0, f"{program}: {done.stderr}"

    def start(self):
        options = f"-p {self.port} -c listen_addresses={self.host} -c unix_socket_directories=''"
        self.run("pg_ctl", "start", "--pgdata=data", "--wait", "--log=server.log", f"--options={options}")

    def stop(self):
        """Without a checkpoint, as in a crash."""
        self.run("pg_ctl", "stop", "--pgdata=data", "--wait", "--mode=immediate")

    def promote(self):
        self.run("pg_ctl", "promote", "--pgdata=data", "--wait")

    @contextmanager
    def frozen(self):
        """Every process of this cluster stands still, while the kernel goes on accepting connections and bytes."""
        postmaster = int((self.directory / "data/postmaster.pid").read_text().split()[0])
        pids = [postmaster]
        os.kill(postmaster, signal.SIGSTOP)
        try:
            pids += map(int, subprocess.check_output(["pgrep", "-P", str(postmaster)]).split())
            for pid in pids:
                os.kill(pid, signal.SIGSTOP)
            yield
        finally:
            for pid in reversed(pids):
                with suppress(ProcessLookupError):
                    os.kill(pid, signal.SIGCONT)

    def create(self, name=None, template="template0"):
        name = name or f"test_{next(self._names)}"
        with psycopg.connect(f"postgresql://gateway@{self.host}:{self.port}/postgres", autocommit=True) as connection:
            connection.execute(f"CREATE DATABASE {name} TEMPLATE {template}")
        return f"postgresql+psycopg://gateway@{self.host}:{self.port}/{name}"
