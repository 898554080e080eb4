"""The Python names of the first release. Each line of names.txt is a module, with its public names and arguments."""

import inspect
import json
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import pytest

import gateway
from gateway.errors import NotFoundError
from gateway.released import MODULES, NAMES

OFFERED = [
    line.split() for line in (Path(__file__).parent / "fixtures/release_0001/names.txt").read_text().splitlines()
]


def test_every_released_module_imports_and_its_public_names_keep_their_arguments():
    for module, *names in OFFERED:
        imported = import_module(module)
        for name, _, arguments in (text.rstrip(")").partition("(") for text in names):
            thing, released = getattr(imported, name), arguments.split(",") if arguments else []
            if released:
                assert [p for p in inspect.signature(thing).parameters if p in released] == released, (module, name)


def test_an_old_name_is_the_very_thing_that_it_has_become():
    for old, new in MODULES.items():
        assert new is None or import_module(old) is import_module(new)
    for module, names in NAMES.items():
        for old, place in names.items():
            if " " in place:  # a handler, which is not a name in its module
                assert inspect.isfunction(getattr(import_module(module), old))
                continue
            home, _, new = place.rpartition(":")
            assert (
                getattr(import_module(module), old) is vars(import_module(f"gateway.{home}" if home else module))[new]
            )
    with pytest.raises(AttributeError, match="never_was"):
        import_module("gateway.service.ledger").never_was  # noqa: B018


def test_the_table_loads_nothing_until_it_is_used():
    code = "import sys, gateway; print(*sorted(name for name in sys.modules if name.startswith('gateway')))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).split() == ["gateway", "gateway.released"]


def test_the_manual_describes_each_public_package(request):
    manual = (request.config.rootpath / "docs/python.md").read_text()
    for name in gateway.__all__:
        assert f"`{import_module(f'gateway.{name}').__name__}`" in manual


def test_a_released_handler_still_serves_its_own_resource(desk):
    name = desk.submit()["id"]
    assert json.loads(import_module("gateway.api.exchanges").get_exchange(desk.gateway, name).body)["id"] == name
    with pytest.raises(NotFoundError, match="ordinary orders are off"):
        import_module("gateway.api.orders").get_order(desk.gateway, name)


def test_the_released_search_gives_dictionaries(desk):
    exchange = desk.submit()
    search = import_module("gateway.service.blotter").search
    found = search(desk.gateway, exchange["reference"])
    assert (found.filters, [each["id"] for each in found.exchanges], found.breaks) == ({}, [exchange["id"]], [])
    cusip = exchange["sell"]["cusip"]
    assert search(desk.gateway, cusip.lower()).filters == {"sell_cusip": cusip}
