"""One LRAT proof stitched from small ones. Lemmas of the same shape are proved once and written out many times."""

import time
from collections.abc import Callable, Iterable, Sequence
from itertools import chain

from certsort.engines.drivers.cadical import Cadical
from certsort.engines.lemmas import tableau
from certsort.engines.lemmas.tableau import Step

Row = Sequence[int]
Shape = tuple[tuple[int, ...], ...]  # premises and then a lemma, with variables numbered in the order of first use


class Stitcher:
    """Derives lemmas from a formula whose clauses have the ids 1, 2, ... Raises TimeoutError at the deadline."""

    def __init__(self, clauses: Iterable[Row], deadline: float | None = None) -> None:
        self.clauses = dict(enumerate(clauses, 1))
        self.lines: list[str] = []
        self._last = len(self.clauses)
        self._deadline = deadline
        self._proofs: dict[Shape, list[Step] | None] = {}

    def derive(self, lemma: Row, premises: Sequence[int], stones: Callable[[], Iterable[Row]] = list) -> int | None:
        """The id of a small lemma (or of a part of it), or None if it does not follow from the premises."""
        require_time(self._deadline)
        shape, real, local = _renumbered([*map(self.clauses.__getitem__, premises), lemma])
        if shape not in self._proofs:
            known = [[local[n] for n in stone] for stone in stones() if all(n in local for n in stone)]
            self._proofs[shape] = tableau.prove(shape[:-1], shape[-1], known)
        steps = self._proofs[shape]
        if steps is None:
            return None
        self._write(steps, real, premises)
        if len(steps) > 1:
            spent = range(self._last - len(steps) + 1, self._last)
            self.lines.append(f"{self._last} d {' '.join(map(str, spent))} 0")
        self.clauses[self._last] = [real[literal] for literal in steps[-1].literals]
        return self._last

    def refute(self, premises: Sequence[int]) -> list[int] | set[int]:
        """End the proof with CaDiCaL and give the premises that it used; or give the true literals of a model."""
        shape, real, _ = _renumbered(list(map(self.clauses.__getitem__, premises)))
        with Cadical() as solver:
            solver.add(shape)
            while (answer := solver.step()) is None:
                require_time(self._deadline)
            if answer:
                return {real[literal] for literal in solver.model()}
            lines = solver.proof()
        steps = []
        for line in lines:
            if " d " not in line:
                _, *rest, _ = map(int, line.split())
                middle = rest.index(0)
                steps.append(Step(tuple(rest[:middle]), tuple(hint - 1 for hint in rest[middle + 1 :])))
        self._write(steps, real, premises)
        return [premises[place] for place in sorted({n for step in steps for n in step.hints if n < len(premises)})]

    def _write(self, steps: list[Step], real: list[int], premises: Sequence[int]) -> None:
        names = list(map(str, chain(premises, range(self._last + 1, self._last + len(steps) + 1))))
        literal, hint = list(map(str, real)).__getitem__, names.__getitem__
        for name, (literals, hints) in zip(names[len(premises) :], steps):
            self.lines.append(" ".join([name, *map(literal, literals), "0", *map(hint, hints), "0"]))
        self._last += len(steps)


def require_time(deadline: float | None) -> None:
    if deadline is not None and time.monotonic() >= deadline:
        raise TimeoutError


def _renumbered(rows: list[Row]) -> tuple[Shape, list[int], dict[int, int]]:
    """The shape; the real literal of each of its literals (a negative index counts from the end); and the reverse."""
    variables = list(dict.fromkeys(map(abs, chain.from_iterable(rows))))
    real = [0, *variables, *(-variable for variable in reversed(variables))]
    local = dict(zip(real, chain(range(len(variables) + 1), range(-len(variables), 0))))
    rename = local.__getitem__
    return tuple([tuple(map(rename, row)) for row in rows]), real, local
