"""QuickFIX, for one connection. It is handed each inbound message, and writes to a loopback gate, never to the venue.

It calls no Python code, so nothing can fail inside a callback. Its file store is a throwaway, refilled for a resend.
"""

import contextlib
import os
import select
import shutil
import socket
import tempfile
import time
from collections.abc import Iterable, Iterator
from pathlib import Path

import quickfix

from gateway.errors import GatewayError
from gateway.fix.codec import BEGIN_STRING, SOH, Framer, peek, whole_number
from gateway.fix.dictionary import Dictionary
from gateway.settings import FixSettings

_GATE_SECONDS = 2
_DICTIONARY, _STORE = "dictionary.xml", "store"
_SETTINGS = {
    "ConnectionType": "initiator",
    "SocketConnectHost": "127.0.0.1",
    "SocketNodelay": "Y",
    "ReconnectInterval": str(2**31 - 1),  # each connection gets a new engine
    "NonStopSession": "Y",
    "LogoutTimeout": "4",  # it counts whole seconds, and the connection's own limit must come first
    "CheckLatency": "N",
    "ValidateLengthAndChecksum": "N",  # the framer has
    "ValidateUserDefinedFields": "N",
    "ValidateFieldsOutOfOrder": "N",
    "ValidateFieldsHaveValues": "N",
    "AllowUnknownMsgFields": "Y",
}


class EngineError(GatewayError):
    """The engine did not do as asked. Nothing that it has numbered since the last commit may be sent."""


class Workspace:
    """What a process's engines share: the lenient dictionary, and a private directory for their files."""

    def __init__(self, dictionary: Dictionary, run_directory: Path, name: str) -> None:
        self._lenient, self._parent, self._prefix = dictionary.lenient(), run_directory, f"engine-{name}-"
        self.data_tags = frozenset(tag for tag, field in dictionary.fields.items() if field.type in ("DATA", "XMLDATA"))
        self._directory: Path | None = None
        self._declared: dict[str, set[str]] = {}
        self.dictionary = None

    def declared_only(self, msg_type: str, text: str) -> str:
        """Without the tags that the dictionary lacks. One inside a group would draw a Reject for a good report."""
        if (layout := self._lenient.layout(msg_type)) is None:
            return text
        if msg_type not in self._declared:
            self._declared[msg_type] = set(map(str, layout.every_tag() | self._lenient.envelope.every_tag()))
        declared = self._declared[msg_type]
        return "".join([field + SOH for field in text.split(SOH) if field.partition("=")[0] in declared])

    def prepare(self) -> Path:
        """The directory, with an empty store. Only the leader calls this, so any others are left by the dead."""
        if self._directory is None or not (self._directory / _DICTIONARY).exists():
            for stale in self._parent.glob(self._prefix + "*"):
                shutil.rmtree(stale, ignore_errors=True)
            self._parent.mkdir(parents=True, exist_ok=True, mode=0o700)
            directory = Path(tempfile.mkdtemp(prefix=self._prefix, dir=self._parent))
            self._lenient.write(directory / _DICTIONARY)
            self.dictionary, self._directory = quickfix.DataDictionary(str(directory / _DICTIONARY)), directory
        shutil.rmtree(self._directory / _STORE, ignore_errors=True)
        return self._directory

    def close(self) -> None:
        if self._directory:
            shutil.rmtree(self._directory, ignore_errors=True)


