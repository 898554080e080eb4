"""A desk's work on one exchange or many, in Chromium. The tests share a gateway, and each uses its own references."""

import csv
import re
import socket
import threading
import zipfile
from contextlib import contextmanager
from datetime import timedelta
from hashlib import sha256

import pytest
import uvicorn
from playwright.sync_api import expect
from sqlalchemy import update

from gateway.bootstrap import web_app
from gateway.console import closing, inputs
from gateway.errors import DifferenceError
from gateway.service.access import sign_ins, tokens
from gateway.service.booking.rebook import list_held, rebook
from gateway.service.closing import sign_off, under_way
from gateway.service.closing.reconciliation import reconcile_upload
from gateway.service.sessions.numbers import NAME, new_row
from gateway.store import sessions, tables
from gateway.store.leader import Leadership
from tests.conftest import migrated
from tests.console.test_upgraded_data import DOUBLE, upgraded
from tests.service.uploads.files import pool
from tests.support.desk import GOLD, MIRROR, Desk, order, shares
from tests.support.orders import ON, PLAIN, Placed
from tests.support.venue import BUY, SELL, VenueLeg, begin, complete, completion, legs_for

# Lets a test bring the page's next poll forward, instead of waiting out its second.
HURRY = """{
  const later = setTimeout;
  window.setTimeout = (call, delay) => {
    if (call.name !== "poll") return later(call, delay);
    const run = () => { clearTimeout(timer); window.hurry = null; call(); };
    const timer = later(run, delay);
    window.hurry = run;
  };
}"""


@contextmanager
def serving(desk):
    server = uvicorn.Server(uvicorn.Config(web_app(desk.gateway), log_config=None))
    with socket.create_server(("127.0.0.1", 0)) as listener:
        (thread := threading.Thread(target=server.run, args=([listener],))).start()
        try:
            yield f"http://127.0.0.1:{listener.getsockname()[1]}"
        finally:
            server.should_exit = True
            thread.join()


@pytest.fixture(scope="module")
def desk(tmp_path_factory):
    directory = tmp_path_factory.mktemp("desk")
    migrated(url := f"sqlite:///{directory}/gateway.db")
    made = Desk(directory, url, **ON, approval={"above_face": 5_000_000})
    made.token = tokens.create_token(made.gateway, "ada", tokens.Role.ADMIN, "test")
    yield made
    made.close()


@pytest.fixture(scope="module")
def tab(browser, desk):
    with serving(desk) as url, browser.new_context(base_url=url, viewport={"width": 1100, "height": 800}) as context:
        context.add_init_script(HURRY)
        page = context.new_page()
        page.goto(f"/console/sign-in#token={desk.token}", wait_until="commit")
        page.wait_for_url("**/console/")
        yield page


@pytest.fixture
def page(tab, desk):
    errors = []
    tab.on("pageerror", lambda error: errors.append(error))
    desk.send()
    yield tab
    tab.unroute_all()
    assert not errors


def press(page, name):
    page.locator(f'button:text-is("{name}")').click()


def says(page, selector, *texts):
    for text in texts:
        expect(page.locator(selector)).to_contain_text(text, timeout=10_000)


def comes_to_say(page, selector, *texts):
    """Without a reload."""
    page.evaluate("window.hurry?.()")
    says(page, selector, *texts)


def follow(page, name):
    page.locator(f'a:text-is("{name}")').click()


def press_twice(page, name):
    """The second post gets past the page's script, and must lead to the same outcome."""
    with page.expect_request(lambda request: request.method == "POST") as sent:
        press(page, name)
    page.wait_for_url("**/outcomes/*")
    form = {"Content-Type": "application/x-www-form-urlencoded"}
    assert page.request.post(sent.value.url, data=sent.value.post_data, headers=form).url == page.url


def search(page, text):
    page.locator("#search").fill(text)
    page.keyboard.press("Enter")


def downloaded(page, column):
    with page.expect_download() as download:
        press(page, "CSV")
    return [row[column] for row in csv.DictReader(download.value.path().read_text("utf-8-sig").splitlines())]


