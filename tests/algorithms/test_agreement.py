"""A seeded share of the comparison with Z3. `python -m tests.algorithms.agreement` runs it in full."""

import random
import subprocess
import sys
from pathlib import Path

import pytest

import certsort
from certsort.algorithms import catalogue
from tests import oracle
from tests.algorithms.agreement import SOLVERS, STEPS, compare, without_solvers

COUNTS = {"unit-target": 150, "kernel": 200, "ramsey": 80, "colour-coding": 250, "treewidth": 150}


@pytest.mark.parametrize("method", catalogue.NAMES)
def test_agrees_with_z3_where_its_steps_act(method):
    tally = compare(method, COUNTS[method], seed=1)
    assert min(tally["yes"], tally["no"]) >= COUNTS[method] / 4
    for step in STEPS[method]:
        assert tally[f"{step}, yes"] >= 5
        assert tally[f"{step}, no"] >= 5 or step == "lifted"


@pytest.mark.parametrize("problem", oracle.PROBLEMS)
def test_agrees_with_brute_force_at_every_target(problem):
    rng = random.Random(problem)
    for _ in range(150):
        data = oracle.random_instance(rng, problem)
        least = oracle.least_target(data)
        for target in range(4):
            instance = certsort.Instance.from_dict(data).with_target(target)
            methods = certsort.parameters(instance).methods
            assert methods
            with without_solvers():
                verdicts = {certsort.decide(instance, method) for method in methods}
            assert verdicts == {least is not None and least <= target}, (data, target)


def test_decides_in_a_process_that_cannot_import_a_solver():
    script = f"""
import random, sys
sys.modules.update(dict.fromkeys({SOLVERS}))
import certsort
from tests.algorithms.questions import QUESTIONS
for method, draw in QUESTIONS.items():
    assert {{certsort.decide(draw(random.Random(seed)), method) for seed in range(30)}} == {{True, False}}
"""
    subprocess.run([sys.executable, "-c", script], check=True, cwd=Path(__file__).parents[2])
