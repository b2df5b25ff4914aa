"""The steps of Theorems 4.10 and 4.12 as the paper prints them, run on instances where they give the wrong answer."""

import math
from itertools import combinations, pairwise
from pathlib import Path

import networkx as nx
import pytest

import certsort
from certsort.algorithms.ramsey import marking as ramsey
from tests import oracle
from tests.algorithms.questions import free


def printed_margin(commodities, target):
    return math.ceil((2**commodities + commodities) * (1 + commodities / (target - 1)))


def printed_lanes(routes, q):
    """Theorem 4.10: the marked facilities, and every lane that its last step may put in a plan.

    Here only facilities of a single route are many enough to mark, and for one label Ram(1, 2q + 1) is 2q + 1.
    """
    marked = set()
    for route in routes:
        own = [facility for facility in route if sum(facility in other for other in routes) == 1]
        while len(own) >= 2 * q + 1:
            marked.add(own.pop(q))
    edges = [edge for route in routes for edge in pairwise(route)]
    network, from_unmarked = nx.DiGraph(edges), nx.DiGraph([edge for edge in edges if edge[0] not in marked])
    lanes = {(tail, head) for tail in from_unmarked for head in nx.descendants(from_unmarked, tail)}
    lanes |= {(tail, route[-1]) for tail in marked for route in routes if nx.has_path(network, tail, route[-1])}
    return marked, lanes


def test_theorem_4_10_as_printed_misses_the_lane_over_marked_facilities():
    instance = certsort.read(Path(__file__).parents[1] / "cases" / "ramsey-skip.json")
    routes = [commodity.route for commodity in instance.commodities]
    q = printed_margin(len(routes), instance.target)
    marked, lanes = printed_lanes(routes, q)
    assert marked and "u" not in marked and {route[0] for route in routes} == {"u"}

    # Whichever two of its lanes the source takes, a commodity cannot even leave it. So the printed answer is NO.
    heads = [head for tail, head in lanes if tail == "u"]
    stops = list(map(set, routes))
    assert not any(all(own.intersection(pair) for own in stops) for pair in combinations(heads, instance.target))

    result = certsort.solve(instance, "ramsey")
    assert result.answer == "yes" and ["u", "w"] in result.certificate["plan"]["lanes"]
    assert ("u", "w") in ramsey.decide(instance, margin=lambda _: q).lanes


def printed_viability(data, witnesses):
    """Theorem 4.12 on the template that these paths make up, under the colouring that gives each facility its own."""
    network, template = nx.DiGraph(data["edges"]), nx.DiGraph([lane for path in witnesses for lane in pairwise(path)])
    pairs = [(commodity["source"], commodity["destination"]) for commodity in data["commodities"]]
    assert pairs == [(path[0], path[-1]) for path in witnesses] and len(template) <= 2 ** len(pairs) + len(pairs)
    sources, terminals = {source for source, _ in pairs}, {end for pair in pairs for end in pair}
    condensed = nx.condensation(template)
    components = [condensed.nodes[index]["members"] for index in nx.topological_sort(condensed)]
    if (
        max(degree for _, degree in template.out_degree) > data["target"]
        or any(len(component) > 1 and not component & sources for component in components)
        or any({*lane} <= terminals and not nx.has_path(network, *lane) for lane in template.edges)
    ):
        return False
    viable = set(terminals)
    for component in reversed(components):
        for facility in component - terminals:
            if len(component) > 1:
                source = min(component & sources)
                tests = [nx.has_path(network, facility, source), nx.has_path(network, source, facility)]
            else:
                tests = [head in viable and nx.has_path(network, facility, head) for head in template.succ[facility]]
                tests += [nx.has_path(network, tail, facility) for tail in template.pred[facility] if tail in terminals]
            if all(tests):
                viable.add(facility)
    return viable == set(template)


@pytest.mark.parametrize(
    ("edges", "witnesses"),
    [
        pytest.param("a1 a2 a3 sx xs x2 x3", "a1 ax2 axs3 sx2", id="the lane a > x enters the cycle s, x"),
        pytest.param("s1 s2 s3 s4 sx xs as y2 yz z3 z4", "s1 sxy2 sxyz3 sxyz4 axs", id="the lane x > y leaves it"),
    ],
)
def test_theorem_4_12_as_printed_accepts_a_lane_that_the_network_lacks(edges, witnesses):
    """Each letter or digit is a facility."""
    data = free(edges.split(), [(path[0], path[-1]) for path in witnesses.split()], 2)
    assert printed_viability(data, witnesses.split())
    assert oracle.least_target(data) == 3
    assert certsort.solve(data, "colour-coding").answer == "no"


def test_the_printed_viability_test_refuses_that_lane_outside_a_cycle():
    pairs = ["a1", "a2", "a3"]
    assert not printed_viability(free([*pairs, "x2", "x3"], pairs, 2), ["a1", "ax2", "ax3"])
    assert printed_viability(free([*pairs, "ax", "x2", "x3"], pairs, 2), ["a1", "ax2", "ax3"])
