"""Every field that we send, under each way of flagging an exchange."""

import pytest

from tests.service.booking.helpers import PAIR, SINGLE, allocate, at, cancel, on_terms, submit_list
from tests.support.desk import GOLD, MIRROR
from tests.support.venue import begin, complete

ENVELOPE = (8, 9, 10, 34, 49, 52, 56)
TRADER = "448=desk@example.com 447=C 452=11"
FLAGS = {
    "instruction": f"453=1 {TRADER} 22632=FMEX",
    "broker_code": f"453=2 {TRADER} 448=FMEX 447=D 452=1",
    "channel": f"453=1 {TRADER}",
}
ACCOUNTS = "78=2 79=GROWTH 80=600000 79=INCOME 80=400000"
ORDER = f"{ACCOUNTS} 63=6 64=20270115 75=20270112 38=1000000 40=1"
NOW = "60=20270112-15:00:00.000"
SALE, PURCHASE = (f"54={side} 55=[N/A] 48={cusip} 22=1 167=MBS" for side, cusip in ((2, GOLD), (1, MIRROR)))
BOTH = "54=B 55=[N/A] 167=MLEG"


def check(sent, expected):
    """The same fields, and each repeated tag's values in the same order."""
    found = [(tag, value) for tag, value in sent.fields if tag not in ENVELOPE]
    wanted = [(int(tag), value) for tag, value in (field.split("=") for field in expected.split())]
    assert sorted(found, key=lambda field: field[0]) == sorted(wanted, key=lambda field: field[0])


@pytest.mark.parametrize("flag", FLAGS)
def test_orders_of_options_a_b_and_c(make_desk, flag):
    desk = make_desk(profile={"exchange_flag": flag})
    styles = {"A": SINGLE, "B": PAIR, "C": {}}
    a, b, c = (desk.submit(name, trader="desk@example.com", **style)["id"] for name, style in styles.items())
    single, sell, buy, multileg = desk.send()
    common = f"{ORDER} {FLAGS[flag]} {NOW}"
    check(single, f"35=D 11={a}-S {SALE} {common}")
    check(sell, f"35=D 11={b}-S {SALE} {common} 5975={b}")
    check(buy, f"35=D 11={b}-B {PURCHASE} {common} 5975={b}")
    legs = " ".join(
        f"600=[N/A] 602={cusip} 603=1 609=MBS 624={side} 687=1000000 654={c}-{letter}"
        for cusip, side, letter in ((GOLD, 2, "S"), (MIRROR, 1, "B"))
    )
    check(multileg, f"35=AB 11={c}-M {BOTH} 555=2 {legs} {common}")


@pytest.mark.parametrize("flag", FLAGS)
@pytest.mark.parametrize("style", [SINGLE, {}], ids=["D", "E"])
def test_lists_of_options_d_and_e(make_desk, flag, style):
    desk = make_desk(profile={"exchange_flag": flag})
    entries = []
    for name in (exchange["id"] for exchange in submit_list(desk, trader="desk@example.com", **style)):
        both = [f"11={name}-S {SALE} 5975={name}", f"11={name}-B {PURCHASE} 5975={name}"]
        entries += [f"11={name}-S {SALE}"] if style else both
    orders = " ".join(f"{entry} 67={n} {ORDER} {FLAGS[flag]}" for n, entry in enumerate(entries, 1))
    check(*desk.send(), f"35=E 66=L1 394=3 68={len(entries)} 73={len(entries)} {orders}")


@pytest.mark.parametrize("flag", FLAGS)
def test_instructions_quote_the_terms_even_after_a_restatement(make_desk, flag):
    desk = make_desk(profile={"exchange_flag": flag})
    exchange, sell, buy = on_terms(desk, **SINGLE)
    name, terms = exchange["id"], (sell.exec_id, buy.exec_id)
    desk.receive(sell.report("5", "5", at(9)))
    common = (
        f"35=J 71=0 626=2 857=1 73=1 198={sell.tie} 124=1 32=1000000 31=101.5 53=1000000 6=101.5 75=20270112 {ACCOUNTS}"
    )
    common += " 38=1000000 799=101.5 800=1000000 63=6 64=20270115 381=1015000.00"
    first, second = allocate(desk, exchange)
    check(first, f"{common} 5975={name} 70={name}-SJ1 11={name}-S 37={sell.order_id} 17={terms[0]} {SALE}")
    check(second, f"{common} 5975={name} 70={name}-BJ1 11=MANUAL 37={buy.order_id} 17={terms[1]} {PURCHASE}")


@pytest.mark.parametrize("flag", FLAGS)
def test_cancels_and_status_requests_name_the_order(make_desk, flag):
    desk = make_desk(profile={"exchange_flag": flag})
    (single, sell, _), (multileg, _, _) = begin(desk, "A", **SINGLE), begin(desk, "C")
    desk.receive(sell.report("0", "0"))
    for exchange, letter, fields in ((single, "S", f"{SALE} 37={sell.order_id}"), (multileg, "M", BOTH)):
        ref = f"{exchange['id']}-{letter}"
        desk.call("POST", f"/v1/exchanges/{exchange['id']}/status-request", {}, 202)
        enquiry, request = cancel(desk, exchange)
        check(enquiry, f"35=H 11={ref} {fields}")
        check(request, f"35=F 41={ref} 11={ref}C1 38=1000000 60=20270112-15:00:00.010 {fields}")


def test_allocation_reports_are_not_acknowledged_by_default(desk):
    complete(desk)
    assert desk.send() == []


def test_allocation_reports_are_acknowledged_if_the_profile_says_so(make_desk):
    desk = make_desk(profile={"acknowledge_allocation_reports": True})
    _, *legs = complete(desk)
    for sent, leg in zip(desk.send(), legs, strict=True):
        check(sent, f"35=AT 755={leg.report_id} 70={leg.report_id} 87=0 60=20270112-15:00:00.010")
