"""The checker's own clauses for a whole instance, and as DIMACS. The same instance and target always give the same."""

import json
from collections.abc import Iterable, Sequence
from itertools import chain, combinations
from math import comb
from typing import Any, NamedTuple

from certsort.checker import BadInput
from certsort.checker.blockers import read_blocker
from certsort.checker.clauses import Formula
from certsort.checker.limits import Meter, OverLimit
from certsort.checker.network import Network
from certsort.model.instance import RSPP, Commodity, Instance, real_commodities
from certsort.proofs.witnesses import Unmetered

CUT_LANES = 2_000_000  # about the most literals that the cuts of MD-RSPP may add


class OwnClauses(NamedTuple):
    core: list[Commodity]
    rule: dict[str, Any]  # a resolution proof, without its lines
    formula: Formula
    first_blocker: int  # the place of its clause
    exact: bool  # is every model a plan?


def own_clauses(instance: Instance) -> OwnClauses:
    """For the instance's target, built in the checker's order."""
    core = real_commodities(instance)
    network = metered(instance)
    formula = Formula(network)
    try:
        for commodity in core:
            formula.add_reachability(commodity)
        first = len(formula.clauses)
        blockers, exact = _cuts(Network(instance, Unmetered()), core) if instance.problem == RSPP else ([], True)
        for blocker in blockers:
            formula.add_blocker(read_blocker(network, core, blocker))
        if fixed := bool(instance.required or instance.forbidden):
            formula.add_fixed()
        formula.add_limits(instance.target)
    except OverLimit as error:
        raise BadInput(f"the checker's clauses for this instance are too large: {error}") from None
    rule = {"rule": "resolution", "reachability": list(range(len(core))), "blockers": blockers}
    return OwnClauses(core, rule | ({"fixed": True} if fixed else {}), formula, first, exact)


def metered(instance: Instance) -> Network:
    """With the work that the checker allows itself. A formula that it would refuse to build is of no use."""
    meter = Meter()
    meter.spend(-1000 * len(set(instance.commodities)), "reading the instance")
    return Network(instance, meter)


def _cuts(network: Network, core: Sequence[Commodity]) -> tuple[list[dict[str, Any]], bool]:
    """In MD-RSPP's clauses a cycle of lanes can vouch for itself. All the cuts of a commodity rule that out.

    Where they are too many, the smallest and the largest are given, and some models may not be plans.
    """
    between = {}
    for number, (source, destination, _) in enumerate(core):
        others = [name for name in network.heads(source, destination) if name != destination]
        if any(
            head != destination and tail in network.onward(head)
            for tail in [source, *others]
            for head in network.heads(tail, destination)
        ):
            between[number] = others

    def lanes(depth: int) -> int:
        return sum(
            comb(len(others), size) * (size + 1) * (len(others) - size + 1)
            for others in between.values()
            for size in _sizes(len(others), depth)
        )

    depth, whole = -1, max(map(len, between.values()), default=0) // 2
    while depth < whole and lanes(depth + 1) <= CUT_LANES:
        depth += 1
    blockers = [
        {"commodity": number, "cut": [core[number].source, *inside]}
        for number, others in between.items()
        for size in _sizes(len(others), depth)
        for inside in combinations(others, size)
    ]
    return blockers, depth == whole


def _sizes(count: int, depth: int) -> list[int]:
    """The sizes of the sets that hold, or lack, at most `depth` of `count` things."""
    return [size for size in range(count + 1) if min(size, count - size) <= depth]


def dimacs(formula: Formula, remarks: Iterable[str]) -> str:
    """With the same map of lanes as the encodings have."""
    lanes = (f"lane {json.dumps([str(variable), *lane])}" for lane, variable in formula.lanes.items())
    head = [*(f"c {line}" for line in chain(remarks, lanes)), f"p cnf {len(formula.variables)} {len(formula.clauses)}"]
    return "\n".join(chain(head, (" ".join(map(str, [*clause, 0])) for clause in formula.clauses))) + "\n"


def question(problem: str, target: int | None) -> str:
    return f"certsort {json.dumps({'problem': problem, 'target': target, 'for_proof': True})}"
