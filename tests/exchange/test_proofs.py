"""Solvers' refutations of the checker's own clauses."""

import json
import random
from pathlib import Path

import pysolvers
import pytest
from pysat.formula import CNF
from pysat.solvers import Solver

import certsort
from certsort.exchange import clauses, hints
from tests import oracle
from tests.exchange.helpers import cadical, chosen, needs_cadical, pigeons, run, save, solvable


def traced(version, **options):
    """Have one of python-sat's CaDiCaLs write its proof of f.cnf to the file f.out."""
    call = lambda name, *arguments: getattr(pysolvers, f"cadical{version}_{name}")(*arguments)  # noqa: E731
    solver = call("new")
    for option, value in options.items():
        call("set", solver, option, value)
    with open("f.out", "w+b") as file:
        stream = call("tracepr", solver, file.fileno())
        for clause in CNF(from_file="f.cnf").clauses:
            call("add_cl", solver, clause)
        assert not call("solve", solver, [], 0)
        call("del", solver, file.fileno())
        pysolvers.flushpr(stream)
    return Path("f.out").read_bytes()


def refutes(name, target):
    done = run(f"certify in.json {name} --target {target} -o proof.json --json")
    assert (done.exit_code, done.stderr) == (0, "") and json.loads(done.stdout)["lower"] == target + 1
    return run(f"check in.json proof.json --target {target}").stdout.startswith("verified no")


def refusal(content, name="f.drat"):
    Path(name).write_bytes(content)
    done = run(f"certify in.json {name} -o refused.json")
    assert not Path("refused.json").exists()
    return done.exit_code, done.stderr


@pytest.fixture
def hard():
    save(pigeons(7))
    run("convert in.json --for-proof -o f.cnf")
    return CNF(from_file="f.cnf")


@needs_cadical
@pytest.mark.parametrize("problem", oracle.PROBLEMS)
def test_cadicals_drat_certifies_just_below_the_least_target(problem):
    for number, (data, target) in enumerate([*solvable(problem, 20, 2), *solvable(problem, 5)]):
        save(data)
        run(f"convert in.json --target {target - 1} --for-proof -o f.cnf")
        assert cadical(f"{'--no-binary' * (number % 2)} f.cnf f.drat")[0] == 20
        assert refutes("f.drat", target - 1)


@pytest.mark.parametrize("binary", [0, 1])
@pytest.mark.parametrize("lrat", [0, 1])
@pytest.mark.parametrize("version", [195, 300])
def test_python_sats_proofs_certify_in_all_four_forms(version, lrat, binary):
    cases = [(pigeons(7), 7), *(case for problem in oracle.PROBLEMS for case in solvable(problem, 4, 2))]
    for data, target in cases:
        save(data)
        run(f"convert in.json --target {target - 1} --for-proof -o f.cnf")
        traced(version, lrat=lrat, binary=binary)
        assert refutes("f.out", target - 1)


@pytest.mark.parametrize("name", ["cadical153", "glucose4", "maplechrono"])
def test_the_lines_of_get_proof_certify(hard, name):
    with Solver(name=name, bootstrap_with=hard, with_proof=True) as solver:
        assert not solver.solve()
        Path("lines.txt").write_text("\n".join(solver.get_proof()))
    assert certsort.certify(certsort.read("in.json"), Path("lines.txt")).answer == "no"


def test_pauses_do_not_change_the_hints(hard, monkeypatch):
    traced(195, binary=1)
    monkeypatch.setattr(hints, "SLICE", 10**9)
    expected = certsort.certify(pigeons(7), "f.out").certificate
    monkeypatch.setattr(hints, "SLICE", 5)
    assert certsort.certify(pigeons(7), "f.out").certificate == expected


