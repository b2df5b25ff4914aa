"""A program written for a release keeps working. The records in tests/surface are never edited."""

from dataclasses import make_dataclass
from pathlib import Path

import pytest

from tests.surface import facts

RECORDS = Path(__file__).parent / "surface"


@pytest.fixture(scope="module")
def today():
    return {fact for part in facts.PARTS for fact in part()}


@pytest.mark.parametrize("version", ["0.1.0"])
def test_all_that_a_release_offered_is_still_there(version, today):
    released = set((RECORDS / f"{version}.txt").read_text("utf-8").splitlines())
    assert len(released) > 700
    assert not (broken := facts.breaks(released, today)), "\n".join(broken)


@pytest.mark.parametrize(
    ("later", "broken"),
    [
        (lambda a, b=1, *, c=2: 0, []),
        (lambda a, b=1, d=0, *, c=2, e=0: 0, []),
        (lambda a=0, b=1, c=2: 0, []),
        (make_dataclass("Record", ["a", ("b", int, 1), ("c", int, 2)]), []),
        (lambda a, b=1: 0, ["gone: f: c defaults to 2", "gone: f: takes c by name"]),
        (lambda a, d=0, b=1, *, c=2: 0, ["gone: f: takes b in place 2"]),
        (lambda a, *, b=1, c=2: 0, ["gone: f: takes b in place 2"]),
        (lambda a, /, b=1, *, c=2: 0, ["gone: f: takes a by name"]),
        (lambda a, b=3, *, c=2: 0, ["gone: f: b defaults to 1"]),
        (lambda a, b=1, *, c=2, d: 0, ["new: f: needs d"]),
    ],
)
def test_an_addition_passes_and_a_change_does_not(later, broken):
    released = set(facts.arguments("f", lambda a, b=1, *, c=2: 0))
    assert facts.breaks(released, set(facts.arguments("f", later))) == broken
