"""The gateway's condition, read from SQL so that any process can report it."""

from dataclasses import dataclass
from datetime import datetime

from gateway.cme.profile import SESSION as CME
from gateway.domain.breaks.kinds import KINDS
from gateway.domain.lifecycle import Status
from gateway.runtime import stats
from gateway.service.gateway import Gateway
from gateway.service.sessions import control as session_control
from gateway.service.sessions.control import SessionStatus
from gateway.store import approvals, counters, journal, leader, outbox, restored, state
from gateway.store.booking import stp_rows
from gateway.store.database import Tx


@dataclass(frozen=True)
class LeaderStatus:
    role: str
    alive: bool
    instance: str | None
    fence: int


@dataclass(frozen=True)
class Health:
    environment: str
    sessions: list[SessionStatus]
    leaders: list[LeaderStatus]
    halted: bool
    recovering: bool  # after a restore, until the venue has resent what it has
    exchanges: dict[str, int]
    open_breaks: dict[str, int]
    queued_messages: int
    queue_age_seconds: float
    unapplied_messages: int
    stp_backlog_bytes: int
    stp_lag_seconds: float
    awaiting_approval: int = 0
    approval_age_seconds: float = 0.0

    def why_not_ready(self) -> list[str]:
        """Return the reasons why the gateway is not ready for orders.

        A session that the schedule or an operator keeps down is not one, and neither is the CME feed.
        """
        reasons = [f"no process leads the {x.role}" for x in self.leaders if not x.alive and x.role != CME]
        return reasons + [
            f"the {s.name} session is not logged on"
            for s in self.sessions
            if s.wanted and s.in_schedule and not s.logged_on and s.name != CME
        ]


def read_sessions(gateway: Gateway) -> list[SessionStatus]:
    with gateway.database.read() as tx:
        return _sessions(gateway, tx, gateway.clock())


def _sessions(gateway: Gateway, tx: Tx, now: datetime) -> list[SessionStatus]:
    fix, cme = gateway.settings.fix, gateway.settings.cme
    return [session_control.status(tx, fix, now)] + ([session_control.status(tx, cme, now, CME, CME)] if cme else [])


def read_health(gateway: Gateway) -> tuple[Health, dict[str, int]]:
    """Return the gateway's health, and the totals behind the metrics."""
    with gateway.database.snapshot() as tx:
        now = gateway.clock()
        totals = state.totals(tx)
        leaders = leader.current(tx)
        roles = ("session", "worker", CME) if gateway.settings.cme else ("session", "worker")
        behind = [file for file in stp_rows.to_flush(tx, "") if file.written < file.committed]
        awaiting, since = approvals.backlog(tx)
        health = Health(
            environment=gateway.settings.environment,
            sessions=_sessions(gateway, tx, now),
            leaders=[_leader(role, leaders.get(role), now) for role in roles],
            halted=bool(counters.value(tx, outbox.HALTED)),
            recovering=restored.is_recovering(tx),
            exchanges={status.value: 0 for status in Status} | stats.labelled(totals, stats.EXCHANGES),
            open_breaks=dict.fromkeys(KINDS, 0) | stats.labelled(totals, stats.BREAKS),
            awaiting_approval=awaiting,
            approval_age_seconds=_age(since, now),
            queued_messages=outbox.depth(tx),
            queue_age_seconds=_age(outbox.oldest(tx), now),
            unapplied_messages=journal.count_after(tx, state.applied(tx)),
            stp_backlog_bytes=sum(file.committed - file.written for file in behind),
            stp_lag_seconds=max((_age(stp_rows.committed_at(tx, f.name, f.written), now) for f in behind), default=0.0),
        )
    return health, totals


def prove_writable(gateway: Gateway) -> None:
    """Commit a change, or raise UnavailableError. A full or read-only database would still answer reads."""
    with gateway.database.write() as tx:
        counters.advance(tx, "write probe")


def _leader(role: str, found: leader.Leader | None, now: datetime) -> LeaderStatus:
    if not found:
        return LeaderStatus(role, False, None, 0)
    return LeaderStatus(role, found.alive(now), found.instance, found.fence)


def _age(since: datetime | None, now: datetime) -> float:
    return round(max(0.0, (now - since).total_seconds()), 3) if since else 0.0
