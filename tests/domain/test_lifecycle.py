import re
from itertools import product

from gateway.domain.lifecycle import EXCHANGE, PHASE, Stage


def test_every_pair_of_stages_has_a_status_that_is_the_same_for_either_leg():
    for one, other in product(Stage, Stage):
        assert EXCHANGE[PHASE[one], PHASE[other]] == EXCHANGE[PHASE[other], PHASE[one]]


def test_the_files_that_the_architecture_page_names_exist(request):
    root = request.config.rootpath
    text = (root / "docs/architecture.md").read_text()
    names = set(re.findall(r"`([\w/]+/\w+\.py)`", text))
    assert len(names) > 20
    assert [name for name in names if not ((root / name).exists() or (root / "gateway" / name).exists())] == []
