"""Renames a report's fields to their usual tags, where the profile's `read_layouts` has moved them.

Like the rest of this check it knows no groups: an entry ends where one of the tags that matter comes again.
"""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any, NamedTuple

Pair = tuple[str, str]

TAGS = {
    "AvgPx": "6", "ClOrdID": "11", "Commission": "12", "CommType": "13", "CumQty": "14", "Currency": "15",
    "ExecID": "17", "ExecRefID": "19", "LastPx": "31", "LastQty": "32", "OrderID": "37", "OrderQty": "38",
    "OrdStatus": "39", "OrigClOrdID": "41", "SecurityID": "48", "SendingTime": "52", "Side": "54", "Symbol": "55",
    "TransactTime": "60", "TradeDate": "75", "AllocAccount": "79", "AllocQty": "80", "AllocStatus": "87",
    "NetMoney": "118", "OrigSendingTime": "122", "MiscFeeAmt": "137", "MiscFeeCurr": "138", "ExecType": "150",
    "AllocNetMoney": "154", "AccruedInterestAmt": "159", "SecondaryOrderID": "198", "Factor": "228",
    "GrossTradeAmt": "381", "PriceType": "423", "CommCurrency": "479", "LegSecurityID": "602", "LegSide": "624",
    "LegLastPx": "637", "LastParPx": "669", "LegQty": "687", "AllocAccruedInterestAmt": "742",
    "AllocReportID": "755", "AllocReportRefID": "795", "MiscFeeBasis": "891",
}  # fmt: skip
OWN_TAGS = {
    "TradeEvent": "trade_event_tag",
    "ExchangeID": "exchange_id_tag",
    "FloatCompensation": "float_compensation_tag",
}
_ACCOUNT = TAGS["AllocAccount"]


class _Moved(NamedTuple):
    usual: str
    tag: str
    where: dict[str, str]
    account: str | None


class Places:
    def __init__(self, profile: Mapping[str, Any], msg_type: str) -> None:
        def tag(written: object) -> str:
            return str(profile.get(str(written), written))

        usual = TAGS | {name: tag(key) for name, key in OWN_TAGS.items()}
        self._moved = []
        for name, written in profile.get("read_layouts", {}).get(msg_type, {}).items():
            place = written if isinstance(written, Mapping) else {"tag": written}
            where = {tag(key): str(value) for key, value in place.get("where", {}).items()}
            account = tag(place["account"]) if "account" in place else None
            if name in usual and (where or account or tag(place["tag"]) != usual[name]):
                self._moved.append(_Moved(usual[name], tag(place["tag"]), where, account))
        self._dropped = {tag for moved in self._moved for tag in (moved.usual, moved.tag)}
        self._account_tag = next((moved.tag for moved in self._moved if moved.usual == _ACCOUNT), _ACCOUNT)

    def as_usual(self, pairs: Iterable[Pair]) -> Iterable[Pair]:
        return self._rename(list(pairs)) if self._moved else pairs

    def _rename(self, pairs: list[Pair]) -> Iterator[Pair]:
        in_place: dict[int, list[Pair]] = {}
        joined: dict[str, list[Pair]] = {}
        apart: set[int] = set()  # the fields that name an account in a group apart
        for moved in self._moved:
            first = self._group_apart(pairs, moved)
            for at, entry in _entries(pairs[first:], moved):
                found = moved.usual, entry[moved.tag]
                if moved.account:
                    joined.setdefault(entry[moved.account], []).append(found)
                else:
                    in_place.setdefault(first + at, []).append(found)
            if first:
                apart.update(at for at in range(first, len(pairs)) if pairs[at][0] == moved.account)
        for at, (tag, value) in enumerate(pairs):
            if at in apart:
                continue
            yield from in_place.get(at, ())
            if tag not in self._dropped:
                yield tag, value
            if tag == self._account_tag:
                yield from joined.get(value, ())

    def _group_apart(self, pairs: list[Pair], moved: _Moved) -> int:
        """If both groups name accounts by one tag, where the second begins: at the first account that comes again."""
        seen = set()
        for at, (tag, value) in enumerate(pairs) if moved.account == self._account_tag else ():
            if tag == moved.account:
                if value in seen:
                    return at
                seen.add(value)
        return 0


def _entries(pairs: list[Pair], moved: _Moved) -> Iterator[tuple[int, dict[str, str]]]:
    wanted, entry = {moved.tag, *moved.where, *filter(None, [moved.account])}, dict[str, str]()
    for at, (tag, value) in enumerate(pairs):
        if tag in wanted:
            entry = {tag: value} if tag in entry else entry | {tag: value}
            if len(entry) == len(wanted):
                if moved.where.items() <= entry.items():
                    yield at, entry
                entry = {}
