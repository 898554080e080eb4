"""A trade or an exchange that was done on the screen, in the pure core."""

from tests.domain.bench import Core
from tests.domain.checker import live_rows
from tests.support.fills import CASH, allocation, execution
from tests.support.venue import BUY, VenueLeg, legs_for


class Screen(Core):
    def __init__(self):
        super().__init__([])

    def report(self, leg, *reports):
        for text in reports:
            self.receive([execution(leg, self.now, text)])

    def breaks(self):
        """Let the grace run out, and return the kinds of the open breaks."""
        return sorted({found.kind for found in self.settle()})

    @property
    def booked(self):
        """The one trade or exchange that the OMS holds."""
        [view] = self.book.values()
        return view

    def lines(self):
        """Return the line of each live STP row."""
        return [written.line for _, written in live_rows(self.rows)]


class Traded(Screen):
    def __init__(self, *reports, side=BUY):
        super().__init__()
        self.leg = VenueLeg(side, None)
        self.more(*reports)

    def more(self, *reports):
        self.report(self.leg, *reports)

    def allocate(self, *accounts, **options):
        self.receive([allocation(self.leg, *accounts, **options)])


class Exchanged(Screen):
    def __init__(self):
        super().__init__()
        self.sell, self.buy = legs_for([])


def values(view, names=CASH):
    return [getattr(view, name) for name in names]


def cash_in(line):
    return [line.principal, line.accrued, line.net_money]
