"""A refutation proves a lower bound: at its target, no plan serves the commodities of its core."""

from typing import Any

from .blockers import Core, core_member, read_blocker
from .clauses import Formula
from .instance import read_commodities
from .limits import Rejected, limit, over_limit
from .lrat import check_lrat
from .network import Network
from .reading import Lane, at, bound, each, lane_set, mapping, pair, record, show, whole
from .steps import apply_steps
from .ties import check_ties

Fact = tuple[set[Lane], int, int]  # (lanes, sign, least): sign × (how many of them the plan holds) ≥ least


def check_refutation(network: Network, data: Any) -> int | None:
    """Return the target that is refuted. None means every target."""
    record(data, ("target", "core", "proof"), ("steps",))
    if "steps" in data:
        network.require_version(2, "a list of steps")
    target = at("target", bound, data["target"])
    core: Core = read_commodities("core", data["core"], network.instance.problem, None)
    if strangers := [commodity for commodity in core if commodity not in network.commodities]:
        raise Rejected(f"core: {strangers[0]} is not in the instance")
    network, core = apply_steps(network, core, target, data.get("steps", []))
    pending: list[tuple[str, Any, list[Fact]]] = [("proof", data["proof"], [])]
    while pending:
        place, proof, assumed = pending.pop()
        for branch, fact in at(place, check_rule, network, core, target, assumed, proof).items():
            pending.append((f"{place}.{branch}", proof[branch], [*assumed, fact]))
    return target


def check_rule(network: Network, core: Core, target: int | None, assumed: list[Fact], data: Any) -> dict[str, Fact]:
    """Check one rule. Return the branches left to be proved, with the fact that each may assume."""
    network.meter.spend(100, "following splits")
    if (rule := mapping(data).get("rule")) == "split":
        record(data, ("rule", "lanes", "count", "at_most", "more"))
        if len(assumed) >= limit("NESTING"):
            raise over_limit("NESTING", "splits inside splits")
        lanes, count = lane_set(data["lanes"]), at("count", whole, data["count"])
        return {"more": (lanes, 1, count + 1), "at_most": (lanes, -1, -count)}
    if rule == "counting":
        check_counting(network, core, target, assumed, data)
    elif rule == "resolution":
        record(data, ("rule", "reachability", "blockers", "lrat"), ("order",))
        if "order" in data:
            network.require_version(2, "an order of lanes")
        check_lrat(build_formula(network, core, target, data).clauses, data["lrat"], network.meter)
    elif rule == "ties":
        network.require_version(2, "the rule ties")
        check_ties(network, core, target, data)
    else:
        raise Rejected(f"the rule is counting, split, resolution or ties, not {show(rule)}")
    return {}


def build_formula(network: Network, core: Core, target: int | None, data: Any) -> Formula:
    formula = Formula(network)
    each("reachability", data["reachability"], lambda number: formula.add_reachability(core_member(core, number)))
    each("blockers", data["blockers"], lambda blocker: formula.add_blocker(read_blocker(network, core, blocker)))
    formula.add_limits(target, each("order", data.get("order", []), pair))
    return formula


def check_counting(network: Network, core: Core, target: int | None, assumed: list[Fact], data: Any) -> None:
    """Each blocker and assumed fact says that a plan holds at least so many lanes of a set. Add them up by weight: the
    load of the plan's lanes is then at least the demand. But no plan's load exceeds the supply."""
    record(data, ("rule", "blockers"), ("split_weights",))
    load: dict[Lane, int] = {}

    def add(lanes: set[Lane], weight: int) -> int:
        for lane in lanes:
            load[lane] = load.get(lane, 0) + weight
        return weight

    def add_blocker(blocker: Any) -> int:
        return add(read_blocker(network, core, blocker, ("weight",)), at("weight", whole, blocker["weight"], 1))

    demand = sum(each("blockers", data["blockers"], add_blocker))
    weights = each("split_weights", data.get("split_weights", []), whole)
    if len(weights) != len(assumed):
        raise Rejected(f"there are {len(weights)} split weights under {len(assumed)} splits")
    for weight, (lanes, sign, least) in zip(weights, assumed):
        network.meter.spend(6 * len(lanes), "adding up loads")
        add(lanes, weight * sign)
        demand += weight * least

    loads_at: dict[str, list[int]] = {}
    for (tail, _), amount in load.items():
        loads_at.setdefault(tail, []).append(max(amount, 0))  # a plan can leave out a lane of negative load
    supply = 0
    for facility, loads in loads_at.items():
        supply += sum(sorted(loads, reverse=True)[: network.instance.sort_points(facility, target)])
    if demand <= supply:
        raise Rejected(f"the blockers demand {demand}, and the sort points can supply {supply}")
