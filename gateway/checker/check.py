"""Balances one trade group at a time: its executions against its stored trades, and those against what is booked."""

import csv
import marshal
import sqlite3
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence, Set
from decimal import Decimal
from itertools import groupby, product, zip_longest
from operator import itemgetter
from typing import Any

from msgspec.json import decode

from gateway.checker.captures import with_captures
from gateway.checker.compare import CASH, FLOAT, MismatchError, Trade, View, mismatch
from gateway.checker.executions import Decisions, Execution, orders_in
from gateway.checker.reports import Dialect, number
from gateway.runtime.progress import counted

Name = str | int  # the id of an exchange, order or trade, or a journal id

_SCHEMA = """
CREATE TABLE members (name PRIMARY KEY, trade_group) WITHOUT ROWID;
CREATE TABLE items (trade_group, kind, body);
CREATE TABLE executions (name PRIMARY KEY) WITHOUT ROWID;
"""
_ADD = "INSERT INTO items VALUES (coalesce((SELECT trade_group FROM members WHERE name = ?1), '#' || ?1), ?2, ?3)"
# From the STP specification: each column's place in a comma row, and its start and length in a fixed row.
_COLUMNS = {
    "trade_date": (2, 19, 10),
    "state": (5, 43, 10),
    "cusip": (6, 54, 12),
    "account": (9, 104, 32),
    "side": (11, 146, 6),
    "quantity": (12, 153, 12),
    "price": (13, 166, 16),
    "principal": (16, 217, 18),
    "net_money": (17, 236, 18),
    "accrued_interest": (19, 274, 18),
    "breakdown_number": (20, 293, 5),
    "exchange_id": (241, 4080, 10),
    "float_compensation": (242, 4092, 18),
}
Row = dict[str, str]
AGREES, HELD_BACK, HELD_AS_BOOKED, BY_OTHER_RULES = "agrees", "held back", "held as booked", "by other rules"
UPGRADE, REREAD = "upgrade", "reread"
_DONE = ("accepted", "ended_short")
_FIGURES = ("original_face", "price", *CASH, FLOAT)
_TIES = ("SecondaryOrderID", "ExchangeID")


class Scratch:
    def __init__(self) -> None:
        self._db = sqlite3.connect("")  # SQLite removes the file when it is closed
        self._db.executescript(_SCHEMA)

    def close(self) -> None:
        self._db.close()

    def add_group(self, number: int, names: Iterable[Name]) -> None:
        self._db.executemany("INSERT OR IGNORE INTO members VALUES (?, ?)", ((name, number) for name in names))

    def add(self, name: Name, kind: str, *values: Any) -> None:
        """Put plain values in the group that has the name, or else in one of their own."""
        self._db.execute(_ADD, (name, kind, marshal.dumps(values)))

    def groups(self) -> Iterator[dict[str, list[Any]]]:
        """Yield each group's values by kind, in the order in which they were added."""
        self._db.execute("CREATE INDEX items_by_group ON items (trade_group)")
        for _, rows in groupby(self._db.execute("SELECT * FROM items ORDER BY trade_group, rowid"), itemgetter(0)):
            found = defaultdict(list)
            for _, kind, body in rows:
                found[kind].append(marshal.loads(body))
            yield found

    def first_sight(self, execution: str) -> bool:
        return bool(self._db.execute("INSERT OR IGNORE INTO executions VALUES (?)", (execution,)).rowcount)


def read(file_name: str, data: bytes) -> Iterator[Row]:
    lines = data.decode("ascii").splitlines()
    if file_name.endswith("F.TXT"):
        return (
            {name: line[at - 1 : at - 1 + size].strip() for name, (_, at, size) in _COLUMNS.items()} for line in lines
        )
    # An earlier release of the format has fewer columns.
    return (
        {name: row[at] if at < len(row) else "" for name, (at, _, _) in _COLUMNS.items()} for row in csv.reader(lines)
    )


