"""Someone who is limited to GROWTH, at a desk that also trades for HUSH."""

import io
import json
import re
import socket
import threading
import zipfile
from decimal import Decimal
from types import SimpleNamespace

import httpx
import uvicorn

from gateway.bootstrap import web_app
from gateway.console import app
from gateway.domain.views.share import share_of
from gateway.service.access import sign_ins, tokens
from gateway.stp.rows import RowFormat
from tests.support import orders
from tests.support.desk import GOLD, MIRROR, order, shares
from tests.support.venue import begin, legs_for

OWN, SHARED, THEIRS = {"GROWTH": 1_000_000}, {"GROWTH": 640_000, "HUSH": 3_171_717}, {"HUSH": 5_252_525}
# The other account, its references, its faces, and the shared total, from which its face would follow.
FACES, FLOATS = "3,?171,?717|5,?252,?525|3,?811,?717", r"991\.16|1,?191\.16|1,?641\.41"
CASH = "1,?609,?646|2,?665,?656|1,?934,?446"  # at a factor of 0.5 and a price of 101.5
SECRETS = re.compile(rf"HUSH|(?<![\w.])({FACES}|{FLOATS}|{CASH})")
FIRM_WIDE = re.compile(
    "message|evidence|break|repair|note|wait|actions|audit|session|status$|cme|token|halt|resume|days|reconcil|rebook"
)
NOTE, REASON = {"text": "Seen"}, {"reason": "Seen"}
BODIES = {
    "amend_order": {"original_face": "2000000"},
    "resolve_break": REASON,
    "resolve_breaks": REASON | {"ids": ["B1"]},
}
BODIES |= dict.fromkeys(("add_note", "add_order_note", "add_exchange_note"), NOTE)


def terms(split):
    return {"original_face": str(sum(split.values())), "allocations": shares(split)}


def limited(desk, role="trader", accounts=("GROWTH",), name="growth"):
    token = tokens.create_token(desk.gateway, f"{name}-{role}", tokens.Role(role), "test", accounts=accounts)
    return token, {"Authorization": f"Bearer {token}"}


def sheet(**faces):
    rows = (f"{GOLD},{MIRROR},{account},{face},2027-01-20\n" for account, face in faces.items())
    return "sell_cusip,buy_cusip,account,original_face,settlement_date\n" + "".join(rows)


def traded(desk, reference, split):
    exchange = desk.submit(reference, **terms(split))
    sell, buy = legs_for(desk.send(), face=sum(split.values()))
    cash = {228: "0.5", 159: "0"}
    desk.receive(sell.accepted(cash), buy.accepted(cash), sell.allocated(split), buy.allocated(split))
    return SimpleNamespace(id=exchange["id"], sell=sell, buy=buy)


def a_days_work(desk):
    """Returns the ids of what is wholly GROWTH's, of what is shared, and of the rest."""
    made = []
    for name, split in (("OWN", OWN), ("SHARED", SHARED), ("HUSH", THEIRS)):
        filled = orders.Placed(desk, f"{name}-O", "pre", **terms(split))
        filled.face = sum(split.values())
        desk.receive(filled.fill(filled.face), filled.split(split))
        live = orders.Placed(desk, f"{name}-LIVE", "pre", **terms(split))
        made.append([traded(desk, f"{name}-X", split).id, filled.id, live.id])
    listed = [
        order(f"{name}-L", **terms(split)) for name, split in (("OWN", OWN), ("SHARED", SHARED), ("HUSH", THEIRS))
    ]
    for ids, exchange in zip(
        made, desk.call("POST", "/v1/lists", {"name": "L", "exchanges": listed}, 201)["exchanges"], strict=True
    ):
        ids.append(exchange["id"])
    desk.send()
    # The venue gives the 45 of GROWTH's exchange to another account, which a break then names.
    broken, sell, buy = begin(desk, "BROKEN", **terms(OWN))
    desk.receive(sell.accepted(), buy.accepted(), sell.allocated({"HUSH": 1_000_000}), buy.allocated(OWN))
    desk.wait()
    assert "HUSH" in desk.get(broken)["waiting_for"]
    made[2].append(desk.submit("HUSH-BIG", **terms({"HUSH": 50_000_000}))["id"])
    made[2].append(desk.submit("HUSH-LATER", "post")["id"])
    hush = desk.http.post("/v1/imports?confirm=true&allow_repeat=true&filename=HUSH", content=sheet(HUSH=5_252_525))
    made[2].append(hush.json()["id"])
    made[1].append(desk.submit("SHARED-ENDED", **terms(SHARED))["id"])
    desk.call("POST", f"/v1/exchanges/{made[1][-1]}/cancel", {"reason": "HUSH said no"}, 202)
    return [*made[0], *talked_about(desk)], [*made[1], broken["id"]], made[2]


