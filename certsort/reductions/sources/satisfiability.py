"""Satisfiability. A source is a list of clauses, and a solution maps variables to their values."""

import random
from collections.abc import Iterator, Sequence
from itertools import combinations, permutations, product
from typing import Any

from certsort.checker import BadInput, Rejected
from certsort.checker.limits import Meter
from certsort.checker.lrat import check_lrat
from certsort.checker.reading import each, show
from certsort.engines.drivers.cadical import Cadical
from certsort.formats.atomic import FileName
from certsort.formats.formulas.dimacs import dimacs_text, read_dimacs
from certsort.reductions.deadlines import require_time
from certsort.reductions.paper.two_two import Assignment, Clauses, is_true, is_two_two, variables
from certsort.reductions.sources import edge_formulas
from certsort.reductions.sources.parts import Part
from certsort.reductions.sources.problem import Problem


class Satisfiability(Problem):
    name = "sat"
    suffix = ".cnf"
    small_size = 2

    def __init__(self, *, two_two: bool = False) -> None:
        self.two_two = two_two  # the reduction gets its clauses in that form, so that is where they must be on the edge

    def parse(self, data: Any) -> list[list[int]]:
        return each("clauses", data, lambda clause: each("literals", clause, _literal))

    def read(self, path: FileName) -> list[list[int]]:
        return read_dimacs(path)

    def text(self, source: Clauses) -> str:
        return dimacs_text(source)

    def search(self, source: Clauses) -> Assignment | None:
        evidence = self.decide(source)
        return self.solution(evidence) if evidence["answer"] == "yes" else None

    def decide(self, source: Clauses, deadline: float | None = None) -> dict[str, Any]:
        with Cadical() as solver:
            solver.add(_compact(source))
            try:
                require_time(deadline)
                while (answer := solver.step()) is None:
                    require_time(deadline)
            except TimeoutError:
                return {"answer": "unknown"}
            if not answer:
                return {"answer": "no", "lrat": _restored(solver.proof(), variables(source))}
            true = solver.model()
        return {"answer": "yes", "solution": [n if new in true else -n for new, n in enumerate(variables(source), 1)]}

    def solution(self, evidence: dict[str, Any]) -> Assignment:
        return {abs(literal): literal > 0 for literal in each("solution", evidence["solution"], _literal)}

    def require_no(self, source: Clauses, evidence: dict[str, Any]) -> None:
        meter = Meter()
        meter.spend(-100 * sum(len(clause) + 1 for clause in source), "reading the formula")
        check_lrat(source, evidence["lrat"], meter)

    def solves(self, source: Clauses, solution: Assignment) -> bool:
        return all(any(is_true(solution, literal) for literal in clause) for clause in source)

    def small(self, size: int) -> Iterator[list[list[int]]]:
        """Sets of up to `size` clauses over `size` variables."""
        if size > 4:
            raise BadInput(f"there are millions of formulas up to size {size}; the most is 4")
        signs = product((0, 1, -1), repeat=size)
        clauses = sorted((tuple(s * name for name, s in enumerate(row, 1) if s) for row in signs), key=len)
        renamings = [
            {
                sign * name: sign * flip * new
                for name, (new, flip) in enumerate(zip(order, flips), 1)
                for sign in (1, -1)
            }
            for order in permutations(range(1, size + 1))
            for flips in product((1, -1), repeat=size)
        ]
        places = {frozenset(clause): place for place, clause in enumerate(clauses)}
        images = [[places[frozenset(new[n] for n in clause)] for clause in clauses] for new in renamings]
        for count in range(1, size + 1):
            for formula in map(list, combinations(range(len(clauses)), count)):
                if all(sorted(image[place] for place in formula) >= formula for image in images):  # first of its kind
                    yield [list(clauses[place]) for place in formula]

    def sample(self, rng: random.Random, answer: bool) -> list[list[int]]:
        """Random (2,2) formulas are nearly all satisfiable, so NOs and near misses come from short clauses."""
        exact = answer and rng.random() < 0.4
        while True:
            clauses = _random_two_two(rng) if exact else _random_short(rng)
            if not exact and answer:  # a NO but for one clause, so that it has few models
                if self.search(clauses) is not None:
                    continue
                clauses.pop()
            if (self.search(clauses) is not None) == answer:
                return clauses

    def edge(self, rng: random.Random, answer: bool) -> list[list[int]]:
        return next(self.on_edge(rng, [answer]))

    def on_edge(self, rng: random.Random, answers: Sequence[bool]) -> Iterator[list[list[int]]]:
        return edge_formulas.on_edge(rng, answers, two_two=self.two_two)

    def parts(self, source: Clauses, answer: bool) -> list[Part]:
        return edge_formulas.parts(source, answer)

    def smaller(self, source: list[list[int]]) -> Iterator[list[list[int]]]:
        width = len(source) // 2
        while width:
            yield from (source[:start] + source[start + width :] for start in range(0, len(source), width))
            width //= 2
        for place, clause in enumerate(source):
            for gone in range(len(clause)):
                yield [*source[:place], clause[:gone] + clause[gone + 1 :], *source[place + 1 :]]

    def size(self, source: Clauses) -> int:
        return sum(1 + len(clause) for clause in source)


def _compact(clauses: Clauses) -> list[list[int]]:
    """The variables become 1, 2, ..., since a solver makes room for all up to the highest."""
    new = {sign * name: sign * number for number, name in enumerate(variables(clauses), 1) for sign in (1, -1)}
    return [[new[literal] for literal in clause] for clause in clauses]


def _restored(lines: list[str], names: list[int]) -> list[str]:
    """A proof about the compact formula, in the variables of the original."""
    old = {f"{sign}{number}": f"{sign}{name}" for number, name in enumerate(names, 1) for sign in ("", "-")}
    restored = []
    for words in map(str.split, lines):
        end = 1 if words[1] == "d" else words.index("0")
        restored.append(" ".join([words[0], *map(old.__getitem__, words[1:end]), *words[end:]]))
    return restored


def _literal(value: Any) -> int:
    if type(value) is not int or not value:
        raise Rejected(f"a literal is an integer other than 0, not {show(value)}")
    return value


def _random_two_two(rng: random.Random) -> list[list[int]]:
    literals = [sign * name for name in range(1, rng.choice((3, 6, 9)) + 1) for sign in (1, 1, -1, -1)]
    while True:
        rng.shuffle(literals)
        clauses = [literals[start : start + 3] for start in range(0, len(literals), 3)]
        if is_two_two(clauses):
            return clauses


def _random_short(rng: random.Random) -> list[list[int]]:
    lengths = rng.choices((1, 2, 3), (3, 4, 2), k=rng.randint(2, 5))
    return [[name * rng.choice((1, -1)) for name in rng.sample((1, 2, 3), length)] for length in lengths]
