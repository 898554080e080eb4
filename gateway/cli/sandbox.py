"""A temporary gateway, as real processes on free loopback ports. It ignores the user's own settings."""

import os
import signal
import socket
import subprocess
import sys
import time
from collections.abc import Callable, Mapping
from contextlib import closing
from pathlib import Path
from typing import Any, Self, TypeVar

import httpx

from gateway.bootstrap import open_gateway
from gateway.errors import GatewayError
from gateway.service.access.tokens import Role, create_token
from gateway.settings import Settings

T = TypeVar("T")


def free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as listener:
        port: int = listener.getsockname()[1]
        return port


def until(probe: Callable[[], T | None], what: str, seconds: float = 60) -> T:
    deadline = time.monotonic() + seconds
    while not (found := probe()):
        if time.monotonic() > deadline:
            raise GatewayError(f"gave up after {seconds:g} seconds of waiting for {what}")
        time.sleep(0.02)
    return found


class Sandbox:
    """A gateway with an admin's HTTP client. `settings` are named as in the environment, without `GATEWAY_`."""

    def __init__(self, directory: Path, fix_port: int, settings: Mapping[str, object] | None = None) -> None:
        self.directory, self.log = directory.absolute(), directory.absolute() / "gateway.log"
        own = {"DATA_DIR": self.directory, "HTTP__PORT": free_port(), "FIX__PORT": fix_port}
        self.settings = {"FIX__RECONNECT_SECONDS": 0.2, **own, **(settings or {})}
        self.url = f"http://127.0.0.1:{self.settings['HTTP__PORT']}"
        self.process: subprocess.Popen[bytes] | None = None
        self.directory.mkdir(parents=True, exist_ok=True)
        self.token = self._create_database()
        self.http = httpx.Client(
            base_url=self.url, headers={"Authorization": f"Bearer {self.token}"}, timeout=60, trust_env=False
        )

    def _create_database(self) -> str:
        """Create the database, and return an admin's token."""
        own_store = Settings.only(data_dir=self.directory, database_url=self.settings.get("DATABASE_URL"))
        gateway = open_gateway(own_store, create=True)
        with closing(gateway.database):
            return create_token(gateway, f"sandbox-{self.settings['HTTP__PORT']}", Role.ADMIN, "sandbox")

    @property
    def environment(self) -> dict[str, str]:
        inherited = {name: value for name, value in os.environ.items() if not name.upper().startswith("GATEWAY_")}
        return inherited | {f"GATEWAY_{name}": str(value) for name, value in self.settings.items()}

    def command(self, *arguments: str) -> "subprocess.CompletedProcess[str]":
        line = [sys.executable, "-P", "-m", "gateway", *arguments]
        return subprocess.run(line, env=self.environment, capture_output=True, text=True, check=False)

    def start(self) -> Self:
        with self.log.open("ab") as log:
            self.process = subprocess.Popen(
                [sys.executable, "-P", "-m", "gateway", "serve", "--with-parent"],
                env=self.environment,
                stdin=subprocess.PIPE,
                stdout=log,
                stderr=log,
                start_new_session=True,
            )
        until(self._answers, f"the gateway to start; see {self.log}")
        return self

    def _answers(self) -> bool:
        if self.process and self.process.poll() is not None:
            raise GatewayError(f"the gateway stopped: {self.log.read_text(errors='replace')[-1000:].strip()}")
        try:
            return self.http.get("/healthz").is_success
        except httpx.TransportError:
            return False

    def stop(self, *, kill: bool = False) -> int | None:
        """Log out and stop, or with `kill`, die at once as in a power cut."""
        if self.process is None:
            return None
        process, self.process = self.process, None
        if process.poll() is None:
            os.killpg(process.pid, signal.SIGKILL if kill else signal.SIGCONT)  # a frozen one would never stop
        process.terminate()
        process.wait()
        if process.stdin:
            process.stdin.close()
        return process.returncode

    def get(self, path: str, **query: Any) -> Any:
        return self._answer(self.http.get(path, params=query or None))

    def post(self, path: str, body: object = None) -> Any:
        return self._answer(self.http.post(path, json=body))

    def items(self, path: str, **query: Any) -> list[Any]:
        found, page = [], {"next_cursor": ""}
        while page["next_cursor"] is not None:
            page = self.get(path, limit=1000, cursor=page["next_cursor"], **query)
            if not page["items"]:
                break
            found += page["items"]
        return found

    def logged_on(self) -> bool:
        return bool(self.get("/v1/sessions")["items"][0]["logged_on"])

    def reaches(self, exchange_id: str, status: str) -> Any:
        def reached() -> Any:
            exchange = self.get(f"/v1/exchanges/{exchange_id}")
            return exchange if exchange["status"] == status else None

        return until(reached, f"exchange {exchange_id} to be {status}; see {self.log}")

    @staticmethod
    def _answer(response: httpx.Response) -> Any:
        if response.is_error:
            raise GatewayError(f"{response.request.url.path} answered {response.status_code}: {response.text[:500]}")
        return response.json()

    def __enter__(self) -> Self:
        try:
            return self.start()
        except BaseException:
            self.stop(kill=True)
            raise

    def __exit__(self, *_: object) -> None:
        self.stop()
        self.http.close()
