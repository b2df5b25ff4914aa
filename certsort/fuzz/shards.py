"""A run is a row of shards. Each has a seed of its own, so its cases do not depend on where or when it runs.

Cases come from `random.Random`, not from Hypothesis, whose draws depend on the modules that a process has loaded. They
also use only Z3's verdicts, never its plans or cores, which depend on what it solved before.
"""

import atexit
import math
import random
from collections import Counter
from typing import Any, NamedTuple

from certsort.fuzz.cases import draw_cases
from certsort.fuzz.confirmation import investigate
from certsort.fuzz.judge import Fault, Judge
from certsort.fuzz.relations import trivial_answer
from certsort.fuzz.scope import Settings
from certsort.fuzz.shapes import Dice
from certsort.fuzz.subjects.kinds import Subject, open_subject

VERSION = 1  # raise it when a seed comes to mean other cases, so that old journals are refused
SIZE = 50
COUNTS = ("yes", "no", "trivial", "skipped")
SHARES = {"yes": 0.42, "no": 0.42, "trivial": 0.16}
PATIENCE = 400  # draws in a row that give no case; then the shares are dropped, and after as many again, the shard

_kept: dict[str, Subject] = {}


class Shard(NamedTuple):
    number: int
    size: int


def run_shard(subject: Subject, settings: Settings, shard: Shard) -> dict[str, Any]:
    """The JSON-ready counts, and the first finding."""
    rng = random.Random(f"{settings.seed}/{shard.number}")
    dice = Dice(lambda count: int(rng.random() * count))  # only `random()` is promised to stay the same across Pythons
    judge = Judge(subject, settings)
    counts = Counter(dict.fromkeys(COUNTS, 0))
    room = {kind: math.ceil(share * shard.size) for kind, share in SHARES.items()}
    left, idle = shard.size, 0
    try:
        while left and idle < 2 * PATIENCE:
            idle += 1
            if idle == PATIENCE:
                room = dict.fromkeys(SHARES, shard.size)
            for instance, answer in draw_cases(dice, judge, trivial=counts["trivial"] < room["trivial"]):
                kind = "trivial" if trivial_answer(instance) is not None else "yes" if answer else "no"
                if left and counts[kind] < room[kind]:
                    if judge.examine(instance, answer if settings.oracle else None) is None:
                        counts["skipped"] += 1
                    else:
                        counts[kind] += 1
                        left, idle = left - 1, 0
    except Fault as fault:
        return {**counts, "finding": investigate(judge, fault).to_dict()}
    return {**counts, "finding": None}


def run_in_worker(run: str, folder: str, settings: Settings, shard: Shard) -> dict[str, Any]:
    """The method's process is kept from shard to shard of one run, since its imports can cost more than a shard."""
    if run not in _kept:
        _close_kept()
        _kept[run] = open_subject(settings, folder)
    return run_shard(_kept[run], settings, shard)


@atexit.register
def _close_kept() -> None:
    while _kept:
        _kept.popitem()[1].close()
