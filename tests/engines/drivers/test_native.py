"""Kernels are compiled once, kept where that is possible, and never loaded for a small instance."""

import json
import subprocess
import sys

import numpy as np
import pytest

from certsort.engines.drivers.native import Kernel, Longs, lowest


def _sum_of_lowest(masks: Longs, count: int) -> int:
    total = 0
    for index in range(count):
        total += lowest(masks[index])
    return total


def run():
    return Kernel(_sum_of_lowest)(np.array([1, 12, 2**40]), 3)


def test_a_first_run_compiles_and_a_later_one_loads_unless_the_file_is_damaged(tmp_path, monkeypatch):
    monkeypatch.setenv("CERTSORT_CACHE", str(tmp_path))
    assert not Kernel(_sum_of_lowest).is_compiled()
    assert run() == 42
    with monkeypatch.context() as patch:
        patch.delattr(Kernel, "_compile")
        assert run() == 42
    (stored,) = tmp_path.iterdir()
    stored.write_bytes(stored.read_bytes()[:-9])
    assert not Kernel(_sum_of_lowest).is_compiled()
    assert run() == 42


def test_a_kernel_runs_where_nothing_can_be_written(tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setenv("CERTSORT_CACHE", str(tmp_path / "file" / "folder"))  # not even root can write there
    assert run() == 42
    assert not Kernel(_sum_of_lowest).is_compiled()


def test_an_array_of_another_type_is_refused():
    with pytest.raises(TypeError, match="contiguous array of int64"):
        Kernel(_sum_of_lowest)(np.ones(3, np.int32), 3)


def test_a_small_instance_is_solved_without_compiling(tmp_path, monkeypatch):
    monkeypatch.setenv("CERTSORT_CACHE", str(tmp_path))
    program = """
import certsort, json, sys
from certsort.families import parcel_network
print(json.dumps([certsort.solve(parcel_network(40)).answer, "llvmlite" in sys.modules]))
"""
    output = subprocess.run([sys.executable, "-c", program], capture_output=True, check=True).stdout
    assert json.loads(output) == ["optimal", False]
    assert not list(tmp_path.iterdir())
