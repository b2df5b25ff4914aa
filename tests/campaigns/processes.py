"""Watching the processes that a test has started."""

import time
from pathlib import Path


def wait_for(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.02)
    return value


def logged(log):
    """What tasks.act has logged: (value, process id, parent's id) for each start."""
    lines = log.read_text().splitlines() if log.exists() else []
    return [(value, int(process), int(parent)) for value, process, parent in map(str.split, lines)]


def alive(process_id):
    try:
        return Path(f"/proc/{process_id}/stat").read_text().rpartition(")")[2].split()[0] != "Z"
    except OSError:
        return False