def talked_about(desk):
    """What is wholly GROWTH's, with HUSH named in every text that a person or the venue can write."""
    said, tagged = {"reason": "HUSH sells this today"}, {"metadata": {"desk": "HUSH"}}
    checker = desk.bearer("trader")
    big = terms({"GROWTH": 30_000_000})
    desk.submit("HUSH-FIRST", **terms({"HUSH": 30_000_000}) | {"allocation_mode": "post", "allocations": None})
    declined, withdrawn, approved = (desk.submit(name, **big, **tagged)["id"] for name in ("NO", "BACK", "YES"))
    desk.call("POST", f"/v1/exchanges/{withdrawn}/cancel", said, 202)
    upload = desk.http.post(
        "/v1/imports?confirm=true&allow_repeat=true",
        content=f"reference,{sheet(GROWTH=31_000_000)}".replace(f"\n{GOLD}", f"\nUP,{GOLD}"),
        headers=limited(desk, name="uploader")[1],
    ).json()["id"]
    for path in (f"exchanges/{declined}/decline", f"exchanges/{approved}/approve", f"imports/{upload}/decline"):
        assert desk.http.post(f"/v1/{path}", json=said, headers=checker).status_code == 200
    desk.call("POST", f"/v1/exchanges/{approved}/notes", {"text": "HUSH rang"}, 201)
    desk.send()
    rejected, stubborn, voided = (orders.Placed(desk, name, "pre", **terms(OWN), **tagged) for name in "RSV")
    desk.receive(rejected.report("8", "8", {58: "HUSH is short"}), voided.fill(), voided.split(OWN))
    desk.call("POST", "/v1/repairs", {"subject": voided.id, "action": "void"} | said, 202)
    repair = desk.items("/v1/approvals")[-1]["id"]
    desk.http.post(f"/v1/approvals/{repair}/approve", headers=limited(desk, "admin", None)[1]).raise_for_status()
    for action, body, answers in (("amend", {"original_face": "2000000"}, 2), ("cancel", said, 1)):
        stubborn.act(action, body)
        [sent] = desk.send()
        desk.receive(("9", f"37=O|11={sent[11]}|41={sent[41]}|39=0|434={answers}|58=HUSH is ahead|"))
    assert str(stubborn.shows("cancel_refusal", "amendments")).count("HUSH") == 2
    desk.call("POST", "/v1/halt", said)
    return [declined, withdrawn, approved, upload, rejected.id, stubborn.id, voided.id]


def text_of(response):
    if not response.content.startswith(b"PK"):
        return response.text + response.headers.get("location", "")
    with zipfile.ZipFile(io.BytesIO(response.content)) as archive:
        return "".join(archive.read(name).decode("latin-1") for name in archive.namelist())


def filled_in(path, ids, trades):
    path = path.replace("{form}", "xlsx").replace("{version}", "1")
    for start, names in (
        ("/exchanges/{", [name for name in ids if name[0] == "X"]),
        ("/orders/{", [name for name in ids if name[0] not in "XU"]),
        ("/imports/{", [name for name in ids if name[0] == "U"]),
        ("/trades/{", trades),
        ("/approvals/{", [f"A{number}" for number in range(1, 8)]),
        ("/lists/{", ["L"]),
        ("/breaks/{", ["B1"]),
        ("/days/{", ["2027-01-12"]),
    ):
        if start in path:
            return [re.sub(r"{[\w:]+}", name, path) for name in names]
    return [re.sub(r"{[\w:]+}", "1", path)]


