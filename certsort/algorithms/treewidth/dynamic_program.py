"""The `treewidth` method: MD-SPP and MD-RSPP-PL by dynamic programming over a nice tree decomposition (Theorem 5.1).

A commodity is served at the node that forgets its source. A facility that commodities on both sides of a node can use
lies within the path length of the node's bag, so the node's table has a bounded number of columns. The cost is linear
in the size of the network, times a function of the width, the degree and the path length.

The printed tables are far too large to hold. These keep only lanes that a commodity still to come can use, drop
dominated states, and are stored as a product of smaller tables wherever those share no facility.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import islice, pairwise

from certsort.algorithms.flexible import SortPoints
from certsort.algorithms.paths import base_paths, path_length, plain_network
from certsort.algorithms.treewidth.bag_tables import Facility, Table
from certsort.algorithms.treewidth.decomposition import Decomposition
from certsort.algorithms.treewidth.options import Choices, useful_witnesses
from certsort.model.errors import SolverFailed
from certsort.model.instance import SPP, Instance, Lane, Path, real_commodities
from certsort.model.outcomes import NoPlan, Plan

MOST_WIDTH, MOST_PATH_LENGTH = 12, 12
BREADTHS = (256, 4096, 65536)  # states in a table; narrow tables often hold a plan, but only complete ones say NO
CROWD = 30  # commodities through one facility, up to which random trees took a second at most
SMALL_CORE = 128  # commodities; up to this many are tried on a suspicion, and dropped one by one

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


def caution(instance: Instance) -> str | None:
    """Why the tables may grow too large, on an instance that the method fits."""
    network, passing = plain_network(instance), Counter[str]()
    for commodity in real_commodities(instance):
        passing.update({stop for path in islice(base_paths(network, commodity), 20) for stop in path[:-1]})
    for facility, count in passing.most_common(1):
        if count > CROWD:
            return f"may be very slow or give up, since {count:,} commodities can pass {facility!r}"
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
    decomposition = Decomposition(_usable_edges(instance))
    for breadth in BREADTHS:
        try:
            found = _solve(witnesses, sort_points, decomposition, breadth)
        except EmptyTable as empty:
            # Where a cut table comes out empty, the cause is mostly near by, and that spares a wider pass over it all.
            nearest = _nearest(witnesses, empty.culprit)
            if empty.complete:
                core: list[int] | None = _core(witnesses, sort_points, nearest) or nearest
            else:
                core = _core(witnesses, sort_points, nearest[:SMALL_CORE])
            if core is not None:
                return NoPlan(tuple(commodities[number] for number in sorted(core)))
        else:
            return Plan(frozenset(lane for witness in found for lane in pairwise(witness)))
    raise SolverFailed(
        f"treewidth gave up: a table needs more than {BREADTHS[-1]:,} states, because too many commodities compete "
        "for the same facilities; use the method auto"
    )


def _solve(witnesses: Witnesses, sort_points: SortPoints, decomposition: Decomposition, breadth: int) -> list[Path]:
    """A witness for each commodity. Raises EmptyTable, with a commodity near the place where that happened."""
    choices = Choices(witnesses, sort_points)
    if choices.stuck is not None:
        raise EmptyTable(choices.stuck, complete=True)
    starting: dict[str, list[int]] = defaultdict(list)
    for commodity in sorted(witnesses, key=lambda commodity: len(choices.options[commodity])):
        starting[witnesses[commodity][0][0]].append(commodity)
    return list(_witnesses_from_tables(choices, starting, decomposition, breadth))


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


def _nearest(witnesses: Witnesses, culprit: int) -> list[int]:
    """The commodities that compete with the culprit for sort points, directly or through others, nearest first."""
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
    return nearest


def _core(witnesses: Witnesses, sort_points: SortPoints, nearest: list[int]) -> list[int] | None:
    """Double the nearest commodities until they have no plan, and then drop those that they can spare.

    Fewer commodities force fewer lanes, so their tables can be far larger than those of the whole instance. A core is
    not worth that: a commodity stays unless narrow tables show that it can go.
    """

    def refuted(commodities: list[int], breadths: Sequence[int]) -> bool:
        part = {commodity: witnesses[commodity] for commodity in commodities}
        decomposition = Decomposition(lane for own in part.values() for witness in own for lane in pairwise(witness))
        for breadth in breadths:
            try:
                _solve(part, sort_points, decomposition, breadth)
                break
            except EmptyTable as empty:
                if empty.complete:
                    return True
        return False

    size = 1
    while not refuted(core := nearest[:size], BREADTHS[:2]):
        if size >= len(nearest):
            return None
        size *= 2
    for commodity in core[::-1] if len(core) <= SMALL_CORE else ():
        if refuted(rest := [other for other in core if other != commodity], BREADTHS[:1]):
            core = rest
    return core
