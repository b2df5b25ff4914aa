"""A certificate's resolution proofs as DIMACS and LRAT, for checkers other than ours."""

import os
from collections import Counter
from collections.abc import Iterator
from typing import Any, NamedTuple

from certsort.checker import BadInput, Verdict, check
from certsort.checker.instance import read_commodities
from certsort.checker.network import Network
from certsort.checker.refutation import build_formula
from certsort.checker.steps import apply_steps
from certsort.exchange.clauses import dimacs, question
from certsort.formats.atomic import FileName, require_writable, write_text
from certsort.model.instance import Instance, as_instance, certificate_of
from certsort.proofs.witnesses import Unmetered

NO_FORM = {
    "counting": "adds up weighted inequalities",
    "split": "divides the plans into cases by a count of lanes",
    "ties": "is an argument about facilities with one sort point",
}


class Export(NamedTuple):
    verdict: Verdict
    files: list[tuple[str, str]]  # each formula, and its proof
    notes: list[str]  # what only our checker has verified


def export_proofs(instance: Instance | dict[str, Any], certificate: Any, folder: FileName) -> Export:
    """Verify a result or a certificate, and write NAME.cnf and NAME.lrat for each of its resolution proofs.

    The other rules have no such form. The `notes` of what is returned name them.
    """
    instance, certificate = as_instance(instance), certificate_of(certificate)
    verdict = check(instance, certificate)
    if (refutation := certificate.get("refutation")) is None:
        return Export(verdict, [], ["the certificate holds no refutation, and a plan has no DIMACS form"])
    rules = list(_rules(refutation["proof"]))
    proofs = [(place, rule) for place, rule in rules if rule["rule"] == "resolution"]
    names = ["proof"] if len(proofs) == 1 else [f"proof-{number}" for number in range(1, len(proofs) + 1)]
    files = [(os.path.join(folder, f"{name}.cnf"), os.path.join(folder, f"{name}.lrat")) for name in names]
    if files:
        _require_folder(folder, [path for both in files for path in both])
        target, steps, extra = refutation["target"], refutation.get("steps", []), refutation.get("extra", 0)
        listed = read_commodities("core", refutation["core"], instance.problem, None)
        network, core = apply_steps(Network(instance, Unmetered()), listed, target, steps)
        for (place, rule), (cnf, lrat) in zip(proofs, files):
            remarks = [question(network.instance.problem, target), f"the clauses of refutation.{place}"]
            remarks += [f"with a pool of {'any number of' if extra is None else extra} sort points"] * (extra != 0)
            remarks += ["with the required and forbidden lanes"] * ("fixed" in rule)
            remarks += [f"after the step {step['rule']}" for step in steps]
            write_text(cnf, dimacs(build_formula(network, core, target, rule, extra), remarks))
            write_text(lrat, "".join(_lines(rule["lrat"])))
    return Export(verdict, files, list(_notes(refutation, [rule for _, rule in rules])))


def _rules(proof: dict[str, Any]) -> Iterator[tuple[str, dict[str, Any]]]:
    pending = [("proof", proof)]
    while pending:
        place, rule = pending.pop()
        yield place, rule
        if rule["rule"] == "split":
            pending += [(f"{place}.{branch}", rule[branch]) for branch in ("more", "at_most")]


def _require_folder(folder: FileName, paths: list[str]) -> None:
    try:
        os.makedirs(folder, exist_ok=True)
    except OSError as error:
        cause = "it is a file, not a folder" if isinstance(error, FileExistsError) else error.strerror
        raise BadInput(f"{folder}: cannot write: {cause}") from None
    for path in paths:
        require_writable(path)


def _lines(lrat: list[str]) -> Iterator[str]:
    """With single spaces, and as far as the empty clause."""
    for words in map(str.split, lrat):
        yield " ".join(words) + "\n"
        if words[1] == "0":
            return


def _notes(refutation: dict[str, Any], rules: list[dict[str, Any]]) -> Iterator[str]:
    counts = Counter(rule["rule"] for rule in rules)
    for name, count in counts.items():
        if name != "resolution":
            times = f" ({count:,} times)" if count > 1 else ""
            yield f"the rule {name}{times} has no DIMACS form: it {NO_FORM.get(name, 'is not resolution')}"
    if not counts["resolution"]:
        yield "`solve --method sat` gives a resolution proof, but seldom finishes on a large network"
        return
    if steps := dict.fromkeys(step["rule"] for step in refutation.get("steps", ())):
        yield f"the shrinking steps ({', '.join(steps)}) have no DIMACS form: the clauses are of what they leave"
    yield "another checker can confirm that the clauses have no model; that every plan gives one rests on ours"
