"""Reads the few fields that the totals need from a raw execution report or allocation report."""

import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from datetime import UTC, datetime
from decimal import Decimal
from typing import Any, Literal, NamedTuple
from zoneinfo import ZoneInfo

from gateway.audit.places import TAGS, Places

Kind = Literal["fill", "correction", "bust", "calculated", "restatement", "status", "amended", "allocation", "other"]

SIDES = {"1": "buy", "2": "sell", "5": "sell", "6": "sell"}
_KINDS: dict[str, Kind] = {
    **dict.fromkeys("F12", "fill"),
    **dict.fromkeys("5D", "restatement"),
    "G": "correction",
    "H": "bust",
    "B": "calculated",
    "I": "status",
}
_NAMES = {tag: name for name, tag in TAGS.items()}
_NAMES |= {"52": "SendingTime", "122": "OrigSendingTime", "136": "NoMiscFees"}
# Cash has the names of the stored fields that it is compared with.
_NAMES |= {"381": "principal", "159": "accrued_interest", "118": "net_money"}
_IDENTIFIERS = ("OrderID", "SecondaryOrderID", "ExecID", "ExecRefID", "exchange_id")
_NO_IDENTIFIER = ("0", "NONE", "N/A", "[N/A]")
# A data field follows its length, and may hold the delimiter.
_LENGTH = re.compile(r"\x01(?:90|93|95|212|348|35[02468]|36[024]|445|618|621)=([0-9]{1,9})\x01[0-9]+=")
_NUMBER = re.compile(r"-?[0-9]{1,15}(\.[0-9]{0,12})?")
_OURS = re.compile(r"([XO][0-9A-Z]{14})-[SBM]([CJG][0-9]+)?")
_AMENDMENT = re.compile(r"O[0-9A-Z]{14}-[SB]G[0-9]+")
_NEW_YORK = ZoneInfo("America/New_York")


class RawReport(NamedTuple):
    journal_id: int
    kind: Kind
    fields: dict[str, str]
    accounts: list[dict[str, str]]
    ambiguous: bool  # a field comes twice, or a data field has the wrong length
    filled: bool  # OrdStatus(39) says that nothing more will fill

    def get(self, name: str) -> str:
        return self.fields.get(name, "")

    def number(self, name: str) -> Decimal | None:
        return number(self.fields.get(name))

    @property
    def owner(self) -> str:
        """Our exchange or order, if the report has its ClOrdID(11)."""
        found = _OURS.fullmatch(self.get("OrigClOrdID")) or _OURS.fullmatch(self.get("ClOrdID"))
        return found[1] if found else ""

    @property
    def time(self) -> str:
        sent = self.get("TransactTime") or self.get("OrigSendingTime") or self.get("SendingTime")
        return sent.replace(".", "").ljust(26, "0")

    @property
    def day(self) -> str:
        if not self.get("TradeDate"):
            with suppress(ValueError, OverflowError):
                moment = datetime.strptime(self.time[:17], "%Y%m%d-%H:%M:%S").replace(tzinfo=UTC)
                return f"{moment.astimezone(_NEW_YORK):%Y%m%d}"
        return self.get("TradeDate")


def number(text: str | None) -> Decimal | None:
    return Decimal(text) if text and _NUMBER.fullmatch(text) else None


class Dialect:
    """Reads reports by the tags and codes of one venue profile."""

    def __init__(self, profile: Mapping[str, Any]) -> None:
        own = {str(profile["exchange_id_tag"]): "exchange_id", str(profile["float_compensation_tag"]): "float"}
        self._names = _NAMES | own
        self._places = {msg_type: Places(profile, msg_type) for msg_type in ("8", "AS")}
        self._account_names = {"79": "account", "80": "face", "154": "net_money", "742": "accrued_interest"} | own
        self._terms, self._accepted = (
            (profile[name]["exec_type"], profile[name]["ord_status"]) for name in ("accepted_on_terms", "accepted")
        )

    def read(self, journal_id: int, msg_type: str, raw: bytes) -> RawReport:
        text, sound = _without_data(raw.decode("latin-1"))
        fields: dict[str, str] = {}
        accounts: list[dict[str, str]] = []
        for tag, value in self._places[msg_type].as_usual(_pairs(text)):
            if tag == "79" and msg_type == "AS":
                accounts.append({})
            if accounts and tag in self._account_names:
                sound &= accounts[-1].setdefault(self._account_names[tag], value) == value
            elif name := self._names.get(tag):
                # An allocation report lists its orders and executions, so there a field may repeat.
                sound &= fields.setdefault(name, value) == value or msg_type == "AS"
        for name in _IDENTIFIERS:
            if fields.get(name) in _NO_IDENTIFIER:
                del fields[name]
        exec_type, status = fields.get("ExecType", ""), fields.get("OrdStatus", "")
        kind = "allocation" if msg_type == "AS" else self._kind(exec_type, status)
        if exec_type == "5" and _AMENDMENT.fullmatch(fields.get("ClOrdID", "")):
            kind = "amended"  # our own change to the order, which restates no fill
        on_terms = kind == "correction" and status == self._terms[1] != self._accepted[1]
        return RawReport(journal_id, kind, fields, accounts, on_terms or not sound, status == self._accepted[1])

    def _kind(self, exec_type: str, status: str) -> Kind:
        if (exec_type, status) == self._accepted:
            return "fill"
        if (exec_type, status) == self._terms:
            return "other"
        kind = _KINDS.get(exec_type) or ("fill" if exec_type == self._accepted[0] else "other")
        on_terms = status == self._terms[1] and status not in ("1", "2", self._accepted[1])
        return "other" if kind == "fill" and on_terms else kind


def _pairs(text: str) -> Iterator[tuple[str, str]]:
    for field in text.split("\x01"):
        tag, _, value = field.partition("=")
        if value:
            yield tag, value


def _without_data(text: str) -> tuple[str, bool]:
    """The message without its data fields, and whether each had the length that it stated."""
    kept, start = [], 0
    while found := _LENGTH.search(text, start):
        end = found.end() + int(found[1])
        if text[end : end + 1] != "\x01":
            return text, False
        kept.append(text[start : found.start()])
        start = end
    return "".join(kept) + text[start:], True
