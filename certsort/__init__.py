"""Parcel sortation answers with checkable proofs.

>>> import certsort
>>> routes = [["a", "hub", "b"], ["a", "hub", "c"], ["d", "hub", "b"], ["d", "hub", "c"]]
>>> commodities = [{"source": r[0], "destination": r[-1], "route": r} for r in routes]
>>> instance = certsort.Instance.from_dict({"problem": "md-spp", "commodities": commodities})
>>> result = certsort.solve(instance)
>>> result.answer, result.upper
('optimal', 2)
>>> certsort.check(instance, result.certificate).answer
'optimal'
"""

from typing import TYPE_CHECKING, Any

from certsort.checker import BadInput, Rejected, Verdict
from certsort.model.errors import Disagreement, MethodDoesNotFit, SolverFailed
from certsort.model.instance import Instance, check

if TYPE_CHECKING:
    from certsort.algorithms.parameters import parameters
    from certsort.algorithms.small_plans import shrink_plan
    from certsort.exchange.certifying import certify
    from certsort.exchange.exporting import export_proofs
    from certsort.formats.graphs.networkx_graphs import from_networkx, to_networkx
    from certsort.formats.instances import InputWarning, read
    from certsort.formats.plans import write_plan
    from certsort.report.explanation.text import explain
    from certsort.report.page import write_report
    from certsort.report.pictures.drawing import draw
    from certsort.solving.api import decide, solve
    from certsort.solving.result import Result

__version__ = "0.2.0"
__all__ = [
    "BadInput",
    "Disagreement",
    "InputWarning",
    "Instance",
    "MethodDoesNotFit",
    "Rejected",
    "Result",
    "SolverFailed",
    "Verdict",
    "certify",
    "check",
    "decide",
    "draw",
    "explain",
    "export_proofs",
    "from_networkx",
    "parameters",
    "read",
    "shrink_plan",
    "solve",
    "to_networkx",
    "write_plan",
    "write_report",
]


def __getattr__(name: str) -> Any:
    """Most names are loaded on first use, so that `certsort check` starts quickly."""
    match name:
        case "InputWarning" | "read":
            from certsort.formats import instances

            return getattr(instances, name)
        case "from_networkx" | "to_networkx":
            from certsort.formats.graphs import networkx_graphs

            return getattr(networkx_graphs, name)
        case "decide" | "solve":
            from certsort.solving import api

            return getattr(api, name)
        case "Result":
            from certsort.solving.result import Result

            return Result
        case "certify":
            from certsort.exchange.certifying import certify

            return certify
        case "export_proofs":
            from certsort.exchange.exporting import export_proofs

            return export_proofs
        case "draw":
            from certsort.report.pictures.drawing import draw

            return draw
        case "explain":
            from certsort.report.explanation.text import explain

            return explain
        case "parameters":
            from certsort.algorithms.parameters import parameters

            return parameters
        case "shrink_plan":
            from certsort.algorithms.small_plans import shrink_plan

            return shrink_plan
        case "write_plan":
            from certsort.formats.plans import write_plan

            return write_plan
        case "write_report":
            from certsort.report.page import write_report

            return write_report
    raise AttributeError(f"module 'certsort' has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
