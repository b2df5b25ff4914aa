"""Finding a reduction by its name."""

import os
import sys
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from importlib import import_module
from typing import Any

from certsort.checker import BadInput
from certsort.model.instance import RSPP, RSPP_PL, SPP
from certsort.reductions.paper import hitting_set_to_star as star
from certsort.reductions.paper import partition_to_tree as tree
from certsort.reductions.paper import sat_to_rspp_pl, sat_to_spp
from certsort.reductions.paper import sat_to_spp_unit as unit
from certsort.reductions.paper.gadgets import Gadgets
from certsort.reductions.promises import Promises
from certsort.reductions.reduction import Reduction
from certsort.reductions.users_code import place

# The problems that each one reaches, the default first.
PROBLEMS = {
    "3sat-to-rspp-pl": (RSPP_PL,),
    "3sat-to-spp": (SPP,),
    "3partition-to-tree": (SPP, RSPP),
    "hitting-set-to-star": (SPP, RSPP_PL),
    "3sat-to-spp-unit": (SPP,),
}
NAMES = tuple(PROBLEMS)

AnyReduction = Reduction | str | Callable[[Any], Any]  # a function is an instance map from (2,2) clauses


def lookup(name: str, *, problem: str | None = None) -> Reduction:
    """One of NAMES; or module:name, for a Reduction or a function from (2,2) clauses to an instance."""
    if ":" in name:
        if problem is not None:
            raise BadInput(f"{name} chooses its own problem; leave out --problem")
        return _imported(name)
    if name not in PROBLEMS:
        raise BadInput(f"there is no reduction {name!r}; the reductions are {', '.join(NAMES)} and module:function")
    problem = problem or PROBLEMS[name][0]
    if problem not in PROBLEMS[name]:
        raise BadInput(f"{name} reduces to {' or '.join(PROBLEMS[name])}, not {problem}")
    if name == "3sat-to-rspp-pl":
        return _from_gadgets(name, sat_to_rspp_pl.GADGETS, Promises(target=2, path_length=4, degree=7))
    if name == "3sat-to-spp":
        return _from_gadgets(name, sat_to_spp.GADGETS, Promises(target=4, path_length=5, degree=11))
    if name == "3sat-to-spp-unit":
        promises = Promises(target=1)
        return Reduction(
            unit.instance, forward_map=unit.forward, back_map=unit.back, takes="sat", promises=promises, name=name
        )
    if name == "3partition-to-tree":
        return Reduction(
            partial(tree.instance, problem=problem),
            forward_map=tree.forward,
            back_map=tree.back,
            takes="3partition",
            promises=Promises(target=2, degree=4, shape="tree"),
            name=name,
        )
    return Reduction(
        partial(star.instance, problem=problem),
        forward_map=star.forward,
        back_map=star.back,
        takes="hitting-set",
        promises=Promises(target=star.target, path_length=2, shape="star"),
        name=name,
    )


def as_reduction(reduction: AnyReduction) -> Reduction:
    if isinstance(reduction, str):
        return lookup(reduction)
    return reduction if isinstance(reduction, Reduction) else Reduction(reduction)


def _from_gadgets(name: str, gadgets: Gadgets, promises: Promises) -> Reduction:
    return Reduction(gadgets.instance, forward_map=gadgets.forward, back_map=gadgets.back, promises=promises, name=name)


def _imported(name: str) -> Reduction:
    module, _, attribute = name.rpartition(":")
    # Last on the path, so that a file in the working directory never stands in for a library.
    if os.getcwd() not in sys.path:
        sys.path.append(os.getcwd())
    try:
        found = getattr(import_module(module.removesuffix(".py")), attribute)
    except (Exception, SystemExit) as error:
        raise BadInput(f"{name}: cannot import it: {type(error).__name__}{place(error)}: {error}") from None
    if isinstance(found, Reduction):
        return replace(found, name=name)
    if not callable(found):
        raise BadInput(f"{name} is neither a function nor a Reduction")
    return Reduction(found, name=name)
