"""Keeps child processes running. They stay in this process's group, and die with it even after `kill -9`."""

import contextlib
import gc
import multiprocessing
import os
import select
import signal
import socket
import sys
import threading
import time
from collections.abc import Callable, Sequence
from dataclasses import InitVar, dataclass
from multiprocessing.process import BaseProcess
from pathlib import Path

import structlog

from gateway.errors import ConfigurationError, GatewayError
from gateway.runtime import watchdog
from gateway.runtime.systemd import Notifier

log = structlog.get_logger()

STOP_SECONDS = 8
_STEADY_SECONDS = 2
_LONGEST_PAUSE = 3.0
_HANGS_FORGOTTEN_SECONDS = 600
_STOP_SIGNALS = (signal.SIGTERM, signal.SIGINT)


def fork(name: str, work: Callable[[], object], descriptors: Sequence[int] = ()) -> BaseProcess:
    """Run `work` in a copy of this process, which starts with the imports and the dictionary already loaded.

    The caller must have no thread or database connection. Of its open files, the child keeps only the standard streams
    and `descriptors`.
    """
    ours = _open_descriptors()
    arguments = (name, work, ours - {0, 1, 2, *descriptors})
    child = multiprocessing.get_context("fork").Process(target=_run_child, name=name, args=arguments)
    mask = signal.pthread_sigmask(signal.SIG_BLOCK, _STOP_SIGNALS)  # our handlers would swallow the child's signals
    try:
        child.start()
    except OSError:
        for leaked in _open_descriptors() - ours:  # the library leaves its pipes open when it cannot fork
            os.close(leaked)
        raise
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, mask)
    return child


def _open_descriptors() -> set[int]:
    return {int(entry) for entry in os.listdir("/dev/fd") if os.path.exists(f"/dev/fd/{entry}")}


def _run_child(name: str, work: Callable[[], object], unwanted: set[int]) -> None:
    gc.freeze()  # so that no object of the parent's is freed, and closes its descriptor a second time
    for descriptor in unwanted:
        os.close(descriptor)
    _set_command_line(f"freddie-gateway run {name}")
    for number in _STOP_SIGNALS:
        signal.signal(number, signal.SIG_DFL)
    signal.pthread_sigmask(signal.SIG_UNBLOCK, _STOP_SIGNALS)
    if parent := multiprocessing.parent_process():
        exit_when_closed(parent.sentinel)
    try:
        work()
    except (GatewayError, OSError) as error:
        sys.exit(f"freddie-gateway: {error}")


def _set_command_line(command: str) -> None:
    """Replace the command line that `ps` shows, on Linux: see arg_start in proc_pid_stat(5).

    The words stay separate arguments, as in a process that `run` started. `setproctitle` would join them into one.
    """
    with contextlib.suppress(OSError, ValueError), open("/proc/self/mem", "r+b", buffering=0) as memory:
        start, end = map(int, Path("/proc/self/stat").read_bytes().rpartition(b")")[2].split()[45:47])
        memory.seek(start)
        memory.write(f"{command} ".replace(" ", "\0").encode()[start - end :].ljust(end - start, b"\0"))


class Watch:
    """Decides whether a child is hung, from the signs of life that the child writes to `descriptor`."""

    def __init__(self, hang_seconds: float) -> None:
        self._pipe, self.descriptor = os.pipe()
        os.set_blocking(self._pipe, False)
        self._hang_seconds, self._hangs, self._hung_at = hang_seconds, 0, 0.0
        self._silence, self._checked, self.working = 0.0, 0.0, False

    def restart(self, now: float) -> None:
        self._read()
        self._silence, self._checked, self.working = 0.0, now, False

    def is_hung(self, now: float) -> bool:
        signs = self._read()
        self.working |= watchdog.WORKING in signs
        # A long pause in our own loop means that the machine or the whole group stood still, not just the child.
        self._silence = 0.0 if signs else self._silence + min(now - self._checked, 0.5)
        self._checked = now
        if now - self._hung_at > _HANGS_FORGOTTEN_SECONDS:
            self._hangs = 0
        # Work that is merely slow would be killed for ever, so from the fourth time in a row it gets longer.
        if self._silence < self._hang_seconds * 2 ** max(0, self._hangs - 2):
            return False
        self._silence, self._hangs, self._hung_at = 0.0, self._hangs + 1, now
        return True

    def _read(self) -> bytes:
        with contextlib.suppress(BlockingIOError):
            return os.read(self._pipe, 1 << 16)
        return b""


