"""Holds back a pair that may be wrong: its sides look swapped, or the mirror map lacks it."""

from collections import Counter, defaultdict

from gateway.service.trading.pairs import Pairs
from gateway.service.uploads.headings import BUY, SELL
from gateway.service.uploads.results import RowProblem
from gateway.service.uploads.rows import Line, Reading

_PREFIXES = 4, 5, 6  # the first six characters of a CUSIP name its issuer


def check_unverified(reading: Reading, stored_rows: set[int], pairs: Pairs, bought: set[str], allowed: bool) -> None:
    """The evidence is the firm's own: its completed exchanges, and the file's other pairs. No prefix is built in."""
    rows: dict[tuple[str, str | None], list[Line]] = defaultdict(list)
    for line in reading.lines:
        if line.sell and not line.faulty & {SELL, BUY}:
            rows[line.sell, line.buy].append(line)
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
            reading.warnings.append(RowProblem(new[0].row, SELL, detail))
            continue
        advice = "If the pair is right, let unverified pairs through (--allow-unverified or allow_unverified)"
        reading.errors.append(RowProblem(new[0].row, SELL, f"{detail}. {advice}"))
        reading.choices.append("allow_unverified")
        for line in new:
            line.faulty.add("pair")
