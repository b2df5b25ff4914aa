"""Damaging a reduction on purpose, to show that the validator would notice.

A mutant has no solution maps and no promises, so only a wrong answer can catch it: a NO source if it makes plans
easier, and a YES source if it makes them harder. `damage` lists the mutants.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

from certsort.campaigns.executor import Executor
from certsort.checker import BadInput
from certsort.gadgets.lemmas.shapes import Shape
from certsort.model.errors import SolverFailed
from certsort.reductions.catalogue import AnyReduction, as_reduction
from certsort.reductions.reduction import TWO_TWO, Reduction, gadget_names, problem_of, received, time_for_maps
from certsort.reductions.users_code import Stopped, within
from certsort.reductions.validator.damage import Damage, Specimen, damages
from certsort.reductions.validator.judging import Case, Validation
from certsort.reductions.validator.lemmas import check_wiring, contract_lemmas, gadgets_in
from certsort.reductions.validator.validation import TIME_LIMIT, generated, prepare, settle

GLANCE = 5.0  # seconds for a source, until every source has had its turn


@dataclass(frozen=True)
class Mutant:
    change: str
    outcome: str  # caught, harmless or survived
    counterexample: Validation | None = None


def try_mutants(
    reduction: AnyReduction, sources: Iterable[tuple[str, Any]] | None = None, *, time_limit: float | None = TIME_LIMIT
) -> Iterator[Mutant]:
    """Try each mutant on the sources that could catch it. Those that make plans harder are left out without a YES.

    One is harmless if its gadgets' contracts are proved, and are still wired as the formula says, for each of them.
    """
    chosen = as_reduction(reduction)
    try:
        specimens = _specimens(chosen, generated(chosen) if sources is None else sources, time_limit)
    except Stopped as error:
        raise SolverFailed(str(error)) from None
    if not any(specimen.answer == "no" for specimen in specimens):
        raise BadInput("only a NO source can catch a mutant that makes plans easier, and none of these is one")
    hunt = _Hunt(chosen, specimens, time_limit)
    for damage in damages(chosen, specimens, time_limit):
        if next(hunt.cases(damage), None) is None:
            continue
        if hunt.is_harmless(damage):
            yield Mutant(damage.change, "harmless")
        else:
            caught = hunt.counterexample(damage)
            yield Mutant(damage.change, "survived" if caught is None else "caught", caught)


def _specimens(reduction: Reduction, sources: Iterable[tuple[str, Any]], time_limit: float | None) -> list[Specimen]:
    """The likeliest to catch a mutant first: those in which the greatest share of parts matters, and then the small."""
    problem, seconds, ranked = problem_of(reduction), time_for_maps(reduction, time_limit), []
    for name, source in sources:
        case = prepare(reduction, name, source, time_limit)
        if isinstance(case, Case):
            answer = within(seconds, problem.name, problem.answer, case.source)
            parts = within(seconds, problem.name, problem.parts, received(reduction, case.source), answer == "yes")
            share = sum(part.matters for part in parts) / max(len(parts), 1)
            ranked.append(((-share, len(case.instance.commodities)), Specimen(case, answer)))
        elif case.stopped:
            raise Stopped(f"{name}: {case.notes[0]}")
    return [specimen for _, specimen in sorted(ranked, key=lambda pair: pair[0])]


class _Hunt:
    def __init__(self, reduction: Reduction, specimens: list[Specimen], time_limit: float | None) -> None:
        self.reduction, self.specimens, self.time_limit = reduction, specimens, time_limit
        self.bare = Reduction(reduction.instance_map, takes=reduction.takes, name=reduction.name)
        self.proved: dict[Shape, bool] = {}
        self.sound: set[int] = set()  # the specimens that the undamaged reduction does not break

    def cases(self, damage: Damage) -> Iterator[tuple[Specimen, Case]]:
        for specimen in self.specimens:
            made = damage.apply(specimen) if specimen.answer in damage.shows_on else None
            if made is not None and made != specimen.case.instance:
                yield specimen, specimen.case._replace(instance=made, gadget_names=gadget_names(self.reduction, made))

    def is_harmless(self, damage: Damage) -> bool:
        if self.reduction.takes not in (TWO_TWO, "sat"):
            return False
        for _, case in self.cases(damage):
            gadgets = gadgets_in(case)
            if not check_wiring(self.reduction, case, gadgets, GLANCE).holds:
                return False
            for shape, gadget in {gadget.shape: gadget for gadget in gadgets}.items():
                if shape not in self.proved:
                    self.proved[shape] = all(lemma.holds for lemma in contract_lemmas(case, gadget, ""))
                if not self.proved[shape]:
                    return False
        return True

    def counterexample(self, damage: Damage) -> Validation | None:
        """The sources that a glance leaves undecided then share the time limit."""
        undecided: list[tuple[Specimen, Case]] = []

        def turns() -> Iterator[tuple[Specimen, Case, float | None]]:
            limit = self.time_limit
            yield from ((*pair, GLANCE if limit is None else min(limit, GLANCE)) for pair in self.cases(damage))
            if limit is None or limit > GLANCE * len(undecided):
                yield from [(*pair, limit and limit / len(undecided)) for pair in undecided]

        for specimen, case, seconds in turns():
            if (found := self.validate(case, seconds)).faults:
                self.require_sound(specimen, seconds)
                return found
            if found.outcome == "unknown":
                undecided.append((specimen, case))
        return None

    def require_sound(self, specimen: Specimen, seconds: float | None) -> None:
        if id(specimen) not in self.sound and self.validate(specimen.case, seconds).faults:
            raise BadInput(
                f"{specimen.case.name}: {self.reduction.name} is broken as it is; validate it without --mutants"
            )
        self.sound.add(id(specimen))

    def validate(self, case: Case, seconds: float | None) -> Validation:
        (found,) = settle(self.bare, [case], Executor(jobs=1), seconds, z3=False)
        return found
