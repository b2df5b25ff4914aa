"""Every reader keeps within a cap on memory and time, at a small scale of the limits."""

import os
import subprocess
import sys
from pathlib import Path

import pytest


@pytest.mark.skipif(sys.platform != "linux", reason="it needs /proc and resource limits")
def test_a_file_within_its_price_stays_under_the_caps_and_one_beyond_it_is_refused():
    done = subprocess.run(
        [sys.executable, "-m", "tests.formats.hostile"],
        cwd=Path(__file__).parents[2],
        env=os.environ | {"CERTSORT_MAX_PARSED": "5000000", "CERTSORT_MAX_EXPANSION": "68"},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stdout + done.stderr
    over = ["over a limit" in line for line in done.stdout.splitlines()]
    assert len(over) > 60 and all(over[1::2]) and not any(over[::2]), done.stdout
