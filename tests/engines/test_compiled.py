"""The inner loops give the same results compiled and as Python, and stale machine code never runs."""

import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from certsort.engines import compiled

PROGRAM = """
import json, certsort
from certsort.engines import compiled, descent
from certsort.engines.progress import Bounds
from certsort.families import parcel_network
from certsort.model.outcomes import Plan
from certsort.preferences import choosing, cooling

descent.SLICE = cooling.SLICE = 20_000
choosing.WORK = 50_000
instance, bounds, plans = certsort.Instance.from_dict(parcel_network(150, 1)), Bounds(None), []
for event in descent.search(instance, bounds):
    plans += [event.lanes] if bounds.record(instance, event) and isinstance(event, Plan) else []
    if bounds.settled:
        break
choice = choosing.Choosing(instance.with_target(bounds.upper), plans[-1], "few-sorts", None, None)
choice.improve(None)
result = certsort.solve(instance)
same = [sorted(plans[-1]), sorted(choice.lanes), result.answer, result.upper]
print(json.dumps({"compiled": compiled.is_compiled(), "notes": result.notes, "same": same}))
"""
needs_compiler = pytest.mark.skipif(not compiled.is_compiled(), reason="the inner loops are not compiled")


def run(program, **options):
    return json.loads(
        subprocess.run([sys.executable, "-c", program], capture_output=True, check=True, **options).stdout
    )


@needs_compiler
def test_python_makes_the_same_moves_and_says_once_that_it_is_slow():
    fast, slow = (run(PROGRAM, env=os.environ | {"CERTSORT_COMPILED": switch}) for switch in "10")
    assert fast["same"] == slow["same"] and fast["same"][2] == "optimal"
    assert (fast["compiled"], fast["notes"]) == (True, [])
    assert (slow["compiled"], slow["notes"]) == (False, [compiled.SLOW])


def test_a_constant_of_more_than_32_bits_stays_a_c_number():
    building = pytest.importorskip("certsort.engines.compiled.building", exc_type=ImportError)
    text = building.Translator().translated("engines.plans.state")
    assert set(re.findall(r"4000000000000000000\w*", text)) == {"4000000000000000000LL"}


@needs_compiler
def test_an_extension_that_was_built_from_other_source_is_not_used(tmp_path):
    shutil.copytree(compiled.ROOT, tmp_path / "certsort")
    program = "from certsort.engines.compiled import is_compiled; print(int(is_compiled()))"
    assert run(program, cwd=tmp_path) == 1
    edited = Path(tmp_path, "certsort", "engines", "plans", "weighting.py")
    edited.write_text(edited.read_text().replace("TENURE = ", "TENURE = 1 + "))
    assert run(program, cwd=tmp_path) == 0


def test_solving_a_network_loads_no_numerical_library():
    program = """
import certsort, json, sys
from certsort.families import parcel_network
print(json.dumps([certsort.solve(parcel_network(40)).answer, {"numpy", "highspy", "z3"}.isdisjoint(sys.modules)]))
"""
    assert run(program) == ["optimal", True]
