import json
import socket
import threading
from pathlib import Path
from types import SimpleNamespace

import pytest

import certsort
from certsort import BadInput
from certsort.campaigns import cluster as cluster_module
from certsort.campaigns.executor import Executor
from certsort.model.errors import SolverFailed
from tests.campaigns import tasks
from tests.campaigns.processes import alive, logged, wait_for

CASES = Path(__file__).parent.parent / "cases"


def test_the_cluster_listens_on_loopback_alone(cluster):
    import psutil

    sockets = [
        item for node in [cluster.scheduler, *cluster.workers] for item in psutil.Process(node.pid).net_connections()
    ]
    assert {item.laddr.ip for item in sockets} == {"127.0.0.1"}


def test_tasks_on_the_cluster_can_solve(cluster):
    work = [(name, json.loads((CASES / f"figure1-{name}.json").read_text())) for name in ("spp", "rspp")]
    results = Executor(scheduler=cluster.address).run(tasks.least_target, work, campaign={})
    assert {finished.key: finished.value for finished in results} == {"spp": 2, "rspp": 1}


def test_a_crash_or_an_error_costs_one_task_and_no_worker(cluster):
    work = [("crash", {"crash": True}), ("raise", {"raise": "oh"}), ("fine", {"value": 1})]
    crash, error, fine = Executor(scheduler=cluster.address).run(tasks.act, work, campaign={}, ordered=True)
    assert isinstance(crash.error, SolverFailed) and str(error.error) == "oh" and fine.value == 1
    assert [worker.poll() for worker in cluster.workers] == [None, None]


def test_a_worker_killed_in_mid_run_loses_and_repeats_no_result(cluster, tmp_path):
    log, gate, journal = tmp_path / "log", tmp_path / "gate", tmp_path / "journal"
    work = [(str(n), {"value": n, "log": str(log), "until": str(gate if n > 3 else tmp_path)}) for n in range(12)]
    victim = cluster.workers[0]

    def kill_once_it_is_busy():
        try:
            wait_for(lambda: any(int(value) > 3 and parent == victim.pid for value, _, parent in logged(log)))
            cluster.kill(victim)
        finally:
            gate.touch()

    killer = threading.Thread(target=kill_once_it_is_busy)
    killer.start()
    results = list(Executor(scheduler=cluster.address, journal=journal).run(tasks.act, work, campaign={}))
    killer.join()
    assert victim.poll() == -9 and len(logged(log)) > 12
    assert sorted(finished.value for finished in results) == list(range(12))
    assert sorted(json.loads(line)["value"] for line in journal.read_text().splitlines()[1:]) == list(range(12))
    wait_for(lambda: not any(alive(process) for _, process, parent in logged(log) if parent == victim.pid))


def test_leaving_a_campaign_stops_its_tasks_on_the_cluster(cluster, tmp_path):
    log = tmp_path / "log"
    work = [("endless", {"log": str(log), "until": str(tmp_path / "never")}), ("quick", {"until": str(log)})]
    results = Executor(scheduler=cluster.address).run(tasks.act, work, campaign={})
    assert next(results).key == "quick"
    [(_, process, _)] = wait_for(lambda: logged(log))
    results.close()
    assert wait_for(lambda: not alive(process))


def test_a_worker_of_another_version_is_refused(cluster, monkeypatch):
    monkeypatch.setattr("certsort.__version__", "0.0.0")
    with pytest.raises(BadInput, match=r"cannot run certsort: a worker has version .* and this is 0\.0\.0"):
        list(Executor(scheduler=cluster.address).run(tasks.square, [("a", 1)], campaign={}))


def test_a_scheduler_that_is_not_there_is_bad_input(monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr(cluster_module, "CONNECT_SECONDS", 0.2)
    with socket.socket() as reserved:  # bound by this test, and not listening
        reserved.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{reserved.getsockname()[1]}"
        with pytest.raises(BadInput, match="cannot reach a Dask scheduler at " + address):
            list(Executor(scheduler=address).run(tasks.square, [("a", 1)], campaign={}))


def test_a_lost_scheduler_is_an_error_and_the_journal_resumes(cluster, tmp_path):
    gate, journal = tmp_path / "gate", tmp_path / "journal"
    work = [("quick", {"value": 1}), ("slow", {"value": 2, "until": str(gate)})]
    results = Executor(scheduler=cluster.address, journal=journal).run(tasks.act, work, campaign={})
    assert next(results).key == "quick"
    cluster.kill(cluster.scheduler)
    with pytest.raises(SolverFailed, match="lost the Dask scheduler"):
        next(results)
    gate.touch()
    resumed = Executor(journal=journal).run(tasks.act, work, campaign={}, ordered=True)
    assert [(finished.value, finished.resumed) for finished in resumed] == [(1, True), (2, False)]


def test_a_dask_without_its_table_of_tasks_names_the_versions_that_work(monkeypatch):
    monkeypatch.setattr(pytest.importorskip("distributed"), "get_worker", SimpleNamespace)
    with pytest.raises(SolverFailed, match=r"distributed \S+ lacks state\.tasks.* from 2025\.1 to"):
        cluster_module._run("key", b"", None, certsort.__version__)
