"""Why a target is impossible, in the user's names and in words for someone who has not read the paper."""

from collections import Counter
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from certsort.checker.network import Network
from certsort.checker.refutation import build_formula
from certsort.model.instance import RSPP_PL, SPP, Commodity, Instance
from certsort.proofs.witnesses import Unmetered
from certsort.report.explanation.counts import Count, Need, Supply, core_of, count_of, leaves, needs_of
from certsort.report.explanation.shortcuts import after_steps, step_sentences, ties
from certsort.report.phrases import facilities, listing, natural, number, visible

MOST_LINES = 6  # in a list or a table


@dataclass(frozen=True)
class Reason:
    summary: str
    bottleneck: tuple[str, ...] = ()
    needs: list[str] = field(default_factory=list)  # what the flows need, a sentence for each kind
    sharing: str = ""  # how far one lane can meet several needs
    table: list[tuple[str, ...]] = field(default_factory=list)  # what the facilities supply, from headings to total


def reason_for(instance: Instance, refutation: dict[str, Any]) -> Reason:
    if refutation.get("steps"):
        reason = reason_for(*after_steps(instance, refutation))
        return replace(reason, summary=" ".join([reason.summary, *step_sentences(refutation["steps"])]))
    if refutation["proof"]["rule"] == "ties":
        return Reason(*ties(instance, refutation))
    count = count_of(instance, refutation)
    if count is None:
        return _by_cases(instance, refutation)
    if hopeless := next((need.blocker.commodity for need in count.weights if not need.lanes), None):
        within = f" of at most {number(instance.path_length or 0, 'edge')}" if instance.problem == RSPP_PL else ""
        return Reason(f"The network has no path{within} from {visible(hopeless[0])} to {visible(hopeless[1])}.")
    return _by_counting(count)


def _by_counting(count: Count) -> Reason:
    bottleneck = tuple(supply.facility for supply in count.supplies if supply.binding)
    names, one = [supply.facility for supply in count.supplies], len(count.core) == 1
    flows, places = number(len(count.core), "flow"), listing(names, 6) if len(names) <= 7 else facilities(len(names))
    sharing = "Flows can share such a lane only if both its ends are on their way, so at best:"
    sharing = "Some flows have more than one need. " * (len(count.weights) > len(count.core)) + sharing
    table = _supply_table(count, "needs met" if count.heaviest == 1 else "value")
    if count.heaviest > 1:
        summary = (
            f"{flows} need{'s' * one} lanes out of {places}. Give each need the value below, and let a lane be worth "
            f"all the needs that it meets. A plan's lanes must be worth {count.demand:,}; those that the sort points "
            f"allow are worth at most {count.supply:,}."
        )
    elif len(bottleneck) == len(names) and all(supply.loads[0] == 1 for supply in count.supplies):
        lanes = "a lane" if count.demand == 1 else f"{count.demand:,} different lanes"
        have = f"{'has' if len(names) == 1 else 'have'} {number(count.supply, 'sort point')}"
        summary = f"{flows} need{'s' * one} {lanes} out of {places}, which {have}{' between them' * (len(names) > 1)}."
        sharing = "No lane meets two of these needs." if count.demand > 1 else ""
        if len(names) <= 7 and len({supply.sort_points for supply in count.supplies}) == 1:
            table = []
    else:
        needs = f"{'has' if one else 'have'} {count.demand:,} needs for"
        summary = (
            f"{flows} {'each need' if count.demand == len(count.core) else needs} a lane out of {places}. "
            f"The sort points there can meet at most {count.supply:,} of these needs."
        )
    return Reason(summary, bottleneck, _need_lines(count), sharing, table)


def _supply_table(count: Count, unit: str) -> list[tuple[str, ...]]:
    alike: dict[tuple[int | None, int, int], list[Supply]] = {}
    for supply in count.supplies:
        alike.setdefault((supply.sort_points, supply.loads[0], supply.amount), []).append(supply)
    groups = sorted(alike.values(), key=lambda group: -group[0].amount)
    rows: list[tuple[str, ...]] = [("facility", "sort points", f"{unit} per lane", f"{unit} in all")]
    shown = groups if len(groups) <= MOST_LINES else groups[: MOST_LINES - 1]
    for group in shown:
        first, each = group[0], " each" * (len(group) > 1)
        even = first.amount == first.loads[0] * (first.sort_points or 0)
        rows.append(
            (
                listing(sorted((supply.facility for supply in group), key=natural), 5),
                "no limit" if first.sort_points is None else f"{first.sort_points:,}{each}",
                f"{'' if even else 'up to '}{first.loads[0]:,}",
                f"{first.amount * len(group):,}",
            )
        )
    if rest := [supply for group in groups[len(shown) :] for supply in group]:
        most = max(supply.loads[0] for supply in rest)
        rows.append((f"{len(rest):,} more", "", f"up to {most:,}", f"{sum(supply.amount for supply in rest):,}"))
    return [*rows, ("together", "", "", f"{count.supply:,} of {count.demand:,}")]


class _Kind(NamedTuple):
    """What needs have in common if they differ only in the commodity's ends."""

    at_source: bool  # may the lane start at the source?
    elsewhere: tuple[str, ...]  # where else it may start
    end: str  # where it must end, in words; empty for anywhere on the way
    weight: int


