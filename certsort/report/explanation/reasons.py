"""Why a target is impossible, in the user's names and in words for someone who has not read the paper."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from certsort.checker.network import Network
from certsort.checker.refutation import build_formula
from certsort.model.instance import RSPP_PL, SPP, Commodity, Instance, Lane
from certsort.proofs.witnesses import Unmetered
from certsort.report.explanation.counts import Count, Limits, Need, Supply, core_of, count_of, leaves, needs_of
from certsort.report.explanation.shortcuts import after_steps, step_sentences, ties
from certsort.report.phrases import facilities, joined, listing, natural, number, visible

MOST_LINES = 6  # in a list or a table


@dataclass(frozen=True)
class Reason:
    summary: str
    bottleneck: tuple[str, ...] = ()
    needs: list[str] = field(default_factory=list)  # what the flows need, a sentence for each kind
    sharing: str = ""  # how far one lane can meet several needs
    table: list[tuple[str, ...]] = field(default_factory=list)  # what the facilities supply, from headings to total
    curable: bool = True  # would more sort points help?


def reason_for(instance: Instance, refutation: dict[str, Any]) -> Reason:
    if refutation.get("steps"):
        reason = reason_for(*after_steps(instance, refutation))
        return replace(reason, summary=" ".join([reason.summary, *step_sentences(refutation["steps"])]))
    if refutation["proof"]["rule"] == "ties":
        return Reason(*ties(instance, refutation))
    count = count_of(instance, refutation)
    if count is None:
        return _by_cases(instance, refutation)
    if hopeless := next((need for need in count.weights if not need.lanes), None):
        ends = " to ".join(map(visible, hopeless.blocker.commodity[:2]))
        if hopeless.forbidden:
            return Reason(f"Every way from {ends} takes a forbidden lane: {_lanes(hopeless.forbidden)}.", curable=False)
        within = f" of at most {number(instance.path_length or 0, 'edge')}" if instance.problem == RSPP_PL else ""
        return Reason(f"The network has no path{within} from {ends}.", curable=False)
    limits = count.limits
    overflow = [
        f"{visible(name)} has {number(limits.required[name] - over, 'sort point')}, and "
        f"{number(limits.required[name], 'required lane')}."
        for name, over in limits.overflow.items()
    ]
    overflow[MOST_LINES:] = [f"{len(overflow) - MOST_LINES:,} more are short too."] * (len(overflow) > MOST_LINES)
    if count.weights and not Count(limits, {}).proves:
        reason = _by_counting(count)
    else:
        reason = Reason("The required lanes alone need more sort points than there are.")
    return replace(
        reason,
        summary=reason.summary + _pool_sentence(count),
        bottleneck=tuple(dict.fromkeys([*reason.bottleneck, *limits.overflow])),
        needs=[*reason.needs, *overflow, *_fixed_lines(count)],
    )


def _pool_sentence(count: Count) -> str:
    limits, short = count.limits, count.shortfall
    if limits.extra is None:
        return " That counts all that there is room to add."
    if not limits.extra:
        return ""
    if short is None:
        return " There is no room to add enough."
    if limits.pool <= 0 or count.offers[0][0] == 1:
        return f" So {short:,} must be added."
    most = count.supply + sum(load for load, _ in count.offers[: limits.pool])
    more = "1 more is" if limits.pool == 1 else f"{limits.pool:,} more are"
    return f" Wherever {more} added, that rises to {most:,} at most, so {short:,} must be added."


def _fixed_lines(count: Count) -> list[str]:
    names, lines = {supply.facility for supply in count.supplies}, []
    if required := [lane for lane in count.limits.instance.required if lane[0] in names]:
        lines.append(f"The sort points of required lanes are not counted as free: {_lanes(required)}.")
    if forbidden := {lane for need in count.weights for lane in need.forbidden}:
        lines.append(f"Forbidden lanes would meet some of these needs: {_lanes(forbidden)}.")
    return lines


def _lanes(lanes: Iterable[Lane]) -> str:
    return joined([f"{visible(tail)} to {visible(head)}" for tail, head in sorted(lanes)])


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
        noun = "free " * any(count.limits.required[name] for name in names) + "sort point"
        have = f"{'has' if len(names) == 1 else 'have'} {number(count.supply, noun)}"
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
            supplies = Count(Limits.of(instance, refutation), needs_of(instance, part)).supplies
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
    served, extra = "cannot be served" if len(core) == 1 else "cannot all be served", refutation.get("extra", 0)
    if extra != 0:
        served += " with all that there is room to add" if extra is None else f" with {extra:,} more, wherever they go"
    opening = f"{number(len(core), 'flow')} {served}" if core else "The required lanes do not fit"
    summary = f"{opening}. {where}The proof is not one count: it {how}."
    if any("fixed" in case for case in cases):
        fixed = ("required", instance.required), ("forbidden", instance.forbidden)
        lines += (f"The proof may lean on the {kind} lanes: {_lanes(lanes)}." for kind, lanes in fixed if lanes)
    return Reason(summary, bottleneck, lines)


def _limits_used(instance: Instance, refutation: dict[str, Any]) -> Counter[str]:
    """How often the proof cites the limit of each facility."""
    proof = refutation["proof"]
    network, extra = Network(instance, Unmetered()), refutation.get("extra", 0)
    formula = build_formula(network, core_of(instance, refutation), refutation["target"], proof, extra)
    keys = {variable: key for key, variable in formula.variables.items()}
    facility_of, forbidden = {}, set(instance.forbidden)
    for place, clause in enumerate(formula.clauses, 1):
        # A clause that says "one lane too many" is all negative and starts with a lane, as is that of a forbidden one.
        key = keys[-clause[0]] if clause and clause[0] < 0 else ("",)
        too_many = key[0] == "lane" and max(clause) < 0 and key[1:] not in forbidden
        if too_many or (key[0] == "more" and keys[abs(clause[-1])][0] == "added"):  # or it draws on the pool
            facility_of[place] = str(key[1])
    used: Counter[str] = Counter()
    for words in map(str.split, proof["lrat"]):
        if words[1] != "d":
            numbers = list(map(int, words))
            used.update(facility_of[hint] for hint in numbers[numbers.index(0, 1) :] if hint in facility_of)
    return used
