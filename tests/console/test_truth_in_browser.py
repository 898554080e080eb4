"""In Chromium: a refusal shows, a button does what its page says, and typed text survives."""

# The fixtures are those of the desk's other browser tests, with a gateway of this file's own.
# ruff: noqa: F811

import re

from playwright.sync_api import expect

from gateway.console import inputs
from gateway.service.access import sign_ins, tokens
from tests.console.conftest import require
from tests.console.test_a_day import AXE
from tests.console.test_desk_in_browser import (  # noqa: F401
    comes_to_say,
    desk,
    follow,
    freeze,
    page,
    press,
    says,
    tab,
    visit_exchange,
)
from tests.service.uploads.files import pool
from tests.support.desk import order, shares
from tests.support.orders import PLAIN, Placed
from tests.support.venue import begin, complete, completion, legs_for

HEADING = "sell_cusip,buy_cusip,account,original_face,settlement_date\n"


def accessible(page):
    """Require that axe-core finds nothing serious, and that the page fits a phone."""
    require(AXE.exists(), "axe-core")
    page.evaluate(AXE.read_text())
    found = page.evaluate("axe.run({resultTypes: ['violations']}).then(found => found.violations)")
    assert [(each["id"], each["nodes"][0]["html"]) for each in found if each["impact"] in ("serious", "critical")] == []
    page.set_viewport_size({"width": 390, "height": 800})
    width = page.evaluate("document.documentElement.scrollWidth")
    page.set_viewport_size({"width": 1100, "height": 800})
    assert width <= 390


def refuse(desk, text, cancels_or_amendments):
    refusal = "37=NONE|11={}|41={}|39=0|434={}|102=0|58={}|"
    desk.receive(*(("9", refusal.format(m[11], m[41], 1 + (m[35] == "G"), text)) for m in cancels_or_amendments))


def upload(page, name, rows, heading=HEADING):
    page.goto("/console/upload")
    page.get_by_label("File").set_input_files(
        {"name": name, "mimeType": "text/csv", "buffer": (heading + rows).encode()}
    )
    press(page, "Preview")
    page.wait_for_url("**/imports/*")


def test_a_refused_sign_off_keeps_its_reasons_and_a_second_admin_is_told_that_theirs_were_not_taken(page, desk):
    complete(desk, "DAY-1")
    complete(desk, "DAY-2")
    [file] = desk.settings.stp_directory.glob("TWTRD*C.TXT")
    page.goto("/console/days")
    theirs = b"".join(desk.venue_rows(file.name)[:-1])
    page.get_by_label("Tradeweb's file").set_input_files({"name": file.name, "mimeType": "text/csv", "buffer": theirs})
    press(page, "Reconcile")
    page.get_by_label("Note, if").fill("A long note")
    press(page, "Sign off 2027-01-12")
    says(page, "#errors", "B1")
    page.evaluate("document.querySelector('#sign-off h2').id = 'old'")
    desk.call("POST", "/v1/halt", {"reason": "To move the page on"})
    page.evaluate("window.hurry?.()")
    expect(page.locator("#old")).to_have_count(0, timeout=10_000)
    desk.call("POST", "/v1/resume", {"reason": "Over"})
    expect(page.get_by_label("Note, if")).to_have_value("A long note")

    freeze(page)
    page.reload()
    page.get_by_label("Why B1 is carried over").fill("My reason")
    desk.call("POST", "/v1/days/2027-01-12/sign-off", {"carry_over": {"B1": "Theirs"}})
    press(page, "Sign off 2027-01-12")
    says(page, "#errors", "signed off by admin already")
    says(page, "#displaced", "My reason")
    accessible(page)


def test_the_session_page_keeps_a_refused_form_and_shows_text_whose_form_has_gone(page, desk):
    page.goto("/console/session")
    page.locator("#resend summary").click()
    page.get_by_label("First number").fill("seven")
    page.locator("#resend-form [name=reason]").fill("A gap")
    press(page, "Ask for a resend")
    says(page, "#errors", "whole number")
    page.locator("#halt-form [name=reason]").fill("Bad prices")
    desk.call("POST", "/v1/halt", {"reason": "A colleague was first"})
    comes_to_say(page, "#displaced", "Bad prices")
    expect(page.get_by_label("First number")).to_have_value("seven")
    expect(page.locator("#resend-form [name=reason]")).to_have_value("A gap")
    accessible(page)
    desk.call("POST", "/v1/resume", {"reason": "Over"})


