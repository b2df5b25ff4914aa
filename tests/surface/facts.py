"""The public surface of the certsort that Python finds, as lines of `subject: fact`.

To record a release, run this at its commit:  python tests/surface/facts.py > tests/surface/VERSION.txt
"""

import dataclasses
import inspect
import json
import subprocess
import sys
import tempfile
from pathlib import Path

import click

import certsort
import certsort.checker
import certsort.families
import certsort.fuzz
import certsort.fuzz.strategies
import certsort.gadgets
import certsort.reductions
import certsort_encodings
from certsort.cli import cli

MODULES = (
    certsort,
    certsort.checker,
    certsort.families,
    certsort.fuzz,
    certsort.fuzz.strategies,
    certsort.gadgets,
    certsort.reductions,
    certsort_encodings,
)
FORK = {
    "problem": "md-spp",
    "commodities": [{"source": s, "destination": d, "route": [s, "hub", d]} for s in "ab" for d in "cd"],
}
FILES = {
    "fork.json": json.dumps(FORK),
    "again.json": json.dumps(FORK),
    "empty.json": "{}",
    "sets.json": '{"sets": [["a"], ["b"]], "budget": 1}',
    "mine.py": "def decide(instance): return True\n",
}
# In this order, since some read what others wrote. Each shape of output that `--json` has is here.
RUNS = (
    "solve fork.json -o proof.json",
    "solve fork.json again.json --jobs 1",
    "solve empty.json missing.json --jobs 1",
    "check fork.json proof.json",
    "check fork.json empty.json",
    "explain fork.json proof.json",
    "info fork.json",
    "validate hitting-set-to-star sets.json --no-z3 --jobs 1",
    "validate 3partition-to-tree --lemmas",
    "validate hitting-set-to-star sets.json --mutants",
    "fuzz mine:decide --problem md-spp --jobs 1 -o bug.json",
    "fuzz mine:decide --replay bug.json",
)
DATA = {"certificate", "counterexample", "instance", "misfits"}  # the keys inside these depend on the answer
SPECIAL = {"__call__", "__contains__", "__getitem__", "__iter__", "__len__", "_repr_svg_", "_repr_html_"}


def library():
    for module in MODULES:
        for name in module.__all__:
            subject, value = f"{module.__name__}.{name}", getattr(module, name)
            yield f"{module.__name__}: exports {name}"
            if inspect.isclass(value):
                yield from _bases(subject, value)
                yield from _members(subject, value)
            if callable(value):
                yield from arguments(subject, value)
            else:
                yield from (f"{subject}: holds {item!r}" for item in value)


def returned():
    """Objects that users are handed, though their classes are not exported."""
    instance = certsort.Instance.from_dict(FORK)
    result = certsort.solve(instance)
    with tempfile.TemporaryDirectory() as folder:
        return {
            "the result of Instance.commodities[0]": instance.commodities[0],
            "the result of parameters": certsort.parameters(instance),
            "the result of explain": certsort.explain(instance, result),
            "the result of draw": certsort.draw(instance, result),
            "the result of export_proofs": certsort.export_proofs(instance, result, folder),
            "the result of Result.changes": certsort.solve(instance, start=result).changes,
        }


def results():
    for subject, value in returned().items():
        yield from _members(subject, type(value))
        yield from (f"{subject}: has {name}" for name in dir(value) if is_public(name, type(value)))


def commands():
    context = click.Context(cli)
    yield from (f"certsort: has {flag}" for flag in cli.context_settings["help_option_names"])
    yield from _options("certsort", cli)
    for name in cli.list_commands(context):
        yield f"certsort: has the command {name}"
        yield from _options(f"certsort {name}", cli.get_command(context, name))


