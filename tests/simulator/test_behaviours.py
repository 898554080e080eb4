"""Choosing behaviours. The self-test's M, T and B cases check what each puts on the wire."""

import json

import pytest
from typer.testing import CliRunner

from gateway.cli.simulate import viewer_app
from gateway.resources import CONFIG
from simulator.behaviours import Behaviours, read_behaviours
from tests.simulator.client import GOLD


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({"fils": 2}, "no behaviour named 'fils'; choose from fills"),
        ({"fills": "21"}, "<= 20.*fills"),
        ({"cash": "later"}, "'later'.*cash"),
        ({"filler_37": "A\x0135=8"}, "filler_37"),
    ],
)
def test_a_bad_behaviour_is_named(given, words):
    with pytest.raises(ValueError, match=words):
        read_behaviours(given)


def test_an_item_keeps_the_behaviours_that_it_began_with(start):
    simulator, client = start(control_port=0)

    def viewer(line):
        return CliRunner().invoke(viewer_app, ["--control-port", str(simulator.control_port), *line.split()]).output

    assert json.loads(viewer("behave fills=2 avg_px=zero"))["behaviours"] == {"fills": 2, "avg_px": "zero"}
    viewer(f"trade buy {GOLD} 900")
    assert [(report[32], report[6]) for report in client.sync()] == [("600", "0"), ("300", "0")]
    assert json.loads(viewer("behave"))["behaviours"] == {}
    viewer("correct ITEM1 --fill 1 --price 101")
    assert [(report[32], report[381], report[6]) for report in client.sync()] == [("600", "606.00", "0")]
    assert "has no fill 3; it has 2" in viewer("bust ITEM1 --fill 3")
    viewer(f"trade buy {GOLD} 900 --price 99")
    assert [(report[32], report[6]) for report in client.sync()] == [("900", "99")]


def test_mixed_behaviours_follow_the_seed_and_keep_what_is_given(start):
    def drawn(seed):
        viewer = start(log_on=False, seed=seed, behaviours={"mixed": True, "dealer": "OURS"}).viewer
        return [viewer.book_trade("buy", GOLD, 1000)["behaviours"] for _ in range(20)]

    first = drawn(1)
    assert first == drawn(1) != drawn(2)
    assert {each["dealer"] for each in first} == {"OURS"}
    assert {each.get("product", "pool") for each in first} == {"pool", "treasury", "corporate"}


def test_the_manual_names_every_behaviour():
    manual = (CONFIG.parent / "docs" / "simulator.md").read_text().partition("## Behaviours")[2]
    names = "".join(line.split("|")[1] for line in manual.splitlines() if line.startswith("| `"))
    assert [name for name in Behaviours.__struct_fields__ if f"`{name}`" not in names] == []
