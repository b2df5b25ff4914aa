"""Formulas on the edge between YES and NO, and the parts of a formula that matter.

A NO is minimal: without any one clause it has a model. A YES is fragile: a chain of its clauses each
hang on one literal. Nothing here is a verdict: the validator decides each source again, with evidence.
"""

import random
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import chain, product

from pysat.solvers import Minisat22

from certsort.reductions.paper.two_two import FORCER, Clauses, is_two_two, variables
from certsort.reductions.sources.parts import Part, examined

CONFLICTS = 2000  # for one question; a part that takes more is not counted as one that matters

Hanging = list[tuple[list[int], int | None]]  # each clause, with the literal on which it hangs
Turns = Counter[tuple[object, ...]]  # how often each place has had a part that matters


def parts(clauses: Clauses, answer: bool) -> list[Part]:
    """In a NO: clauses to drop and variables to free. In a YES: literals to lose, and values to forbid."""
    names, count = variables(clauses), len(clauses)
    with _Asker(clauses) as asker:
        if answer:
            literals = [
                Part(
                    "literals", place, count, f"literal {inner + 1} of the {{}} clause", asker.hangs_on(place, literal)
                )
                for place in examined(count)
                for inner, literal in enumerate(clauses[place])
            ]
            return literals + [
                Part(
                    "values",
                    place,
                    len(names),
                    f"the value {word} of the {{}} variable",
                    asker.forces(sign * names[place]),
                )
                for place in examined(len(names))
                for sign, word in ((1, "true"), (-1, "false"))
            ]
        found = [
            Part("clauses", place, count, "the {} clause", asker.holds_without([place])) for place in examined(count)
        ]
        for place in examined(len(names)):
            own = [n for n, clause in enumerate(clauses) if names[place] in clause or -names[place] in clause]
            found.append(Part("variables", place, len(names), "the {} variable", asker.holds_without(own)))
        return found


def on_edge(rng: random.Random, answers: Sequence[bool], *, two_two: bool) -> Iterator[list[list[int]]]:
    """A formula for each answer. The clauses that hang on a literal go where such ones have stood least often."""
    turns: Turns = Counter()
    for answer in answers:
        if not answer:
            yield _renamed(_minimal_two_two(rng) if two_two else _minimal(rng), rng)
            continue
        clauses = _renamed(_fragile_two_two(rng) if two_two else _fragile(rng), rng)
        with _Asker(clauses) as asker:
            hanging = [(c, next((n for n in c if asker.hangs_on(place, n)), None)) for place, c in enumerate(clauses)]
        yield _arranged(_numbered(hanging, turns), turns, rng)


def _minimal(rng: random.Random) -> list[list[int]]:
    names = range(1, rng.randint(3, 5) + 1)
    clauses: list[list[int]] = []
    while _has_model(clauses):
        clauses.append([name * rng.choice((1, -1)) for name in rng.sample(names, rng.choice((2, 3, 3)))])
    for clause in list(clauses):
        if not _has_model(rest := [other for other in clauses if other is not clause]):
            clauses = rest
    return clauses


def _minimal_two_two(rng: random.Random) -> list[list[int]]:
    """One forcer makes a literal false, and another makes it true. Relays of four clauses may stand between them."""
    clauses, false = list(map(list, FORCER)), 8
    for _ in range(rng.choice((0, 0, 1, 2, 4))):
        pairs = list(product((false + 1, -false - 1), (false + 2, -false - 2)))
        thirds = rng.sample([false, false, -false - 3, -false - 3], 4)
        clauses += [[*pair, third] for pair, third in zip(pairs, thirds)]
        false += 3
    return clauses + [[false if n == -8 else n + false * (1 if n > 0 else -1) for n in row] for row in FORCER]


def _renamed(clauses: Clauses, rng: random.Random) -> list[list[int]]:
    """Other numbers and signs for the variables, and another order of clauses and literals."""
    names, new = variables(clauses), {}
    for name, number in zip(names, rng.sample(range(1, len(names) + 1), len(names))):
        new[name] = number * rng.choice((1, -1))
        new[-name] = -new[name]
    return [[new[n] for n in rng.sample(clause, len(clause))] for clause in rng.sample(clauses, len(clauses))]


def _fragile(rng: random.Random) -> list[list[int]]:
    """Each variable is forced true by earlier ones: some twice over, and the last up to six times."""
    names = list(range(1, rng.randint(4, 6) + 1))
    forced = [*names, *rng.sample(names[2:], 2), *names[-1:] * rng.choice((0, 0, 2, 4))]
    return [[name, *(-other for other in rng.sample(range(1, name), min(name - 1, 2)))] for name in forced]


