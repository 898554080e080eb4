"""Reads the few fields that the check needs from a raw execution report or allocation report."""

import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from datetime import UTC, datetime
from decimal import Decimal
from functools import lru_cache
from typing import Any, NamedTuple
from zoneinfo import ZoneInfo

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
    "AllocReportID": "755", "AllocReportRefID": "795", "MiscFeeBasis": "891", "Quantity": "53",
    "Account": "1", "SettlDate": "64", "TradeReportTransType": "487", "TradeReportID": "571",
    "TradeReportRefID": "572", "ReversalIndicator": "700", "TradeReportType": "856",
}  # fmt: skip
OWN_TAGS = {
    "TradeEvent": "trade_event_tag",
    "ExchangeID": "exchange_id_tag",
    "FloatCompensation": "float_compensation_tag",
}
_ACCOUNT = TAGS["AllocAccount"]
Fields = dict[str, str]

_SIDES = {"1": "buy", "2": "sell", "5": "sell", "6": "sell", "B": ""}
_OUR_SIDES = {"B": "buy", "S": "sell"}
_KINDS = {"F": "fill", "1": "fill", "2": "fill", "G": "correction", "H": "bust", "B": "calculated", "I": "status"}
_KINDS |= {"5": "restatement", "D": "restatement"}
_CAPTURE_KINDS = dict.fromkeys(("487=1", "487=4", "856=6", "856=7", "150=H", "150=4", "700=Y"), "bust")
_CAPTURE_KINDS |= dict.fromkeys(("487=2", "856=4", "856=5", "150=G", "150=5", "150=D"), "correction")
_OF_AN_ACTION = {"TradeReportTransType", "TradeReportType", "ExecType", "ReversalIndicator"}
_OF_BOTH_SIDES = {
    "ExecID",
    "LastQty",
    "LastPx",
    "LastParPx",
    "PriceType",
    "SecurityID",
    "Symbol",
    "Factor",
    "TradeDate",
}
_OF_BOTH_SIDES |= {"TransactTime", "SettlDate", "TradeReportID", "TradeReportRefID", "TradeEvent", *_OF_AN_ACTION}
_OF_A_FEE = {"MiscFeeAmt", "MiscFeeCurr", "MiscFeeBasis"}
_OF_A_LEG = {"LegSecurityID", "LegSide", "LegLastPx", "LegQty"}
_OF_AN_ACCOUNT = {"AllocAccount", "AllocQty", "AllocNetMoney", "AllocAccruedInterestAmt", *OWN_TAGS, *_OF_A_FEE}
_OF_AN_ACCOUNT |= {"Commission", "CommType", "CommCurrency"}
_IDENTIFIERS = {"OrderID", "SecondaryOrderID", "ExecID", "ExecRefID", "ExchangeID", "SecurityID", "Symbol"}
_NO_IDENTIFIER = {"0", "NONE", "N/A", "[N/A]"}
# A data field follows its length, and may hold the delimiter.
_LENGTH = re.compile(r"\x01(?:90|93|95|212|348|35[02468]|36[024]|445|618|621)=([0-9]{1,9})\x01[0-9]+=")
_FIELD = re.compile(r"\x01([0-9]+)=([^\x01]+)")
_NUMBER = re.compile(r" *[-+]?([0-9]+\.?[0-9]*|\.[0-9]+) *")
_FACES = ("CumQty", "LastQty", "OrderQty", "AllocQty", "LegQty", "Quantity")
_TICKS = re.compile(r" *(-?)([0-9]+)-([0-9]{2})([0-7+]?) *")
_DATE, _TIME = re.compile(r"[0-9]{4}(0[1-9]|1[0-2])[0-3][0-9]"), re.compile(r"[0-9]{8}-[0-9:]{8}")
_OURS = re.compile(r"([XO][0-9A-Z]{14})-([SBM])([CJG][0-9]+)?")
_NEW_YORK = ZoneInfo("America/New_York")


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
        self._scales = dict.fromkeys(map(TAGS.get, _FACES), Decimal(profile["quantity_unit"]))
        self._in_32nds = set()
        for name, written in profile.get("read_layouts", {}).get(msg_type, {}).items():
            place = written if isinstance(written, Mapping) else {"tag": written}
            where = {tag(key): str(value) for key, value in place.get("where", {}).items()}
            account = tag(place["account"]) if "account" in place else None
            if name in usual and "scale" in place:
                self._scales[usual[name]] = self._scales.get(usual[name], Decimal(1)) * Decimal(place["scale"])
            if name in usual and "format" in place:
                self._in_32nds.add(usual[name])
            if name in usual and (where or account or tag(place["tag"]) != usual[name]):
                self._moved.append(_Moved(usual[name], tag(place["tag"]), where, account))
        self._dropped = {moved.usual for moved in self._moved} | {it.tag for it in self._moved if not it.where}
        self._converted = self._in_32nds | {tag for tag, scale in self._scales.items() if scale != 1}
        self._account_tag = next((moved.tag for moved in self._moved if moved.usual == _ACCOUNT), _ACCOUNT)

    def as_usual(self, pairs: Iterable[Pair]) -> Iterable[Pair]:
        pairs = self._rename(list(pairs)) if self._moved else pairs
        return map(self._convert, pairs) if self._converted else pairs

    def _convert(self, pair: Pair) -> Pair:
        tag, text = pair
        if tag not in self._converted:
            return pair
        value = number(text)
        if tag in self._in_32nds and (ticks := _TICKS.fullmatch(text)):
            eighths = int(ticks[4].replace("+", "4") or 0)
            value = (int(ticks[2]) + (int(ticks[3]) + Decimal(eighths) / 8) / 32) * (-1 if ticks[1] else 1)
        elif tag in self._in_32nds:
            return pair  # a yield, or a whole number
        return pair if value is None else (tag, f"{value * self._scales.get(tag, 1):f}")

    def _rename(self, pairs: list[Pair]) -> Iterator[Pair]:
        in_place: dict[int, list[Pair]] = {}
        joined: dict[str, list[Pair]] = {}
        apart: set[int] = set()  # the fields that name an account in a group apart
        taken: set[int] = set()  # the values that `where` picks, which are then nothing else, such as a fee
        for moved in self._moved:
            first = self._group_apart(pairs, moved)
            for at, entry in _entries(pairs[first:], moved):
                found = moved.usual, entry[moved.tag]
                taken.add(first + at)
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
                yield tag, "" if at in taken else value
            if tag == self._account_tag:
                yield from joined.get(value, ())

    def _group_apart(self, pairs: list[Pair], moved: _Moved) -> int:
        """Return where a second group that names accounts by the same tag begins: at the first repeated account."""
        seen = set()
        for at, (tag, value) in enumerate(pairs) if moved.account == self._account_tag else ():
            if tag == moved.account:
                if value in seen:
                    return at
                seen.add(value)
        return 0


