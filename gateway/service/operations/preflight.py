"""Checks of the settings and the database. `serve` refuses to start on a failure, and `doctor` shows them all."""

import ipaddress
import re
import ssl
from collections.abc import Iterator
from datetime import UTC, date, datetime
from pathlib import Path
from typing import Literal, NamedTuple

from gateway.cme import profile as cme_profile
from gateway.domain.calendar import new_york_date
from gateway.errors import ConfigurationError, GatewayError
from gateway.service.gateway import Gateway
from gateway.session.transport import addresses, read_passwords
from gateway.settings import FixSettings, Settings
from gateway.store import actions, checkpoints, counters
from gateway.store.blotters import latest
from gateway.store.database import Database, Tx
from gateway.stp.layout import LATEST_RELEASE
from gateway.tradeweb.profile import read_entries
from gateway.variables import unknown_variables

OFFER_CLOSED = date(2026, 12, 18)  # by press reports of 18 December 2025
EXPIRY_WARNING_DAYS = 30
MOUNTS = Path("/proc/self/mounts")
# Ordinary readers hold back a few pages for a moment. SQLite's own default is to checkpoint at this many.
HELD_PAGES = 1000
_NETWORK = re.compile(
    r"nfs4?|cifs|smb3|smbfs|afs|ceph|lustre|gpfs|beegfs|gfs2|ocfs2|davfs|vboxsf"
    r"|fuse\.(sshfs|glusterfs|ceph-fuse|s3fs|gcsfuse|rclone|juicefs)"
)
_COUNTER = "environment"  # 0 until the first start
_CODES = {"test": 1, "production": 2}


class Check(NamedTuple):
    verdict: Literal["ok", "warn", "fail"]
    subject: str
    detail: str


def review_settings(gateway: Gateway) -> list[Check]:
    connection = _connection(gateway, gateway.settings.fix, "fix")
    ignored = (Check("warn", "environment", f"{each.detail} It is ignored.") for each in unknown_variables(Settings))
    return [*ignored, *_venue(gateway), *connection, *_api(gateway), *_stp(gateway), *_cme(gateway)]


def is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host.strip("[]")).is_loopback
    except ValueError:
        return host.lower() == "localhost"


def _venue(gateway: Gateway) -> Iterator[Check]:
    settings = gateway.settings
    try:
        for msg_type in ("D", "AB", "E", "J", "F", "8", "AS"):
            gateway.dictionary.layout(msg_type)
        gateway.builder  # noqa: B018 - it compiles the layouts against the dictionary
        yield Check("ok", "dictionary", str(settings.venue.dictionary))
    except (ValueError, GatewayError) as error:
        yield Check("fail", "dictionary", f"{error}.")
    assumed = [entry for entry in read_entries(settings.venue.profile) if entry.status == "assumed"]
    assumed = [entry for entry in assumed if settings.exchanges.enabled or not entry.exchange_only]
    names = ", ".join(entry.name for entry in assumed)
    if not assumed:
        yield Check("ok", "venue profile", "Every value is stated or confirmed.")
    elif settings.environment == "production" and any(entry.blocks_production for entry in assumed):
        detail = f"Production needs every assumed value of the venue profile confirmed: {names}."
        yield Check("fail", "venue profile", detail)
    elif settings.environment == "production":
        yield Check("warn", "venue profile", f"Confirm these assumed values of the venue profile: {names}.")
    else:
        yield Check("ok", "venue profile", f"{len(assumed)} values are assumed, which only a test environment allows.")
    closed = settings.exchanges.enabled and new_york_date(gateway.clock()) > OFFER_CLOSED
    if settings.environment == "production" and closed:
        detail = f"Freddie Mac's exchange offer was reported to close on {OFFER_CLOSED}. Check that it is still open."
        yield Check("warn", "exchange offer", detail)


def _remote(fix: FixSettings) -> list[str]:
    return [address for address in addresses(fix) if not is_loopback(address.rpartition(":")[0])]


