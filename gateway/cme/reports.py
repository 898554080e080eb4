"""Reads Trade Capture Reports (35=AE) and Collateral Reports (35=BA)."""

from datetime import date, datetime
from hashlib import blake2b
from typing import Literal

import msgspec

from gateway.cme.profile import CLEARER, MEMBERS, Profile
from gateway.fix.codec import Field, peek, split, whole_number
from gateway.fix.values import local_date, timestamp

Kind = Literal["tvtic", "uti_or_rtn", "lch_uti"]
LONGEST_VALUE = 256
# What may differ between two sendings of one message.
_OF_THE_SENDING = {b"%d" % tag for tag in (9, 10, 34, 43, 52, 97, 122, 369, 568, 571, 748, 908, 911, 912)}


class Identifier(msgspec.Struct, frozen=True, array_like=True):
    kind: Kind
    value: str
    source: str | None


class Report(msgspec.Struct, frozen=True, omit_defaults=True):
    """It holds nothing of the sending, so a duplicate or a replay is equal to the original."""

    msg_type: str
    trade_id: str
    identifiers: tuple[Identifier, ...]
    at: datetime | None = None
    action: str | None = None  # TradeReportTransType(487)
    venue: str | None = None
    trade_date: date | None = None
    cleared: bool | None = None
    allocation: str | None = None  # CollateralAllocationID(20048)
    status: str | None = None  # CollStatus(910)


def updated_at(raw: bytes) -> datetime | None:
    return timestamp(peek(raw, 779)) or timestamp(peek(raw, 60))


def read_report(msg_type: str, raw: bytes, profile: Profile) -> Report:
    """Raises ValueError, which says why it cannot be read."""
    if msg_type not in MEMBERS:
        raise ValueError(f"MsgType(35) {msg_type} is not part of this feed")
    fields = split(raw)
    values = dict(reversed(fields))
    if not (trade_id := _text(values, 1040)):
        raise ValueError("SecondaryTradeID(1040) is missing")
    collateral = msg_type == "BA"
    entries = _entries(
        fields, MEMBERS[msg_type], profile.collateral_count_tag if collateral else profile.side_count_tag
    )
    identifiers = (_identifier(entry, *MEMBERS[msg_type]) for entry in entries)
    return Report(
        msg_type,
        trade_id,
        tuple(sorted(set(filter(None, identifiers)), key=repr)),
        updated_at(raw),
        _text(values, 487),
        _text(values, 30),
        local_date(values.get(75)),
        None if collateral else {"0": False, "1": True}.get(values.get(1832, "")),
        _text(values, 20048) if collateral else None,
        _text(values, 910) if collateral else None,
    )


def fingerprint(raw: bytes) -> str:
    """The same for each sending of a message, even one that cannot be parsed."""
    kept = (field for field in raw.split(b"\x01") if field.partition(b"=")[0] not in _OF_THE_SENDING)
    return blake2b(b"\x01".join(kept), digest_size=12).hexdigest()


def _entries(fields: list[Field], members: tuple[int, ...], count_tag: int) -> list[dict[int, str]]:
    """Found by their own tags, since the count tag and the order of the members are not known for sure."""
    entries: list[dict[int, str]] = []
    counts = []
    for tag, value in fields:
        if tag == count_tag:
            counts.append(whole_number(value) or 0)
        elif tag in members:
            if not entries or tag in entries[-1] or tag == next(iter(entries[0])):
                entries.append({})
            entries[-1][tag] = value
    if counts and sum(counts) != len(entries):
        raise ValueError(f"tag {count_tag} counts {sum(counts)} identifiers, but there are {len(entries)}")
    return entries


def _identifier(entry: dict[int, str], id_tag: int, source_tag: int, event: int, type_tag: int) -> Identifier | None:
    """None for an event or a type to which CME's page gives no meaning."""
    value, source, kind = _text(entry, id_tag), _text(entry, source_tag), entry.get(type_tag)
    if not (value and kind):
        raise ValueError(f"an identifier lacks tag {type_tag if value else id_tag}")
    if entry.get(event, "0") != "0" or kind not in ("0", "5"):
        return None
    return Identifier("tvtic" if kind == "5" else "lch_uti" if source == CLEARER else "uti_or_rtn", value, source)


def _text(values: dict[int, str], tag: int) -> str | None:
    value = values.get(tag, "").strip(" ")
    if len(value) > LONGEST_VALUE or not value.isprintable():
        raise ValueError(f"tag {tag} is not printable text of at most {LONGEST_VALUE} characters")
    return value or None