def test_a_queued_allocation_is_withdrawn_and_a_refused_reallocation_shows_everywhere(page, desk):
    exchange, *legs = begin(desk, "TYPO", "post")
    desk.receive(*(leg.terms() for leg in legs))
    path = f"/v1/exchanges/{exchange['id']}/allocations"
    desk.call("POST", path, {"allocations": shares({"GRWOTH": 1_000_000})}, 202)
    visit_exchange(page, exchange)
    follow(page, "Cancel")
    says(page, "main dl", "Allocation queued")
    says(page, "#effect", "It has been sent, so Tradeweb is asked")
    accessible(page)
    follow(page, "withdraw only the allocation")
    accessible(page)
    press(page, "Withdraw the allocation")
    says(page, "main", "Needs allocation", "ada withdrew the allocation before it was sent")
    assert desk.send() == []

    desk.receive(*completion(*legs))
    page.reload()
    follow(page, "Reallocate")
    press(page, "Check")
    says(page, "#errors", "There is nothing to send")
    page.locator("textarea").fill("GROWTH 500,000\nINCOME 500,000")
    press(page, "Check")
    press(page, "Send reallocation")
    says(page, "#pending", "Not sent yet")
    desk.receive(*(("P", f"70={sent[70]}|75=20270112|87=1|88=0|58=Account closed|") for sent in desk.send()))
    comes_to_say(page, ".heading", "Complete", "Reallocation refused")
    expect(page.locator(".refusal")).to_be_in_viewport()
    accessible(page)
    page.goto("/console/exchanges")
    says(page, "tr:has-text('TYPO')", "Reallocation refused Account closed")
    accessible(page)
    follow(page, "Today")
    says(page, "#need-refused", "TYPO", "Reallocation refused")

    desk.receive(*(leg.allocated({"GROWTH": 700_000, "INCOME": 300_000}, replaces=True) for leg in legs))
    visit_exchange(page, exchange)
    expect(page.locator("#former td.n")).to_have_text(["600,000", "400,000"])
    expect(page.locator(".refusal")).to_have_count(0)


def test_a_late_cancel_and_tradewebs_own_exchange_id_are_called_what_they_are(page, desk):
    exchange, *legs = begin(desk, "LATE", "none")
    desk.call("POST", f"/v1/exchanges/{exchange['id']}/cancel", None, 202)
    refuse(desk, "Too late", desk.send())
    desk.receive(*(leg.accepted() for leg in legs))
    page.goto(f"/console/exchanges/{exchange['id']}/repair")
    page.get_by_label("Exchange ID").fill("777000111")
    page.locator("#exchange_id-reason").fill("By telephone")
    press(page, "Enter the Exchange ID")
    desk.call("POST", f"/v1/approvals/{page.get_by_text('See approval').inner_text().split()[-1]}/approve")
    page.reload()
    says(page, ".heading", "Complete", "Cancel refused")
    says(page, ".refusal", "It has traded", "Too late")
    says(page, "main", "777000111 entered by a person")
    desk.receive(*(leg.corrected({23506: "888000222"}) for leg in legs))
    page.reload()
    says(page, ".repair", "Tradeweb has since given 888000222")
    expect(page.locator("mark", has_text="entered by a person")).to_have_count(0)


