"""The border of a monotone question: the least allowances that are enough, and the greatest that are too little.

This is "dualize and advance". Ask about a greatest allowance that covers none of the least ones found so far. Either it
is too little, or it holds a new least one. The border can be exponentially large.
"""

from collections.abc import Callable
from operator import ge

Allowance = tuple[int, ...]  # how much there is of each of some things, such as sort points at shared facilities


def covers(allowance: Allowance, need: Allowance) -> bool:
    return all(map(ge, allowance, need))


def border(most: Allowance, spent: Callable[[Allowance], Allowance | None]) -> tuple[list[Allowance], list[Allowance]]:
    """The two lists, up to `most`. `spent` gives what some plan within an allowance takes, or None if there is none."""
    enough, too_little, refused, doubtful = list[Allowance](), list[Allowance](), list[Allowance](), [most]

    def ask(allowance: Allowance) -> Allowance | None:
        if any(covers(known, allowance) for known in refused):
            return None
        if (need := spent(allowance)) is None:
            refused.append(allowance)
        return need

    while doubtful:
        if (need := ask(doubtful[-1])) is None:
            too_little.append(doubtful.pop())
            continue
        for place in range(len(need)):
            while need[place] and (leaner := ask(_lowered(need, place, need[place] - 1))) is not None:
                need = leaner
        enough.append(need)
        kept = [allowance for allowance in doubtful if not covers(allowance, need)]
        limits = [(place, amount - 1) for place, amount in enumerate(need) if amount]
        below = {_lowered(allowance, *limit) for allowance in doubtful if covers(allowance, need) for limit in limits}
        known = [*below, *kept, *too_little]
        doubtful = sorted([*kept, *(one for one in below if sum(covers(other, one) for other in known) == 1)])
    return enough, too_little


def _lowered(allowance: Allowance, place: int, amount: int) -> Allowance:
    return (*allowance[:place], amount, *allowance[place + 1 :])
