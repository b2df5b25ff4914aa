"""python-sat's private interface must keep giving LRAT that the checker reads, with the input clauses renumbered."""

import ctypes
import os
import platform
import random
import subprocess
import sys
from itertools import product

import pysolvers
import pytest

from certsort import SolverFailed
from certsort.checker.limits import Meter
from certsort.checker.lrat import check_lrat
from certsort.engines.drivers.cadical import solve_clauses


def test_models_and_proofs_of_formulas_with_units_repeats_and_tautologies():
    rng, refuted = random.Random(0), 0
    for _ in range(300):
        sizes = rng.choices([0, 1, 2, 3, 4], [1, 15, 60, 200, 40], k=rng.randint(10, 40))
        clauses = [[rng.choice([1, -1]) * rng.randint(1, 6) for _ in range(size)] for size in sizes]
        models = [set(model) for model in product(*[(n, -n) for n in range(1, 7)])]
        satisfiable = any(all(model.intersection(clause) for clause in clauses) for model in models)
        found = solve_clauses(clauses)
        assert isinstance(found, set) == satisfiable
        if satisfiable:
            assert all(found.intersection(clause) for clause in clauses)
        else:
            check_lrat(clauses, found, Meter())
            refuted += 1
    assert 75 < refuted < 225


def open_streams():
    """glibc chains all open streams, through the fourteenth word of each."""
    stream, count = ctypes.c_void_p.in_dll(ctypes.CDLL(None), "_IO_list_all").value, 0
    while stream:
        stream, count = ctypes.c_void_p.from_address(stream + 13 * 8).value, count + 1
    return count


@pytest.mark.skipif(platform.libc_ver()[0] != "glibc" or sys.maxsize < 2**32, reason="looks into 64-bit glibc")
def test_a_solver_leaves_no_stream_and_no_descriptor_open():
    before = open_streams(), len(os.listdir("/proc/self/fd"))
    for _ in range(20):
        solve_clauses([[1, 2], [-1, 2], [-2]])
    assert open_streams() == before[0] and len(os.listdir("/proc/self/fd")) <= before[1]


INTERRUPTED = """
import itertools, os, signal, subprocess
from certsort.engines.drivers.cadical import Cadical
signal.signal(signal.SIGINT, signal.default_int_handler)
pigeons = [[14 * pigeon + hole for hole in range(1, 15)] for pigeon in range(15)]
with Cadical() as solver:
    solver.add(pigeons + [[-a, -b] for hole in zip(*pigeons) for a, b in itertools.combinations(hole, 2)])
    try:
        subprocess.Popen(["sh", "-c", f"sleep 0.2; kill -INT {os.getpid()}"])
        while solver.step() is None:
            pass
    except KeyboardInterrupt:
        print(signal.SIGINT in signal.pthread_sigmask(signal.SIG_BLOCK, []))
"""


@pytest.mark.skipif(os.name != "posix", reason="sends a signal")
def test_ctrl_c_in_a_search_is_a_keyboard_interrupt_and_works_again():
    done = subprocess.run([sys.executable, "-c", INTERRUPTED], capture_output=True, text=True, timeout=60)
    assert (done.stdout, done.stderr) == ("False\n", "")


def test_a_missing_private_part_names_the_library_and_the_versions_that_work(monkeypatch):
    monkeypatch.delattr(pysolvers, "flushpr")
    with pytest.raises(SolverFailed, match=r"python-sat \S+ lacks flushpr.* from 1\.9\.dev16 to"):
        solve_clauses([[1]])
