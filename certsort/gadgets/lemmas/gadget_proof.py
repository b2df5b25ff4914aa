"""From a refutation of the gadgets' claims to a resolution proof about the instance.

Each claim is proved once for a lone gadget, moved onto the real counters of its shared facilities, and written out for
every gadget of that shape. All is drawn from the commodities that the instance really has, and the checker verifies it.
"""

from collections.abc import Generator, Sequence
from functools import lru_cache, partial
from itertools import accumulate, chain
from typing import Any, NamedTuple

from certsort.checker.clauses import Formula
from certsort.checker.network import Network
from certsort.gadgets.borders import Allowance
from certsort.gadgets.lemmas import tableau
from certsort.gadgets.lemmas.shape_contracts import contract_of, formula_of
from certsort.gadgets.lemmas.shapes import Gadget, Shape
from certsort.gadgets.lemmas.stitching import Stitcher
from certsort.gadgets.lemmas.tableau import Propagator, Step
from certsort.gadgets.lemmas.wiring import Carry, Claim, Tally, Wiring
from certsort.model.instance import RSPP, Instance, Lane
from certsort.model.outcomes import Refutation
from certsort.proofs.refutations import Blocker, Core
from certsort.proofs.witnesses import Unmetered


def write(
    instance: Instance, target: int, wiring: Wiring, claims: Sequence[Claim | Carry], proof: list[Step]
) -> Generator[None, None, Refutation]:
    """`proof` refutes the claims. This pauses after each gadget."""
    formula, core = _Formula(instance, wiring), Core()
    blockers: list[dict[str, Any]] = []
    for gadget, contract in zip(wiring.gadgets, wiring.contracts):
        name = gadget.facilities
        formula.first_blockers.append(len(formula.clauses) + 1)
        for commodity, links, cut in contract.demands:
            lanes = [(name[tail], name[head]) for tail, head in links]
            formula.add_blocker(set(lanes))
            inside = () if instance.problem == RSPP else tuple([name[facility] for facility in cut])
            blockers.append(core.blocker(Blocker(gadget.commodities[commodity], inside, tuple(lanes))))
        yield None
    order = formula.order()
    formula.add_limits(target, order)

    stitcher, ids = Stitcher(len(formula.clauses)), [0] * len(claims)
    for place in sorted({hint for step in proof for hint in step.hints if hint < len(claims)}):
        claim = claims[place]
        ids[place] = formula.derive(stitcher, claim) if isinstance(claim, Claim) else formula.carry(stitcher, claim)
        yield None
    tallies = list(wiring.tallies)
    stitcher.finish(proof, lru_cache(None)(lambda variable: formula.tally(tallies[variable - 1])), ids)
    rule = {"rule": "resolution", "reachability": [], "blockers": blockers, "order": list(map(list, order))}
    return core.refutation(target, rule | {"lrat": stitcher.lines})


class _Lone(NamedTuple):
    """The proof that a lone gadget has no plan within an allowance."""

    formula: Formula
    counters: dict[int, range]
    steps: list[Step]


@lru_cache(maxsize=256)
def _lone(shape: Shape, allowance: Allowance) -> _Lone:
    contract = contract_of(shape)
    formula, counters = formula_of(shape, contract, allowance)
    stage = contract.stages
    heads = sorted(set(stage.values()))
    tallies = []
    for head in heads:
        rows = {f: sum(stage[lane] <= head for lane in contract.lanes[f]) - 1 for f in counters}
        keys = (("more", str(f), row, count) for f, row in rows.items() for count in range(row + 1))
        tallies.append([formula.variables[key] for key in keys if key in formula.variables])
    stages = {formula.lanes[str(tail), str(head)]: heads.index(own) for (tail, head), own in stage.items()}
    return _Lone(formula, counters, tableau.refute(formula.clauses, stages, tallies))


class _Window(NamedTuple):
    """The rows of a counter that count one gadget's lanes."""

    start: int
    variables: range  # with those of the row before
    clauses: range


