"""Writing an instance as a formula for any SAT, SMT or pseudo-Boolean solver."""

import os
from collections.abc import Callable
from typing import TypeVar

from certsort.checker import BadInput
from certsort.formats.atomic import FileName, write_text
from certsort.model.instance import Instance
from certsort_encodings import Formula, TooLarge, to_cnf, to_opb, to_smtlib

__all__ = ["SUFFIXES", "within_limit", "write_formula"]

Encoded = TypeVar("Encoded")
_ENCODERS: dict[str, Callable[..., Formula]] = {".cnf": to_cnf, ".smt2": to_smtlib, ".opb": to_opb}
SUFFIXES = tuple(_ENCODERS)
LIMIT_NAME, LIMIT = "CERTSORT_MAX_LITERALS", 20_000_000


def write_formula(instance: Instance, path: FileName, **options: bool) -> None:
    """Choose the format by the suffix, which .gz may follow. Comments in the file map its variables to lanes."""
    suffix = os.path.splitext(os.fspath(path).lower().removesuffix(".gz"))[1]
    if suffix not in _ENCODERS:
        raise BadInput(f"{path}: the name of a formula must end in {', '.join(SUFFIXES)}, with or without .gz")
    if suffix == ".cnf" and instance.target is None:
        raise BadInput(
            f"{path}: CNF has no objective, and the instance has no target; "
            "give one with --target T, or write .opb or .smt2 to minimise it"
        )
    formula = within_limit(path, lambda most: _ENCODERS[suffix](instance.to_dict(), size_limit=most, **options))
    write_text(path, formula.text)


def within_limit(path: FileName, encode: Callable[[int], Encoded]) -> Encoded:
    """Call an encoder with the most literals that a formula may have."""
    limit = os.environ.get(LIMIT_NAME, str(LIMIT))
    if not (limit.isdecimal() and len(limit) < 20):
        raise BadInput(f"{LIMIT_NAME} must be a whole number, not {limit!r}")
    try:
        return encode(int(limit))
    except TooLarge:
        raise BadInput(
            f"{path}: literals in the formula: over the limit of {int(limit):,}; set {LIMIT_NAME} to raise it"
        ) from None