@contextmanager
def acting_as(page, desk, name, role):
    """Another person opens the same page."""
    [own] = [cookie for cookie in page.context.cookies() if cookie["name"] == inputs.COOKIE]
    token = tokens.create_token(desk.gateway, name, tokens.Role(role), "test")
    page.context.add_cookies([own | {"value": sign_ins.sign_in(desk.gateway, token, "")}])
    page.reload()
    try:
        yield
    finally:
        page.context.add_cookies([own])


def freeze(page):
    """As when somebody else acts just after the page's last update."""
    page.route("**/pulse", lambda route: route.abort())


def visit_exchange(page, exchange):
    page.goto(f"/console/exchanges/{exchange['id']}")


def approve(desk, page):
    desk.call("POST", f"/v1/approvals/{page.get_by_text('See approval').inner_text().split()[-1]}/approve")
    desk.work()
    page.reload()


def test_the_day_is_reconciled_and_signed_off_with_a_break_carried_over(page, desk):
    complete(desk, "DAY-1")
    complete(desk, "DAY-2")
    [file] = desk.settings.stp_directory.glob("TWTRD*C.TXT")
    follow(page, "Close")
    says(page, "main", "Close Tuesday 2027-01-12", "It has not been reconciled")
    theirs = b"".join(desk.venue_rows(file.name)[:-1])
    page.get_by_label("Tradeweb's file").set_input_files(
        {"name": file.name, "mimeType": "text/plain", "buffer": theirs}
    )
    press(page, "Reconcile")
    says(page, "#reconciliation", "1 difference", "ada gave")
    press(page, "Sign off 2027-01-12")
    says(page, "#errors", "carry each over with a reason: B1")
    page.get_by_label("Why B1 is carried over").fill("Tradeweb will resend")
    press(page, "Sign off 2027-01-12")
    says(page, "#sign-off", "ada signed it off", "B1 was carried over: Tradeweb will resend")
    with page.expect_download() as download:
        follow(page, "Download the bundle")
    says(page, "#sign-off", sha256(download.value.path().read_bytes()).hexdigest())


def test_a_long_sign_off_is_shown_after_a_reload_and_so_is_its_failure(page, desk, monkeypatch):
    goes_on, day = threading.Event(), "2027-01-11"

    def fail(*_, start):
        assert goes_on.wait(60)
        raise DifferenceError("journal entry 7 is missing")

    monkeypatch.setattr(sign_off, "check", fail)
    monkeypatch.setattr(under_way, "SECONDS", 0.02)
    monkeypatch.setattr(closing, "PATIENCE", 0.5)
    reconcile_upload(desk.gateway, "TWTRD20270111C.TXT", b"\r\n", "ada")
    page.goto(f"/console/days/{day}")
    for reason in page.get_by_label("is carried over").all():
        reason.fill("Known")
    press(page, f"Sign off {day}")
    says(page, "#work", "ada's sign-off is under way")
    page.reload()
    says(page, "#work", "ada's sign-off is under way")
    expect(page.get_by_role("button", name=f"Sign off {day}")).to_have_count(0)
    goes_on.set()
    says(page, "#work", "did not finish", "journal entry 7 is missing")


def test_the_cash_report_and_the_audit_download_what_is_typed(page, desk):
    complete(desk, "CASH-1")
    follow(page, "Cash")
    expect(page.locator("tbody tr").first).to_contain_text("2027-01-15")
    page.get_by_label("Account", exact=True).fill("INCOME")
    with page.expect_download() as download:
        press(page, "CSV")
    assert re.findall("GROWTH|INCOME", download.value.path().read_text()) == ["INCOME"]
    follow(page, "Audit")
    page.get_by_label("Subject").fill("CASH-1")
    press(page, "Filter")
    says(page, "tbody", re.compile(r"admin\s*Submit\s*CASH-1"))
    page.get_by_label("Subject").fill("")
    page.get_by_label("Kind").select_option("Download")
    press(page, "Filter")
    says(page, "tbody tr >> nth=0", "ada", "cash-20270112", "account=INCOME")
    morning, desk.now = desk.now, desk.now + timedelta(hours=10)  # tomorrow in UTC
    with page.expect_download() as download:
        press(page, "CSV")
    desk.now = morning
    assert download.value.suggested_filename.startswith("actions-20270112-20")


