"""Picks the venue's application messages out of FIX logs, and keeps them on disk to be read several times."""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

import msgspec

from gateway.errors import GatewayError
from gateway.fix.codec import BEGIN_STRING, SESSION_TYPES, mask_secrets, peek
from gateway.fix.log import CUT_SHORT, read_log
from gateway.fix.tags import MsgType, Tag

Progress = Callable[[str, int, int | None], None]  # the step, the messages done, and their total if it is known

BATCH = 1000
_MOST_SENDERS = 100
# RawData(96), EncryptedPassword(1402), EncryptedNewPassword(1404), and a password that a text quotes.
_MAY_BE_SECRET = re.compile(rb"(\x01(?:96|1402|1404)=|(?<![0-9])(?:554|925)=)([^\x01]*)")
_REPORTS = (MsgType.EXECUTION_REPORT, MsgType.ALLOCATION_REPORT, MsgType.TRADE_CAPTURE_REPORT)


class LogMessage(NamedTuple):
    source: str  # its file and line
    sender: str
    msg_type: str
    raw: bytes


@dataclass
class VenueLog:
    spool: Path
    venue: str = ""  # its CompID
    messages: int = 0  # of every sender and type
    by_sender: Counter[str] = field(default_factory=Counter)  # application messages
    notes: list[str] = field(default_factory=list)

    def __len__(self) -> int:
        return self.by_sender[self.venue]

    def read(self, step: str, progress: Progress) -> Iterator[LogMessage]:
        """Yield the venue's application messages in the order of the logs."""
        for count, message in enumerate((it for it in self._all() if it.sender == self.venue), 1):
            if not count % BATCH:
                progress(step, count, len(self))
            yield message

    def requests(self) -> Iterator[LogMessage]:
        """Yield the application messages that were sent to the venue."""
        others = (it for it in self._all() if it.sender != self.venue)
        return (it for it in others if peek(it.raw, Tag.TargetCompID) == self.venue)

    def _all(self) -> Iterator[LogMessage]:
        with self.spool.open("rb") as lines:
            yield from map(msgspec.json.Decoder(LogMessage).decode, lines)


def read_logs(paths: Sequence[Path], spool: Path, target_comp_id: str, progress: Progress) -> VenueLog:
    """Read each log once, so that it may be a pipe. Session messages are dropped, and passwords with them."""
    log, reporters, versions = VenueLog(spool), set[str](), dict[str, str]()
    problems, first = Counter[str](), dict[str, str]()
    with spool.open("wb") as out:
        for path in paths:
            before = log.messages
            with path.open("rb") as file:
                for found in read_log(file):
                    log.messages += 1
                    if not log.messages % BATCH:
                        progress("Reading", log.messages, None)
                    raw, source = b"\x01" + found.raw, f"{_name(path)}, line {found.line}"
                    msg_type, sender = peek(raw, Tag.MsgType) or "", peek(raw, Tag.SenderCompID) or ""
                    if msg_type in SESSION_TYPES:
                        continue
                    if found.problem:
                        problems[found.problem] += 1
                        first.setdefault(found.problem, source)
                    if found.problem == CUT_SHORT or not msg_type:
                        continue
                    log.by_sender[sender] += 1
                    if len(log.by_sender) > _MOST_SENDERS:
                        raise GatewayError(f"{path} has more than {_MOST_SENDERS} senders: give one session's log")
                    if msg_type in _REPORTS:
                        reporters.add(sender)
                        versions[sender] = peek(raw, 8) or BEGIN_STRING
                    out.write(msgspec.json.encode((source, sender, msg_type, _without_secrets(found.raw))) + b"\n")
            if log.messages == before:
                raise GatewayError(
                    f"{path} is not a FIX log: a message starts with 8=FIX or 35=, and has SOH, | or ^A between "
                    "fields. If it is compressed, unpack it first"
                )
    for problem, count in problems.items():
        fate = "Left out" if problem == CUT_SHORT else "Read all the same"
        log.notes.append(f"{fate}: {count:,} of the messages, such as that at {first[problem]}, where {problem}.")
    log.venue = _venue(log, reporters, target_comp_id)
    if (version := versions[log.venue]) != BEGIN_STRING:
        log.notes.append(f"The venue's reports are {version[:20]}, and the gateway speaks only {BEGIN_STRING}.")
    if others := sorted(reporters - {log.venue}):
        log.notes.append(f"Left out: the reports from {', '.join(map(repr, others))}, which is not the venue.")
    return log


def _without_secrets(raw: bytes) -> bytes:
    """Hide whatever may be a password, since the report is sent to others. A data field must keep its length."""
    return mask_secrets(_MAY_BE_SECRET.sub(lambda found: found[1] + b"*" * len(found[2]), raw))


def _name(path: Path) -> str:
    return path.name.encode(errors="replace").decode()


def _venue(log: VenueLog, reporters: set[str], target_comp_id: str) -> str:
    """Return the CompID of the venue: that of the settings, or else the only one that reports trades."""
    if not log.by_sender:
        why = " ".join(log.notes) or "It has only session messages, such as heartbeats."
        raise GatewayError(f"the log has no application messages. {why}")
    if not reporters:
        raise GatewayError(
            "the log has no execution, allocation or trade capture report (35=8, AS or AE). "
            "If the engine logs each direction apart, give the incoming log"
        )
    if target_comp_id in reporters:
        return target_comp_id
    if len(reporters) > 1:
        names = ", ".join(map(repr, sorted(reporters)))
        raise GatewayError(f"the log has reports from {names}: set fix.target_comp_id to the venue's CompID")
    return next(iter(reporters))
