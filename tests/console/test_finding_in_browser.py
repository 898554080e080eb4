"""Filters, labels and errors in Chromium: what a person types finds things, and a refusal is in the page's words."""

import csv
import re
from datetime import timedelta

import openpyxl
from playwright.sync_api import expect
from sqlalchemy import update

from gateway.domain.notes import HELD, NOTE
from gateway.service.access import tokens
from gateway.service.operations import backup
from gateway.service.sessions.numbers import NAME, new_row
from gateway.store import journal, sessions, tables
from tests.console.test_desk_in_browser import desk, follow, page, press, says, search, tab  # noqa: F401
from tests.service.uploads.files import pool, workbook
from tests.support.desk import GOLD, MIRROR, order, shares
from tests.support.orders import Placed
from tests.support.venue import complete

# ruff: noqa: F811

# Counts the tables that scroll but that no key can reach, once the page's script has seen the new size.
UNREACHABLE = """async boxes => {
  for (const _ of [1, 2]) await new Promise(requestAnimationFrame);
  return boxes.filter(box => box.scrollWidth > box.clientWidth && box.tabIndex < 0).length;
}"""


def fits_a_phone(page):
    size = page.viewport_size
    page.set_viewport_size({"width": 390, "height": 800})
    width = page.evaluate("document.documentElement.scrollWidth")
    unreachable = page.locator(":has(> table)").evaluate_all(UNREACHABLE)
    page.set_viewport_size(size)
    assert not unreachable and width <= 390, page.url


def download(page, button):
    with page.expect_download() as started:
        press(page, button)
    return started.value.path()


def test_cash_and_blotters_find_an_account_in_any_case_and_explain_what_finds_nothing(page, desk):
    complete(desk, "Cash-1")
    for path in ("cash", "trades"):
        page.goto(f"/console/{path}?account=growth&settles_from=2027-01-14")
        expect(page.locator("tbody tr").first).to_contain_text("600,000" if path == "trades" else "GROWTH")
        assert set(re.findall("GROWTH|INCOME", download(page, "CSV").read_text())) == {"GROWTH"}
        fits_a_phone(page)
        page.locator("[name=settles_to]").fill("2027-01-13")
        press(page, "Filter")
        says(page, ".empty", "2027-01-14 is after 2027-01-13")
        fits_a_phone(page)
        press(page, "CSV")
        says(page, "#problem", "ends before it begins")
    page.goto("/console/cash?account=grow")
    says(page, ".empty", "No exchange, order or trade has an account called “grow”")
    page.goto("/console/cash?account=growth&settles_from=2027-02-01")
    says(page, ".empty", "No money is due")
    desk.submit("Cash-2", allocations=shares({"growth": 1_000_000}), sell_cusip=pool(90), buy_cusip=pool(91))
    page.goto("/console/exchanges?account=growth")
    expect(page.locator("a.row")).to_have_text(["Cash-2"])  # an account with that very spelling is another account
    item = order("Listed-1", sell_cusip=pool(88), buy_cusip=pool(89))
    desk.call("POST", "/v1/lists", {"name": "March", "exchanges": [item]}, 201)
    page.goto("/console/exchanges?list_name=march")
    expect(page.locator("a.row")).to_have_text(["Listed-1"])


def test_the_audit_lists_its_kinds_finds_a_subject_in_any_case_and_downloads_new_york_time(page, desk):
    desk.submit("Audit-1", sell_cusip=pool(92), buy_cusip=pool(93))
    page.goto("/console/audit")
    page.get_by_label("Kind").select_option("Token: create")
    page.get_by_label("Subject").fill("ADA")
    press(page, "Filter")
    expect(page.locator("tbody tr")).to_have_text([re.compile(r"Token: create\s*ada")])
    fits_a_phone(page)
    page.goto("/console/audit?subject=aUDIT-1")
    says(page, "tbody", "2027-01-12 10:00:00", "Audit-1")
    [row] = csv.DictReader(download(page, "CSV").read_text().splitlines())
    assert re.fullmatch(r"2027-01-12T10:00:00[.0-9]*-05:00", row["at"])


