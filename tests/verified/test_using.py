"""`certsort check --verified` and its keyword, and the build on first use."""

import gzip
import json
import re
import shutil
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from click.testing import CliRunner

import certsort
from certsort.checker import Verdict
from certsort.cli import cli
from certsort.model import agreement
from certsort.verified import building, running
from tests.checker.builders import counting, cut, no, routed, yes
from tests.checker.hostile import GREEDY

PAIR = routed("ab ac")
BOTH = counting(cut(0, "a"), cut(1, "a"))
TRUE, FALSE = no(PAIR, 1, BOTH)[1], no(PAIR, 2, BOTH)[1]


@pytest.fixture
def command(tmp_path):
    def check(certificate, *options):
        (tmp_path / "routes.csv").write_text("route\na > b\na > c\n")
        (tmp_path / "proof.json.gz").write_bytes(gzip.compress(json.dumps(certificate).encode()))
        files = [str(tmp_path / name) for name in ("routes.csv", "proof.json.gz")]
        return CliRunner().invoke(cli, ["check", *files, "--verified", *options], catch_exceptions=False)

    return check


@pytest.fixture
def sources(tmp_path, monkeypatch):
    """A copy of the sources to change, and an empty cache."""
    monkeypatch.setattr(building, "SOURCES", shutil.copytree(building.SOURCES, tmp_path / "sources"))
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    return building.SOURCES


def test_the_command_says_that_both_agree(program, command):
    done = command(TRUE)
    assert done.exit_code == 0
    assert done.stdout.startswith("verified no: no plan serves every commodity within target 1\nboth checkers agree")
    printed = json.loads(command(TRUE, "--json").stdout)
    assert printed == {"answer": "no", "lower": 2, "upper": None, "target": 1, "both_agree": True}


def test_both_answer_the_question_that_the_command_puts(program, command):
    done = command(yes(PAIR, "ab ac", "ab ac", target=2)[1], "--target", "5", "--json")
    assert json.loads(done.stdout) == {"answer": "yes", "lower": 0, "upper": 2, "target": 5, "both_agree": True}


def test_the_command_says_that_both_reject(program, command):
    done = command(FALSE)
    assert done.exit_code == 1 and "can supply 2; the verified checker rejects it too" in done.stderr


def test_the_keyword_takes_a_result(program):
    assert certsort.check(PAIR, certsort.solve(PAIR), verified=True) == ("optimal", 2, 2, None)


def refuse(*_):
    raise certsort.Rejected("for no reason")


@pytest.mark.parametrize(
    ("faulty", "certificate", "python", "verified"),
    [
        (lambda *_: Verdict("no", 3, None, 2), FALSE, "no: .* target 2", "rejected: the refutation is not valid"),
        (refuse, TRUE, "rejected: for no reason", "no: .* target 1"),
        (lambda *_: Verdict("no", 5, None, 1), TRUE, "no: .*lower 5", "no: .*lower 2"),
    ],
    ids=["too lenient", "too strict", "another bound"],
)
def test_a_disagreement_names_both_verdicts(program, command, monkeypatch, faulty, certificate, python, verified):
    monkeypatch.setattr(agreement, "check", faulty)
    done = command(certificate)
    assert (done.exit_code, done.stdout) == (1, "")
    assert re.search(f"The Python checker: {python}.*\nThe verified checker: {verified}", done.stderr)


def test_the_python_checkers_limits_come_first(program, monkeypatch):
    monkeypatch.setenv("CERTSORT_MAX_WORK", "10000")
    monkeypatch.setattr(agreement, "run", lambda *_: pytest.fail("the program was started"))
    with pytest.raises(certsort.Rejected, match="CERTSORT_MAX_WORK"):
        certsort.check(*GREEDY["base paths of a complete network"](), verified=True)


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux can limit another process")
def test_the_program_is_stopped_at_its_own_limits(program, monkeypatch):
    monkeypatch.setenv("CERTSORT_MAX_WORK", "0")
    with pytest.raises(running.Stopped, match="neither proved nor found faulty"):
        running.run(program, *GREEDY["clauses of a long route"]())


def test_a_program_that_stops_confirms_nothing(program, command, monkeypatch):
    def stop(*_):
        raise running.Stopped("out of memory")

    monkeypatch.setattr(agreement, "run", stop)
    done = command(TRUE)
    assert (done.exit_code, done.stdout, done.stderr) == (3, "", "error: the verified checker stopped: out of memory\n")


def test_without_the_toolchain_it_gives_the_command_that_installs_it(sources, command, monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))
    done = command(TRUE)
    assert (done.exit_code, done.stdout) == (2, "") and "apt-get install coq" in done.stderr


def test_once_built_it_needs_no_toolchain(program, command, monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))
    assert command(TRUE).exit_code == 0


@pytest.mark.parametrize("harm", ["cut short", "one bit", "not executable"])
def test_a_damaged_program_is_built_again_and_never_run(program, sources, command, monkeypatch, harm):
    def build(folder, _):
        return Path(shutil.copy(program, folder))

    monkeypatch.setattr(building, "build", build)
    cached, whole = building.program(), program.read_bytes()
    assert cached != program and "building" not in command(TRUE).stderr
    if harm == "not executable":
        cached.chmod(0o644)
    else:
        cached.write_bytes(whole[:5000] if harm == "cut short" else whole[:-1] + bytes([whole[-1] ^ 1]))
    done = command(TRUE)
    assert done.exit_code == 0 and "is damaged" in done.stderr and cached.read_bytes() == whole


def test_callers_that_start_together_build_once(program, sources, monkeypatch):
    builds, together = [], threading.Barrier(2, timeout=60)

    def build(folder, _):
        builds.append(folder)
        return Path(shutil.copy(program, folder))

    monkeypatch.setattr(building, "build", build)
    monkeypatch.setattr(building, "missing_tools", lambda: [] * together.wait())  # both have found no program by then
    with ThreadPoolExecutor(2) as pool:
        paths = set(pool.map(building.program, [building.CHECKER] * 2))
    assert len(builds) == len(paths) == 1


def test_the_checker_does_not_wait_for_the_reductions(sources):
    path = building.cached_path()
    shutil.rmtree(sources / "reductions")
    assert building.cached_path() == path


def test_a_change_in_any_source_asks_for_a_new_build(sources):
    files, paths = [*sources.rglob("*.v"), *sources.rglob("*.ml")], {building.cached_path()}
    files = [file for file in files if not file.is_relative_to(sources / "reductions")]
    for file in files:
        file.write_bytes(file.read_bytes() + b"\n")
        paths.add(building.cached_path())
    assert len(paths) == len(files) + 1 > 20


def test_a_build_shows_progress_and_leaves_nothing_if_a_proof_fails(program, sources, command, tmp_path):
    (sources / "Definitions.v").write_text("Lemma wrong : False. Proof. easy. Qed.")
    done = command(TRUE)
    assert done.exit_code == 2 and re.search(r"(?s)1 of \d+: Definitions.v.*did not build", done.stderr)
    assert list((tmp_path / "cache" / "certsort").iterdir()) == []


def test_a_cache_that_cannot_be_made_is_named(program, sources, command, tmp_path):
    (tmp_path / "cache").write_text("a file")
    done = command(TRUE)
    assert done.exit_code == 2 and "cannot build here" in done.stderr and "XDG_CACHE_HOME" in done.stderr