def test_accounts_are_shown_before_they_are_sent_and_a_refused_split_is_kept(page, desk):
    complete(desk, "USES-GROWTH")
    exchange, sell, buy = begin(desk, "SPLIT", "post")
    desk.receive(sell.terms(), buy.terms())
    visit_exchange(page, exchange)
    follow(page, "Allocate")
    long = "W" * 32
    page.locator("textarea").fill(f'Account\tFace\n"GROWTH"\t$ 600,000.00\tA note\n{long}W - 40% 400 000\nIDLE: 0')
    press(page, "Check")
    says(page, "#errors", "must have at most 32 characters")
    page.locator("textarea").fill(page.locator("textarea").input_value().replace(f"{long}W", long))
    press(page, "Check")
    expect(page.locator("#review tbody td")).to_have_text(["GROWTH", "A note", "600,000", long, "40%", "400,000"])
    expect(page.locator("#unused")).to_have_text(f"Never used before: {long}. Check the spelling.")
    assert desk.send() == []
    press(page, "Send allocation")
    says(page, "main", "which has not left yet", "Not sent yet")
    instructions = desk.send()
    assert [sent.all(79) for sent in instructions] == [["GROWTH", long]] * 2
    desk.receive(*(("P", f"70={sent[70]}|75=20270112|87=1|88=0|58=Unknown account|") for sent in instructions))
    comes_to_say(page, "#pending", "Refused by Tradeweb", "Unknown account", "600,000")
    follow(page, "Allocate")
    expect(page.locator("textarea")).to_have_value(f"GROWTH\t600000\n{long}\t400000\n")
    split = {"GROWTH": 600_000, long: 400_000}
    desk.receive(sell.accepted(), buy.accepted(), sell.allocated(split), buy.allocated(split))
    visit_exchange(page, exchange)
    says(page, ".heading", "Complete")
    expect(page.locator(".notice", has_text="Unknown account")).to_have_count(0)
    assert page.locator("#allocations").evaluate("card => card.scrollWidth <= card.clientWidth")


def test_a_reallocation_acts_only_on_what_it_showed_and_leaves_the_old_accounts_void(page, desk):
    exchange, *legs = complete(desk, "MOVED")
    visit_exchange(page, exchange)
    follow(page, "Reallocate")
    page.locator("textarea").fill("GROWTH 1,000,000")
    press(page, "Check")
    desk.receive(*(leg.allocated({"GROWTH": 1, "INCOME": 999_999}, replaces=True) for leg in legs))
    press(page, "Send reallocation")
    says(page, "main", "changed since this form was shown", "999,999")
    assert desk.send() == []
    press(page, "Check")
    press(page, "Send reallocation")
    says(page, "#pending", "Reallocation asked for")
    assert [(sent[71], sent.all(79)) for sent in desk.send()] == [("1", ["GROWTH"])] * 2
    desk.receive(*(leg.allocated({"GROWTH": 1_000_000}, replaces=True) for leg in legs))
    page.reload()
    says(page, "#former", "Void", "INCOME")
    page.goto("/console/imports")
    search(page, legs[0].exchange_id("INCOME"))
    says(page, "h1", "MOVED")


def test_an_order_is_amended_filled_corrected_and_busted(page, desk):
    placed = Placed(desk, "T1", order_type="limit", limit_price="101")
    page.goto(f"/console/orders/{placed.id}")
    follow(page, "Amend")
    page.get_by_label("Original face").fill("6,000,000")
    page.keyboard.press("Enter")
    says(page, "main", "A second person must approve it")
    expect(page.locator("#terms mark")).to_have_text("6,000,000")
    press(page, "Send amendment")
    says(page, "main", "Awaiting approval.", "1,000,000 at 101 becomes 6,000,000 at 101")
    approve(desk, page)
    says(page, "#amendments", "Not sent yet")
    assert [(sent[35], sent[38]) for sent in desk.send()] == [("G", "6000000")]
    fills = [placed.fill(400_000, {31: 101, 6: 101})]
    first = placed.exec_id
    desk.receive(*fills, placed.fill(700_000, {31: 101, 6: 101}))
    desk.receive(placed.traded("G", "1", PLAIN | {19: placed.exec_id, 32: 300_000, 14: 700_000, 31: 100, 6: "100.57"}))
    page.reload()
    says(page, ".cash tbody tr >> nth=1", re.compile(r"300,000\s*100.00\s*700,000"))
    says(page, ".timeline", "a fill of 300,000 at 101, 700,000 filled in all")
    says(page, ".corrected", "from 101.00 to 100.00")
    desk.receive(placed.busted(PLAIN), placed.busted(PLAIN | {19: first}))
    page.reload()
    says(page, ".cash", "Void: the trade is busted")
    expect(page.locator("dt", has_text="Price")).to_have_count(0)
    page.locator(".cash h2 a").click()
    with page.expect_download() as download:
        follow(page, "Evidence")
    assert "trades.json" in zipfile.ZipFile(download.value.path()).namelist()
    assert page.goto(f"/console/trades/{desk.trade(1)}").ok


