"""CaDiCaL with an LRAT trace. All use of python-sat's private interface is in this file."""

import ctypes
import os
import sys
import tempfile
from collections.abc import Iterable, Sequence
from types import TracebackType
from typing import Any, Self

import pysolvers

from certsort.model.libraries import private_part
from certsort.proofs.trimming import Trimmed

SLICE = 5000  # conflicts; CaDiCaL holds the GIL, so it must come up for air for a worker to hear its parent
PARTS = ("new", "set", "tracepr", "add_cl", "cbudget", "solve_lim", "model", "del")

_address = ctypes.PYFUNCTYPE(ctypes.c_void_p, ctypes.py_object, ctypes.c_char_p)(
    ("PyCapsule_GetPointer", ctypes.pythonapi)
)
_libc = ctypes.CDLL("ucrtbase" if sys.platform == "win32" else None)


class Cadical:
    def __init__(self, **options: int) -> None:
        for name in ("flushpr", *(f"cadical195_{part}" for part in PARTS)):
            private_part("python-sat", pysolvers, name)
        self._solver: Any = pysolvers.cadical195_new()
        for option, value in (options | {"lrat": 1, "binary": 0}).items():  # before the file, or the trace is DRAT
            pysolvers.cadical195_set(self._solver, option, value)
        self._trace = tempfile.TemporaryFile()  # noqa: SIM115 - closed by __exit__
        # python-sat opens a C stream on the descriptor and never closes it. It gets its own, which __exit__ closes.
        self._descriptor = os.dup(self._trace.fileno())
        self._stream = pysolvers.cadical195_tracepr(self._solver, self._descriptor)
        self._count = 0
        self._satisfied = False
        self._empty: int | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(
        self, kind: type[BaseException] | None, error: BaseException | None, trace: TracebackType | None
    ) -> None:
        pysolvers.cadical195_del(self._solver, self._descriptor)
        self._solver = None
        _libc.fclose(ctypes.c_void_p(_address(self._stream, None)))
        self._trace.close()

    def add(self, clauses: Iterable[Sequence[int]]) -> None:
        for clause in clauses:
            if not clause:
                self._empty = self._count
            pysolvers.cadical195_add_cl(self._solver, clause)
            self._count += 1

    def step(self, conflicts: int = SLICE) -> bool | None:
        """Search for a while. None means not decided yet."""
        if self._empty is not None:
            return False
        return self._search((), conflicts)

    def learn_from(self, assumptions: Sequence[int], conflicts: int) -> None:
        """Search for a while with these literals taken as true, for the sake of what the solver learns."""
        self._search(assumptions, conflicts)

    def _search(self, assumptions: Sequence[int], conflicts: int) -> bool | None:
        pysolvers.cadical195_cbudget(self._solver, conflicts)
        # The 0 says "not the main thread". Else python-sat takes over SIGINT, and jumps out of its handler with the
        # signal still blocked. This way Python raises KeyboardInterrupt when the slice ends.
        status = pysolvers.cadical195_solve_lim(self._solver, assumptions, 0)
        self._satisfied = status > 0
        return self._satisfied if status else None

    def model(self) -> set[int]:
        return set(pysolvers.cadical195_model(self._solver) or ()) if self._satisfied else set()

    def proof(self) -> list[str]:
        """The refutation, where the clauses have the ids 1, 2, ... in the order in which they were added."""
        return self.trimmed().lines(range(1, self._count + 1), self._count)

    def trimmed(self) -> Trimmed:
        if self._empty is not None:  # the solver writes nothing for an empty input clause
            return Trimmed([b"%d 0 %d 0" % (self._count + 1, self._empty + 1)], self._count)
        pysolvers.flushpr(self._stream)
        self._trace.seek(0)
        return Trimmed(self._trace, self._count)


def solve_clauses(clauses: Sequence[Sequence[int]]) -> set[int] | list[str]:
    """The true literals of a model, or the lines of an LRAT refutation."""
    with Cadical() as solver:
        solver.add(clauses)
        while (answer := solver.step()) is None:
            pass
        return solver.model() if answer else solver.proof()