def _kind(need: Need, weight: int) -> _Kind:
    (source, destination, route), cut = need.blocker.commodity, set(need.blocker.cut)
    tails = {tail for tail, _ in need.lanes}
    if cut == {source} or need.blocker.arrivals == ((source, 0),):
        end = ""
    elif need.blocker.arrivals:
        end = "a stop that gains ground within the path length"
    elif cut and cut == set(route[: len(cut)]):
        end = f"a stop after {visible(route[len(cut) - 1])}"
    elif all(head == destination for _, head in need.lanes):
        end = "the destination"
    else:
        end = "a stop beyond these" if cut == tails else "one of certain stops"
    elsewhere = sorted(tails - {source}, key=route.index if route and tails <= set(route) else natural)
    return _Kind(source in tails, tuple(elsewhere), end, weight)


def _need_lines(count: Count) -> list[str]:
    groups: dict[_Kind, list[Commodity]] = {}
    for need, weight in count.weights.items():
        groups.setdefault(_kind(need, weight), []).append(need.blocker.commodity)
    ranked = sorted(groups, key=lambda kind: (-len(groups[kind]) * kind.weight, kind))
    lines = []
    for kind in ranked[: MOST_LINES - (len(ranked) > MOST_LINES)]:
        commodities = groups[kind]
        sources, one = {commodity.source for commodity in commodities}, len(commodities) == 1
        own = [min(sources) if len(sources) == 1 else "their source"] * kind.at_source
        start = listing([*own, *kind.elsewhere], 3, "or")
        lane = f"from {start} to {kind.end}" if kind.end else f"out of {start}"
        value = f" (value {kind.weight:,}{'' if one else ' each'})" if count.heaviest > 1 else ""
        lines.append(f"{_flows(commodities)} {'needs' if one else 'each need'} a lane {lane}{value}.")
    if rest := ranked[len(lines) :]:
        worth = sum(len(groups[kind]) * kind.weight for kind in rest)
        value = f" (value {worth:,} in all)" if count.heaviest > 1 else ""
        lines.append(f"{sum(len(groups[kind]) for kind in rest):,} more needs are of other kinds{value}.")
    return lines


def _flows(commodities: list[Commodity]) -> str:
    sources = sorted({commodity.source for commodity in commodities}, key=natural)
    destinations = sorted({commodity.destination for commodity in commodities}, key=natural)
    ends = f"from {listing(sources, 4, 'or')} to {listing(destinations, 3, 'or')}"
    return f"{number(len(commodities), 'flow')} {ends}"


def _by_cases(instance: Instance, refutation: dict[str, Any]) -> Reason:
    """A proof by splits or by resolution has no one sum to show. Say what it rests on."""
    core, cases = list(dict.fromkeys(core_of(instance, refutation))), list(leaves(refutation["proof"]))
    limits: Counter[str] = Counter()
    for case in cases:
        part = refutation | {"proof": case}
        if case["rule"] == "resolution":
            limits.update(_limits_used(instance, part))
        elif case["rule"] == "ties":
            limits.update(ties(instance, part)[1])
        else:
            supplies = Count(instance, refutation["target"], needs_of(instance, part)).supplies
            limits.update(supply.facility for supply in supplies if supply.binding)
    bottleneck = tuple(sorted(limits, key=lambda name: (-limits[name], natural(name))))
    steps = sum(line.split()[1] != "d" for case in cases for line in case.get("lrat", ()))
    how = f"goes through {len(cases):,} cases of which lanes are chosen" if len(cases) > 1 else ""
    if steps:
        how += f"{', and ' * bool(how)}rules out every choice of lanes in {number(steps, 'step')} of logic"
    else:
        how += f"{', and in each ' if how else 'finds that '}the flows need more than the sort points can serve"
    where = f"They compete for the sort points of {listing(bottleneck, 6)}. " if bottleneck else ""
    by_source: dict[str, list[Commodity]] = {}
    for commodity in core:
        by_source.setdefault(commodity.source, []).append(commodity)
    groups = sorted(by_source.values(), key=lambda group: -len(group))
    lines = [f"{_flows(group)}." for group in groups[: MOST_LINES - (len(groups) > MOST_LINES)]]
    if instance.problem == SPP and len(core) <= MOST_LINES and all(len(item.route) <= 8 for item in core):
        lines = [" > ".join(map(visible, commodity.route)) for commodity in core]
    elif rest := groups[len(lines) :]:
        lines.append(f"{sum(map(len, rest)):,} more flows from {facilities(len(rest))}.")
    served = "cannot be served" if len(core) == 1 else "cannot all be served"
    summary = f"{number(len(core), 'flow')} {served}. {where}The proof is not one count: it {how}."
    return Reason(summary, bottleneck, lines)


def _limits_used(instance: Instance, refutation: dict[str, Any]) -> Counter[str]:
    """How often the proof cites the limit of each facility."""
    proof = refutation["proof"]
    formula = build_formula(Network(instance, Unmetered()), core_of(instance, refutation), refutation["target"], proof)
    keys = {variable: key for key, variable in formula.variables.items()}
    facility_of = {}
    for place, clause in enumerate(formula.clauses, 1):
        # The clauses that say "one lane too many" are the only ones that are all negative and start with a lane.
        if clause and max(clause) < 0 and keys[-clause[0]][0] == "lane":
            facility_of[place] = str(keys[-clause[0]][1])
    used: Counter[str] = Counter()
    for words in map(str.split, proof["lrat"]):
        if words[1] != "d":
            numbers = list(map(int, words))
            used.update(facility_of[hint] for hint in numbers[numbers.index(0, 1) :] if hint in facility_of)
    return used
