"""certsort check"""

import json
import os
import subprocess
import sys

import pytest
from click.testing import CliRunner

from certsort.cli import cli
from tests.checker.test_version1 import SAMPLES

FORK, PROOF = str(SAMPLES / "fork.json"), str(SAMPLES / "fork.split.cert.json")


def run(*arguments):
    return CliRunner().invoke(cli, ["check", *map(str, arguments)])


@pytest.mark.parametrize(
    ("options", "answer"), [([], "optimal"), (["--target", "1"], "no"), (["--target", "2"], "yes")]
)
def test_a_settled_question_exits_0(options, answer):
    result = run(FORK, PROOF, "--json", *options)
    assert (
        result.exit_code == 0
        and {"answer": answer, "lower": 2, "upper": 2}.items() <= json.loads(result.stdout).items()
    )
    assert run(FORK, PROOF, *options).stdout.startswith(f"verified {answer}: ")


def test_bounds_that_do_not_meet_exit_3(tmp_path):
    certificate = json.loads((SAMPLES / "fork.split.cert.json").read_text()) | {"answer": "unknown"}
    del certificate["refutation"]
    (tmp_path / "proof").write_text(json.dumps(certificate))
    result = run(FORK, tmp_path / "proof", "--json")
    assert (result.exit_code, json.loads(result.stdout)["upper"]) == (3, 2)


def test_a_rejection_exits_1_and_names_the_file():
    result = run(SAMPLES / "pair.json", PROOF, "--json")
    assert (result.exit_code, json.loads(result.stdout)["answer"]) == (1, "rejected")
    assert result.stderr.startswith(f"rejected: {PROOF}: plan: no witness serves")


def test_a_missing_file_exits_2(tmp_path):
    result = run(FORK, tmp_path / "missing")
    assert (result.exit_code, result.stdout) == (2, "") and "missing: No such file" in result.stderr


def test_it_loads_no_solver_and_no_heavy_library():
    command = [sys.executable, "-X", "importtime", "-m", "certsort", "check", FORK, PROOF]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    loaded = {line.rpartition("|")[2].strip().partition(".")[0] for line in done.stderr.splitlines()}
    assert "click" in loaded
    assert not loaded & {"pysat", "pysolvers", "z3", "highspy", "numpy", "networkx", "rich", "openpyxl", "distributed"}


@pytest.mark.parametrize(("command", "status"), [(["certsort", "check"], 141), (["certsort.checker"], 0)])
def test_a_closed_pipe_prints_no_traceback(command, status):
    reader, writer = os.pipe()
    os.close(reader)
    with open(writer, "wb") as pipe:
        done = subprocess.run([sys.executable, "-m", *command, FORK, PROOF], stdout=pipe, stderr=subprocess.PIPE)
    assert (done.returncode, done.stderr) == (status, b"")
