"""The adapter for QuickFIX. It is handed each inbound message, and writes to a loopback socket, never to the venue.

It calls no Python code, so nothing can fail inside a callback. It resends nothing, and keeps no time.
"""

import contextlib
import os
import re
import select
import shutil
import socket
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import quickfix

from gateway.errors import GatewayError
from gateway.fix.codec import BEGIN_STRING, SOH, Framer, peek, whole_number
from gateway.fix.dictionary import Dictionary
from gateway.fix.tags import Tag
from gateway.session.state import NO_HEARTBEAT, SessionState
from gateway.settings import FixSettings

_LOOPBACK_SECONDS = 2
_TAGS = re.compile("([^=]*+)=[^\x01]*+\x01")
_DICTIONARY, _STORE = "dictionary.xml", "store"
_SETTINGS = {
    "ConnectionType": "initiator",
    "SocketConnectHost": "127.0.0.1",
    "SocketNodelay": "Y",
    "ReconnectInterval": str(2**31 - 1),  # each connection gets a new engine
    "NonStopSession": "Y",
    "LogonTimeout": str(NO_HEARTBEAT),  # only the session's own limit can say that the venue was silent
    "LogoutTimeout": "4",  # it counts whole seconds, and the connection's own limit must come first
    "CheckLatency": "N",
    "PersistMessages": "N",
    "ValidateLengthAndChecksum": "N",  # the framer has checked both
    "ValidateUserDefinedFields": "N",
    "ValidateFieldsOutOfOrder": "N",
    "ValidateFieldsHaveValues": "N",
    "AllowUnknownMsgFields": "Y",
}


class EngineError(GatewayError):
    """The engine did not do as asked. Nothing that it has numbered since the last commit may be sent."""


