import re
from collections import Counter

import pytest

from gateway.sbsdr.check import fields_of
from gateway.sbsdr.formats import checker
from gateway.sbsdr.rulebook import EDITIONS, GROUPS, load, parse


@pytest.fixture(params=EDITIONS)
def edition(request):
    return load(request.param)


def test_every_element_has_one_entry():
    assert [element.number for element in load("2024").elements] == list(range(1, 124))
    assert [element.number for element in load("field-list").elements] == list(range(2, 145))


def test_every_condition_names_a_real_element_and_allowed_values(edition):
    truths = {"Boolean": ["True", "False"], "Flag": ["Y", "N"]}
    for element in edition.elements:
        for text in [*element.required, *element.forbidden, *element.format_when, *(r.when for r in element.invalid)]:
            for name, values, _ in parse(text):
                other = edition.named[name]
                if allowed := other.values or truths.get(other.format):
                    assert values <= {value.upper() for value in allowed}, text


def test_every_entry_is_usable(edition):
    for element in edition.elements:
        for form in (element.format, *element.format_when.values()):
            checker(form)("1")
        assert set(element.one_of) <= edition.named.keys()
        for name in element.not_before + element.not_after:
            assert all(re.search("Date|imestamp", e.format) for e in (element, edition.named[name]))
        if element.positive or element.minimum is not None or element.maximum is not None:
            assert element.format.startswith("Num")
        assert element.group in ("", *GROUPS)
        assert all(": " in gap for gap in element.unchecked), "a gap says why"


def test_no_heading_could_mean_two_columns(edition):
    spellings = ({re.sub(r"\W", "", heading.lower()) for heading in field.headings} for field in fields_of(edition))
    assert max(Counter(spelling for own in spellings for spelling in own).values()) == 1


def test_the_lifecycle_tables_use_the_listed_codes():
    edition = load("2024")
    actions, sequence = set(edition.named["Action type"].values), edition.sequence
    assert edition.pairs.keys() == actions >= {*edition.full_actions, *sequence.leads_to}
    assert set().union(*edition.pairs.values()) == set(edition.named["Event type"].values)
    assert all(set(events) <= set(edition.pairs[action]) for action, events in edition.rpt_only_pairs.items())
    assert set().union(*sequence.refuses.values()) <= actions
    assert set(sequence.leads_to.values()) <= sequence.refuses.keys()