def test_a_cycle_cannot_vouch_for_itself_and_only_the_cuts_in_use_are_kept(monkeypatch):
    ring = [(f"r{number}", f"r{(number + 1) % 6}") for number in range(6)]
    data = save(chosen([*ring, ("r0", "x"), ("r0", "y")], [("r3", "x"), ("r3", "y")]))
    assert oracle.least_target(data) == 2
    assert run("convert in.json --target 1 --for-proof -o f.cnf").stderr == ""
    traced(195, binary=0)
    assert refutes("f.out", 1)
    assert 0 < len(json.loads(Path("proof.json").read_text())["refutation"]["proof"]["blockers"]) <= 64
    monkeypatch.setattr(clauses, "CUT_LANES", 40)
    assert "may be satisfiable though there is no plan" in run("convert in.json --target 1 --for-proof -o f.cnf").stderr


def test_a_step_that_needs_rat_is_refused_by_name(hard):
    fresh = hard.nv + 1
    for content, name in (
        (f"c by hand\n{fresh} -1 -2 0\n".encode() + traced(195, binary=0), "f.drat"),
        (f"\n9000 {fresh} -1 -2 0 0\n9001 0 1 0\n".encode(), "f.lrat"),
        (b"\n9000 1 2 0 -3 4 0\n9001 0 9000 0\n", "f.lrat"),
    ):
        status, message = refusal(content, name)
        assert status == 1 and "line 2: the lemma" in message and "needs RAT" in message and "--factor=false" in message


def test_a_blocked_clause_on_the_formulas_own_variables_is_rat_and_a_wrong_lemma_is_not():
    formula = [[1, 2], [-1, 3], [-2, 4]]
    assert hints.work_out(formula, 4, [hints.Step(1, [3, -4])]).failed
    assert hints.is_rat(formula, 4, [3, -4]) and not hints.is_rat(formula, 4, [-3, -4])


@pytest.mark.parametrize("binary", [0, 1])
@pytest.mark.parametrize("lrat", [0, 1])
def test_a_proof_that_is_cut_short_or_for_another_target_is_rejected(hard, lrat, binary):
    proof = traced(195, lrat=lrat, binary=binary)
    status, message = refusal(proof[: len(proof) // 3])
    assert status == 1 and "never reaches the empty clause" in message
    save(pigeons(7) | {"target": 7})
    status, message = refusal(proof)
    assert status == 1 and "target 7" in message


def test_wrong_steps_are_named_by_their_line(hard):
    assert "line 1: the empty clause does not follow" in refusal(b"0\n")[1]
    assert "line 1: the empty clause does not follow from its hints" in refusal(b"9000 0 1 2 0\n", "f.lrat")[1]
    assert "has the hint 8000, which names no clause" in refusal(b"9000 0 8000 0\n", "f.lrat")[1]
    status, message = refusal(b"1 2 0\n3 x 0\n0\n")
    assert status == 2 and "f.drat, line 2: '3 x 0' is not a step of DRAT" in message
    save(pigeons(7) | {"target": None})
    assert "--target" in refusal(b"0\n")[1]
    assert run("convert in.json --for-proof -o f.cnf").exit_code == 2
    assert run("convert in.json --target 1 --for-proof -o f.smt2").exit_code == 2


def test_no_damage_makes_a_proof_of_a_yes_or_a_crash(hard):
    rng = random.Random(0)
    proofs = [traced(195, lrat=lrat, binary=binary)[:600] for lrat in (0, 1) for binary in (0, 1)]
    save(pigeons(7) | {"capacities": {"s": 7}})
    for _ in range(200):
        data = bytearray(rng.choice(proofs))
        for _ in range(rng.randint(1, 4)):
            place = rng.randrange(len(data))
            data[place : place + rng.randint(0, 30)] = rng.choice(
                [b"", b"\0", b" 0\n", b"-", b"\xff" * 12, b"9" * 30, b"a\0"]
            )
        assert refusal(bytes(data), rng.choice(["f.drat", "f.out"]))[0] in (1, 2)
