"""The direct encoding of a facility with one sort point: a parcel that gets there goes where its one lane leads.

The checker's clauses say that a parcel takes some step from a facility, with a variable for each step. On long routes a
solver drowns in those. With one lane at most they are needless: the parcel needs a lane to a later stop, and each such
lane takes it there. The solver gets these clauses in their place. Each follows from the checker's by unit propagation,
which is written out only for those that the refutation cites.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

from certsort.checker.clauses import Formula
from certsort.checker.network import Network
from certsort.proofs.trimming import Trimmed

MANY = 8  # stops to choose from, from which on a facility's steps are worth replacing


class _Choice(NamedTuple):
    """If `here` is true, then for one of the options so are its lane and `then`, where None stands for true."""

    here: int
    options: list[tuple[int, int | None]]  # lane and then
    clauses: range  # the places of the checker's clauses; the last one lists the steps


class _Lemma(NamedTuple):
    """A parcel at `here` needs one of the lanes; or, if the plan holds `lane`, it gets to `then`."""

    facility: str
    choice: _Choice
    lane: int = 0
    then: int = 0


class DirectFormula(Formula):
    """The checker's clauses, with what it takes to give a solver better ones."""

    def __init__(self, network: Network, target: int | None) -> None:
        super().__init__(network)
        self._target = target
        self._choices: dict[str, list[_Choice]] = defaultdict(list)
        self._single: dict[str, list[int]] = {}  # the lanes of each facility that can have one, in the counter's order
        self._given = 0  # of the checker's clauses, how many the solver has, as they are or replaced
        self._reasons: list[int | _Lemma] = []  # for each of the solver's clauses, its place or the lemma that it is
        self._exclusions: dict[int, str] = {}
        self._lanes_of_steps: dict[int, dict[int, str]] = {}

    def add_steps(self, here: int, tail: str, options: list[tuple[str, int | None]]) -> None:
        first = len(self.clauses)
        super().add_steps(here, tail, options)
        if self.network.instance.sort_points(tail, self._target) == 1:
            lanes = [(self.lanes[tail, head], then) for head, then in options]
            self._choices[tail].append(_Choice(here, lanes, range(first, len(self.clauses))))

    def add_counter(self, facility: str | None, lanes: list[int], most: int) -> list[int]:
        if most == 1 and facility and any(len(choice.options) >= MANY for choice in self._choices[facility]):
            self._single[facility] = lanes
        return super().add_counter(facility, lanes, most)

    def for_solver(self) -> Iterator[list[int]]:
        """Clauses that have the same plans as the checker's. A later call gives those that were added since."""
        replaced: set[int] = set()
        for facility in () if self._given else self._single:
            for choice in self._choices[facility]:
                replaced.update(choice.clauses)
                self._reasons.append(_Lemma(facility, choice))
                yield [-choice.here, *(lane for lane, _ in choice.options)]
                for lane, then in choice.options:
                    if then is not None:
                        self._reasons.append(_Lemma(facility, choice, lane, then))
                        yield [-choice.here, -lane, then]
        places = [place for place in range(self._given, len(self.clauses)) if place not in replaced]
        self._reasons += places
        self._given = len(self.clauses)
        yield from map(self.clauses.__getitem__, places)

    def cited(self, trimmed: Trimmed) -> list[int]:
        """The places of the checker's own clauses that the solver's refutation cites."""
        return [reason for number in trimmed.used if isinstance(reason := self._reasons[number], int)]

    def lrat(self, trimmed: Trimmed, order: Sequence[int]) -> list[str]:
        """That refutation, for a checker that builds the clauses at these places in this order."""
        ids = {place: number for number, place in enumerate(order, 1)}
        lines, cited = list[str](), {}
        for number in trimmed.used:
            if isinstance(reason := self._reasons[number], int):
                cited[number] = ids[reason]
            else:
                cited[number] = len(ids) + len(lines) + 1
                lines.append(f"{cited[number]} {self._derivation(reason, ids)}")
        return lines + trimmed.lines(cited, len(ids) + len(lines))

    def _derivation(self, lemma: _Lemma, ids: dict[int, int]) -> str:
        here, options, clauses = lemma.choice
        if here not in self._lanes_of_steps:
            steps = zip(options, self.clauses[clauses[-1]][1:])
            self._lanes_of_steps[here] = {
                lane: str(ids[self._binary[-step, lane]]) for (lane, then), step in steps if then is not None
            }
        needs_lane = self._lanes_of_steps[here]
        if not lemma.lane:
            words = [-here, *(lane for lane, _ in options), 0, *needs_lane.values()]
            return " ".join(map(str, [*words, ids[clauses[-1]], 0]))
        lane, then = lemma.lane, lemma.then
        if lane not in self._exclusions:
            self._exclusions[lane] = " ".join(str(ids[place]) for place in self._excluding(lemma.facility, lane))
        needs = needs_lane | {lane: str(ids[self._binary[-self.variables["step", lane, then], then]])}
        return f"{-here} {-lane} {then} 0 {self._exclusions[lane]} {' '.join(needs.values())} {ids[clauses[-1]]} 0"

    def _excluding(self, facility: str, lane: int) -> Iterator[int]:
        """The counter's clauses by which this lane rules out the later ones, and then the earlier ones."""
        lanes = self._single[facility]
        more, own = [self.variables["more", facility, row, 0] for row in range(len(lanes))], lanes.index(lane)
        for row in range(own + 1, len(lanes)):
            yield self._binary[-lane if row == own + 1 else -more[row - 2], more[row - 1]]
            yield self._binary[-lanes[row], -more[row - 1]]
        for row in reversed(range(own)):
            yield self._binary[(-lane, -more[row]) if row == own - 1 else (-more[row], more[row + 1])]
            yield self._binary[-lanes[row], more[row]]

    @cached_property
    def _binary(self) -> dict[tuple[int, int], int]:
        return {(clause[0], clause[1]): place for place, clause in enumerate(self.clauses) if len(clause) == 2}
