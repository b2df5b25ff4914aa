"""`solve` when things go wrong, and in unusual hosts."""

import json
import re
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import certsort
from certsort.engines.methods import prover
from certsort.model.outcomes import NoPlan
from certsort.solving import api, workers
from certsort.solving.race import Job
from tests.solving import faulty
from tests.solving.faulty import pigeons

FIGURE = Path(__file__).parent.parent / "cases" / "figure1-spp.json"


@pytest.fixture
def solve_with(monkeypatch, tmp_path):
    def run(name):
        monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
        monkeypatch.setattr(api, "Job", lambda *_: Job(getattr(faulty, name)))
        return certsort.solve(pigeons(3), "sat")

    return run


@pytest.mark.parametrize(("fault", "note"), [("crash", "signal 9"), ("exhaust_memory", "out of memory")])
def test_a_solver_that_dies_gives_unknown_and_keeps_its_plan(solve_with, fault, note):
    result = solve_with(fault)
    assert (result.answer, result.upper) == ("unknown", 3)
    assert note in result.notes[0]


@pytest.mark.parametrize("fault", ["bad_plan", "bad_proof"])
def test_work_that_the_checker_rejects_is_an_error_that_saves_the_instance(solve_with, fault):
    with pytest.raises(certsort.Disagreement, match="the checker rejected") as caught:
        solve_with(fault)
    saved = re.search("saved as (.*)", str(caught.value))[1]
    assert json.loads(Path(saved).read_text()) == pigeons(3)


def test_the_prover_does_not_paper_over_a_false_no():
    with pytest.raises(certsort.Disagreement, match="the prover found one"):
        prover.refute(certsort.read(FIGURE), 2, NoPlan(), "kernel")


@pytest.mark.parametrize("method", ["sat", "smt"])
def test_the_time_limit_stops_a_solver_and_leaves_verified_bounds(method):
    instance = pigeons(400)
    result = certsort.solve(instance, method, time_limit=1)
    assert certsort.check(instance, result.certificate).answer == result.answer == "unknown"
    assert result.lower <= 3 and result.upper in (None, 3)
    assert "the time limit was reached" in result.notes


def test_no_time_at_all_is_unknown_and_never_no():
    result = certsort.solve(pigeons(3) | {"target": 2}, time_limit=0)
    assert result.answer == "unknown"


def test_progress_hears_only_of_verified_bounds():
    heard = []
    result = certsort.solve(pigeons(3), progress=heard.append)
    assert heard[-1] == certsort.check(pigeons(3), result.certificate)


def test_two_threads():
    instances = [pigeons(3), certsort.read(FIGURE)] * 3
    with ThreadPoolExecutor(2) as pool:
        assert [result.upper for result in pool.map(certsort.solve, instances, ["sat"] * 6)] == [3, 2] * 3


def test_an_idle_worker_that_was_killed_is_replaced():
    certsort.solve(pigeons(3), "sat")
    workers.stop_all()
    assert certsort.solve(pigeons(3), "sat").answer == "optimal"


SCRIPT = f"""
import multiprocessing
multiprocessing.set_start_method("spawn")
import certsort
print(certsort.solve(certsort.read({str(FIGURE)!r}), "sat").answer)
"""


@pytest.mark.parametrize("host", ["a script without a main guard", "no main file, as in a notebook"])
def test_workers_under_spawn(host, tmp_path):
    (tmp_path / "script.py").write_text(SCRIPT)
    command = [sys.executable, "script.py" if "script" in host else "-"]
    done = subprocess.run(command, input=SCRIPT, cwd=tmp_path, capture_output=True, text=True, timeout=120)
    assert (done.stdout, done.stderr) == ("optimal\n", "")
