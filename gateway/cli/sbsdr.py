"""Commands for SEC security-based swap reports. They need no settings, database or network."""

import json
import sys
from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import typer

from gateway.cli.common import AsJson, read_sheet, safe
from gateway.sbsdr import rulebook
from gateway.sbsdr.check import check as check_file
from gateway.sheets.writing import to_csv

sbsdr_app = typer.Typer(
    help="Check SEC security-based swap reports offline. Nothing is submitted, and an exchange is not a swap."
)

EditionName = Annotated[str, typer.Option("--edition", help="2024 (August 2024) or field-list (the older list).")]


@sbsdr_app.command()
def check(
    file: Annotated[typer.FileBinaryRead, typer.Argument(help="CSV or xlsx, a report a row; - for standard input.")],
    name: EditionName = "2024",
    sheet: Annotated[str | None, typer.Option(help="The worksheet, if several hold reports.")] = None,
    as_json: AsJson = False,
) -> None:
    """Check a file of up to 20 MB and 100,000 reports. Exits 1 on findings."""
    edition = rulebook.load(name)
    result = check_file(read_sheet(file), edition, sheet)
    if as_json:
        by_element = {element.name: element.unchecked for element in edition.elements if element.unchecked}
        gaps = {"not_checked": rulebook.gaps(edition), "not_checked_by_element": by_element}
        print(json.dumps({"edition": name, **asdict(result), **gaps, "scope": rulebook.SCOPE}, indent=2))
    else:
        for found in result.findings:
            where = f"Row {found.row}" if found.row else "File"
            where += f", {found.element} (#{found.number})" if found.element else ""
            print(safe(f"{where}: {found.detail} [{'; '.join(filter(None, (found.rule, found.reference)))}]"))
        for note in result.notes:
            print(safe(note))
        counts = f"{_count(len(result.findings), 'finding')} in {_count(result.reports, 'report')}"
        print("\n" * bool(result.findings or result.notes) + f"{counts}, by the {edition.title}. Not checked:")
        print(*(f"  - {gap}" for gap in rulebook.gaps(edition)), rulebook.SCOPE, sep="\n")
    if result.findings:
        raise typer.Exit(1)


def _count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}"


@sbsdr_app.command()
def rules(name: EditionName = "2024", as_json: AsJson = False) -> None:
    """List what is checked for each element, and what is not and why."""
    edition = rulebook.load(name)
    if as_json:
        print(edition.model_dump_json(indent=2))
        return
    for element in edition.elements:
        cited = element.citation + ("" if element.reference else ", no closer reference is legible")
        print(f"{element.number:>3} {element.name} [{cited}]")
        lines = rulebook.element_rules(element)
        lines += [f"From the CFTC specification: {element.cftc}"] if element.cftc else []
        for line in [*lines, *(f"Not checked: {gap}" for gap in element.unchecked)]:
            print(f"      {line}")
    print("", *rulebook.edition_rules(edition), *(f"Not checked: {gap}" for gap in edition.unchecked), sep="\n")
    print(f"\nA model transcribed these rules from a partly garbled scan of the {edition.title}.\n{rulebook.SCOPE}")


@sbsdr_app.command()
def template(
    file: Annotated[Path | None, typer.Argument(help="A new CSV file; standard output if none.")] = None,
    name: EditionName = "2024",
) -> None:
    """Write an empty file with a heading for each element that a reporter supplies."""
    content = to_csv([[element.name for element in rulebook.load(name).elements if not element.assigned]])
    if file is None:
        sys.stdout.buffer.write(content)
        return
    with file.open("xb") as new:  # never over a template that has been filled in
        new.write(content)
