"""The demo's day in Chromium: Today, the ticket, the blotters, the search, and axe-core on every page."""

import csv
import re
from datetime import UTC, datetime
from decimal import Decimal
from itertools import count
from pathlib import Path
from types import SimpleNamespace

import pytest
from playwright.sync_api import expect

from benchmarks.browser import signed_in
from gateway.cli import demo
from gateway.cli.sandbox import Sandbox, until
from gateway.console import app
from gateway.domain.calendar import new_york_date, next_market_day
from simulator.options import Options
from simulator.server import running
from tests.console.conftest import require
from tests.support.desk import GOLD, MIRROR, order

AXE = Path(__file__).parents[1] / "support/node/node_modules/axe-core/axe.min.js"
TODAY = new_york_date(datetime.now(UTC))
SETTLES = next_market_day(TODAY).isoformat()
SHOW = """html => {
  const { title, body } = new DOMParser().parseFromString(html, "text/html");
  document.title = title;
  document.body.replaceChildren(...body.childNodes);
  document.getElementById("select-all")?.removeAttribute("hidden"); // as the blotter's script does
}"""
_serial = count(1)


@pytest.fixture(scope="module")
def desk(browser, tmp_path_factory):
    pairs, settings = demo.POOLS | {GOLD: MIRROR}, demo.SETTINGS | {"CHASE__ALLOCATOR_SECONDS": 1}
    with (
        running(Options(mirrors=pairs)) as simulator,
        Sandbox(tmp_path_factory.mktemp("day"), simulator.port, settings) as gateway,
        signed_in(browser, gateway, refusals=(409, 422)) as page,
    ):
        until(gateway.logged_on, "a Logon")
        (work := demo.DemoDay(gateway, simulator, next_market_day(TODAY))).fill(pairs)
        until(lambda: gateway.items("/v1/orders", status="part_filled"), "the venue's last report")
        yield SimpleNamespace(page=page, gateway=gateway, work=work, simulator=simulator)


def numbers(cells):
    return [Decimal(text.replace(",", "")) for text in cells.all_inner_texts()]


def test_today_shows_what_needs_a_person_and_follows_the_venue(desk):
    page = desk.page
    for card, text in (("approval", "A1 by tom"), ("allocation", "LATER-3"), ("break", "B1"), ("chasing", "3 overdue")):
        expect(page.locator(f"#need-{card}")).to_contain_text(text)
    total = page.locator("#cash-due tfoot td")
    [reported] = desk.gateway.get("/v1/cash")["totals"]
    *amounts, net = (text.replace(",", "") for text in total.all_inner_texts())
    assert list(map(Decimal, amounts)) == [Decimal(reported[name]) for name in ("sold", "bought", "float_compensation")]
    assert (net, reported["net"]) == ("Unknown", None)
    expect(page.locator("#cash-due")).to_contain_text("money that a break holds back")
    faces = [int(e["sell"]["original_face"]) for e in desk.gateway.items("/v1/exchanges", upload="Pension sweep")]
    progress = page.locator(".progress", has_text="Pension sweep")
    expect(progress).to_contain_text(f"{sum(faces[1:8]):,} of {sum(faces):,} complete")
    desk.work.trade(hurry=True)
    expect(progress).to_contain_text(f"{sum(faces[1:8]) + faces[9]:,} of")
    page.get_by_role("link", name="To chase").click()
    expect(page.locator("a.row")).to_have_text(["LATER-1", "LATER-2", "LATER-3"])


