"""Ctrl-C, closed pipes and failed writes, in whole commands. `solve` on one file has its own tests."""

import json
import os
import shlex
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import pytest

if sys.platform != "linux":
    pytest.skip("processes are watched through /proc", allow_module_level=True)

import resource

import certsort
from tests.campaigns.interrupts import CERTSORT, LONG, interrupt, write_inputs
from tests.checker.test_version1 import SAMPLES

CHILDREN = {"validate": 2, "fuzz": 6, "solve, many files": 4}  # two workers, and what each of them starts
MINE = "def no(_):\n    return False\n"


@pytest.fixture(scope="module")
def inputs(tmp_path_factory):
    folder = tmp_path_factory.mktemp("inputs")
    write_inputs(folder)
    for name in ("fork.json", "pair.json", "fork.split.cert.json"):
        shutil.copy(SAMPLES / name, folder)
    (folder / "wrong.py").write_text(MINE)
    (folder / "sets.json").write_text('{"sets": [["a", "b"], ["b"]], "budget": 1}')
    (folder / "proofs").mkdir()
    for name in ("old.json", "old.cnf", "proofs/fork.cert.json"):
        (folder / name).write_text("old")
    return folder


@pytest.fixture
def folder(inputs, tmp_path, monkeypatch):
    monkeypatch.setenv("PYTHONDONTWRITEBYTECODE", "1")
    return Path(shutil.copytree(inputs, tmp_path / "work"))


def contents(folder):
    return {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def run(words, folder, **options):
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True, "cwd": folder} | options
    return subprocess.run([*CERTSORT, *shlex.split(words)], **options)


@pytest.mark.parametrize("name", [name for name in LONG if not name.startswith("solve")])
def test_ctrl_c_ends_a_command_and_its_children_and_changes_no_file(inputs, folder, name):
    stop = interrupt(LONG[name], folder, 0.6, CHILDREN.get(name, 0))
    assert (stop.status, stop.errors) == (3, "interrupted\n")
    assert contents(folder) == contents(inputs)


def test_ctrl_c_keeps_the_bounds_of_files_under_way_and_they_are_not_resumed(folder, monkeypatch):
    # The workers get all the time that they need, so that a busy machine does not fail this.
    start = "from certsort.campaigns import executor as e; e.GRACE_SECONDS = 50; from certsort.cli import main; main()"
    monkeypatch.setattr("tests.campaigns.interrupts.CERTSORT", [sys.executable, "-c", start])
    words = "solve fork.json pigeons.json --method sat --jobs 1 -o proofs --journal journal"
    stop = interrupt(words, folder, 2.5, 2)
    assert (stop.status, stop.errors) == (3, "interrupted\n")
    answers = [
        certsort.check(certsort.read(folder / f"{name}.json"), json.loads(proof.read_text())).answer
        for name in ("fork", "pigeons")
        for proof in [folder / "proofs" / f"{name}.cert.json"]
    ]
    assert answers == ["optimal", "unknown"]
    assert "fork.json" in (journal := (folder / "journal").read_text()) and "pigeons" not in journal


@pytest.mark.parametrize(("key", "status"), [(signal.SIGTERM, 3), (signal.SIGKILL, -9)], ids=["polite", "hard"])
def test_a_killed_campaign_leaves_no_solver_behind(folder, key, status):
    assert interrupt(LONG["solve, many files"], folder, 1, CHILDREN["solve, many files"], key).status == status


@pytest.mark.parametrize(
    "words",
    [
        "convert fork.json",
        "reduce hitting-set-to-star sets.json -o /dev/stdout",
        "validate hitting-set-to-star sets.json --jobs 1 --no-z3",
        "validate hitting-set-to-star --up-to 0 --examples 8 --jobs 1 --no-z3",  # prints only at its end
        "fuzz unit-target --examples 1 --jobs 1",
        "solve fork.json pair.json --jobs 1",
    ],
)
def test_a_closed_pipe_ends_a_command_quietly(folder, monkeypatch, words):
    monkeypatch.delenv("PYTHONUNBUFFERED", raising=False)
    reader, writer = os.pipe()
    os.close(reader)
    with open(writer, "wb") as pipe:
        done = run(words, folder, stdout=pipe)
    assert (done.returncode, done.stderr) == (141, "")


@pytest.mark.parametrize(
    "words",
    [
        "convert fork.json -o old.json",
        "convert fork.json --target 1 -o old.cnf",
        "reduce hitting-set-to-star sets.json -o old.json",
        "fuzz wrong:no --problem md-spp --jobs 1 -o old.json",
        "solve fork.json pair.json --jobs 1 -o proofs",
    ],
)
def test_a_write_that_the_system_cuts_short_leaves_every_file_as_it_was(inputs, folder, words, monkeypatch):
    monkeypatch.setenv("PYTHONDONTWRITEBYTECODE", "1")  # the limit would leave it torn
    done = run(words, folder, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (40, 40)))
    assert done.returncode == 2 and done.stderr.endswith(": cannot write: File too large\n")
    assert contents(folder) == contents(inputs)


@pytest.mark.parametrize("name", [name for name in LONG if name != "check"])
def test_an_unwritable_path_is_refused_before_work_that_would_not_end(folder, name):
    done = run(LONG[name].replace("-o ", "-o one.cnf/"), folder, timeout=120)
    assert done.returncode == 2 and done.stderr.startswith("error: one.cnf/") and "cannot write" in done.stderr


def test_a_full_disk_behind_standard_output_is_one_line(folder, monkeypatch):
    monkeypatch.delenv("PYTHONUNBUFFERED", raising=False)
    with open("/dev/full", "w") as full:
        done = run("check fork.json fork.split.cert.json", folder, stdout=full)
    assert done.returncode == 2 and done.stderr.count("\n") == 1 and "No space left" in done.stderr