@dataclass
class Child:
    name: str
    work: Callable[[], object]
    hang_seconds: InitVar[float]
    descriptors: Sequence[int] = ()
    process: BaseProcess | None = None
    started: float = 0.0
    pause: float = 0.0
    start_at: float = 0.0

    def __post_init__(self, hang_seconds: float) -> None:
        self.watch = Watch(hang_seconds)

    def keep_running(self) -> None:
        now = time.monotonic()
        if self.process and self.watch.is_hung(now):
            log.error("process hung, and was killed", child=self.name, pid=self.process.pid)
            self.process.kill()
        if self.process and (status := self.process.exitcode) is not None:
            self.process.close()
            self.process = None
            self._back_off(now)
            log.error("process died", child=self.name, status=status, restart_in=self.pause)
        if self.process is None and now >= self.start_at:
            self.started = now
            self.watch.restart(now)
            try:
                self.process = fork(self.name, self._work, [*self.descriptors, self.watch.descriptor])
            except OSError as error:  # out of memory or processes, which is no reason to stop the others
                self._back_off(now)
                log.error("process did not start", child=self.name, cause=str(error), restart_in=self.pause)
            else:
                log.info("process started", child=self.name, pid=self.process.pid)

    def _work(self) -> None:
        watchdog.start(self.watch.descriptor)
        self.work()

    def _back_off(self, now: float) -> None:
        """Set the time of the next start. A process that keeps dying as it starts waits longer each time."""
        steady = now - self.started > _STEADY_SECONDS
        self.pause = 0.0 if steady else min(_LONGEST_PAUSE, 2 * self.pause + 0.1)
        self.start_at = now + self.pause

    def finish(self, deadline: float) -> None:
        if self.process:
            self.process.join(max(0.0, deadline - time.monotonic()))
            if self.process.is_alive():
                log.error("process did not stop, and was killed", child=self.name)
                self.process.kill()
                self.process.join()


def supervise(children: Sequence[Child], stopping: Callable[[], bool]) -> None:
    systemd = Notifier()
    try:
        while not stopping():
            for child in children:
                child.keep_running()
            systemd.running(ready=all(child.watch.working for child in children))
            time.sleep(0.1)
    finally:
        systemd.stopping()
        for child in children:
            if child.process:
                child.process.terminate()
        deadline = time.monotonic() + STOP_SECONDS
        for child in children:
            child.finish(deadline)


def exit_when_closed(pipe: int) -> None:
    """Exit at once when the parent's end of this pipe closes. Every commit is safe against a sudden exit."""

    def watch() -> None:
        while os.read(pipe, 1):
            pass
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


def exit_if_orphaned() -> None:
    """Exit if standard input has closed. This is for a process that forks, and so must have no thread."""
    if select.select([0], [], [], 0)[0] and not os.read(0, 4096):
        os._exit(1)


def stop_on_signal() -> Callable[[], bool]:
    """Return a function that says whether SIGTERM or Ctrl-C has come. Each call is a sign of life."""
    received: list[int] = []
    for number in _STOP_SIGNALS:
        signal.signal(number, lambda number, _frame: received.append(number))

    def stopping() -> bool:
        watchdog.beat()
        return bool(received)

    return stopping


def survive_hangup() -> None:
    """Ignore SIGHUP, in the children too, so that a closed terminal or a log rotator does not stop trading."""
    signal.signal(signal.SIGHUP, signal.SIG_IGN)


def listen(host: str, port: int) -> socket.socket:
    try:
        listener = socket.create_server(
            (host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET, backlog=1024
        )
    except OSError as error:
        raise ConfigurationError(f"cannot listen on {host}:{port}: {error.strerror}; see http.port") from None
    # Set here, or a client that connects before the API has started would wait 40 ms for each short answer.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener
