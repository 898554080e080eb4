"""The socket to the venue: plain TCP, or TLS with the certificate and host name verified."""

import socket
import ssl
import threading
from concurrent.futures import Future
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path
from typing import NamedTuple

from gateway.errors import GatewayError
from gateway.fix.tags import Tag
from gateway.settings import FixSettings, TlsSettings

CONNECT_SECONDS = 5
_WOULD_BLOCK = (BlockingIOError, ssl.SSLWantReadError, ssl.SSLWantWriteError)


class TransportError(GatewayError):
    """There is no connection, for this reason."""


class Probe(NamedTuple):
    address: str
    problem: str | None
    certificate_expires: datetime | None


def addresses(fix: FixSettings) -> list[str]:
    return [f"{fix.host}:{fix.port}", *fix.backup_hosts]


@dataclass(frozen=True, repr=False)
class Passwords:
    current: str | None = None
    new: str | None = None
    changed: bool = False  # the venue is taken to have the new one already

    def fields(self) -> dict[int, str]:
        """Return the Logon's Password(554) and NewPassword(925)."""
        given = (self.new, None) if self.new and self.changed else (self.current, self.new)
        return {tag: it for tag, it in zip((Tag.Password, Tag.NewPassword), given, strict=True) if it}


def read_passwords(fix: FixSettings) -> Passwords:
    given = fix.password.get_secret_value() if fix.password else None
    current = _read_password("Password(554)", "password_file", fix.password_file, given)
    new = _read_password("NewPassword(925)", "new_password_file", fix.new_password_file, None)
    return Passwords(current, None if new == current else new)


def _read_password(name: str, setting: str, path: Path | None, password: str | None) -> str | None:
    if path:
        try:
            password = path.read_bytes().decode("utf-8-sig", "replace").rstrip("\r\n")
        except OSError as error:
            raise TransportError(f"cannot read {setting} {path}: {error.strerror}") from None
    if password is not None and not (password and password.isascii() and password.isprintable()):
        raise TransportError(f"{name} must be one line of printable ASCII")
    return password


def probe(fix: FixSettings) -> list[Probe]:
    """Connect to each address and shake hands, without a Logon."""
    found = []
    for address in addresses(fix):
        try:
            with _connect(address, fix.tls) as peer:
                certificate = peer.getpeercert() if isinstance(peer, ssl.SSLSocket) else None
        except TransportError as error:
            found.append(Probe(address, str(error), None))
            continue
        expiry = ssl.cert_time_to_seconds(str(certificate["notAfter"])) if certificate else None
        found.append(Probe(address, None, datetime.fromtimestamp(expiry, UTC) if expiry else None))
    return found


def dial(address: str, tls: TlsSettings) -> Future[socket.socket]:
    """Connect on a thread that ends with the handshake: a name look-up can block for longer than the lease."""
    outcome: Future[socket.socket] = Future()

    def connect() -> None:
        try:
            outcome.set_result(_connect(address, tls))
        except Exception as error:
            outcome.set_exception(error)

    threading.Thread(target=connect, daemon=True).start()
    return outcome


def _connect(address: str, tls: TlsSettings) -> socket.socket:
    host, _, port = address.rpartition(":")
    host = host.strip("[]")
    context = _context(tls) if tls.enabled else None
    try:
        peer = socket.create_connection((host, int(port)), CONNECT_SECONDS)
        peer.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        return context.wrap_socket(peer, server_hostname=tls.server_name or host) if context else peer
    except ssl.SSLCertVerificationError as error:
        raise TransportError(f"the certificate of {address} is refused: {error.verify_message}") from None
    except (OSError, ValueError, OverflowError) as error:
        raise TransportError(f"cannot connect to {address}: {error}") from None


def _context(tls: TlsSettings) -> ssl.SSLContext:
    """Return a new TLS context. Each connection gets its own, so that a renewed certificate needs no restart."""
    try:
        context = ssl.create_default_context(cafile=tls.ca_file)
    except OSError as error:
        raise TransportError(f"cannot load tls.ca_file {tls.ca_file}: {error}") from None
    if tls.certificate:
        try:
            # Without a password, OpenSSL would wait at the terminal for that of an encrypted key.
            context.load_cert_chain(tls.certificate, tls.private_key, password="")
        except OSError as error:
            raise TransportError(f"cannot load tls.certificate {tls.certificate} and its key: {error}") from None
    return context


class Transport:
    """A connected socket that never blocks. Once it fails, `broken` says why."""

    def __init__(self, peer: socket.socket) -> None:
        peer.setblocking(False)
        self._peer = peer
        self.backlog = bytearray()
        self.broken: str | None = None

    def fileno(self) -> int:
        return self._peer.fileno()

    def receive(self, most: int) -> bytes:
        data = bytearray()
        try:
            while len(data) < most:
                # More than a TLS record, so that nothing stays decrypted where select() cannot see it.
                if not (chunk := self._peer.recv(1 << 16)):
                    self.broken = "the venue closed the connection"
                    break
                data += chunk
        except _WOULD_BLOCK:
            pass
        except OSError as error:
            self.broken = f"the connection failed: {error}"
        return bytes(data)

    def flush(self) -> None:
        try:
            while self.backlog:
                del self.backlog[: self._peer.send(self.backlog[: 1 << 16])]
        except _WOULD_BLOCK:
            pass
        except OSError:
            self.backlog.clear()  # `receive` reports it, after whatever the venue sent first
