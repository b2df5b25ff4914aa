"""What keeps a worker sound on Windows, as far as another system can show it."""

import os
import subprocess

import pytest

from certsort import SolverFailed
from certsort.solving import workers


def test_no_thread_of_a_worker_waits_on_its_standard_input():
    assert workers.call(os.read, 0, 1, time_limit=60) == b""


def test_a_worker_gets_a_process_group_of_its_own_where_there_are_no_sessions(monkeypatch):
    def refuse(command, **options):
        raise OSError(f"flags {options['creationflags']}")

    monkeypatch.setattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 512, raising=False)
    monkeypatch.setattr(subprocess, "Popen", refuse)
    with pytest.raises(SolverFailed, match="flags 512"):
        workers.Worker()
