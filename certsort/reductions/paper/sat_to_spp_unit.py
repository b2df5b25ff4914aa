"""From SAT to MD-SPP with target 1, which the paper leaves open. docs/unit-target.md has the argument.

With one sort point each, the plan is one walk along a spine. Each gap of the spine has two floaters, and a floater is
early if the walk takes it in its gap. The late ones come after the spine's end, and stand for the true literals.
With m clauses of three there are 6m + 1 facilities and 7m routes, so the size is quadratic.
"""

from collections.abc import Iterable, Iterator
from itertools import chain, count, pairwise
from typing import NamedTuple

from certsort.model.instance import SPP, Instance, Lane, Path
from certsort.reductions.paper.two_two import Assignment, Clauses, is_true, variables
from certsort.reductions.reduction import require_room


class Floater(NamedTuple):
    name: str
    literal: int  # 0 for a clause's w, which stands for none


Gap = tuple[Floater, Floater]


def to_three(clauses: Clauses) -> list[list[int]]:
    """Clauses of exactly three literals, which may repeat. New variables come after the source's."""
    fresh, pieces = count(max(variables(clauses), default=0) + 1), []
    for clause in clauses:
        if not clause:
            link = next(fresh)
            pieces += [[link] * 3, [-link] * 3]
            continue
        piece = [*clause[:3], clause[-1], clause[-1]][:3]
        for literal in clause[3:]:
            link = next(fresh)
            pieces.append([*piece[:2], link])
            piece = [-link, piece[2], literal]
        pieces.append(piece)
    return pieces


def gaps_of(triples: Clauses) -> list[Gap]:
    gaps = []
    for number, (p, q, r) in enumerate(triples):
        gaps.append((Floater(f"c{number}.p", p), Floater(f"c{number}.w", 0)))
        gaps.append((Floater(f"c{number}.q", q), Floater(f"c{number}.r", r)))
    return gaps


def routes(gaps: list[Gap]) -> Iterator[Path]:
    spine = [f"z{number}" for number in range(len(gaps) + 1)]
    stretches = [(a.name, b.name, end) for (a, b), end in zip(gaps, spine[1:])]
    for number, (a, b) in enumerate(gaps):
        yield spine[number], a.name, b.name, spine[number + 1]
        if number % 2 == 0:
            yield spine[number], b.name, a.name, spine[number + 1]
        for floater, other in ((a, b), (b, a)):
            onward = list(chain(*stretches[number + 1 :]))
            if not floater.literal:
                onward[:2] = onward[1::-1]
            before = [x.name for x in chain(*gaps[:number]) if not x.literal or x.literal != -floater.literal]
            yield spine[number], other.name, spine[number + 1], *onward, *before, floater.name


def instance(clauses: Clauses) -> Instance:
    triples = to_three(clauses)
    require_room(100 * len(triples) ** 2)  # the routes have about 20 m² stops
    commodities = [{"source": route[0], "destination": route[-1], "route": route} for route in routes(gaps_of(triples))]
    return Instance.from_dict({"problem": SPP, "target": 1, "commodities": commodities})


def forward(clauses: Clauses, assignment: Assignment) -> set[Lane]:
    values = {variable: is_true(assignment, variable) for variable in variables(clauses)}
    triples = to_three(clauses)
    for first, second, last in triples:  # a new variable is true where its piece needs it
        values.setdefault(abs(last), not (is_true(values, first) or is_true(values, second)))
    gaps, late = gaps_of(triples), []
    for (p, w), (q, r) in zip(gaps[::2], gaps[1::2]):
        true = next(floater for floater in (p, q, r) if is_true(values, floater.literal))
        late += [p.name] if true is p else [w.name, true.name]
    walk, is_late = ["z0"], set(late)
    for number, gap in enumerate(gaps, 1):
        walk += [*(floater.name for floater in gap if floater.name not in is_late), f"z{number}"]
    return set(pairwise(walk + late))


def back(clauses: Clauses, lanes: Iterable[Lane]) -> dict[int, bool]:
    """A variable is true if a late floater stands for it."""
    gaps, onward = gaps_of(to_three(clauses)), dict(lanes)
    early, facility = set(), "z0"
    while facility != f"z{len(gaps)}":
        early.add(facility)
        facility = onward.pop(facility)
    true = {floater.literal for floater in chain(*gaps) if floater.name not in early}
    return {variable: variable in true for variable in variables(clauses)}
