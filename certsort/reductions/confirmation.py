"""Hold a reduced instance against the construction that is proved in Coq."""

from pathlib import Path
from typing import Any

from certsort.checker import BadInput
from certsort.formats.canonical import canonical_json
from certsort.model.errors import Disagreement, SolverFailed
from certsort.model.instance import Instance
from certsort.verified.building import REDUCTIONS, program
from certsort.verified.running import Stopped, difference

# Those whose theorem stands in verified/reductions/Theorems.v.
PROVED = "3sat-to-rspp-pl", "3sat-to-spp", "3sat-to-spp-unit", "3partition-to-tree", "hitting-set-to-star"


def program_for(name: str) -> Path:
    """It is built first if need be."""
    if name not in PROVED:
        raise BadInput(f"{name} has no theorem in Coq, so it cannot be verified; those that have: {', '.join(PROVED)}")
    return program(REDUCTIONS)


def confirm(name: str, source: Any, instance: Instance) -> None:
    """The program reads the very text that is written for the instance."""
    try:
        fault = difference(program_for(name), name, source, canonical_json(instance))
    except Stopped as error:
        raise SolverFailed(f"the program of the proved reductions stopped, so nothing is confirmed: {error}") from None
    if fault:
        raise Disagreement(f"the instance is not the one that is proved for {name}: {fault}")