class Engine:
    def __init__(self, fix: FixSettings, workspace: Workspace, next_in: int, next_out: int, reset: bool) -> None:
        """Start the engine. Its Logon is then waiting at the gate."""
        self._workspace, self._framer, self._collected = workspace, Framer(), next_out
        self._now = quickfix.UtcTimeStamp.now()  # the engine wants one only for a schedule, which it does not have
        self._identity = quickfix.SessionID(BEGIN_STRING, fix.sender_comp_id, fix.target_comp_id)
        with _files(), socket.create_server(("127.0.0.1", 0)) as listener:
            directory = workspace.prepare()
            self._dictionary, self._store = workspace.dictionary, str(directory / _STORE)
            options = quickfix.Dictionary()
            for key, value in {
                **_SETTINGS,
                "SocketConnectPort": listener.getsockname()[1],
                "DataDictionary": directory / _DICTIONARY,
                "HeartBtInt": fix.heartbeat_seconds,
                "ResetOnLogon": "Y" if reset else "N",
            }.items():
                options.setString(key, str(value))
            settings = quickfix.SessionSettings()
            settings.set(options)  # socket options are read only from the defaults
            settings.set(self._identity, options)
            self._initiator = quickfix.SocketInitiator(
                quickfix.NullApplication(), quickfix.FileStoreFactory(self._store), settings
            )
            try:
                self._session = quickfix.Session.lookupSession(self._identity)
                self._session.setNextTargetMsgSeqNum(next_in)
                self._session.setNextSenderMsgSeqNum(next_out)
                self._gate = self._admit(listener)
            except BaseException:
                self._destroy()
                raise

    def _admit(self, listener: socket.socket) -> socket.socket:
        deadline = time.monotonic() + _GATE_SECONDS
        while time.monotonic() < deadline:
            self._initiator.poll()
            if self._session.sentLogon() and select.select([listener], [], [], 0.01)[0]:
                gate, peer = listener.accept()
                if _is_ours(peer, listener.getsockname()):
                    gate.setblocking(False)
                    return gate
                gate.close()
        raise EngineError("the engine did not connect to its gate")

    def fileno(self) -> int:
        return self._gate.fileno()

    @property
    def connected(self) -> bool:
        return bool(self._session.sentLogon())

    @property
    def logged_on(self) -> bool:
        return bool(self._session.isLoggedOn())

    @property
    def sent_logout(self) -> bool:
        return bool(self._session.sentLogout())

    def feed(self, msg_type: str, text: str, next_in: int) -> None:
        """Hand over a message that splits into fields. The caller's count of inbound numbers overrules the engine's."""
        session, text = self._session, self._workspace.declared_only(msg_type, text)
        try:
            if session.getExpectedTargetNum() != next_in:
                session.setNextTargetMsgSeqNum(next_in)
            session.next(quickfix.Message(text, self._dictionary, False), self._now)
        except quickfix.InvalidMessage:
            pass  # the caller can read it, and counts it all the same
        except (quickfix.FIXException, RuntimeError) as error:
            raise EngineError(f"the engine failed on MsgSeqNum(34) {next_in}: {type(error).__name__}") from None

    def send(self, msg_type: str, body: str) -> int | None:
        """Number a message and write it to the gate. None if the engine cannot parse it."""
        try:
            text = f"8={BEGIN_STRING}{SOH}9=0{SOH}35={msg_type}{SOH}{body}10=000{SOH}"
            message = quickfix.Message(text, self._dictionary, False)
        except quickfix.InvalidMessage:
            return None
        number: int = self._session.getExpectedSenderNum()
        if not self._session.send(message):
            raise EngineError(f"the engine refused a message of MsgType(35) {msg_type}")
        return number

    def remember(self, messages: Iterable[tuple[int, bytes]]) -> None:
        """Make these all that the engine can resend. It fills the gaps between them."""
        session = self._session
        next_out = session.getExpectedSenderNum()
        with _files():
            store = quickfix.FileStore(self._now, self._store, self._identity)
            store.reset(self._now)
            for number, raw in messages:
                store.set(number, raw.decode())
            store.setNextSenderMsgSeqNum(next_out)
            del store
            session.refresh()
        if session.getExpectedSenderNum() != next_out:  # it takes a store that it cannot read for an empty one
            raise EngineError("the engine could not read its store")

    def log_out(self) -> None:
        self._session.logout()

    def collect(self) -> list[bytes]:
        """Run the engine's timers, and take what it has written: at least all that it has numbered."""
        written: list[bytes] = []
        deadline = time.monotonic() + _GATE_SECONDS
        while True:
            if self.connected:
                self._initiator.poll()  # also writes one message of any backlog
            try:
                chunk = self._gate.recv(1 << 16)
            except BlockingIOError:
                if self._collected == self._session.getExpectedSenderNum():
                    return written
                if time.monotonic() > deadline:
                    raise EngineError("a message that the engine numbered did not reach the gate") from None
                select.select([self._gate], [], [], 0.001)
                continue
            if not chunk:
                return written
            deadline = time.monotonic() + _GATE_SECONDS
            for raw, _ in self._framer.feed(chunk):
                written.append(raw)
                if peek(raw, 43) != "Y":
                    self._collected = (whole_number(peek(raw, 34)) or 0) + 1

    def close(self) -> None:
        self._destroy()
        self._gate.close()

    def _destroy(self) -> None:
        # In this order, and before the next engine is made: anything else can crash the process.
        if session := self.__dict__.pop("_session", None):
            session.disconnect()
        self._initiator.stop(True)
        del session, self._initiator


@contextlib.contextmanager
def _files() -> Iterator[None]:
    try:
        yield
    except (OSError, quickfix.FIXException) as error:
        raise EngineError(f"the engine cannot use its working files: {error}") from None


def _is_ours(peer: tuple[str, int], gate: tuple[str, int]) -> bool:
    """Whether this process holds the other end. Any local user could have connected to the gate."""
    for name in os.listdir("/dev/fd"):
        with contextlib.suppress(OSError):
            candidate = socket.socket(fileno=int(name))
            try:
                if (candidate.getsockname(), candidate.getpeername()) == (peer, gate):
                    return True
            finally:
                candidate.detach()
    return False
