"""The report, as one HTML file and as JUnit XML."""

import json
import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import Any, NamedTuple
from xml.etree.ElementTree import Element, ElementTree, SubElement, indent

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from simulator.certify import diagram
from simulator.certify.runner import Result

_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


class Assumption(NamedTuple):
    name: str
    value: Any
    status: str
    about: str


@dataclass(frozen=True)
class Report:
    results: Sequence[Result]
    assumptions: Sequence[Assumption]
    facts: Mapping[str, str]  # about the run: the version, the profile, the dictionary
    started: datetime
    seconds: float
    left_out: int = 0  # cases that were not chosen

    @property
    def verdicts(self) -> Counter[str]:
        return Counter(result.verdict for result in self.results)

    @property
    def sections(self) -> dict[str, list[Result]]:
        sections: dict[str, list[Result]] = {}
        for result in self.results:
            sections.setdefault(result.case.section, []).append(result)
        return sections


def write_html(report: Report, path: Path) -> None:
    environment = Environment(
        loader=FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["literal"] = lambda value: json.dumps(value, default=str)
    profile = {entry.name: entry.value for entry in report.assumptions}
    page = environment.get_template("report.html.j2").render(report=report, profile=profile, diagram=diagram)
    path.write_text(page, "utf-8")


def write_junit(report: Report, path: Path) -> None:
    root = Element("testsuites", _totals(report.results), name="freddie-gateway self-test")
    for section, results in report.sections.items():
        suite = SubElement(root, "testsuite", _totals(results), name=section, timestamp=report.started.isoformat())
        properties = SubElement(suite, "properties")
        for entry in report.assumptions:
            SubElement(properties, "property", name=entry.name, value=f"{entry.value} ({entry.status})")
        for result in results:
            name = f"{result.case.id} {result.case.title}"
            case = SubElement(suite, "testcase", classname=section, name=name, time=f"{result.seconds:.3f}")
            if result.failure:
                # A case that never ran is an error, not a skip, so that no CI server shows it as harmless.
                failure = SubElement(case, "failure" if result.verdict == "failed" else "error")
                failure.set("message", str(result.failure))
                step = f"Step {result.step.number}: " if result.step else ""
                failure.text = "\n".join([f"{step}{result.failure}", *result.clues])
            lines = [f"{message.source:7} {message.raw}" for message in result.messages]
            SubElement(case, "system-out").text = "\n".join([result.case.guide, *lines])
    for element in root.iter():
        element.text = element.text and _NOT_XML.sub("?", element.text)
        element.attrib = {key: _NOT_XML.sub("?", value) for key, value in element.attrib.items()}
    indent(root)
    ElementTree(root).write(path, "utf-8", xml_declaration=True)


def _totals(results: Sequence[Result]) -> dict[str, str]:
    verdicts = Counter(result.verdict for result in results)
    return {
        "tests": str(len(results)),
        "failures": str(verdicts["failed"]),
        "errors": str(verdicts["not run"]),
        "time": f"{sum(result.seconds for result in results):.3f}",
    }