def _entries(pairs: list[Pair], moved: _Moved) -> Iterator[tuple[int, dict[str, str]]]:
    wanted, entry = {moved.tag, *moved.where, *filter(None, [moved.account])}, dict[str, str]()
    value_at = 0
    for at, (tag, value) in enumerate(pairs):
        if tag in wanted:
            value_at = at if tag == moved.tag else value_at
            entry = {tag: value} if tag in entry else entry | {tag: value}
            if len(entry) == len(wanted):
                if moved.where.items() <= entry.items():
                    yield value_at, entry
                entry = {}


@lru_cache(maxsize=4096)
def number(text: str | None) -> Decimal | None:
    return Decimal(text) if text and _NUMBER.fullmatch(text) else None


class Entry(Fields):
    """The body of a report, or one of its accounts. Fields go by their FIX names, and an absent one is empty."""

    fees: tuple[Fields, ...] = ()

    def __missing__(self, name: str) -> str:
        return ""

    def number(self, name: str) -> Decimal | None:
        return number(self.get(name))

    @property
    def is_charged(self) -> bool:
        return bool(self.fees or self.number("Commission"))


class Report:
    """A report about one side. `both` says that it was made for both legs of a multileg order."""

    def __init__(self, journal_id: int, kind: str, body: Entry, side: str, *, both: bool = False) -> None:
        self.journal_id, self.kind, self.body, self.side, self.both = journal_id, kind, body, side, both
        self.accounts: list[Entry] = []
        self.on_terms = self.filled = self.flagged = self.per_account = self.captured = False
        ours = _ours(body)
        self.parent_id = ours[1] if ours else ""  # our exchange or order
        self.order_id, self.exec_id = body["OrderID"], body["ExecID"]
        self.cum_qty, self.last_qty = body.number("CumQty"), body.number("LastQty") or None
        self.cusip = body["SecurityID"] or body["Symbol"]
        self.average = body.number("AvgPx") or None
        self.price = body.number("LastParPx") or (body["PriceType"] in ("", "1") and body.number("LastPx")) or None
        sent = next(filter(_TIME.match, map(body.__getitem__, ("TransactTime", "OrigSendingTime", "SendingTime"))), "")
        self.time = sent.replace(".", "").ljust(26, "0")
        self.day = body["TradeDate"] if _DATE.fullmatch(body["TradeDate"]) else _new_york_day(sent[:11])

    def restated(self, kind: str, **fields: str) -> "Report":
        """Return a 35=AE as a report of this kind, with other fields. Its own face stands for its CumQty(14)."""
        body = Entry(self.body | fields)
        body["CumQty"], body.fees = "" if kind == "bust" else body["LastQty"], self.body.fees
        report = Report(self.journal_id, kind, body, self.side)
        report.captured, report.flagged = True, self.flagged
        return report