def live(rows: Iterable[Row]) -> list[Row]:
    """Return the Accepted rows that no later row cancels. A cancel is matched by its breakdown number."""
    standing: dict[str, list[Row]] = {}
    for row in rows:
        same = standing.setdefault(row["breakdown_number"], [])
        if row["state"] == "Accepted":
            same.append(row)
        elif same:
            same.pop()
    return [row for same in standing.values() for row in same]


def as_view(rows: Sequence[Row], stored: View, units: Set[int]) -> View:
    """Return the trade that some live rows make up. A blank cell is left out, and is named in `blank`."""
    shared = {(row["side"].lower(), row["cusip"], row["trade_date"], row["price"]) for row in rows}
    blocks = [row for row in rows if not int(row["breakdown_number"])]
    if len(shared) > 1 or (blocks and len(rows) > 1):
        raise MismatchError(f"the live STP rows of trade {stored['id']} are not those of one trade")
    side, cusip, day, price = shared.pop()
    # An older file does not record its unit, which may then be any that a profile has had.
    choices = ([Decimal(row["quantity"]) * int(row["unit"] or unit) for row in rows] for unit in units)
    faces = min(choices, key=lambda faces: abs(sum(faces) - Decimal(stored["original_face"] or 0)))
    lines = [
        {name: row[name] for name in (*CASH, FLOAT, "account", "exchange_id") if row[name]}
        | {"original_face": str(face), "blank": [name for name in CASH if not row[name]]}
        for row, face in zip(rows, faces, strict=True)
    ]
    terms = {"side": side, "cusip": cusip, "trade_date": day.replace("/", "-"), "price": price}
    return terms | (
        lines[0] | {"allocations": []} if blocks else {"original_face": str(sum(faces)), "allocations": lines}
    )


def run(scratch: Scratch, dialects: Sequence[Dialect], units: Set[int]) -> Counter[str]:
    """Count the stored trades by their outcome. Raise MismatchError at the first difference."""
    outcomes: Counter[str] = Counter()
    for items in counted(scratch.groups(), "Balancing trades"):
        group = _Group(items, dialects, units)
        outcomes.update(group.check())
        fills = (each.first for order in group.orders for each in order.executions if each.exec_id)
        for names in {
            (r.exec_id, r.side, r.day, r.cusip, r.order_id, r.parent_id, *map(r.body.get, _TIES)) for r in fills
        }:
            if not scratch.first_sight(repr(names)):
                raise MismatchError(f"execution {names[0]} is stored twice")
    return outcomes


