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

from importlib import import_module
from typing import TYPE_CHECKING, Any

from certsort.checker import BadInput, Rejected, Verdict
from certsort.model.errors import Disagreement, MethodDoesNotFit
from certsort.model.instance import Instance, check

if TYPE_CHECKING:
    from certsort.algorithms.parameters import parameters
    from certsort.algorithms.shrinking import shrink_plan
    from certsort.formats.graphs import from_networkx, to_networkx
    from certsort.formats.instances import InputWarning, read
    from certsort.formats.plans import write_plan
    from certsort.report.explanation import explain
    from certsort.report.page import write_report
    from certsort.report.picture import draw
    from certsort.solving.api import decide, solve
    from certsort.solving.result import Result

__version__ = "0.1.0"
__all__ = [
    "BadInput",
    "Disagreement",
    "InputWarning",
    "Instance",
    "MethodDoesNotFit",
    "Rejected",
    "Result",
    "Verdict",
    "check",
    "decide",
    "draw",
    "explain",
    "from_networkx",
    "parameters",
    "read",
    "shrink_plan",
    "solve",
    "to_networkx",
    "write_plan",
    "write_report",
]

# Loaded on first use, so that `certsort check` starts quickly.
_LAZY = {
    "InputWarning": "certsort.formats.instances",
    "Result": "certsort.solving.result",
    "decide": "certsort.solving.api",
    "draw": "certsort.report.picture",
    "explain": "certsort.report.explanation",
    "from_networkx": "certsort.formats.graphs",
    "parameters": "certsort.algorithms.parameters",
    "read": "certsort.formats.instances",
    "shrink_plan": "certsort.algorithms.shrinking",
    "solve": "certsort.solving.api",
    "to_networkx": "certsort.formats.graphs",
    "write_plan": "certsort.formats.plans",
    "write_report": "certsort.report.page",
}


def __getattr__(name: str) -> Any:
    if name not in _LAZY:
        raise AttributeError(f"module 'certsort' has no attribute {name!r}")
    return getattr(import_module(_LAZY[name]), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *_LAZY})
