"""Solvers' models of the formulas that `convert` writes."""

import json
from pathlib import Path

import pytest
import z3
from pysat.formula import CNF
from pysat.solvers import Glucose4

import certsort
from tests import oracle
from tests.exchange.helpers import CASES, cadical, needs_cadical, routed, run, save, solvable


def model_of(path):
    with Glucose4(bootstrap_with=CNF(from_file=path)) as solver:
        assert solver.solve()
        return solver.get_model()


def lanes_in(path, true):
    """By the comments of the formula's own file."""
    maps = [
        json.loads(line.partition(" lane ")[2]) for line in Path(path).read_text().splitlines() if line[1:7] == " lane "
    ]
    return sorted(lane for variable, *lane in maps if variable in true)


def certified(name, target):
    done = run(f"certify in.json {name} -o proof.json")
    assert (done.exit_code, done.stderr) == (0, "")
    certificate = json.loads(Path("proof.json").read_text())
    assert certsort.check(certsort.read("in.json").with_target(target), certificate).answer == "yes"
    return certificate["plan"]["lanes"]


@needs_cadical
@pytest.mark.parametrize("flag", ["", "--for-proof"])
@pytest.mark.parametrize("problem", oracle.PROBLEMS)
def test_cadicals_model_of_either_formula_certifies(problem, flag):
    for data, target in solvable(problem, 25):
        save(data)
        run(f"convert in.json --target {target} {flag} -o f.cnf")
        status, output = cadical("f.cnf")
        Path("out.txt").write_text(output)
        assert status == 10 and certified("out.txt", target)


@pytest.mark.parametrize(
    "form",
    [
        lambda words: f"SAT\n{words} 0\n".encode(),
        lambda words: f"{words} 0\n".encode(),
        lambda words: f"s SATISFIABLE\rv {words} 0\r".encode(),
        lambda words: f"c glucose\r\ns SATISFIABLE\r\nv {words}\r\nv 0\r\n".encode("utf-16"),
        lambda words: f"[{words.replace(' ', ', ')}]".encode(),
        lambda words: f"s SATISFIABLE\nv {' '.join(word for word in words.split() if '-' not in word)} 0".encode(),
    ],
)
def test_the_ways_in_which_sat_solvers_print_a_model(form):
    save(json.loads((CASES / "figure1-spp.json").read_text()))
    run("convert in.json --target 2 -o f.cnf")
    model = model_of("f.cnf")
    Path("out").write_bytes(form(" ".join(map(str, model))))
    assert certified("out", 2) == lanes_in("f.cnf", set(map(str, model)))
    assert certsort.certify(certsort.read("in.json"), model).upper == 2


@pytest.mark.parametrize("problem", oracle.PROBLEMS)
def test_z3s_model_certifies(problem):
    for data, target in solvable(problem, 8):
        save(data)
        run(f"convert in.json --target {target} -o f.smt2")
        solver = z3.Solver()
        solver.from_file("f.smt2")
        assert solver.check() == z3.sat
        model = solver.model()
        true = {str(symbol) for symbol in model if z3.is_true(model[symbol])}
        values = " ".join(f"({symbol} {model[symbol].sexpr()})" for symbol in model)
        for text in (f"sat\n(\n{model.sexpr()})\n", f"sat\n({values})"):
            Path("out").write_text(text)
            assert certified("out", target) == lanes_in("f.smt2", true)


@pytest.mark.parametrize("text", ["o 2\nv x1 x2 x3 x4\no 1\ns OPTIMUM FOUND\nv {}\n", "# Objective value = 1\n{}\n"])
def test_a_solution_of_the_opb_file_certifies(text):
    save(routed("AHX", "AH"))
    run("convert in.json -o f.opb")
    true = {f"x{number}" for number in range(1, 4) if lanes_in("f.opb", {f"x{number}"}) != [["A", "X"]]}
    names = ["x1", "x2", "x3", "x4"]
    literals = " ".join("-" * (name not in true) + name for name in names)
    values = "\n".join(f"{name} {0.9999999 if name in true else 1e-9}" for name in names)
    Path("out.sol").write_text(text.format(literals if "v " in text else values))
    assert certified("out.sol", 1) == [["A", "H"], ["H", "X"]]


@pytest.mark.parametrize(
    ("text", "status", "message"),
    [
        ("s UNSATISFIABLE\n", 2, "its word is not a proof"),
        ("unsat\n", 2, "its word is not a proof"),
        ("sat\n", 2, "printed no model"),
        ("c timeout\ns UNKNOWN\n", 2, "gave up"),
        ("p cnf 1 1\n1 0\n", 2, "this is a formula"),
        ("s SATISFIABLE\nv one two\n", 2, "must list literals"),
        ("s SATISFIABLE\nv -1 -2 -3 0\n", 1, "does not satisfy this instance's formula"),
    ],
)
def test_what_is_no_model_is_named(text, status, message):
    save(routed("AHX", "AH"))
    Path("out").write_text(text)
    done = run("certify in.json out")
    assert done.exit_code == status and message in done.stderr