def test_what_the_venue_changed_is_marked_and_a_lone_bust_is_named(page, desk):
    exchange, sell, buy = begin(desk, "CUT", "none")
    sell.face = buy.face = 800_000
    desk.receive(sell.report("D", "0", {378: 4}), buy.report("D", "0", {378: 4}))
    visit_exchange(page, exchange)
    expect(page.locator(".leg mark")).to_have_text(["800,000"] * 2)
    desk.receive(sell.accepted(), buy.accepted())
    desk.receive(sell.busted())
    page.reload()
    says(page, ".timeline", "The 45 is busted and the 55 is accepted")


def test_a_wait_is_timed_noted_repaired_and_the_repair_undone(page, desk):
    exchange, *legs = begin(desk, "STUCK", "none")
    desk.receive(*(leg.accepted() for leg in legs))
    desk.now += timedelta(minutes=95)
    visit_exchange(page, exchange)
    says(page, "#waiting", "Overdue. It has waited 1 hour 35 minutes for Tradeweb")
    page.get_by_label("Note").fill("Called Tradeweb")
    desk.call("POST", f"/v1/exchanges/{exchange['id']}/notes", {"text": "From the API"}, 201)
    comes_to_say(page, "#notes", "From the API")
    press(page, "Add note")
    says(page, "#notes p >> nth=1", "ada", "Called Tradeweb")
    follow(page, "Repair")
    page.get_by_label("Exchange ID").fill("777000111")
    page.locator("#exchange_id-reason").fill("By telephone")
    press(page, "Enter the Exchange ID")
    approve(desk, page)
    says(page, "main", "Complete", "777000111 entered by a person", "came from ada", "By telephone")
    follow(page, "Undo")
    page.get_by_label("Reason").first.fill("Misheard")
    press(page, "Undo this repair")
    approve(desk, page)
    expect(page.locator(".repair")).to_have_count(0)
    assert desk.get(exchange)["exchange_id"] is None
    follow(page, "Repair")
    page.get_by_label("it never happened").check()
    page.locator("#void-reason").fill("A test trade")
    press(page, "Void the exchange")
    approve(desk, page)
    says(page, "main", "The voiding of", "Void: the trade is busted")
    expect(page.get_by_text("Tradeweb said")).to_have_count(0)


def test_a_loose_leg_is_tied_by_hand_and_only_a_second_admin_can_approve(page, desk):
    exchange, sell, buy = begin(desk, "LOOSE", "none", buy_cusip=None)
    buy.tie = "TIE999999"
    desk.receive(sell.accepted(), buy.accepted({23506: "777000222"}))
    [loose] = [trade["id"] for trade in desk.items("/v1/trades") if trade["order_id"] == buy.order_id]
    desk.wait()
    visit_exchange(page, exchange)
    follow(page, "Repair")
    page.get_by_label("Trade or allocation report").fill("T999")
    page.locator("#tie-reason").fill("By telephone")
    press(page, "Tie the report")
    says(page, "#errors", "No loose leg or allocation report is named T999")
    page.get_by_label("Trade or allocation report").fill(loose)
    press(page, "Tie the report")
    page.get_by_text("See approval").click()
    expect(page.locator("[name=decision]")).to_have_text(["Withdraw"])
    with acting_as(page, desk, "tom", "trader"):
        says(page, "main", "Only an admin can decide this", f"to {exchange['id']}. By t")
        expect(page.locator("[name=decision]")).to_have_count(0)
    with acting_as(page, desk, "eve", "admin"):
        press(page, "Approve")
        says(page, "main", re.compile(r"Approved by\s*eve"))
    follow(page, "Open the exchange")
    says(page, ".repair", f"The tie to {loose} came from ada", "By telephone")
    assert (desk.get(exchange)["buy"]["order_id"], desk.get(exchange)["open_breaks"]) == (buy.order_id, [])


