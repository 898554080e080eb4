"""The venue's reports, as (MsgType, "tag=value|...")."""

from decimal import Decimal
from itertools import count

from tests.support.desk import GOLD, MIRROR, SPLIT

SELL, BUY = "2", "1"
_serial = count(1)


def float_on(face):
    return (Decimal(face) / 3200).quantize(Decimal("0.01"))


def written(fields):
    return "".join(f"{tag}={value}|" for tag, value in fields.items() if value is not None)


class VenueLeg:
    """One side at the venue. Each report takes `tags` that add to its own or, with None, take them away."""

    def __init__(self, side, tie, cl_ord_id=None, face=1_000_000, trade_date="20270112"):
        self.side, self.tie, self.cl_ord_id, self.face, self.trade_date = side, tie, cl_ord_id, face, trade_date
        self.cusip = GOLD if side == SELL else MIRROR
        self.order_id, self.exec_id, self.report_id = f"ORD{next(_serial)}", None, None

    def _instrument(self):
        return {54: self.side, 55: "[N/A]", 48: self.cusip, 22: 1, 167: "MBS", 75: self.trade_date, 64: "20270115"}

    def report(self, exec_type, ord_status, tags=None):
        self.exec_id = f"EXE{next(_serial)}"
        names = {37: self.order_id, 198: self.tie, 11: self.cl_ord_id, 17: self.exec_id}
        sizes = {38: self.face, 14: 0, 151: 0, 6: 0}
        return "8", written(names | {150: exec_type, 39: ord_status} | self._instrument() | sizes | (tags or {}))

    def traded(self, exec_type, ord_status, tags=None):
        paid = float_on(self.face) if self.side == BUY else None
        values = {32: self.face, 14: self.face, 31: "101.5", 6: "101.5", 7024: 19, 23521: paid}
        return self.report(exec_type, ord_status, values | (tags or {}))

    def terms(self, tags=None):
        return self.traded("7", "7", tags)

    def accepted(self, tags=None):
        return self.traded("F", "2", tags)

    def corrected(self, tags=None):
        return self.traded("G", "2", {19: self.exec_id} | (tags or {}))

    def busted(self, tags=None):
        return self.report("H", "4", {19: self.exec_id, 7024: 19} | (tags or {}))

    def exchange_id(self, account):
        return f"{sum(map(ord, account)) % 1000}{self.tie[3:]:0>6}" if self.tie else None

    def allocated(self, split=SPLIT, tags=None, *, replaces=False, ids=True):
        change = {71: 1, 795: self.report_id} if replaces else {71: 0}
        self.report_id = f"REP{next(_serial)}"
        head = {755: self.report_id, **change, 794: 4, 87: 0, 857: 1, 73: 1, 11: self.cl_ord_id or "MANUAL"}
        head |= {37: self.order_id, 198: self.tie, 124: 1, 32: self.face, 17: self.exec_id, **self._instrument()}
        entries = "".join(
            written({79: account, 80: face, 23506: self.exchange_id(account) if ids else None})
            + written({23521: float_on(face) if self.side == BUY else None})
            for account, face in split.items()
        )
        return "AS", written(head | {53: self.face, 6: "101.5"} | (tags or {})) + f"78={len(split)}|{entries}"


def legs_for(sent, **options):
    """The venue's two legs for the messages of one exchange. With no messages, it was begun on the screen."""
    tie, ids = f"TIE{next(_serial)}", [ref for message in sent for ref in message.all(11)]
    sell = ids[0] if ids else None
    buy = ids[1] if len(ids) > 1 else sell if sent and sent[0][35] == "AB" else None
    return VenueLeg(SELL, tie, sell, **options), VenueLeg(BUY, tie, buy, **options)


def completion(sell, buy, split=SPLIT):
    return [sell.accepted(), buy.accepted(), sell.allocated(split), buy.allocated(split)]


def begin(desk, reference="OMS-1", mode="pre", **changes):
    """Submit and send an exchange. Returns it, with the venue's legs."""
    exchange = desk.submit(reference, mode, **changes)
    return exchange, *legs_for(desk.send())


def complete(desk, reference="OMS-1", **changes):
    exchange, sell, buy = begin(desk, reference, **changes)
    desk.receive(*completion(sell, buy))
    assert desk.get(exchange)["status"] == "completed"
    return exchange, sell, buy
