"""Designing gadgets: contracts, forced lanes, minimal plans, and a search for the smallest. Start at contracts.py.

>>> from certsort import Instance
>>> variable = Instance.from_routes([["s", "x"], ["s", "y"], ["s", "x", "y", "t"]], target=2)
>>> list(contract(variable, ["x", "y"]).enough)
[(0, 1), (1, 0)]
"""

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from certsort.gadgets.contracts import Contract, contract
    from certsort.gadgets.finding import find_gadget
    from certsort.gadgets.plans import MinimalPlans, forced_lanes, minimal_plans
    from certsort.gadgets.questions import Certified

__all__ = ["Certified", "Contract", "MinimalPlans", "contract", "find_gadget", "forced_lanes", "minimal_plans"]


def __getattr__(name: str) -> Any:
    """Loaded on first use, since `solve` needs only `lemmas`."""
    if name not in __all__:
        raise AttributeError(f"module 'certsort.gadgets' has no attribute {name!r}")
    from certsort.gadgets import contracts, finding, plans, questions

    return next(getattr(module, name) for module in (contracts, finding, plans, questions) if hasattr(module, name))


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