def test_a_recovered_exchange_is_given_its_reference_without_a_shell(page, desk):
    lost = {"id": "X2S41FKC0497PTA"}
    desk.receive(*completion(VenueLeg(SELL, "TIE888888", f"{lost['id']}-S"), VenueLeg(BUY, "TIE888888")))
    desk.wait()
    visit_exchange(page, lost)
    says(page, ".notice.bad", "Find it in the OMS, and use an admin's Repair button.")
    follow(page, "Repair")
    page.get_by_label("Reference").fill("FOUND")
    page.locator("#reference-reason").fill("From the OMS")
    press(page, "Enter the reference")
    approve(desk, page)
    says(page, "h1", "FOUND")
    assert (desk.get(lost)["status"], desk.get(lost)["open_breaks"], desk.send()) == ("completed", [], [])


def test_an_upload_keeps_its_metadata_and_is_cancelled_in_part_then_whole_and_sent_again(page, desk):
    rows = "".join(f"UP-{name},{pool(1)},{pool(2)},UP-{name},1000,2027-01-15\n" for name in "ABC")
    sheet = f"reference,sell_cusip,buy_cusip,account,original_face,settlement_date\n{rows}".encode()
    page.goto("/console/upload")
    page.get_by_label("File").set_input_files({"name": "Up.csv", "mimeType": "text/csv", "buffer": sheet})
    page.get_by_label("Metadata").fill("book = <MBS>\ndesk=NY=1")
    press(page, "Preview")
    press(page, "Send 3 exchanges, $3,000")
    says(page, "main", re.compile(r"Metadata: book\s*<MBS>"))
    sent = desk.items("/v1/exchanges?upload=Up")
    assert [exchange["metadata"] for exchange in sent] == [{"book": "<MBS>", "desk": "NY=1"}] * 3
    upload = page.url
    page.goto("/console/exchanges?upload=Up&account=UP-B")
    follow(page, "Cancel these")
    press(page, "Cancel 1 exchange")
    says(page, "h1", "Cancel requested for 1 of 1")
    page.goto(f"{upload}/cancel")
    expect(page.locator("#named tbody td:first-child")).to_have_text(["UP-A", "UP-C"])
    press_twice(page, "Cancel every live exchange")
    says(page, "h1", "Cancel requested for 2 of 3")
    assert len(desk.items("/v1/actions?kind=import.cancel")) == 1
    follow(page, "Open the upload")
    press(page, "Send again (3)")
    page.get_by_label("Leave out UP-B").check()
    press(page, "Leave out the ticked rows")
    press(page, "Send 2 exchanges, $2,000")
    says(page, "h1", "2 exchanges submitted")
    visit_exchange(page, desk.items("/v1/exchanges?account=UP-A")[-1])
    expect(page.locator("#metadata :is(dt, dd)")).to_have_text(["book", "<MBS>", "desk", "NY=1"])


def test_orders_and_trades_sort_page_both_ways_and_download_in_that_order(page, desk, monkeypatch):
    monkeypatch.setattr(inputs, "PAGE_ROWS", 2)
    for name, face in (("MIDDLE", 2_000_000), ("LARGE", 3_000_000), ("SMALL", 1_000_000)):
        split = {"Sorted": face}
        placed = Placed(desk, name, "pre", original_face=str(face), allocations=shares(split))
        placed.face = face
        desk.receive(placed.fill(face), placed.split(split))
    search(page, "sorted")
    says(page, "#totals", re.compile(r"Orders\s*3\s*Sorted's face\s*6,000,000"))
    expect(page.locator("legend")).to_have_text(["Day entered", "Settlement date"])
    follow(page, "Reference")
    for link, names in ((None, ["LARGE", "MIDDLE"]), ("Next", ["SMALL"]), ("Previous", ["LARGE", "MIDDLE"])):
        if link:
            follow(page, link)
        expect(page.locator("a.row")).to_have_text(names)
    assert downloaded(page, "reference") == ["LARGE", "MIDDLE", "SMALL", ""]
    page.goto("/console/trades?account=Sorted&sort=face")
    expect(page.locator("legend").first).to_have_text("Trade date")
    assert downloaded(page, "original_face") == ["1000000", "2000000", "3000000", "6000000"]


