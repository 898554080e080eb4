from gateway.domain.ids import BUY, Ref
from gateway.domain.notes import Undelivered
from gateway.service.access import tokens
from tests.console.test_pages import text_of
from tests.support.desk import shares
from tests.support.orders import ON, PLAIN, Placed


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


def test_a_bust_of_one_fill_is_said_on_the_order_and_its_trade(make_desk, visit):
    desk = make_desk(**ON)
    placed, reader = Placed(desk), visit(desk, "reader")
    desk.receive(placed.fill(400_000), placed.fill())
    assert "busted" not in reader.get(f"/orders/{placed.id}").text
    desk.receive(placed.report("H", "4", PLAIN | {19: placed.exec_id, 14: 400_000}))
    assert placed.shows("filled_face") == ("400000",)
    for path in (f"/orders/{placed.id}", f"/trades/{desk.trade(1)}"):
        assert "Tradeweb busted an execution" in reader.get(path).text


def test_an_orders_allocation_is_withdrawn_unless_it_may_have_been_sent(make_desk, database_url, visit):
    desk = make_desk(database_url, **ON)
    placed, trader = Placed(desk), visit(desk, "trader")
    desk.receive(placed.fill())
    placed.act("allocations", {"allocations": shares({"GRWOTH": 1_000_000})})
    path = f"/orders/{placed.id}/withdraw-allocation"
    assert "GRWOTH" in trader.get(path).text
    for _ in range(2):  # the second click changes nothing
        assert "Needs allocation" in text_of(trader.post(path))
    assert desk.send() == []

    placed.act("allocations", {"allocations": shares()})
    desk.note(
        Undelivered("in_doubt", (str(Ref(placed.id, BUY, "instruction", 2)),))
    )  # as a restore notes of all that is queued
    assert placed.shows("pending_allocation")[0]["status"] == "in_doubt"
    assert "Withdraw the allocation" not in trader.get(f"/orders/{placed.id}").text
    assert "can only be reallocated" in placed.act("allocations/withdraw", status=409)["detail"]


def test_a_limited_reader_is_not_told_that_nothing_of_a_shared_order_has_filled(make_desk, visit):
    desk = make_desk(**ON)
    placed, reader = Placed(desk, mode="pre"), visit(desk)
    desk.receive(placed.fill(400_000))
    reader.sign_in(tokens.create_token(desk.gateway, "lim", tokens.Role.READER, "test", accounts=["GROWTH"]))
    assert "Filled Not known yet" in text_of(reader.get(f"/orders/{placed.id}"))


def test_a_limited_reader_learns_that_an_amendment_was_declined_but_not_why(make_desk, visit):
    desk = make_desk(**ON, approval={"above_face": 5_000_000})
    placed, reader = Placed(desk, mode="pre", allocations=shares({"GROWTH": 1_000_000})), visit(desk)
    asked = placed.act("amend", {"original_face": "6000000"})["amendment_approval"]
    decision = {"decision": "decline", "reason": "INCOME needs the cash", "version": asked["version"]}
    visit(desk, "trader").post(f"/approvals/{asked['id']}", **decision)
    reader.sign_in(tokens.create_token(desk.gateway, "lim", tokens.Role.READER, "test", accounts=["GROWTH"]))
    shown = reader.get(f"/orders/{placed.id}").text
    assert "a-trader declined it." in shown and "INCOME" not in shown


def test_the_page_is_not_offered_while_orders_are_off(desk, visit):
    assert "/console/orders" not in visit(desk, "trader").get("/").text
