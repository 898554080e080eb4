"""Gathers an upload's rows into exchanges, and checks the rows against one another."""

from collections import Counter, defaultdict
from collections.abc import Collection
from decimal import Decimal
from itertools import product

from gateway.service.trading.repeats import account_key
from gateway.service.trading.requests import Pairs
from gateway.service.uploads.headings import ACCOUNT, BUY, DATE, REFERENCE, SELL
from gateway.service.uploads.results import HeldBack, RowProblem
from gateway.service.uploads.rows import FileLine, ParsedFile

_ANY = "*"
_KEY_COLUMNS = {REFERENCE, SELL, BUY, DATE}
Terms = tuple[object, ...]  # the 45, the 55 and the date
_PREFIXES = 4, 5, 6  # the first six characters of a CUSIP name its issuer


def _terms(line: FileLine) -> Terms:
    return line.sell, line.buy, line.day


def gather(parsed: ParsedFile) -> dict[str, list[FileLine]]:
    """Group rows into exchanges, by reference.

    A row without one gets a reference from its pair and date alone, so that a corrected file gives the same again.
    """
    groups: dict[str, list[FileLine]] = defaultdict(list)
    named = {_terms(line): line for line in reversed(parsed.lines) if line.reference}
    derived: dict[Terms, str] = {}
    for line in parsed.lines:
        if line.reference:
            groups[line.reference].append(line)
        elif not line.faulty & _KEY_COLUMNS:
            if other := named.get(terms := _terms(line)):
                detail = (
                    f"is blank, but row {other.row} has the same pools and date under {other.reference}: fill it in"
                )
                parsed.fault(line, REFERENCE, detail)
                continue
            if terms not in derived:
                derived[terms] = f"{line.sell}-{line.day:%Y%m%d}" + (f"-{line.buy}" if line.buy else "")
            groups[derived[terms]].append(line)
    for reference, lines in groups.items():
        _check_agreement(parsed, reference, lines)
    return groups


def _check_agreement(parsed: ParsedFile, reference: str, lines: list[FileLine]) -> None:
    for at, column in enumerate((SELL, BUY, DATE)):
        by_value: dict[object, list[FileLine]] = defaultdict(list)
        for line in lines:
            if column not in line.faulty:
                by_value[_terms(line)[at]].append(line)
        usual = max(by_value, key=lambda value: len(by_value[value]), default=None)
        for value in by_value.keys() - {usual}:
            for line in by_value[value]:
                theirs = f"row {by_value[usual][0].row} has {usual or 'none'} under the same reference, {reference}"
                parsed.fault(line, column, f"is {value or 'blank'}, but {theirs}")
                line.faulty.add("group")
    first: dict[str, int] = {}
    for line in lines:
        if line.account and (row := first.setdefault(line.account, line.row)) != line.row:
            detail = f"{line.account} is in this exchange twice, in rows {row} and {line.row}: combine or remove one"
            parsed.fault(line, ACCOUNT, detail)


def _by_pair(lines: list[FileLine]) -> dict[tuple[str, str | None], list[FileLine]]:
    by_pair = defaultdict(list)
    for line in lines:
        if line.sell and not line.faulty & {SELL, BUY}:
            by_pair[line.sell, line.buy].append(line)
    return by_pair


def check_pairs(parsed: ParsedFile, stored_rows: set[int], pairs: Pairs) -> None:
    """Hold back rows that give a pool two mirrors or both sides, unless the mirror map says which is right."""
    by_pair = _by_pair(parsed.lines)
    first: dict[str, tuple[str, str | None]] = {}  # the likeliest pair that each CUSIP is in
    for pair in sorted(by_pair, key=lambda p: (by_pair[p][0].row not in stored_rows, not p[1], -len(by_pair[p]))):
        sell, buy = pair
        rivals = (first.setdefault(cusip, pair) for cusip in pair if cusip)
        other = next((rival for rival in list(rivals) if rival != pair and (buy or rival[0] != sell)), None)
        if not other or pairs.verdict(sell) == "verified":
            continue
        row = by_pair[other][0].row
        if sell == other[0]:
            column, detail = BUY, f"is {buy}, but row {row} gives {sell} the mirror {other[1]}"
        elif buy == other[1]:
            column, detail = BUY, f"is {buy}, but row {row} gives that mirror to {other[0]}"
        else:
            both = sell if sell == other[1] else buy
            column, detail = SELL, f"{both} is on the other side in row {row}: the sides may be swapped"
        for line in by_pair[pair]:
            if line.row not in stored_rows:
                parsed.fault(line, column, detail)
        if doubted := [line for line in by_pair[other] if line.row not in stored_rows and "pair" not in line.faulty]:
            detail = f"{other[0]} is held back: row {by_pair[pair][0].row} contradicts its pair"
            parsed.warnings.append(RowProblem(row, None, detail))
            for line in doubted:
                line.faulty.add("pair")


