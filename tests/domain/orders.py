"""An ordinary order in the pure core, and the venue's reports on it written as "tag=value ..."."""

from datetime import date, timedelta
from decimal import Decimal

from gateway.domain.facts import Amendment, CancelRequest, OrderRequest, Sent
from tests.domain.bench import Core
from tests.domain.checker import live_rows
from tests.support.desk import MIRROR, MORNING
from tests.support.venue import written

ID = "O00000000000001"
ORDER = f"{ID}-B"


def report(text, number, *, ours=True):
    """`number` gives its TransactTime(60) and ExecID(17). In 11 and 41, X is our order, and G1 or C1 follow it."""
    fields = {35: "8", 37: "A", 11: "X" if ours else "", 17: f"E{number}", 54: 1, 48: MIRROR, 22: 1, 167: "MBS"}
    fields |= {75: "20270112", 64: "20270115", 60: f"{MORNING + timedelta(seconds=number):%Y%m%d-%H:%M:%S}", 38: 10_000}
    fields |= {int(tag): value for tag, value in (field.split("=") for field in text.split())}
    fields |= {tag: ORDER + fields[tag].removeprefix("X") for tag in (11, 41) if fields.get(tag)}
    if fields.get(32):
        fields.setdefault(31, 100)
    return fields.pop(35), written({tag: value for tag, value in fields.items() if value != ""})


class Ordered(Core):
    """A buy of 10,000 that has been sent."""

    def __init__(self, face=10_000, limit=None):
        request = OrderRequest(ID, MORNING, "ORD", "buy", MIRROR, Decimal(face), date(2027, 1, 15), "none", limit)
        super().__init__([request, Sent(ORDER, 0)])

    @property
    def order(self):
        return self.orders[ID]

    def step(self, text):
        """Send "amend G1 FACE LIMIT" or "cancel C1", or else receive a report."""
        verb, *rest = text.split()
        if verb == "amend":
            terms = [Decimal(value) for value in rest[1:]]
            previous = next((a.cl_ord_id for a in self.order.amendments[::-1] if a.status == "confirmed"), ORDER)
            self.file([Amendment(ORDER + rest[0], self.position, self.now, previous, *terms), Sent(ORDER + rest[0], 0)])
        elif verb == "cancel":
            self.file([CancelRequest(ORDER + rest[0], self.position), Sent(ORDER + rest[0], 0)])
        else:
            self.receive([report(text, self.position + 1)])


def booked(core):
    """The trade date, face and price of each trade that the OMS holds, which the STP rows must hold too."""
    held = [(v.trade_date.day, getattr(v, "filled_face", v.original_face), v.price) for v in core.book.values()]
    rows = [(h.ticket.trade_date.day, row.line.face, h.ticket.details.price) for h, row in live_rows(core.rows)]
    assert sorted(held) == sorted(rows)
    return sorted(held)
