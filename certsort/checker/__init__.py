"""The trusted checker: standard library and integers only, and no import from outside this folder.

Read it in this order: limits, reading, instance, network, plan, blockers, clauses, lrat, refutation, certificate.
"""

from .certificate import Verdict, check
from .limits import BadInput, Rejected

__all__ = ["BadInput", "Rejected", "Verdict", "check"]
