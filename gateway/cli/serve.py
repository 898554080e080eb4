"""`serve` runs the whole gateway, and `run` one of its processes."""

import os
import socket
import sys
from enum import StrEnum, auto
from typing import Annotated

import typer


class Process(StrEnum):
    API = auto()
    SESSION = auto()
    WORKER = auto()


def serve(with_parent: Annotated[bool, typer.Option("--with-parent", hidden=True)] = False) -> None:
    """Run the API, the FIX session and the worker, and restart any that dies. SIGTERM or Ctrl-C logs out."""
    import structlog

    from gateway import bootstrap
    from gateway.logs import configure_logging
    from gateway.settings import load_settings
    from gateway.supervisor import Child, die_with_parent, supervise

    if with_parent:
        die_with_parent()
    settings = load_settings()
    configure_logging(settings.log_level, "serve")
    stopping = bootstrap.stop_on_signal()
    bootstrap.check_before_start(settings)
    instance = f"{socket.gethostname()}:{os.getpid()}"
    # Held here, so that requests wait instead of failing while the API restarts.
    with bootstrap.listen(settings) as listener:
        command = [sys.executable, "-P", "-m", "gateway", "run", "--instance", instance]
        children = [
            Child("session", [*command, "session"]),
            Child("api", [*command, "api", "--socket", str(listener.fileno())], [listener.fileno()]),
            Child("worker", [*command, "worker"]),
        ]
        structlog.get_logger().info("serving", api=f"{settings.http.host}:{settings.http.port}", instance=instance)
        supervise(children, stopping)


def run(
    process: Annotated[Process, typer.Argument(help="Which process to run.")],
    instance: Annotated[str | None, typer.Option(hidden=True)] = None,
    descriptor: Annotated[int | None, typer.Option("--socket", hidden=True)] = None,
) -> None:
    """Run one process alone, under a supervisor of your own."""
    if instance:
        from gateway.supervisor import die_with_parent

        die_with_parent()
    from gateway import bootstrap
    from gateway.logs import configure_logging
    from gateway.settings import load_settings

    settings = load_settings()
    configure_logging(settings.log_level, process)
    if not instance:
        bootstrap.check_before_start(settings)
    gateway = bootstrap.assemble(settings)
    if process is Process.API:
        listener = bootstrap.listen(settings) if descriptor is None else socket.socket(fileno=descriptor)
        bootstrap.run_api(gateway, listener, instance)
    elif process is Process.SESSION:
        bootstrap.run_session(gateway, instance)
    else:
        bootstrap.run_worker(gateway, instance)
