"""Instances with known answers, and running the command on them."""

import json
import random
import shutil
import subprocess
from pathlib import Path

import pytest
from click.testing import CliRunner

from certsort.cli import cli
from tests import oracle

CASES = Path(__file__).parent.parent / "cases"
needs_cadical = pytest.mark.skipif(not shutil.which("cadical"), reason="it needs the cadical program")


def run(words):
    return CliRunner().invoke(cli, words.split(), catch_exceptions=False)


def save(data, name="in.json"):
    Path(name).write_text(json.dumps(data))
    return data


def cadical(words):
    done = subprocess.run(["cadical", *words.split()], capture_output=True, text=True)
    return done.returncode, done.stdout


def routed(*routes, **more):
    commodities = [{"source": route[0], "destination": route[-1], "route": list(route)} for route in routes]
    return {"problem": "md-spp", "commodities": commodities, **more}


def chosen(edges, pairs, path_length=None):
    problem = {"problem": "md-rspp"} if path_length is None else {"problem": "md-rspp-pl", "path_length": path_length}
    commodities = [{"source": source, "destination": destination} for source, destination in pairs]
    return problem | {"edges": list(map(list, edges)), "commodities": commodities}


def pigeons(hubs):
    """A source has one sort point too few for its routes, each through a hub of its own. Its NO takes real search."""
    return routed(*(("s", f"h{hub}", f"t{hub}") for hub in range(hubs)), target=hubs - 1)


def solvable(problem, count, least=1):
    """Random instances, each with its least target by brute force."""
    rng = random.Random(problem)
    while count:
        data = oracle.random_instance(rng, problem)
        if (target := oracle.least_target(data)) is not None and target >= least:
            count -= 1
            yield data, target


def serves(data, lanes):
    lanes = set(map(tuple, lanes))
    return all(any(way <= lanes for way in oracle.witnesses(data, commodity)) for commodity in data["commodities"])
