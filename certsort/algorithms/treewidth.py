"""The `treewidth` method: MD-SPP and MD-RSPP-PL by dynamic programming over a nice tree decomposition (Theorem 5.1).

A commodity is served at the node that forgets its source. A facility that commodities on both sides of a node can use
lies within the path length of the node's bag, so the node's table has a bounded number of columns. The cost is linear
in the size of the network, times a function of the width, the degree and the path length.

The printed tables are far too large to hold. These keep only lanes that a commodity still to come can use, drop
dominated states, and are stored as a product of smaller tables wherever those share no facility.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import pairwise

from certsort.algorithms.decomposition import Decomposition
from certsort.algorithms.flexible import SortPoints
from certsort.algorithms.options import Choices, useful_witnesses
from certsort.algorithms.paths import base_paths, path_length, plain_network
from certsort.algorithms.tables import Facility, Table
from certsort.model.errors import SolverFailed
from certsort.model.instance import SPP, Instance, Lane, Path, real_commodities
from certsort.model.outcomes import NoPlan, Plan

MOST_WIDTH, MOST_PATH_LENGTH = 12, 12
BREADTHS = (256, 4096, 65536)  # states in a table; narrow tables often hold a plan, but only complete ones say NO
SMALL_CORE = 100  # a core up to this size is made minimal

Witnesses = Mapping[int, Sequence[Path]]


class EmptyTable(Exception):
    def __init__(self, culprit: int, complete: bool) -> None:
        self.culprit, self.complete = culprit, complete


def misfit(instance: Instance) -> str | None:
    length = path_length(instance)
    if length > MOST_PATH_LENGTH:
        return f"it takes paths of at most {MOST_PATH_LENGTH} edges, and here they have up to {length}"
    width = Decomposition(_usable_edges(instance)).width
    if width > MOST_WIDTH:
        return f"it takes a width of at most {MOST_WIDTH}, and the tree decomposition found has width {width}"
    return None


def _usable_edges(instance: Instance) -> Iterable[Lane]:
    if instance.problem == SPP:
        return dict.fromkeys(edge for commodity in instance.commodities for edge in pairwise(commodity.route))
    return instance.edges


def decide(instance: Instance) -> Plan | NoPlan:
    def sort_points(facility: str) -> int | None:
        return instance.sort_points(facility, instance.target)

    commodities, network = real_commodities(instance), plain_network(instance)
    paths = [list(base_paths(network, commodity)) for commodity in commodities]
    witnesses = dict(enumerate(useful_witnesses(paths, sort_points)))
    found = _solve(witnesses, sort_points, Decomposition(_usable_edges(instance)))
    if isinstance(found, int):
        return NoPlan(tuple(commodities[number] for number in _core(witnesses, sort_points, found)))
    return Plan(frozenset(lane for witness in found for lane in pairwise(witness)))


def _solve(witnesses: Witnesses, sort_points: SortPoints, decomposition: Decomposition) -> list[Path] | int:
    """A witness for each commodity, or a commodity near the place where a complete table came out empty."""
    choices = Choices(witnesses, sort_points)
    if choices.stuck is not None:
        return choices.stuck
    starting: dict[str, list[int]] = defaultdict(list)
    for commodity in sorted(witnesses, key=lambda commodity: len(choices.options[commodity])):
        starting[witnesses[commodity][0][0]].append(commodity)
    for breadth in BREADTHS:
        try:
            return list(_witnesses_from_tables(choices, starting, decomposition, breadth))
        except EmptyTable as empty:
            if empty.complete:
                return empty.culprit
    raise SolverFailed(
        f"treewidth gave up: a table needs more than {BREADTHS[-1]:,} states, because too many commodities compete "
        "for the same facilities; use the method auto"
    )


def _witnesses_from_tables(
    choices: Choices, starting: Mapping[str, list[int]], decomposition: Decomposition, breadth: int
) -> Iterator[Path]:
    """Run the dynamic program. A node's table is a list of factors, and one with no column left is finished."""
    facilities = {name: Facility(choices.spare[name] or 0, users) for name, users in choices.users.items() if users}
    waiting: list[list[Table]] = []  # the tables of the nodes whose parent is still to come
    for kind, name in decomposition.nice_nodes():
        arriving: list[Table] = []  # introducing a facility adds nothing: its column comes with the first commodity
        if kind == "leaf":
            waiting.append([])
        elif kind == "forget":
            arriving = [Table.of_commodity(c, choices.options[c], facilities) for c in starting.get(name, ())]
        elif kind == "join":
            arriving = waiting.pop()
        factors = waiting[-1]
        for table in arriving:
            touching = [factor for factor in factors if not factor.served.keys().isdisjoint(table.served)]
            for factor in sorted(touching, key=lambda factor: len(factor.states)):
                factors.remove(factor)
                contested = next(facility for facility in factor.served if facility in table.served)
                table = factor.join(table, breadth)
                if not table.states:
                    raise EmptyTable(next(iter(contested.user_bit)), table.complete)
            if table.served:
                factors.append(table)
            else:
                yield from table.witnesses()


def _core(witnesses: Witnesses, sort_points: SortPoints, culprit: int) -> list[int]:
    """Double the set of commodities around the culprit until it has no plan, and then drop those it can spare."""

    def refuted(commodities: list[int]) -> bool:
        part = {commodity: witnesses[commodity] for commodity in commodities}
        steps = (lane for own in part.values() for witness in own for lane in pairwise(witness))
        try:
            return isinstance(_solve(part, sort_points, Decomposition(steps)), int)
        except SolverFailed:  # fewer commodities force fewer lanes, so their tables can be larger
            return False

    tails = {c: sorted({tail for witness in own for tail in witness[:-1]}) for c, own in witnesses.items()}
    visitors: dict[str, list[int]] = defaultdict(list)
    for commodity, own_tails in tails.items():
        for tail in own_tails:
            visitors[tail].append(commodity)
    nearest, seen = [culprit], {culprit}
    for commodity in nearest:
        for tail in tails[commodity]:
            fresh = [other for other in visitors.pop(tail, ()) if other not in seen]
            seen.update(fresh)
            nearest += fresh
    size = 1
    while size < len(nearest) and not refuted(nearest[:size]):
        size *= 2
    core = nearest[:size]
    if len(core) <= SMALL_CORE:
        for commodity in core[::-1]:
            if refuted(rest := [other for other in core if other != commodity]):
                core = rest
    return sorted(core)
