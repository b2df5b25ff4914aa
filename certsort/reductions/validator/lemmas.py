"""Lemmas for any reduction: what each shape of gadget needs, by certificate, and that the gadgets are wired rightly."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace
from operator import eq, sub
from typing import Any

from certsort.checker import BadInput
from certsort.gadgets.borders import Allowance, covers
from certsort.gadgets.contracts import contract
from certsort.gadgets.lemmas.shape_contracts import contract_of
from certsort.gadgets.lemmas.shapes import Gadget, NoGadgets, Shape, gadgets_of
from certsort.gadgets.lemmas.tableau import TooHard
from certsort.model.errors import Disagreement
from certsort.model.instance import SPP, Commodity, Instance
from certsort.reductions.catalogue import AnyReduction, as_reduction
from certsort.reductions.paper.paper_lemmas import Lemma, own_lemmas, sort_points
from certsort.reductions.paper.two_two import to_two_two
from certsort.reductions.reduction import TWO_TWO, Reduction, received
from certsort.reductions.users_code import Stopped, within
from certsort.reductions.validator.judging import Case
from certsort.reductions.validator.validation import TIME_LIMIT, generated, prepare
from certsort.reductions.validator.wiring_check import Finding, wired_as

SHAPES = 40  # the commonest, whose contracts are proved


def prove_lemmas(
    reduction: AnyReduction, sources: Iterable[tuple[str, Any]] | None = None, *, time_limit: float | None = TIME_LIMIT
) -> list[Lemma]:
    """The contracts of the gadgets in the instances of these named sources, and for formulas the wiring check.

    The paper's reductions have steps that hold for every input, which come first. Without `sources`, those are all that
    they get, and any other reduction is tried on its generated sources.
    """
    chosen = as_reduction(reduction)
    lemmas = own_lemmas(chosen)
    if lemmas and sources is None:
        return lemmas
    examples: dict[Shape, tuple[Case, Gadget]] = {}
    overlapping: set[Shape] = set()
    obstacle = None
    copies: Counter[Shape] = Counter()
    findings: list[tuple[str, Finding]] = []
    for name, source in generated(chosen) if sources is None else sources:
        case = prepare(chosen, name, source, time_limit)
        if isinstance(case, Case):
            if not (gadgets := gadgets_in(case)):
                obstacle = obstacle or f"in {name}, {_obstacle(case)}"
            for gadget in gadgets or gadgets_in(case, apart=False):
                if gadget.shared:
                    overlapping.update(() if gadgets else [gadget.shape])
                    examples.setdefault(gadget.shape, (case, gadget))
                    copies[gadget.shape] += 1
            if chosen.takes in (TWO_TWO, "sat"):
                findings.append((name, check_wiring(chosen, case, gadgets, time_limit)))
        elif case.stopped:
            return [*lemmas, Lemma("gadgets", f"{name}: {case.notes[0]}", None, by="inspection")]
    if not examples and not lemmas:
        raise BadInput(f"{chosen.name} has no lemmas: {obstacle or 'it took no source'}")
    lemmas += _each_contract_once([examples[shape] for shape, _ in copies.most_common(SHAPES)], overlapping)
    if len(copies) > SHAPES:
        lemmas.append(Lemma("gadgets", f"{len(copies) - SHAPES:,} rarer shapes are left out", None, by="inspection"))
    return lemmas + ([_wiring_lemma(findings)] if findings else [])


def _each_contract_once(examples: list[tuple[Case, Gadget]], overlapping: set[Shape]) -> Iterator[Lemma]:
    """Every shape is proved. One that is like an earlier one, as with its parts in another order, is only counted."""
    titles: Counter[str] = Counter()
    stated: dict[Shape, list[Lemma]] = {}
    alike: Counter[Shape] = Counter()
    for case, gadget in examples:
        title, overlaps = title_of(case, gadget), gadget.shape in overlapping
        own = list(
            contract_lemmas(case, gadget, f"{title}{titles[title] + 1 if titles[title] else ''}", overlaps=overlaps)
        )
        peers = (s for s in stated if (s in overlapping) == overlaps and all(one.holds for one in stated[s] + own))
        if first := next((shape for shape in peers if _are_alike(shape, gadget.shape)), None):
            alike[first] += 1
        else:
            titles[title] += 1
            stated[gadget.shape] = own
    for shape, own in stated.items():
        more = f"; likewise for {alike[shape]} more of its size, wired in another way" if alike[shape] else ""
        yield from (replace(lemma, statement=lemma.statement + more) for lemma in own)


def _are_alike(one: Shape, other: Shape) -> bool:
    """Have they one size, and one contract but for the order of their shared facilities?"""
    import networkx as nx

    def graph(shape: Shape) -> "nx.Graph[Any]":
        found: nx.Graph[Any] = nx.Graph()
        found.add_nodes_from((side, {"points": shape.points[local]}) for side, local in enumerate(shape.shared))
        for need in contract_of(shape).enough:
            found.add_node(need)
            found.add_edges_from((need, side, {"points": points}) for side, points in enumerate(need) if points)
        return found

    sized = len(one.ways) == len(other.ways) and len(one.points) == len(other.points)
    return sized and nx.is_isomorphic(graph(one), graph(other), node_match=eq, edge_match=eq)


def _obstacle(case: Case) -> str:
    """Why `gadgets_in` finds none."""
    try:
        gadgets_of(case.instance, case.instance.target or 0, case.gadget_names)
    except NoGadgets as error:
        return str(error)
    return "no gadgets share a facility, once those that could use the same lane are taken as one"


def gadgets_in(case: Case, *, apart: bool = True) -> list[Gadget]:
    """In the order of their first commodities; none if they share nothing."""
    try:
        gadgets = gadgets_of(case.instance, case.instance.target or 0, case.gadget_names, apart=apart)
    except NoGadgets:
        return []
    places = {commodity: place for place, commodity in enumerate(case.instance.commodities)}
    gadgets.sort(key=lambda gadget: min(map(places.__getitem__, gadget.commodities)))
    return gadgets if any(gadget.shared for gadget in gadgets) else []


def title_of(case: Case, gadget: Gadget) -> str:
    """What its copies have in common: its name, or that of its busiest source, without the numbers."""
    commodity, names = _busiest(gadget), case.gadget_names
    name = commodity.source if names is None else names[case.instance.commodities.index(commodity)]
    return "-".join(re.findall(r"[^\W\d_]+", name))[:40] or "gadget"


def _busiest(gadget: Gadget) -> Commodity:
    sent = Counter(commodity.source for commodity in gadget.commodities)
    return max(gadget.commodities, key=lambda commodity: sent[commodity.source])


def check_wiring(reduction: Reduction, case: Case, gadgets: list[Gadget], time_limit: float | None) -> Finding:
    """A map that gets any clauses may bring them to (2,2) form itself."""
    if not gadgets:
        return Finding(None, _obstacle(case))
    clauses = received(reduction, case.source)
    try:
        found = within(time_limit, "the comparison", wired_as, gadgets, clauses)
        if found.holds is None and (padded := to_two_two(clauses).clauses) != clauses:
            return within(time_limit, "the comparison", wired_as, gadgets, padded)
    except TooHard:
        return Finding(None, "a gadget is too intricate for its contract to be worked out")
    except Stopped:
        return Finding(None, "the time limit was reached")
    return found


def contract_lemmas(case: Case, gadget: Gadget, title: str, *, overlaps: bool = False) -> Iterator[Lemma]:
    """A NO for each greatest allowance that is too little, and a YES for each least one that is enough."""
    subject = f"in {case.name}, the gadget of {_busiest(gadget).source}"
    try:
        expected = contract_of(gadget.shape)
    except TooHard:
        yield Lemma(title, f"{subject} is too intricate for its contract to be worked out", None, by="inspection")
        return
    lone, paid = _lone(case.instance, gadget)
    found = contract(lone, gadget.shared)
    enough, too_little = (
        {tuple(map(sub, allowance, paid)): proof for allowance, proof in side.items() if covers(allowance, paid)}
        for side in (found.enough, found.too_little)
    )
    if enough.keys() != expected.enough.keys():  # which the wiring check relies on
        raise Disagreement(f"{subject} has two different contracts, which is a bug in certsort")
    most = [gadget.shape.points[local] or 0 for local in gadget.shape.shared]
    for number, (allowance, proof) in enumerate(too_little.items(), 1):
        wants = {f: points + 1 for f, points, top in zip(gadget.shared, allowance, most) if points < top}
        if len(wants) > 1 and len(set(wants.values())) == 1:
            words = f"needs {sort_points(max(wants.values()))} at one of {', '.join(wants)}"
        else:
            words = f"needs {_amounts(wants, ' or ')}" if wants else "cannot be served"
        words += ", for lanes that other gadgets may use too" if wants and overlaps else ""
        yield Lemma(f"{title}-needs-{number}", f"{subject} {words}", True, *proof)
    for number, (allowance, proof) in enumerate(enough.items(), 1):
        given = _amounts(dict(zip(gadget.shared, allowance)), " and ") or "no shared sort point"
        yield Lemma(f"{title}-served-{number}", f"{subject} is served with {given}", True, *proof)


def _amounts(points: dict[str, int], conjunction: str) -> str:
    return conjunction.join(f"{sort_points(count)} at {facility}" for facility, count in points.items() if count)


def _lone(instance: Instance, gadget: Gadget) -> tuple[Instance, Allowance]:
    """The gadget by itself, with the lanes that other gadgets pay for; and the sort points that it gains for those."""
    inside = set(gadget.facilities)
    free = [(gadget.facilities[tail], gadget.facilities[head]) for tail, head in gadget.shape.free]
    paid = Counter(tail for tail, _ in free)
    capacities = {facility: points for facility, points in instance.capacities.items() if facility in inside}
    capacities |= {
        facility: (instance.sort_points(facility, instance.target) or 0) + paid[facility] for facility in gadget.shared
    }
    routed = instance.problem == SPP
    commodities = (*gadget.commodities, *(Commodity(*lane, lane if routed else ()) for lane in free))
    edges = None if routed else tuple(edge for edge in instance.edges if inside.issuperset(edge))
    lone = Instance(instance.problem, commodities, edges, instance.path_length, instance.target, capacities)
    return lone, tuple(paid[facility] for facility in gadget.shared)


def _wiring_lemma(findings: list[tuple[str, Finding]]) -> Lemma:
    statement = "the gadgets are wired as the formula says"
    for holds, word in ((False, "not so"), (None, "not shown")):
        if failed := [f"{name}: {finding.reason}" for name, finding in findings if finding.holds is holds]:
            where = f"{word} for {len(failed):,} of {len(findings):,} sources; {failed[0]}"
            return Lemma("wiring", f"{statement}: {where}", holds, by="comparison")
    where = f"all {len(findings):,} sources" if findings[1:] else findings[0][0]
    return Lemma("wiring", f"{statement}, for {where}", True, by="comparison")
