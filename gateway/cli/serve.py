"""`serve` runs the whole gateway, and `run` one of its processes."""

import os
import socket
from enum import StrEnum, auto
from functools import partial
from typing import Annotated

import structlog
import typer

from gateway import bootstrap
from gateway.runtime import supervisor
from gateway.runtime.logs import configure_logging
from gateway.service.gateway import Gateway
from gateway.settings import load_settings
from gateway.store.checkpoints import log_bounded


class Process(StrEnum):
    API = auto()
    SESSION = auto()
    WORKER = auto()
    CME = auto()


def serve(with_parent: Annotated[bool, typer.Option("--with-parent", hidden=True)] = False) -> None:
    """Run the API, the FIX session and the worker, and replace any that dies or hangs. SIGTERM logs out."""
    supervisor.survive_hangup()
    settings = load_settings()
    configure_logging(settings.log_level, "serve")
    signalled = supervisor.stop_on_signal()
    gateway = bootstrap.assemble_checked(settings)
    # The check runs in a process of its own, because no child may inherit a connection.
    check = supervisor.fork("check", partial(bootstrap.check_database, gateway))
    check.join()
    if check.exitcode:
        raise typer.Exit(1)
    instance = f"{socket.gethostname()}:{os.getpid()}"

    def work(process: Process) -> None:
        configure_logging(settings.log_level, process)
        _run(process, gateway, instance, listener)

    def stopping() -> bool:
        if with_parent:
            supervisor.exit_if_orphaned()
        return signalled()

    # The supervisor holds the socket, so that requests wait instead of failing while the API restarts.
    with supervisor.listen(settings.http.host, settings.http.port) as listener:
        children = []
        for process in (Process.SESSION, Process.API, Process.WORKER, *([Process.CME] if settings.cme else [])):
            sockets = [listener.fileno()] if process is Process.API else []
            children.append(supervisor.Child(process, partial(work, process), settings.hang_seconds, sockets))
        structlog.get_logger().info("serving", api=f"{settings.http.host}:{settings.http.port}", instance=instance)
        supervisor.supervise(children, stopping)


def run(
    process: Annotated[Process, typer.Argument(help="Which process to run.")],
    instance: Annotated[str | None, typer.Option(hidden=True)] = None,
    descriptor: Annotated[int | None, typer.Option("--socket", hidden=True)] = None,
) -> None:
    """Run one process alone, under a supervisor of your own."""
    supervisor.survive_hangup()
    if instance:
        supervisor.exit_when_closed(0)
    settings = load_settings()
    configure_logging(settings.log_level, process)
    gateway = bootstrap.assemble_checked(settings)
    bootstrap.check_database(gateway)
    _run(process, gateway, instance, None if descriptor is None else socket.socket(fileno=descriptor))


def _run(process: Process, gateway: Gateway, instance: str | None, listener: socket.socket | None) -> None:
    with log_bounded(gateway.database):
        if process is Process.API:
            http = gateway.settings.http
            bootstrap.run_api(gateway, listener or supervisor.listen(http.host, http.port), instance)
        elif process is Process.SESSION:
            bootstrap.run_session(gateway, instance)
        elif process is Process.CME:
            bootstrap.run_cme(gateway, instance)
        else:
            bootstrap.run_worker(gateway, instance)
    gateway.close()  # the last to close SQLite copies its log into the file
