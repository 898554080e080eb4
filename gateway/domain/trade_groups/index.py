"""The trade groups that one batch of facts touches. A fact that shares keys with two trade groups makes them one.

A key that proves to be a placeholder is retired, or one trade group would come to hold every trade. The index then
has, in place of a trade group's number, the negated id of the journal entry that showed it.
"""

from collections.abc import Iterable, Sequence
from itertools import islice

from gateway.domain.correlation.placeholders import NO_PLACEHOLDERS, find_placeholders
from gateway.domain.facts import (
    EXEC_ID,
    EXEC_REF_ID,
    TRADE_REPORT_ID,
    AllocationReport,
    ExecutionReport,
    Fact,
    journal_id_of,
    parent_id_of,
    venue_key_prefix,
)
from gateway.domain.fills import named_executions
from gateway.domain.trade_groups.group import TradeGroup
from gateway.domain.trade_groups.numbers import Numbers


def _order(report: ExecutionReport) -> tuple[object, ...]:
    return report.ref, report.order_id, report.side, report.cusip, report.secondary_order_id, report.exchange_id


def other_tickets(report: ExecutionReport) -> list[tuple[str, str]]:
    """Return the kind and the value of each key that a 35=AE would have for this 35=8's trade, or the reverse."""
    return [("8" if report.capture else "AE", ticket) for ticket in report.tickets()]


def _reported_both_ways(report: ExecutionReport, others: Iterable[ExecutionReport]) -> bool:
    """Whether a report of the other MsgType has this one's figures, and one of its identifiers."""
    names = report.exec_id, report.order_id, report.secondary_order_id, report.ref
    return any(
        not set(report.tickets()).isdisjoint(it.tickets())
        for it in others
        if it.source != report.source and {*names} & {it.exec_id, it.order_id, it.secondary_order_id, it.ref} - {None}
    )


