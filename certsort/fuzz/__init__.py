"""Test any algorithm against Z3 on generated instances. Hypothesis strategies are in `certsort.fuzz.strategies`.

>>> report = fuzz(lambda instance: True, problem="md-spp")
>>> report.finding.kind, len(report.finding.instance.commodities)
('wrong-yes', 1)
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from certsort.fuzz.findings import Finding, Report
    from certsort.fuzz.runner import assert_correct, fuzz, replay

__all__ = ["Finding", "Report", "assert_correct", "fuzz", "replay"]


def __getattr__(name: str) -> Any:
    """Loaded on first use: the process of a method under test imports this package, and must not get Z3 with it."""
    if name not in __all__:
        raise AttributeError(f"module 'certsort.fuzz' has no attribute {name!r}")
    return getattr(import_module("certsort.fuzz.findings" if name[0].isupper() else "certsort.fuzz.runner"), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
