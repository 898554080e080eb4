"""A small workbook must not take much memory, whichever part of it is repeated."""

import io
import tracemalloc
import zipfile

import pytest

from gateway.sheets.cells import SheetError
from gateway.sheets.table import TableColumn, read_table

SPACE = 'xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"'
HEADING = '<row><c t="inlineStr"><is><t>account</t></is></c></row>'
SHARED, NUMBER = '<row><c t="s"><v>0</v></c></row>', "<row><c><v>7</v></c></row>"


def packed(rows=SHARED, strings="<si><t>A</t></si>", styles="", sheets=1, book="", after=""):
    parts = {"worksheet": "s.xml", "sharedStrings": "t.xml", "styles": "f.xml"}
    links = "".join(f'<r Id="{kind}" Type="a/{kind}" Target="{name}"/>' for kind, name in parts.items())
    entries = '<sheet name="S" r:id="worksheet"/>' * sheets
    with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(
            "xl/workbook.xml", f'<workbook {SPACE} xmlns:r="r"><sheets>{entries}</sheets>{book}</workbook>'
        )
        archive.writestr("xl/_rels/workbook.xml.rels", f"<R>{links}</R>")
        archive.writestr("xl/t.xml", f"<sst {SPACE}>{strings}</sst>")
        archive.writestr("xl/f.xml", f"<styleSheet {SPACE}>{styles}</styleSheet>")
        archive.writestr("xl/s.xml", f"<worksheet {SPACE}><sheetData>{HEADING}{rows}</sheetData>{after}</worksheet>")
    return file.getvalue()


SWOLLEN = {
    "shared text": (lambda: packed(SHARED * 20_000, f"<si><t>{' x' * 15_000} </t></si>"), "bytes of text"),
    "wide characters": (lambda: packed(SHARED * 1500, f"<si><t> \U0001f600{'x' * 30_000}</t></si>"), "bytes of text"),
    "a number format": (
        lambda: packed(NUMBER, styles=f'<numFmts><numFmt numFmtId="0" formatCode="{"0" * 30_000}"/></numFmts>'),
        "number format",
    ),
    "one part as many sheets": (lambda: packed(sheets=500), "damaged"),
    "one long row": (lambda: packed(f"<row>{'<c/>' * 3_000_000}</row>"), "XML tags"),
    "the workbook's own part": (lambda: packed(book="<a/>" * 3_000_000), "XML tags"),
}


@pytest.mark.parametrize("name", SWOLLEN)
def test_a_swollen_workbook_is_refused_before_it_takes_much_memory(name):
    make, why = SWOLLEN[name]
    data = make()
    tracemalloc.start()
    try:
        with pytest.raises(SheetError, match=why):
            read_table(data, [TableColumn("account")])
        assert tracemalloc.get_traced_memory()[1] < 80 << 20
    finally:
        tracemalloc.stop()


def test_parts_that_are_not_read_are_not_kept_and_count_for_nothing():
    unread = f"<extLst><ext>{'<a/>' * 450_000}</ext></extLst>"
    table = read_table(packed(SHARED * 3000, styles=unread, after=unread), [TableColumn("account")])
    assert [row.cells for row in table.rows] == [["A"]] * 3000
