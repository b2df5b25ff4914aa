"""Proofs that split on lanes, and count at each leaf."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from certsort.checker.limits import limit
from certsort.engines.bounds.duals import Choice, Count
from certsort.model.instance import Lane
from certsort.proofs.refutations import Core

MOST_BLOCKERS = 300_000  # in all the leaves of one proof, which keeps it within the checker's limits


class Split(NamedTuple):
    lane: Lane
    held: "Split | Count"
    left_out: "Split | Count"


class Closed(NamedTuple):
    """A proof that a branch has no plan, and the choices above it that the proof relies on."""

    proof: Split | Count
    choices: set[Choice]


def deepest() -> int:
    return min(limit("NESTING"), 200)


def joined(lane: Lane, held: Closed, left_out: Closed) -> Closed:
    relied_on = (held.choices | left_out.choices) - {(lane, True), (lane, False)}
    return Closed(Split(lane, held.proof, left_out.proof), relied_on)


def written(core: Core, proof: Split | Count, choices: Sequence[Choice] = ()) -> dict[str, Any]:
    if isinstance(proof, Count):
        weights = {"split_weights": [proof.choices.get(choice, 0) for choice in choices]} if choices else {}
        return core.counting(proof.blockers) | weights
    return {
        "rule": "split",
        "lanes": [list(proof.lane)],
        "count": 0,
        "at_most": written(core, proof.left_out, [*choices, (proof.lane, False)]),
        "more": written(core, proof.held, [*choices, (proof.lane, True)]),
    }
