import re
from itertools import product
from pathlib import Path

from gateway.domain.breaks.kinds import KINDS
from gateway.domain.lifecycle import EXCHANGE, PHASE, Stage, Status
from scripts.write_breaks import HEADING, with_current_table

MANUAL = (Path(__file__).parents[2] / "docs" / "concepts.md").read_text()


def test_every_pair_of_stages_has_a_status_that_is_the_same_for_either_leg():
    for one, other in product(Stage, Stage):
        assert EXCHANGE[PHASE[one], PHASE[other]] == EXCHANGE[PHASE[other], PHASE[one]]


def test_the_manual_explains_every_status():
    assert all(f"| `{status}` |" in MANUAL for status in Status)


def test_the_manuals_table_of_breaks_is_current():
    assert with_current_table(MANUAL) == MANUAL, "run python -m scripts.write_breaks"
    assert "| | |" not in MANUAL.split(HEADING)[1], "give the new kind's cause, and what closes it"
    assert with_current_table(MANUAL.replace(KINDS["wrong_tie"].advice, "Ignore it.")) == MANUAL


def test_the_files_that_the_architecture_page_names_exist(request):
    root = request.config.rootpath
    text = (root / "docs/architecture.md").read_text()
    names = set(re.findall(r"`([\w/]+/\w+\.py)`", text))
    assert len(names) > 20
    assert [name for name in names if not ((root / name).exists() or (root / "gateway" / name).exists())] == []