def test_messages_are_found_by_reference_or_pasted_fix_and_held_ones_are_marked(page, desk):
    complete(desk, "Found-1")
    page.goto("/console/messages")
    shown = page.locator("tr:has-text('Found-1') a.row").evaluate_all("links => links.map(link => link.id)")
    for text in ("found-1", " Found-1\xa0"):
        page.goto("/console/messages")
        page.get_by_label("Text or reference").fill(text)
        press(page, "Show")
        page.wait_for_url("**text=*")
        assert page.locator("a.row").evaluate_all("links => links.map(link => link.id)") == shown and shown[1:]
    page.get_by_label("Text or reference").fill(desk.items("/v1/messages")[-1]["raw"])
    press(page, "Show")
    expect(page.locator("a.row")).to_have_count(1)
    search(page, "\x0135=8\x01")
    says(page, "h1", "|35=8|")

    placed = Placed(desk, "Early-1")
    early = desk._draft("in", "8", placed.report("0", "0", {17: "EARLY"})[1].replace("|", "\x01"))
    with desk.gateway.database.write() as tx:
        sessions.lock(tx, new_row(NAME, desk.settings.fix, desk.now))
        tx.execute(update(tables.sessions).values(epoch=early.epoch, next_in=early.seq_num - 1))
        journal.append(tx, [early._replace(direction=NOTE, msg_type=HELD)], desk.now)
    page.goto("/console/messages?direction=in&type=8")
    expect(page.locator("tbody mark")).to_have_text(["Held beyond a gap"])
    fits_a_phone(page)
    page.locator("a.row").first.click()
    says(page, "#held", "will not be applied until")
    fits_a_phone(page)
    page.goto(f"/console/orders/{placed.id}")
    says(page, ".timeline", f"{early.seq_num} is held beyond a gap")
    with desk.gateway.database.write() as tx:
        tx.execute(update(tables.sessions).values(next_in=early.seq_num + 1))
        journal.append(tx, [early], desk.now + timedelta(seconds=5))
    page.goto("/console/messages?text=EARLY")
    expect(page.locator("tbody tr")).to_have_text([re.compile("10:00:05.*Was held", re.DOTALL)])
    desk.work()
    page.goto(f"/console/orders/{placed.id}")
    says(page, ".timeline", "acknowledged, 1,000,000 face (held beyond a gap for 5 s)")
    expect(page.locator(".timeline")).not_to_contain_text("is held")


def test_a_search_says_when_it_has_stopped_at_ten_filters(page, desk):
    split = {f"PLAN-{number:02}": 100_000 for number in range(11)}
    desk.submit("Many-1", original_face=1_100_000, allocations=shares(split), sell_cusip=pool(94), buy_cusip=pool(95))
    search(page, "plan-")
    says(page, "main", "There are more than these")
    fits_a_phone(page)
    search(page, "plan-0")
    says(page, "h1", "plan-0")
    expect(page.locator("#places a")).to_have_count(10)
    expect(page.locator("main")).not_to_contain_text("more than these")


def test_excel_shows_every_place_of_a_price(page, desk):
    desk.receive(Placed(desk, "Fine-1", "none").fill(1_000_000, {31: "101.515625", 6: "101.515625"}))
    page.goto("/console/orders")
    with download(page, "Excel").open("rb") as file:
        cells = [cell for row in openpyxl.load_workbook(file).active for cell in row if cell.value == 101.515625]
    assert cells and all(len(cell.number_format.partition(".")[2]) >= 6 for cell in cells)


def test_refusals_use_the_words_of_the_form(page, desk):
    page.goto("/console/ticket?kind=order")
    page.get_by_label("Side").select_option("buy")
    page.get_by_label("Order type").select_option("Limit")
    page.get_by_label("CUSIP", exact=True).fill(MIRROR)
    page.get_by_label("Original face", exact=True).fill("1,000")
    page.locator("[name=allocation_mode]").select_option("post")
    page.locator("[name=split]").fill("GROWTH 1,000")
    press(page, "Review")
    refusals = ["Limit price: is needed for a limit order", "Accounts: must be left out when you allocate later"]
    expect(page.locator("#errors li")).to_have_text(refusals)
    fits_a_phone(page)

    exchange, *_ = complete(desk, "Done-1")
    page.goto(f"/console/exchanges/{exchange['id']}/allocate")  # as from a page that was out of date
    page.locator("[name=split]").fill("GROWTH 1,000,000")
    press(page, "Check")
    says(page, "#errors", "to change its accounts, use “Reallocate”")

    rows = ["In thousands"], ["cusip", "fund", "par", "settle"], *([GOLD, name, 600, "2027-01-15"] for name in "AB")
    sheet = workbook(*rows, change=lambda sheet: setattr(sheet.row_dimensions[4], "hidden", True))
    page.goto("/console/upload")
    name = "Pools, March \N{EN DASH} final.xlsx"
    page.get_by_label("File").set_input_files({"name": name, "mimeType": "text/plain", "buffer": sheet})
    press(page, "Preview")
    says(page, "#faults", "under “The faces are in”", "under “Hidden and struck-out rows”")
    says(page, "main", "Make the choices above")
    says(page, "#choices", "The faces are in", "Hidden and struck-out rows")
    fits_a_phone(page)


