"""`certsort solve` on one file, and the frame that all commands share."""

import gzip
import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import openpyxl
import pytest
from click.testing import CliRunner

import certsort
from certsort.cli import COMMANDS, cli
from certsort.cli.summary import summary
from tests.solving.faulty import pigeons

CASES = Path(__file__).parent.parent / "cases"
linux = pytest.mark.skipif(sys.platform != "linux", reason="it needs /proc, /dev/full or a pseudo-terminal")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    shutil.copy(CASES / "figure1-spp.json", tmp_path / "in.json")
    (tmp_path / "hard.json").write_text(json.dumps(pigeons(400)))
    monkeypatch.chdir(tmp_path)
    return tmp_path


def run(words):
    return CliRunner().invoke(cli, words.split(), catch_exceptions=False)


def bounds(done):
    fields = json.loads(done.stdout)
    return done.exit_code, fields["answer"], fields["lower"], fields["upper"]


def test_solve_then_check_through_gzip(folder):
    (folder / "in.json.gz").write_bytes(gzip.compress((folder / "in.json").read_bytes()))
    assert bounds(run("solve in.json.gz -o proof.json.gz --json")) == (0, "optimal", 2, 2)
    assert json.loads(gzip.decompress((folder / "proof.json.gz").read_bytes()))["answer"] == "optimal"
    assert bounds(run("check in.json proof.json.gz --json")) == (0, "optimal", 2, 2)


@pytest.mark.parametrize(("target", "answer"), [(0, "no"), (1, "no"), (2, "yes")])
def test_a_proved_no_exits_0_too(target, answer):
    assert bounds(run(f"solve in.json --target {target} -o proof.json --json"))[:2] == (0, answer)
    assert bounds(run("check in.json proof.json --json"))[:2] == (0, answer)


def test_the_summary_is_short_and_a_pipe_gets_nothing_else(folder):
    done = run("solve in.json -o proof.json --plan plan.csv --plan plan.graphml")
    lines = done.stdout.splitlines()
    assert lines[0].startswith("verified optimal: the least target is 2")
    assert lines[3].startswith("a parcel is sorted") and "not proved least" in lines[3]
    assert lines[4:] == ["certificate: proof.json", "plan: plan.csv", "plan: plan.graphml"]
    assert done.stderr == "" and (folder / "plan.csv").exists()


def test_no_plan_is_written_for_a_no(folder):
    done = run("solve in.json --target 1 --plan plan.csv")
    assert "plan.csv was not written" in done.stderr and not (folder / "plan.csv").exists()


def test_the_time_limit_exits_3_with_a_certificate_of_the_bounds():
    solved = bounds(run("solve hard.json --method sat --time-limit 1 -o proof.json --json"))
    assert solved[:2] == (3, "unknown")
    assert bounds(run("check hard.json proof.json --json")) == solved


@pytest.mark.parametrize(
    ("lower", "upper", "target", "line"),
    [
        (
            11,
            12,
            None,
            "12 sort points at each facility are enough, and 10 are not. The least number is not settled. "
            "The plan found can be run, and is at most 1 above it.",
        ),
        (0, 12, 11, "12 sort points at each facility are enough. Whether 11 would do is not settled."),
        (3, None, None, "2 sort points at each facility are not enough. The least number is not settled."),
    ],
)
def test_an_unknown_answer_says_what_is_known_in_a_planners_words(lower, upper, target, line):
    result = certsort.Result(answer="unknown", lower=lower, upper=upper, target=target, method="auto", certificate={})
    assert list(summary(certsort.read("in.json"), result, 1))[1] == line


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("-o missing/proof.json", "missing/proof.json: cannot write"),
        ("--plan missing/plan.csv", "missing/plan.csv: cannot write"),
        ("--plan plan.pdf", "plan.pdf: the name of a plan must end in"),
        ("-o hard.json", "hard.json: cannot write: it is also an input"),
        ("-o plan.csv --plan plan.csv", "plan.csv: cannot write: it is also another output"),
        ("in.json --plan plan.csv", "--plan goes with one instance"),
        ("--time-limit nan", "a number of seconds"),
        ("--target -1", "--target"),
    ],
)
def test_bad_usage_is_refused_before_the_solving(words, cause, monkeypatch):
    monkeypatch.setattr("certsort.cli.solve.solve", None)
    done = run(f"solve hard.json {words}")
    assert done.exit_code == 2 and cause in done.stderr


