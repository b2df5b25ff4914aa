"""The files in version2/ are frozen: what users have stored must verify for ever. Add to them; never edit them."""

import json
import random
from pathlib import Path

import pytest

from tests import oracle
from tests.checker.builders import refusal, verdict

SAMPLES = Path(__file__).parent / "version2"
NAMES = ["ring.ties", "ring.bypass", "twins.pool", "corridor.merge", "hurry.arrivals", "hurry.any_length"]


def sample(name):
    return [json.loads((SAMPLES / f"{stem}.json").read_text()) for stem in (name.split(".")[0], f"{name}.cert")]


@pytest.mark.parametrize("name", NAMES)
def test_a_stored_certificate_verifies_however_its_instance_is_sorted(name):
    data, certificate = sample(name)
    assert oracle.least_target(data) == 2
    rng = random.Random(name)
    for _ in range(10):
        assert verdict(data, certificate) == ("optimal", 2, 2, None)
        rng.shuffle(data["commodities"])
        rng.shuffle(data.get("edges", []))


@pytest.mark.parametrize("name", NAMES)
def test_it_cannot_pass_for_version_1(name):
    data, certificate = sample(name)
    assert "needs version 2" in refusal(data, certificate | {"version": 1})
