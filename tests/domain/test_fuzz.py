from random import Random

from hypothesis import example, given, settings
from hypothesis import strategies as st

from gateway.fix import codec, view
from gateway.stp.tickets import ticket_writer
from tests.domain.bench import GATEWAY, Core, wire
from tests.domain.checker import live_rows
from tests.domain.scripts import ENDINGS, STYLES, script

GOOD = [wire(report) for report in script(0, "pair", "completed").reports]
PIECES = [b"8=FIX.4.4\x01", b"9=", b"35=AS\x01", b"10=000\x01", b"\x01", b"=", b"354=3\x01355=", b"78=2\x0179=", b"99"]
noise = st.lists(st.sampled_from(PIECES) | st.binary(max_size=6), max_size=12).map(b"".join)
VALUES = [
    "",
    "0",
    "1",
    "2",
    "B",
    "-1",
    "1e9",
    "0.000000001",
    "9" * 15,
    "9" * 300,
    "\x00",
    "\xe9",
    "99991231",
    "19000101",
]
TAGS = (6, 11, 14, 17, 19, 31, 32, 37, 38, 39, 41, 48, 54, 60, 71, 75, 79, 80, 87, 150, 198, 354, 355, 755, 795, 892)


def frames_of(stream, size):
    framer = codec.Framer()
    return [frame for at in range(0, len(stream), size) for frame in framer.feed(stream[at : at + size])]


@settings(max_examples=120)
@given(st.lists(noise | st.sampled_from(GOOD) | st.integers(1, 99).map(lambda n: GOOD[0][:n])), st.integers(1, 5000))
@example([b"8=FIX.4.4\x019=99999\x0135=8\x01"], 5000)
def test_the_framer_loses_no_byte_and_damage_swallows_no_message(parts, size):
    parts = [*parts, GOOD[1], GOOD[2]]
    frames = frames_of(b"".join(parts), size)
    assert b"".join(frame.raw for frame in frames) == b"".join(parts)
    assert [f.raw for f in frames if f.intact and f.raw in GOOD] == [part for part in parts if part in GOOD]


@settings(max_examples=120)
@given(st.sampled_from(GOOD), st.integers(0, 300), noise)
def test_a_damaged_message_is_split_whole_or_refused_and_is_always_shown(raw, at, damage):
    raw = raw[:at] + damage + raw[at:]
    decoded = view.decode(GATEWAY.dictionary, raw)
    try:
        fields = codec.split(raw)
    except codec.UnparseableError:
        assert decoded.problem
    else:
        assert [(field.tag, field.value) for _, _, field in view.indented(decoded.fields)] == fields
        assert sum(value.count(codec.SOH) + 1 for _, value in fields) == raw.removesuffix(b"\x01").count(1) + 1


def mangled(report, everything, chance):
    """A report with a few fields dropped, spoilt, or taken from other reports."""
    kind, fields = report[0], report[1].split("|")[:-1]
    for _ in range(chance.choice((0, 0, 1, 2, 4))):
        tag = f"{chance.choice(TAGS)}="
        stolen = [field for field in chance.choice(everything)[1].split("|") if field.startswith(tag)]
        options = [[], stolen, stolen, [tag + chance.choice(VALUES)], [tag + chance.choice("345678CDFGHI")]]
        fields = chance.choice(options) + [field for field in fields if not field.startswith(tag)]
    return chance.choice("8P9j3N") if chance.random() < 0.03 else kind, "|".join(fields) + "|"


@settings(max_examples=120)
@given(st.integers())
def test_no_report_makes_the_core_raise_or_cancel_a_row_that_is_not_live(seed):
    chance = Random(seed)
    scripts = [script(number, chance.choice(STYLES), chance.choice(ENDINGS)) for number in range(3)]
    reports = [report for told in scripts for report in told.reports]
    core = Core([told.request for told in scripts if told.request], ticket_writer("comma", 46).render)
    for report in chance.sample(reports * 2, len(reports) * 3 // 2):
        core.receive([mangled(report, reports, chance)])
    core.settle()
    live_rows(core.rows)
    assert core.replay() == []