def _fragile_two_two(rng: random.Random) -> list[list[int]]:
    """Two forcers give four false literals. A clause with two of them forces a new variable, which gives two more.

    The last four force two of those variables again, and the others' second occurrences fill clauses of their own.
    """
    while True:
        clauses = [[n + shift * (1 if n > 0 else -1) for n in row] for shift in (0, 8) for row in FORCER]
        false, names = [8, 16, 8, 16], list(range(17, 17 + rng.choice((8, 11, 11))))
        for name in names:
            while false[0] == false[1]:
                rng.shuffle(false)
            clauses.append([name, *false[:2]])
            false = rng.sample([*false[2:], -name, -name], 4)
        rng.shuffle(names)
        clauses += [[names.pop(), *false[:2]], [names.pop(), *false[2:]]]
        clauses += [names[start : start + 3] for start in range(0, len(names), 3)]
        if is_two_two(clauses):
            return clauses


def _numbered(hanging: Hanging, turns: Turns) -> Hanging:
    """The literals on which most clauses hang ask most of their gadgets, so they take turns at each number and sign."""
    loads = Counter(literal for _, literal in hanging if literal is not None)
    names = variables([clause for clause, _ in hanging])
    labels = {number: "last" if number == len(names) else number for number in range(1, len(names) + 1)}
    new: dict[int, int] = {}
    for literal in [*sorted(loads, key=loads.__getitem__, reverse=True), *names]:
        if literal not in new:
            load = loads[literal]
            free = [(number, sign) for number in labels if number not in new.values() for sign in (1, -1)]
            free.sort(key=lambda pair: pair[0] not in (1, len(names)))
            number, sign = min(free, key=lambda pair: turns["load", load, labels[pair[0]], pair[1]])
            turns["load", load, labels[number], sign] += 1
            new |= {literal: sign * number, -literal: -sign * number}
    return [([new[n] for n in clause], literal and new[literal]) for clause, literal in hanging]


def _arranged(hanging: Hanging, turns: Turns, rng: random.Random) -> list[list[int]]:
    """A reduction may take a clause's literals as they come or by their variables, so both orders take turns."""
    count = len(hanging)
    labels: list[object] = [*range(count - 1), "last"]
    placed: dict[int, list[int]] = {}
    for clause, literal in rng.sample(hanging, count):
        if literal is None:
            continue
        rank = sorted(clause, key=abs).index(literal)
        free = [place for place in range(count) if place not in placed]
        ends = [place for place in free if place in (0, count - 1)]
        place = min(ends or free, key=lambda place: (turns[labels[place], "rank", rank], turns[labels[place],]))
        inner = min(range(len(clause)), key=lambda inner: turns[labels[place], "inner", inner])
        turns.update([(labels[place], "rank", rank), (labels[place], "inner", inner), (labels[place],)])
        placed[place] = [other for other in clause if other != literal]
        placed[place].insert(inner, literal)
    rest = (clause for clause, literal in hanging if literal is None)
    return [placed[place] if place in placed else next(rest) for place in range(count)]


def _has_model(clauses: Clauses) -> bool:
    with Minisat22(bootstrap_with=clauses) as solver:
        return bool(solver.solve_limited(expect_interrupt=True))


class _Asker:
    """Many small questions about one formula. Each clause has a switch, which is a variable after the formula's own."""

    def __init__(self, clauses: Clauses) -> None:
        self.clauses, names = clauses, variables(clauses)
        self.number = {sign * name: sign * new for new, name in enumerate(names, 1) for sign in (1, -1)}
        self.switches = range(len(names) + 1, len(names) + len(clauses) + 1)
        rows = ([*map(self.number.__getitem__, clause), -switch] for clause, switch in zip(clauses, self.switches))
        self.solver = Minisat22(bootstrap_with=rows)
        self.possible: set[int] = set()  # literals that are true in some model

    def __enter__(self) -> "_Asker":
        return self

    def __exit__(self, *_: object) -> None:
        self.solver.delete()

    def ask(self, assumptions: Iterator[int]) -> bool | None:
        self.solver.conf_budget(CONFLICTS)
        # With `expect_interrupt`, python-sat leaves Ctrl-C to Python.
        answer: bool | None = self.solver.solve_limited(list(assumptions), expect_interrupt=True)
        return answer

    def holds_without(self, places: Sequence[int]) -> bool:
        return bool(self.ask(switch for place, switch in enumerate(self.switches) if place not in places))

    def forces(self, literal: int) -> bool:
        if (other := -self.number[literal]) in self.possible:
            return False
        if answer := self.ask(chain(self.switches, [other])):
            self.possible.update(self.solver.get_model())
        return answer is False

    def hangs_on(self, place: int, literal: int) -> bool:
        """Is every other literal of this clause false in every model?"""
        rest = list(self.clauses[place])
        rest.remove(literal)
        return all(self.forces(-other) for other in rest)
