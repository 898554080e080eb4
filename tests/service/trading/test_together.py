"""Where approval, repeats, uploads, amendments, repairs and restores meet."""

from dataclasses import replace

from gateway.service.access import tokens
from gateway.service.sessions import control
from gateway.service.sessions.numbers import NAME, new_row
from gateway.service.sessions.status_checks import ask_about_live_orders
from gateway.store import sessions
from tests.service.uploads.files import pair, row, text
from tests.support.desk import GOLD, MIRROR, order, shares
from tests.support.orders import ON, Placed
from tests.support.venue import BUY, SELL, VenueLeg, begin, complete, completion, legs_for

LOST = "X2S41FKC0497PTA"


def token(desk, name, role="trader", **limits):
    return {"Authorization": "Bearer " + tokens.create_token(desk.gateway, name, tokens.Role(role), "test", **limits)}


def upload(desk, data, query=""):
    return desk.http.post(f"/v1/imports{query}", content=data)


def test_nothing_gets_round_an_approval(make_desk):
    desk = make_desk(approval={"above_face": 900_000}, **ON)
    bob = token(desk, "bob")
    sent = upload(desk, text(row(face=500_000, **pair(1)), row(face=500_000, **pair(2))), "?confirm=true").json()
    assert desk.http.post(f"/v1/imports/{sent['id']}/decline", headers=bob).status_code == 200
    again = desk.call(
        "POST", f"/v1/exchanges/{desk.items('/v1/exchanges')[0]['id']}/send-again?confirm=true", None, 201
    )
    assert (again["status"], desk.send()) == ("awaiting_approval", [])
    assert "A1 covered, which was declined" in again["upload"]["approval"]["warnings"][0]

    placed = Placed(desk, mode="none", original_face="1000")
    placed.act("amend", {"original_face": "2000000"})
    assert "awaits approval" in placed.act("amend", {"limit_price": "99"}, 409)["detail"]

    first = desk.submit("FIRST")
    assert desk.http.post(f"/v1/exchanges/{first['id']}/approve", headers=bob).status_code == 200
    sell, buy = legs_for(desk.send())
    desk.receive(sell.report("4", "4"), buy.report("4", "4"))
    second = desk.submit("SECOND")
    desk.receive(*completion(sell, buy))
    answer = desk.http.post(f"/v1/exchanges/{second['id']}/approve", headers=bob)
    assert (answer.status_code, desk.send()) == (409, []) and "sold for GROWTH by FIRST" in answer.text


def test_a_limited_trader_neither_reads_nor_decides_a_repair(make_desk):
    desk = make_desk(approval={"above_face": 5_000_000})
    name, gina = complete(desk)[0]["id"], token(desk, "gina", accounts=["GROWTH", "INCOME"])
    void = {"subject": name, "action": "void", "reason": "Meant for PENSION"}
    desk.call("POST", "/v1/repairs?dry_run=true", void, 422)
    desk.call("POST", "/v1/repairs", void, 202)
    assert desk.http.post("/v1/approvals/A1/approve", headers=token(desk, "root", "admin")).status_code == 200
    desk.call("POST", f"/v1/repairs/{name}-R1/undo", {"reason": "Not for PENSION"}, 202)
    for path in (f"exchanges/{name}", f"exchanges/{name}/timeline", "approvals", "events"):
        answer = desk.http.get(f"/v1/{path}", headers=gina)
        assert answer.status_code == 200 and "PENSION" not in answer.text, path
    assert desk.http.post("/v1/approvals/A2/approve", headers=gina).status_code == 404


def test_what_a_restore_lost_is_asked_about_and_never_sent_from_guessed_terms(make_desk):
    desk = make_desk(**ON)
    placed = Placed(desk, mode="none")
    placed.cl_ord_id += "G1"
    legs = VenueLeg(SELL, "TIE1", f"{LOST}-S"), VenueLeg(BUY, "TIE1", f"{LOST}-B")
    desk.receive(placed.report("5", "0", {38: 500_000}), *(leg.report("0", "0") for leg in legs))
    repair = {"subject": LOST, "action": "reference", "reason": "From the OMS"}
    desk.call("POST", "/v1/repairs", repair | {"reference": "R" * 33}, 422)
    desk.call("POST", "/v1/repairs", repair | {"reference": "OMS-1"})
    desk.wait()
    assert [(b["kind"], b["exchange"]) for b in desk.items("/v1/breaks")] == [("unknown_order", placed.id)]
    placed.act("amend", {"limit_price": "99"}, 409)

    desk.call("POST", "/v1/lists", {"name": "L", "exchanges": [order(), order("NEW")]}, 409)
    mine = order(allocations=shares({"OTHER": 1_000_000}))
    assert desk.http.post("/v1/exchanges", json=mine, headers=token(desk, "o", accounts=["OTHER"])).status_code == 409

    live = [f"{LOST}-S", f"{LOST}-B"]
    desk.call("POST", f"/v1/exchanges/{LOST}/status-request", None, 202)
    assert [sent[11] for sent in desk.send()] == live
    control.reset_numbers(desk.gateway.database, desk.settings.fix, "ann", "new day")
    desk.work()
    with desk.gateway.database.write() as tx:
        sessions.put(tx, sessions.lock(tx, new_row(NAME, desk.settings.fix, desk.now))._replace(logged_on=True))
    off = desk.settings.model_copy(update={"orders": desk.settings.orders.model_copy(update={"enabled": False})})
    ask_about_live_orders(replace(desk.gateway, settings=off))
    assert [sent[11] for sent in desk.send()] == [*live, placed.cl_ord_id]

    desk.receive(*(leg.report("4", "4") for leg in legs))
    assert "without its accounts" in desk.call("POST", f"/v1/exchanges/{LOST}/send-again", None, 409)["detail"]
    desk.verify()


def test_a_swapped_row_is_held_back_only_on_evidence(desk):
    def doubted(*rows):
        return [w["row"] for w in upload(desk, text(*rows)).json()["errors"] if "swapped" in w["detail"]]

    right, swapped = [row(**pair(n)) for n in range(3)], [row(sell=pair(n)["buy"], buy=pair(n)["sell"]) for n in (7, 8)]
    backwards = row(sell=MIRROR, buy=GOLD)
    assert (doubted(*right, row()), doubted(*right, *swapped), doubted(*right, backwards)) == ([], [5, 6], [])
    complete(desk)
    assert doubted(*right, backwards) == [5]


def test_what_released_programs_send_still_holds(desk):
    name = begin(desk)[0]["id"]
    for path in (f"exchanges/{name}/timeline", "events", "results", "actions", "trades"):
        assert desk.http.get(f"/v1/{path}?limit=5&order=newest&id=1&reload=1&version=2&ts=3").status_code == 200
    desk.call("POST", "/v1/halt?dry_run=false", {"reason": "test"})
    refusal = upload(desk, text(row()), "?confirm=true")
    assert refusal.status_code == 409 and "halted" in refusal.json()["detail"]
