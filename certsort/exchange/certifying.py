"""`certify`: outside work becomes an ordinary certificate, through the checker."""

import warnings
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from certsort.checker import Verdict
from certsort.exchange.findings import BadPlan, as_data, fault_lines, merit_lines
from certsort.exchange.models import model_of, model_plan, numbers_as_model
from certsort.exchange.steps import proof_price, steps_of
from certsort.formats.instances import InputWarning
from certsort.formats.lanes.given import file_plan, given_plan
from certsort.formats.provenance import volumes_of
from certsort.formats.settings import Settings
from certsort.formats.sources import bare_name, file_bytes, is_source, name_of, text_price
from certsort.model.instance import Instance, as_instance
from certsort.model.outcomes import target_met
from certsort.model.plans import GivenPlan
from certsort.proofs.audit import Audit
from certsort.proofs.certificates import assemble
from certsort.proofs.sorts import mean, weights_of
from certsort.proofs.witnesses import plan_data
from certsort.solving.result import Result

METHOD = "certify"
PLAN_SUFFIXES = (".csv", ".tsv", ".xlsx", ".xls", ".ods", ".graphml", ".gexf", ".gml")


def certify(instance: Instance | dict[str, Any], lanes: Any) -> Result:
    """Verify someone else's plan or proof, or raise Rejected with all its faults.

    `lanes` is pairs of facilities, a networkx graph, a result, a certificate, or a SAT solver's list of literals. Or it
    names a file: a plan, a solver's model, or a DRAT or LRAT proof. With no target, the question is the target that the
    plan meets. The result's notes give the plan's busiest facilities and its idle lanes.
    """
    instance, notes = as_instance(instance), list[str]()
    work = read_work(instance, lanes, notes.append)
    for note in notes:
        warnings.warn(note, InputWarning, stacklevel=2)
    return certify_plan(Audit(instance, work)) if isinstance(work, GivenPlan) else work


def read_work(
    instance: Instance, work: Any, warn: Callable[[str], None], encoding: str | None = None
) -> GivenPlan | Result:
    """A plan, not yet looked at; or the result of a proof, which the checker has verified."""
    if not is_source(work):
        model = numbers_as_model(work)
        return given_plan(instance, work, warn) if model is None else model_plan(instance, model, "the model", warn)
    path = name_of(work, "the plan")
    is_plan = bare_name(path).endswith(PLAN_SUFFIXES) or getattr(path, "sheet", None)
    data = file_bytes(path, text_price if is_plan else proof_price())
    if not is_plan:
        if (model := model_of(data, path)) is not None:
            return model_plan(instance, model, path, warn)
        if (proof := steps_of(data, path)) is not None:
            from certsort.exchange.refuting import certify_proof

            return _result(*certify_proof(instance, proof, path))
    return file_plan(instance, data, path, Settings(warn=warn, encoding=encoding))


def certify_plan(audit: Audit, *, full: bool = False) -> Result:
    instance, lanes = audit.instance, audit.plan.lanes
    if not audit.valid:
        raise BadPlan("\n".join(fault_lines(audit, full=full)), as_data(audit))
    asked = instance.with_target(target_met(instance, lanes)) if instance.target is None else instance
    result = _result(*assemble(asked, plan_data(instance, lanes, ways=audit.ways), None))
    sorts = mean(audit.witnesses, weights_of(instance, volumes_of(instance)))
    return replace(result, sorts=sorts, notes=tuple(merit_lines(audit, full=full)))


def _result(certificate: dict[str, Any], verdict: Verdict) -> Result:
    return Result(**verdict._asdict(), method=METHOD, certificate=certificate)
