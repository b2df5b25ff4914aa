"""Give both checkers damaged certificates and changed instances, and require the same verdict.

python -m tests.verified.comparison [COUNT [SEED]]
"""

import json
import random
import sys
from collections import Counter

from certsort.checker import BadInput, Rejected, check
from certsort.checker.instance import Instance
from certsort.checker.limits import OverLimit
from certsort.verified.running import run
from tests.checker.damage import can_overclaim, copy, damage, neighbour, overclaim, subject
from tests.verified.batch import ask, looping_program


def compare(program, data, certificate, run=run):
    """Return "accepted" or "rejected" if both say so, or "at a limit" if the Python checker gives no verdict."""
    try:
        expected = check(Instance.from_dict(data), certificate)
    except (BadInput, Rejected) as error:
        if isinstance(error, OverLimit) or "CERTSORT_MAX" in str(error):
            return "at a limit"
        expected = error
    found = run(program, data, certificate)
    both_reject = isinstance(expected, Exception) and isinstance(found, Rejected)
    assert both_reject or (type(found), found) == (type(expected), expected), (
        f"Python: {expected!r}\nverified: {found!r}\n{json.dumps(data)}\n{json.dumps(certificate)}"
    )
    return "rejected" if both_reject else "accepted"


def damaged(rng, value):
    changed = copy(value)
    while json.dumps(changed) == json.dumps(value):
        for _ in range(rng.choice([1, 1, 1, 2, 3])):
            damage(rng, changed)
    return changed


def campaign(program, seed, count, tries, run=run):
    """Run until `count` certificates have been damaged. Return how each trial ended, by (change, kind, outcome)."""
    rng, tally = random.Random(seed), Counter()
    while count > 0:
        data, certificates = subject(rng)
        for kind, certificate in certificates if data["commodities"] else ():
            tally["none", kind, compare(program, data, certificate, run)] += 1
            for change in (neighbour, damaged):
                tally["instance", kind, compare(program, change(rng, data), certificate, run)] += 1
            for _ in range(tries):
                changed = copy(certificate)
                if can_overclaim(changed) and rng.random() < 0.15:
                    overclaim(changed)
                tally["certificate", kind, compare(program, data, damaged(rng, changed), run)] += 1
            count -= tries
    return tally


def main(count="200000", seed="0"):
    with looping_program() as program:
        tally, totals = campaign(program, int(seed), int(count), tries=20, run=ask), Counter()
    for (change, kind, outcome), number in sorted(tally.items()):
        print(f"{number:9,}  changed: {change}; {kind}; {outcome}")
        totals[change, outcome] += number
    for (change, outcome), number in sorted(totals.items()):
        print(f"{number:9,}  changed: {change}; in all; {outcome}")


if __name__ == "__main__":
    main(*sys.argv[1:])
