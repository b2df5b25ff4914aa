"""The trusted checker: standard library and integers only, and no import from outside. Start at certificate.py."""

from .certificate import Verdict, check
from .limits import BadInput, Rejected

__all__ = ["BadInput", "Rejected", "Verdict", "check"]
