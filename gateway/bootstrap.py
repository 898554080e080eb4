"""The composition root: from settings to a gateway, and from a gateway to each of its processes."""

import resource
import socket
from contextlib import closing
from typing import TYPE_CHECKING

import structlog

from gateway.errors import ConfigurationError
from gateway.runtime.supervisor import stop_on_signal
from gateway.service.booking.parser_versions import require_upgraded
from gateway.service.gateway import Gateway
from gateway.service.operations.preflight import claim_environment, require_local_disk, review_settings
from gateway.service.sessions.control import other_comp_ids
from gateway.service.trading.submit import requeue_for_profile
from gateway.settings import Settings
from gateway.store import schema
from gateway.store.database import Database
from gateway.stp.layout import BY_NAME
from gateway.stp.tickets import SOURCES
from gateway.tradeweb.profile import Profile, load_profile

if TYPE_CHECKING:
    from fastapi import FastAPI
    from starlette.types import ASGIApp, Receive, Scope, Send

MAX_CONNECTIONS = 900  # under the usual limit of 1,024 open files
_OPEN_FILES = 16_384  # where the system allows it, so that a flood of connections leaves the database its files


def checked_profile(settings: Settings) -> Profile:
    profile = load_profile(settings.venue.profile)
    for column in profile.stp_column_tags:
        if column not in BY_NAME or column in SOURCES:
            why = "already has a source" if column in SOURCES else "is not a column of the STP file"
            raise ConfigurationError(f"in the venue profile, stp_column_tags: {column} {why}")
    return profile


def assemble(settings: Settings) -> Gateway:
    """A gateway whose database has not been touched yet."""
    profile = checked_profile(settings)
    return Gateway(settings, Database(settings.database, settings.database_timeout_seconds), profile)


def open_gateway(settings: Settings, *, create: bool = False) -> Gateway:
    gateway = assemble(settings)
    require_upgraded(gateway, create=create)
    return gateway


def assemble_checked(settings: Settings) -> Gateway:
    """A gateway with sound settings and a loaded dictionary, whose database has not been touched yet."""
    gateway = assemble(settings)
    findings = review_settings(gateway)
    if refusals := [finding.detail for finding in findings if finding.verdict == "fail"]:
        raise ConfigurationError("cannot start: " + " ".join(refusals))
    for finding in findings:
        if finding.verdict == "warn":
            structlog.get_logger().warning(finding.detail)
    return gateway


def check_database(gateway: Gateway) -> None:
    require_local_disk(gateway.database)
    require_upgraded(gateway, create=True)
    with closing(gateway):
        with gateway.database.read() as tx:
            problem = other_comp_ids(tx, gateway.settings.fix, gateway.clock())
        problem = problem or gateway.database.server_problem(production=gateway.settings.environment == "production")
        if problem:
            raise ConfigurationError(f"cannot start: {problem}")
        claim_environment(gateway)
        requeue_for_profile(gateway)


def upgrade_database(settings: Settings, actor: str = "gateway") -> tuple[Database, str | None]:
    from gateway.service.booking.upgrade import upgrade

    gateway = assemble(settings)
    upgrade(gateway, actor)
    return gateway.database, schema.revision(gateway.database)


def web_app(gateway: Gateway, instance: str | None = None) -> "FastAPI":
    """The REST API with the console mounted on it."""
    from starlette.concurrency import run_in_threadpool
    from starlette.responses import RedirectResponse
    from starlette.routing import Mount

    from gateway.api.app import create_app
    from gateway.console.inputs import ROOT

    built: list[ASGIApp] = []

    def build() -> None:
        from gateway.console.app import create_console

        built.append(create_console(gateway))

    async def console(scope: "Scope", receive: "Receive", send: "Send") -> None:
        if not built:  # at the first visit, so that orders need not wait for it after a restart
            await run_in_threadpool(build)
        await built[0](scope, receive, send)

    app = create_app(gateway, instance)
    for path in ("/", ROOT):
        app.add_route(path, lambda _request: RedirectResponse(f"{ROOT}/"), include_in_schema=False)
    app.routes.insert(0, Mount(ROOT, console))
    return app


def run_api(gateway: Gateway, listener: socket.socket, instance: str | None) -> None:
    import asyncio.constants

    import uvicorn

    from gateway.api.limits import URGENT, Admission, watched_protocol
    from gateway.console.inputs import ROOT

    class Server(uvicorn.Server):
        async def on_tick(self, counter: int) -> bool:
            return await super().on_tick(counter) or stopping()

    http, (soft, hard) = gateway.settings.http, resource.getrlimit(resource.RLIMIT_NOFILE)
    if 0 <= soft < _OPEN_FILES:
        resource.setrlimit(resource.RLIMIT_NOFILE, (hard if 0 <= hard < _OPEN_FILES else _OPEN_FILES, hard))
    vars(asyncio.constants)["SSL_HANDSHAKE_TIMEOUT"] = http.stall_seconds  # uvicorn has no option for it
    config = uvicorn.Config(
        Admission(web_app(gateway, instance), MAX_CONNECTIONS, (*URGENT, f"{ROOT}/session")),
        http=watched_protocol(http.stall_seconds, MAX_CONNECTIONS),
        log_config=None,
        access_log=False,
        server_header=False,
        proxy_headers=False,
        timeout_graceful_shutdown=2,
        ssl_certfile=http.certificate,
        ssl_keyfile=http.private_key,
    )
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    stopping = stop_on_signal()  # uvicorn raises the signal again once it has stopped, which must not kill the process
    Server(config).run(sockets=[listener])


def run_session(gateway: Gateway, instance: str | None) -> None:
    from gateway.service.sessions import runner as session_runner
    from gateway.service.sessions.numbers import NAME, ROLE
    from gateway.service.sessions.restored import check_files
    from gateway.session.state import SessionSpec
    from gateway.tradeweb.outbound import session_constants

    settings = gateway.settings
    stopping = stop_on_signal()  # after the import, since QuickFIX resets SIGINT
    session_runner.run_session(
        gateway.database,
        SessionSpec(NAME, settings.fix, constants=session_constants(gateway.profile, gateway.dictionary)),
        ROLE,
        gateway.dictionary,
        settings.run_directory,
        instance,
        stopping,
        lambda leadership: check_files(gateway, leadership),
    )


def run_cme(gateway: Gateway, instance: str | None) -> None:
    from gateway.fix.dictionary import Dictionary
    from gateway.resources import DEFAULT_DICTIONARY
    from gateway.service import cme
    from gateway.service.sessions import runner as session_runner

    settings = gateway.settings
    if not settings.cme:
        raise ConfigurationError("the CME feed is off: set cme.party_id and the other [cme] settings")
    spec, dictionary = cme.session_spec(gateway, settings.cme), Dictionary.load(DEFAULT_DICTIONARY)
    session_runner.run_session(
        gateway.database, spec, spec.name, dictionary, settings.run_directory, instance, stop_on_signal()
    )


def run_worker(gateway: Gateway, instance: str | None) -> None:
    from gateway.service.booking import worker

    worker.run_worker(gateway, instance, stop_on_signal())