def test_a_list_action_follows_the_filter_and_leads_to_a_stored_outcome(page, desk):
    members = [order("L-1", "post"), order("L-2", allocations=shares({"OTHER": 1_000_000}))]
    desk.call("POST", "/v1/lists", {"name": "L", "exchanges": members}, 201)
    desk.receive(*(leg.terms() for leg in legs_for(desk.send())))
    page.goto("/console/?list_name=L")
    follow(page, "Allocate list")
    page.locator("textarea").fill("GROWTH: 60%\nINCOME: 40%")
    press(page, "Check")
    says(page, "#planned", "600,000")
    press_twice(page, "Send 1 allocation")
    says(page, "h1", "Allocation requested for 1 of 2")
    assert [message[35] for message in desk.send()] == ["J", "J"]
    page.go_back()
    says(page, "h1", "Allocate 2 exchanges")

    page.goto("/console/list/enquire?list_name=L")
    press(page, "Ask for the status")
    says(page, "h1", "Status requested for 2 of 2")
    assert {message[35] for message in desk.send()} == {"H"}

    page.goto("/console/?list_name=L&account=OTHER")
    follow(page, "Cancel these")
    expect(page.locator("#named tbody td:first-child")).to_have_text(["L-2"])
    press(page, "Cancel 1 exchange")
    says(page, "tbody", "has not left yet")
    refusal = "37=NONE|11={}|41={}|39=0|434=1|102=0|58=Too late|"
    desk.receive(*(("9", refusal.format(cancel[11], cancel[41])) for cancel in desk.send()))
    follow(page, "Watch L")
    says(page, "tbody", "Cancel refused Too late")


def test_a_halt_says_who_and_why_and_an_old_form_lifts_no_later_one(page, desk):
    page.goto("/console/session")
    page.locator("#halt-form").get_by_label("Reason").fill("EMERGENCY stop")
    desk.call("POST", "/v1/halt", {"reason": "A drill"})
    comes_to_say(page, "#halt", "admin halted trading on Jan 12 at", "A drill")
    expect(page.locator("#resume-form").get_by_label("Reason")).to_have_value("")
    freeze(page)
    comes_to_say(page, "#trading", "Unknown")
    desk.call("POST", "/v1/resume")
    desk.call("POST", "/v1/halt", {"reason": "For real"})
    page.locator("#resume-form").get_by_label("Reason").fill("The drill is over")
    press(page, "Resume orders")
    says(page, "#errors", "admin has halted trading again")
    page.locator("#resume-form").get_by_label("Reason").fill("All clear")
    press(page, "Resume orders")
    says(page, "#trading", "Resumed by ada, Jan 12 at", "All clear")


def test_the_session_is_controlled_and_shows_no_old_news(page, desk):
    page.goto("/console/session")
    page.locator("#logout-form").get_by_label("Reason").fill("To mend numbers")
    press(page, "Log out")
    page.get_by_text("Change the sequence numbers").click()
    page.locator("#numbers-form").get_by_label("Next out").fill("7")
    page.locator("#numbers-form").get_by_label("Reason").fill("A slip")
    press(page, "Set the numbers")
    says(page, "#state-tradeweb", re.compile(r"Next number out\s*7"))
    page.get_by_text("Change the sequence numbers").click()
    page.locator("#reset-form").get_by_label("Reason").fill("Start again")
    press(page, "Reset both to 1")
    says(page, "#state-tradeweb", re.compile(r"Next number in\s*1\s*Next number out\s*1\s*Epoch\s*2"))
    says(page, "#history", "ada reset the numbers: Start again")
    page.get_by_text("Change the sequence numbers").click()
    page.get_by_label("Next out").fill("120")
    page.locator("#numbers-form").get_by_label("Reason").fill("Agreed")
    press(page, "Set the numbers")
    says(page, "#state-tradeweb", re.compile(r"Next number out\s*120"), "Stay logged out by ada")
    page.get_by_text("Ask Tradeweb to send messages again").click()
    page.get_by_label("First number").fill("3")
    page.locator("#resend-form").get_by_label("Reason").fill("A gap")
    press(page, "Ask for a resend")
    page.locator("#logon-form").get_by_label("Reason").fill("Mended")
    press(page, "Log on")
    says(page, "#history", "ada logged on: Mended", "ada asked for a resend: A gap (from 3)", "Agreed (next_out=120)")
    assert [(sent[35], sent[7]) for sent in desk.send()] == [("2", "3")]

    def become(**values):
        with desk.gateway.database.write() as tx:
            tx.execute(update(tables.leaders).values(heartbeat_at=desk.now))
            sessions.put(tx, sessions.lock(tx, new_row(NAME, desk.settings.fix, desk.now))._replace(**values))
        page.reload()

    leadership = Leadership(desk.gateway.database, "session")
    assert leadership.acquire()
    desk.receive(("5", "58=End of day|"))
    become(last_logout_text="End of day", fence=1)
    says(page, "#state-tradeweb", re.compile(r"Logout received\s*Jan 12 at [0-9:]+: “End of day”"))
    desk.receive(("A", "98=0|108=30|"))
    become(logged_on=True)
    says(page, "#connection", "Connected")
    expect(page.locator("#state-tradeweb")).not_to_contain_text("End of day")
    freeze(page)
    comes_to_say(page, "#connection", "Unknown")
    page.unroute_all()
    comes_to_say(page, "#connection", "Connected")
    leadership.release()


