from tests.support.orders import ON, Placed


def test_a_trader_cancels_the_rest_of_an_order_and_allocates_what_filled(make_desk, visit):
    desk = make_desk(**ON)
    placed, trader, reader = Placed(desk), visit(desk, "trader"), visit(desk, "reader")
    path = f"/orders/{placed.id}"
    desk.receive(placed.fill(400_000))
    assert "400,000" in reader.get("/orders", status="part_filled").text
    assert "No order matches" in reader.get("/orders", status="completed").text
    assert 'id="cancel"' in trader.get(path).text
    assert 'id="cancel"' not in reader.get(path).text
    assert "what has filled stands" in trader.get(f"{path}/cancel").text
    trader.post(f"{path}/enquire")
    trader.post(f"{path}/cancel")
    desk.receive(placed.report("4", "4", {14: 400_000}))
    assert 'id="allocate"' in trader.get(path).text
    assert "add up to 400,000" in trader.get(f"{path}/allocate").text
    assert trader.post(f"{path}/allocate", split="A 1").status_code == 422
    assert "Requested face" in trader.confirm(f"{path}/allocate", split="A 400,000").text
    assert [message[35] for message in desk.send()] == ["H", "F", "J"]


def test_search_a_trade_and_a_break_lead_to_the_order(make_desk, visit):
    desk = make_desk(**ON)
    placed, reader = Placed(desk), visit(desk, "reader")
    desk.receive(placed.fill(2_000_000))
    for text in ("ORD-A", placed.cl_ord_id, placed.order_id):
        assert reader.get("/search", q=text).url.path == f"/console/orders/{placed.id}"
    for path in (f"/trades/{desk.trade(1)}", "/breaks", "/breaks/B1"):
        assert f'href="/console/orders/{placed.id}"' in reader.get(path).text


def test_the_page_is_not_offered_while_orders_are_off(desk, visit):
    assert "/console/orders" not in visit(desk, "trader").get("/").text
