"""The copied checker against files that try to exhaust it, in a process with caps on memory and CPU time."""

import sys

import pytest

if sys.platform != "linux":
    pytest.skip("the caps are set as Linux sets them", allow_module_level=True)

from tests.checker.builders import cases
from tests.checker.hostile import GREEDY, QUICK, run_checker, write


@cases(QUICK)
def test_a_huge_value_costs_little(tmp_path, case):
    make, status, words = case
    files = write(tmp_path, make())
    run = run_checker(files, seconds=10, megabytes=200)
    files[1].unlink()  # a sparse file of 1 TiB is no thing to leave behind
    assert run.status == status and words in run.output and run.output.count("\n") == 1
    assert status == 0 or str(tmp_path) in run.output


@cases(GREEDY)
def test_greedy_work_stops_at_the_limit(tmp_path, case):
    """A tenth of the default limit, under a tenth of 2 GB; `python -m tests.checker.hostile` runs the default."""
    run = run_checker(write(tmp_path, case()), seconds=10, megabytes=200, WORK=5_000_000)
    assert run.status == 1 and "set CERTSORT_MAX_WORK to raise it" in run.output


def test_a_step_frees_the_network_before_it(tmp_path):
    run = run_checker(write(tmp_path, GREEDY["many steps"]()), seconds=10, megabytes=60, WORK=5_000_000)
    assert run.status == 1 and "set CERTSORT_MAX_WORK to raise it" in run.output


def test_too_little_memory_is_no_verdict(tmp_path):
    run = run_checker(write(tmp_path, GREEDY["clauses of a long route"]()), seconds=10, megabytes=80)
    assert (run.status, run.output) == (3, "stopped: MemoryError\n")
