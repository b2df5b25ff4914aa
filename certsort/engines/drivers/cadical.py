"""CaDiCaL with an LRAT trace. All use of python-sat's private interface is in this file."""

import tempfile
from collections.abc import Iterable, Sequence
from types import TracebackType
from typing import Self

import pysolvers
from pysat.solvers import Cadical195

from certsort.proofs.trimming import trim

SLICE = 5000  # conflicts; CaDiCaL holds the GIL, so it must come up for air for a worker to hear its parent


class Cadical:
    def __init__(self) -> None:
        self._solver = Cadical195()
        self._solver.configure({"lrat": 1, "binary": 0})  # before the file is attached, or the trace is DRAT
        self._trace = tempfile.TemporaryFile()  # noqa: SIM115 - closed by __exit__
        self._stream = pysolvers.cadical195_tracepr(self._solver.cadical, self._trace)
        self._count = 0
        self._empty: int | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(
        self, kind: type[BaseException] | None, error: BaseException | None, trace: TracebackType | None
    ) -> None:
        pysolvers.flushpr(self._stream)
        pysolvers.cadical195_del(self._solver.cadical, self._trace)
        self._solver.cadical = None
        self._trace.close()

    def add(self, clauses: Iterable[Sequence[int]]) -> None:
        for clause in clauses:
            if not clause:
                self._empty = self._count
            pysolvers.cadical195_add_cl(self._solver.cadical, clause)
            self._count += 1

    def step(self, conflicts: int = SLICE) -> bool | None:
        """Search for a while. None means not decided yet."""
        if self._empty is not None:
            return False
        self._solver.conf_budget(conflicts)
        answer: bool | None = self._solver.solve_limited()
        return answer

    def learn_from(self, assumptions: Sequence[int], conflicts: int) -> None:
        """Search for a while with these literals taken as true, for the sake of what the solver learns."""
        self._solver.conf_budget(conflicts)
        self._solver.solve_limited(assumptions)

    def model(self) -> set[int]:
        return set(self._solver.get_model() or ())

    def proof(self, places: Sequence[int] | None = None) -> list[str]:
        """The refutation, where the i-th clause that was added has the id `places[i]` (by default i + 1)."""
        places = range(1, self._count + 1) if places is None else places
        if self._empty is not None:  # the solver writes nothing for an empty input clause
            return [f"{len(places) + 1} 0 {places[self._empty]} 0"]
        pysolvers.flushpr(self._stream)
        self._trace.seek(0)
        return trim(self._trace, places)


def solve_clauses(clauses: Sequence[Sequence[int]]) -> set[int] | list[str]:
    """The true literals of a model, or the lines of an LRAT refutation."""
    with Cadical() as solver:
        solver.add(clauses)
        while (answer := solver.step()) is None:
            pass
        return solver.model() if answer else solver.proof()
