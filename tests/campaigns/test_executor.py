import json
import os
import signal
import subprocess
import sys
from contextlib import closing
from functools import partial
from itertools import count, islice
from pathlib import Path

import pytest

from certsort import BadInput, Rejected
from certsort.campaigns.executor import Executor, Finished
from certsort.model.errors import SolverFailed
from tests.campaigns import tasks
from tests.campaigns.processes import alive, logged, wait_for

ROOT = Path(__file__).parents[2]
ENVIRONMENT = os.environ | {"PYTHONPATH": str(ROOT)}


@pytest.mark.parametrize("jobs", [1, 3, None])
def test_every_task_gives_one_result(jobs):
    results = Executor(jobs=jobs).run(tasks.square, ((str(n), n) for n in range(30)), campaign={})
    assert sorted(results) == sorted(Finished(str(n), n * n) for n in range(30))


def test_tasks_are_read_lazily_and_values_come_back_as_json_would_give_them():
    endless = ((str(n), n) for n in count(1))
    with closing(Executor(jobs=2).run(partial(divmod, 7), endless, campaign={}, ordered=True)) as results:
        assert [finished.value for finished in islice(results, 3)] == [[7, 0], [3, 1], [2, 1]]


@pytest.mark.parametrize(("ordered", "keys"), [(True, ["slow", "quick"]), (False, ["quick", "slow"])])
def test_results_come_as_they_finish_unless_ordered(tmp_path, ordered, keys):
    gate = tmp_path / "gate"
    work = [("slow", {"until": str(gate)}), ("quick", {})]
    results = Executor(jobs=2).run(tasks.act, work, campaign={}, ordered=ordered, verify=lambda *_: gate.touch())
    assert [finished.key for finished in results] == keys


def test_a_crash_or_an_error_costs_one_task():
    work = [("crash", {"crash": True}), ("raise", {"raise": "oh"}), ("set", {"value": {1}}), ("fine", {"value": 1})]
    crash, error, no_json, fine = Executor(jobs=1).run(tasks.act, work, campaign={})
    assert isinstance(crash.error, SolverFailed) and "signal 9" in str(crash.error)
    assert isinstance(error.error, ValueError) and isinstance(no_json.error, TypeError)
    assert fine == Finished("fine", 1)


def test_a_task_is_killed_at_the_time_limit(tmp_path):
    work = [("endless", {"until": str(tmp_path / "never")})]
    [finished] = Executor().run(tasks.act, work, campaign={}, time_limit=0.2)
    assert isinstance(finished.error, TimeoutError)


def test_a_value_that_fails_verification_is_an_error_and_is_not_journalled(tmp_path):
    def verify(key, value):
        if value == 4:
            raise Rejected("not this one")
        return -value

    journal = tmp_path / "journal"
    good, bad = Executor(jobs=1, journal=journal).run(tasks.square, [("a", 1), ("b", 2)], campaign={}, verify=verify)
    assert good.value == -1 and isinstance(bad.error, Rejected)
    assert list(map(json.loads, journal.read_text().splitlines()[1:])) == [{"key": "a", "value": 1}]


def test_misuse_is_named():
    def in_main(_):
        pass

    in_main.__module__ = "__main__"
    with pytest.raises(BadInput, match="move it to a module"):
        list(Executor().run(in_main, [], campaign={}))
    with pytest.raises(BadInput, match="two tasks have the key 'a'"):
        list(Executor().run(tasks.square, [("a", 1), ("a", 2)], campaign={}))
    with pytest.raises(BadInput, match="at least 1"):
        Executor(jobs=0)


UNGUARDED = """
import json, multiprocessing
from certsort.campaigns.executor import Executor
from tests.campaigns.tasks import least_target
multiprocessing.set_start_method("spawn")
print([item.value for item in Executor().run(least_target, [("a", json.load(open(%r)))], campaign={})])
"""


@pytest.mark.parametrize("notebook", [False, True])
def test_tasks_can_solve_under_spawn_without_a_main_guard_or_a_main_file(tmp_path, notebook):
    source = UNGUARDED % str(ROOT / "tests/cases/figure1-spp.json")
    (tmp_path / "script.py").write_text(source)
    command = [sys.executable, "-" if notebook else tmp_path / "script.py"]
    done = subprocess.run(command, input=source, capture_output=True, text=True, env=ENVIRONMENT, timeout=300)
    assert (done.stdout, done.stderr) == ("[2]\n", "")


ENDLESS = """
import signal, sys
from certsort.campaigns.executor import Executor
from tests.campaigns.tasks import act_in_child
signal.signal(signal.SIGINT, signal.default_int_handler)
list(Executor(jobs=2).run(act_in_child, [(key, {"log": "log", "until": "never"}) for key in "abc"], campaign={}))
"""


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGKILL])
def test_a_stopped_campaign_leaves_no_child_or_grandchild(tmp_path, stop):
    command = [sys.executable, "-c", ENDLESS]
    with subprocess.Popen(command, cwd=tmp_path, env=ENVIRONMENT, stderr=subprocess.DEVNULL) as process:
        try:
            wait_for(lambda: len(logged(tmp_path / "log")) == 2)
        finally:
            process.send_signal(stop)
    family = {member for _, *members in logged(tmp_path / "log") for member in members}
    assert len(family) == 4
    wait_for(lambda: not any(map(alive, family)), 30)
