import threading
import time
from dataclasses import replace

import pytest

from certsort import BadInput
from certsort.reductions import lookup, validate, validate_many

STAR = lookup("hitting-set-to-star")
HIT = {"sets": [["a"], ["b"]], "budget": 2}


def hangs(*_):
    while True:
        try:
            time.sleep(0.01)
        except Exception:
            continue


def fails(*_):
    return {}["absent"]


def test_an_exception_in_a_map_shows_its_file_and_line():
    place = f"test_users_code.py, line {fails.__code__.co_firstlineno + 1}, in fails"
    with pytest.raises(BadInput, match=place):
        validate(replace(STAR, instance_map=fails), HIT)
    for part in ("forward_map", "back_map"):
        assert place in validate(replace(STAR, **{part: fails}), HIT, z3=False).faults[0]


@pytest.mark.parametrize("part", ["instance_map", "forward_map", "back_map"])
def test_a_map_that_hangs_is_stopped_and_the_source_is_unknown(part):
    found = validate(replace(STAR, **{part: hangs}), HIT, time_limit=0.5, z3=False)
    assert found.outcome == "unknown" and "was stopped after 1 s" in found.notes[-1] and "in hangs" in found.notes[-1]


def test_the_run_goes_on_after_a_hang_and_needs_no_main_thread():
    mine = replace(STAR, instance_map=lambda source: STAR.reduce(source) if source["budget"] else hangs())
    outcomes = []

    def run():
        results = validate_many(mine, [("hangs", HIT | {"budget": 0}), ("hit", HIT)], time_limit=2, z3=False, jobs=1)
        outcomes.extend(found.outcome for found in results)

    thread = threading.Thread(target=run, daemon=True)
    thread.start()
    thread.join(120)
    assert outcomes == ["unknown", "preserved"]