def test_an_amendment_follows_a_colleague_and_an_order_shows_what_was_refused_or_corrected(page, desk):
    placed = Placed(desk, "CUT", order_type="limit", limit_price="101")
    page.goto(f"/console/orders/{placed.id}/amend")
    page.get_by_label("Limit price").fill("100.5")
    placed.act("amend", {"original_face": "800000"})
    [cut], placed.face = desk.send(), 800_000
    desk.receive(placed.report("5", "0", {11: cut[11], 41: cut[41]}))
    press(page, "Check")
    says(page, "#errors", "It has changed since this form was shown")
    expect(page.get_by_label("Original face")).to_have_value("800,000")
    press(page, "Check")
    press(page, "Send amendment")
    says(page, "#amendments", "Not sent yet")
    [sent] = desk.send()
    assert (sent[38], sent[44]) == ("800000", "100.5")
    refuse(desk, "Off the market", [sent])
    desk.receive(placed.fill(800_000, {31: 101, 6: 101}))
    desk.receive(placed.traded("G", "2", PLAIN | {19: placed.exec_id, 32: 700_000, 14: 700_000, 31: 101, 6: 101}))
    page.reload()
    says(page, ".heading", "Amendment refused")
    says(page, ".corrected", "a face of the purchase from 800,000 to 700,000")
    expect(page.locator("dd mark")).to_have_text("700,000")
    accessible(page)
    follow(page, "Today")
    says(page, "#need-refused", "CUT", "Off the market")
    follow(page, "To allocate")
    expect(page.locator("a.row")).to_have_text(["CUT"])
    says(page, "#totals", re.compile(r"Orders\s*1"))
    desk.receive(*(leg.terms() for leg in begin(desk, "ALSO", "post")[1:]))
    follow(page, "Today")
    expect(page.locator("#need-allocation li:first-child a")).to_have_text(["1 exchange", "1 order"])
    accessible(page)

    placed = Placed(desk, "ACCOUNTS", "pre", order_type="limit", limit_price="101")
    page.goto(f"/console/orders/{placed.id}/amend")
    page.locator("textarea").fill("GROWTH 100,000\nINCOME 900,000")
    press(page, "Check")
    expect(page.locator("#terms mark")).to_have_text(["100,000", "900,000"])
    accessible(page)
    press(page, "Send amendment")
    says(page, ".timeline", "1,000,000 at 101 stays, and its accounts become GROWTH 100,000; INCOME 900,000")
    says(page, "#amendments", "GROWTH 100,000; INCOME 900,000")


def test_a_declined_change_shows_and_back_offers_no_second_cancel(page, desk):
    placed = Placed(desk, "DECLINED", order_type="limit", limit_price="101")
    placed.act("amend", {"original_face": "6000000"})
    page.goto(f"/console/orders/{placed.id}")
    page.get_by_text("See approval").click()
    says(page, "#about", "DECLINED as it stands now", "1,000,000")
    accessible(page)
    page.get_by_label("Reason").fill("Too big")
    press(page, "Decline")
    follow(page, "Open the order")
    says(page, ".notice.approval", "Not approved", "becomes 6,000,000", "ada declined it: “Too big”")
    expect(page.locator(".notice.approval")).to_be_in_viewport()
    accessible(page)

    visit_exchange(page, desk.submit("BACK", sell_cusip=pool(40), buy_cusip=pool(41)))
    follow(page, "Cancel")
    press(page, "Cancel the exchange")
    says(page, ".heading", "Cancelled")
    page.go_back()
    says(page, "#effect", "Nothing is left to cancel")
    expect(page.locator("main button")).to_have_count(0)


def test_an_amendment_that_was_interrupted_does_not_bring_back_a_face_that_was_cut(page, desk):
    placed = Placed(desk, "INTERRUPTED", order_type="limit", limit_price="101")
    page.goto(path := f"/console/orders/{placed.id}/amend")
    page.get_by_label("Limit price").fill("100.5")
    page.goto("/console/orders/NONE")
    says(page, "#problem", "Not found")
    placed.act("amend", {"original_face": "800000"})
    [cut], placed.face = desk.send(), 800_000
    desk.receive(placed.report("5", "0", {11: cut[11], 41: cut[41]}))
    page.goto(path)
    expect(page.get_by_label("Limit price")).to_have_value("100.5")
    expect(page.get_by_label("Original face")).to_have_value("800,000")


def test_a_list_action_keeps_to_its_filter_and_names_the_other_accounts(page, desk):
    members = [order(f"L-{n}", sell_cusip=pool(10 + n), buy_cusip=pool(20 + n)) for n in range(3)]
    desk.call("POST", "/v1/lists", {"name": "L", "exchanges": members}, 201)
    page.goto(f"/console/exchanges?list_name=L&account=GROWTH&cusip={pool(10)}")
    follow(page, "Cancel these")
    says(page, "#besides", "1 other account: INCOME")
    page.set_viewport_size({"width": 390, "height": 800})
    assert page.locator("#named").evaluate("box => box.scrollWidth <= box.clientWidth")
    accessible(page)
    press(page, "Cancel 1 exchange")
    says(page, "h1", "Cancel requested")
    [sent] = desk.send()
    desk.receive(
        *(("8", f"37=NONE|11={ref}|17=X{ref}|150=8|39=8|54={2 - n % 2}|") for n, ref in enumerate(sent.all(11)))
    )
    page.goto("/console/exchanges?list_name=L&status=rejected")
    press(page, "Send again")
    says(page, ".heading", "Send 2 exchanges")
    page.get_by_label("New settlement date").fill("2027-01-16")
    press(page, "Check again")
    expect(page.locator("#faults tbody tr")).to_have_count(1)
    expect(page.locator("#faults tbody td").first).to_be_empty()
    says(page, "#faults", "2027-01-16", "Choose a new settlement date")
    accessible(page)


