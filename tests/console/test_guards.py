import re
from datetime import timedelta

import pytest

from gateway.console import app
from gateway.service.access import tokens
from tests.support.desk import order
from tests.support.venue import begin, complete

MARKUP = '"><i>x</i>'


def routes(method):
    found = (route for area in app.AREAS for route in area.router.routes if method in route.methods)
    paths = (route.path.replace("{form}", "csv") for route in found)
    return [re.sub(r"{\w+}", "1", path) for path in paths if not path.startswith("/sign-in")]


def test_every_route_needs_a_sign_in_and_a_bearer_token_is_not_one(desk, visit):
    http = visit(desk).http
    for method in ("GET", "POST"):
        for path in routes(method):
            answer = http.request(method, f"/console{path}", headers=desk.http.headers)
            assert answer.url.path == "/console/sign-in", path
    assert http.get("/").url.path == http.get("/console").url.path == "/console/sign-in"


def test_every_post_needs_its_own_csrf_token(desk, visit):
    admin, other = visit(desk, "admin"), visit(desk, "trader")
    for path in [*routes("POST"), "/sign-in"]:
        for wrong in ("", "é", other.csrf):
            answer = admin.post(path, csrf=wrong, token=admin.token)
            assert (answer.status_code, "out of date" in answer.text) == (403, True), path
    from_next_door = {"Sec-Fetch-Site": "same-site"}
    assert admin.http.post("/console/sign-out", data={"csrf": admin.csrf}, headers=from_next_door).status_code == 403


def test_a_reader_is_offered_no_action_and_may_take_none(desk, visit):
    [exchange] = desk.call("POST", "/v1/lists", {"name": "L", "exchanges": [order()]}, 201)["exchanges"]
    desk.receive(("8", "37=X|"))
    reader, trader = visit(desk, "reader"), visit(desk, "trader")
    offers = re.compile(r'/cancel|/allocate|/upload|name="reason"')
    for path in ("/?list_name=L", f"/exchanges/{exchange['id']}", "/breaks/B1"):
        assert not offers.search(reader.get(path).text)
        assert offers.search(trader.get(path).text.partition("<main")[2])
    assert {reader.post(path).status_code for path in routes("POST") if path != "/sign-out"} == {403}
    assert trader.post("/session", action="halt", reason="No").status_code == 403
    assert 'name="reason"' not in trader.get("/session").text


@pytest.mark.parametrize("scheme", ["http", "https"])
def test_the_cookie_is_guarded_and_opens_nothing_under_v1(desk, visit, scheme):
    visitor = visit(desk, "admin", base_url=f"{scheme}://testserver")
    header = visitor.sign_in(visitor.token).history[0].headers["set-cookie"]
    assert "HttpOnly" in header and "SameSite=strict" in header and ("Secure" in header) == (scheme == "https")
    cookie = visitor.http.cookies["gateway_console"]
    assert visitor.token not in cookie
    for bearer in (cookie, *cookie.split(".")):
        headers = {"Cookie": f"gateway_console={cookie}", "Authorization": f"Bearer {bearer}"}
        assert visitor.http.get("/v1/exchanges", headers=headers).status_code == 401


@pytest.mark.parametrize("end", ["revoked", "signed out", "expired"])
def test_a_sign_in_holds_on_any_instance_until_it_ends(any_desk, visit, end):
    first, second = visit(any_desk, "trader"), visit(any_desk)
    second.http.cookies = dict(first.http.cookies)
    assert second.get("/").url.path == "/console/"
    if end == "revoked":
        tokens.revoke_token(any_desk.gateway, "a-trader", "test")
    elif end == "signed out":
        first.post("/sign-out")
    else:
        any_desk.now += timedelta(hours=12)
    assert second.get("/").url.path == "/console/sign-in"


def test_signing_in_leads_only_to_the_console(desk, visit):
    visitor = visit(desk, "reader")
    assert "unknown or revoked" in visitor.sign_in("fgw_wrong").text
    assert visitor.sign_in(visitor.token, next="/trades?day=2027-01-12").url.query == b"day=2027-01-12"
    for elsewhere in ("//localhost/", "/../v1/status", "http://localhost/", "/\r\nX: y"):
        assert visitor.sign_in(visitor.token, next=elsewhere).url == "http://testserver/console/"


def test_text_from_people_and_the_venue_is_escaped(desk, visit):
    split = [{"account": MARKUP, "original_face": "1000000"}]
    listed = {"name": MARKUP, "exchanges": [order(MARKUP, allocations=split, trader=MARKUP)]}
    desk.call("POST", "/v1/lists", listed, 201)
    desk.send()
    exchange, sell, buy = begin(desk)
    desk.receive(sell.report("8", "8", {58: MARKUP}), buy.report("8", "8", {58: MARKUP}), ("8", f"37={MARKUP}|"))
    admin, first = visit(desk, "admin"), desk.items("/v1/exchanges")[0]["id"]
    paths = ["/exchanges", "/messages", "/messages/3", "/breaks/B1", f"/exchanges/{exchange['id']}"]
    answers = [admin.get(path) for path in paths + [f"/exchanges/{first}{x}" for x in ("", "/allocate", "/cancel")]]
    answers += [admin.get("/search", q=MARKUP), admin.get("/sign-in", next=MARKUP), admin.get("/", account=MARKUP)]
    answers += [admin.get(f"/list/{action}", name=MARKUP) for action in ("allocate", "cancel")]
    answers += [admin.post(f"/exchanges/{first}/allocate", split=MARKUP)]
    for answer in answers:
        assert "&lt;i&gt;" in answer.text and "<i>" not in answer.text, answer.url
        assert "unsafe" not in answer.headers["content-security-policy"]


def test_bad_input_is_explained(any_desk, visit):
    exchange, *_ = complete(any_desk)
    admin = visit(any_desk, "admin")
    names = ("status", "cursor", "day", "account", "q", "name", "type", "direction", "self", "path")
    for path in ("/", "/messages", "/trades", "/breaks", "/list/cancel", "/results.csv"):
        for query in ({name: value} for name in names for value in ("\x00", "9" * 30)):
            assert admin.http.get(f"/console{path}", params=query).status_code < 500, (path, query)
    for path in ("/exchanges/%00", "/breaks/B" + "9" * 30, "/messages/" + "9" * 30, "/results.pdf", "/static/%00"):
        assert admin.get(path).status_code == 404
    path = f"/console/exchanges/{exchange['id']}/allocate"
    for kind in ("multipart/form-data", "multipart/form-data; boundary=x", "application/json"):
        assert admin.http.post(path, content=b"\xff--x", headers={"Content-Type": kind}).status_code in (400, 403)
    form = {"Content-Type": "application/x-www-form-urlencoded"}
    for body in (b"a" * 2_000_000, iter([b"a" * 2_000_000])):
        assert admin.http.post(path, content=body, headers=form).status_code == 413


def test_a_database_outage_is_a_page_that_says_so(desk, visit):
    admin, path = visit(desk, "admin"), desk.gateway.database.path
    moved = path.rename(path.with_name("away"))
    answers = [admin.get("/"), admin.post("/session"), admin.sign_in(admin.token)]
    moved.rename(path)
    assert [(a.status_code, "database is unavailable" in a.text) for a in answers] == [(503, True)] * 3
    assert admin.get("/").status_code == 200


def test_any_text_can_be_searched_for(any_desk, visit):
    reader = visit(any_desk, "reader")
    assert [reader.get("/search", q=text).status_code for text in ("\x00", "T" + "9" * 30, "%é")] == [400, 200, 200]
