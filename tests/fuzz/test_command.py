"""`certsort fuzz`, and methods that run in processes of their own."""

import json
import os
import shlex
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest
from click.testing import CliRunner

import certsort
from certsort.cli import cli
from certsort.fuzz import replay
from tests import oracle
from tests.algorithms.questions import free

pytestmark = pytest.mark.skipif(os.name != "posix", reason="methods get processes of their own on POSIX only")

ROOT = Path(__file__).parents[2]
LANES = [["a", "b"], ["a", "c"]]
FORK = free(LANES, LANES, 2)
TINY = ("--facilities", "5", "--commodities", "6", "--jobs", "1")


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def run(*words):
    return CliRunner().invoke(cli, ["fuzz", *words])


def test_a_right_method_exits_0_with_its_counts_and_saves_nothing():
    result = run("tests.fuzz.methods:right", "--examples", "30", "--seed", "4", "--json", *TINY)
    report = json.loads(result.stdout)
    assert (result.exit_code, report["finding"], report["seed"]) == (0, None, 4)
    assert report["examples"] == report["yes"] + report["no"] + report["trivial"] == 30
    assert os.listdir() == []


def test_a_finding_is_saved_with_a_certificate_and_a_command_that_replays_it_until_it_is_mended():
    Path("mine.py").write_text("def decide(instance):\n    return True\n")
    result = run("mine:decide", "-o", "my bug.json", *TINY)
    assert result.exit_code == 1 and "wrong-yes" in result.stdout
    instance = certsort.read("my bug.json")
    assert not oracle.has_plan(instance.to_dict(), instance.target) and len(instance.commodities) == 1
    assert certsort.check(instance, json.loads(Path("my bug.certificate.json").read_text())).answer == "no"

    _, _, *words = shlex.split(Path("my bug.replay.sh").read_text())
    again = run(*words)
    assert again.exit_code == 1 and "wrong-yes" in again.stdout
    Path("mine.py").write_text("from tests.fuzz.methods import right as decide\n")
    assert run(*words).exit_code == 0


def test_an_earlier_finding_is_not_overwritten():
    Path("counterexample.json").write_text("earlier")
    saved = json.loads(run("--command", "sh -c 'echo yes'", "--json", *TINY).stdout)["saved"]
    assert saved["instance"] == "counterexample-2.json" and Path("counterexample.json").read_text() == "earlier"
    assert shlex.split(saved["replay"])[2] == "--command=sh -c 'echo yes'"


@pytest.mark.parametrize(
    ("name", "commodities", "message"),
    [("raises", 3, "KeyError: 'missing'"), ("dies", 2, f"ended by signal {signal.SIGKILL.value}")],
)
def test_a_crash_is_a_finding_and_is_shrunk(name, commodities, message):
    result = run(f"tests.fuzz.methods:{name}", "--json", "--facilities", "3", "--commodities", "3", "--jobs", "1")
    finding = json.loads(result.stdout)["finding"]
    assert (result.exit_code, finding["kind"]) == (1, "crash") and message in finding["message"]
    assert len(finding["instance"]["commodities"]) == commodities


@pytest.mark.parametrize(
    ("script", "kind"),
    [
        ('grep -q md-rspp "$0" && echo thinking && echo YES', None),
        (f"echo '{json.dumps(LANES)}'", None),
        (f"echo '{json.dumps({'answer': 'yes', 'plan': {'lanes': LANES}}, indent=1)}'", None),
        ("""echo '{"answer": "no"}'""", "wrong-no"),
        ("echo no", "wrong-no"),
        ("""echo '[["a", "b"]]'""", "bad-plan"),
        ("echo perhaps", "bad-output"),
        ("true", "bad-output"),
        ("yes", "bad-output"),
        ("echo yes; exit 4", "crash"),
        ("echo s SATISFIABLE; exit 10", None),
        ("exit 20", "wrong-no"),
        ("""echo '[["a", "b"]]'; exit 10""", "bad-plan"),
        ("echo yes; exit 20", "bad-output"),
    ],
)
def test_what_a_program_may_print(script, kind):
    assert getattr(replay(FORK, command=shlex.join(["sh", "-c", script])), "kind", None) == kind


@pytest.mark.parametrize(("target", "kind"), [(2, None), (1, "wrong-no"), (None, "bad-output")])
def test_a_function_may_return_a_result(target, kind):
    found = replay(FORK, lambda instance: certsort.solve(instance.with_target(target)))
    assert getattr(found, "kind", None) == kind


def ended(pid_file):
    """A process that no one has reaped yet counts as ended."""
    deadline = time.monotonic() + 60
    while time.monotonic() < deadline:
        try:
            os.kill(pid := int(pid_file.read_text().split()[0]), 0)
            if Path("/proc/self").exists() and ") Z " in Path(f"/proc/{pid}/stat").read_text():
                return True
        except (ProcessLookupError, FileNotFoundError):
            return True
        time.sleep(0.02)
    return False


def test_a_program_that_hangs_is_a_finding_and_what_it_started_is_ended(tmp_path):
    command = shlex.join(["sh", "-c", "sleep 600 & echo $! > pid; wait"])
    assert replay(FORK, command=command, time_limit=1).kind == "hang"
    assert ended(tmp_path / "pid")


def test_a_method_that_hangs_does_not_outlive_a_fuzzer_that_is_killed(tmp_path):
    pid_file = tmp_path / "pid"
    script = "from certsort.fuzz import fuzz; fuzz('tests.fuzz.methods:hangs', jobs=1, time_limit=500)"
    environment = os.environ | {"FUZZ_PID_FILE": str(pid_file), "PYTHONPATH": str(ROOT)}
    with subprocess.Popen([sys.executable, "-c", script], env=environment) as fuzzer:
        while fuzzer.poll() is None and not (pid_file.exists() and pid_file.read_text()):
            time.sleep(0.05)
        fuzzer.kill()
    assert fuzzer.returncode == -signal.SIGKILL and ended(pid_file)


def test_a_method_that_declines_everything_exits_3():
    Path("mine.py").write_text("import certsort\ndef decide(instance):\n    raise certsort.MethodDoesNotFit('no')\n")
    result = run("mine:decide", "--facilities", "2", "--commodities", "1", "--target", "1", "--jobs", "1")
    assert result.exit_code == 3 and "too few" in result.stderr


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["nowhere:decide"], "cannot load nowhere:decide: ModuleNotFoundError"),
        (["tests.fuzz.methods:not_a_function"], "not_a_function is not a function"),
        (["--command", "./nowhere"], "cannot run ./nowhere"),
        (["sat", "-o", "bug.csv"], "must end in .json"),
        (["sat", "-o", "nowhere/bug.json"], "nowhere/bug.json"),
        (["sat", "--replay", "nowhere.json"], "nowhere.json"),
    ],
)
def test_bad_usage_exits_2_and_names_the_cause(words, message):
    result = run(*words, "--jobs", "1")
    assert result.exit_code == 2 and message in result.stderr
