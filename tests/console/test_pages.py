import re
from html import unescape

import pytest

from gateway.console import inputs
from gateway.console.trading.allocations import read_lines
from gateway.service.blotters.blotter import BUCKETS, bucket_counts, bucket_of, in_bucket, listing
from gateway.service.blotters.records import PageRequest, RecordFilter
from gateway.store import access
from tests.support.desk import GOLD, MIRROR, order, shares
from tests.support.venue import VenueLeg, begin, complete, legs_for


def text_of(answer):
    """What can be read without unfolding anything."""
    folded = re.sub(r"(?s)</summary>.*?</details>", "", answer.text)
    return " ".join(unescape(re.sub(r"<[^>]*>", " ", folded)).split())


def on_terms(desk, reference, mode="post"):
    exchange, sell, buy = begin(desk, reference, mode)
    desk.receive(sell.terms(), buy.terms())
    return exchange


def test_the_counts_say_whose_move_it_is(any_desk, visit):
    desk = any_desk
    complete(desk, "completed")
    begin(desk, "screen")
    on_terms(desk, "allocation-1")
    on_terms(desk, "venue-1", "pre")
    for reference in ("venue-2", "allocation-2"):
        desk.call(
            "POST", f"/v1/exchanges/{on_terms(desk, reference)['id']}/allocations", {"allocations": shares()}, 202
        )
        instruction = desk.send()[0]
    desk.receive(("P", f"70={instruction[70]}|75=20270112|87=1|88=0|58=No|"))
    desk.call("POST", f"/v1/exchanges/{begin(desk, 'venue-3')[0]['id']}/cancel", status=202)
    desk.send()
    desk.receive(begin(desk, "broken")[1].accepted({7024: None}))
    desk.submit("queued")
    counts = {"completed": 1, "screen": 1, "allocation": 2, "venue": 3, "broken": 1, "queued": 1}
    expected = dict.fromkeys(BUCKETS, 0) | counts
    for wanted in (RecordFilter("exchange"), RecordFilter("exchange", sell_cusip=GOLD)):
        for bucket, count in expected.items():
            found = listing(desk.gateway, in_bucket(wanted, bucket), PageRequest(10, None, True))
            assert bucket_counts(desk.gateway, wanted) == expected
            assert [(e.reference.split("-")[0], bucket_of(e)) for e in found.page.items] == [(bucket, bucket)] * count
    needy = ["allocation-1", "allocation-2"]
    assert [e["reference"] for e in desk.items("/v1/exchanges?next_move=allocator")] == needy
    download = visit(desk, "reader").get("/results.csv", status="allocation").text
    assert re.findall(r"^[a-z]+-\d", download, re.MULTILINE) == needy


@pytest.mark.parametrize("query", ["", "?status=venue", "?account=GROWTH", "?status=venue&account=GROWTH"])
def test_pages_follow_one_another_without_a_gap(desk, visit, monkeypatch, query):
    monkeypatch.setattr(inputs, "PAGE_ROWS", 2)
    for number in range(5):
        _, sell, buy = begin(desk, f"R{number}")
        desk.receive(*([sell.terms(), buy.terms()] if number % 2 else [sell.accepted(), buy.accepted()]))
    reader, link, seen = visit(desk, "reader"), [f"/exchanges{query}"], []
    while link:
        html = reader.get(unescape(link[0])).text
        seen += re.findall(r">(R\d)</a>", html)
        link = re.findall(r'rel="next" href="/console([^"]+)"', html)
    assert seen == ["R4", "R3", "R2", "R1", "R0"]


def test_search_goes_straight_to_the_only_match(desk, visit):
    exchange, sell, _ = complete(desk)
    desk.call("POST", "/v1/lists", {"name": "a/b", "exchanges": [order("INCOME")]}, 201)
    ordinary = VenueLeg("1", None)
    desk.receive(ordinary.accepted({7024: None, 23521: None}))
    reader = visit(desk, "reader")
    for text in ("OMS-1", exchange["id"], sell.order_id, sell.exec_id, sell.tie, sell.exchange_id("GROWTH")):
        assert reader.get("/search", q=text).url.path == f"/console/exchanges/{exchange['id']}"
    for text, query in ((MIRROR.lower(), {"buy_cusip": MIRROR}), ("GROWTH", {"account": "GROWTH"})):
        assert dict(reader.get("/search", q=text).url.params) == query
    assert reader.get("/search", q="a/b").url.params["list_name"] == "a/b"
    assert f"Trade {desk.trade(3)}: buy" in text_of(reader.get("/search", q=ordinary.order_id))
    assert "Exchanges by Account INCOME" in text_of(reader.get("/search", q="INCOME"))
    assert "Nothing has that identifier" in reader.get("/search", q="nothing").text