def test_no_route_or_page_shows_or_changes_another_account(make_desk, visit):
    desk = make_desk(**orders.ON, approval={"above_face": 20_000_000})
    own, shared, theirs = a_days_work(desk)
    (token, headers), visitor = limited(desk), visit(desk)
    visitor.sign_in(token)
    before, answered = desk.items("/v1/events"), set()
    hidden = [*theirs, desk.get({"id": theirs[0]})["allocations"][0]["exchange_id"]]

    def check(name, aware, answer, asked=""):
        if not aware:
            assert answer.status_code == 403, answer.url
        assert not aware or "limited to some." not in answer.text, answer.url
        assert answer.status_code < 500, answer.url
        text = text_of(answer).replace(asked, "") if asked else text_of(answer)
        assert not SECRETS.search(text), (answer.url, SECRETS.search(text))
        assert not [found for found in hidden if found in text and found not in str(answer.url)], answer.url
        answered.update([name] * (answer.status_code < 400))

    body = {"allocations": shares(OWN), "replace": True}
    routes = [
        (method.upper(), path, operation["operationId"])
        for path, item in desk.call("GET", "/openapi.json")["paths"].items()
        for method, operation in item.items()
        if path.startswith("/v1")
    ]
    trades = [trade["id"] for trade in desk.items("/v1/trades")]
    stp_file = RowFormat("comma", 46).render({"trade_date": "2027/01/12", "trade_number": 1, "trade_state": "Accepted"})
    for method, path, name in routes:
        aware, reads = not FIRM_WIDE.search(path), method == "GET"
        for address in filled_in(path, [*(own if reads else ()), *shared, *theirs], trades)[: None if aware else 1]:
            sent = body if "alloc" in name else BODIES.get(name, {})
            given = {"content": stp_file} if "reconcil" in path else {"json": sent}
            check(name, aware, desk.http.request(method, address, headers=headers, **({} if reads else given)))
    for query in (
        "results?format=xlsx",
        "events?limit=1000",
        "results?account=HUSH",
        "exchanges?account=HUSH",
        "exchanges?reference=HUSH-X",
    ):
        check(query, True, desk.http.get(f"/v1/{query}", headers=headers))

    # The same pool and date give the same reference as the other account's upload.
    clash = desk.http.post("/v1/imports", content=sheet(GROWTH=700_000), headers=headers)
    check("clash", True, clash)
    assert "so these go as" in clash.text

    pages = [(method, r.path) for area in app.AREAS for r in area.router.routes for method in r.methods]
    for method, path in pages:
        aware, reads = not FIRM_WIDE.search(path), method == "GET"
        if path.startswith("/sign-") or (reads and path.endswith("/notes")):  # an empty form
            continue
        for address in filled_in(path, [*(own if reads else ()), *shared, *theirs], trades)[: None if aware else 1]:
            form = (
                None
                if reads
                else {"csrf": visitor.csrf, "split": "GROWTH\t100", "by": "percent", "ids": "B1", **NOTE, **REASON}
            )
            query = "?name=L" if path.startswith("/list") else "?id=B1" if path == "/breaks/resolve" else ""
            check(path, aware, visitor.http.request(method, f"/console{address}{query}", data=form))
    for text in ("HUSH", "HUSH-X", "HUSH-O", "L", "B1", *hidden):
        answer = visitor.get("/search", q=text)
        check("/search", True, answer, text if text != "L" else "")
        assert text in ("L", "B1") or "Nothing has that identifier" in answer.text

    assert desk.items("/v1/events") == before
    assert answered >= {"list_exchanges", "get_timeline", "list_trades", "list_events", "get_results", "get_list"}
    assert answered >= {"get_order", "list_orders", "/", "/exchanges/{id}", "/orders/{id}", "/trades/{id}", "/search"}
    assert all(SECRETS.search(desk.http.get(f"/v1/{path}").text) for path in ("exchanges", "events", "results"))
    assert re.search(r"<b>10</b> <span>in all", visitor.get("/exchanges").text)
    assert not SECRETS.search(streamed(desk, headers, desk.http.get("/v1/events?limit=1000", headers=headers).json()))


