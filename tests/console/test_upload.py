import re

from tests.service.uploads.files import workbook
from tests.support.desk import GOLD, MIRROR

HEAD = "reference,sell_cusip,buy_cusip,account,original_face,settlement_date\r\n"
GOOD = f"A,{GOLD},{MIRROR},0012,600000,2027-01-15\r\nA,{GOLD},{MIRROR},<i>,400000,2027-01-15\r\n"
BAD = f"B,{GOLD},{MIRROR},0012,<i>,2027-01-15\r\n"


def file(text):
    return {"file": ("<i>.csv", text.encode("utf-16"))}


def path_of(page):
    return page.url.path.removeprefix("/console")


def preview(trader, text, **options):
    page = trader.post("/upload", file(text), **options)
    assert "<i>" not in page.text
    return page


def send(visitor, page, files=None, **fields):
    """Press the page's Send button."""
    return visitor.post(
        path_of(page), files, confirm=re.search(r'name="confirm" value="(\w+)"', page.text)[1], **fields
    )


def test_a_double_click_a_reload_and_a_second_tab_show_one_outcome(desk, visit):
    first, second = visit(desk, "trader"), visit(desk, "admin")
    page, tab = preview(first, HEAD + GOOD, list_prefix="January"), preview(second, HEAD + GOOD, list_prefix="Other")
    assert "Send 1 exchange, $1,000,000" in page.text and not desk.items("/v1/exchanges")
    outcomes = [send(person, page, list_prefix="January") for person in (second, second, first)]
    outcomes += [first.get(path_of(page)), send(second, tab, list_prefix="Other"), preview(first, HEAD + GOOD)]
    assert all("January: 1 exchange submitted" in outcome.text for outcome in outcomes)
    [sent] = desk.send()
    assert (sent[66], sent.all(79)[:2]) == ("January-1", ["0012", "<i>"])
    for found in (first.get("/search", q="January"), first.get("/", list_name="January")):
        assert found.url.query == b"upload=January" and "January-1" in found.text
    assert "January" in first.get("/imports").text
    assert first.get("/results.csv", acount="0012").status_code == 422


def test_what_differs_from_the_preview_is_not_sent(desk, visit):
    trader = visit(desk, "trader")
    page = preview(trader, HEAD + GOOD)
    for changed in (send(trader, page, trader="x"), send(trader, page, file(HEAD + GOOD.replace("6", "7")))):
        assert "nothing was sent" in changed.text
    assert trader.post(path_of(page), confirm="0" * 64, trader="x").status_code == 409
    assert not desk.items("/v1/exchanges")


def test_errors_are_skipped_only_on_request_and_mending_keeps_the_options(desk, visit):
    trader = visit(desk, "trader")
    page = preview(trader, HEAD + GOOD + BAD)
    assert '<td class="n">4<td class="id">original_face' in page.text
    assert send(trader, page).status_code == 422 and not desk.items("/v1/exchanges")
    mended = trader.post(path_of(page), file(HEAD + GOOD), list_prefix="Kept", column_account="=account")
    assert 'value="Kept"' in mended.text and '"=account" selected' in mended.text and "No errors" in mended.text
    assert "Left out: 1 exchange" in send(trader, page, skip_errors="on").text


def test_repeats_wait_for_leave_and_a_cancelled_upload_is_sent_again(desk, visit):
    trader = visit(desk, "trader")
    first = path_of(send(trader, preview(trader, HEAD + GOOD)))
    held = preview(trader, HEAD + GOOD.replace("A,", "B,"))
    assert "1 possible repeat" in held.text and 'name="confirm"' not in held.text
    assert "Send 1 exchange" in trader.post(path_of(held), allow_repeat="on").text
    assert "Cancel the upload" in trader.get(f"{first}/cancel").text
    assert "Cancel requested for 1 of 1" in trader.post(f"{first}/cancel", reason="Wrong day").text
    assert "Send again (1)" in trader.get(first).text
    again = trader.post(f"{first}/send-again")
    ticked = dict(re.findall(r'name="(leave_out_\w+)" value="(\w+)"', again.text))
    left_out = send(trader, again, **ticked)
    assert (
        "By choice" in left_out.text and "nothing was sent" in left_out.text and 'name="confirm"' not in left_out.text
    )
    assert "again: 1 exchange submitted" in send(trader, trader.post(path_of(again))).text
    old, new = desk.items("/v1/exchanges")
    assert new["id"] in trader.get(f"/exchanges/{old['id']}").text and "Send again" not in trader.get(first).text


def test_the_preview_asks_for_hidden_rows_and_the_unit_and_asks_again_for_another_file(desk, visit):
    rows = ["In thousands"], ["cusip", "fund", "par", "settle"], *([GOLD, name, 600, "2027-01-15"] for name in "AB")
    filtered = {
        "file": ("a.xlsx", workbook(*rows, change=lambda sheet: setattr(sheet.row_dimensions[4], "hidden", True)))
    }
    trader, choices = visit(desk, "trader"), {"hidden_rows": "skip", "face_unit": "1000"}
    asked = trader.post("/upload", filtered)
    assert all(f'<select name="{name}">' in asked.text for name in choices) and 'name="confirm"' not in asked.text
    chosen = trader.post(path_of(asked), **choices)
    assert "Send 1 exchange, $600,000" in chosen.text
    assert "Send 1 exchange, $1,000,000<" in trader.post(path_of(chosen), file(HEAD + GOOD), **choices).text
    assert "1 exchange submitted" in send(trader, chosen, **choices).text
    assert desk.items("/v1/exchanges")[0]["requested"]["allocations"] == [{"account": "A", "original_face": "600000"}]


def test_no_file_and_no_spreadsheet_are_explained(desk, visit):
    trader = visit(desk, "trader")
    assert "Choose a file" in trader.post("/upload").text
    for content in (b"", b"PK\x03\x04\xff", bytes(range(256))):
        assert "1 error" in trader.post("/upload", {"file": ("a.xlsx", content)}).text
