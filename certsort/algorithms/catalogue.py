"""The paper's algorithms by name: which instances each one fits, and how to run it. Cheap to import."""

from certsort.model.instance import RSPP, RSPP_PL, SPP, Instance, has_fixed_lanes
from certsort.model.outcomes import NoPlan, Plan

PROBLEMS = {
    "unit-target": (RSPP,),
    "kernel": (SPP,),
    "ramsey": (SPP,),
    "colour-coding": (RSPP,),
    "treewidth": (SPP, RSPP_PL),
}
NAMES = tuple(PROBLEMS)
# With so few commodities on so many edges, a method is done before the general engine has built its lanes.
FEW_COMMODITIES, MANY_EDGES = {"kernel": 8, "ramsey": 4, "colour-coding": 4}, 200


def misfit(method: str, instance: Instance) -> str | None:
    """Why the method cannot answer the instance's question, or None if it can."""
    if instance.problem not in PROBLEMS[method]:
        return f"it is for {' and '.join(PROBLEMS[method])}, and this is {instance.problem}"
    if has_fixed_lanes(instance):
        return "it knows nothing of required and forbidden lanes"
    if method == "treewidth":
        from certsort.algorithms.treewidth import dynamic_program as treewidth

        return treewidth.misfit(instance)
    if method == "unit-target" and (wide := _wide_facility(instance)) is not None:
        return f"it takes capacities of 0 and 1 only, and {wide!r} has more; use colour-coding"
    if instance.target is not None and (sibling := method_at(method, instance, instance.target)) != method:
        targets = "0 and 1" if instance.target > 1 else "of 2 or more"
        return f"it is for targets {targets}, and the target is {instance.target}; use {sibling}"
    return None


def method_at(method: str, instance: Instance, target: int) -> str:
    """The method that decides this target in a search for the least one: `method` itself, or its sibling."""
    if method in ("kernel", "ramsey"):
        return "kernel" if target <= 1 else "ramsey"
    if method in ("unit-target", "colour-coding"):
        return "unit-target" if target <= 1 and _wide_facility(instance) is None else "colour-coding"
    return method


def run(method: str, instance: Instance) -> Plan | NoPlan:
    """The method's unchecked answer. The instance has a target, and the method fits it."""
    match method:
        case "unit-target":
            from certsort.algorithms.unit_target import decide
        case "kernel":
            from certsort.algorithms.kernel import decide
        case "ramsey":
            from certsort.algorithms.ramsey.marking import decide
        case "colour-coding":
            from certsort.algorithms.colour_coding.templates import decide
        case _:
            from certsort.algorithms.treewidth.dynamic_program import decide
    return decide(instance)


def favourite(instance: Instance) -> str | None:
    """The method that beats the general engine on this instance and target, if one does."""
    if instance.target is None or instance.problem == RSPP_PL:
        return None
    method = method_at("kernel" if instance.problem == SPP else "unit-target", instance, instance.target)
    if method == "unit-target":
        return method
    if len(instance.commodities) > FEW_COMMODITIES[method] or len(instance.edges) < MANY_EDGES:
        return None
    return method if _wide_facility(instance) is None else None  # such facilities widen the brute force


def _wide_facility(instance: Instance) -> str | None:
    """A facility whose capacity allows more than one lane."""
    return next((name for name, capacity in instance.capacities.items() if capacity is None or capacity > 1), None)