class GroupIndex:
    def __init__(self, numbers: Numbers, limit: int = 5000) -> None:
        self._numbers, self._limit = numbers, limit
        self._days: dict[str, list[str]] = {}  # the keys of each ExecID(17), by their prefix
        self._scanned = 0  # how much of `index` they cover
        self.trade_groups: dict[int, TradeGroup] = {}
        self.index: dict[str, int] = {}  # key: trade group
        self.new_keys: list[str] = []
        self.created: set[int] = set()
        self.touched: dict[int, None] = {}  # in order
        self.merged: dict[int, int] = {}  # absorbed trade group: the one that took it
        self.absorbed: dict[int, TradeGroup] = {}

    def current(self, number: int) -> int:
        while number in self.merged:
            number = self.merged[number]
        return number

    def add(self, fact: Fact, keys: Sequence[str]) -> None:
        """File a fact. The stored trade groups of its keys, and of any execution that it names, must be loaded."""
        known = self._leads(keys)
        if known and self._may_show_a_placeholder(fact, known):
            self._retire_placeholders(fact, keys, known)
            known = self._leads(keys)
        if isinstance(fact, ExecutionReport):
            known |= self._across_dates(fact, known) | self._possible_doubles(fact, known)
        retired = {key: -number for key in keys if (number := self.index.get(key, 0)) < 0}
        if len(retired) == len(set(keys)):
            keys = [f"#{journal_id_of(fact)}"]
            known |= self._leads(keys)
        number = self._merge(known) if known else self._create()
        group = self.trade_groups[number]
        if isinstance(fact, ExecutionReport | AllocationReport) and (group.over_limit or group.room(self._limit) <= 0):
            group.over_limit.append(fact.journal_id)
        else:
            group.facts.append(fact)
        group.placeholder_ids.update(retired)
        self.touched[number] = None
        self._file(keys, number)

    def _leads(self, keys: Iterable[str]) -> set[int]:
        return {self.current(number) for key in keys if (number := self.index.get(key, 0)) > 0}

    def _file(self, keys: Iterable[str], number: int) -> None:
        for key in keys:
            if key not in self.index:
                self.index[key] = number
                self.new_keys.append(key)

    def _create(self) -> int:
        number = self._numbers.next("trade_group")
        self.trade_groups[number] = TradeGroup()
        self.created.add(number)
        return number

    def _merge(self, numbers: set[int]) -> int:
        number, *others = sorted(numbers)
        for other in others:
            self.absorbed[other] = self.trade_groups.pop(other)
            self.trade_groups[number].absorb(self.absorbed[other])
            self.merged[other] = number
            self.touched.pop(other, None)
        return number

    def _may_show_a_placeholder(self, fact: Fact, known: set[int]) -> bool:
        if isinstance(fact, ExecutionReport):
            if len(known) > 1:
                return True
            group = self.trade_groups[min(known)]
            if group.over_limit or parent_id_of(fact.ref) in self.index:
                return False
            return not any(
                isinstance(last, ExecutionReport) and _order(last) == _order(fact) for last in group.facts[-4:]
            )
        return isinstance(fact, AllocationReport) and len(known) > 1

    def _retire_placeholders(self, fact: Fact, keys: Sequence[str], known: set[int]) -> None:
        facts = [*(each for number in known for each in self.trade_groups[number].facts), fact]
        for key, journal_id in find_placeholders(facts, NO_PLACEHOLDERS).items():
            if key in keys and self.index.get(key, 0) > 0:
                number = self.current(self.index[key])
                self.index[key] = -journal_id
                self.new_keys.append(key)
                holder = self.trade_groups[number]
                holder.placeholder_ids[key] = journal_id
                self._file((each for each in holder.correlation_keys() if each.startswith("#")), number)
                self.touched[number] = None

    def _across_dates(self, report: ExecutionReport, known: set[int]) -> set[int]:
        """Return the group of the fill that a correction or bust names, or of one that came before this fill."""
        found = set()
        if (capture := report.capture) and (named := capture.report_ref_id):
            # A TradeReportID(571) may recur on other days, so one of another day must be of the same order.
            for number in self._leads(self._on_any_day(TRADE_REPORT_ID, named)) - known:
                earlier = (it.capture for it in self._executions(number) if it.capture)
                if any(it.report_id == named and it.order_id and it.order_id == capture.order_id for it in earlier):
                    found.add(number)
        if report.exec_ref_id:
            numbers = self._leads(self._on_any_day(EXEC_ID, report.exec_ref_id))
            homes = {
                fill: number
                for number in (numbers if numbers - known else ())
                for fill in self._executions(number)
                if fill.exec_id == report.exec_ref_id
            }
            found |= {homes[fill] for fill in named_executions(report, list(homes))}
        for number in self._leads([venue_key_prefix(EXEC_REF_ID, report.exec_id)]) - known if report.exec_id else ():
            others = self._executions(number)
            amendments = (other for other in others if other.exec_ref_id == report.exec_id)
            if any(report in named_executions(amendment, [*others, report]) for amendment in amendments):
                found.add(number)
        return found

    def _possible_doubles(self, report: ExecutionReport, known: set[int]) -> set[int]:
        """Return the groups in which only the other MsgType reports a trade like this, for `capture_rules` to judge."""
        found: set[int] = set()
        tickets = other_tickets(report)
        if not tickets or _reported_both_ways(report, (it for number in known for it in self._executions(number))):
            return found
        for source, ticket in tickets:
            for number in self._leads(self._on_any_day(source, ticket)) - known:
                its = self._executions(number)
                if any(
                    it.source == source and ticket in it.tickets() and not _reported_both_ways(it, its) for it in its
                ):
                    found.add(number)
        return found

    def _on_any_day(self, kind: str, value: str) -> list[str]:
        for key in islice(reversed(self.index), len(self.index) - self._scanned):  # the index only grows
            self._days.setdefault(key.rpartition("@")[0] + "@", []).append(key)
        self._scanned = len(self.index)
        return self._days.get(venue_key_prefix(kind, value), [])

    def _executions(self, number: int) -> list[ExecutionReport]:
        return [fact for fact in self.trade_groups[number].facts if isinstance(fact, ExecutionReport)]
