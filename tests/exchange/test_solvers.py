"""What Debian's solvers and z3 write, from formulas that they read."""

import bz2
import json
import lzma
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from tests.exchange.helpers import CASES, pigeons, routed, run, save

FILES = CASES / "files"


def solver(words):
    name, *arguments = words.split()
    if not (program := shutil.which(name) or shutil.which(name, path=Path(sys.executable).parent)):
        pytest.skip(f"it needs the {name} program")
    return subprocess.run([program, *arguments], capture_output=True, text=True, timeout=60).stdout


def formulas(target):
    """The least target is 2. The LP file is the OPB file in another syntax."""
    save(routed("ahx", "ahy", "ahz", "bhx"))
    run("convert in.json -o least.opb")
    for name in "f.opb", "f.cnf":
        run(f"convert in.json --target {target} -o {name}")
    rows = [line.rstrip("; ") for line in Path("f.opb").read_text().splitlines() if line[0] != "*"]
    names = sorted(set(re.findall(r"x\d+", " ".join(rows))))
    Path("f.lp").write_text("\n".join(["Minimize", f"0 {names[0]}", "Subject To", *rows, "Binary", *names, "End\n"]))


def answer(words):
    output = solver(words)
    if "out" not in words.split():
        Path("out").write_text(output)
    return run("certify in.json out --json")


COMMANDS = [
    "clasp f.opb",
    "clasp f.opb --outf=2",
    "clasp f.cnf --outf=2",
    "picosat f.cnf",
    "z3 -model f.opb",
    "cbc f.lp solve solution out",
    "glpsol --lp f.lp -o out",
    "glpsol --cnf f.cnf -o out",
]


@pytest.mark.parametrize("command", [*COMMANDS, "clasp least.opb --outf=2", "z3 -model least.opb"])
def test_a_solution_certifies(command):
    formulas(2)
    done = answer(command)
    assert (done.stderr, json.loads(done.stdout)["upper"]) == ("", 2)


@pytest.mark.parametrize("command", COMMANDS)
def test_a_word_that_there_is_none_is_no_proof(command):
    formulas(1)
    done = answer(command)
    assert done.exit_code == 2 and "its word is not a proof" in done.stderr


@pytest.mark.parametrize(
    ("command", "message"),
    [("glpsol --lp f.lp -w out", "with -o in place of -w"), ("glpsol --lp f.lp --nomip -o out", "whole numbers")],
)
def test_a_solution_that_cannot_be_read_is_named(command, message):
    formulas(2)
    assert message in answer(command).stderr


def test_only_an_opb_file_for_proofs_has_the_header_that_clasp_cannot_read():
    formulas(2)
    run("convert in.json --target 2 --for-proof -o full.opb")
    (short, *rows), (full, *same) = (Path(name).read_text().splitlines() for name in ("f.opb", "full.opb"))
    assert re.fullmatch(re.escape(short) + r" #equal= 0 intsize= \d+", full) and rows == same


@pytest.mark.parametrize("pack", [bytes, bz2.compress, lzma.compress])
def test_picosats_rup_certifies(pack):
    save(pigeons(5))
    run("convert in.json --for-proof -o f.cnf")
    solver("picosat -R f.rup f.cnf")
    Path("proof").write_bytes(pack(Path("f.rup").read_bytes()))
    assert run("certify in.json proof").stdout.startswith("verified no")


@pytest.mark.parametrize(
    ("folder", "arguments", "claim"),
    [
        ("solver-output", "cbc.sol", "verified yes: a plan serves every commodity within target 2"),
        ("proof-format", "proof.frat --target 1", "verified no"),
        ("proof-deletions", "z3.drat --target 2", "verified no"),
    ],
)
def test_the_saved_cases(monkeypatch, folder, arguments, claim):
    monkeypatch.chdir(FILES / folder)
    done = run(f"certify routes.csv {arguments}")
    assert done.stdout.startswith(claim) and done.stderr == ""


def test_leaving_out_the_deletions_proves_nothing_false(monkeypatch):
    monkeypatch.chdir(FILES / "proof-deletions")
    assert run("certify routes.csv z3.drat --target 3").exit_code == 1


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"o\x02\x03\x04\0o\x04\x0d\x0a\0", "binary FRAT"),
        (b"pseudo-Boolean proof version 2.0\nf 3\n", "VeriPB"),
        (b"1 -1 2 0 0\n2 -6 5 0 0\n", "TraceCheck"),
        (b"o 1 -1 2 0\nx 7\n", "line 2: 'x 7' is not a step of FRAT"),
        (b"sat\n((define-fun y () Bool true))", "has 'y' and none of the lanes"),
    ],
)
def test_other_forms_are_named(content, message):
    save(pigeons(3))
    Path("out").write_bytes(content)
    done = run("certify in.json out")
    assert done.exit_code == 2 and message in done.stderr


@pytest.mark.parametrize("fixed", [{"forbidden": [["a", "h"]]}, {"required": [["a", "x"]]}])
def test_a_refutation_that_needs_the_fixed_lanes_certifies(fixed):
    free = routed("ahx", "ahy") | {"target": 1, "capacities": {"h": 2}}
    save(free | fixed)
    run("convert in.json --for-proof -o f.cnf")
    solver("picosat -R f.rup f.cnf")
    assert run("certify in.json f.rup").stdout.startswith("verified no")
    save(free)
    assert run("certify in.json f.rup").exit_code == 1