def test_a_method_that_does_not_fit_says_so():
    done = run("solve in.json --method colour-coding")
    assert done.exit_code == 2 and "does not fit" in done.stderr


def test_free_routes_on_a_strongly_connected_network_bring_advice():
    assert "--path-length" in run(f"solve {CASES / 'star-rspp.json'}").stdout
    assert "--path-length" not in run(f"solve {CASES / 'star-pl.json'}").stdout
    assert "--path-length" not in run(f"solve {CASES / 'figure1-rspp.json'}").stdout


@pytest.mark.parametrize("command", ["", *COMMANDS])
def test_help_has_examples(command):
    assert f"  certsort {command or 'solve'} " in run(f"{command} --help").stdout


def test_version():
    assert run("--version").stdout == f"certsort, version {certsort.__version__}\n"


def test_an_easy_instance_loads_no_solver():
    code = "import sys, atexit; atexit.register(lambda: print(*sys.modules)); from certsort.cli import main; main()"
    done = subprocess.run([sys.executable, "-c", code, "solve", "in.json", "--target", "9"], capture_output=True)
    assert done.stdout.startswith(b"verified yes")
    assert not {b"numpy", b"highspy", b"pysat", b"z3", b"rich", b"networkx"} & set(done.stdout.split())


@linux
def test_ctrl_c_keeps_the_verified_bounds_and_leaves_no_child(folder):
    from tests.campaigns.interrupts import interrupt

    stop = interrupt("solve hard.json --method sat -o proof.json", folder, 1.5, children=1)
    assert (stop.status, stop.errors) == (3, "")
    assert bounds(run("check hard.json proof.json --json"))[::3] == (3, 3)


@linux
def test_a_full_disk_is_a_clear_error():
    done = run("solve in.json -o /dev/full")
    assert (done.exit_code, done.stderr) == (2, "error: /dev/full: cannot write: No space left on device\n")


@linux
def test_a_closed_pipe_prints_no_traceback_and_the_certificate_is_written(folder):
    reader, writer = os.pipe()
    os.close(reader)
    command = [sys.executable, "-m", "certsort", "solve", "in.json", "-o", "proof.json"]
    done = subprocess.run(command, stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert done.stderr == b"" and (folder / "proof.json").exists()


@linux
def test_a_terminal_shows_live_bounds():
    screen, terminal = os.openpty()
    command = [sys.executable, "-m", "certsort", "solve", "hard.json", "--method", "sat", "--time-limit", "100"]
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=terminal, env=os.environ | {"TERM": "xterm"}
    ) as child:
        os.close(terminal)
        shown = b""
        while b"at most 3" not in shown:
            shown += os.read(screen, 4096)
        child.terminate()
        assert child.stdout.read().startswith(b"verified unknown")
    os.close(screen)


def test_the_summary_says_how_a_table_was_read_and_weighs_by_its_volumes():
    Path("in.csv").write_text("route,parcels,remark\nA > H > X,3,late\nA > H,1,\n")
    lines = run("solve in.csv").stdout.splitlines()
    assert lines[2] == "read in.csv as a route in one cell, using 'route', 'parcels' and leaving out 'remark'"
    assert lines[5].startswith("a parcel is sorted 1.75 times on average, by volume; ")


def test_a_plan_file_that_another_program_holds_fails_before_the_solving(monkeypatch):
    def as_windows(path, *arguments, opened=os.open):
        if path == "plan.xlsx":
            raise PermissionError(13, "Permission denied")
        return opened(path, *arguments)

    Path("plan.xlsx").write_text("old")
    monkeypatch.setattr(os, "open", as_windows)
    monkeypatch.setattr("certsort.cli.solve.solve", None)
    done = run("solve in.json --plan plan.xlsx")
    assert done.exit_code == 2 and "plan.xlsx: cannot write: another program has it open" in done.stderr