def streamed(desk, headers, page):
    """The stream as far as the last event of a page, with which it must agree."""
    server, lines = uvicorn.Server(uvicorn.Config(web_app(desk.gateway), log_config=None)), []
    with socket.create_server(("127.0.0.1", 0)) as listener:
        address = f"http://127.0.0.1:{listener.getsockname()[1]}/v1/events"
        (serving := threading.Thread(target=server.run, args=([listener],))).start()
        try:
            with httpx.stream(
                "GET", address, headers=headers | {"Accept": "text/event-stream"}, trust_env=False
            ) as got:
                data = (line[6:] for line in got.iter_lines() if line.startswith("data: "))
                lines = [next(data) for _ in page["items"]]
        finally:
            server.should_exit = True
            serving.join()
    assert list(map(json.loads, lines)) == page["items"]
    return "".join(lines)


def test_a_shared_exchange_is_shown_as_the_callers_part_and_pages_are_full(any_desk):
    desk, (_, headers) = any_desk, limited(any_desk, "reader")
    ids = [traded(desk, f"R{n}", split).id for n, split in enumerate((THEIRS, SHARED, THEIRS, OWN, THEIRS))]

    def get(path):
        return desk.http.get(f"/v1/{path}", headers=headers).json()

    first = get("exchanges?limit=1")
    [view], second = first["items"], get(f"exchanges?limit=1&cursor={first['next_cursor']}")
    assert (view["id"], second) == (
        ids[1],
        {"items": [desk.get({"id": ids[3]}) | {"repeat_of": None}], "next_cursor": None},
    )
    faces = view["sell"]["original_face"], view["buy"]["original_face"], view["requested"]["original_face"]
    assert (set(faces), Decimal(view["float_compensation"])) == ({"640000"}, 200)
    assert {Decimal(view[side]["principal"]) for side in ("sell", "buy")} == {324_800}
    assert [found["id"] for found in get("exchanges?account=GROWTH")["items"]] == [ids[1], ids[3]]
    assert [trade["original_face"] for trade in get("trades")["items"]] == ["640000"] * 2 + ["1000000"] * 2
    events = get("events")
    assert [(e["subject"], e["booking"]) for e in events["items"] if e["booking"]] == [
        (ids[1], "book"),
        (ids[3], "book"),
    ]
    assert int(events["next_cursor"]) == desk.items("/v1/events")[-1]["id"]


def test_a_booking_that_leaves_the_accounts_is_reversed_and_one_that_arrives_is_booked(desk):
    _, headers = limited(desk)
    made = traded(desk, "MOVES", OWN)
    for split in ({"HUSH": 1_000_000}, OWN):
        desk.receive(made.sell.allocated(split, replaces=True), made.buy.allocated(split, replaces=True))
    events = desk.http.get("/v1/events", headers=headers)
    assert [e["booking"] for e in desk.items("/v1/events") if e["booking"]] == ["book", "rebook", "rebook"]
    assert [e["booking"] for e in events.json()["items"] if e["booking"]] == ["book", "reverse", "book"]
    assert "HUSH" not in events.text


def feed(desk, headers):
    events = desk.http.get("/v1/events?limit=1000", headers=headers).json()["items"]
    return [
        (e["subject"], e["booking"], int(e["data"].get("filled_face") or e["data"]["original_face"]))
        for e in events
        if e["booking"]
    ]


def trade_ids(desk):
    return [trade["id"] for trade in desk.items("/v1/trades")]


def over_two_days(desk, mode, **changes):
    """An order that fills 400,000 on one day. Returns it, and what fills the other 600,000 on the next."""
    placed = orders.Placed(desk, mode=mode, **changes)
    desk.receive(placed.fill(400_000), placed.report("3", "3", {14: 400_000}))

    def next_day():
        desk.wait(86_400)
        placed.trade_date = "20270113"
        desk.receive(placed.fill(1_000_000))

    return placed, next_day


def test_a_shared_order_is_booked_only_with_its_accounts_and_then_day_by_day(make_desk):
    desk = make_desk(**orders.ON)
    _, headers = limited(desk)
    placed, next_day = over_two_days(desk, "pre", allocations=shares({"GROWTH": 600_000, "HUSH": 400_000}))
    assert feed(desk, headers) == []
    desk.receive(placed.split({"GROWTH": 240_000, "HUSH": 160_000}))
    next_day()
    first, second = trade_ids(desk)
    first_day = [(placed.id, "book", 240_000), (placed.id, "reverse", 0), (first, "book", 240_000)]
    assert feed(desk, headers) == first_day
    desk.receive(placed.split({"GROWTH": 360_000, "HUSH": 240_000}))
    assert feed(desk, headers) == [*first_day, (second, "book", 360_000)]
    view = desk.http.get(placed.path, headers=headers).json()
    assert (view["filled_face"], view["original_face"], view["differences"]) == ("600000", "600000", [])
    assert "HUSH" not in desk.http.get("/v1/events?limit=1000", headers=headers).text