def outputs():
    with tempfile.TemporaryDirectory() as folder:
        for name, text in FILES.items():
            Path(folder, name).write_text(text)
        for run in RUNS:
            words = [sys.executable, "-m", "certsort", *run.split(), "--json"]
            done = subprocess.run(words, cwd=folder, capture_output=True, text=True)
            assert done.stdout, f"certsort {run} --json printed nothing:\n{done.stderr}"
            yield f"certsort {run} --json: exits {done.returncode}"
            keys = set.intersection(*(set(_keys(json.loads(line))) for line in done.stdout.splitlines()))
            yield from (f"certsort {run} --json: prints {key}" for key in keys)


PARTS = library, results, commands, outputs


def breaks(released, today):
    """What a program written for the release would miss: a fact that is gone, or a demand that is new."""
    subjects = {fact.partition(": ")[0] for fact in released}
    gone = [f"gone: {fact}" for fact in released - today if ": needs " not in fact]
    new = [f"new: {fact}" for fact in today - released if ": needs " in fact and fact.partition(": ")[0] in subjects]
    return sorted(gone + new)


def _bases(subject, kind):
    for base in kind.__mro__[1:-1]:
        exported = any(getattr(module, base.__name__, None) is base for module in MODULES)
        if exported or base.__module__ == "builtins":
            yield f"{subject}: is a {base.__name__}"


def is_public(name, kind):
    built_in = any(hasattr(base, name) for base in kind.__mro__ if base.__module__ == "builtins")
    return not built_in and (name in SPECIAL or not name.startswith("_"))


def _members(subject, kind):
    fields = [field.name for field in dataclasses.fields(kind)] if dataclasses.is_dataclass(kind) else []
    if fields:
        yield f"{subject}: is a dataclass"
    if issubclass(kind, tuple):
        yield f"{subject}: unpacks into {', '.join(kind._fields)}"
    for name in {*fields, *dir(kind)}:
        if is_public(name, kind):
            member = getattr(kind, name, None)
            if name not in fields and (inspect.isfunction(member) or inspect.ismethod(member)):
                yield f"{subject}: has the method {name}"
                yield from arguments(f"{subject}.{name}", member)
            else:
                yield f"{subject}: has {name}"


def arguments(subject, function):
    if inspect.isclass(function) and issubclass(function, BaseException):
        return
    yield f"{subject}: can be called"
    listed = [argument for argument in inspect.signature(function).parameters.values() if argument.name != "self"]
    for place, argument in enumerate(listed, 1):
        name, kind = argument.name, argument.kind
        if kind in (argument.VAR_POSITIONAL, argument.VAR_KEYWORD):
            yield f"{subject}: takes {kind.description} arguments"
        elif not name.startswith("_"):
            if kind != argument.KEYWORD_ONLY:
                yield f"{subject}: takes {name} in place {place}"
            if kind != argument.POSITIONAL_ONLY:
                yield f"{subject}: takes {name} by name"
            if argument.default is argument.empty:
                yield f"{subject}: needs {name}"
            else:
                yield f"{subject}: {name} defaults to {argument.default!r}"


def _options(subject, command):
    placed = [option for option in command.params if isinstance(option, click.Argument)]
    for option in command.params:
        about = option.to_info_dict()
        names = [f"argument {placed.index(option) + 1}"] if option in placed else option.opts
        yield from (f"{subject}: has {name}" for name in option.secondary_opts)
        for name in names:
            yield f"{subject}: has {name}" + ("" if about.get("is_flag") else ", with a value")
            if option.required:
                yield f"{subject}: needs {name}"
            if option.multiple or option.nargs == -1:
                yield f"{subject}: {name} may be repeated"
            if (default := about["default"]) is not None and default is not False:
                yield f"{subject}: {name} defaults to {default!r}"
            yield from (f"{subject}: {name} may be {choice}" for choice in about["type"].get("choices", ()))


def _keys(value):
    if isinstance(value, list):
        yield from (key for item in value for key in _keys(item))
    elif isinstance(value, dict):
        for key, item in value.items():
            yield key
            if key not in DATA:
                yield from (f"{key}.{inner}" for inner in _keys(item))


if __name__ == "__main__":
    print("\n".join(sorted({fact for part in PARTS for fact in part()})))
