"""Deciding an instance that is made of gadgets, by their contracts.

A solver that is given the whole instance learns each gadget anew, thousands of times. Here `shapes` finds them,
`shape_contracts` works out what each shape needs from the facilities that it shares, and `wiring` puts the contracts
together as a small formula. A model of that is a plan, and `gadget_proof` turns its refutation into the instance's.
"""

from collections.abc import Generator, Iterator, Sequence
from contextlib import suppress
from typing import TYPE_CHECKING

from certsort.engines.progress import Bounds, Event
from certsort.gadgets.lemmas.shapes import Gadget, find_gadgets, is_repetitive, looks_repetitive
from certsort.gadgets.lemmas.tableau import Step, TooHard
from certsort.model.instance import Instance
from certsort.model.outcomes import Plan, Refutation

if TYPE_CHECKING:
    from certsort.gadgets.lemmas.wiring import Wiring

ROUNDS = 8  # of asking again about the gadgets that a refutation used, for each costs a copy of its lemma
SMALL = 3000  # commodities, whose gadgets are all found in a tenth of a second


def suits(instance: Instance) -> bool:
    """Is `search` worth starting? This is quick, and loads no solver."""
    if not looks_repetitive(instance):
        return False
    return len(instance.commodities) > SMALL or is_repetitive(find_gadgets(instance, instance.target or 1) or ())


def search(
    instance: Instance, bounds: Bounds, slices: float = float("inf"), names: Sequence[str] | None = None
) -> Iterator[Event]:
    """Try each open target from below. It ends at once without gadgets, and after so many slices of CaDiCaL.

    `names` gives each commodity's gadget, if it is known.
    """
    target = bounds.goal
    while bounds.is_open(target) and (names is not None or looks_repetitive(instance)):
        gadgets = find_gadgets(instance, target, names)
        if gadgets is None or not is_repetitive(gadgets):
            return
        found = yield from decide(instance, target, gadgets, slices)
        yield found
        if not isinstance(found, Refutation) or target >= len(instance.facilities):
            return
        target = max(target + 1, bounds.goal)


def decide(
    instance: Instance, target: int, gadgets: Sequence[Gadget], slices: float = float("inf")
) -> Generator[None, None, Plan | Refutation | None]:
    """Pauses, and returns the answer; or None if a gadget, or the formula, is too hard."""
    from certsort.gadgets.lemmas.shape_contracts import contract_of
    from certsort.gadgets.lemmas.wiring import Wiring

    solver = _Solver(slices)
    with suppress(TooHard):
        for shape in dict.fromkeys(gadget.shape for gadget in gadgets):
            contract_of(shape)
            yield None
        wiring = Wiring(gadgets)
        # Most refutations need no sums but at the end of a queue, and then a gadget's lemma is needed only once.
        if refutation := (yield from _refute(instance, target, wiring, solver, adding=False)):
            return refutation
        clauses, options = wiring.choices()
        if isinstance(model := (yield from solver.solve(clauses)), set):
            return Plan(wiring.lanes(options, model))
        return (yield from _refute(instance, target, Wiring(gadgets), solver, adding=True))
    return None


class _Solver:
    def __init__(self, slices: float) -> None:
        self.slices = slices

    def solve(self, clauses: Sequence[Sequence[int]]) -> Generator[None, None, set[int] | list[Step]]:
        from certsort.engines.drivers.cadical import Cadical
        from certsort.gadgets.lemmas.stitching import read_steps

        with Cadical() as solver:
            solver.add(clauses)
            while (answer := solver.step()) is None:
                self.slices -= 1
                if self.slices < 0:
                    raise TooHard
                yield None
            return solver.model() if answer else list(read_steps(solver.proof()))


def _refute(
    instance: Instance, target: int, wiring: "Wiring", solver: _Solver, *, adding: bool
) -> Generator[None, None, Refutation | None]:
    from certsort.gadgets.lemmas.gadget_proof import write
    from certsort.gadgets.lemmas.wiring import Claim, Wiring

    best = None
    for _ in range(ROUNDS):
        claims = wiring.claims(adding=adding)
        try:
            proof = yield from solver.solve(list(claims))
        except TooHard:
            break
        if isinstance(proof, set):
            break
        reasons = list(claims.values())
        best = wiring, reasons, proof
        used = (reasons[hint] for hint in {hint for step in proof for hint in step.hints if hint < len(reasons)})
        core = sorted({claim.gadget for claim in used if isinstance(claim, Claim)})
        if len(core) > 0.98 * len(wiring.gadgets):
            break
        wiring = Wiring([wiring.gadgets[number] for number in core])
        yield None
    return None if best is None else (yield from write(instance, target, *best))
