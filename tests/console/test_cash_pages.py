import re

from gateway.store import tables
from tests.support.orders import ON, PLAIN, Placed
from tests.support.venue import BUY, VenueLeg, begin

CASH = {381: "1015000.00", 159: "500.00"}
DEALER = {453: 1, 448: "<b>GS", 447: "C", 452: 1}


def words(response):
    assert response.status_code == 200
    return " ".join(re.sub(r"<[^>]*>", " ", response.text).split())


def test_an_exchange_shows_each_legs_cash_and_marks_what_was_derived(desk, visit):
    exchange, sell, buy = begin(desk)
    reader, path = visit(desk, "reader"), f"/exchanges/{exchange['id']}"
    assert "Cash of" not in words(reader.get(path))
    desk.receive(sell.accepted(), buy.accepted(CASH), sell.allocated(), buy.allocated())
    sale, purchase = words(reader.get(path)).split("Cash of")[1:]
    assert "Principal Unknown Accrued interest Unknown Net money Unknown" in sale
    assert "Principal 1,015,000.00 Accrued interest 500.00 Net money † 1,015,500.00" in purchase
    assert f"{buy.exec_id} 1,000,000 101.50" in purchase
    assert "INCOME 400,000 † 406,000.00 † 200.00 † 406,200.00" in purchase


def test_a_float_that_was_shared_out_is_marked(desk, visit):
    exchange, sell, buy = begin(desk)
    kind, split = buy.allocated()
    desk.receive(sell.accepted(), buy.accepted(), sell.allocated(), (kind, re.sub(r"23521=.*?\|", "", split)))
    shown = words(visit(desk, "reader").get(f"/exchanges/{exchange['id']}"))
    assert "† 125.00 2 accounts 1,000,000 312.50 † Derived" in shown


def test_an_order_and_its_trade_show_the_dealer_and_each_fill(make_desk, visit):
    desk = make_desk(**ON)
    placed, reader = Placed(desk), visit(desk, "reader")
    desk.receive(placed.fill(900_000, {31: 101, 6: 101, 118: "909000.00"} | DEALER))
    first = placed.exec_id
    desk.receive(placed.fill(tags={32: 100_000, 31: 100, 6: "100.9", 118: "100000.00"} | DEALER))
    for path in (f"/orders/{placed.id}", f"/trades/{desk.trade(1)}"):
        shown = words(reader.get(path))
        for said in ("Net money 1,009,000.00", "Dealer &lt;b&gt;GS", f"{first} 900,000 101.00", "100,000 100.00"):
            assert said in shown


def test_a_screen_trade_and_its_break_lead_to_each_other(desk, visit):
    desk.receive(VenueLeg(BUY, None).accepted(PLAIN | {48: "3132DMKF2"}))
    desk.wait()
    reader = visit(desk, "reader")
    assert 'href="/console/breaks/B1"' in reader.get(f"/trades/{desk.trade(1)}").text
    for path in ("/breaks", "/breaks/B1"):
        assert f'href="/console/trades/{desk.trade(1)}"' in reader.get(path).text


def test_a_break_says_what_to_do_while_it_is_open(desk, visit):
    desk.receive(VenueLeg(BUY, "TIE1").accepted())
    desk.wait()
    reader = visit(desk, "reader")
    assert "What to do. Find the trade on the Tradeweb screen" in words(reader.get("/breaks/B1"))
    assert "Resolving releases any booking" in words(visit(desk, "trader").get("/breaks/B1"))
    desk.call("POST", "/v1/breaks/B1/resolve", {"reason": "Agreed by telephone"})
    assert "What to do" not in words(reader.get("/breaks/B1"))


def test_what_awaits_a_rebook_says_so(make_desk, visit):
    desk = make_desk(**ON)
    exchange, placed, reader = begin(desk)[0], Placed(desk), visit(desk, "reader")
    desk.receive(placed.fill())
    paths = (f"/exchanges/{exchange['id']}", f"/orders/{placed.id}", f"/trades/{desk.trade(1)}", "/trades")
    assert not any("Awaiting rebook" in words(reader.get(path)) for path in paths)
    with desk.gateway.database.write() as tx:
        table = tables.records
        for name, body in tx.execute(table.select().with_only_columns(table.c.id, table.c.body)).all():
            marked = body.replace('rebook":false', 'rebook":true')
            tx.execute(table.update().where(table.c.id == name).values(body=marked))
    assert all("Awaiting rebook" in words(reader.get(path)) for path in paths)
