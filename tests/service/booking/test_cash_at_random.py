"""Random fills, corrections, busts and duplicates from a venue that keeps its own book."""

import random
from decimal import ROUND_HALF_UP, Decimal

import pytest

from tests.service.booking.fills import bookings, trade, values
from tests.support.fills import CASH

TRADES = 12
ONLY_PRINCIPAL = "159= 118="


def cents(amount):
    return amount.quantize(Decimal("0.01"), ROUND_HALF_UP)


class Book:
    """One trade at the venue, in one of the ways in which venues report cash."""

    def __init__(self, rng):
        self.rng, self.fills, self.reports = rng, {}, []
        self.factor = rng.choice([Decimal(1), Decimal("0.81234567"), Decimal("0.05432109")])
        self.cumulative, self.averages, self.states_factor = (rng.random() < 0.5 for _ in range(3))
        self.left_out = rng.choice(["", "381=", "118=", "159=", ONLY_PRINCIPAL])

    def total(self, place):
        return sum(fill[place] for fill in self.fills.values())

    def report(self, exec_type, names="", last=False):
        name = f"E{self.rng.getrandbits(48)}"
        self.fills.pop(names, None)
        own = ""
        if exec_type != "H":
            face, price = self.rng.randint(1, 900) * 1000, Decimal(self.rng.randint(98 * 32, 103 * 32)) / 32
            principal, accrued = cents(face * self.factor * price / 100), cents(face * self.factor / 700)
            self.fills[name] = face, face * price, principal, accrued, principal + accrued
            gross = self.total(2) if self.cumulative else principal
            own = f"32={face} 31={price} 381={gross} 159={accrued} 118={principal + accrued} {self.left_out}"
        average = round(self.total(1) / self.total(0), 6) if self.averages and self.fills else 0
        self.reports.append(
            f"17={name} 150={exec_type} 39={2 if last else 1} 19={names} 38=9000000 14={self.total(0)} 6={average} "
            f"151={0 if last else 9_000_000 - self.total(0)} 228={self.factor if self.states_factor else ''} {own} "
            f"60=20270112-14:00:{len(self.reports):02}.000"
        )

    def play(self):
        self.report("F")
        for exec_type in self.rng.choices("FFGH", k=self.rng.randint(0, 4)):
            amends = exec_type != "F" and self.fills
            self.report(*((exec_type, self.rng.choice(list(self.fills))) if amends else ("F",)))
        self.report("F", last=True)
        if self.rng.random() < 0.4:
            self.report("G", self.rng.choice(list(self.fills)), last=True)
        sent = [*self.reports, self.rng.choice(self.reports)]
        return self.rng.sample(sent, len(sent)) if self.rng.random() < 0.3 else sent


@pytest.mark.parametrize("seed", range(3))
def test_what_is_booked_is_what_the_venue_has(desk, seed):
    rng = random.Random(seed)
    books = [Book(rng) for _ in range(TRADES)]
    order_ids = [trade(desk, *book.play()).order_id for book in books]
    desk.wait()
    booked = {event["data"]["order_id"]: event["data"] for event in bookings(desk)}
    assert desk.breaks() == []
    for order_id, book in zip(order_ids, books, strict=True):
        face, value, principal, accrued, net = map(book.total, range(5))
        cash = [principal, None, None] if book.left_out == ONLY_PRINCIPAL else [principal, accrued, net]
        assert values(booked[order_id], ("original_face", *CASH)) == [face, *cash], book.reports
        assert abs(Decimal(booked[order_id]["price"]) - value / face) <= Decimal("0.000001"), book.reports
    assert dict(desk.verify())["totals"] == f"{TRADES} trades agree with the journal's raw reports"
