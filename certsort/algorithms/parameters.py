"""The parameters that the paper's algorithms are exponential in, and which of those algorithms fit an instance."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from certsort.algorithms import catalogue
from certsort.algorithms.paths import path_length
from certsort.algorithms.treewidth.decomposition import Decomposition, undirected
from certsort.model.instance import RSPP, Instance, as_instance, real_commodities


@dataclass(frozen=True, kw_only=True)
class Parameters:
    problem: str
    target: int | None
    facilities: int
    edges: int
    commodities: int  # each once, and none whose source is its destination
    degree: int  # the most neighbours of a facility, whichever way the edges point
    path_length: int | None  # the most edges of a route or base path; None for MD-RSPP
    treewidth_at_most: int
    methods: tuple[str, ...]  # the paper's algorithms that fit the instance's question
    misfits: Mapping[str, str]  # the others, each with the reason


def parameters(instance: Instance | dict[str, Any]) -> Parameters:
    """Measure an instance. The treewidth bound is the width of a greedy decomposition, and may be far from tight."""
    instance = as_instance(instance)
    reasons = {method: catalogue.misfit(method, instance) for method in catalogue.NAMES}
    return Parameters(
        problem=instance.problem,
        target=instance.target,
        facilities=len(instance.facilities),
        edges=len(instance.edges),
        commodities=len(real_commodities(instance)),
        degree=max(map(len, undirected(instance.edges).values()), default=0),
        path_length=None if instance.problem == RSPP else path_length(instance),
        treewidth_at_most=Decomposition(instance.edges).width,
        methods=tuple(method for method, reason in reasons.items() if reason is None),
        misfits={method: reason for method, reason in reasons.items() if reason is not None},
    )
