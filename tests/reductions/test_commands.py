import json
import sys

import pytest
from click.testing import CliRunner

from certsort.cli import cli
from certsort.formats.formulas.dimacs import read_dimacs
from certsort.reductions.validator import validation
from tests.reductions.sources import UNSAT, models

MINE = """
from certsort import reductions

def right(clauses):
    print("chatter")
    return reductions.lookup("3sat-to-rspp-pl").reduce(clauses)

def quits(clauses):
    raise SystemExit(0)

def interrupted(clauses):
    if len(clauses) > 4:
        raise KeyboardInterrupt
    return right(clauses)

def loose(clauses):
    return right(clauses).with_target(3).to_dict()
"""


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", list(sys.path))
    (tmp_path / "yes.cnf").write_text("p cnf 3 4\n1 2 3 0\n1 -2 -3 0\n-1 2 -3 0\n-1 -2 3 0\n")
    yield lambda *arguments: CliRunner().invoke(cli, list(map(str, arguments)), catch_exceptions=False)
    sys.modules.pop("mine", None)


def lines(result, *keys):
    return [tuple(json.loads(line)[key] for key in keys) for line in result.stdout.splitlines()]


def test_reduce_writes_the_instance_that_validate_keeps_a_certificate_for(run):
    assert run("reduce", "3sat-to-rspp-pl", UNSAT, "-o", "network.json").exit_code == 0
    result = run("validate", "3sat-to-rspp-pl", UNSAT, "yes.cnf", "--json", "--keep", "kept", "--jobs", 1, "--no-z3")
    assert result.exit_code == 0
    assert lines(result, "source", "reduced", "outcome") == [("no", "no", "preserved"), ("yes", "yes", "preserved")]
    assert lines(run("check", "network.json", "kept/unsat-2-2.certificate.json.gz", "--json"), "answer") == [("no",)]


def test_it_says_when_it_has_seen_no_no(run):
    result = run("validate", "3sat-to-rspp-pl", "yes.cnf", "--no-z3")
    assert result.exit_code == 0 and "no NO source was seen" in result.stderr


def test_a_users_reduction_is_found_in_the_working_directory_and_a_broken_case_is_shrunk(run, tmp_path):
    (tmp_path / "mine.py").write_text(MINE)
    result = run("validate", "mine:right", UNSAT, "--json", "--no-z3")
    assert (result.exit_code, lines(result, "outcome")) == (0, [("preserved",)])
    result = run("validate", "mine:loose", UNSAT, "--json", "--no-z3")
    ((source, reduced, outcome, saved),) = lines(result, "source", "reduced", "outcome", "counterexample")
    assert (result.exit_code, source, reduced, outcome) == (1, "no", "yes", "broken")
    assert len(read_dimacs(saved)) <= 2 and not models(read_dimacs(saved))


def test_a_reduction_that_exits_with_0_does_not_pass(run, tmp_path):
    (tmp_path / "mine.py").write_text(MINE)
    result = run("validate", "mine:quits", "yes.cnf")
    assert result.exit_code == 2 and "raised SystemExit" in result.stderr


def test_it_says_when_the_map_back_saw_no_solvers_plan(run, tmp_path):
    (tmp_path / "numbers.txt").write_text("9 10 11 12 13 15")
    assert "saw only plans of the map forward" in run("validate", "3partition-to-tree", "numbers.txt").stderr
    assert "saw only" not in run("validate", "3sat-to-rspp-pl", "yes.cnf", "--no-z3").stderr


def test_what_reduce_writes_fits_the_name(run):
    assert json.loads(run("reduce", "3sat-to-spp", "yes.cnf", "-o", "-").stdout)["target"] == 4
    assert run("reduce", "3sat-to-spp", "yes.cnf", "-o", "network.cnf").exit_code == 0
    assert len(read_dimacs("network.cnf")) > 4


def test_ctrl_c_prints_the_tally_so_far(run, tmp_path):
    (tmp_path / "mine.py").write_text(MINE)
    result = run("validate", "mine:interrupted", "yes.cnf", UNSAT, "--no-z3", "--jobs", 1)
    assert result.exit_code == 3 and "1 preserved, 0 broken, 0 unknown; settled on 1 YES and 0 NO" in result.stdout