class _Group:
    def __init__(self, items: Mapping[str, list[Any]], dialects: Sequence[Dialect], units: Set[int]) -> None:
        self.decisions, self.units = Decisions(*next(iter(items["decisions"]), ())), units
        self.received = [report for at, *message in items["report"] for report in dialects[at].read(*message)]
        self.reports = with_captures(self.received, self.decisions)
        self.orders = orders_in(self.reports, self.decisions)
        self.views: list[View] = [decode(body) for (body,) in items["trade"]]
        self.completed = {name for (name,) in items["completed"]}  # exchanges
        self.unbooked = {name for (name,) in items["first_release"]}  # it announced screen trades, and booked none
        self.rows: dict[str, list[Row]] = defaultdict(list)
        self.overtaken_by: dict[tuple[str, str], str] = {}  # UPGRADE or REREAD, if one has come since it was published
        for trade, older, file_name, unit, data in items["rows"]:
            self.rows[trade] += (row | {"unit": str(unit or "")} for row in read(file_name, data))
            self.overtaken_by["STP rows", trade] = older
        held: dict[str, str | None] = {}  # what an OMS holds after following the events
        for subject, older, action, body in items["booking"]:
            if action == "book" and held.get(subject):
                raise MismatchError(f"{subject} is booked twice, with no reverse between")
            if action != "book" and not held.get(subject) and (subject in held or subject not in self.unbooked):
                raise MismatchError(f"{subject} has a {action} event, but was not booked")
            held[subject], self.overtaken_by["booking", subject] = None if action == "reverse" else body, older
        self.booked: dict[str, View] = {subject: decode(body) for subject, body in held.items() if body}

    def check(self) -> Iterator[str]:
        """Yield the outcome of each stored trade."""
        trades, first_legs = self._claims(), dict[str, Any]()
        self._check_cum_qty()
        for view in self.views:
            trade = trades.get(view["id"])
            held = bool(view["open_breaks"] or self.decisions.pending or self.decisions.awaiting_rebook)
            if trade and not held:
                trade.compare(f"trade {view['id']}", view)
                self._check_tie(view, trade, first_legs)
            yield self._check_published(view, trade, held=held)
        names = {view.get(name) for view in self.views for name in ("id", "exchange", "order")}
        for name in sorted({*self.booked, *self.rows} - names - set(self.decisions.merged)):
            if name in self.booked or live(self.rows[name]):
                raise MismatchError(f"{name} stands booked or has a live STP row, but has no stored trade")

    def _claims(self) -> dict[str, Trade]:
        """Give each surviving execution to the one stored trade that lists it among its fills."""
        unclaimed: dict[object, list[Execution]] = defaultdict(list)
        for each in (each for order in self.orders for each in order.executions):
            unclaimed[each.first.side, each.exec_id, each.face].append(each)
        claimed: dict[str, list[Execution]] = defaultdict(list)
        for view in (view for view in self.views if view["id"] not in self.decisions.merged):
            for fill in view["fills"]:
                where, face = f"fill {fill['exec_id']} of trade {view['id']}", Decimal(fill["original_face"])
                if not (same := unclaimed[view["side"], fill["exec_id"] or "", face]):
                    raise MismatchError(f"{where}, for {face:,f}, is not a surviving execution, or is counted twice")
                same.remove(each := max(same, key=lambda each: _fit(view, each)))
                claimed[view["id"]].append(each)
                if (price := number(fill["price"]) or None) not in (each.price, each.price or each.last.average):
                    raise mismatch(where, "price", price, each.price)
        questioned = self.decisions.open or self.decisions.pending or "untied_message" in self.decisions.resolved
        for last in (each.last for executions in unclaimed.values() for each in executions):
            if not (last.both and not last.parent_id and questioned):  # a summary of both legs that fits no order
                raise MismatchError(f"execution {last.exec_id} (journal entry {last.journal_id}) is in no stored trade")
        return {name: Trade(executions, self.reports, self.decisions) for name, executions in claimed.items()}

    def _check_cum_qty(self) -> None:
        """Require each order's executions to add up to its CumQty(14), unless a break or an admin excuses that."""
        decisions = self.decisions
        if decisions.open or decisions.pending or "untied_message" in decisions.resolved:
            return
        accepted = {r.journal_id: r.cum_qty for r in self.reports if r.journal_id in decisions.accepted}
        # The word of a cancel reject or a ListStatus may be accepted too, and this check does not read those.
        for order in self.orders if accepted.keys() >= set(decisions.accepted) else ():
            if order.cum_qty not in (order.face + order.waived, *accepted.values()):
                where = f"the {order.reports[-1].side} with OrderID {order.reports[-1].order_id}"
                raise MismatchError(f"{where} has executions of {order.face:,f}, but CumQty(14) is {order.cum_qty:,f}")

    def _check_tie(self, view: View, trade: Trade, first_legs: dict[str, Any]) -> None:
        name, exchange, resolved = view["id"], view["exchange"], self.decisions.resolved
        parent_ids, holder = {each.order.parent_id for each in trade.executions} - {""}, exchange or view["order"]
        excused = "flagged_as_exchange" in resolved if holder else "wrong_tie" in resolved  # moved, or a second trade
        if parent_ids - {holder} and not excused:
            raise MismatchError(f"trade {name} is stored under {holder or 'no order'}, but it names {max(parent_ids)}")
        if len(trade.days) > 1 and view["kind"] == "ordinary":
            raise MismatchError(f"trade {name} has executions of several trade dates")
        if not exchange or self.decisions.tied or "wrong_tie" in resolved:
            return
        entries = [entry for r in (*trade.reports, *trade.allocations) for entry in (r.body, *r.accounts)]
        found = {(tag, entry[tag]) for tag in _TIES for entry in entries if tag in entry} | {
            ("11", o) for o in parent_ids
        }
        other, side, others = first_legs.setdefault(exchange, (name, trade.side, found))
        # They differ if they have nothing in common, though they have identifiers of the same kind.
        differ = found.isdisjoint(others) and dict(found).keys() & dict(others).keys()
        if other != name and (side == trade.side or differ):
            raise MismatchError(f"{other} and {name} are stored as the legs of {exchange}, but are not so tied")

    def _check_published(self, view: View, trade: Trade | None, *, held: bool) -> str:
        name, exchange, order = view["id"], view["exchange"], view.get("order")
        subjects = [each for each in (name, exchange, order) if each in self.booked]
        rows, misfit = live(self.rows[name]), "stp_misfit" in self.decisions.resolved
        last = trade and trade.reports[-1]
        done = last and (view["status"] in _DONE or (last.kind == "fill" and last.filled)) and view["kind"] != "untied"
        if len(subjects) > 1 and not self.decisions.awaiting_rebook:
            raise MismatchError(f"trade {name} is booked twice, as {subjects[0]} and as {subjects[1]}")
        if done and not held and not (rows or misfit):
            raise MismatchError(f"trade {name} is done, but has no live STP row")
        due = done and not held and (view["kind"] != "exchange" or exchange in self.completed)
        if due and not subjects and name not in self.unbooked:
            raise MismatchError(f"{exchange or order or name} is done, but no booking event stands for it")
        published = [("booking", each, part) for each in subjects for part in _parts(self.booked[each], view["side"])]
        published += [("STP rows", name, as_view(rows, view, self.units))] if rows else []
        outcome = AGREES if not held or not (trade or published) else HELD_AS_BOOKED if subjects else HELD_BACK
        for kind, subject, part in published:
            where = f"the {kind} of {subject}" if kind == "booking" else f"the net of the {kind} of trade {name}"
            difference = _difference(where, part, view) if done else MismatchError(f"{where} stands for no done trade")
            # Nothing holds back a reversal. The rows also wait for accounts that can be booked, and that fit the file.
            waits = held or (difference and kind == "STP rows" and (misfit or not _is_allocated(view)))
            if self.decisions.awaiting_rebook or (waits and (trade or subject == order)):
                if error := self._against_earlier_reports(where, part, view):
                    older = self.decisions.awaiting_rebook or self.overtaken_by[kind, subject]
                    misread = self.overtaken_by[kind, subject] == REREAD  # so its figures may be in no report
                    if not (misread or (older and self._was_reported(part, view["side"]))):
                        raise error
                    outcome = BY_OTHER_RULES
            elif difference:
                raise difference
        return outcome

    def _against_earlier_reports(self, where: str, part: View, view: View) -> MismatchError | None:
        """Return a mismatch unless a booking that is held back was true of its executions after some report."""
        error, names = None, {("37", view["order_id"]), ("11", view["exchange"]), ("11", view.get("order"))}
        named = Counter((fill["exec_id"] or "", Decimal(fill["original_face"])) for fill in part.get("fills", ()))
        then = self.decisions._replace(not_booked=())  # a 35=AE was booked until a later report put it in doubt
        for reports in (with_captures(self.received[:count], then) for count in range(len(self.received), 0, -1)):
            its = [
                x for x in orders_in(reports, self.decisions) if x.reports[0].side == view["side"] and names & x.names
            ]
            days = {each.first.day for order in its for each in order.executions}
            for orders, day in product([its, *([order] for order in its)], days):
                executions = [each for order in orders for each in order.executions if each.first.day == day]
                try:
                    if executions and (not named or named == Counter((each.exec_id, each.face) for each in executions)):
                        Trade(executions, reports, self.decisions).compare(where, part)
                        return None
                except MismatchError as found:
                    error = error or found
        return error or MismatchError(f"{where} is for executions that the journal does not give")

    def _was_reported(self, part: View, side: str) -> bool:
        """Return whether the venue reported a booking's face and price, as an earlier release's rules required."""
        reports, price = [report for report in self.reports if report.side == side], number(part["price"])
        prices = [each for r in reports for each in (r.price, r.average, r.body.number("LastPx")) if each is not None]
        priced = price is None or (bool(prices) and min(prices) <= price <= max(prices))
        return priced and any(number(part["original_face"]) in (r.cum_qty, r.last_qty) for r in reports)