def test_an_upload_says_what_became_of_it_and_a_second_fund_gets_its_own_reference(page, desk):
    row = f"{pool(1)},{pool(2)},{{}},1000,2027-01-15\n"
    upload(page, "Fund A.csv", row.format("A").replace(f"{pool(2)},", ""), HEADING.replace("buy_cusip,", ""))
    says(page, "#warnings", "fill in blank 55-day CUSIPs from the mirror map")
    mended = {"name": "Fund A.csv", "mimeType": "text/csv", "buffer": (HEADING + row.format("A")).encode()}
    page.get_by_label("Mended file").set_input_files(mended)
    press(page, "Check again")
    says(page, "main", pool(2))
    page.get_by_label("Trader").fill("ada")
    press(page, "Check again")
    expect(page.locator("[name=trader][value=ada]")).to_have_count(1)
    page.get_by_label("Trader").fill("")
    press(page, "Check again")
    expect(page.locator("[name=trader][value=ada]")).to_have_count(0)
    assert len(desk.items("/v1/imports?name=Fund A")) == 2  # one for each file
    page.goto("/console/imports")
    follow(page, "Fund A")  # which would fail if there were two

    says(page, "main", "Send 1 exchange, $1,000")
    freeze(page)  # or the page might learn of the halt first
    desk.call("POST", "/v1/halt", {"reason": "Bad prices"})
    press(page, "Send 1 exchange, $1,000")
    says(page, "#errors", "Nothing was sent: the gateway is halted")
    desk.call("POST", "/v1/resume", {"reason": "Over"})
    page.reload()
    press(page, "Send 1 exchange, $1,000")
    says(page, "h1", "1 exchange submitted")
    first = page.url

    upload(page, "Fund B.csv", row.format("B"))
    press(page, "Send 1 exchange, $1,000")
    says(page, "h1", "Fund B: 1 exchange submitted")
    assert [each["reference"] for each in desk.items("/v1/exchanges?account=B")] == [f"{pool(1)}-20270115-{pool(2)}-2"]
    upload(page, "Fund B.csv", row.format("B"))
    says(page, "#sent-before", "Nothing was sent just now")
    upload(page, "Fund B.csv", row.format("B").replace("1000", "2000"))
    says(page, "#faults", "-2 was already submitted, and differs")

    page.goto(f"{first}/cancel")
    press(page, "Cancel every live exchange")
    follow(page, "Open the upload")
    expect(page.locator(".heading .state")).to_have_text("Cancelled")
    press(page, "Send again (1)")
    press(page, "Send 1 exchange, $1,000")
    says(page, "h1", "Fund A again: 1 exchange")
    page.goto(f"{first}?before=yes")
    says(page, ".later", "ada sent 1 of these again, as Fund A again")
    accessible(page)


def test_a_limited_trader_is_offered_only_what_they_may_do_and_sees_their_approvals(page, desk):
    desk.call("POST", "/v1/lists", {"name": "S", "exchanges": [order("S-1", "post")]}, 201)
    [exchange], legs = desk.items("/v1/exchanges?list_name=S"), legs_for(desk.send())
    desk.receive(*completion(*legs, {"MINE": 600_000, "THEIRS": 400_000}))
    for account in ("MINE", "THEIRS"):
        desk.submit(f"BIG-{account}", original_face="6000000", allocations=shares({account: 6_000_000}))
    [own] = [cookie for cookie in page.context.cookies() if cookie["name"] == inputs.COOKIE]
    token = tokens.create_token(desk.gateway, "lim", tokens.Role.TRADER, "test", accounts=["MINE"])
    page.context.add_cookies([own | {"value": sign_ins.sign_in(desk.gateway, token, "")}])
    try:
        visit_exchange(page, exchange)
        says(page, "#shared", "accounts that are not yours")
        expect(page.locator(".heading .actions > *")).to_have_count(0)
        expect(page.locator(".leg tr:has-text('Original face') td")).to_have_text(["", "600,000"] * 2)
        expect(page.locator("#approvals")).to_have_text("1")
        accessible(page)
        page.goto("/console/list/allocate?list_name=s")
        says(page, "#shared", "Left alone: 1 exchange")
        expect(page.locator("main button")).to_have_count(0)
    finally:
        page.context.add_cookies([own])