class Dialect:
    """Reads reports by the tags and codes of one venue profile."""

    def __init__(self, profile: Mapping[str, Any]) -> None:
        self._names = {tag: name for name, tag in TAGS.items()} | {str(profile[k]): n for n, k in OWN_TAGS.items()}
        self._places = {msg_type: Places(profile, msg_type) for msg_type in ("8", "AS", "AE")}
        self._books_captures = profile["trade_capture"] == "book"
        self._marks = {str(tag): text for tag, text in profile["accepted_on_terms"].get("where", {}).items()}
        self._names = {tag: tag for tag in self._marks} | self._names
        self._per_account = profile["allocation_report_per_account"]
        self._unit = profile["quantity_unit"]
        self._flag = profile["trade_event_exchange"]
        self._terms, self._accepted = (
            (profile[name]["exec_type"], profile[name]["ord_status"]) for name in ("accepted_on_terms", "accepted")
        )

    def read(self, journal_id: int, msg_type: str, raw: bytes) -> Iterator[Report]:
        """Yield the report, or one for each leg if it is about both."""
        pairs = self._places[msg_type].as_usual(_pairs(raw.decode("latin-1").replace("\0", "\ufffd")))
        if msg_type == "AE":
            yield from self._captures(journal_id, list(pairs)) if self._books_captures else ()
            return
        body, accounts, legs = self._entries(msg_type, pairs)
        ours, status = _ours(body), body["OrdStatus"]
        side = _SIDES.get(body["Side"]) or _OUR_SIDES.get(ours[2] if ours else "", "")
        if msg_type == "AS":
            report = Report(journal_id, "allocation", body, side)
            report.accounts, report.per_account = accounts, self._per_account
            if (
                self._per_account
                and len(accounts) == 1
                and body.number("Quantity") in (None, accounts[0].number("AllocQty"))
            ):
                _give_cash(body, accounts[0])
            yield report
            return
        for each in [side] if side else ["sell", "buy"]:
            report = Report(
                journal_id, self._kind(body), body if side else _of_leg(body, legs, each), each, both=not side
            )
            report.flagged, marked = body["TradeEvent"] == self._flag, self._is_marked(body)
            report.filled = status in ("2", self._accepted[1]) and not marked
            by_status = not self._marks and status == self._terms[1] and not report.filled and status != "1"
            report.on_terms = report.kind == "terms" or marked or by_status
            yield report

    def _captures(self, journal_id: int, pairs: list[Pair]) -> Iterator[Report]:
        """Yield a report for each side of a 35=AE."""
        starts = [at for at, (tag, _) in enumerate(pairs) if tag == TAGS["Side"]] or [0]
        for start, end in zip(starts, [*starts[1:], len(pairs)], strict=True):
            shared = [it for it in pairs[starts[0] : start] + pairs[end:] if self._names.get(it[0]) in _OF_BOTH_SIDES]
            body, accounts, _ = self._entries("AS", pairs[: starts[0]] + pairs[start:end] + shared)
            codes = (f"{tag}={body[name]}" for name, tag in TAGS.items() if name in _OF_AN_ACTION)
            kinds, ours = set(map(_CAPTURE_KINDS.get, codes)), _ours(body)
            kind = "bust" if "bust" in kinds else "correction" if "correction" in kinds else "fill"
            body["AvgPx"], side = "", _SIDES.get(body["Side"]) or _OUR_SIDES.get(ours[2] if ours else "", "")
            report = Report(journal_id, kind, body, side)
            report.captured, report.flagged = True, any(it["TradeEvent"] == self._flag for it in (body, *accounts))
            whole = Entry(
                {name: body[name] for name in OWN_TAGS}, AllocAccount=body["Account"], AllocQty=body["LastQty"]
            )
            report.accounts = accounts or ([whole] if body["Account"] else [])
            if len(accounts) == 1:  # what is said of the only account is said of the trade, and the other way round
                for name in OWN_TAGS:
                    body[name] = accounts[0][name] = accounts[0][name] or body[name]
            yield report

    def _entries(self, msg_type: str, pairs: Iterable[Pair]) -> tuple[Entry, list[Entry], tuple[Fields, ...]]:
        """Return the body, the accounts and the legs. A field that comes twice in one of them has its first value."""
        body, accounts, legs = Entry(), list[Entry](), tuple[Fields, ...]()
        for name, value in [(self._names[tag], value) for tag, value in pairs if tag in self._names]:
            if name == "AllocAccount" and msg_type == "AS":
                accounts.append(Entry())
            entry = accounts[-1] if accounts and name in _OF_AN_ACCOUNT else body
            if name in _OF_A_FEE:
                entry.fees = _with_field(entry.fees, name, value, begins=name == "MiscFeeAmt")
            elif name in _OF_A_LEG:
                legs = _with_field(legs, name, value, begins=bool(legs) and name in legs[-1])
            elif value and name not in entry and not (value in _NO_IDENTIFIER and name in _IDENTIFIERS):
                entry[name] = value
        for entry in (body, *accounts):
            entry.fees = tuple(fee for fee in entry.fees if fee.get("MiscFeeAmt") != "")
            for own, name, basis in (
                (entry, "Commission", "CommType"),
                *((it, "MiscFeeAmt", "MiscFeeBasis") for it in entry.fees),
            ):
                if own.get(basis) == "1" and (rate := number(own.get(name))):  # per unit of quantity
                    own[name] = f"{rate / self._unit:f}"
        return body, accounts, legs

    def _is_marked(self, body: Entry) -> bool:
        """Return whether the venue's own tags say that the report is on terms."""
        said = (body[self._names[tag]] == text for tag, text in self._marks.items())
        return bool(self._marks) and body["OrdStatus"] == self._terms[1] and all(said)

    def _kind(self, body: Entry) -> str:
        exec_type, status = codes = body["ExecType"], body["OrdStatus"]
        kind = _KINDS.get(exec_type)
        if exec_type == self._terms[0] and self._is_marked(body):
            return "terms"
        if codes == self._accepted or (exec_type == self._accepted[0] and kind in (None, "calculated")):
            return "terms" if codes == self._terms and not self._marks else "fill"
        if not self._marks and exec_type == self._terms[0] and (status == self._terms[1] or not kind):
            return "terms"
        amended = exec_type == "5" and (ours := _OURS.fullmatch(body["ClOrdID"])) and (ours[3] or "")[:1] == "G"
        return kind if kind and not amended else "other"  # our own amendment restates no fill