class EngineDirectory:
    """What a process's engines share: the lenient dictionary, and a private directory for their files."""

    def __init__(self, dictionary: Dictionary, run_directory: Path, name: str) -> None:
        self._lenient, self._parent, self._prefix = dictionary.lenient(), run_directory, f"engine-{name}-"
        self.data_tags = frozenset(tag for tag, field in dictionary.fields.items() if field.type in ("DATA", "XMLDATA"))
        self._directory: Path | None = None
        self._declared: dict[str, set[str]] = {}
        self.dictionary = None

    def declared_only(self, msg_type: str, text: str) -> str:
        """Drop the tags that the dictionary lacks. One inside a group would cause a Reject of a good report."""
        if (layout := self._lenient.layout(msg_type)) is None:
            return text
        if msg_type not in self._declared:
            self._declared[msg_type] = set(map(str, layout.every_tag() | self._lenient.envelope.every_tag()))
        declared = self._declared[msg_type]
        if declared.issuperset(_TAGS.findall(text)):
            return text
        return "".join([field + SOH for field in text.split(SOH) if field.partition("=")[0] in declared])

    def prepare(self) -> Path:
        """Empty the engine's file store, and return its directory.

        Only the leader calls this, so any other such directory was left by a dead process and is removed.
        """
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
    def __init__(self, fix: FixSettings, files: EngineDirectory, state: SessionState) -> None:
        """Start the engine. Its Logon is then waiting on the loopback socket."""
        self._files, self.data_tags, self._framer, self._collected = files, files.data_tags, Framer(), state.next_out
        self._now = quickfix.UtcTimeStamp.now()  # the engine wants one only for a schedule, which it does not have
        self._identity = quickfix.SessionID(BEGIN_STRING, fix.sender_comp_id, fix.target_comp_id)
        with _file_errors(), socket.create_server(("127.0.0.1", 0)) as listener:
            directory = files.prepare()
            self._dictionary, self._store = files.dictionary, str(directory / _STORE)
            options, settings = quickfix.Dictionary(), quickfix.SessionSettings()
            for key, value in {
                **_SETTINGS,
                "SocketConnectPort": listener.getsockname()[1],
                "DataDictionary": directory / _DICTIONARY,
                "HeartBtInt": NO_HEARTBEAT,
                "ResetOnLogon": "Y" if state.reset_pending else "N",
            }.items():
                options.setString(key, str(value))
            settings.set(options)  # socket options are read only from the defaults
            settings.set(self._identity, options)
            self._initiator = quickfix.SocketInitiator(
                quickfix.NullApplication(), quickfix.FileStoreFactory(self._store), settings
            )
            try:
                self._session = quickfix.Session.lookupSession(self._identity)
                self._session.setNextTargetMsgSeqNum(state.next_in)
                self._session.setNextSenderMsgSeqNum(state.next_out)
                self._loopback = self._accept(listener)
            except BaseException:
                self._destroy()
                raise

    def _accept(self, listener: socket.socket) -> socket.socket:
        deadline = time.monotonic() + _LOOPBACK_SECONDS
        while time.monotonic() < deadline:
            self._initiator.poll()
            if self._session.sentLogon() and select.select([listener], [], [], 0.01)[0]:
                loopback, peer = listener.accept()
                if _is_ours(peer, listener.getsockname()):
                    loopback.setblocking(False)
                    return loopback
                loopback.close()
        raise EngineError("the engine did not connect to its loopback socket")

    def fileno(self) -> int:
        return self._loopback.fileno()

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
        session, text = self._session, self._files.declared_only(msg_type, text)
        try:
            if session.getExpectedTargetNum() != next_in:
                session.setNextTargetMsgSeqNum(next_in)
            session.next(quickfix.Message(text, self._dictionary, False), self._now)
        except quickfix.InvalidMessage:
            pass  # the caller can read it, and counts it all the same
        except (quickfix.FIXException, RuntimeError) as error:
            raise EngineError(f"the engine failed on MsgSeqNum(34) {next_in}: {type(error).__name__}") from None

    def send(self, msg_type: str, body: str) -> int | None:
        """Write a message to the loopback socket. Return its MsgSeqNum(34), or None if the engine cannot parse it."""
        try:
            text = f"8={BEGIN_STRING}{SOH}9=0{SOH}35={msg_type}{SOH}{body}10=000{SOH}"
            message = quickfix.Message(text, self._dictionary, False)
        except quickfix.InvalidMessage:
            return None
        number: int = self._session.getExpectedSenderNum()
        if not self._session.send(message):
            raise EngineError(f"the engine refused a message of MsgType(35) {msg_type}")
        return number

    def renumber(self, next_out: int) -> None:
        self._session.setNextSenderMsgSeqNum(next_out)
        self._collected = next_out

    def log_out(self) -> None:
        self._session.logout()

    def collect(self) -> list[bytes]:
        """Let the engine run, and take what it has written: at least all that it has numbered."""
        written: list[bytes] = []
        deadline = time.monotonic() + _LOOPBACK_SECONDS
        while True:
            if self.connected:
                self._initiator.poll()  # also writes one message of any backlog
            try:
                chunk = self._loopback.recv(1 << 16)
            except BlockingIOError:
                if self._collected == self._session.getExpectedSenderNum():
                    return written
                if time.monotonic() > deadline:
                    raise EngineError("a message that the engine numbered did not reach the socket") from None
                select.select([self._loopback], [], [], 0.001)
                continue
            if not chunk:
                return written
            deadline = time.monotonic() + _LOOPBACK_SECONDS
            for raw, _ in self._framer.feed(chunk):
                written.append(raw)
                self._collected = (whole_number(peek(raw, Tag.MsgSeqNum)) or 0) + 1

    def close(self) -> None:
        self._destroy()
        self._loopback.close()

    def _destroy(self) -> None:
        # In this order, and before the next engine is made: anything else can crash the process.
        if session := self.__dict__.pop("_session", None):
            session.disconnect()
        self._initiator.stop(True)
        del session, self._initiator


@contextlib.contextmanager
def _file_errors() -> Iterator[None]:
    try:
        yield
    except (OSError, quickfix.FIXException) as error:
        raise EngineError(f"the engine cannot use its working files: {error}") from None


def _is_ours(peer: tuple[str, int], listener: tuple[str, int]) -> bool:
    """Return whether this process holds a socket's other end, since any local user could connect to the loopback."""
    for name in os.listdir("/dev/fd"):
        with contextlib.suppress(OSError):
            candidate = socket.socket(fileno=int(name))
            try:
                if (candidate.getsockname(), candidate.getpeername()) == (peer, listener):
                    return True
            finally:
                candidate.detach()
    return False