def test_an_order_that_is_wholly_theirs_stays_booked_when_its_trades_take_over(make_desk):
    desk = make_desk(**orders.ON)
    (_, headers), (_, others) = limited(desk), limited(desk, "reader", ["HUSH"])
    placed, next_day = over_two_days(desk, "pre", allocations=shares(OWN))
    next_day()
    unallocated, (first, second) = feed(desk, headers), trade_ids(desk)
    assert [event[:2] for event in unallocated[:2]] == [(placed.id, "book"), (placed.id, "reverse")]
    assert (unallocated[2:], feed(desk, others)) == ([(first, "book", 400_000), (second, "book", 600_000)], [])
    desk.receive(placed.split({"HUSH": 600_000}))
    assert feed(desk, headers)[4:] == [(second, "reverse", 600_000)]
    assert feed(desk, others) == [(second, "book", 600_000)]


def test_one_days_accounts_do_not_make_the_whole_order_theirs(make_desk):
    desk = make_desk(**orders.ON)
    _, headers = limited(desk)
    placed, next_day = over_two_days(desk, "post")
    desk.receive(placed.split({"HUSH": 400_000}))
    next_day()
    placed.act("allocations", {"allocations": shares({"GROWTH": 600_000})})
    view = desk.http.get(placed.path, headers=headers).json()
    assert (view["original_face"], view["filled_face"], view["fills"], view["principal"]) == ("600000", "0", [], None)
    assert desk.http.post(f"{placed.path}/status-request", headers=headers).status_code == 403


def test_metadata_comes_back_only_to_the_accounts_that_wrote_it(make_desk, database_url):
    desk = make_desk(database_url)
    (_, headers), (_, wider) = limited(desk), limited(desk, "reader", ["GROWTH", "INCOME"])
    body = order("MINE", **terms(OWN), metadata={"book": "B7"})
    answers = [desk.http.post("/v1/exchanges", json=body, headers=headers).json() for _ in "12"]
    assert [answer["metadata"] for answer in answers] == [{"book": "B7"}] * 2
    assert desk.http.get(f"/v1/exchanges/{answers[0]['id']}", headers=wider).json()["metadata"] == {}
    other = desk.submit("OTHER", **terms({"GROWTH": 5_000}), metadata={"book": "HUSH"})["id"]
    assert desk.http.post(f"/v1/exchanges/{other}/cancel", headers=headers).json()["metadata"] == {}
    assert desk.http.post(f"/v1/exchanges/{other}/send-again", headers=headers).status_code == 403


def test_a_field_that_nobody_has_listed_is_withheld_at_every_depth(desk):
    view = desk.submit(**terms(OWN))
    for part in (view, view["sell"], view["allocations"][0], view["requested"]["allocations"][0]):
        part["remark"] = "HUSH"
    shown = share_of(view, frozenset(OWN))
    assert (shown["allocations"][0]["account"], "HUSH" in str(shown)) == ("GROWTH", False)


