"""The checks of `doctor`, for before the day starts. They change no trade or setting, and never log on."""

import shutil
import tempfile
from collections.abc import Iterator
from pathlib import Path

from gateway.cme.profile import SESSION as CME
from gateway.errors import GatewayError
from gateway.service.access.tokens import list_tokens
from gateway.service.booking.parser_versions import require_upgraded
from gateway.service.gateway import Gateway
from gateway.service.operations.health import Health, prove_writable, read_health
from gateway.service.operations.preflight import Check, environment_problem, examine_sqlite, expiry, review_settings
from gateway.service.sessions.control import SessionStatus, other_comp_ids
from gateway.service.sessions.numbers import NAME
from gateway.session.transport import probe
from gateway.settings import FixSettings
from gateway.store.booking import trade_groups

LOW_SPACE_BYTES = 1024**3


def examine(gateway: Gateway) -> Iterator[Check]:
    settings, health = gateway.settings, None
    yield Check("ok", "settings", f"They are valid, for a {settings.environment} environment.")
    yield from review_settings(gateway)
    yield _directory("data directory", settings.data_dir)
    yield _directory("STP directory", settings.stp_directory)
    try:
        require_upgraded(gateway, create=False)
        prove_writable(gateway)
        health = read_health(gateway)[0]
        yield Check("ok", "database", f"{gateway.database} is at the latest revision.")
        if problem := gateway.database.server_problem(production=settings.environment == "production"):
            yield Check("fail", "PostgreSQL", problem)
        yield from examine_sqlite(gateway.database)
        yield from _leftovers(gateway, health)
        yield from _sessions(gateway, health)
    except GatewayError as error:
        yield Check("fail", "database", f"{str(error)[0].upper()}{str(error)[1:]}.")
    sessions = {session.name: session for session in health.sessions} if health else {}
    yield from _counterparty(gateway, "venue", settings.fix, sessions.get(NAME))
    if settings.cme:
        yield from _counterparty(gateway, "CME feed", settings.cme, sessions.get(CME))


def _directory(subject: str, path: Path) -> Check:
    existing = next(place for place in (path.absolute(), *path.absolute().parents) if place.exists())
    try:
        with tempfile.TemporaryFile(dir=existing) as file:
            file.write(b"x")
        free = shutil.disk_usage(existing).free
    except OSError as error:
        return Check("fail", subject, f"{path} cannot be written: {error.strerror}.")
    detail = f"{path} can be {'written' if path.exists() else 'created'}, with {free / 1024**3:,.1f} GiB free."
    return Check("warn" if free < LOW_SPACE_BYTES else "ok", subject, detail)


def _leftovers(gateway: Gateway, health: Health) -> Iterator[Check]:
    """Yield a warning for each thing left from earlier days that could stop today's trading."""
    now = gateway.clock()
    if all(token.revoked_at or (token.expires_at and token.expires_at <= now) for token in list_tokens(gateway)):
        yield Check("warn", "tokens", "No API token is in use: make one with `token create`.")
    if health.halted:
        yield Check("warn", "halt", "The gateway is halted: `resume` lifts it.")
    if count := sum(health.open_breaks.values()):
        yield Check("warn", "breaks", f"{count} open: see `breaks list`.")
    with gateway.database.read() as tx:
        if trade_groups.awaiting_rebook(tx):
            yield Check("warn", "rebook", "Some trades would now be booked differently: see `rebook --list`.")
    if health.stp_lag_seconds > 2:  # the writer takes up to a second to record what it has written
        yield Check("warn", "STP backlog", f"{health.stp_backlog_bytes:,} bytes are not yet in their file.")
    for session in health.sessions:
        if not session.wanted:
            command = "session logon" + (f" --name {CME}" if session.name == CME else "")
            yield Check("warn", "session", f"An operator logged {session.name} out: `{command}` lets it connect.")


def _sessions(gateway: Gateway, health: Health) -> Iterator[Check]:
    with gateway.database.read() as tx:
        if problem := other_comp_ids(tx, gateway.settings.fix, gateway.clock()):
            yield Check("fail", "CompIDs", problem)
        if problem := environment_problem(gateway, tx):
            yield Check("fail", "environment", problem)
    # Before `serve` starts, or beside a worker that runs alone, no session is expected.
    running = any(found.alive and (found.instance or found.role != "worker") for found in health.leaders)
    for session in health.sessions:
        if running and session.wanted and session.in_schedule and not session.logged_on:
            why = session.last_error or ("it has not logged on yet" if session.leader else "no process leads it")
            yield Check("fail", "session", f"The {session.name} session should be up, but is down: {why.rstrip('.')}.")


def _counterparty(gateway: Gateway, subject: str, fix: FixSettings, session: SessionStatus | None) -> Iterator[Check]:
    if session and session.logged_on:
        # A second connection could make the venue drop the first.
        yield Check("ok", subject, f"Logged on at {session.address}.")
        return
    probes = probe(fix)
    # A venue may refuse connections outside its hours, and one address is enough.
    excused = any(not found.problem for found in probes) or (session is not None and not session.in_schedule)
    for found in probes:
        if found.problem:
            yield Check("warn" if excused else "fail", subject, f"{found.problem[0].upper()}{found.problem[1:]}.")
            continue
        yield Check("ok", subject, f"{found.address} accepts connections.")
        if found.certificate_expires:
            yield expiry(f"{subject}'s certificate", found.certificate_expires, gateway.clock())