def test_a_ticket_is_reviewed_sent_once_and_held_back_as_a_repeat(desk):
    page = desk.page

    def write(reference):
        page.goto("/console/ticket")
        page.get_by_label("Sell 45-day").fill(GOLD.lower())
        expect(page.get_by_label("Buy 55-day")).to_have_value(MIRROR)
        page.get_by_label("Reference").fill(reference)
        page.get_by_label("Metadata").fill("book=MBS")
        page.get_by_label("Accounts and").fill("GROWTH: 600,000\nGROWHT 400,000")
        page.get_by_label("Original face", exact=True).fill("$1,000,000")
        page.keyboard.press("Enter")
        expect(page.locator("#ticket-review")).to_contain_text("In the mirror map")
        return page.get_by_role("button", name="Send the exchange, $1,000,000")

    send = write("HAND-1")
    expect(page.locator("#ticket-review mark")).to_have_text("GROWHT")
    page.get_by_label("Accounts and").fill("GROWTH 600,000\nINCOME 400,000")
    send.click()
    expect(page.locator("#errors")).to_contain_text("You changed it")
    assert not desk.gateway.items("/v1/exchanges", reference="HAND-1")
    send.dblclick()
    expect(page.locator("h1")).to_have_text("HAND-1")
    [sent] = desk.gateway.items("/v1/exchanges", sell_cusip=GOLD)
    assert (sent["buy"]["cusip"], [a["account"] for a in sent["allocations"]]) == (MIRROR, ["GROWTH", "INCOME"])
    assert sent["metadata"] == {"book": "MBS"}
    write("HAND-2").click()
    expect(page.locator("#errors")).to_contain_text("It is a repeat")
    page.get_by_label("Sell it again").check()
    send.click()
    expect(page.locator("h1")).to_have_text("HAND-2")
    assert desk.gateway.items("/v1/exchanges", reference="HAND-2")[0]["repeat_of"] == sent["id"]


def test_a_ticket_for_an_order_names_its_faults_and_doubts_a_far_price(desk):
    page = desk.page
    page.goto("/console/ticket?kind=order")
    for name, value in (("Side", "sell"), ("Order type", "limit"), ("Allocate", "post")):
        page.get_by_label(name).select_option(value)
    for name, value in (("CUSIP", "3132DMKF2"), ("Limit price", "210.25"), ("Reference", "HAND-3")):
        page.get_by_label(name, exact=True).fill(value)
    page.get_by_label("Original face", exact=True).fill("2 000 000")
    page.keyboard.press("Enter")
    expect(page.locator("#errors")).to_contain_text("CUSIP: the check digit is wrong")
    page.get_by_label("CUSIP").fill(MIRROR)
    page.keyboard.press("Enter")
    expect(page.locator("#ticket-review")).to_contain_text("210.25 is far from par")
    page.get_by_role("button", name="Send the order, $2,000,000").click()
    expect(page.locator("h1")).to_contain_text("HAND-3")
    assert [(o["side"], o["limit_price"]) for o in desk.gateway.items("/v1/orders", reference="HAND-3")] == [
        ("sell", "210.25")
    ]


def test_a_blotter_sorts_totals_and_downloads_a_filter_that_was_only_typed(desk):
    page, settles = desk.page, desk.work.dates[1].isoformat()
    core = desk.gateway.items("/v1/exchanges", upload="Core funds")
    faces = sorted((Decimal(exchange["sell"]["original_face"]) for exchange in core), reverse=True)
    page.goto("/console/?status=completed")
    page.get_by_label("Settlement date to").fill(settles)
    with page.expect_download() as download:
        page.get_by_role("button", name="CSV").click()
    *rows, total = csv.DictReader(download.value.path().read_text("utf-8-sig").splitlines())
    assert {row["reference"] for row in rows} == {exchange["reference"] for exchange in core}
    page.get_by_role("button", name="Filter").click()
    expect(page.locator("#totals")).to_contain_text(f"Original face{sum(faces):,}")
    expect(page.locator("#totals")).to_contain_text(f"Float ${Decimal(total['float_compensation']):,}")
    for way, expected in (("descending", faces), ("ascending", faces[::-1])):
        page.get_by_role("link", name="Original face").click()
        expect(page.locator(f"[aria-sort={way}]")).to_have_text("Original face")
        assert numbers(page.locator("tbody td:nth-child(6)")) == expected
    with page.expect_download() as download:
        page.get_by_role("button", name="CSV").click()
    *rows, _ = csv.DictReader(download.value.path().read_text("utf-8-sig").splitlines())
    assert list(dict.fromkeys(row["reference"] for row in rows)) == page.locator("a.row").all_inner_texts()


