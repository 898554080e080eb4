"""Writes the tables of docs/reference.md from the code. The prose between them is edited in the page."""

import ast
import inspect
import json
import re
import tempfile
from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import closing
from itertools import pairwise
from pathlib import Path
from types import ModuleType
from typing import Any, Literal, get_args, get_origin

import typer
from pydantic import BaseModel
from pydantic.fields import FieldInfo

from gateway.api.app import create_app
from gateway.bootstrap import open_gateway
from gateway.cli.main import COMMANDS, app
from gateway.domain import amendments, facts, lifecycle, order
from gateway.domain.breaks.kinds import KINDS
from gateway.service.gateway import Gateway
from gateway.service.operations.metrics import GatewayCollector
from gateway.settings import Settings

PAGE = Path(__file__).parents[1] / "docs" / "reference.md"
COMMON_PARAMETERS = {"limit", "cursor", "order", "dry_run", "format"}  # the page's prose explains these
Rows = Iterator[tuple[str, ...]]


def code(names: Iterable[object]) -> str:
    return ", ".join(f"`{name}`" for name in names)


def required(text: str | None, subject: str) -> str:
    if not text:
        raise ValueError(f"{subject} has no description in the code")
    return " ".join(text.split())


def settings(model: type[BaseModel] = Settings, prefix: str = "") -> Rows:
    """Yield the settings that a section declares itself, each with the docstring that follows it."""
    body = ast.parse(inspect.getsource(model)).body[0].body
    for declared, following in pairwise([*body, None]):
        if not isinstance(declared, ast.AnnAssign):
            continue
        name, field = prefix + declared.target.id, model.model_fields[declared.target.id]
        kinds = (field.annotation, *get_args(field.annotation))
        if section := next((kind for kind in kinds if hasattr(kind, "model_fields")), None):
            yield from settings(section, f"{name}.")
        else:
            meaning = required(following.value.value if isinstance(following, ast.Expr) else None, name)
            yield f"`{name}`", default_of(field), meaning + allowed_values(field, kinds)


def default_of(field: FieldInfo) -> str:
    value = field.default
    if field.is_required():
        return "Required"
    if isinstance(value, bool) or (value and isinstance(value, tuple)):
        return f"`{json.dumps(value)}`"
    is_shipped_file = isinstance(value, Path) and value.is_absolute()
    return f"`{value}`" if value and not is_shipped_file else ""


def allowed_values(field: FieldInfo, kinds: Iterable[Any]) -> str:
    if choices := [choice for kind in kinds if get_origin(kind) is Literal for choice in get_args(kind) if choice]:
        return f" It is {code(choices[:-1])} or `{choices[-1]}`."
    bounds = {key: getattr(rule, key) for rule in field.metadata for key in ("ge", "le") if hasattr(rule, key)}
    return " It is from {ge:,} to {le:,}.".format(**bounds) if bounds.get("ge", 0) > 1 and "le" in bounds else ""


def routes(gateway: Gateway) -> Rows:
    """Yield one row for all the routes that do the same and take the same parameters."""
    alike = defaultdict(list)
    for path, operations in create_app(gateway).openapi()["paths"].items():
        for method, operation in operations.items():
            route = f"{method.upper()} {path}"
            query = (each["name"] for each in operation.get("parameters", ()) if each["in"] == "query")
            own = tuple(name for name in query if name not in COMMON_PARAMETERS)
            alike[required(operation.get("description"), route), own].append(route)
    first_with: dict[tuple[str, ...], str] = {}
    for (does, parameters), names in alike.items():
        first = first_with.setdefault(parameters, names[0]) if len(parameters) > 3 else names[0]
        yield code(names), does, code(parameters) if first == names[0] else f"As for `{first}`"


def commands() -> Rows:
    built = typer.main.get_command(app).commands
    for name, (_, _, summary) in COMMANDS.items():
        yield f"`{name}`", summary, code(getattr(built[name], "commands", ()))


def metrics(gateway: Gateway) -> Rows:
    for family in GatewayCollector(gateway, None).collect():
        name = family.name + ("_total" if family.type == "counter" else "")
        yield f"`{name}`", family.type, code(family.samples[0].labels), family.documentation


def statuses(module: ModuleType, name: str) -> Rows:
    """Yield each member of an enumeration or a Literal, with the comment on its line."""
    declared = getattr(module, name)
    source = re.split(rf"^(?:class )?{name}\b", inspect.getsource(module), maxsplit=1, flags=re.MULTILINE)[1]
    for status in get_args(declared) or declared:
        line = re.search(rf'^    "?{status}\b.*', source, re.MULTILINE | re.IGNORECASE)[0]
        yield f"`{status}`", required(line.partition("# ")[2], f"{name} {status}")


def breaks() -> Rows:
    for name, kind in KINDS.items():
        yield f"`{name}`", "At once" if kind.at_once else "After grace", kind.cause, kind.closed_by, kind.advice


def with_current_tables(page: str) -> str:
    """Return the page with new rows under the header of each table."""
    with (
        tempfile.TemporaryDirectory() as directory,
        closing(open_gateway(Settings.only(data_dir=directory), create=True)) as gateway,
    ):
        for first_heading, rows in {
            "Setting": settings(),
            "Route": routes(gateway),
            "Command": commands(),
            "Metric": metrics(gateway),
            "Exchange": statuses(lifecycle, "Status"),
            "Order": statuses(order, "OrderStatus"),
            "Amendment": statuses(amendments, "AmendmentStatus"),
            "Approval": statuses(facts, "ApprovalStatus"),
            "Kind": breaks(),
        }.items():
            before, header, after = re.split(rf"(?m)^(\| {first_heading} \|.*\n\|-.*\n)(?:\|.*\n)*", page)
            page = before + header + "".join(f"| {' | '.join(row)} |\n" for row in rows) + after
    return page


if __name__ == "__main__":
    PAGE.write_text(with_current_tables(PAGE.read_text()))