def test_an_exchange_shows_requested_against_confirmed_and_no_tags(desk, visit):
    exchange, sell, buy = begin(desk)
    sell.face = buy.face = 800_000
    split = {"GROWTH": 480_000, "OTHER": 320_000}
    desk.receive(sell.accepted(), buy.accepted(), sell.allocated(split), buy.allocated(split))
    text = text_of(visit(desk, "reader").get(f"/exchanges/{exchange['id']}"))
    for part in ("Original face 1,000,000 800,000", "GROWTH 600,000 480,000", "INCOME 400,000 left out"):
        assert part in text
    assert "2 accounts 800,000 250.00" in text
    assert not re.search(r"\d=|\w\(\d+\)", text)


@pytest.mark.parametrize("line", ["0012\t600,000", "0012,600000", " 0012  $600,000 ", "0012;600000", "0012=600000"])
def test_a_split_is_read_as_it_is_typed_or_pasted(line):
    read = read_lines(f"{line}\r\n\r\nFUND 2 400,000.00").allocations()
    assert [tuple(item.values()) for item in read] == [("0012", "600000"), ("FUND 2", "400000.00")]


def test_a_refused_allocation_keeps_its_input_and_says_why(desk, visit):
    path, trader = f"/exchanges/{on_terms(desk, 'R')['id']}/allocate", visit(desk, "trader")
    for split, why in (("A 1\nB", "Line 2"), ("A 1\nB 0.5", "“B”: must be whole"), ("A 999,999", "add up to 999,999")):
        answer = trader.post(path, split=split)
        assert answer.status_code == 422 and why in answer.text and f">{split}</textarea>" in answer.text
    assert not desk.send()
    assert "has not left yet" in trader.confirm(path, split="A 1,000,000").text
    assert [message[79] for message in desk.send()] == ["A", "A"]


@pytest.mark.parametrize(("by", "split"), [("percent", "A 60%\nB 40"), ("face", "R 1\tA\t600,000\nR 1,B,400000")])
def test_a_list_is_allocated_or_cancelled_at_once(desk, visit, by, split):
    listed = {"name": "L", "exchanges": [order("R 1", "post"), order("R 2", "post")]}
    desk.call("POST", "/v1/lists", listed, 201)
    desk.receive(*(leg.terms() for leg in legs_for(desk.send())))
    trader = visit(desk, "trader")
    assert trader.post("/list/allocate?name=L", by=by, split="X 5").status_code == 422
    assert "requested for 1 of" in trader.confirm("/list/allocate?name=L", by=by, split=split).text
    assert [message.all(80) for message in desk.send()] == [["600000", "400000"]] * 2
    assert "Cancel requested for 2 of 2" in trader.post("/list/cancel?name=L").text


def test_downloads_follow_the_filter(desk, visit):
    exchange, *_ = complete(desk)
    desk.submit("OMS-2")
    reader = visit(desk, "reader")
    wanted = {"status": "completed", "account": "GROWTH"}
    links = re.findall(r'formaction="/console(/(?:results|evidence)[^"]+)"', reader.get("/", **wanted).text)
    workbook, table, bundle = (reader.get(link, **wanted) for link in links)
    assert "600000" in table.text and "INCOME" not in table.text and "OMS-2" not in table.text
    for answer in (workbook, bundle, reader.get(f"/exchanges/{exchange['id']}/evidence.zip")):
        assert answer.content.startswith(b"PK")


def test_a_halt_shows_on_every_page(desk, visit):
    admin = visit(desk, "admin")
    assert admin.post("/session", action="halt", reason=" ").status_code == 422
    admin.post("/session", action="halt", reason="A drill")
    assert all("Halted." in admin.get(path).text for path in ("/", "/pulse", "/upload"))
    assert "Halted." not in admin.post("/session", action="resume", reason="Over").text


def test_a_break_is_resolved_with_a_reason(desk, visit):
    exchange, sell, _ = begin(desk)
    desk.receive(sell.accepted({7024: None}))
    trader = visit(desk, "trader")
    assert "Resolve break B1" in text_of(trader.get(f"/exchanges/{exchange['id']}"))
    refused = trader.post("/breaks/B1", reason="a\vb")
    assert refused.status_code == 422 and 'value="a\vb"' in refused.text
    assert "Resolved by a-trader Reason Agreed" in text_of(trader.post("/breaks/B1", reason="Agreed"))
    assert "already closed" in trader.post("/breaks/B1", reason="Again").text


def test_an_admin_reinstates_or_revokes_each_token_that_a_restore_suspended(desk, visit):
    headers = {role: desk.bearer(role) for role in ("reader", "trader")}
    with desk.gateway.database.write() as tx:
        access.suspend_tokens(tx, desk.now)
    assert "Suspended tokens" not in visit(desk, "trader").get("/session").text
    admin = visit(desk, "admin")
    admin.post("/session", action="reinstate", token="reader")
    page = admin.post("/session", action="revoke", token="trader").text
    assert [desk.http.get("/v1/breaks", headers=each).status_code for each in headers.values()] == [200, 401]
    assert [name for name in ("admin", *headers) if f"Reinstate {name}" in page] == ["admin"]