def test_selected_text_holds_back_only_its_own_part_and_says_so(page, desk):
    exchange, sell, _ = begin(desk, "COPIED")
    visit_exchange(page, exchange)
    page.locator("h1").select_text()
    desk.call("POST", "/v1/halt", {"reason": "While copying"})
    desk.receive(sell.report("I", "0"))
    comes_to_say(page, "#halt", "While copying")
    expect(page.locator("#paused")).to_be_visible()
    assert page.evaluate("getSelection().toString()").strip() == "COPIED"
    desk.call("POST", "/v1/resume")
    page.evaluate("getSelection().removeAllRanges()")
    comes_to_say(page, ".timeline", "(status)")
    desk.receive(sell.report("I", "0", {58: "Still on the screen"}))
    comes_to_say(page, ".timeline", "Still on the screen")


def test_breaks_name_their_trade_and_who_resolved_them(page, desk):
    exchange, sell, _ = begin(desk, "UNFLAGGED")
    desk.receive(sell.accepted({7024: None}))
    [name] = desk.get(exchange)["open_breaks"]
    page.goto("/console/breaks")
    says(page, f"tr:has(#b-{name})", "UNFLAGGED", GOLD)
    search(page, name[1:])
    page.wait_for_url(f"**/breaks/{name}")
    desk.call("POST", f"/v1/breaks/{name}/resolve", {"reason": "Agreed by telephone"})
    comes_to_say(page, ".heading", "Resolved")
    expect(page.get_by_role("button", name="Resolve")).to_have_count(0)
    page.goto("/console/breaks?status=resolved&cursor=1")
    follow(page, "Go to the newest")
    says(page, f"tr:has(#b-{name})", "admin", "Agreed by telephone")


def test_an_error_keeps_the_menu_and_an_expired_sign_in_keeps_the_page_and_the_typing(page, desk):
    page.goto("/console/no-such-page")
    says(page, "header nav", "Breaks")
    page.goto("/console/upload")
    sheet = f"sell_cusip,account,original_face,settlement_date\n{GOLD},A,1000,2/3/2027\n".encode()
    page.get_by_label("File").set_input_files({"name": "a.csv", "mimeType": "text/csv", "buffer": sheet})
    press(page, "Preview")
    says(page, "#faults", "Choose which comes first")
    page.goto(path := f"/console/exchanges/{desk.submit('TYPED')['id']}/cancel")
    page.get_by_label("Reason").fill("Half a thought")
    freeze(page)
    desk.now += timedelta(hours=12)
    with page.expect_navigation():  # until the sign-in page's script has run
        press(page, "Cancel the exchange")
    page.get_by_label("Token").fill(desk.token)
    page.keyboard.press("Enter")
    page.wait_for_url(f"**{path}")
    expect(page.get_by_label("Reason")).to_have_value("Half a thought")


