"""The wiring check: do an instance's gadgets, read by their contracts alone, spell out the source's formula?

A *clause* gadget is served by any one of its shared facilities, and not without one. A *variable* gadget has two sides:
it can leave the facilities of either side enough for all their clauses, and never leaves something useful on both.
Gadgets that behave so have a plan exactly if the formula that they spell out has a model.
"""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence
from itertools import chain, combinations
from typing import TYPE_CHECKING, NamedTuple

from certsort.gadgets.lemmas.shape_contracts import ShapeContract, contract_of
from certsort.gadgets.lemmas.shapes import Gadget
from certsort.reductions.paper.two_two import Clauses

if TYPE_CHECKING:
    import networkx as nx

SHAPES = 8  # that could be clauses; every choice among them is tried
RADIUS = 8  # of the neighbourhoods by which the nodes of two formulas are first told apart

Literal = tuple[Hashable, bool]
Formula = list[frozenset[Literal]]


class Finding(NamedTuple):
    holds: bool | None  # None: the gadgets are no variables and clauses
    reason: str = ""


class _Miswired(Exception):
    """The gadgets stand like variables and clauses, and do not behave like them."""


def wired_as(gadgets: Sequence[Gadget], clauses: Clauses) -> Finding:
    """Names and order play no part, and neither does a variable's sign if it is turned everywhere. Raises TooHard."""
    formula: Formula = [frozenset((abs(literal), literal > 0) for literal in clause) for clause in clauses]
    readings = sorted(_readings(gadgets), key=lambda reading: abs(len(reading[0]) - len(formula)))
    reasons = []
    for clause_gadgets, others in readings:
        if abs(len(clause_gadgets) - len(formula)) > max(1, len(formula) // 4):
            break
        try:
            _require_same(_spelled(clause_gadgets, others), formula)
        except _Miswired as error:
            reasons.append(str(error))
        else:
            return Finding(True)
    if reasons:
        return Finding(False, reasons[0])
    return Finding(None, "the gadgets are not one for each variable and one for each clause")


def _readings(gadgets: Sequence[Gadget]) -> Iterator[tuple[list[Gadget], list[Gadget]]]:
    """Each way to call some shapes clauses, so that no two of the other gadgets with a choice share a facility."""
    contracts = {shape: contract_of(shape) for shape in dict.fromkeys(gadget.shape for gadget in gadgets)}
    empty = {shape for shape, contract in contracts.items() if not contract.enough}
    possible = [shape for shape, contract in contracts.items() if contract.enough and _is_clause(contract)]
    for count in range(len(possible) + 1) if len(possible) <= SHAPES else ():
        for chosen in map(empty.union, combinations(possible, count)):
            others = [gadget for gadget in gadgets if gadget.shape not in chosen]
            owned = [f for gadget in others if len(contracts[gadget.shape].enough) > 1 for f in gadget.shared]
            if len(set(owned)) == len(owned):
                yield [gadget for gadget in gadgets if gadget.shape in chosen], others


def _is_clause(contract: ShapeContract) -> bool:
    """Does it need some facility, and does each that is of any use suffice alone?"""
    used = [{side for side, points in enumerate(need) if points} for need in contract.enough]
    return all(used) and all({side} in used for side in chain(*used))


def _options(gadget: Gadget) -> list[dict[str, int]]:
    needs = contract_of(gadget.shape).enough
    return [{facility: points for facility, points in zip(gadget.shared, need) if points} for need in needs]


def _spelled(clauses: list[Gadget], others: list[Gadget]) -> Formula:
    room = {f: g.shape.points[local] or 0 for g in clauses + others for local, f in zip(g.shape.shared, g.shared)}
    useful: dict[str, int] = {}  # the least that helps some clause
    ample: Counter[str] = Counter()  # what serves all its clauses
    for option in chain.from_iterable(map(_options, clauses)):
        useful |= {facility: min(points, useful.get(facility, points)) for facility, points in option.items()}
        ample.update(option if len(option) == 1 else {})
    variables: list[tuple[list[str], list[dict[str, int]]]] = []
    for gadget in others:
        if len(options := _options(gadget)) > 1:
            variables.append((gadget.shared, options))
        else:
            room |= {facility: room[facility] - points for facility, points in options[0].items()}
    owned = {facility for facilities, _ in variables for facility in facilities}
    variables += [([facility], [{}]) for facility in room if facility not in owned]

    literals: dict[str, Literal] = {}
    for number, (facilities, options) in enumerate(variables):
        lefts = [{facility: room[facility] - option.get(facility, 0) for facility in facilities} for option in options]
        if not (lefts := [left for left in lefts if min(left.values()) >= 0]):
            raise _Miswired(f"there are too few sort points at {_listed(facilities)}, whatever the clauses take")
        helping = dict.fromkeys(frozenset(f for f in left if f in useful and left[f] >= useful[f]) for left in lefts)
        sides = [side for side in helping if not any(side < other for other in helping)]
        if len(sides) > 2 or (len(sides) == 2 and sides[0] & sides[1]):
            raise _Miswired(f"the gadget at {_listed(facilities)} does not choose between two sides")
        for sign, side in zip((True, False), sides):
            if not any(all(left[facility] >= ample[facility] for facility in side) for left in lefts):
                raise _Miswired(
                    f"the clauses at {_listed(sorted(side))} want more sort points than can be left to them"
                )
            literals |= dict.fromkeys(side, (number, sign))
    return [frozenset(literals[f] for f in chain(*_options(gadget)) if f in literals) for gadget in clauses]


def _require_same(spelled: Formula, formula: Formula) -> None:
    if len(spelled) != len(formula):
        raise _Miswired(f"the formula has {len(formula):,} clauses, and {len(spelled):,} gadgets act as clauses")
    have, want = _occurrences(spelled), _occurrences(formula)
    missing = Counter(want.values()) - Counter(have.values())
    if (not missing and len(have) == len(want)) or _isomorphic(spelled, formula):
        return
    if not missing:
        raise _Miswired(f"the formula has {len(want):,} variables, and the gadgets have {len(have):,}")
    variable, (one, other) = next((variable, sides) for variable, sides in want.items() if sides in missing)
    sides = f"clauses {_listed(other)} on one side and {_listed(one) or 'none'} on the other"
    raise _Miswired(f"no gadget serves {sides}, as that of variable {variable} should")


def _occurrences(formula: Formula) -> dict[Hashable, tuple[tuple[int, ...], ...]]:
    """For each variable, the numbers of the clauses that hold it with the one sign, and with the other."""
    found: dict[Hashable, tuple[list[int], list[int]]] = defaultdict(lambda: ([], []))
    for number, clause in enumerate(formula, 1):
        for variable, sign in sorted(clause, key=str):
            found[variable][sign].append(number)
    return {variable: tuple(sorted(map(tuple, sides))) for variable, sides in found.items()}


def _isomorphic(one: Formula, other: Formula) -> bool:
    """For gadgets that stand in another order than the clauses."""
    import networkx as nx

    graphs = _graph(one), _graph(other)
    colours = [Counter(nx.get_node_attributes(graph, "colour").values()) for graph in graphs]
    return colours[0] == colours[1] and nx.vf2pp_is_isomorphic(*graphs, node_label="colour")


def _graph(formula: Formula) -> "nx.Graph[Hashable]":
    import networkx as nx

    graph: nx.Graph[Hashable] = nx.Graph()
    graph.add_nodes_from(range(len(formula)))
    for number, clause in enumerate(formula):
        for variable, sign in clause:
            graph.add_edges_from([(number, (variable, sign)), ((variable, sign), (variable, not sign))])
    # In (2,2) form all degrees are alike, so colour refinement needs this to start from.
    for node in graph:
        distances = Counter(nx.single_source_shortest_path_length(graph, node, RADIUS).values())
        graph.nodes[node]["colour"] = f"{isinstance(node, int)} {sorted(distances.items())}"
    for node, hashes in nx.weisfeiler_lehman_subgraph_hashes(graph, node_attr="colour", iterations=RADIUS).items():
        graph.nodes[node]["colour"] = hashes[-1]
    return graph


def _listed(items: Iterable[object]) -> str:
    return ", ".join(map(str, items))
