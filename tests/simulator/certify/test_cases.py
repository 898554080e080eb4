"""Reading cases, and comparing values. No gateway runs here."""

import pytest

from gateway.resources import CONFIG
from gateway.tradeweb.profile import read_entries
from simulator.certify.matching import CaseFailedError, Including, compare, matches
from simulator.certify.script import ScriptError, load_cases
from simulator.certify.vocabulary import STEPS

HEAD = '[[case]]\nid = "U1"\ntitle = "Mine"\nguide = "None"\n'
CHECK = '{ expect = "exchange", status = "sent" }'


def error_from(tmp_path, text):
    (path := tmp_path / "mine.toml").write_text(text)
    with pytest.raises(ScriptError) as caught:
        load_cases([path])
    return str(caught.value).removeprefix(str(tmp_path) + "/")


@pytest.mark.parametrize(
    ("step", "words"),
    [
        ('{ trader = "relase" }', "choose from move, pair, release"),
        ('{ dealer = "release" }', "first key is one of oms"),
        ('"release"', "a step is a table"),
        ('{ trader = "amend", fase = 5 }', "fase: there is no such key"),
        ('{ trader = "amend", face = -5 }', "face: Input should be greater than 0"),
        ('{ venue = "inject", fault = "flood" }', "fault: choose from reorder"),
        ('{ expect = "sent", tags = { 54 = 1 } }', "type: Field required"),
        ('{ expect = "sent", type = "D", tags = { Side = 1 } }', "Side is not a tag's number"),
        ('{ expect = "sent", type = "D", tags = { 167 = "$profile.type" } }', "names no entry of the venue profile"),
        ('{ expect = "exchange", reason = "$absnet" }', "must be $present or $absent"),
        ('{ expect = "exchange" }', "it expects nothing"),
        ('{ oms = "post", path = "v2" }', "path: must start with /v1/"),
        ('{ oms = "cancel", on = 0 }', "on: Input should be greater than or equal to 1"),
        ('{ use = "loop" }', "there is no routine 'loop'"),
    ],
)
def test_a_faulty_step_is_named_by_file_case_and_number(tmp_path, step, words):
    error = error_from(tmp_path, f'routines.loop = [{{ use = "loop" }}]\n{HEAD}steps = [{CHECK}, {step}]')
    assert error.startswith("mine.toml, case U1, step 2: ")
    assert words in error


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("[[case]\n", "line 1"),
        ("", "mine.toml holds no [[case]]"),
        (HEAD, "case U1: steps: Field required"),
        (HEAD + 'steps = [{ oms = "submit" }]', "case U1: it has no `expect` step"),
        (HEAD + f"steps = [{CHECK}]\nprofile = {{ flag = 1 }}", "case U1: the venue profile has no entry named flag"),
        (HEAD.replace("U1", "W01") + f"steps = [{CHECK}]", "case W01: another case has this id"),
    ],
)
def test_a_faulty_file_is_named(tmp_path, text, words):
    error = error_from(tmp_path, text)
    assert error.startswith("mine.toml")
    assert words in error


def test_only_takes_ids_and_patterns_and_refuses_one_that_matches_nothing():
    assert [case.id for case in load_cases(only=["S01", "W0[12]"])] == ["W01", "W02", "S01"]
    with pytest.raises(ScriptError, match="no case has the id W99"):
        load_cases(only=["W01", "W99"])


@pytest.mark.parametrize(
    ("expected", "actual", "same"),
    [
        (1000, "1000.00", True),
        ("07", "7", False),
        ("$absent", "0", False),
        ("$present", None, False),
        ("None", None, False),
        ([{79: "A"}], [{79: "A"}, {79: "B"}], False),
        (Including([{448: "B"}]), [{448: "A"}, {448: "B"}], True),
        (Including([{448: "B", 452: 1}]), [{448: "A", 452: "1"}, {448: "B", 452: "2"}], False),
        ({"cusip": "X"}, None, False),
    ],
)
def test_values_match_only_when_they_should(expected, actual, same):
    assert matches(expected, actual) is same


def test_a_misspelt_field_is_not_taken_for_an_absent_one():
    with pytest.raises(CaseFailedError, match="no field named exchangeid"):
        compare({"exchangeid": "$absent"}, {"exchange_id": "7"}, "the exchange")


def test_every_assumed_value_differs_in_the_alternative_profile():
    pairs = zip(read_entries(None), read_entries(CONFIG / "alternative.toml"), strict=True)
    for shipped, other in pairs:
        assert (shipped.value != other.value) == (shipped.status == "assumed"), shipped.name
        if isinstance(shipped.value, dict) and shipped.name not in ("stp_products", "layouts", "read_layouts"):
            assert all(other.value[key] != value for key, value in shipped.value.items()), shipped.name


def test_the_manual_names_every_step():
    manual = (CONFIG.parent / "docs" / "simulator.md").read_text()
    for actor, verbs in STEPS.items():
        rows = "".join(line for line in manual.splitlines() if line.startswith(f"| `{actor}` |"))
        assert [verb for verb in verbs if f"`{verb}`" not in rows] == []
