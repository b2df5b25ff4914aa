"""Proving a method's NO, from its core, in a form that the checker reads."""

from certsort.engines.methods import auto
from certsort.engines.presolve.presolved import Presolved
from certsort.model.errors import Disagreement
from certsort.model.instance import Instance, has_fixed_lanes, restricted
from certsort.model.outcomes import TARGET, NoPlan, Plan, Refutation
from certsort.proofs.refutations import own_refutation


def refute(instance: Instance, level: int | None, verdict: NoPlan, method: str, minimize: str = TARGET) -> Refutation:
    """Refute a level (None: every level) for which `method` found no plan."""
    if own := own_refutation(level, verdict):
        return own
    core = instance if verdict.core is None else restricted(instance, verdict.core)
    part = Presolved.of(core, level) if minimize == TARGET and not has_fixed_lanes(instance) else None
    if part and method == "kernel":
        part = part.then({"rule": "bypass"})  # the method's own step
    found = auto.attempt(part.instance if part else core, level, minimize)
    if isinstance(found, Plan):
        what = "the instance" if verdict.core is None else "its core"
        raise Disagreement(f"{method} says that {what} has no plan for {minimize} {level}, and the prover found one")
    return part.lifted(found) if part else found