def check_spellings(parsed: ParsedFile, stored_rows: set[int], listed: Collection[str]) -> None:
    """Refuse two accounts that differ only in case or leading zeros, unless the firm's settings list both."""
    spellings: dict[str, dict[str, int]] = defaultdict(dict)
    for line in parsed.lines:
        if line.account:
            spellings[account_key(line.account)].setdefault(line.account, line.row)
    for line in parsed.lines:
        if line.account and line.account not in listed and not (line.row in stored_rows or ACCOUNT in line.faulty):
            others = (found for found in spellings[account_key(line.account)].items() if found[0] != line.account)
            if other := next(others, None):
                detail = f"{line.account} may be the account that row {other[1]} spells {other[0]}: spell it one way"
                parsed.fault(line, ACCOUNT, detail)


def face_of(lines: list[FileLine]) -> Decimal:
    return sum((line.face for line in lines if line.face), Decimal(0))


def left_out(lines: list[FileLine], groups: dict[str, list[FileLine]], sent: set[str], pairs: Pairs) -> list[HeldBack]:
    """Return the exchanges that are not sent, with their rows.

    A row whose exchange is uncertain is counted with one that it may belong to, or else with its own pool's rows.
    """
    names = {line.row: name for name, members in groups.items() for line in members}
    held: dict[object, list[FileLine]] = defaultdict(list)
    homes: dict[Terms, str] = {}
    strays = []
    for line in lines:
        if (name := names.get(line.row)) in sent:
            continue
        if name and (line.reference or not line.faulty & _KEY_COLUMNS):
            held[name].append(line)
            for terms in _patterns(line):
                homes.setdefault(terms, name)
        else:
            strays.append(line)
    for line in strays:
        home = next((homes[terms] for terms in _possible(line, pairs) if terms in homes), None)
        held[home or (line.sell or line.written or line.buy, line.day)].append(line)
    return [
        HeldBack(
            key if isinstance(key, str) else None,
            rows[0].sell,
            sorted(line.row for line in rows),
            face_of(rows),
            "repeat" if any("repeat" in line.faulty for line in rows) else "error",
        )
        for key, rows in sorted(held.items(), key=lambda item: item[1][0].row)
    ]


def _patterns(line: FileLine) -> list[Terms]:
    return list(product(*((value, _ANY) for value in _terms(line))))


def _possible(line: FileLine, pairs: Pairs) -> list[Terms]:
    day = _ANY if DATE in line.faulty or not line.day else line.day
    if line.sell and line.faulty & {SELL, BUY}:  # good CUSIPs that make a bad pair: either may be the right one
        golds = sorted({pairs.gold_of.get(cusip, cusip) for cusip in (line.sell, line.buy) if cusip})
        by_gold: list[Terms] = [(gold, _ANY, day) for gold in golds]
        return [*by_gold, (_ANY, line.buy, day)] if line.buy else by_gold
    return [(line.sell or _ANY, line.buy or _ANY, day)]


class UnplacedRows:
    """Faulty rows whose exchange is uncertain. Any exchange that matches their readable cells may be missing a row."""

    def __init__(self, lines: list[FileLine], pairs: Pairs) -> None:
        self._rows: dict[Terms, int] = {}
        for line in lines:
            if "group" in line.faulty:  # it disagrees with its reference, which may be the cell that is wrong
                self._rows.setdefault(_terms(line), line.row)
            elif not line.reference and line.faulty & _KEY_COLUMNS:
                for terms in _possible(line, pairs):
                    self._rows.setdefault(terms, line.row)

    def row_fitting(self, line: FileLine) -> int | None:
        if not self._rows:
            return None
        return min((self._rows[terms] for terms in _patterns(line) if terms in self._rows), default=None)


def check_unverified(parsed: ParsedFile, stored_rows: set[int], pairs: Pairs, bought: set[str], allowed: bool) -> None:
    """Hold back pairs that the mirror map lacks, or whose sides look swapped, unless they are allowed.

    The evidence of a swap is the firm's completed exchanges and the file's other pairs. No CUSIP prefix is built in.
    """
    rows = _by_pair(parsed.lines)
    ways = Counter((sell[:n], buy[:n]) for sell, buy in rows if buy for n in _PREFIXES if sell[:n] != buy[:n])
    for (sell, buy), lines in rows.items():
        new = [line for line in lines if line.row not in stored_rows and not line.faulty]
        if not new or pairs.verdict(sell) == "verified":
            continue
        size = next((n for n in _PREFIXES if buy and ways[buy[:n], sell[:n]] >= ways[sell[:n], buy[:n]] > 0), 0)
        if sell in bought:
            detail = f"the sides may be swapped: {sell} was the 55 of a completed exchange"
        elif size and buy:
            detail = f"the sides may be swapped: other rows sell a {buy[:size]} CUSIP for a {sell[:size]} one"
        elif buy and pairs.loaded:
            detail = f"the pair is unverified: {sell} is not in the mirror map"
        else:
            continue
        if allowed:
            parsed.warnings.append(RowProblem(new[0].row, SELL, detail))
            continue
        advice = "If the pair is right, let unverified pairs through (--allow-unverified or allow_unverified)"
        parsed.errors.append(RowProblem(new[0].row, SELL, f"{detail}. {advice}"))
        parsed.choices.append("allow_unverified")
        for line in new:
            line.faulty.add("pair")
