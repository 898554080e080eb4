"""Reading cases from TOML. Every fault is found before a gateway starts, and named by file, case and step."""

import tomllib
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Any

from pydantic import BaseModel, ConfigDict, Field, ValidationError

from simulator.certify.scene import ROOTS, is_reference
from simulator.certify.vocabulary import STEPS, check_step, describe
from simulator.dialect import load_profile, read_dialect

SHIPPED = Path(__file__).with_name("cases")
_PROFILE = load_profile()


class ScriptError(ValueError):
    """A file of cases is at fault."""


@dataclass(frozen=True)
class Step:
    number: int  # as written: the steps of a routine share the number of the step that uses it
    actor: str
    verb: str
    arguments: Mapping[str, Any]
    on: int = 1
    when: str | None = None
    unless: str | None = None
    wait: bool = True


@dataclass(frozen=True)
class Case:
    id: str
    title: str
    guide: str
    section: str
    steps: list[Step]
    venue_profile: Mapping[str, Any]
    gateway_profile: Mapping[str, Any]


class _File(BaseModel):
    model_config = ConfigDict(extra="forbid", strict=True)
    section: str | None = None
    routines: dict[str, list[Any]] = {}
    case: list[dict[str, Any]] = []


class _Case(BaseModel):
    model_config = ConfigDict(extra="forbid", strict=True)
    id: str = Field(pattern=r"^[A-Za-z0-9][A-Za-z0-9._-]{0,15}$")
    title: str = Field(min_length=1)
    guide: str = Field(min_length=1)
    steps: list[Any]
    profile: dict[str, Any] = {}
    gateway_profile: dict[str, Any] = {}


class _Common(BaseModel):
    model_config = ConfigDict(strict=True)
    on: int = Field(default=1, ge=1)
    when: str | None = Field(default=None, pattern=r"^\$profile\.")
    unless: str | None = Field(default=None, pattern=r"^\$profile\.")
    wait: bool = True


def load_cases(paths: Sequence[Path] = (), only: Sequence[str] = ()) -> list[Case]:
    """The shipped cases, then those of `paths`. `only` holds ids, or patterns such as `W*`."""
    cases: dict[str, Case] = {}
    routines: dict[str, list[Any]] = {}
    for path in (SHIPPED, *paths):
        before = len(cases)
        for file in sorted(path.glob("*.toml")) if path.is_dir() else [path]:
            for case in _read(file, routines):
                if cases.setdefault(case.id, case) is not case:
                    raise ScriptError(f"{file}, case {case.id}: another case has this id")
        if len(cases) == before:
            raise ScriptError(f"{path} holds no [[case]]")
    return chosen(list(cases.values()), only)


def chosen(cases: Sequence[Case], only: Sequence[str]) -> list[Case]:
    for pattern in only:
        if not any(fnmatchcase(case.id, pattern) for case in cases):
            raise ScriptError(f"no case has the id {pattern}")
    return [case for case in cases if not only or any(fnmatchcase(case.id, pattern) for pattern in only)]


def _read(path: Path, routines: dict[str, list[Any]]) -> Iterator[Case]:
    place = str(path)
    try:
        file = _File.model_validate(tomllib.loads(path.read_text("utf-8-sig")))
        routines |= file.routines
        for position, table in enumerate(file.case, 1):
            place = case_place = f"{path}, case {table.get('id', f'number {position}')}"
            case, steps = _Case.model_validate(table), []
            for changes in (case.profile, case.gateway_profile):
                if unknown := sorted(changes.keys() - _PROFILE.keys()):
                    raise ValueError(f"the venue profile has no entry named {unknown[0]}")
                read_dialect(changes)
            for number, written in enumerate(case.steps, 1):
                place = f"{case_place}, step {number}"
                steps += _steps(number, written, routines)
            place = case_place
            if not any(step.actor == "expect" for step in steps):
                raise ValueError("it has no `expect` step, so it would prove nothing")
            section = file.section or path.stem
            yield Case(
                case.id, case.title, case.guide, section, steps, case.profile, case.profile | case.gateway_profile
            )
    except ValidationError as error:
        raise ScriptError(f"{place}: {'; '.join(map(describe, error.errors()))}") from None
    except OSError as error:
        raise ScriptError(f"cannot read {path}: {error.strerror}") from None
    except ValueError as error:
        raise ScriptError(f"{place}: {error}") from None


def _steps(number: int, written: object, routines: Mapping[str, list[Any]]) -> list[Step]:
    if not isinstance(written, dict) or (actor := next(iter(written), None)) not in (*STEPS, "use"):
        raise ValueError(f"a step is a table whose first key is one of {', '.join(STEPS)} or use")
    common = _Common.model_validate(written)
    arguments = {key: value for key, value in written.items() if key != actor and key not in _Common.model_fields}
    _check_references(written)
    verb = written[actor]
    if actor != "use":
        check_step(str(actor), verb, arguments)
        return [Step(number, str(actor), verb, arguments, **common.model_dump())]
    if not isinstance(verb, str) or verb not in routines:
        raise ValueError(f"there is no routine {verb!r} to use here; choose from {', '.join(routines)}")
    if arguments:
        raise ValueError(f"{next(iter(arguments))}: there is no such key")
    others = {name: steps for name, steps in routines.items() if name != verb}  # so that none can use itself
    given = common.model_dump(exclude_unset=True)
    return [replace(step, **given) for inner in routines[verb] for step in _steps(number, inner, others)]


def _check_references(value: Any) -> None:
    if isinstance(value, dict | list):
        for inner in value.values() if isinstance(value, dict) else value:
            _check_references(inner)
    elif is_reference(value):
        root, *names = value[1:].partition("=")[0].split(".")
        if root not in ROOTS:
            raise ValueError(f"{value} must be $present or $absent, or start with ${', $'.join(ROOTS)}")
        if root == "profile" and (not names or names[0] not in _PROFILE):
            raise ValueError(f"{value} names no entry of the venue profile")
