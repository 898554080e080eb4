"""The parser: which block each field lands in."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gateway.fix import view
from gateway.fix.codec import UnparseableError
from gateway.fix.dictionary import Dictionary
from gateway.fix.message import Parser, UnreadableError, layout_of
from gateway.fix.refs import refs_in
from gateway.fix.tags import Tag
from gateway.fix.view import decode
from gateway.resources import DEFAULT_DICTIONARY

DICTIONARY = Dictionary.load(DEFAULT_DICTIONARY)
PARSER = Parser(DICTIONARY)


def wire(text):
    return text.replace("|", "\x01").encode("latin-1")


def parse(msg_type, text, parser=PARSER):
    return parser.parse(msg_type, wire(f"35={msg_type}|{text}"))


def table(block, count, *tags):
    return [tuple(entry.get(tag) for tag in tags) for entry in block.entries(count)]


def test_the_names_of_tags_are_the_dictionarys():
    known = [tag for tag in Tag if tag in DICTIONARY.fields]
    assert [tag.name for tag in known] == [DICTIONARY.fields[tag].name for tag in known]
    assert set(Tag) - set(known) == {1040, 1832}


def test_nested_groups_keep_their_own_fields():
    body = parse("8", "453=2|448=A|802=2|523=a1|803=1|523=a2|452=1|448=B|802=1|523=b1|452=3|54=1|")
    assert table(body, 453, 448, 452, 523) == [("A", "1", None), ("B", "3", None)]
    assert [table(party, 802, 523) for party in body.entries(453)] == [[("a1",), ("a2",)], [("b1",)]]
    assert (body.get(54), body.get(448)) == ("1", None)


def test_unknown_tags_push_nothing_out_of_an_entry():
    body = parse("AS", "78=2|9001=x|79=A|9002=y|80=6|9001=x|79=B|9002=y|9002=z|80=4|54=2|")
    assert (table(body, 78, 79, 80), body.get(54)) == ([("A", "6"), ("B", "4")], "2")


@pytest.mark.parametrize(
    ("text", "accounts", "own"),
    [
        ("78=2|79=A|58=a|80=6|79=B|58=b|80=4|", ["a", "b"], None),
        ("78=2|79=A|80=6|58=a|79=B|80=4|58=b|58=all|", ["a", "b"], "all"),
        ("78=2|79=A|80=6|79=B|80=4|58=all|", [None, None], "all"),
        ("58=all|78=1|79=A|58=a|80=6|", ["a"], "all"),
        ("78=2|79=A|80=6|79=B|58=b|80=4|54=1|58=all|", [None, "b"], "all"),
    ],
)
def test_a_tag_of_the_body_inside_an_entry_is_the_entrys(text, accounts, own):
    body = parse("AS", text)
    assert ([entry.get(58) for entry in body.entries(78)], body.get(58)) == (accounts, own)
    assert None not in [entry.get(80) for entry in body.entries(78)]


def test_a_tag_that_could_be_the_bodys_or_an_entrys_is_refused_only_when_it_is_needed():
    body = parse("8", "54=1|711=1|311=U|48=X|309=Y|37=O|")
    assert (body.get(54), body.get(37), body.first(48)) == ("1", "O", None)
    with pytest.raises(UnreadableError, match=r"SecurityID\(48\) stands among"):
        body.get(Tag.SecurityID)


def test_a_repeated_tag_is_refused_only_when_it_is_needed():
    body = parse("8", "31=1|37=O|31=2|")
    assert (body.get(37), body.first(31)) == ("O", "1")
    with pytest.raises(UnreadableError, match=r"LastPx\(31\) comes twice"):
        body.get(Tag.LastPx)


@pytest.mark.parametrize(
    ("text", "why"),
    [
        ("78=3|79=A|80=6|79=B|80=4|", "is '3', but the entries number 2"),
        ("78=1|79=A|80=6|58=x|79=B|80=4|", "is '1', but the entries number 2"),
        ("78=0|79=A|80=6|", "is '0', but the entries number 1"),
        ("78=x|79=A|80=6|", "is 'x'"),
        ("78=1|", "is '1', but the entries number 0"),
        ("78=2|79=A|80=6|80=4|", "is '2', but the entries number 1"),
        ("78=2|80=6|79=B|80=4|", "has an entry that lacks its first field"),
        ("78=1|79=A|80=6|453=1|448=P|79=B|80=4|", "has an entry that stands outside it"),
        ("78=1|79=A|80=6|78=1|79=B|80=4|", "comes twice"),
    ],
)
def test_a_group_that_cannot_be_told_apart_is_refused_and_spares_the_body(text, why):
    body = parse("AS", f"755=R|{text}54=1|")
    assert (body.get(755), body.get(54)) == ("R", "1")
    with pytest.raises(UnreadableError, match=rf"NoAllocs\(78\) {why}"):
        body.entries(Tag.NoAllocs)


def test_members_may_come_in_another_order():
    assert table(parse("AS", "78=2|80=6|79=A|80=4|79=B|"), 78, 79, 80) == [("A", "6"), ("B", "4")]


def test_a_data_field_smuggles_in_no_field():
    body = parse("AS", "78=1|79=A|360=11|361=x|79=B|80=9|80=6|354=7|355=y|54=2||54=1|58=a=b\0|")
    assert (table(body, 78, 79, 80), body.get(54), body.get(58)) == ([("A", "6")], "1", "a=b\ufffd")


@pytest.mark.parametrize("text", ["37=O|rubbish|", "x=1|", "37=O||", "=1|"])
def test_what_is_not_fields_is_refused(text):
    with pytest.raises(UnparseableError):
        parse("8", text)


def test_additions_may_declare_a_group_that_the_dictionary_lacks():
    parser = Parser(DICTIONARY, {"AS": layout_of([9009], {9000: [9001, 9002]})})
    body = parse("AS", "78=1|79=A|9000=2|9001=A|9002=1|9001=B|9002=2|9009=z|", parser)
    assert (table(body, 9000, 9001, 9002), body.get(9009)) == ([("A", "1"), ("B", "2")], "z")


@settings(max_examples=200, derandomize=True)
@given(st.lists(st.tuples(st.sampled_from([78, 79, 80, 58, 539, 524, 73, 11, 54, 9001]), st.sampled_from("012"))))
def test_every_field_lands_in_one_block_in_wire_order(fields):
    decoded = view.decode(DICTIONARY, wire("35=AS|" + "".join(f"{tag}={value}|" for tag, value in fields)))
    assert [(field.tag, field.value) for _, _, field in view.indented(decoded.fields)] == [(35, "AS"), *fields]


def test_our_identifiers_are_found_without_a_parser():
    assert refs_in("E", "11=A\x01111=5\x0111=\x0111=B") == ("A", "B")
    assert (refs_in("J", "70=J\x0111=A\x01"), refs_in("AT", "70=J\x01")) == (("J",), ())


def test_a_group_that_the_message_does_not_list_is_not_nested_in_the_one_before():
    raw = b"35=8|454=1|455=A|456=1|768=2|769=20270112-15:00:00|770=1|769=20270112-15:00:01|770=2|54=1|"
    fields = decode(Dictionary.load(DEFAULT_DICTIONARY), raw.replace(b"|", b"\x01")).fields
    nested = {field.tag: [[inner.tag for inner in entry] for entry in field.entries] for field in fields}
    assert nested == {35: [], 454: [[455, 456]], 768: [[769, 770], [769, 770]], 54: []}


def test_messages_with_the_same_tags_are_each_read_by_their_own_counts_and_values():
    parser = Parser(DICTIONARY)
    for first in ("A", "B"):
        assert table(parse("AS", f"78=2|79={first}|80=6|79=C|80=4|", parser), 78, 79) == [(first,), ("C",)]
    with pytest.raises(UnreadableError, match="is '3', but the entries number 2"):
        parse("AS", "78=3|79=A|80=6|79=C|80=4|", parser).entries(78)

    # Only a number can be the count of a group that no layout has.
    parser = Parser(DICTIONARY, {"AS": layout_of([23506], {78: [79, 23506]})})
    for _ in range(2):
        assert table(parse("AS", "78=2|79=A|79=B|9001=x|23506=7|", parser), 78, 23506) == [(None,), ("7",)]
        with pytest.raises(UnreadableError, match="may belong to a group"):
            table(parse("AS", "78=2|79=A|79=B|9001=1|23506=7|", parser), 78, 23506)
