"""Proving a method's NO, from its core, in a form that the checker reads."""

from certsort.engines.methods import auto
from certsort.engines.presolve.presolved import Presolved
from certsort.model.errors import Disagreement
from certsort.model.instance import Instance, restricted
from certsort.model.outcomes import NoPlan, Plan, Refutation
from certsort.proofs.refutations import own_refutation


def refute(instance: Instance, target: int | None, verdict: NoPlan, method: str) -> Refutation:
    """Refute a target (None: every target) for which `method` found no plan."""
    if own := own_refutation(target, verdict):
        return own
    part = Presolved.of(instance if verdict.core is None else restricted(instance, verdict.core), target)
    if method == "kernel":
        part = part.then({"rule": "bypass"})  # the method's own step
    found = auto.attempt(part.instance, target)
    if isinstance(found, Plan):
        what = "the instance" if verdict.core is None else "its core"
        raise Disagreement(f"{method} says that {what} has no plan for target {target}, and the prover found one")
    return part.lifted(found)
