import ast
import re
from pathlib import Path

import pytest

from gateway.console import words
from gateway.console.trading.allocations import read_lines
from gateway.errors import InvalidError
from gateway.session import advice


def read(text, total=1_000_000, **options):
    return [(*line.names, line.amount) for line in read_lines(text, total, **options).lines]


@pytest.mark.parametrize(
    "line",
    [
        *("GROWTH: 600,000", "GROWTH:600000", "GROWTH - 600,000", "GROWTH \u2013 $600,000", "GROWTH $ 600,000"),
        *("GROWTH 60% 600,000", "GROWTH 600,000 60%", "GROWTH 600 000", "GROWTH\t600\xa0000", "GROWTH,600,000"),
        *("GROWTH\t $ 600,000.00 ", '"GROWTH"\t"600,000"', '"GROWTH","600,000"', 'GROWTH,"600,000",A note'),
        *("GROWTH\t600,000\tA note", "GROWTH\tGrowth Fund\t600,000", "GROWTH\t60%\t600,000", "GROWTH,600000,A note"),
        *("GROWTH,Growth Fund,600000", '"GROWTH" 600,000', "GROWTH;600000;", "GROWTH | 600,000"),
    ],
)
def test_the_account_is_only_the_account(line):
    assert read(line, 600_000) == [("GROWTH", 600_000)]


def test_a_typed_line_may_have_both_a_percentage_and_a_face_when_the_next_has_one():
    assert read("A 60% 600,000\nB 400,000") == [("A", 600_000), ("B", 400_000)]
    assert read("A 600,000 60%\nB 40%", 100, percent=True) == [("A", 60), ("B", 40)]


def test_a_sheet_is_read_without_its_heading_its_zeros_and_its_total():
    sheet = "Account\tCurrent face\tPar\nA-1\t300,000\t600,000\nB\t-\t $ -   \nC\t0\t0\n2\t200,000\t400,000\n"
    reading = read_lines(sheet + "Total\t500,000\t1,000,000\n", 1_000_000)
    assert [(line.account, line.amount, line.ignored) for line in reading.lines] == [
        ("A-1", 600_000, "300,000"),
        ("2", 400_000, "200,000"),
    ]
    assert len(reading.left_out) == 4
    assert read("A\t600,000\t60%\nB\t400,000\t40%", 100, percent=True) == [("A", 60), ("B", 40)]
    assert read("Reference\tAccount\tFace\nR 1\tA\t5\nR2 B 6", names=2) == [("R 1", "A", 5), ("R2", "B", 6)]


@pytest.mark.parametrize(
    ("text", "why"),
    [
        ("A 60%", "gives a percentage"),
        ("A -600,000", "line 1: needs"),
        ("A\t(600,000)", "line 1: needs"),
        ("A 600,00", "line 1: needs"),
        ("GROWTH FUND\nB 5", "line 1: needs"),
        ("A\t1\t2\nB\t3\t4", "more than one column"),
        ("1 GROWTH 600,000\n2 INCOME 400,000", "numbered"),
        ("5 GROWTH 600,000\n6 INCOME 400,000", "numbered"),
        ("1. GROWTH 1,000,000", "numbered"),
        ("01\tGROWTH\t600,000\n02\tINCOME\t400,000", "could be the account"),
        ("A 0", "above zero"),
        ("A\x00\t1", "plain text"),
        ("\t\n,", "at least one account"),
    ],
)
def test_what_could_be_misread_is_refused(text, why):
    with pytest.raises(InvalidError, match=why):
        read(text)


@pytest.mark.parametrize(
    "text",
    [
        "1\tGROWTH\t600,000\n2\t0012\t400,000",
        "3\tGROWTH\t600000\n17\t0012\t400000\n\tTotal\t1000000",
        "#\tPortfolio\tPar\n1.\tGROWTH\t600,000\n2.\t0012\t400,000",
        "Fund\tSub account\tPar\nA\tGROWTH\t600,000\nB\t0012\t400,000",
    ],
)
def test_a_column_that_may_be_row_numbers_needs_a_choice(text):
    offered = {}
    with pytest.raises(InvalidError, match="could be the account"):
        read(text, offered=offered, chosen="1 another paste")
    assert list(offered.values())[1:] == ["GROWTH, 0012"]
    assert read(text, chosen=list(offered)[1]) == [("GROWTH", 600_000), ("0012", 400_000)]


def test_numbered_accounts_need_no_choice_when_nothing_else_could_be_the_account():
    assert read("1\t60%\t600,000\n2\t40%\t400,000") == [("1", 600_000), ("2", 400_000)]
    assert read("No\tAccount\tPar\n1\t7\t1,000,000") == [("7", 1_000_000)]


def test_errors_have_no_words_of_a_library_or_a_shell():
    assert words.fault("next_in", "Input should be less than or equal to 9") == "Next in: must be at most 9"
    assert words.fault("OMS_1.2.settlement_date", "is past") == "OMS_1.2, Settlement date: is past"
    assert words.fault("carry_over.B1", "must be one line") == "Carry over, B1: must be one line"
    assert words.untagged("Set the date order option (--date-order mdy or dmy)") == "Set the date order option"
    assert words.untagged(advice.ours_too_low(7)).endswith(
        "Then use “Log out”, “Set the numbers” (next out 7) and “Log on” on the Session page."
    )
    gap = words.untagged(advice.gap(3, 5, "the venue passed over them", "", can_resend=True))
    assert "Ask for them with a resend from 3 to 5 on the Session page." in gap
    assert "`" not in words.untagged(advice.COMPARE + advice.theirs_too_low())


def test_every_rewording_still_matches_a_refusal_in_the_source():
    """A refusal that is reworded in the service would otherwise reach the page in the API's terms again."""
    root = Path(words.__file__).parents[1]
    files = [path for folder in ("service", "sheets") for path in (root / folder).rglob("*.py")]
    nodes = (node for path in files for node in ast.walk(ast.parse(path.read_text())))
    texts = words.untagged("\n".join(n.value for n in nodes if isinstance(n, ast.Constant) and type(n.value) is str))
    put_together = ("allocation_mode is post", "when order_type is (market|limit)")  # the browser's test has these
    assert [old for old, _ in words.API_WORDS if old not in put_together and not re.search(old, texts)] == []
