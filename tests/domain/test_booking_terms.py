"""What the OMS has booked, and each sign-off, are stored as digests of `booking_terms()`.

A change to its order, nesting or spelling would rebook every stored trade, so the texts and digests here never change.
"""

import pytest

from gateway.domain.facts import to_json
from gateway.domain.trade_groups.changes import terms_digest
from tests.domain.orders import Ordered
from tests.domain.trades import Exchanged, Traded
from tests.support.fills import WHOLE, tags

POOL = " 228=0.8 453=1 448=GS 447=C 452=1"


def exchange():
    core = Exchanged()
    core.sell.tie = core.buy.tie = "TIE1"
    sell = core.sell.accepted(tags("228=0.8 381=812000 159=500 118=812500"))
    core.receive([sell, core.buy.accepted(), core.sell.allocated(), core.buy.allocated()])
    return core.booked


def unallocated_exchange():
    core = Exchanged()
    core.receive([core.sell.accepted({23506: 7}), core.buy.accepted({23506: 7})])
    return core.booked


def order():
    core = Ordered()
    core.step("150=F 39=2 32=10000 14=10000 31=101 381=8080 159=8 118=8088" + POOL)
    return core.order


def trade():
    core = Traded(WHOLE + " 381=808000 118=809000" + POOL)
    core.allocate("GROWTH 600000", "INCOME 400000")
    return core.booked


PINNED = [
    (
        unallocated_exchange,
        '[[["3128MJ3P3","1000000","101.5",[null,null,null,null,"FMEX",[]]],'
        '["3132DMKF1","1000000","101.5",[null,null,null,null,"FMEX",[]]]],"2027-01-12","2027-01-15","7","312.50",[]]',
        "0b6ffa0d43bb4337",
    ),
    (
        exchange,
        '[[["3128MJ3P3","1000000","101.5",["812000","500","812500","0.8","FMEX",'
        '[["GROWTH","600000","487200.00","300.00","487500.00"],["INCOME","400000","324800.00","200.00","325000.00"]]]],'
        '["3132DMKF1","1000000","101.5",[null,null,null,null,"FMEX",[]]]],"2027-01-12","2027-01-15",null,"312.50",'
        '[["GROWTH","600000","475000001","187.50"],["INCOME","400000","443000001","125.00"]]]',
        "dc47e270048e3b52",
    ),
    (
        order,
        '["3132DMKF1","10000","101",["2027-01-12","2027-01-15"],["8080","8","8088","0.8","GS",[]]]',
        "a3e9f20675f4e5c2",
    ),
    (
        trade,
        '["3132DMKF1","1000000","101",["2027-01-12","2027-01-15"],["808000","1000","809000","0.8","GS",'
        '[["GROWTH","600000","484800.00","600.00","485400.00"],["INCOME","400000","323200.00","400.00","323600.00"]]]]',
        "975742e8777c0abb",
    ),
]


@pytest.mark.parametrize(("booked", "text", "digest"), PINNED, ids=[booked.__name__ for booked, _, _ in PINNED])
def test_booking_terms_and_their_digest_never_change(booked, text, digest):
    view = booked()
    assert (to_json(view.booking_terms()), terms_digest(view)) == (text, digest)
