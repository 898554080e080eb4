import re
from html import unescape

from tests.support.desk import GOLD, MIRROR

HEAD = "reference,sell_cusip,buy_cusip,account,original_face,settlement_date\r\n"
GOOD = f"A,{GOLD},{MIRROR},0012,600000,2027-01-15\r\nA,{GOLD},{MIRROR},<i>,400000,2027-01-15\r\n"
BAD = f"B,{GOLD},{MIRROR},0012,<i>,2027-01-15\r\n"


def preview(trader, text, **options):
    """The page, and the fields that its Send button would post."""
    answer = trader.post("/upload", {"file": ("<i>.csv", text.encode("utf-16"))}, **options)
    assert "<i>" not in answer.text
    fields = re.findall(r'name="(name|data|confirm)" value="([^"]*)"', answer.text)
    return answer.text, {name: unescape(value) for name, value in fields} | options


def test_another_instance_confirms_what_was_previewed_and_only_once(desk, visit):
    first, second = visit(desk, "trader"), visit(desk, "admin")
    page, fields = preview(first, HEAD + GOOD, list_prefix="January")
    assert "Send 1 exchange, $1,000,000" in page and not desk.items("/v1/exchanges")
    assert "1 exchange submitted" in second.post("/upload", **fields).text
    assert "0 exchanges submitted" in second.post("/upload", **fields).text
    [sent] = desk.send()
    assert (sent[66], sent.all(79)[:2]) == ("January-1", ["0012", "<i>"])
    assert "confirm" not in preview(first, HEAD + GOOD)[1]


def test_what_differs_from_the_preview_is_not_sent(desk, visit):
    trader = visit(desk, "trader")
    fields, other = preview(trader, HEAD + GOOD)[1], preview(trader, HEAD + GOOD.replace("6", "7"))[1]
    for change, status in (({"data": other["data"]}, 409), ({"trader": "x"}, 409), ({"data": "é"}, 400)):
        assert trader.post("/upload", **fields | change).status_code == status
    assert not desk.items("/v1/exchanges")


def test_errors_are_shown_by_row_and_column_and_skipped_only_on_request(desk, visit):
    trader = visit(desk, "trader")
    page, fields = preview(trader, HEAD + GOOD + BAD)
    assert '<td class="n">4<td class="id">original_face' in page
    assert trader.post("/upload", **fields).status_code == 422 and not desk.items("/v1/exchanges")
    assert "Left out for their errors: 1" in trader.post("/upload", skip_errors="on", **fields).text


def test_no_file_and_no_spreadsheet_are_explained(desk, visit):
    trader = visit(desk, "trader")
    assert "Choose a file" in trader.post("/upload").text
    for content in (b"", b"PK\x03\x04\xff", bytes(range(256))):
        assert "1 error" in trader.post("/upload", {"file": ("a.xlsx", content)}).text