def test_selected_rows_outlast_an_update_and_are_named_before_they_are_cancelled(desk):
    page, names = desk.page, ["PENSION-16", "PENSION-15"]
    page.goto("/console/exchanges?upload=Pension+sweep&status=screen")
    expect(page.get_by_role("button", name="Cancel…")).to_be_hidden()
    page.get_by_label(f"Select {names[0]}").check()
    page.keyboard.type("jx")
    desk.gateway.post(f"/v1/exchanges/{desk.gateway.items('/v1/exchanges', reference='PENSION-13')[0]['id']}/cancel")
    expect(page.get_by_role("link", name="PENSION-13")).to_be_hidden()
    expect(page.locator("#selected-count")).to_have_text("2 selected")
    page.get_by_role("button", name="Cancel…").click()
    expect(page.locator("#named tbody td:first-child")).to_have_count(2)
    assert set(page.locator("#named tbody td:first-child").all_inner_texts()) == set(names)
    page.locator("button.primary.danger").click()
    page.wait_for_url("**/outcomes/*")
    desk.outcome = page.url.partition("/console")[2]
    until(lambda: len(desk.gateway.items("/v1/exchanges", status="cancelled")) == 4, "the cancels")
    cancelled = {exchange["reference"] for exchange in desk.gateway.items("/v1/exchanges", status="cancelled")}
    assert cancelled == {*names, "PENSION-13", "PENSION-01"}


def test_a_search_leads_to_messages_that_page_both_ways_and_link_to_their_exchange(desk):
    page = desk.page
    page.get_by_role("searchbox").fill("core-1")
    page.keyboard.press("Enter")
    expect(page.locator("a.row")).to_have_text([f"CORE-{number}" for number in range(14, 9, -1)])
    page.goto("/console/messages")
    first = page.locator("a.row").first.get_attribute("id")
    page.get_by_role("link", name="Next").click()
    expect(page.locator(f"#{first}")).to_have_count(0)
    page.get_by_role("link", name="Previous").click()
    expect(page.locator(f"#{first}")).to_have_count(1)
    page.get_by_label("Sequence number").fill("1")
    page.get_by_label("Time from").fill(f"{TODAY}T00:00")
    page.keyboard.press("Enter")
    expect(page.locator("a.row")).to_have_text(["Logon"] * 2)
    page.get_by_label("Sequence number").fill("")
    page.get_by_label("Text").fill("wrong SETTLEMENT date")
    page.keyboard.press("Enter")
    expect(page.locator("a.row")).to_have_count(2)
    page.get_by_role("link", name="PENSION-01").first.click()
    expect(page.locator("h1")).to_have_text("PENSION-01")


def every_page(desk):
    """An address for each route that shows a page, so that a new page cannot be left out."""

    def first(path, **query):
        return desk.gateway.items(f"/v1/{path}", **query)[0]["id"]

    exchange, done = first("exchanges", reference="LATER-1"), first("exchanges", reference="CORE-01")
    ids = {"exchanges": exchange, "orders": first("orders", reference="BUY-2"), "imports": first("imports")}
    ids |= {"trades": first("trades"), "approvals": "A1", "breaks": "B1", "messages": "5", "days": TODAY.isoformat()}
    queries = {"/search": "q=later", "/messages": "number=5", "/trades": f"cusip={next(iter(demo.POOLS))}"}
    queries |= {"/exchanges": "upload=Pension+sweep&sort=-face", "/audit": "kind=sign_in", "/breaks/resolve": "id=B1"}
    others = ("/pulse", "/ticket/mirror", "/sign-in/start", "/sign-in/callback", "/outcomes/{id}", "/imports/{id}/file")
    for path in (route.path for area in app.AREAS for route in area.router.routes if "GET" in route.methods):
        if "." not in path and path not in others:
            name = done if path == "/exchanges/{id}/reallocate" else ids.get(path.split("/")[1], "")
            query = f"id={exchange}" if path.startswith("/list") else queries.get(path, "")
            yield f"{re.sub('{.*}', name, path)}?{query}"
    yield from (f"/exchanges/{done}", *([desk.outcome] if hasattr(desk, "outcome") else []))


