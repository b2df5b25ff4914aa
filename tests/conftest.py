"""Fixtures that several folders of tests share."""

import json
import os
import signal
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
# Dask's own commands always open an HTTP port, by default on every interface. These keep each port on 127.0.0.1.
NODE = """
import asyncio, json, os, sys
from distributed import Scheduler, Worker

async def main(ready, scheduler=None):
    local = {"host": "127.0.0.1", "dashboard": False, "dashboard_address": "127.0.0.1:0"}
    async with Worker(scheduler, nthreads=1, **local) if scheduler else Scheduler(port=0, **local) as node:
        with open(ready + ".part", "w") as file:
            json.dump(node.address, file)
        os.replace(ready + ".part", ready)
        await asyncio.to_thread(sys.stdin.read)  # until the tests end, however they end
        os._exit(0)

asyncio.run(main(*sys.argv[1:]))
"""


class Cluster:
    """A real Dask scheduler at `address`, and its `workers` as processes."""

    def __init__(self, folder):
        self.folder, self.processes, self.workers = folder, [], []

    def start(self):
        self.scheduler, ready = self._spawn()
        self.address = self._await(self.scheduler, ready)

    def fill(self):
        """Bring the cluster to two live workers."""
        self.workers = [worker for worker in self.workers if worker.poll() is None]
        for worker, ready in [self._spawn(self.address) for _ in range(2 - len(self.workers))]:
            self._await(worker, ready)
            self.workers.append(worker)

    def kill(self, process):
        with suppress(ProcessLookupError):
            process.send_signal(signal.SIGKILL)
        process.wait()
        process.stdin.close()

    def _spawn(self, *scheduler):
        ready = self.folder / f"node-{len(self.processes)}.json"
        environment = os.environ | {
            "PYTHONPATH": str(ROOT),
            "DASK_TEMPORARY_DIRECTORY": str(self.folder),
            "DASK_DISTRIBUTED__WORKER__PROFILE__ENABLED": "False",
            "DASK_DISTRIBUTED__ADMIN__TICK__INTERVAL": "500ms",
        }
        with ready.with_suffix(".log").open("w") as log:
            command = [sys.executable, "-c", NODE, str(ready), *scheduler]
            process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=log, stderr=log, env=environment)
        self.processes.append(process)
        return process, ready

    def _await(self, process, ready):
        deadline = time.monotonic() + 180
        while not ready.exists():
            assert process.poll() is None and time.monotonic() < deadline, ready.with_suffix(".log").read_text()
            time.sleep(0.05)
        return json.loads(ready.read_text())


@pytest.fixture(scope="session")
def _cluster(tmp_path_factory):
    pytest.importorskip("distributed")
    cluster = Cluster(tmp_path_factory.mktemp("cluster"))
    yield cluster
    for process in cluster.processes:
        cluster.kill(process)


@pytest.fixture
def cluster(_cluster):
    """A scheduler and two workers on 127.0.0.1. Use `.address`; `.kill(cluster.workers[0])` loses a worker."""
    if not _cluster.processes or _cluster.scheduler.poll() is not None:
        for process in _cluster.processes:
            _cluster.kill(process)
        _cluster.start()
    _cluster.fill()
    return _cluster
