"""The files in version1/ are frozen: what users have stored must verify for ever. Add to them; never edit them."""

import json
import random
from pathlib import Path

import pytest

from tests import oracle
from tests.checker.builders import verdict

SAMPLES = Path(__file__).parent / "version1"
NAMES = ["pair.counting", "fork.split", "fork.resolution", "cycle.resolution", "diamond.resolution"]


def sample(name):
    return [json.loads((SAMPLES / f"{stem}.json").read_text()) for stem in (name.split(".")[0], f"{name}.cert")]


@pytest.mark.parametrize("name", NAMES)
def test_a_stored_certificate_verifies_however_its_instance_is_sorted(name):
    data, certificate = sample(name)
    assert oracle.least_target(data) == 2
    rng = random.Random(name)
    for _ in range(10):
        assert verdict(data, certificate) == (("no", 2, None, 1) if "target" in data else ("optimal", 2, 2, None))
        rng.shuffle(data["commodities"])
        rng.shuffle(data.get("edges", []))