def test_a_run_on_a_budget_says_how_far_it_got_and_needs_both_answers(run, monkeypatch):
    arguments = "validate", "3sat-to-spp-unit", "--examples", 0, "--budget", 1000, "--no-z3", "--jobs", 1
    judge = validation.judge
    # Four small formulas are a NO: the empty clause and x, not x (14 routes each); the empty one with another (21).
    for most, status, reach in (
        (14, 0, "2 of 4 NO sources, up to 14 commodities; 1 not"),
        (0, 3, "0 of 4 NO sources; 3 not"),
    ):

        def giving_up(reduction, case, evidence, limit, most=most):
            too_large = evidence["source"]["answer"] == "no" and len(case.instance.commodities) > most
            return judge(reduction, case, evidence | {"certificate": None} if too_large else evidence, limit)

        monkeypatch.setattr(validation, "judge", giving_up)
        result = run(*arguments)
        assert result.exit_code == status and "0 broken, 1 unknown" in result.stdout
        assert f"reached 7 of 7 YES sources, up to 14 commodities, and {reach}" in result.stdout


def test_unknown_exits_3(run):
    assert run("validate", "3sat-to-spp", UNSAT, "--time-limit", 0, "--no-z3").exit_code == 3


def test_numbers_may_be_plain_text_and_the_problem_may_be_chosen(run, tmp_path):
    (tmp_path / "numbers.txt").write_text("# two triples\n9, 10, 11\n12 13 15\n")
    assert run("reduce", "3partition-to-tree", "numbers.txt", "--problem", "md-rspp", "-o", "t.json").exit_code == 0
    assert json.loads((tmp_path / "t.json").read_text())["problem"] == "md-rspp"


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["validate", "3sat-to-spp", "yes.cnf", "short.cnf", "--json"], "short.cnf: line 2: the file ends after 1"),
        (["validate", "3sat-to-spp", "absent.cnf"], "absent.cnf: No such file"),
        (["validate", "3sat"], "the reductions are 3sat-to-rspp-pl"),
        (["validate", "absent:function"], "cannot import"),
        (["validate", "3sat-to-spp", "--problem", "md-rspp"], "reduces to md-spp"),
        (["validate", "3sat-to-spp", "--lemmas", "--mutants"], "not both"),
        (["validate", "3sat-to-spp", "--mutants", "--budget", 5], "--budget is for neither"),
        (["validate", "hitting-set-to-star", "yes.cnf"], "yes.cnf: line 1, column 1: not JSON"),
        (["validate", "3sat-to-spp", "yes.cnf", "-o", "yes.cnf"], "this is a source"),
        (["validate", "3sat-to-spp", "yes.cnf", "--keep", "yes.cnf"], "yes.cnf: cannot make this folder"),
        (["validate", "3sat-to-spp", "yes.cnf", "--mutants"], "only a NO source can catch a mutant"),
        (["validate", "3sat-to-spp", "--up-to", 5], "the most is 4"),
        (["validate", "hitting-set-to-star", "latin.json"], "latin.json: line 2: a character is not UTF-8"),
        (["reduce", "3sat-to-spp", "yes.cnf", "-o", "network.csv"], "the name must end in .json"),
        (["reduce", "3sat-to-spp", "yes.cnf", "-o", "yes.cnf"], "this is the source"),
        (["reduce", "3partition-to-tree", "yes.cnf", "-o", "x.json"], "line 1: expected a whole number"),
    ],
)
def test_bad_input_exits_2_with_the_cause(run, tmp_path, arguments, message):
    (tmp_path / "short.cnf").write_text("p cnf 1 2\n1 0\n")
    (tmp_path / "latin.json").write_text('{"budget": 1,\n"sets": [["é"], ["è"]]}', encoding="cp1252")
    result = run(*arguments)
    assert (result.exit_code, result.stdout) == (2, "") and message in result.stderr


def test_lemmas_and_mutants_serve_a_users_reduction(run, tmp_path):
    (tmp_path / "mine.py").write_text(MINE)
    result = run("validate", "mine:right", UNSAT, "--lemmas", "--json")
    assert result.exit_code == 0 and lines(result, "lemma", "holds", "by")[-1] == ("wiring", True, "comparison")
    assert run("validate", "mine:loose", UNSAT, "--lemmas").exit_code != 0
    result = run("validate", "mine:right", UNSAT, "--mutants", "--json")
    assert result.exit_code == 0 and "slips that make plans harder are untested" in result.stderr