def test_a_starting_plan_gives_the_lanes_to_open_and_close_in_the_summary_the_workbook_and_json():
    Path("in.csv").write_text("route\nA > H > X\nA > H > Y\nA > H > Z\nA > H\nB > H > X\nB > H > Y\nB > H\n")
    Path("today.csv").write_text("from,to\nA,H\nB,H\nH,X\nH,Y\nH,Z\n")
    text = run("solve in.csv --start today.csv --plan plan.xlsx").stdout
    assert "the starting plan meets target 3, 1 above the least" in text
    assert "open 1 lane and close 1; that is not proved fewest\n  open  A > Z\n  close H > Z\n" in text
    assert list(openpyxl.load_workbook("plan.xlsx")["changes"].values)[1:] == [("A", "open", "Z"), ("H", "close", "Z")]
    assert "no lane needs to change" in run("solve in.csv --start plan.xlsx").stdout
    changes = json.loads(run("solve in.csv --start today.csv --json").stdout)["changes"]
    assert (changes["open"], changes["close"], changes["start_target"]) == ([["A", "Z"]], [["H", "Z"]], 3)
    assert "it is also an input" in run("solve in.csv --start today.csv --plan today.csv").stderr


def test_the_summary_points_to_few_sorts_and_claims_no_fewest_lanes():
    Path("in.csv").write_text("route\nA > B > C > D\nA > B > C\nB > C > D\nA > B\nB > C\nC > D\n")
    assert "1.67 times on average" in (plain := run("solve in.csv").stdout)  # a chain is the only plan for target 1
    assert "(try --prefer few-sorts)" not in plain  # and it meets the bound
    Path("today.csv").write_text("from,to\nA,B\nB,C\nC,D\n")
    assert "below 1.00 (try --prefer few-sorts)" in run("solve in.csv --target 3 --start today.csv").stdout
    text = run("solve in.csv --target 3 --prefer few-lanes").stdout
    assert "the plan has 3 lanes, which is not proved fewest;" in text and "try" not in text


@pytest.fixture
def two_fans(folder):
    (folder / "fans.csv").write_text("route\nA > B\nA > C\nA > D\nX > Y\nX > Z\n")
    (folder / "today.csv").write_text("from,to\nA,B\nA,C\nA,D\nX,Y\nX,Z\n")
    (folder / "few.csv").write_text("facility,sort points\nA,1\nX,1\n")
    (folder / "many.csv").write_text("facility,sort points\nA,3\nX,5\n")


@pytest.mark.parametrize(
    ("words", "lines"),
    [
        ("solve fans.csv --capacities many.csv", ["verified optimal: your sort points are enough"]),
        ("certify fans.csv today.csv --capacities many.csv", ["verified yes: your sort points are enough"]),
        ("solve fans.csv --capacities few.csv", ["your sort points are not enough", "`--minimize extra` finds"]),
        ("solve fans.csv --target 1", ["verified no", "`--minimize extra` finds"]),
        (
            "solve fans.csv --capacities few.csv --minimize extra",
            ["3 more are needed", "add 2 at A, which has 1", "add 1 at X, which has 1"],
        ),
        ("solve fans.csv --minimize extra", ["verified optimal", "a facility that has no capacity has no limit"]),
        ("solve fans.csv --forbidden today.csv", ["verified infeasible", "`certsort explain` gives one reason"]),
    ],
)
def test_the_summary_opens_in_a_planners_words(two_fans, words, lines):
    done = run(words)
    assert done.exit_code == 0 and all(part in line for part, line in zip(lines, done.stdout.splitlines()))
    assert ("`--minimize extra`" in done.stdout) == ("`--minimize extra` finds" in lines)


def test_the_starting_plan_is_compared_by_its_extra(two_fans):
    line = "solve fans.csv --minimize extra --start today.csv"
    assert "over their limits, by 3 sort points in all" in run(f"{line} --capacities few.csv").stdout
    assert "the starting plan needs 1 more than the target gives" in run(f"{line} --target 2").stdout


def test_a_table_of_fixed_lanes_is_never_overwritten(two_fans):
    done = run("solve fans.csv --required today.csv --plan today.csv")
    assert done.exit_code == 2 and "it is also an input" in done.stderr
