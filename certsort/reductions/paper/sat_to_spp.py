"""Theorem 5.5: from 3-SAT-(2,2) to MD-SPP with target 4, path length 5 and degree at most 11.

A variable's source has seven sinks, which leave one of its literals with at most one sort point.
A clause's own facilities can reach five of its six far sinks, and all six if a literal gives two sort points.
The paper's c, c′, c″ and c̃ are `source`, `first`, `second` and `merge`.
"""

from collections.abc import Sequence

from certsort.model.instance import SPP, Lane, Path
from certsort.reductions.paper.gadgets import Gadgets


def _sinks(facility: str, count: int) -> list[str]:
    return [f"{facility}-sink{number}" for number in range(1, count + 1)]


def variable_paths(name: str) -> list[Path]:
    source, pos, neg = f"{name}.source", f"{name}.is", f"{name}.not"
    return [*((source, pos, sink) for sink in _sinks(pos, 3)), *((source, pos, neg, sink) for sink in _sinks(neg, 4))]


def variable_lanes(name: str, value: bool) -> list[Lane]:
    source, pos, neg = f"{name}.source", f"{name}.is", f"{name}.not"
    sinks = _sinks(pos, 3) + _sinks(neg, 4)
    full, taken = (neg, sinks[3:]) if value else (pos, sinks[:4])
    return [(source, full), *((full if sink in taken else source, sink) for sink in sinks)]


def _hubs(name: str) -> list[str]:
    return [f"{name}.{role}" for role in ("source", "first", "second", "merge")]


def _forced(name: str) -> list[Lane]:
    source, first, second, _ = hubs = _hubs(name)
    return [*((hub, sink) for hub in hubs for sink in _sinks(hub, 2)), (source, first), (first, second)]


def _far_sinks(name: str, literals: Sequence[str]) -> list[list[str]]:
    return [[f"{literal}-for-{name}.sink{number}" for number in (1, 2)] for literal in literals]


def clause_paths(name: str, literals: Sequence[str]) -> list[Path]:
    *chain, merge = _hubs(name)
    far = [
        (*chain, literal, merge, sink) for literal, sinks in zip(literals, _far_sinks(name, literals)) for sink in sinks
    ]
    return [*_forced(name), *far]


def clause_lanes(name: str, literals: Sequence[str], true: int) -> list[Lane]:
    source, first, second, merge = _hubs(name)
    helpers = [second, merge]
    helpers.insert(true, literals[true])
    far = [(helper, sink) for helper, sinks in zip(helpers, _far_sinks(name, literals)) for sink in sinks]
    return [*_forced(name), (source, merge), (first, literals[true]), *far]


GADGETS = Gadgets(SPP, 4, 5, 2, variable_paths, variable_lanes, clause_paths, clause_lanes)
