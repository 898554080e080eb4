"""Reads accounts and their amounts from a text box, typed or pasted from a spreadsheet."""

import re
from collections.abc import Callable

from gateway.errors import Fault, InvalidError

_LINE = re.compile(r"(.*?[^\s,;=])[\s,;=]+\$?((?:[1-9][0-9]{0,2}(?:,[0-9]{3})+|[0-9]+)(?:\.[0-9]+)?) ?%?")
_LONGEST_LINE = 200


def read_split(text: str) -> list[tuple[str, str]]:
    split, faults = [], []
    for number, line in enumerate(map(str.strip, text.splitlines()), 1):
        if found := len(line) <= _LONGEST_LINE and _LINE.fullmatch(line):
            split.append((found[1], found[2].replace(",", "")))
        elif line:
            faults.append(Fault(f"line {number}", "needs an account and then its amount"))
    if faults or not split:
        raise InvalidError(faults or [Fault("allocations", "give at least one account")])
    return split


def written_split(shares: list[dict[str, str]]) -> str:
    return "".join(f"{share['account']}\t{share['original_face']}\n" for share in shares)


def send_split(text: str, allocate: Callable[[object], object]) -> None:
    split = read_split(text)
    try:
        allocate({"allocations": [{"account": account, "original_face": face} for account, face in split]})
    except InvalidError as error:
        raise by_name(error, [account for account, _ in split]) from None


def by_name(error: InvalidError, names: list[str]) -> InvalidError:
    """Name each fault by its account or reference, instead of its place in a JSON array."""

    def name(field: str) -> str:
        found = re.match(r"\w+\[([0-9]+)\]", field)
        return f"“{names[int(found[1])]}”" if found else field.replace("body", "the split")

    return InvalidError([Fault(name(fault.field), fault.detail) for fault in error.faults])
