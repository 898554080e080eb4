"""Files as people save them."""

import shutil
from datetime import date

import pytest
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.styles import Font
from openpyxl.utils.datetime import CALENDAR_MAC_1904

from gateway.sheets import table
from gateway.sheets import workbook as reader
from tests.service.uploads.files import HEADER, check, pair, places, pool, repacked, row, split, text, workbook
from tests.support.desk import GOLD, MIRROR, Desk

EXPECTED = {
    "reference": f"{GOLD}-20270115-{MIRROR}",
    "sell_cusip": GOLD,
    "buy_cusip": MIRROR,
    "original_face": "1000000",
    "settlement_date": "2027-01-15",
    "allocation_mode": "pre",
    "allocations": [
        {"account": "0012", "original_face": "600000"},
        {"account": "TOTAL RETURN", "original_face": "400000"},
    ],
}
ONE, TWO = row("0012", "600000"), row("TOTAL RETURN", "400000")
PLAIN = text(ONE, TWO).decode()
TITLES, DAY = HEADER.split(","), date(2027, 1, 15)
FIRST, SECOND = [GOLD, MIRROR, "0012", 600000, DAY], [GOLD, MIRROR, "TOTAL RETURN", 400000, DAY]


@pytest.fixture(scope="module")
def desk(sqlite_template, tmp_path_factory):
    """One for all, since checking changes nothing."""
    directory = tmp_path_factory.mktemp("desk")
    shared = Desk(directory, f"sqlite:///{shutil.copy(sqlite_template, directory)}")
    yield shared
    shared.close()


def merged(sheet):
    for cells in ("A1:E1", "A3:A4", "B3:B4", "E3:E4"):
        sheet.merge_cells(cells)


def with_other_sheets(sheet):
    sheet.parent.create_sheet("Notes", 0).append(["Read me"])
    old = sheet.parent.copy_worksheet(sheet)
    old.sheet_state = "hidden"