def test_an_admin_rebooks_what_an_upgrade_held_and_only_what_the_page_showed(browser, make_desk, tmp_path):
    desk = upgraded(make_desk, tmp_path)
    first, second, *rest = list_held(desk.gateway)
    token = tokens.create_token(desk.gateway, "ada", tokens.Role.ADMIN, "test")
    with serving(desk) as url, browser.new_context(base_url=url) as context:
        page = context.new_page()
        page.goto(f"/console/sign-in?next=/trades/{DOUBLE}#token={token}", wait_until="commit")
        follow(page, "See what would change")
        page.locator(f"[name=id-{first.id}]").check()
        page.get_by_label("Reason").fill("Agreed")
        press(page, "Rebook the selected")
        expect(page.locator("tbody tr")).to_have_count(1 + len(rest))
        rebook(desk.gateway, [second.id], "Meanwhile", "eve")
        page.get_by_label("Reason").fill("Agreed")
        press(page, f"Rebook all {1 + len(rest)}")
        says(page, "#errors", "nothing was rebooked")
        press(page, f"Rebook all {len(rest)}")
        says(page, "main", "Nothing waits to be rebooked")
    done = [action["subject"] for action in desk.items("/v1/actions?kind=rebook&person=ada")]
    assert sorted(done) == sorted(held.id for held in (first, *rest))


def test_several_breaks_are_ticked_and_resolved_and_figures_need_a_second_admin(page, desk):
    placed = Placed(desk, "TICKED", "none")
    desk.receive(("8", "17=TICK1|"), ("8", "17=TICK2|"), placed.fill(1_500_000))
    *plain, questioned = (found["id"] for found in desk.items("/v1/breaks")[-3:])
    page.goto("/console/breaks")
    for name in (*plain, questioned):
        page.locator(f"#pick-{name}").check()
    says(page, "#selected-count", "3 selected")
    press(page, "Resolve…")
    says(page, "main", "Resolve 2 breaks?")
    page.locator("[name=reason]").fill("Not ours")
    press(page, "Resolve")
    page.wait_for_url("**/console/breaks")
    assert [desk.call("GET", f"/v1/breaks/{name}")["reason"] for name in plain] == ["Not ours"] * 2

    page.goto(f"/console/breaks/{questioned}")
    page.locator("#reason").fill("Agreed")
    page.locator("[name=accept_figures]").check()
    press(page, "Resolve")
    page.locator("a:text('approve A')").click()
    says(page, "#figures", f"buy 1,500,000 of {MIRROR} at 101.5")
    with acting_as(page, desk, "di", "admin"):
        press(page, "Approve")
        says(page, ".heading", "Approved")
    assert placed.bookings() == [("book", "1500000")]


def test_a_ticket_whose_answer_is_lost_survives_back_and_reload_and_is_not_typed_twice(page, desk):
    def type_order():
        page.goto("/console/ticket?kind=order")
        for name, value in (("side", "sell"), ("order_type", "market"), ("allocation_mode", "none")):
            page.locator(f"[name={name}]").select_option(value)
        page.locator("[name=cusip]").fill(GOLD)
        page.locator("[name=original_face]").fill("777,000")
        return page.locator("[name=reference]").input_value()

    def lose_the_answer(route):
        route.fetch(max_redirects=0)
        route.abort()

    reference, send = type_order(), "Send the order, $777,000"
    page.reload()
    press(page, "Review")
    says(page, "#ticket-review", reference)
    page.route("**/console/ticket?kind=order", lose_the_answer, times=1)
    press(page, send)
    page.wait_for_function("location.protocol === 'chrome-error:'")
    page.go_back()
    expect(page.locator("[name=reference]")).to_have_value(reference)
    press(page, "Review")
    says(page, "#ticket-review", "has been sent already")

    page.goto("/console/")
    assert type_order() != reference
    press(page, "Review")
    says(page, "#repeat", f"same terms as order {reference}")
    press(page, send)
    says(page, "#errors", "nothing was sent")
    assert [sent[38] for sent in desk.send()] == ["777000"]
    page.locator("[name=allow_repeat]").check()
    press(page, send)
    page.wait_for_url("**/orders/O*")
    assert ([sent[38] for sent in desk.send()], len(desk.items("/v1/actions?kind=allow_repeat")) > 0) == (
        ["777000"],
        True,
    )