def _connection(gateway: Gateway, fix: FixSettings, section: str) -> Iterator[Check]:
    remote, name = _remote(fix), section.upper()
    if remote and not fix.tls.enabled:
        detail = f"FIX would travel to {', '.join(remote)} in plain text."
        if gateway.settings.environment == "production" and not fix.allow_plain_tcp:
            advice = f"Set {section}.tls.enabled, or {section}.allow_plain_tcp on a private line."
            yield Check("fail", f"{name} transport", f"{detail} {advice}")
        else:
            yield Check("warn", f"{name} transport", detail)
    if not fix.tls.enabled and (fix.tls.ca_file or fix.tls.certificate or fix.tls.server_name):
        yield Check(
            "fail", f"{name} transport", f"TLS files or a server name are set, but {section}.tls.enabled is not."
        )
    if fix.tls.certificate:
        yield _certificate(f"{name} client certificate", fix.tls.certificate, fix.tls.private_key, gateway.clock())
    try:
        read_passwords(fix)
    except GatewayError as error:
        yield Check("fail", f"{name} password", f"{error}.")


def _cme(gateway: Gateway) -> Iterator[Check]:
    if not (cme := gateway.settings.cme):
        return
    yield from _connection(gateway, cme, "cme")
    if _remote(cme) and cme.reconnect_seconds < cme_profile.RETRY_SECONDS:
        detail = f"CME allows one attempt in {cme_profile.RETRY_SECONDS} seconds: raise cme.reconnect_seconds."
        yield Check("fail", "CME retries", detail)
    if _remote(cme) and cme.heartbeat_seconds not in cme_profile.HEARTBEAT_SECONDS:
        # Not a failure, since that would also stop the orders, which do not need this feed.
        yield Check("warn", "CME heartbeat", "CME takes a heartbeat of 30 to 60 seconds: change cme.heartbeat_seconds.")
    if _remote(cme) and not (cme.username and (cme.password or cme.password_file)):
        yield Check("fail", "CME password", "CME needs cme.username, and cme.password or cme.password_file.")
    try:
        cme_profile.load_profile(cme.profile)
    except GatewayError as error:
        yield Check("fail", "CME profile", f"{error}.")


def _api(gateway: Gateway) -> Iterator[Check]:
    http = gateway.settings.http
    if http.certificate:
        yield _certificate("API certificate", http.certificate, http.private_key, gateway.clock())
    elif http.private_key:
        yield Check("fail", "API certificate", "http.private_key is set without http.certificate.")
    elif not (is_loopback(http.host) or http.behind_tls_proxy):
        detail = f"The API would listen on {http.host} without HTTPS, so tokens would travel in plain text."
        advice = "Set http.certificate, or http.behind_tls_proxy if a proxy ends TLS."
        yield Check("fail" if gateway.settings.environment == "production" else "warn", "API", f"{detail} {advice}")


def _stp(gateway: Gateway) -> Iterator[Check]:
    settings = gateway.settings
    if " " in str(settings.stp_directory):
        detail = f"The STP directory must not have spaces, as Tradeweb's must not: {settings.stp_directory}."
        # The default is inside the data directory, which was not chosen with STP files in mind.
        yield Check("fail" if settings.stp.directory else "warn", "STP directory", f"{detail} Set stp.directory.")
    if settings.stp.release < LATEST_RELEASE:
        detail = f"STP Release {settings.stp.release} drops EXCHANGEID and FLOATCOMP, which came with Release 46."
        yield Check("warn", "STP release", detail)


def _certificate(subject: str, certificate: Path, key: Path | None, now: datetime) -> Check:
    try:
        ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER).load_cert_chain(certificate, key, password="")
        return expiry(subject, _not_after(certificate), now)
    except (OSError, ValueError) as error:
        return Check("fail", subject, f"The {subject} {certificate} and its key cannot be loaded: {error}.")


def _not_after(certificate: Path) -> datetime:
    """Return when a certificate expires. The standard library cannot read that, so it is the DER's second time."""
    pem = certificate.read_text("latin-1")
    der = ssl.PEM_cert_to_DER_cert(pem[pem.index(ssl.PEM_HEADER) : pem.index(ssl.PEM_FOOTER) + len(ssl.PEM_FOOTER)])
    _, (short, long), *_ = re.findall(rb"\x17\x0d(\d{12})Z|\x18\x0f(\d{14})Z", der)
    return datetime.strptime((long or b"20" + short).decode(), "%Y%m%d%H%M%S").replace(tzinfo=UTC)