FORMS = {
    "byte-order mark": PLAIN.encode("utf-8-sig"),
    "utf-16 and tabs": PLAIN.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
    "utf-16 unmarked": PLAIN.encode("utf-16-be"),
    "windows-1252": ("Échanges, été\n\n" + PLAIN.replace("600000", "600\xa0000\xa0")).encode("cp1252"),
    "semicolons": ("sep=;\n" + PLAIN.replace(",", ";").replace("00000", "00.000,00")).encode(),
    "carriage returns": PLAIN.replace("\n", "\r").encode(),
    "padding and case": text(row("0012", "600000", sell=f" {GOLD.lower()} "), TWO.replace(",", " , ")),
    "kept as text": text(row('="0012"', '"$600,000.00"', sell=f"'{GOLD}"), TWO),
    "totals": text(ONE, ",,Subtotal,600000,", ",,,,", TWO, 'Grand total,,,"1,000,000",', "Printed on 12 January"),
    "subtotal with its pool": text(ONE, TWO, row("Total", "1000000")),
    "totals by account": text(ONE, ",,0012 Total,600000,", TWO, ",,TOTAL RETURN Total,400000,"),
    "unlabelled total": text(ONE, TWO, "---,---,---,---,---", ",,,1000000,"),
    "header repeated": text(ONE, "", HEADER.upper(), TWO + ","),
    "other headings": text(
        f'15-Jan-27,"two\nlines, too",0012,1,600000,{MIRROR},{GOLD}',
        f"1/15/2027,,TOTAL RETURN,1,400000,{MIRROR},{GOLD}",
        header='Settle Date,Notes,Acct #,Market Amount,"Original\nFace ($)",55-Day CUSIP,Gold CUSIP',
    ),
    "workbook": workbook(TITLES, FIRST, SECOND, change=with_other_sheets),
    "parts in capitals": repacked(workbook(TITLES, FIRST, SECOND), str.upper),
    "backslashes": repacked(
        workbook(TITLES, FIRST, SECOND), lambda name: name.replace("/", "\\"), [(b'"/xl/worksheets/', b'"worksheets\\')]
    ),
    "outside xl": repacked(
        workbook(TITLES, FIRST, SECOND), lambda name: name.replace("xl/", "book/"), [(b"xl/", b"book/")]
    ),
    "text and then a run": repacked(
        workbook(TITLES, FIRST, SECOND),
        str,
        [(b"TOTAL RETURN</t>", b"TOTAL</t><r><t> RETURN</t></r><rPh><t>X</t></rPh>")],
    ),
    "amounts in a title": b'401(k) plan MM/DD/YYYY\nShares,"1,000,000.00",1 000 000,$1.000\n' + PLAIN.encode(),
    "zeros from a format": workbook(
        TITLES, [GOLD, MIRROR, 12, 600000, 46402], SECOND, change=lambda s: setattr(s["C2"], "number_format", "0000")
    ),
    "1904": workbook(TITLES, FIRST, SECOND, change=lambda s: setattr(s.parent, "epoch", CALENDAR_MAC_1904)),
    "merged": workbook(["January"], TITLES, FIRST, SECOND, change=merged),
    "formula": workbook(
        TITLES, FIRST, SECOND, replace=[(b"<v>600000</v>", b"<f>1000000*0.6</f><v>599999.99999999988</v>")]
    ),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_exchange(desk, form):
    checked = check(desk, FORMS[form])
    assert (checked.errors, checked.exchanges) == ([], [EXPECTED])


FAULTS = {
    "exponent": (text(row(sell="3.12E+08")), 2, "sell_cusip", "Excel turned into a number"),
    "lost zeros": (text(row(buy=pool(7, "031")[1:])), 2, "buy_cusip", "leading zeros"),
    "numeric cell": (workbook(TITLES, [3.1283e109, *FIRST[1:]]), 2, "sell_cusip", "Excel turned into a number"),
    "check digit": (text(row(sell="3128MJ3P4")), 2, "sell_cusip", "would end in 3"),
    "cents": (text(row(face="612345.67")), 2, "original_face", "current face"),
    "failed look-up": (text(row("#N/A")), 2, "account", "missing value"),
    "account as a date": (workbook(TITLES, [GOLD, MIRROR, DAY, 1, DAY]), 2, "account", "into a date"),
    "uncalculated": (workbook(TITLES, [GOLD, "=Z1", *FIRST[2:]]), 2, "buy_cusip", "no saved result"),
    "never worked out": (
        workbook(TITLES, [GOLD, "=Z1", *FIRST[2:]], replace=[(b"</f>", b"</f><v>0</v>")]),
        2,
        "buy_cusip",
        "no saved result",
    ),
    "account 0": (text(row("0")), 2, "account", "found nothing"),
    "holiday": (b"Title\n\n" + text(row(day="2027-01-18")), 4, "settlement_date", "not a bond-market day"),
    "bare commas": (text(row(face="1,000,000")), 2, None, "quotation marks"),
    "wrong total": (text(ONE, "Total,,,700000,"), 3, "original_face", "700,000, but the rows add up to 600,000"),
    "fund named total": (text(row("") + ",Total Return", header=HEADER + ",name"), 2, "account", "is blank"),
    "open quote": (text(ONE, row('"B'), TWO), 3, None, "never closes"),
    "stray quote": (text(ONE + ',"soon', TWO + ',"ok"', header=HEADER + ",note"), 2, None, "never closes"),
    "endless row": (text(ONE, "," * 1_000_000), 3, None, "more than 1,000,000 characters"),
    "endless row of short lines": (text(ONE, '"\n",' * 250_001), 3, None, "more than 1,000,000 characters"),
    "current face": (text(ONE, header=HEADER.replace("original", "current")), 1, None, "headed original_face"),
    "thousands": (text(ONE, header=HEADER.replace("face", "face (000s)")), 1, None, "speaks of thousands"),
    "column twice": (text(ONE + ",B", header=HEADER + ",Account"), 1, None, "both headed as account"),
    "no rows": (text(), 1, None, "no rows"),
    "empty": (b"", None, None, "empty"),
    "xls": (b"\xd0\xcf\x11\xe0" + bytes(99), None, None, "(.xls)"),
    "cut short": (FORMS["workbook"][:900], None, None, "damaged"),
    "doctype": (workbook(TITLES, replace=[(b"<worksheet", b"<!DOCTYPE a><worksheet")]), None, None, "damaged"),
    "too large": (b"x" * (20 * 1024 * 1024 + 1), None, None, "20 MB"),
}


@pytest.mark.parametrize("name", FAULTS)
def test_a_fault_is_named_by_row_column_and_cause(desk, name):
    data, number, column, cause = FAULTS[name]
    errors = check(desk, data).errors
    assert places(errors) == [(number, column)]
    assert cause in errors[0].detail


def test_an_all_digit_cusip_that_survived_is_fine(desk):
    digits = pool(9, "312")
    assert check(desk, workbook(TITLES, [int(digits), *FIRST[1:]])).exchanges[0]["sell_cusip"] == digits


def test_a_merged_amount_is_not_counted_twice(desk):
    data = workbook(TITLES, FIRST, SECOND, change=lambda sheet: sheet.merge_cells("D2:D3"))
    assert places(check(desk, data).errors) == [(3, "original_face")]


def test_two_sheets_with_a_table_need_a_choice(desk):
    def second(sheet):
        sheet.parent.copy_worksheet(sheet)["D2"] = 5

    data = workbook(TITLES, FIRST, change=second)
    assert '"Sheet", "Sheet Copy"' in check(desk, data).errors[0].detail
    assert split(check(desk, data, sheet="sheet copy").exchanges[0]) == {"0012": 5}


def test_the_limits_on_rows_and_unpacked_size(desk, monkeypatch):
    monkeypatch.setattr(table, "MAX_ROWS", 2)
    assert check(desk, text(ONE, TWO, "Total,,,1000000,")).errors == []
    assert "more than 2 rows" in check(desk, text(ONE, TWO, row())).errors[0].detail
    monkeypatch.setattr(reader, "MAX_UNPACKED_BYTES", 1000)
    assert "unpacks to more than" in check(desk, FORMS["workbook"]).errors[0].detail


HIDE = {
    "hidden": lambda sheet: setattr(sheet.row_dimensions[3], "hidden", True),
    "no height": lambda sheet: setattr(sheet.row_dimensions[3], "height", 0.1),
    "struck out": lambda sheet: setattr(sheet["C3"], "font", Font(strike=True)),
    "a struck run": lambda sheet: sheet.cell(
        3, 3, CellRichText("TOTAL", TextBlock(InlineFont(strike=True), " RETURN"))
    ),
}


@pytest.mark.parametrize("how", HIDE)
def test_a_row_that_is_not_seen_needs_a_choice_and_the_total_is_of_the_chosen_rows(desk, how):
    data = workbook(TITLES, FIRST, SECOND, change=HIDE[how])
    asked = check(desk, data)
    assert (places(asked.errors), asked.blocked, asked.choices) == ([(3, None)], True, ["hidden_rows"])
    assert check(desk, data, hidden_rows="include").exchanges == [EXPECTED]
    assert split(check(desk, data, hidden_rows="skip").exchanges[0]) == {"0012": 600_000}
    totalled = workbook(TITLES, FIRST, SECOND, ["Total", None, None, 600000], change=HIDE[how])
    assert [check(desk, totalled, hidden_rows=choice).blocked for choice in ("skip", "include")] == [False, True]


def in_units(title="", heading="Par", under="", footnote=""):
    return text(
        under,
        row("A", "600"),
        row("B", "0.25"),
        "Total,,,600.25,",
        footnote,
        header=f"{title}\n{HEADER.replace('original_face', heading)}",
    )


@pytest.mark.parametrize(
    "data",
    [
        *(
            in_units(title)
            for title in (
                "Amounts in thousands",
                "$000s omitted",
                "USD MM",
                '"(x 1,000)"',
                "In $M",
                "ParInThousands",
                "Par/1000",
                "Units:,1000",
                "1 = $1000",
                "USDm",
                "K USD",
                "Units of $1 million",
            )
        ),
        *(
            in_units(heading=heading)
            for heading in ("Par (000)", "Orig Face ($000's)", "par_k", "FaceMM", "Face x1000")
        ),
        *(in_units(under=under) for under in (",,,(000),", ",,,K,", "Number,Number,Name,in 1000s,Date")),
        *(in_units(footnote=footnote) for footnote in ("All figures in millions", ",,,,,,All figures in millions")),
        *(
            workbook(titles, [GOLD, MIRROR, "A", 600, DAY, said], [GOLD, MIRROR, "B", 0.25, DAY])
            for titles, said in (
                (TITLES, "In 000s"),
                ([*TITLES, "Notes"], "in thousands"),
                ([*TITLES, "Unit"], "K"),
                ([*TITLES, "Scale"], 1000),
            )
        ),
    ],
)
def test_a_file_that_speaks_of_thousands_needs_its_unit(desk, data):
    asked = check(desk, data)
    assert (asked.blocked, asked.exchanges, asked.choices) == (True, [], ["face_unit"])
    chosen = check(desk, data, face_unit=1000)
    assert (chosen.errors, split(chosen.exchanges[0])) == ([], {"A": 600_000, "B": 250})


def test_a_name_or_an_amount_is_no_unit(desk):
    titles = ["Thousand Oaks", "Vermillion", "Millionaire Fund", "Size: $250 million", "St Paul MN", "Page 1 of 1000"]
    for title in (*titles, "Govt MM Fund", '"Total face $1,000,000"', "MM/DD/YYYY"):
        assert check(desk, in_units(title)).choices == [], title


def test_a_format_that_adds_a_unit_is_an_error(desk):
    data = workbook(TITLES, FIRST, change=lambda sheet: setattr(sheet["D2"], "number_format", '#,##0"K"'))
    assert places(check(desk, data).errors) == [(2, "original_face")]


def test_dollars_that_a_format_shows_in_thousands_are_not_multiplied(desk):
    data = workbook(
        ["In thousands"], TITLES, FIRST, change=lambda sheet: setattr(sheet["D3"], "number_format", "#,##0,")
    )
    assert places(check(desk, data, face_unit=1000).errors) == [(3, "original_face")]
    assert check(desk, data, face_unit=1).totals.face == 600_000


def test_cents_anywhere_in_the_column_stop_its_round_amounts(desk):
    assert check(desk, text(row(), row(face="7.25", **pair(1)))).refuses(skip_errors=True)
    filtered = workbook(TITLES, FIRST, [*SECOND[:3], 7.25, DAY], change=HIDE["hidden"])
    assert check(desk, filtered, hidden_rows="skip").refuses(skip_errors=True)


def test_a_subtotal_is_not_added_in_when_the_accounts_are_left_out(desk):
    assert check(desk, FORMS["subtotal with its pool"], allocate_later=True).totals.face == 1_000_000


def test_one_account_spelled_two_ways_is_an_error(desk):
    checked = check(
        desk, text(row("012"), row("12", **pair(1)), row("a", **pair(2)), row("A", **pair(3)), row("B", **pair(4)))
    )
    assert ([error.row for error in checked.errors], checked.totals.face_by_account) == ([2, 3, 4, 5], {"B": 100})


def with_column(heading, cell, face="original_face"):
    return text(f"{row(face='500')},{cell}", header=f"{HEADER.replace('original_face', face)},{heading}")


@pytest.mark.parametrize(
    ("taken", "other"),
    [
        ("Par", "Original Face Amt"),
        ("Orig Face", "Exchange Face"),
        ("Face", "QtyToExchange"),
        ("Par", "Notional"),
        ("original_face", "Amount"),
    ],
)
def test_two_headings_that_could_be_the_face_need_a_choice(desk, taken, other):
    data = with_column(other, "200", taken)
    asked = check(desk, data)
    assert (places(asked.errors), asked.blocked, asked.exchanges) == ([(1, "original_face")], True, [])
    for heading, face in ((taken, 500), (other, 200)):
        chosen = check(desk, data, columns={"original_face": heading})
        assert (split(chosen.exchanges[0]), chosen.columns["original_face"]) == ({"A": face}, heading)
        assert chosen.ignored == [other if heading == taken else taken]


@pytest.mark.parametrize(
    ("column", "heading", "cell"),
    [
        ("account", "Sub Account", "Z"),
        ("account", "Client", "Z"),
        ("sell_cusip", "CUSIP", pool(1)),
        ("settlement_date", "Value Date", "2027-02-16"),
    ],
)
def test_two_headings_that_could_be_another_column_need_a_choice(desk, column, heading, cell):
    asked = check(desk, with_column(heading, cell))
    assert (places(asked.errors), asked.blocked) == ([(1, column)], True)
    [exchange] = check(desk, with_column(heading, cell), columns={column: heading}).exchanges
    assert (exchange | exchange["allocations"][0])[column] == cell


@pytest.mark.parametrize(("heading", "cell"), [("Side", "B"), ("Action", "Buy"), ("Limit Px", "99"), ("B/S", "1")])
def test_a_file_of_orders_is_not_taken_for_exchanges(desk, heading, cell):
    asked = check(desk, with_column(heading, cell))
    assert asked.blocked and heading in asked.errors[0].detail
    assert check(desk, with_column(heading, cell), ignore=(heading,)).totals.new == 1


@pytest.mark.parametrize(
    ("heading", "cell"),
    [("Current Face", "9"), ("Price", "99"), ("Side", "Sell"), ("Par", ""), ("Position", "Long"), ("Fund Name", "Z")],
)
def test_a_harmless_column_is_only_named(desk, heading, cell):
    checked = check(desk, with_column(heading, cell))
    assert (checked.errors, checked.ignored) == ([], [heading])


def test_unknown_headings_can_be_mapped_and_a_date_given(desk):
    data = text(f"{GOLD},X,5", header="Report\nSecurity,Book,How much")
    assert check(desk, data).ignored == ["Security", "Book", "How much"]
    columns = {"sell_cusip": "Security", "account": "Book", "original_face": "How much"}
    [exchange] = check(desk, data, columns=columns, settlement_date=DAY).exchanges
    assert (split(exchange), exchange["settlement_date"]) == ({"X": 5}, "2027-01-15")
    mixed = check(desk, text(row(day=""), row(day="2027-02-16", **pair(1))), settlement_date=DAY)
    assert [e["settlement_date"] for e in mixed.exchanges] == ["2027-01-15", "2027-02-16"]


def test_a_file_without_accounts_is_allocated_later_unless_it_seems_to_have_some(desk):
    alone = check(desk, text(f"{GOLD},5,{DAY}", header="cusip,face,settle"))
    assert ([e["allocation_mode"] for e in alone.exchanges], alone.totals.face) == (["post"], 5)
    for heading, rows in (("Client", [row()]), ("Book", [row("A"), row("B")])):
        data = text(*rows, header=HEADER.replace("account", heading))
        assert check(desk, data).errors[0].column == "account"
        assert check(desk, data, allocate_later=True).exchanges[0]["original_face"] == str(100 * len(rows))


@pytest.mark.parametrize("odd", [{"buy": pool(1)}, {"sell": pool(1)}, {"sell": MIRROR, "buy": GOLD}])
def test_rows_that_contradict_each_other_are_all_held_back(desk, odd):
    checked = check(desk, text(row("C", day="2027-02-16", **odd), row("A"), row("B"), row(**pair(2))))
    assert {error.row for error in checked.errors} == {2}
    assert [exchange["sell_cusip"] for exchange in checked.exchanges] == [pool(2)]


@pytest.mark.parametrize("cells", [f"{GOLD},{MIRROR},,100,", ",,,100,"])
def test_a_fund_named_total_is_no_totals_row(desk, cells):
    checked = check(desk, text(row(), f"{cells},Total Return Bond Fund", header=HEADER + ",Name"))
    assert {error.row for error in checked.errors} == {3}


@pytest.mark.parametrize(("face", "total", "blocked"), [("n/a", "900", True), ("-1", "900", True), ("-1", "99", False)])
def test_a_bad_face_does_not_switch_off_the_total(desk, face, total, blocked):
    assert check(desk, text(row(), row(face=face, **pair(1)), f"Total,,,{total},")).blocked == blocked


@pytest.mark.parametrize("second", [{}, {"sell": "BAD"}, {"buy": pool(7)}, {"day": "2026-01-15"}])
@pytest.mark.parametrize("whole", [{"sell": "3.12E+08"}, {"day": "soon"}])
def test_what_is_held_back_is_counted_by_exchange(desk, whole, second):
    rows = row("A", **pair(1) | whole), row("B", **pair(1) | whole), row("A"), row("B", **second), row(**pair(2))
    totals = check(desk, text(*rows)).totals
    assert (totals.held_back, totals.held_back_face) == ((2, 400) if second else (1, 200))
