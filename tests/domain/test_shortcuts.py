"""The usual fill skips most of the rules, for speed. It must come out as the rules would have had it."""

from decimal import Decimal
from random import Random

from gateway.domain import fills
from gateway.domain.cash.calculation import _Calculation
from tests.domain.bench import Core
from tests.support.venue import BUY, SELL, VenueLeg

ERRORS = [Decimal(text) for text in ("0.01", "-0.01", "0.02", "0.03", "-5", "100000", "-2000000")]


def reports_of(seed):
    """Up to four fills. Most are right, and the others each have a figure that is missing, wrong or cumulative."""
    chance = Random(seed)
    leg, factor = VenueLeg(chance.choice((BUY, SELL)), None), Decimal(chance.choice(("1", "0.8", "0.12345678")))
    faces, reports, gross = [chance.randint(1, 9) * 100_000 for _ in range(chance.randint(1, 4))], [], 0
    for number, face in enumerate(faces, 1):
        price = Decimal(chance.choice(("99.5", "101", "100.03125")))
        principal = round(face * factor * price / 100, 2)
        accrued = round(face * factor * Decimal(chance.choice(("0", "0.001", "0.002", "0.15", "0.16"))), 2)
        gross += principal
        tags = {17: f"E{number}", 38: sum(faces), 32: face, 14: sum(faces[:number]), 31: price, 228: factor}
        tags |= {381: principal, 159: accrued, 118: principal + accrued}
        error = chance.choice(ERRORS)
        faults = [
            {chance.choice((32, 31, 228, 381, 159, 118)): None},
            {(tag := chance.choice((381, 159, 118))): tags[tag] + error},
            {381: principal + error, 118: tags[118] + error},
            {381: gross},
            {228: "0.5"},
            {12: "25", 13: 3},
            {17: "E1"},
        ]
        tags |= chance.choice(faults) if chance.random() < 0.3 else {}
        reports.append(leg.report("F", "2" if number == len(faces) else "1", tags))
    if chance.random() < 0.2:
        reports.append(leg.report(chance.choice("GH"), "2", tags | {17: "C", 19: tags[17], 31: price + 1}))
    return reports


def outcome(reports):
    core = Core([])
    core.receive(reports)
    return core.settle(), core.trades, core.rows


def counted(function, results):
    return lambda *arguments: results.append(function(*arguments)) or results[-1]


def test_a_trade_is_the_same_with_and_without_the_shortcuts(monkeypatch):
    cases = [reports_of(seed) for seed in range(600)]
    shortcuts = {(_Calculation, "_beyond_doubt"): [], (fills, "_as_reported"): []}
    for (home, name), results in shortcuts.items():
        monkeypatch.setattr(home, name, counted(getattr(home, name), results))
    quick = [outcome(reports) for reports in cases]
    assert all(any(results) and not all(results) for results in shortcuts.values())
    assert 100 < sum(bool(breaks) for breaks, _, _ in quick) < 500

    for home, name in shortcuts:
        monkeypatch.setattr(home, name, lambda *_: None)
    for reports, expected in zip(cases, quick, strict=True):
        assert outcome(reports) == expected, reports
