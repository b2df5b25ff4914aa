"""Test any algorithm against Z3 on generated instances. Hypothesis strategies are in `certsort.fuzz.strategies`.

To read the code, start at `runner`.

>>> report = fuzz(lambda instance: True, problem="md-spp")
>>> report.finding.kind, len(report.finding.instance.commodities)
('wrong-yes', 1)
"""

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from certsort.fuzz.findings import Finding, Report
    from certsort.fuzz.instances.enumeration import all_instances
    from certsort.fuzz.runner import assert_correct, fuzz, replay

__all__ = ["Finding", "Report", "all_instances", "assert_correct", "fuzz", "replay"]


def __getattr__(name: str) -> Any:
    """Loaded on first use: the process of a method under test imports this package, and must not get Z3 with it."""
    if name not in __all__:
        raise AttributeError(f"module 'certsort.fuzz' has no attribute {name!r}")
    if name == "all_instances":
        from certsort.fuzz.instances.enumeration import all_instances

        return all_instances
    if name[0].isupper():
        from certsort.fuzz import findings

        return getattr(findings, name)
    from certsort.fuzz import runner

    return getattr(runner, name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
