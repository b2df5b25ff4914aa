"""Theorem 5.3: from 3-SAT-(2,2) to MD-RSPP-PL with target 2, path length 4 and degree at most 7.

A variable's source has three sinks and two sort points, so one literal must take two of them and is full.
A clause's source and hub are full once they reach its three literals, so a literal must take its sink.
"""

from collections.abc import Sequence

from certsort.model.instance import RSPP_PL, Lane, Path
from certsort.reductions.paper.gadgets import Gadgets


def variable_paths(name: str) -> list[Path]:
    ways = ("is", "is-sink"), ("is", "shared-sink"), ("not", "shared-sink"), ("not", "not-sink")
    return [(f"{name}.source", f"{name}.{literal}", f"{name}.{sink}") for literal, sink in ways]


def variable_lanes(name: str, value: bool) -> list[Lane]:
    free, full = (f"{name}.is", f"{name}.not") if value else (f"{name}.not", f"{name}.is")
    source = f"{name}.source"
    return [(source, f"{free}-sink"), (source, full), (full, f"{full}-sink"), (full, f"{name}.shared-sink")]


def clause_paths(name: str, literals: Sequence[str]) -> list[Path]:
    paths = [(f"{name}.source", f"{name}.hub", literal) for literal in literals]
    return [*paths, *((*path, f"{name}.sink") for path in paths)]


def clause_lanes(name: str, literals: Sequence[str], true: int) -> list[Lane]:
    source, hub = f"{name}.source", f"{name}.hub"
    first, second, third = literals
    return [(source, first), (source, hub), (hub, second), (hub, third), (literals[true], f"{name}.sink")]


GADGETS = Gadgets(RSPP_PL, 2, 4, 1, variable_paths, variable_lanes, clause_paths, clause_lanes)
