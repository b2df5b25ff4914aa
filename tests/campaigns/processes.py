"""Watching the processes that a test has started."""

import os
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


def status(process_id):
    """The fields of /proc/ID/stat from the state on. A process that is gone has none."""
    try:
        return Path(f"/proc/{process_id}/stat").read_text().rpartition(")")[2].split()
    except OSError:
        return []


def alive(process_id):
    return status(process_id)[:1] not in ([], ["Z"])


def cpu_seconds(process_id):
    return sum(map(int, status(process_id)[11:13])) / os.sysconf("SC_CLK_TCK")


def family(process_id):
    """A process and its descendants."""
    parents = {int(name): status(name)[1:2] for name in os.listdir("/proc") if name.isdecimal()}
    members = [process_id]
    for member in members:
        members += [child for child, parent in parents.items() if parent == [str(member)]]
    return members
