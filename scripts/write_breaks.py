"""Writes the manual's table of breaks from the code. Only each cause and what closes it are edited in the manual."""

import re
from pathlib import Path

from gateway.domain.breaks.kinds import KINDS

PAGE = Path(__file__).parents[1] / "docs" / "concepts.md"
HEADING = "| Kind | Opens | Cause | What closes it automatically | What to do |\n|---|---|---|---|---|\n"


def with_current_table(page: str) -> str:
    before, after = page.split(HEADING)
    rows = re.findall(r"^\| `(\w+)` \| (?:At once|After grace) \|(.*)\|(.*)\|.*\|$", after, re.MULTILINE)
    edited = {name: f"{cause}|{closes}" for name, cause, closes in rows}
    table = "".join(
        f"| `{name}` | {'At once' if kind.at_once else 'After grace'} |{edited.get(name, ' | ')}| {kind.advice} |\n"
        for name, kind in KINDS.items()
    )
    return before + HEADING + table + re.sub(r"\A(\|.*\n)*", "", after)


if __name__ == "__main__":
    PAGE.write_text(with_current_table(PAGE.read_text()))