def test_a_limited_trader_trades_only_their_own_accounts(make_desk):
    desk = make_desk(**orders.ON, approval={"above_face": 1_500_000})
    _, headers = limited(desk)

    def post(path, body=None):
        return desk.http.post(f"/v1/{path}", json=body, headers=headers)

    for query in ("", "?dry_run=true"):
        refused = [
            post(f"exchanges{query}", order(**terms(SHARED))),
            post(f"exchanges{query}", order(mode="post")),
            post(f"orders{query}", orders.body(mode="pre")),
            post(f"lists{query}", {"name": "L", "exchanges": [order(**terms(OWN)), order("B", **terms(THEIRS))]}),
        ]
        assert [answer.status_code for answer in refused] == [403] * 4
    shared = desk.submit("SHARED")["id"]
    assert [post(f"exchanges/{shared}/cancel{query}").status_code for query in ("", "?dry_run=true")] == [403, 403]
    assert shared not in post("exchanges", order("SHARED", **terms(OWN))).text
    assert [post("exchanges", order("MINE", **terms(OWN))).status_code for _ in range(2)] == [201, 200]
    assert post(f"exchanges/{post('exchanges', order('MINE', **terms(OWN))).json()['id']}/cancel").status_code == 202
    desk.send()
    done = traded(desk, "DONE", OWN)
    assert post(f"exchanges/{done.id}/allocations", {"allocations": shares(), "replace": True}).status_code == 403
    assert desk.send() == []
    waiting = [desk.submit(name, **terms(split))["id"] for name, split in (("A", {"GROWTH": 2_000_000}), ("B", SHARED))]
    assert [found["subject"] for found in desk.http.get("/v1/approvals", headers=headers).json()["items"]] == waiting[
        :1
    ]
    assert [post(f"exchanges/{name}/approve").status_code for name in waiting] == [200, 403]
    assert post("approvals/A2/approve").status_code == 404


def test_figures_that_await_an_admin_neither_show_nor_stop_a_limited_approver(make_desk):
    desk = make_desk(**orders.ON, approval={"above_face": 1_500_000})
    _, headers = limited(desk)
    placed = orders.Placed(desk, mode="pre", **terms(OWN))
    desk.receive(placed.fill(tags={381: "1015000", 159: "1000", 118: "1020000"}))
    desk.wait()
    desk.call("POST", "/v1/breaks/B1/resolve", {"reason": "HUSH agrees", "accept_figures": True}, 202)
    desk.submit("BIG", **terms({"GROWTH": 2_000_000}))
    assert [found["id"] for found in desk.http.get("/v1/approvals", headers=headers).json()["items"]] == ["A2"]
    assert desk.http.post("/v1/approvals/A2/approve", headers=headers).status_code == 200


def test_a_limited_trader_uploads_their_own_accounts_and_finds_only_those_uploads(make_desk):
    desk = make_desk(approval={"above_face": 1})
    _, headers = limited(desk)
    colleague = tokens.create_token(desk.gateway, "colleague", tokens.Role.TRADER, "test", accounts=["GROWTH"])
    desk.http.post("/v1/imports", content=sheet(HUSH=900_000))
    for query, rows in (("", sheet(GROWTH=500_000, INCOME=500_000)), ("&allocate_later=true", sheet(GROWTH=500_000))):
        refused = desk.http.post(f"/v1/imports?confirm=true{query}", content=rows, headers=headers)
        assert (refused.status_code, "one of your own accounts" in refused.text) == (422, True)
    name = desk.http.post("/v1/imports?confirm=true", content=sheet(GROWTH=500_000), headers=headers).json()["id"]
    assert [found["id"] for found in desk.http.get("/v1/imports", headers=headers).json()["items"]] == [name]
    approved = desk.http.post(f"/v1/imports/{name}/approve", headers={"Authorization": f"Bearer {colleague}"})
    assert (approved.status_code, [sent[35] for sent in desk.send()]) == (200, ["E"])
    assert desk.http.post(f"/v1/imports/{name}/cancel", json={"reason": "No"}, headers=headers).status_code == 202


def test_signing_in_ends_the_earlier_sign_in_and_the_console_keeps_its_record(desk, visit):
    name, visitor = desk.submit()["id"], visit(desk, "trader")
    earlier = visitor.http.cookies["gateway_console"]
    visitor.sign_in("fgw_wrong")
    assert sign_ins.signed_in(desk.gateway, earlier)
    visitor.sign_in(visitor.token)
    assert sign_ins.signed_in(desk.gateway, earlier) is None
    visitor.get("/results.csv")
    visitor.post(f"/exchanges/{name}/cancel", reason="Wrong pool")
    visitor.post("/session", action="halt")
    visitor.post("/sign-out")
    taken = desk.items("/v1/actions?person=a-trader")
    assert list(dict.fromkeys(a["kind"] for a in taken)) == ["sign_in", "download", "withdraw", "refusal", "sign_out"]
    assert {action["reason"] for action in taken if action["kind"] == "withdraw"} == {"Wrong pool"}
    assert "unknown or revoked" in desk.items("/v1/actions?kind=refusal")[0]["reason"]
