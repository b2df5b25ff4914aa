"""A user's own source problem: the manual's Vertex Cover, as it stands there."""

import json
import re
import sys
from collections import Counter
from dataclasses import replace
from itertools import combinations

import networkx as nx
import pytest
from click.testing import CliRunner

from certsort import BadInput
from certsort.checker.limits import Meter
from certsort.checker.lrat import check_lrat
from certsort.cli import cli
from certsort.reductions import Reduction, SourceProblem, generated, lookup, shrink, validate, validate_many
from tests.reductions.sources import ROOT

BLOCKS = re.findall(r"```python\n(.*?)```", (ROOT / "docs" / "reductions.md").read_text("utf-8"), re.S)
(EXAMPLE,) = (block for block in BLOCKS if "class VertexCover" in block)
TRIANGLE = [(1, 2), (2, 3), (1, 3)]
WITH_FILES = """
class Files(VertexCover):
    suffix = ".gml"

    def read(self, path):
        return nx.read_gml(path, destringizer=int)

    def text(self, graph):
        return "\\n".join(nx.generate_gml(graph))

right = reductions.Reduction(to_star, takes=Files())
loose = reductions.Reduction(lambda graph: to_star(graph).with_target(9), takes=Files())
"""


@pytest.fixture(scope="module")
def cover():
    exec(EXAMPLE, namespace := {})
    return namespace["cover"]


def has_cover(graph):
    choices = combinations(graph, graph.graph["k"])
    return any(all(u in choice or v in choice for u, v in graph.edges) for choice in choices)


def test_vertex_cover_is_preserved_with_the_answers_of_brute_force_and_a_proof_for_each_no(cover):
    answers = Counter()
    for found in validate_many(cover, generated(cover, examples=6, seed=1), z3=False, jobs=1):
        assert (found.outcome, found.source) == ("preserved", "yes" if has_cover(found.input) else "no")
        if found.source == "no":
            check_lrat(found.source_evidence["cnf"], found.source_evidence["lrat"], Meter())
        answers[found.source] += 1
    assert min(answers["yes"], answers["no"]) >= 5


def test_a_forgotten_last_edge_is_caught_and_shrinks_to_a_graph_that_needs_every_edge(cover):
    def short(graph):
        return cover.reduce(nx.Graph(nx.restricted_view(graph, [], list(graph.edges)[-1:])))

    slipped = replace(cover, instance_map=short)
    results = validate_many(slipped, generated(slipped, examples=2), z3=False, jobs=1)
    graph = shrink(slipped, next(found for found in results if found.faults)).input
    assert not has_cover(graph) and all(has_cover(nx.restricted_view(graph, [], [edge])) for edge in graph.edges)


def test_a_reduction_may_decline_a_source(cover):
    found = validate(cover, nx.DiGraph(TRIANGLE, k=1))
    assert (found.outcome, found.notes) == ("declined", ("the graph is directed",))


def test_the_command_saves_a_broken_source_in_the_users_format_and_reads_it_again(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", list(sys.path))
    (tmp_path / "covers.py").write_text(EXAMPLE.partition("results =")[0] + WITH_FILES)
    options = ["--no-z3", "--jobs", "1", "--json"]
    assert CliRunner().invoke(cli, ["validate", "covers:loose", "--examples", "1", *options]).exit_code == 1
    (saved,) = tmp_path.glob("broken-*.gml")
    again = CliRunner().invoke(cli, ["validate", "covers:right", saved.name, *options])
    assert (again.exit_code, json.loads(again.stdout)["source"]) == (0, "no")
    saved.write_text("graph [")
    cut = CliRunner().invoke(cli, ["validate", "covers:right", saved.name, *options])
    assert cut.exit_code == 2 and f"{saved.name}: Files.read raised NetworkXError at covers.py, line" in cut.stderr
    del sys.modules["covers"]


@pytest.mark.parametrize(
    ("methods", "k", "message"),
    [
        ({"decode": lambda *_: set()}, 2, "Wrong.decode gave .*, which Wrong.solves rejects"),
        ({"cnf": lambda *_: [[0, 1]]}, 2, "gave the literal 0"),
        ({"cnf": lambda *_: [["a"]]}, 2, "Wrong.cnf raised TypeError"),
        ({"cnf": lambda *_: None}, 2, "needs `cnf` or `search`"),
        ({"cnf": lambda *_: [[1], [-1]]}, 2, "Wrong.cnf makes this source a NO, and the map back found a solution"),
    ],
)
def test_a_fault_of_the_source_problem_is_not_blamed_on_the_reduction(cover, methods, k, message):
    def back(graph, lanes):
        return set(map(int, lookup("hitting-set-to-star").back({"sets": list(graph.edges), "budget": k}, lanes)))

    wrong = replace(cover, takes=type("Wrong", (type(cover.takes),), methods)(), back_map=back)
    with pytest.raises(BadInput, match=message):
        validate(wrong, nx.Graph(TRIANGLE, k=k), z3=False)


def test_a_search_may_stand_in_for_cnf():
    class Even(SourceProblem):
        def search(self, number):
            return None if number % 2 else number // 2

        def solves(self, number, half):
            return 2 * half == number

    def parity(number):
        commodity = {"source": "a", "destination": "b", "route": ["a", "b"]}
        return {"problem": "md-spp", "commodities": [commodity], "target": int(number % 4 == 0)}

    outcomes = [validate(Reduction(parity, takes=Even()), number, z3=False).outcome for number in range(3)]
    assert outcomes == ["preserved", "preserved", "broken"]
