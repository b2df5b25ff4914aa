"""The files in version3/ are frozen: what users have stored must verify for ever. Add to them; never edit them."""

import json
import random
from pathlib import Path

import pytest

from tests import oracle
from tests.checker.builders import refusal, verdict

SAMPLES = Path(__file__).parent / "version3"
NAMES = sorted(path.name.removesuffix(".cert.json") for path in SAMPLES.glob("*.cert.json"))


def sample(name):
    return [json.loads((SAMPLES / f"{stem}.json").read_text()) for stem in (name.split(".")[0], f"{name}.cert")]


def test_no_sample_is_lost():
    assert len(NAMES) >= 7


@pytest.mark.parametrize("name", NAMES)
def test_a_stored_certificate_verifies_however_its_instance_is_sorted(name):
    data, certificate = sample(name)
    target = certificate.get("target")
    assert (oracle.least_extra(data, target) if "minimize" in certificate else oracle.least_target(data)) == 2
    rng = random.Random(name)
    for _ in range(10):
        assert verdict(data, certificate) == ("optimal", 2, 2, target)
        for key in ("commodities", "edges", "required", "forbidden"):
            rng.shuffle(data.get(key, []))


@pytest.mark.parametrize("name", NAMES)
def test_it_cannot_pass_for_version_2(name):
    data, certificate = sample(name)
    assert "needs version 3" in refusal(data, certificate | {"version": 2})