def test_pasted_spaces_and_everyday_file_names_are_taken(page, desk):
    exchange = desk.submit("Noted-1", sell_cusip=pool(96), buy_cusip=pool(97))
    page.goto(f"/console/exchanges/{exchange['id']}")
    page.locator("#notes [name=text]").fill("Called\xa0Tom\tat\u202f3\u200b")
    press(page, "Add note")
    says(page, "#notes", "Called Tom at 3")
    assert desk.items(f"/v1/exchanges/{exchange['id']}/notes")[0]["text"] == "Called Tom at 3"

    desk.send()
    complete(desk, "Day-1")
    [file] = desk.settings.stp_directory.glob("TWTRD*C.TXT")
    follow(page, "Close")
    name, theirs = "Tradeweb, Jan 12 \N{EN DASH} final.txt", b"".join(desk.venue_rows(file.name))
    page.get_by_label("Tradeweb's file").set_input_files({"name": name, "mimeType": "text/plain", "buffer": theirs})
    press(page, "Reconcile")
    says(page, "#reconciliation", name)
    for bad in ("../x.txt", "a\\b.txt", "..", "a%00b", "x" * 256):
        assert desk.http.post(f"/v1/reconciliations?filename={bad}", content=theirs).status_code == 422


def test_breaks_fit_a_phone_while_they_are_resolved_and_afterwards(page, desk):
    desk.receive(("8", "17=LOOSE1|"), ("8", "17=LOOSE2|"), Placed(desk, "Over-1", "none").fill(1_500_000))
    *plain, questioned = (found["id"] for found in desk.items("/v1/breaks")[-3:])
    for path in ("", f"/{questioned}", f"/resolve?id={plain[0]}&id={plain[1]}&id={questioned}"):
        page.goto(f"/console/breaks{path}")
        fits_a_phone(page)
    page.locator("[name=reason]").fill("Tradeweb says that these were meant for another client")
    press(page, "Resolve")
    follow(page, "Resolved by a person")
    says(page, "tbody", "another client")
    fits_a_phone(page)


def test_an_admin_recovers_from_a_restore_by_the_steps_on_its_break(page, desk):
    """This comes last, because a restore halts the gateway that the tests share."""
    reader = desk.bearer("reader")
    queued = desk.submit("Doubt-1", sell_cusip=pool(98), buy_cusip=pool(99))
    desk.now += timedelta(minutes=1)
    backup.restore_in_place(desk.gateway, "test")
    tokens.reinstate_tokens(desk.gateway, ["ada"], "test")
    page.goto(f"/console/sign-in#token={desk.token}", wait_until="commit")
    page.wait_for_url("**/console/")
    desk.work()
    page.goto(f"/console/exchanges/{queued['id']}")
    says(page, "main", "end it with an admin's Repair button", "before a reset or a restore")
    page.goto("/console/breaks")
    page.locator("tr:has-text('Restored backup') a.row").click()
    says(page, "#steps", "reinstate each suspended token", "Make again any repair")
    says(page, "p.notice.bad", re.compile(r"2027-01-12 10:00:0\d New York time"))
    assert not re.search("`|UTC|Agree our next sequence", page.inner_text("main"))
    fits_a_phone(page)
    page.locator("#steps a").first.click()
    fits_a_phone(page)
    page.get_by_label("Reinstate reader").click()
    expect(page.get_by_label("Reinstate reader")).to_have_count(0)
    assert desk.http.get("/v1/breaks", headers=reader).status_code == 200
