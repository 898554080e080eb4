"""What the layouts ask of a request: values that it must have, and values that must be fit to send."""

from collections.abc import Iterable, Iterator, Mapping
from itertools import chain
from typing import NamedTuple

from gateway.errors import Fault
from gateway.fix.dictionary import Dictionary
from gateway.fix.templates import Members, walk
from gateway.tradeweb.sources import CONDITIONS, METADATA, ORDER, of_a_request
from gateway.tradeweb.writer import Values


class RequestField(NamedTuple):
    source: str
    tag: int
    required: bool
    conditions: tuple[str, ...]  # those of its `when`s that the request itself decides


class RequiredFields:
    def __init__(self, templates: Iterable[Members], dictionary: Dictionary, marks: Mapping[int, str]) -> None:
        """Collect the fields that a request fills. `marks` are values that would make an order an exchange."""
        self._dictionary, self._marks = dictionary, marks
        found = []
        for tag, value, around in chain.from_iterable(map(walk, templates)):
            if value.source and (value.required or value.source.startswith(METADATA)):
                whens = (value.when, *(entry.when for entry in around))
                decided = tuple(when for when in whens if when and (when in CONDITIONS or of_a_request(when)))
                found.append(RequestField(value.source, tag, value.required, decided))
        self.fields = list(dict.fromkeys(found))

    def faults(self, values: Values) -> list[Fault]:
        found = {field_name(field.source): fault for field in self.fields for fault in self._faults(field, values)}
        return [Fault(*pair) for pair in found.items()]

    def _faults(self, field: RequestField, values: Values) -> Iterator[str]:
        if not all(map(values.get, field.conditions)):
            return
        value, label = values.get(field.source), self._dictionary.label(field.tag)
        definition = self._dictionary.fields.get(field.tag)
        if not value:
            if field.required:
                yield f"is required: the venue profile sends it as {label}"
        elif not (value.isascii() and value.isprintable()):
            yield f"must have no control or non-ASCII characters: the venue profile sends it as {label}"
        elif self._marks.get(field.tag) == value:
            yield f"would mark an ordinary order as an exchange, in {label}"
        elif definition and definition.values:
            codes = value.split(" ") if definition.type.startswith("MULTIPLE") else [value]
            if not definition.values.keys() >= set(codes):
                yield f"must be one of {', '.join(list(definition.values)[:30])}: the venue profile sends it as {label}"


def field_name(source: str) -> str:
    return source.removeprefix("request.")


def shared_by_a_list(members: Members) -> list[str]:
    """Return the names of the request's values that a list sends once for all its orders."""
    own = (value.source for _, value, around in walk(members) if all(entry.each != ORDER for entry in around))
    return [source for source in dict.fromkeys(own) if source and of_a_request(source)]