def test_axe_finds_nothing_serious_on_any_page_in_light_or_dark(desk):
    require(AXE.exists(), "axe-core")
    desk.page.goto("/console/ticket")  # which costs the gateway little meanwhile
    page, found = desk.page.context.new_page(), {}
    page.set_viewport_size({"width": 1024, "height": 760})
    # Each page takes the place of this one, which does not poll, so that axe-core is compiled only once.
    page.goto("/console/sign-in")
    page.evaluate(AXE.read_text())

    def check(name, html=None):
        if html:
            page.evaluate(SHOW, html)
        # Only the colours differ in the dark.
        for scheme, options in (("light", {}), ("dark", {"runOnly": ["color-contrast", "link-in-text-block"]})):
            page.emulate_media(color_scheme=scheme)
            run = "options => axe.run({resultTypes: ['violations'], ...options}).then(found => found.violations)"
            for violation in page.evaluate(run, options):
                if violation["impact"] in ("serious", "critical"):
                    found[name, scheme, violation["id"]] = [node["html"][:120] for node in violation["nodes"][:3]]
        for width in (390, 1024):
            page.set_viewport_size({"width": width, "height": 760})
            if page.evaluate("document.documentElement.scrollWidth") > width:
                found[name, width] = "is wider than the window"

    for path in (*every_page(desk), "/nowhere"):
        answer = page.request.get(f"/console{path}")
        assert answer.ok or path == "/nowhere", path
        check(path, answer.text())
    desk.page.goto("/console/upload")
    sheet = f"sell_cusip,account,original_face,settlement_date\n{GOLD},A,5,{desk.work.dates[0]}\n{GOLD}X,B,x,y\n"
    desk.page.get_by_label("File").set_input_files({"name": "a.csv", "mimeType": "text/csv", "buffer": sheet.encode()})
    desk.page.get_by_role("button", name="Preview").click()
    expect(desk.page.locator("#faults")).to_be_visible()
    check("a preview", desk.page.content())
    assert found == {}
    page.evaluate("document.querySelector('h1').style.color = 'var(--faint)'")
    check("faint")
    assert {scheme for _, scheme, _ in found} == {"light", "dark"}  # so the check can fail
    page.close()


def on_screen(simulator, exchange_id):
    def item():
        return next((i for i in simulator.viewer.items() if i["cl_ord_ids"][0].startswith(exchange_id)), None)

    return until(item, "the order to reach the screen")["id"]


def submit(gateway, mode="pre"):
    return gateway.post("/v1/exchanges", order(f"OMS-{next(_serial)}", mode, settlement_date=SETTLES))


def test_from_spreadsheet_to_results(desk):
    page, gateway, simulator = desk.page, desk.gateway, desk.simulator
    rows = "".join(f"{GOLD},{MIRROR},{account},650000,{SETTLES}\n" for account in ("0012", "GROWTH"))
    sheet = f"sell_cusip,buy_cusip,account,original_face,settlement_date\n{rows}".encode()
    page.get_by_role("link", name="Upload", exact=True).click()
    page.get_by_label("File").set_input_files({"name": "day.csv", "mimeType": "text/csv", "buffer": sheet})
    page.get_by_role("button", name="Preview").click()
    page.get_by_label("List name").fill("January")
    for box in page.get_by_label("Let repeats through").all():  # earlier tests may have sold this pool
        box.check()
    with page.expect_navigation():
        page.keyboard.press("Enter")  # checks again, and does not send
    page.get_by_role("button", name="Send 1 exchange, $1,300,000").click()
    page.get_by_role("link", name="January-1").click()
    expect(page.locator("#bucket-screen")).to_have_text("1 waiting on the Tradeweb screen")
    simulator.viewer.release(on_screen(simulator, gateway.get("/v1/lists/January-1")["exchanges"][0]["id"]))
    expect(page.locator("#bucket-completed")).to_have_text("1 complete")
    with page.expect_download() as download:
        page.get_by_role("button", name="CSV").click()
    results = csv.DictReader(download.value.path().read_text("utf-8-sig").splitlines())
    assert [row["original_face"] for row in results] == ["650000", "650000", "1300000"]


