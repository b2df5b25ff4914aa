"""An algorithm's verdict is never the answer until it is proved. The two faulty searches here run in a worker."""

import re
from pathlib import Path
from unittest.mock import patch

import pytest

import certsort
from certsort.model.errors import SolverFailed
from certsort.model.outcomes import NoPlan
from certsort.solving import api, methods
from certsort.solving.race import Job
from tests.algorithms.questions import routed


def always_no(*arguments):
    with patch("certsort.algorithms.catalogue.run", return_value=NoPlan()):
        yield from methods.search(*arguments)


def prover_gives_up(*arguments):
    with patch("certsort.engines.methods.prover.refute", side_effect=SolverFailed("out of time")):
        yield from methods.search(*arguments)


def search_with(monkeypatch, search):
    monkeypatch.setattr(api, "Job", lambda _, options: Job(search, options))


def test_a_no_for_which_the_prover_finds_a_plan_is_an_error_that_saves_the_instance(monkeypatch):
    search_with(monkeypatch, always_no)
    instance = certsort.Instance.from_dict(routed(["sa", "sab"], 1))
    with pytest.raises(certsort.Disagreement, match=r"kernel says .* the prover found one") as raised:
        certsort.solve(instance, "kernel")
    saved = Path(re.search("saved as (.*)", str(raised.value))[1])
    assert certsort.read(saved).to_dict() == instance.to_dict()
    saved.unlink()


def test_a_no_that_is_not_proved_is_unknown_and_is_mentioned(monkeypatch):
    search_with(monkeypatch, prover_gives_up)
    result = certsort.solve(routed(["sa", "sb"], 1), "kernel")
    assert result.answer == "unknown"
    assert any(note.startswith("unproved: kernel says that there is no plan") for note in result.notes)
