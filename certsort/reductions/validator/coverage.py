"""Which positions of the sources mattered. A slip in the gadget of a part that never mattered cannot have shown."""

from typing import NamedTuple

from certsort.reductions.catalogue import AnyReduction, as_reduction
from certsort.reductions.reduction import problem_of, received
from certsort.reductions.sources.parts import Position
from certsort.reductions.users_code import Stopped, within
from certsort.reductions.validator.judging import Validation

EFFECTS = {"no": "makes plans easier", "yes": "makes plans harder"}
SHOWN = 4  # blind spots in one sentence


class Count(NamedTuple):
    mattered: int
    tried: int
    up_to: int  # every position mattered in so many places from the start, such as the first 20 clauses


class Coverage:
    """Over the preserved sources that were added, in the form in which the maps got them. It is not verified."""

    def __init__(self, reduction: AnyReduction, *, time_limit: float | None = None) -> None:
        self._reduction, self._time_limit = as_reduction(reduction), time_limit
        self._mattered: dict[str, dict[Position, bool]] = {}

    def add(self, found: Validation) -> None:
        if found.outcome != "preserved":
            return
        mattered = self._mattered.setdefault(found.source, {})
        problem, source = problem_of(self._reduction), received(self._reduction, found.input)
        try:
            parts = within(self._time_limit, problem.name, problem.parts, source, found.source == "yes")
        except Stopped:
            return
        for part in parts:
            for position in (part.position, *part.ends):
                mattered[position] = mattered.get(position, False) or part.matters

    def counts(self, answer: str) -> dict[str, Count]:
        """For "yes" or "no": a count for each kind of part."""
        kinds: dict[str, list[tuple[int, bool]]] = {}
        for (kind, place, _), matters in self._mattered.get(answer, {}).items():
            if isinstance(place, int):
                kinds.setdefault(kind, []).append((place, matters))
        counts = {}
        for kind, positions in kinds.items():
            places, missed = {place for place, _ in positions}, [place for place, matters in positions if not matters]
            gap = min(set(range(len(places) + 1)) - places.difference(missed))
            counts[kind] = Count(len(positions) - len(missed), len(positions), gap)
        return counts

    def blind_spots(self) -> list[str]:
        """A sentence for each direction in which a slip anywhere, or at a first or last part, could not have shown."""
        sentences = []
        for answer, effect in EFFECTS.items():
            if (mattered := self._mattered.get(answer)) is None:
                sentences.append(f"no {answer.upper()} source was seen and settled, so that direction is untested")
                continue
            ends = (at for at, matters in mattered.items() if not matters and isinstance(at.place, str) and at.wording)
            missed = list(dict.fromkeys(at.wording.format(at.place) for at in ends))
            if not any(mattered.values()):
                sentences.append(
                    f"no part was seen to matter in a {answer.upper()}, so a slip that {effect} could pass"
                )
            elif missed:
                more = f", and {len(missed) - SHOWN} more" if missed[SHOWN:] else ""
                places = ", ".join(missed[:SHOWN]) + more
                sentences.append(
                    f"a slip that {effect} could pass at what never mattered in a {answer.upper()}: {places}"
                )
        return sentences
