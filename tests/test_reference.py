"""docs/api.md lists every public name and no other, and each signature there is the real one.

The first cell of a table's row holds names, such as `solve(instance)`, `Result` or `Result.lower`. One that starts with
a dot belongs to the class before it.
"""

import dataclasses
import inspect
import re
from pathlib import Path

import click
import pytest

import certsort
from certsort.cli import cli
from tests.surface import facts

PAGE = (Path(__file__).parent.parent / "docs" / "api.md").read_text("utf-8")
SECTIONS = {text.partition("\n")[0].strip("`"): text for text in PAGE.split("\n## ")}


def listed(heading):
    """Each name of a section, with its arguments or else with ""."""
    names, owner = {}, None
    for cell in re.findall(r"^\| (`.*?) \|", SECTIONS[heading], re.M):
        for name, arguments in re.findall(r"`([\w.]+)(.*?)`", cell):
            name = owner + name if name.startswith(".") else name
            owner, names[name] = name.partition(".")[0], arguments
    return names


def members(kind, *others):
    fields = [field.name for field in dataclasses.fields(kind)] if dataclasses.is_dataclass(kind) else []
    names = [name for name in (*fields, *dir(kind), *others) if facts.is_public(name, kind) and name[0] != "_"]
    return {f"{kind.__name__}.{name}": None if name in fields else getattr(kind, name, None) for name in names}


def signature(function):
    arguments = [argument for argument in inspect.signature(function).parameters.values() if argument.name != "self"]
    bare = [argument.replace(annotation=argument.empty) for argument in arguments]
    return str(inspect.Signature(bare)).replace("'", '"').replace("<factory>", "...")


def compare(heading, public):
    """A function must show its arguments, and a class may."""
    names = listed(heading)
    assert sorted(names) == sorted(public)
    assert names == {
        name: signature(value) if inspect.isfunction(value) or inspect.ismethod(value) or names[name] else ""
        for name, value in public.items()
    }


@pytest.mark.parametrize("module", facts.MODULES, ids=lambda module: module.__name__)
def test_a_module_is_listed_as_it_is(module):
    public = {name: getattr(module, name) for name in module.__all__}
    for name, value in list(public.items()):
        is_listed_above = module is not certsort and getattr(certsort, name, None) is value
        if inspect.isclass(value) and not is_listed_above:
            public |= members(value)
    compare(module.__name__, public)


def test_the_returned_objects_are_listed_as_they_are():
    public = {}
    for value in facts.returned().values():
        public |= {type(value).__name__: None} | members(type(value), *dir(value))
    compare("Returned objects", public)


def test_every_command_is_listed():
    compare("Commands", dict.fromkeys(cli.list_commands(click.Context(cli))))