class _Formula(Formula):
    """The checker's clauses, and where each gadget's are."""

    def __init__(self, instance: Instance, wiring: Wiring) -> None:
        super().__init__(Network(instance, Unmetered()))
        self.wiring = wiring
        self.first_blockers: list[int] = []
        self.starts: dict[str, list[int]] = {}  # for a shared facility, the first row of each place in its queue
        self.counters: dict[str, tuple[int, int, int, int]] = {}  # first variable and clause, lanes and sort points

    def lanes_of(self, number: int, facility: int) -> list[Lane]:
        name = self.wiring.gadgets[number].facilities
        return [(name[tail], name[head]) for tail, head in self.wiring.contracts[number].lanes.get(facility, ())]

    def order(self) -> list[Lane]:
        order: list[Lane] = []
        for facility, queue in self.wiring.queues.items():
            blocks = [self.lanes_of(n, self.wiring.gadgets[n].facilities.index(facility)) for n in queue]
            self.starts[facility] = [0, *accumulate(map(len, blocks))]
            order += chain(*blocks)
        for number, (gadget, contract) in enumerate(zip(self.wiring.gadgets, self.wiring.contracts)):
            for local in contract.lanes.keys() - gadget.shape.shared:
                order += self.lanes_of(number, local)
        return order

    def add_counter(self, facility: str | None, lanes: list[int], most: int) -> list[int]:
        self.counters[facility or ""] = len(self.variables) + 1, len(self.clauses) + 1, len(lanes), most
        return super().add_counter(facility, lanes, most)

    def tally(self, tally: Tally) -> int:
        facility, place, points = tally
        return self.variables["more", facility, self.starts[facility][place + 1] - 1, points - 1]

    def window(self, facility: str, start: int, end: int) -> _Window:
        variable, clause, lanes, most = self.counters[facility]
        variables, clauses = _rows(lanes, most)
        return _Window(
            start,
            range(variable + variables[max(start - 1, 0)], variable + variables[end]),
            range(clause + clauses[start], clause + clauses[end]),
        )

    def carry(self, stitcher: Stitcher, claim: Carry) -> int:
        facility, place, points = claim.tally
        window = self.window(facility, *self.starts[facility][place : place + 2])
        lemma = -self.tally((facility, place - 1, points)), self.tally(claim.tally)

        def prove() -> list[Step]:
            return [Step(lemma, Propagator([self.clauses[n - 1] for n in window.clauses]).implied(lemma))]

        form = min(window.start, self.counters[facility][3] + 1), len(window.clauses), len(window.variables), points
        return stitcher.derive((*form, self.counters[facility][3]), window.variables, window.clauses, prove)

    def derive(self, stitcher: Stitcher, claim: Claim) -> int:
        gadget, contract = self.wiring.gadgets[claim.gadget], self.wiring.contracts[claim.gadget]
        points = dict(enumerate(gadget.shape.points)) | dict(zip(gadget.shape.shared, claim.allowed))
        variables: list[int] = []
        premises = list(range(first := self.first_blockers[claim.gadget], first + len(contract.demands)))
        windows = {}
        for local, links in contract.lanes.items():
            variables += map(self.lanes.__getitem__, self.lanes_of(claim.gadget, local))
            if (most := points[local]) is not None and most < len(links):
                facility = gadget.facilities[local]
                start = (
                    self.starts[facility][self.wiring.places[facility, claim.gadget]] if facility in self.starts else 0
                )
                window = windows[local] = self.window(facility, start, start + len(links))
                variables += window.variables
                premises += window.clauses
        # All rows of a counter look alike, once there are more lanes before them than sort points.
        starts = tuple([min(window.start, (gadget.shape.points[local] or 0) + 1) for local, window in windows.items()])
        form = id(contract), claim.taken, claim.allowed, starts
        return stitcher.derive(form, variables, premises, partial(self.moved, gadget, claim, windows, premises))

    def moved(self, gadget: Gadget, claim: Claim, windows: dict[int, _Window], premises: list[int]) -> list[Step]:
        """The lone gadget's proof in the real variables. A step that rests on a shared counter gains its tallies."""
        lone, name = _lone(gadget.shape, claim.allowed), gadget.facilities
        taken = dict(zip(gadget.shape.shared, claim.taken))
        real = {}
        for key, variable in lone.formula.variables.items():
            kind, local, *rest = key[0], *map(int, key[1:])
            if kind == "lane":
                real[variable] = self.lanes[name[local], name[rest[0]]]
            else:
                row, count = windows[local].start + rest[0], taken.get(local, 0) + rest[1]
                real[variable] = self.variables["more", name[local], row, count]
        real |= {-variable: -image for variable, image in real.items()}

        sides: dict[int, list[int]] = {}
        for local, before, allowed in zip(gadget.shape.shared, claim.taken, claim.allowed):
            if local in windows:
                place = self.wiring.places[name[local], claim.gadget]
                sides[local] = [-self.tally((name[local], place - 1, before))] if before else []
                if before + allowed < self.wiring.points[name[local]]:
                    sides[local].append(self.tally((name[local], place, before + allowed + 1)))

        rows = [self.clauses[number - 1] for number in premises]
        places = {frozenset(row): place for place, row in enumerate(rows)}
        steps: list[Step] = []
        known: dict[int, tuple[int, set[int]]] = {}  # for each of the lone proof's clauses, its place and its tallies

        def add(literals: Sequence[int], tallies: set[int], hints: Sequence[int]) -> tuple[int, set[int]]:
            steps.append(Step((*map(real.__getitem__, literals), *sorted(tallies)), tuple(hints)))
            return len(rows) + len(steps) - 1, tallies

        for old in sorted({hint for step in lone.steps for hint in step.hints if hint < len(lone.formula.clauses)}):
            clause = [real[literal] for literal in lone.formula.clauses[old]]
            if frozenset(clause) in places:
                known[old] = places[frozenset(clause)], set()
            else:
                local = next(local for local, own in lone.counters.items() if old in own)
                first = premises.index(windows[local].clauses[0])
                counting = Propagator(rows[first : first + len(windows[local].clauses)])
                hints = [first + hint for hint in counting.implied([*clause, *sides[local]])]
                known[old] = add(lone.formula.clauses[old], set(sides[local]), hints)
        for old, (literals, reasons) in enumerate(lone.steps, len(lone.formula.clauses)):
            tallies = set(chain(*((known[hint][1] for hint in reasons) if literals else sides.values())))
            known[old] = add(literals, tallies, [known[hint][0] for hint in reasons])
        return steps


@lru_cache(maxsize=256)
def _rows(lanes: int, most: int) -> tuple[list[int], list[int]]:
    """How many variables and clauses a counter has before each of its rows, and in all."""
    formula = Formula(Network(Instance(RSPP, (), (), None, None, {}), Unmetered()))
    formula.add_counter("", [formula.lane("", str(row)) for row in range(lanes)], most)
    firsts: dict[int, int] = {}
    for place, clause in enumerate(formula.clauses):
        firsts.setdefault(-clause[0], place)
    variables = [0, *accumulate(min(row + 1, most) for row in range(lanes))]
    return variables, [*(firsts[lane] for lane in formula.lanes.values()), len(formula.clauses)]