def test_the_blotter_refreshes_only_on_a_change_and_leaves_the_keyboard_alone(desk):
    page, gateway = desk.page, desk.gateway
    page.goto("/console/exchanges")
    exchanges = [submit(gateway) for _ in range(40)]
    gateway.reaches(exchanges[-1]["id"], "sent")
    expect(page.locator("a.row").first).to_have_text(exchanges[-1]["reference"])
    for key in "j" * 36 + "k":
        page.keyboard.press(key)
    row = page.locator(f"#e-{exchanges[5]['id']}")
    expect(row).to_be_focused()
    place = row.evaluate("row => row.getBoundingClientRect().top")
    newest = gateway.reaches(submit(gateway)["id"], "sent")
    expect(page.locator("tbody tr").first).to_contain_text(f"{newest['reference']} On the screen")
    expect(row).to_be_focused()
    assert row.evaluate("row => row.getBoundingClientRect().top") == pytest.approx(place, abs=1)
    for _ in range(2):
        assert page.wait_for_event("request").url.endswith("/pulse")
    assert page.evaluate("document.documentElement.scrollWidth") <= 1280
    page.keyboard.press("Enter")
    expect(page.locator("h1")).to_have_text(exchanges[5]["reference"])
    page.wait_for_load_state()
    page.keyboard.type(f"/{newest['reference']}\n")
    expect(page.locator("h1")).to_have_text(newest["reference"])


def test_allocating_with_a_mistake_on_the_way(desk):
    page, gateway, simulator = desk.page, desk.gateway, desk.simulator
    exchange = submit(gateway, "post")
    item = on_screen(simulator, exchange["id"])
    gateway.reaches(exchange["id"], "sent")
    page.goto(f"/console/exchanges/{exchange['id']}")
    expect(page.get_by_text("TWInstruction")).to_be_hidden()
    page.get_by_text("Order for both legs").click()
    simulator.viewer.release(item)
    expect(page.locator(".heading .state")).to_have_text("Needs allocation")
    expect(page.get_by_text("TWInstruction")).to_be_visible()
    page.get_by_role("link", name="Allocate").click()
    page.locator("textarea").fill("GROWTH 600,000")
    page.get_by_role("button", name="Check").click()
    expect(page.locator("#errors")).to_contain_text("add up to 600,000")
    page.locator("textarea").fill(page.locator("textarea").input_value() + "\nINCOME 400,000")
    page.get_by_role("button", name="Check").click()
    page.get_by_role("button", name="Send allocation").click()
    expect(page.locator(".heading .state")).to_have_text("Complete")
    expect(page.locator("#allocations tfoot")).to_contain_text("2 accounts 1,000,000")


def test_cancelling_works_without_script(browser, desk):
    gateway, simulator = desk.gateway, desk.simulator
    exchange = submit(gateway)
    on_screen(simulator, exchange["id"])
    with browser.new_context(base_url=gateway.url, java_script_enabled=False) as context:
        page = context.new_page()
        page.goto(f"/console/exchanges/{exchange['id']}")
        page.get_by_label("Token").fill(gateway.token)
        page.keyboard.press("Enter")
        page.get_by_role("link", name="Cancel").click()
        page.get_by_role("button", name="Cancel the exchange").click()
        gateway.reaches(exchange["id"], "cancelled")


def test_a_halt_and_a_sign_out_reach_an_open_page(desk):
    page, gateway = desk.page, desk.gateway
    page.get_by_role("link", name="Cash", exact=True).click()
    expect(page.locator("h1")).to_have_text("Cash due")
    gateway.post("/v1/halt", {"reason": "A drill"})
    expect(page.locator("#halt")).to_contain_text("Halted")
    gateway.post("/v1/resume")
    expect(page.locator("#halt")).to_be_hidden()
    page.context.clear_cookies()
    page.wait_for_url("**/sign-in?next=*")
    assert gateway.token not in gateway.log.read_text()
