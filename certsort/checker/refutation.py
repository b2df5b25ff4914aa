"""A refutation proves a lower bound: at its target, no plan serves the commodities of its core."""

from typing import Any

from .blockers import Core, core_member, read_blocker
from .clauses import Formula
from .instance import Instance, read_commodities
from .limits import Rejected, limit, over_limit
from .lrat import check_lrat
from .network import Network
from .reading import Lane, at, bound, each, lane_set, mapping, pair, record, show, whole
from .steps import apply_steps
from .ties import check_ties

Fact = tuple[set[Lane], int, int]  # (lanes, sign, least): sign × (how many of them the plan holds) ≥ least
# No plan serves the core at the target, even with a pool of `extra` sort points to add. None means no limit.
Claim = tuple[Network, Core, int | None, int | None]  # (network, core, target, extra)


def check_refutation(network: Network, data: Any, keys: tuple[str, ...] = ("steps",)) -> tuple[int | None, int | None]:
    """Return the target and the extra that are refuted. `keys` are the optional keys that the question allows."""
    record(data, ("target", "core", "proof"), keys)
    target, extra = at("target", bound, data["target"]), at("extra", bound, data.get("extra", 0))
    if "steps" in data:
        network.require_version(2, "a list of steps")
    if data.get("steps") and extra != 0:
        raise Rejected("steps do not hold where sort points may be added")
    core: Core = read_commodities("core", data["core"], network.instance.problem, None)
    if strangers := [commodity for commodity in core if commodity not in network.commodities]:
        raise Rejected(f"core: {strangers[0]} is not in the instance")
    claim = (*apply_steps(network, core, target, data.get("steps", [])), target, extra)
    pending: list[tuple[str, Any, list[Fact]]] = [("proof", data["proof"], [])]
    while pending:
        place, proof, assumed = pending.pop()
        for branch, fact in at(place, check_rule, claim, assumed, proof).items():
            pending.append((f"{place}.{branch}", proof[branch], [*assumed, fact]))
    return target, extra


def check_rule(claim: Claim, assumed: list[Fact], data: Any) -> dict[str, Fact]:
    """Check one rule. Return the branches left to be proved, with the fact that each may assume."""
    network, core, target, extra = claim
    network.meter.spend(100, "following splits")
    if (rule := mapping(data).get("rule")) == "split":
        record(data, ("rule", "lanes", "count", "at_most", "more"))
        if len(assumed) >= limit("NESTING"):
            raise over_limit("NESTING", "splits inside splits")
        lanes, count = lane_set(data["lanes"]), at("count", whole, data["count"])
        return {"more": (lanes, 1, count + 1), "at_most": (lanes, -1, -count)}
    if rule == "counting":
        check_counting(claim, assumed, data)
    elif rule == "resolution":
        record(data, ("rule", "reachability", "blockers", "lrat"), ("order", "fixed"))
        if "order" in data:
            network.require_version(2, "an order of lanes")
        check_lrat(build_formula(network, core, target, data, extra).clauses, data["lrat"], network.meter)
    elif rule == "ties":
        network.require_version(2, "the rule ties")
        if extra != 0:
            raise Rejected("ties do not hold where sort points may be added")
        check_ties(network, core, target, data)
    else:
        raise Rejected(f"the rule is counting, split, resolution or ties, not {show(rule)}")
    return {}


def uses_fixed_lanes(network: Network, data: Any) -> bool:
    if "fixed" in data:
        network.require_version(3, "the key 'fixed'")
        if data["fixed"] is not True:
            raise Rejected(f"fixed: expected true, not {show(data['fixed'])}")
        if not (count := len(network.instance.required) + len(network.instance.forbidden)):
            raise Rejected("fixed: no lane is required or forbidden, or a step has come first and dropped them")
        network.meter.spend(15 * count, "following fixed lanes")
    return "fixed" in data


def build_formula(network: Network, core: Core, target: int | None, data: Any, extra: int | None) -> Formula:
    formula = Formula(network)
    each("reachability", data["reachability"], lambda number: formula.add_reachability(core_member(core, number)))
    each("blockers", data["blockers"], lambda blocker: formula.add_blocker(read_blocker(network, core, blocker)))
    if uses_fixed_lanes(network, data):
        formula.add_fixed()
    formula.add_limits(target, each("order", data.get("order", []), pair), extra)
    return formula


def check_counting(claim: Claim, assumed: list[Fact], data: Any) -> None:
    """Each blocker and assumed fact says that a plan holds at least so many lanes of a set. Add them up by weight: the
    load of the plan's lanes is then at least the demand. But no plan's load exceeds the supply."""
    record(data, ("rule", "blockers"), ("split_weights", "fixed"))
    network, core, target, extra = claim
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

    # Two more facts: a plan holds all the required lanes, and no forbidden one. Any weight is sound, and none is better
    # than one that outweighs all the rest. Both sides are given without the required lanes' share of it.
    share = 0
    if uses_fixed_lanes(network, data):
        heavy, required = 1 + abs(demand) + sum(map(abs, load.values())), set(network.instance.required)
        share = add(required, heavy) * len(required)
        add(set(network.instance.forbidden), -heavy)
    if demand <= (supply := greatest_load(network.instance, target, extra, load) - share):
        raise Rejected(f"the blockers demand {demand}, and the sort points can supply {supply}")


def greatest_load(instance: Instance, target: int | None, extra: int | None, load: dict[Lane, int]) -> int:
    """Each facility's sort points take its heaviest lanes. The pool takes the heaviest of the rest that have room."""
    loads_at: dict[str, list[int]] = {}
    for (tail, _), amount in load.items():
        loads_at.setdefault(tail, []).append(max(amount, 0))  # a plan can leave out a lane of negative load
    supply, rest = 0, list[int]()
    for facility, loads in loads_at.items():
        loads.sort(reverse=True)
        own = loads[: instance.sort_points(facility, target)]
        supply += sum(own)
        rest += loads[len(own) :][: instance.room.get(facility)]
    return supply + sum(sorted(rest, reverse=True)[:extra])