def expiry(subject: str, expires: datetime, now: datetime) -> Check:
    if expires <= now:
        return Check("fail", subject, f"The {subject} expired on {expires:%Y-%m-%d}.")
    verdict: Literal["ok", "warn"] = "warn" if (expires - now).days < EXPIRY_WARNING_DAYS else "ok"
    return Check(verdict, subject, f"The {subject} expires on {expires:%Y-%m-%d}.")


def examine_sqlite(database: Database) -> Iterator[Check]:
    if not database.path:
        return
    detail = f"Version {checkpoints.VERSION} is free of the WAL-reset bug."
    if checkpoints.EXCLUSIVE:
        detail = (
            f"Version {checkpoints.VERSION} has the WAL-reset bug, so the gateway keeps checkpoints and writes apart. "
            "Let no other program write to the database or checkpoint it."
        )
    yield Check("ok", "SQLite", detail)
    if problem := _file_system_problem(database):
        yield Check("fail", "file system", problem)
    elif (checkpoints.checkpoint(database) or 0) >= HELD_PAGES:
        log = checkpoints.log_of(database.path)
        detail = (
            f"A reader keeps the WAL from shrinking: {log} has {log.stat().st_size / 1024**2:,.0f} MiB. "
            "End the program that has left a transaction open, or wait for a `verify` or backup to finish."
        )
        yield Check("warn", "SQLite log", detail)


def require_local_disk(database: Database) -> None:
    if problem := _file_system_problem(database):
        raise ConfigurationError(f"cannot start: {problem}")


def _file_system_problem(database: Database) -> str | None:
    if database.path and _NETWORK.fullmatch(kind := file_system(database.path)):
        return f"{database} is on a network file system ({kind}), where SQLite can lose commits. Use a local disk."
    return None


def file_system(path: Path) -> str:
    """Return the type of the file system that holds a path, or an empty string where there is no table of mounts."""
    try:
        lines = MOUNTS.read_text(errors="surrogateescape").splitlines()
    except OSError:
        return ""
    kinds = {}
    for _, place, kind, *_ in (line.split(" ") for line in lines):
        kinds[Path(re.sub(r"\\([0-7]{3})", lambda code: chr(int(code[1], 8)), place))] = kind
    path = path.resolve()
    return next((kinds[place] for place in (path, *path.parents) if place in kinds), "")


def environment_problem(gateway: Gateway, tx: Tx) -> str | None:
    """Return why the settings' environment may not run on this database, if it may not."""
    stored, wanted = counters.value(tx, _COUNTER), gateway.settings.environment
    if (stored, wanted) == (_CODES["production"], "test"):
        return f"{gateway.database} is a production database, but `environment` is test."
    if (stored, wanted) == (_CODES["test"], "production") and latest.has_traded(tx):
        return f"{gateway.database} holds rehearsals from a test environment. Give production a database of its own."
    return None


def claim_environment(gateway: Gateway) -> None:
    """At each start, refuse another environment's database, or else mark it as this one's."""
    with gateway.database.read() as tx:  # a standby need not wait for the write lock
        if counters.value(tx, _COUNTER) == _CODES[gateway.settings.environment]:
            return
    with gateway.database.write() as tx:
        counters.advance(tx, _COUNTER, 0)  # the lock, in case two instances start together
        if problem := environment_problem(gateway, tx):
            raise ConfigurationError(f"cannot start: {problem}")
        counters.put(tx, _COUNTER, _CODES[gateway.settings.environment])


def set_environment(gateway: Gateway, actor: str, reason: str) -> None:
    """Mark the database as the settings' environment, whatever it holds."""
    environment = gateway.settings.environment
    with gateway.database.write() as tx:
        counters.put(tx, _COUNTER, _CODES[environment])
        actions.record(tx, actions.Action(gateway.clock(), actor, "set_environment", environment, reason))
