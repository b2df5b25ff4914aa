"""A refutation proves a lower bound: at its target, no plan serves the commodities of its core."""

from collections.abc import Sequence
from functools import partial
from typing import Any

from .blockers import core_member, read_blocker
from .clauses import Formula
from .counting import Assumption, check_counting
from .instance import Commodity, read_commodities
from .limits import Rejected, limit, over_limit
from .lrat import check_lrat
from .network import Network
from .reading import at, bound, each, lane_set, mapping, record, show, whole


def check_refutation(network: Network, data: Any) -> int | None:
    """Return the target that is refuted. None means every target."""
    record(data, ("target", "core", "proof"))
    target = at("target", bound, data["target"])
    core = read_commodities("core", data["core"], network.instance.problem, None)
    strangers = set(core).difference(network.instance.commodities)
    if strangers:
        raise Rejected(f"core: {min(strangers)} is not in the instance")
    pending: list[tuple[str, Any, tuple[Assumption, ...]]] = [("proof", data["proof"], ())]
    while pending:
        place, proof, assumptions = pending.pop()
        for branch, assumption in at(place, check_rule, network, core, target, assumptions, proof).items():
            pending.append((f"{place}.{branch}", proof[branch], (*assumptions, assumption)))
    return target


def check_rule(
    network: Network, core: Sequence[Commodity], target: int | None, assumptions: Sequence[Assumption], data: Any
) -> dict[str, Assumption]:
    """Check one rule. Return the branches that it leaves to be proved, with what each may assume."""
    rule = mapping(data).get("rule")
    if rule == "split":
        record(data, ("rule", "lanes", "count", "at_most", "more"))
        if len(assumptions) >= limit("NESTING"):
            raise over_limit("NESTING", "splits inside splits")
        lanes, count = lane_set(data["lanes"]), at("count", whole, data["count"])
        return {"more": Assumption(lanes, 1, count + 1), "at_most": Assumption(lanes, -1, -count)}
    if rule == "counting":
        check_counting(network, core, target, assumptions, data)
    elif rule == "resolution":
        record(data, ("rule", "reachability", "blockers", "lrat"))
        check_lrat(build_formula(network, core, target, data).clauses, data["lrat"], network.meter)
    else:
        raise Rejected(f"the rule is counting, split or resolution, not {show(rule)}")
    return {}


def build_formula(network: Network, core: Sequence[Commodity], target: int | None, data: Any) -> Formula:
    formula = Formula(network)
    for commodity in each("reachability", data["reachability"], partial(core_member, core)):
        formula.add_reachability(commodity)
    for lanes in each("blockers", data["blockers"], partial(read_blocker, network, core)):
        formula.add_blocker(lanes)
    formula.add_limits(target)
    return formula
