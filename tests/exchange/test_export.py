"""Resolution proofs for outside checkers."""

import os
from pathlib import Path

import dratify
import pytest

import certsort
from tests import oracle
from tests.exchange.helpers import chosen, pigeons, routed, run, save, solvable


def confirmed(cnf, lrat):
    """dratify checks the lemmas, and then the hints are followed as strictly as any LRAT checker would."""
    lines = [line.split() for line in Path(lrat).read_text().splitlines()]
    lemmas = [list(map(int, words)) for words in lines if words[1] != "d"]
    drat = "".join(" ".join(map(str, numbers[1 : numbers.index(0) + 1])) + "\n" for numbers in lemmas)
    assert dratify.check_proof(dratify.parse_dimacs(Path(cnf).read_text()), drat).ok
    rows = [line.split()[:-1] for line in Path(cnf).read_text().splitlines() if line[0] not in "cp"]
    clauses = {number: set(map(int, row)) for number, row in enumerate(rows, 1)}
    for name, *rest in lemmas:
        literals, hints = rest[: rest.index(0)], rest[rest.index(0) + 1 : -1]
        false = set(literals)
        for hint in hints[:-1]:
            (forced,) = clauses[hint] - false
            false.add(-forced)
        assert clauses[hints[-1]] <= false and name > max(clauses)
        clauses[name] = set(literals)
    return not literals


@pytest.mark.parametrize("problem", oracle.PROBLEMS)
def test_an_outside_checker_confirms_each_proof(problem):
    for data, _ in solvable(problem, 10, 2):
        ((cnf, lrat),) = certsort.export_proofs(data, certsort.solve(data, "sat"), "out").files
        assert confirmed(cnf, lrat)


def test_a_proof_that_follows_steps_is_exported_for_what_they_leave():
    corridor = [f"c{number}" for number in range(8)]
    data = chosen([*zip(["s", *corridor], corridor), ("c7", "x"), ("c7", "y")], ["sx", "sy"]) | {"target": 1}
    result = certsort.solve(data, "sat")
    assert result.certificate["refutation"]["steps"]
    _, ((cnf, lrat),), notes = certsort.export_proofs(data, result, "out")
    assert confirmed(cnf, lrat) and "c3" not in Path(cnf).read_text()
    assert "the shrinking steps (bypass) have no DIMACS form" in notes[0]


def test_each_branch_of_a_split_gets_its_files_and_the_split_is_named():
    data = save(pigeons(4))
    certificate = certsort.solve(data, "sat").certificate
    proof = certificate["refutation"]["proof"]
    certificate["refutation"]["proof"] = {
        "rule": "split",
        "lanes": [["s", "h0"]],
        "count": 0,
        "at_most": proof,
        "more": proof,
    }
    save(certificate, "proof.json")
    done = run("export in.json proof.json -o new/folder")
    assert done.exit_code == 0 and "the rule split has no DIMACS form" in done.stdout
    assert sorted(os.listdir("new/folder")) == ["proof-1.cnf", "proof-1.lrat", "proof-2.cnf", "proof-2.lrat"]
    assert confirmed("new/folder/proof-2.cnf", "new/folder/proof-2.lrat")
    assert run("export in.json proof.json -o in.json").exit_code == 2
    proof["lrat"].pop()
    save(certificate, "proof.json")
    assert run("export in.json proof.json -o other").exit_code == 1 and not os.path.exists("other")


def test_a_count_has_no_such_form():
    save(routed("AX", "AY"))
    run("solve in.json -o proof.json")
    done = run("export in.json proof.json -o out")
    assert "nothing was written" in done.stdout and "the rule counting has no DIMACS form" in done.stdout
    assert done.exit_code == 0 and not os.path.exists("out")
