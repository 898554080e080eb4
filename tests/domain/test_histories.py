"""Random histories of one order, told by a venue that keeps its own book, and delivered in any order."""

from decimal import ROUND_HALF_UP, Decimal
from random import Random

import pytest

from gateway.domain.lifecycle import WORKING
from tests.domain.bench import Core
from tests.domain.orders import Ordered, booked, report

FACE = 10_000


class Venue:
    def __init__(self, chance, *, ours, one_day):
        self.chance, self.ours, self.one_day, self.steps = chance, ours, one_day, []
        self.fills, self.face, self.live = {}, FACE, True  # each standing fill's day, face and price, by its ExecID
        self.day, self.order_id, self.amendments = 12, 0, 0
        for _ in range(chance.randint(1, 9)):
            chance.choice([self.fill] * 4 + [self.correct, self.bust, self.replace, self.next_day, self.status])()
        if self.left and chance.random() < 0.8:
            self.live = False
            self.say("150=4")

    @property
    def done(self):
        return sum(face for _, face, _ in self.fills.values())

    @property
    def left(self):
        return self.face - self.done if self.live else 0

    def say(self, text):
        status = "2" if self.done == self.face else "4" if not self.live else "1" if self.done else "0"
        name = f"G{self.amendments}" if self.amendments else "X" * self.ours
        state = f"37=N{self.order_id} 11={name} 75=202701{self.day} 38={self.face} 14={self.done} 151={self.left}"
        self.steps.append(f"{state} 39={status} 17=S{len(self.steps)} {text}")

    def execute(self, day, most, text):
        face, price = self.chance.choice([most, min(most, 1000), min(most, 2500)]), self.chance.choice([99, 100, 101])
        self.fills[f"S{len(self.steps)}"] = day, face, price
        self.say(f"{text} 32={face} 31={price}")

    def fill(self):
        if self.left:
            self.execute(self.day, self.left, "150=F")

    def correct(self):
        if self.fills:
            day, _, _ = self.fills.pop(name := self.chance.choice(list(self.fills)))
            self.execute(day, self.face - self.done, f"150=G 19={name}")

    def bust(self):
        if self.fills:
            del self.fills[name := self.chance.choice(list(self.fills))]
            self.say(f"150=H 19={name}")

    def replace(self):
        if self.ours and self.left:
            self.amendments, self.face = self.amendments + 1, self.done + self.chance.choice([1000, 5000, 12_000])
            self.order_id += self.chance.random() < 0.5
            self.steps.append(f"amend G{self.amendments} {self.face}")
            self.say("150=5")

    def next_day(self):
        self.day += bool(self.left and not self.one_day)

    def status(self):
        self.say("150=I 17=0")

    def trades(self):
        found = []
        for day in sorted({day for day, _, _ in self.fills.values()}):
            face, value = (
                sum(f * (p if by_price else 1) for d, f, p in self.fills.values() if d == day) for by_price in (0, 1)
            )
            found.append((day, face, (Decimal(value) / face).quantize(Decimal("1e-8"), ROUND_HALF_UP)))
        return found


def play(seed, *, lose):
    chance = Random(seed)
    # On a later day only CumQty(14) ties a report to an order that is not ours, so a loss there need not show.
    venue = Venue(chance, ours=seed % 4 != 0, one_day=lose and seed % 4 == 0)
    core = Ordered(FACE) if venue.ours else Core([])
    for step in venue.steps:
        if step.startswith("amend"):
            core.step(step)
    messages = [
        report(step, at, ours=venue.ours) for at, step in enumerate(venue.steps) if not step.startswith("amend")
    ]
    # Nothing can show the loss of the last report, nor of a correction that changes only a price.
    if lose and (losable := [m for m in messages[:-1] if "|150=G|" not in m[1]]):
        messages.remove(chance.choice(losable))
    messages += chance.sample(messages, chance.randint(0, min(2, len(messages))))
    if seed % 3:
        chance.shuffle(messages)
    for message in messages:
        core.receive([message])
    return venue, core, core.settle()


@pytest.mark.parametrize("seeds", [range(start, start + 150) for start in range(0, 600, 150)])
def test_the_surviving_executions_are_booked_and_the_order_is_live_while_the_venue_says_so(seeds):
    for seed in seeds:
        venue, core, breaks = play(seed, lose=False)
        assert (breaks, core.replay()) == ([], []), seed
        if venue.ours:
            assert (core.order.stage in WORKING, core.order.filled_face) == (bool(venue.left), venue.done), seed
        # While the order is live, its newest trade may be yet to book.
        assert booked(core) in (venue.trades(), venue.trades()[: -1 if venue.left else None]), seed


@pytest.mark.parametrize("seeds", [range(start, start + 150) for start in range(600, 1200, 150)])
def test_if_a_report_is_lost_the_booking_is_still_right_or_a_break_is_open(seeds):
    broken = 0
    for seed in seeds:
        venue, core, breaks = play(seed, lose=True)
        broken += bool(breaks)
        assert breaks or booked(core) in (venue.trades(), venue.trades()[: -1 if venue.left else None]), seed
    assert broken > len(seeds) / 4