def _fit(view: View, execution: Execution) -> tuple[bool, ...]:
    """Rank how well an execution fits a stored trade, since a venue may give one ExecID(17) to several."""
    names = ("11", view["exchange"] or view["order"]), ("37", view["order_id"]), ("198", view["secondary_order_id"])
    on_the_day = execution.first.day == view["trade_date"].replace("-", "")
    return on_the_day, *(name in execution.order.names for name in (*names, ("48", view["cusip"])))


def _parts(booked: View, side: str) -> Iterator[View]:
    """Yield what a booking event says of one trade. An exchange has the 55's float and the Exchange IDs by itself."""
    if "sell" not in booked:
        face = booked.get("filled_face", booked["original_face"])
        yield {name: it for name, it in booked.items() if name not in (FLOAT, "exchange_id")} | {"original_face": face}
        return
    leg = {name: it for name, it in booked[side].items() if it or name != "allocations"}
    yield leg | ({"trade_date": booked["trade_date"]} if side == "sell" else {})
    if side == "buy":
        terms = {name: leg[name] for name in ("cusip", "original_face", "price")}
        yield terms | {FLOAT: booked[FLOAT], "allocations": [a for a in booked["allocations"] if a["exchange_id"]]}


def _is_allocated(view: View) -> bool:
    """Return whether the trade has no accounts, or has accounts that can be booked."""
    faces = [Decimal(a["original_face"]) for a in view["allocations"] if a["exchange_id"] or view["kind"] != "exchange"]
    return not view["allocations"] or sum(faces) == Decimal(view["original_face"])