def _ours(body: Entry) -> re.Match[str] | None:
    return _OURS.fullmatch(body["OrigClOrdID"]) or _OURS.fullmatch(body["ClOrdID"])


def _give_cash(body: Entry, account: Entry) -> None:
    """Move the amounts of a report that is for one account alone to that account."""
    for name, own in (
        ("AccruedInterestAmt", "AllocAccruedInterestAmt"),
        ("NetMoney", "AllocNetMoney"),
        ("GrossTradeAmt",) * 2,
    ):
        account.setdefault(own, body.pop(name, ""))
    if not account.is_charged:
        account.update({name: body[name] for name in ("Commission", "CommType", "CommCurrency")})
        account.fees = body.fees
    body["Commission"], body.fees = "", ()


def _with_field(group: tuple[Fields, ...], name: str, value: str, *, begins: bool) -> tuple[Fields, ...]:
    return (*group, {name: value}) if begins or not group else (*group[:-1], group[-1] | {name: value})


def _of_leg(body: Entry, legs: tuple[Fields, ...], side: str) -> Entry:
    """Return one leg's part of a report on a whole multileg order, whose own price and cash are neither leg's."""
    own = Entry(next((leg for leg in legs if _SIDES.get(leg.get("LegSide", "")) == side), {}))
    neither = ("LastPx", "AvgPx", "Symbol", "GrossTradeAmt", "AccruedInterestAmt", "NetMoney")
    found = Entry(body | dict.fromkeys(neither, ""), LastParPx=own["LegLastPx"], SecurityID=own["LegSecurityID"])
    if own["LegQty"] and body.number("LastQty") == body.number("CumQty") == body.number("OrderQty"):
        found.update(LastQty=own["LegQty"], CumQty=own["LegQty"])
    return found


@lru_cache(maxsize=256)
def _new_york_day(hour: str) -> str:
    with suppress(ValueError, OverflowError):
        return f"{datetime.strptime(hour, '%Y%m%d-%H').replace(tzinfo=UTC).astimezone(_NEW_YORK):%Y%m%d}"
    return ""


def _pairs(text: str) -> list[tuple[str, str]]:
    """Return each tag and its value, but for the data fields."""
    while (found := _LENGTH.search(text)) and text.startswith("\x01", found.end() + int(found[1])):
        text = text[: found.start()] + text[found.end() + int(found[1]) :]
    return _FIELD.findall(text)
