"""A program written for a release keeps working, and its files keep opening.

The records in tests/surface are never edited. Each folder there holds what a release wrote, by the commands in its
commands.sh. Two releases call themselves 0.1.0: commits 3f4d43c and d316575.
"""

import json
import shutil
from dataclasses import make_dataclass
from pathlib import Path

import pytest
from click.testing import CliRunner

from certsort.cli import cli
from tests.surface import facts

RECORDS = Path(__file__).parent / "surface"
# These journals open, but their tasks run again: the step into (2,2) form has changed, and so has the method fuzzed.
RUN_AGAIN = {"formula.jsonl", "ours.jsonl"}


@pytest.fixture(scope="module")
def today():
    return {fact for part in facts.PARTS for fact in part()}


@pytest.mark.parametrize("version", ["0.1.0", "0.1.0-d316575"])
def test_all_that_a_release_offered_is_still_there(version, today):
    released = set((RECORDS / f"{version}.txt").read_text("utf-8").splitlines())
    assert len(released) > 700
    assert not (broken := facts.breaks(released, today)), "\n".join(broken)


def stored_commands(word):
    lines = [(path.parent, line) for path in RECORDS.glob("*/commands.sh") for line in path.read_text().splitlines()]
    chosen = [pytest.param(folder, line, id=f"{folder.name} {line}") for folder, line in lines if word in line.split()]
    assert chosen
    return pytest.mark.parametrize(("folder", "line"), chosen)


def run_again(folder, line, tmp_path, monkeypatch):
    """Give a release's command in a copy of its folder. It must exit 0, or N if it ends in `# exit N`."""
    monkeypatch.chdir(shutil.copytree(folder, tmp_path / "copy"))
    command, _, status = line.partition(" # exit ")
    words = command.partition(" > ")[0].split()[1:]
    result = CliRunner().invoke(cli, words)
    assert result.exit_code == int(status or 0), result.output
    return words, result.stdout


@stored_commands("check")
def test_a_stored_instance_and_certificate_get_the_verdict_that_they_got(folder, line, tmp_path, monkeypatch):
    _, printed = run_again(folder, line, tmp_path, monkeypatch)
    assert json.loads(printed) == json.loads((folder / line.split()[-1]).read_text())


@stored_commands("--journal")
def test_a_stored_journal_resumes(folder, line, tmp_path, monkeypatch):
    words, _ = run_again(folder, line, tmp_path, monkeypatch)
    name = words[words.index("--journal") + 1]
    before, after = (folder / name).read_bytes(), Path(name).read_bytes()
    assert before.count(b"\n") > 1 and after.startswith(before)
    assert (after != before) == (name in RUN_AGAIN)


@stored_commands("--replay")
def test_a_stored_counterexample_still_fails(folder, line, tmp_path, monkeypatch):
    assert "wrong-yes" in run_again(folder, line, tmp_path, monkeypatch)[1]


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