def _account(account: View) -> tuple[str, Decimal]:
    return account["account"], Decimal(account["original_face"])


def _difference(where: str, part: View, view: View) -> MismatchError | None:
    """Return the first way in which a booking or the STP rows differ from the stored trade, which has been checked."""
    if view[FLOAT] is None and view["allocations"] and all(account[FLOAT] for account in view["allocations"]):
        view = view | {FLOAT: str(sum(Decimal(account[FLOAT]) for account in view["allocations"]))}
    pairs: list[tuple[str, View, View, Sequence[str]]] = [(where, part, view, ("side", "cusip", "trade_date"))]
    if "allocations" in part and (part["allocations"] or _is_allocated(view)):
        both = (sorted(x["allocations"], key=_account) for x in (part, view))
        for ours, its in zip_longest(*both, fillvalue={"account": None}):
            pairs.append(
                (f"account {ours['account'] or its['account']} of {where}", ours, its, ("account", "exchange_id"))
            )
    for named, found, due, texts in pairs:
        for name in (*texts, *_FIGURES):
            one, other = found.get(name), due.get(name)
            if one != other and (name in found or (name in found.get("blank", ()) and name not in due["derived"])):
                one, other = (number(one), number(other)) if name in _FIGURES else (one, other)
                if one != other:
                    return mismatch(named, name.removeprefix("original_"), one, other)
    return None
