"""When each session came to be as it is, and who has halted, resumed or controlled it."""

from dataclasses import dataclass
from datetime import datetime

from gateway.fix.tags import MsgType
from gateway.service.blotters.records import ActionView
from gateway.service.gateway import Gateway
from gateway.service.sessions.control import CONTROLS, SessionStatus, version
from gateway.store.blotters import latest
from gateway.store.database import Tx

MOST_ACTIONS = 30


@dataclass(frozen=True)
class SessionHistory:
    logon_at: datetime | None
    logout_at: datetime | None  # only if no Logon has followed it
    heard_at: datetime | None
    choice: ActionView | None  # the last time that a person logged it on or out
    version: str
    version_with_numbers: str


def read_history(gateway: Gateway, sessions: list[SessionStatus]) -> tuple[dict[str, SessionHistory], list[ActionView]]:
    with gateway.database.snapshot() as tx:
        subjects = ["gateway", *(session.name for session in sessions)]
        taken = latest.actions_on(tx, subjects, ("halt", "resume", *CONTROLS), MOST_ACTIONS)
        return {session.name: _history(tx, session) for session in sessions}, [ActionView(*row) for row in taken]


def _history(tx: Tx, session: SessionStatus) -> SessionHistory:
    kinds = (MsgType.LOGON.value, MsgType.LOGOUT.value, None)
    logon, logout, heard = (latest.received(tx, session.name, kind) for kind in kinds)
    choices = latest.actions_on(tx, [session.name], ("session.log_on", "session.log_out"), 1)
    return SessionHistory(
        logon_at=logon.at if logon else None,
        logout_at=logout.at if logout and not (logon and logon.id > logout.id) else None,
        heard_at=heard.at if heard else None,
        choice=next((ActionView(*row) for row in choices), None),
        version=version(tx, session, numbers=False),
        version_with_numbers=version(tx, session, numbers=True),
    )
