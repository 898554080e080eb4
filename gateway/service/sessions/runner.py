"""A session's process. Importing this module loads QuickFIX, which resets the handler of SIGINT."""

from collections.abc import Callable
from contextlib import closing
from pathlib import Path

from gateway.fix.dictionary import Dictionary
from gateway.runtime.wakeup import WakeUp
from gateway.service.sessions.store import SqlSessionStore
from gateway.session.engine import EngineDirectory
from gateway.session.loop import SessionLoop
from gateway.session.state import SessionSpec
from gateway.store.database import Database
from gateway.store.leader import Leadership


def run_session(
    database: Database,
    spec: SessionSpec,
    role: str,
    dictionary: Dictionary,
    run_directory: Path,
    instance: str | None,
    stopping: Callable[[], bool],
    on_lead: Callable[[Leadership], None] | None = None,
) -> None:
    """Lead the session, or stand by, until `stopping()`. Then log out and return."""
    with (
        closing(WakeUp(run_directory / role)) as wakeup,
        closing(WakeUp(run_directory / "worker")) as worker,
        closing(EngineDirectory(dictionary, run_directory, spec.name)) as files,
    ):
        store = SqlSessionStore(database, spec, Leadership(database, role, instance), worker.notify, on_lead)
        SessionLoop(spec, store, files, wakeup, stopping).run()
