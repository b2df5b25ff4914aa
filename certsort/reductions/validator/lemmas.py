"""Lemmas for any reduction: what each shape of gadget needs, by certificate, and that the gadgets are wired rightly."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import Any

from certsort.checker import BadInput
from certsort.engines.lemmas.contracts import Allowance, contract_of
from certsort.engines.lemmas.gadgets import Gadget, Shape, find_gadgets
from certsort.engines.lemmas.tableau import TooHard
from certsort.model.instance import SPP, Commodity, Instance
from certsort.reductions.catalogue import AnyReduction, as_reduction
from certsort.reductions.paper.paper_lemmas import Lemma, own_lemmas, prove, sort_points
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
    tried = False
    copies: Counter[Shape] = Counter()
    findings: list[tuple[str, Finding]] = []
    for name, source in generated(chosen) if sources is None else sources:
        case = prepare(chosen, name, source, time_limit)
        if isinstance(case, Case):
            gadgets, tried = gadgets_in(case), True
            for gadget in gadgets or gadgets_in(case, apart=False):
                if gadget.shared:
                    overlapping.update(() if gadgets else [gadget.shape])
                    examples.setdefault(gadget.shape, (case, gadget))
                    copies[gadget.shape] += 1
            if chosen.takes in (TWO_TWO, "sat"):
                findings.append((name, check_wiring(chosen, case.source, gadgets, time_limit)))
        elif case.stopped:
            return [*lemmas, Lemma("gadgets", f"{name}: {case.notes[0]}", None, by="inspection")]
    if not examples and not lemmas:
        cause = "its instances do not fall into small gadgets that share facilities" if tried else "it took no source"
        raise BadInput(f"{chosen.name} has no lemmas: {cause}")
    titles: Counter[str] = Counter()
    for shape, _ in copies.most_common(SHAPES):
        case, gadget = examples[shape]
        titles[title := title_of(case, gadget)] += 1
        title += str(titles[title]) if titles[title] > 1 else ""
        lemmas += contract_lemmas(case, gadget, title, overlaps=shape in overlapping)
    if len(copies) > SHAPES:
        lemmas.append(Lemma("gadgets", f"{len(copies) - SHAPES:,} rarer shapes are left out", None, by="inspection"))
    return lemmas + ([_wiring_lemma(findings)] if findings else [])


def gadgets_in(case: Case, *, apart: bool = True) -> list[Gadget]:
    """In the order of their first commodities; none if they share nothing."""
    gadgets = find_gadgets(case.instance, case.instance.target or 0, case.gadget_names, apart=apart) or []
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


def check_wiring(reduction: Reduction, source: Any, gadgets: list[Gadget], time_limit: float | None) -> Finding:
    """A map that gets any clauses may bring them to (2,2) form itself."""
    if not gadgets:
        return Finding(None, "the instance does not fall into small gadgets that share facilities")
    clauses = received(reduction, source)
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
    instance, subject = case.instance, f"in {case.name}, the gadget of {_busiest(gadget).source}"
    try:
        contract = contract_of(gadget.shape)
    except TooHard:
        yield Lemma(title, f"{subject} is too intricate for its contract to be worked out", None, by="inspection")
        return
    # More than this is of no use to the gadget, or more than the facility has.
    most = [min(gadget.shape.points[local] or 0, len(contract.lanes.get(local, ()))) for local in gadget.shape.shared]
    for number, allowance in enumerate(contract.too_little, 1):
        wants = {f: points + 1 for f, points, top in zip(gadget.shared, allowance, most) if points < top}
        if len(wants) > 1 and len(set(wants.values())) == 1:
            words = f"needs {sort_points(max(wants.values()))} at one of {', '.join(wants)}"
        else:
            words = f"needs {_amounts(wants, ' or ')}" if wants else "cannot be served"
        words += ", for lanes that other gadgets may use too" if wants and overlaps else ""
        yield prove(f"{title}-needs-{number}", f"{subject} {words}", _lone(instance, gadget, allowance), "no")
    for number, allowance in enumerate(contract.enough, 1):
        given = _amounts(dict(zip(gadget.shared, allowance)), " and ") or "no shared sort point"
        statement = f"{subject} is served with {given}"
        yield prove(f"{title}-served-{number}", statement, _lone(instance, gadget, allowance), "yes")


def _amounts(points: dict[str, int], conjunction: str) -> str:
    return conjunction.join(f"{sort_points(count)} at {facility}" for facility, count in points.items() if count)


def _lone(instance: Instance, gadget: Gadget, allowance: Allowance) -> Instance:
    """The gadget by itself. A lane that another gadget pays for comes along, with a sort point of its own."""
    inside = set(gadget.facilities)
    free = [(gadget.facilities[tail], gadget.facilities[head]) for tail, head in gadget.shape.free]
    paid = Counter(tail for tail, _ in free)
    capacities = {facility: points for facility, points in instance.capacities.items() if facility in inside}
    capacities |= {facility: points + paid[facility] for facility, points in zip(gadget.shared, allowance)}
    routed = instance.problem == SPP
    commodities = (*gadget.commodities, *(Commodity(*lane, lane if routed else ()) for lane in free))
    edges = None if routed else tuple(edge for edge in instance.edges if inside.issuperset(edge))
    return Instance(instance.problem, commodities, edges, instance.path_length, instance.target, capacities)


def _wiring_lemma(findings: list[tuple[str, Finding]]) -> Lemma:
    statement = "the gadgets are wired as the formula says"
    for holds, word in ((False, "not so"), (None, "not shown")):
        if failed := [f"{name}: {finding.reason}" for name, finding in findings if finding.holds is holds]:
            where = f"{word} for {len(failed):,} of {len(findings):,} sources; {failed[0]}"
            return Lemma("wiring", f"{statement}: {where}", holds, by="comparison")
    where = f"all {len(findings):,} sources" if findings[1:] else findings[0][0]
    return Lemma("wiring", f"{statement}, for {where}", True, by="comparison")
