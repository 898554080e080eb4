"""Sets what the venue's messages say of a trade beside its rows in the venue's file, with no profile between them."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from functools import cache
from typing import NamedTuple

from gateway.fix.codec import split
from gateway.fix.dictionary import Dictionary, Layout
from gateway.fix.message import Parser, walk
from gateway.fix.places import Place
from gateway.fix.tags import ExecType, MsgType, OrdStatus, Tag
from gateway.fix.values import decimal
from gateway.service.onboarding.logs import LogMessage
from gateway.service.onboarding.matching import FileTrade
from gateway.stp.layout import Cell

Fields = dict[Place, str]

FIRST_CUSTOM_TAG = 5000
_place = cache(Place)  # each is shared by every trade
# The field that tells a group's entries apart: the types of a fee, party, stipulation and contract amount.
_KEYS = {136: 139, 453: 452, 232: 233, 518: 519}
_CHANGES = (ExecType.TRADE_CORRECT, ExecType.TRADE_CANCEL)


class Evidence(NamedTuple):
    trade: FileTrade
    msg_type: str  # of its reports: 8, or AE if it has no other. Blank if it has neither.
    report: Fields  # those of the report with the file's ExecID(17), and any that only its other reports have
    final: Fields  # those of that report alone
    earlier: list[Fields]  # its other reports that have a LastQty(32)
    one_execution: bool  # so that one report has all of its price and cash
    allocation: Fields  # of its last allocation report
    allocated: FileTrade  # the rows of the accounts that that report names
    accounts: list[tuple[Mapping[str, Cell], Fields]]  # each account's row, with its entry in an allocation report


def codes_of(report: Fields) -> tuple[str, str]:
    return report.get(Place(Tag.ExecType), ""), report.get(Place(Tag.OrdStatus), "")


def _by_name(names: list[str], values: Mapping[int, list[str]]) -> Iterator[tuple[str, list[tuple[int, str]]]]:
    """Yield each name with its own value of each tag that comes as often as the names do."""
    for at, name in enumerate(names):
        yield name, [(tag, each[at]) for tag, each in values.items() if len(each) == len(names)]


class EvidenceReader:
    def __init__(self, dictionary: Dictionary, account_groups: tuple[int, ...]) -> None:
        self._dictionary, self._parser, self._account_groups = dictionary, Parser(dictionary), account_groups
        self._envelope = dictionary.envelope.every_tag()
        groups = (dictionary.layout(MsgType.ALLOCATION_REPORT) or Layout("")).groups
        # A group of the venue's own may repeat each account's name beside further values.
        self._apart = {
            count: it.tags for count, it in groups.items() if count >= FIRST_CUSTOM_TAG and count not in account_groups
        }

    def read(self, trade: FileTrade) -> Evidence:
        by_type: dict[str, list[LogMessage]] = defaultdict(list)
        for message in trade.messages:
            by_type[message.msg_type].append(message)
        msg_type = next((it for it in ("8", "AE") if by_type[it]), "")
        reports, exec_id = [dict(self._fields(it)) for it in by_type[msg_type]], trade.cell("exec_id")
        reports.sort(key=lambda fields: exec_id in fields.values())
        report = {place: value for fields in reports for place, value in fields.items()}
        last, total = (decimal(report.get(Place(tag))) for tag in (Tag.LastQty, Tag.CumQty))
        changed = any(
            kind in _CHANGES or status == OrdStatus.PARTIALLY_FILLED for kind, status in map(codes_of, reports)
        )
        # A 35=AE has no CumQty(14), so only a second report shows a second execution.
        changed |= len({fields.get(Place(Tag.TradeReportID)) for fields in reports}) > 1 and msg_type == "AE"
        allocations = by_type[MsgType.ALLOCATION_REPORT]
        return Evidence(
            trade,
            msg_type,
            report,
            reports[-1] if reports else {},
            [fields for fields in reports[:-1] if decimal(fields.get(Place(Tag.LastQty)))],
            not changed and not (last and total and last != total),
            dict(self._fields(allocations[-1])) if allocations else {},
            FileTrade([row for row, _ in self._accounts(trade, allocations[-1:])] or trade.rows),
            self._accounts(trade, allocations),
        )

    def captures(self, evidence: Iterable[Evidence]) -> Iterator[Evidence]:
        """Yield what the 35=AE say of each trade that a 35=8 reports too, since they must be read rightly as well."""
        for it in evidence:
            if it.msg_type == "8" and (messages := [each for each in it.trade.messages if each.msg_type == "AE"]):
                own = self.read(FileTrade(it.trade.rows, messages))
                yield own._replace(one_execution=own.one_execution and it.one_execution)

    def _fields(self, message: LogMessage) -> Iterator[tuple[Place, str]]:
        """Yield each value by its place. A tag that the dictionary has in no group counts as the body's."""
        fields, layout = split(message.raw), self._dictionary.layout(message.msg_type) or Layout("")
        for at, entries in walk(self._parser.parse(message.msg_type, message.raw)):
            count, value = fields[at]
            if not entries and count not in self._envelope:
                yield _place(count), value
            members = layout.groups[count].every_tag() if count in layout.groups else set()
            for entry in entries:
                own = fields[entry.start : entry.end]
                where = tuple(it for it in own if it[0] == _KEYS.get(count))
                for tag, value in own:
                    yield (_place(tag, (count,), where) if tag in members else _place(tag)), value

    def _accounts(self, trade: FileTrade, reports: list[LogMessage]) -> list[tuple[Mapping[str, Cell], Fields]]:
        """Pair each account's row with the fields that come once for each account, in the last report to name it."""
        rows = {str(row.get("account")): row for row in trade.rows if row.get("breakdown_number")}
        entries: dict[str, Fields] = {}
        apart: dict[str, Fields] = {}
        for report in reports if rows else ():
            values: dict[int, list[str]] = defaultdict(list)
            for tag, value in split(report.raw):
                if tag not in self._envelope:
                    values[tag].append(value)
            for count, members in self._apart.items():
                own = {tag: values.pop(tag) for tag in members if tag in values}
                key = max(own, key=lambda tag: len(rows.keys() & own[tag]), default=0)
                for name, fields in _by_name(own.pop(key, []), own):
                    apart.setdefault(name, {}).update({_place(tag, (count,), (), key): it for tag, it in fields})
            for name, fields in _by_name(max(values.values(), key=lambda each: len(rows.keys() & each)), values):
                entries[name] = {_place(tag, self._account_groups): value for tag, value in fields}
        return [(row, entries[name] | apart.get(name, {})) for name, row in rows.items() if name in entries]
