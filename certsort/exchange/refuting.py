"""From a solver's refutation of the checker's own clauses to the refutation of a certificate."""

import re
from itertools import count
from typing import Any

from certsort.checker import BadInput, Rejected, Verdict
from certsort.checker.limits import OverLimit
from certsort.exchange.clauses import OwnClauses, own_clauses
from certsort.exchange.hints import Lemma, is_rat, work_out
from certsort.exchange.steps import Proof, Step
from certsort.model.instance import Instance, commodity_dict
from certsort.proofs.certificates import assemble
from certsort.proofs.trimming import trim

RAT = (
    "needs RAT, and the checker takes only lemmas that follow by unit propagation. Solvers use RAT to add variables: "
    "turn that off, with --factor=false in CaDiCaL and Kissat"
)
SAME = "The proof must be of the file that `convert --for-proof` writes for this instance, these options and target"


def certify_proof(instance: Instance, proof: Proof, path: str) -> tuple[dict[str, Any], Verdict]:
    if instance.target is None:
        raise BadInput(f"{path}: a proof refutes one target, and the instance has none; give it with --target T")
    own, same = own_clauses(instance), f"{SAME} {instance.target}."
    clauses, variables = own.formula.clauses, len(own.formula.variables)
    if [] in clauses:  # solvers write anything or nothing for a formula that holds the empty clause
        lemmas = [Lemma([], [clauses.index([]) + 1])]
    elif proof.hinted:
        lemmas = _renumbered(proof, len(clauses), same)
    else:
        lemmas, failed, live = work_out(clauses, variables, proof.steps)
        if (failed or not lemmas) and any(step.deletes for step in proof.steps):  # z3 deletes clauses that it needs
            lemmas, later, _ = work_out(clauses, variables, [step for step in proof.steps if not step.deletes])
            failed = later
        if failed and is_rat(live, variables, failed.literals):
            raise Rejected(f"{_named(proof, failed)} {RAT}. {same}")
        if failed:
            raise Rejected(f"{_named(proof, failed)} does not follow by unit propagation. {same}")
    if not lemmas:
        raise Rejected(f"the proof never reaches the empty clause; it may be cut short. {same}")
    rule = _rule(own, lemmas)
    try:
        refutation = {"target": instance.target, "core": list(map(commodity_dict, own.core)), "proof": rule}
        return assemble(instance, None, refutation)
    except OverLimit:
        raise
    except Rejected as error:
        if not (line := re.search(r"lrat\[(\d+)\]", str(error))):
            raise
        step = lemmas[sum(" d " not in text for text in rule["lrat"][: int(line[1])])].step
        if step is None or not proof.hinted:
            raise
        raise Rejected(f"{_named(proof, step)} does not follow from its hints. {same}") from None


def _named(proof: Proof, step: Step) -> str:
    shown = " ".join(map(str, step.literals[:8])) + " ..." * (len(step.literals) > 8)
    return f"{proof.where(step)}: " + (f"the lemma {shown}" if shown else "the empty clause")


def _renumbered(proof: Proof, inputs: int, same: str) -> list[Lemma]:
    """The lemmas of an LRAT file that its first empty clause needs."""
    last = next((place for place, step in enumerate(proof.steps) if not step.literals), -1)
    if rat := next((step for step in proof.steps[: last + 1] if _claims_rat(step)), None):
        raise Rejected(f"{_named(proof, rat)} {RAT}. {same}")
    needed, kept = {proof.steps[last].name} if proof.steps else set(), []
    for step in reversed(proof.steps[: last + 1]):
        if step.name in needed:
            needed.remove(step.name)
            needed.update(step.hints or ())
            kept.append(step)
    # A solver that is called as a library makes lemmas while it reads. Its i-th clause has the i-th id of no lemma.
    taken = {step.name for step in proof.steps}
    numbers = dict(zip((name for name in count(1) if name not in taken), range(1, inputs + 1)))
    lemmas: list[Lemma] = []
    for step in reversed(kept):
        try:
            hints = [numbers[hint] for hint in step.hints or ()]
        except KeyError as error:
            raise Rejected(f"{_named(proof, step)} has the hint {error}, which names no clause. {same}") from None
        lemmas.append(Lemma(list(dict.fromkeys(step.literals)), hints, step))
        numbers[step.name] = inputs + len(lemmas)
    return lemmas


def _claims_rat(step: Step) -> bool:
    """Negative hints name resolvents. A lemma on a new variable has none to name."""
    if step.hints:
        return min(step.hints) < 0
    return bool(step.literals) and not any(-literal in step.literals for literal in step.literals)


def _rule(own: OwnClauses, lemmas: list[Lemma]) -> dict[str, Any]:
    """The resolution proof, with only the cuts that it cites. They add no variable, so only clauses' ids change."""
    inputs, first, blockers = len(own.formula.clauses), own.first_blocker, own.rule["blockers"]
    cited = {hint for lemma in lemmas for hint in lemma.hints} if blockers else set()
    unused = set(range(first + 1, first + len(blockers) + 1)) - cited
    numbers = count(1)
    places = [0 if number in unused else next(numbers) for number in range(1, inputs + 1)]
    trace = (
        " ".join(map(str, [number, *lemma.literals, 0, *lemma.hints, 0])).encode()
        for number, lemma in enumerate(lemmas, inputs + 1)
    )
    kept = [blocker for number, blocker in enumerate(blockers, first + 1) if number not in unused]
    return own.rule | {"blockers": kept, "lrat": trim(trace, places)}
