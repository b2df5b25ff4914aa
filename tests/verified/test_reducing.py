"""`certsort reduce --verified` and its keyword: Python's constructions against those that are proved."""

import json
import random
from dataclasses import replace

import pytest
from click.testing import CliRunner

from certsort import BadInput, Disagreement, Instance, SolverFailed
from certsort.cli import cli
from certsort.formats.formulas.dimacs import read_dimacs
from certsort.reductions import Reduction, confirmation, generated, lookup
from certsort.reductions.catalogue import PROBLEMS
from certsort.reductions.paper import sat_to_spp
from certsort.reductions.sources.grouping import proper_yes
from certsort.verified import building
from tests.reductions.slips import SLIPS
from tests.reductions.sources import UNSAT, messy_formula

FORMULA = [[1, 2, 3], [-1, 2], [-2, -3]]
SOURCES = {
    "3sat-to-rspp-pl": FORMULA,
    "3sat-to-spp": FORMULA,
    "3sat-to-spp-unit": FORMULA,
    "3partition-to-tree": {"sizes": [2, 1, 1], "groups": 2},
    "hitting-set-to-star": {"sets": [["a", "b"], ["b", "c"]], "budget": 1},
}
each_reduction = pytest.mark.parametrize(
    "reduction",
    [lookup(name, problem=problem) for name, problems in PROBLEMS.items() for problem in problems],
    ids=[f"{name} {problem}" for name, problems in PROBLEMS.items() for problem in problems],
)


@pytest.fixture
def reduce(toolchain, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return lambda name, output: CliRunner().invoke(cli, ["reduce", name, str(UNSAT), "-o", output, "--verified"])


def giving(reduction, data):
    return replace(reduction, instance_map=lambda _: data)


def with_names(data, new):
    def rename(value):
        return list(map(rename, value)) if isinstance(value, list) else new(value)

    commodities = [{key: rename(value) for key, value in commodity.items()} for commodity in data["commodities"]]
    return data | {"commodities": commodities} | ({"edges": rename(data["edges"])} if "edges" in data else {})


def other_sources(name, rng):
    if name == "3partition-to-tree":
        return [{"numbers": proper_yes(rng, 2)}, [16, 18, 20, 22, 24, 26]]
    if name == "hitting-set-to-star":
        return [{"sets": [[1, "1", "é"], ["\ud800", 'a"\\', "star.centre"], {"é", 10**30}], "budget": 2}]
    return [[], [[]], [[10**30, -(2**64 + 5), 5]], read_dimacs(UNSAT), *(messy_formula(rng)[:8] for _ in range(8))]


@each_reduction
def test_python_builds_the_proved_instance(toolchain, reduction):
    small = [source for _, source in generated(reduction, up_to=2, examples=0)]
    sources = [*small, *other_sources(reduction.name, random.Random(0))]
    assert len(sources) > 8
    for source in sources:
        assert reduction.reduce(source, verified=True).target


@each_reduction
def test_other_names_pass_and_any_other_change_is_noticed(toolchain, reduction):
    source = SOURCES[reduction.name]
    instance = reduction.reduce(source)
    data, commodities = instance.to_dict(), instance.to_dict()["commodities"]
    assert giving(reduction, with_names(data, lambda name: name[::-1])).reduce(source, verified=True) != instance
    *_, one, other = sorted(set(instance.facilities) - {tail for tail, _ in instance.edges}) or ["", ""]
    changes = [
        data | {"target": data["target"] + 1},
        data | {"commodities": commodities[:-1]},
        data | {"commodities": [*commodities, commodities[0]]},
        data | {"capacities": {instance.facilities[0]: 9}},
        data | {"forbidden": [list(instance.edges[0])]},
        data | {"edges": [*map(list, instance.edges), [instance.facilities[0], "new"]]},
        *([with_names(data, lambda name: one if name == other else name)] if one else []),
        *([data | {"path_length": data["path_length"] + 1}] if "path_length" in data else []),
    ]
    for changed in changes:
        with pytest.raises(Disagreement, match=f"not the one that is proved for {reduction.name}"):
            giving(reduction, changed).reduce(source, verified=True)


@pytest.mark.parametrize("slip", [name for name in SLIPS if name.startswith("5.")])
def test_a_planted_slip_is_noticed(toolchain, slip):
    name = "3sat-to-rspp-pl" if slip.startswith("5.3") else "3sat-to-spp"
    with pytest.raises(Disagreement):
        Reduction(SLIPS[slip][1], name=name).reduce(read_dimacs(UNSAT), verified=True)


def test_a_route_in_another_order_is_noticed(toolchain):
    unit = lookup("3sat-to-spp-unit")
    routes = [list(commodity.route) for commodity in unit.reduce(FORMULA).commodities]
    routes[3][3:5] = routes[3][4:2:-1]
    with pytest.raises(Disagreement):
        giving(unit, Instance.from_routes(routes, target=1)).reduce(FORMULA, verified=True)


def test_a_source_outside_the_theorem_is_not_confirmed(toolchain):
    """These have no 3-partition, yet their tree has a plan."""
    tree = lookup("3partition-to-tree")
    improper = {"numbers": [2, 2, 2, 2, 2, 4]}
    confirmation.confirm(tree.name, {"sizes": [1, 1, 1, 1, 1, 3], "groups": 2}, tree.instance_map(improper))
    with pytest.raises(Disagreement):
        confirmation.confirm(tree.name, improper, tree.instance_map(improper))


def test_the_command_confirms_what_it_writes(reduce, tmp_path):
    done = reduce("3sat-to-spp-unit", "network.json")
    assert done.exit_code == 0 and done.stderr.splitlines()[-1].startswith("confirmed: ")
    printed = reduce("3sat-to-spp-unit", "-").stdout
    assert printed == (tmp_path / "network.json").read_text() and len(json.loads(printed)["commodities"]) == 7 * 20


def test_a_changed_gadget_exits_1_and_writes_nothing(reduce, tmp_path, monkeypatch):
    short = replace(sat_to_spp.GADGETS, variable_paths=lambda name: sat_to_spp.variable_paths(name)[:-1])
    monkeypatch.setattr(sat_to_spp, "GADGETS", short)
    done = reduce("3sat-to-spp", "network.json")
    assert done.exit_code == 1 and "differ in more than names" in done.stderr and not list(tmp_path.iterdir())


def test_what_has_no_theorem_is_refused(reduce):
    with pytest.raises(BadInput, match="the reduction has no theorem in Coq"):
        Reduction(lookup("3sat-to-spp").instance_map).reduce(FORMULA, verified=True)
    for name, output, cause in (
        ("json:dumps", "a.json", "has no theorem"),
        ("3sat-to-spp", "a.cnf", "not its formula"),
    ):
        done = reduce(name, output)
        assert done.exit_code == 2 and cause in done.stderr


@pytest.mark.parametrize("script", ["exit 0", "exit 1", "echo confirmed; kill -9 $$", "echo Fatal error >&2; exit 2"])
def test_a_program_that_stops_confirms_nothing(tmp_path, monkeypatch, script):
    (program := tmp_path / "program").write_text(f"#!/bin/sh\n{script}\n")
    program.chmod(0o755)
    monkeypatch.setattr(confirmation, "program", {building.REDUCTIONS: program}.get)
    with pytest.raises(SolverFailed, match="nothing is confirmed"):
        lookup("3sat-to-spp-unit").reduce(FORMULA, verified=True)
