"""A trade group as JSON. An order may have thousands of fills, so the facts of the latest long groups are remembered.

What is remembered is used only where the stored text begins with exactly the same JSON, so it cannot be out of date.
"""

from collections import deque
from operator import is_
from typing import NamedTuple

import msgspec

from gateway.domain.facts import Fact, to_json
from gateway.domain.trade_groups.group import TradeGroup, decode_group

_START = '{"facts":['
_LONG = 50  # facts
_MOST_REMEMBERED = 4


class _Known(NamedTuple):
    facts: list[Fact]
    text: str  # a group's JSON, up to the end of the last of these facts


_latest: deque[_Known] = deque(maxlen=_MOST_REMEMBERED)


def encode(group: TradeGroup) -> str:
    if len(facts := group.facts) < _LONG:
        return to_json(group)
    # By identity, since equal amounts may be spelt differently.
    same = (it for it in _latest.copy() if len(it.facts) <= len(facts) and all(map(is_, it.facts, facts)))
    known = next(same, None) or _Known(facts[:1], _START + to_json(facts[0]))
    text = ",".join([known.text, *map(to_json, facts[len(known.facts) :])])
    _latest.appendleft(_Known(facts.copy(), text))
    rest = to_json(msgspec.structs.replace(group, facts=facts[:1]))
    return text + rest.removeprefix(_START + to_json(facts[0]))


def decode(body: str) -> TradeGroup:
    for known in _latest.copy():
        if body.startswith(known.text):
            group = decode_group(_START + body[len(known.text) :].removeprefix(","))
            group.facts[:0] = known.facts
            return group
    return decode_group(body)
