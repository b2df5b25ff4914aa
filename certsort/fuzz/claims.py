"""What a method claims to compute, and which numbers that allows."""

import math
import re
from typing import Any, NamedTuple

from certsort.checker import BadInput

EXACT, EQUIVALENT, LEAST_EXTRA = "exact", "equivalent", "least-extra"
TOO_HIGH, TOO_LOW = "too-high", "too-low"
CLAIMS = (EXACT, "optimum", "lower-bound", "upper-bound", "within:+1", "within:2x", LEAST_EXTRA, EQUIVALENT)
TOLERANCE = 1e-6  # a bound from a linear program may be that far off

_WITHIN = re.compile(r"within:(?=.)(?:(\d{1,9}(?:\.\d{1,9})?)x)?(?:\+(\d{1,9}))?")


class Claim(NamedTuple):
    name: str = EXACT
    factor: float = 1  # a number is at most `factor` times the least one, plus `plus`
    plus: float = 0

    @property
    def numeric(self) -> bool:
        return self.name not in (EXACT, EQUIVALENT)

    @property
    def targeted(self) -> bool:
        """Does the method get an instance with a target?"""
        return self.name in (EXACT, EQUIVALENT, LEAST_EXTRA)

    @property
    def quantity(self) -> str:
        return "extra" if self.name == LEAST_EXTRA else "target"

    @property
    def question(self) -> dict[str, Any]:
        """The keywords with which `solve` finds the true answer."""
        return {"minimize": "extra"} if self.name == LEAST_EXTRA else {}

    @property
    def loose(self) -> bool:
        """Does it allow other numbers than the least one?"""
        return self.name.startswith(("within", "lower", "upper"))

    def breach(self, number: float | None, least: float | None) -> str | None:
        """How the method's number breaks the claim, if it does. None stands for "no number is enough"."""
        number, least = (math.inf if value is None else value for value in (number, least))
        if number < least - TOLERANCE and self.name != "lower-bound":
            return TOO_LOW
        return TOO_HIGH if number > self.factor * least + self.plus + TOLERANCE else None


def read_claim(text: object) -> Claim:
    if isinstance(text, str) and (match := _WITHIN.fullmatch(text)):
        if (factor := float(match[1] or 1)) < 1:
            raise BadInput(f"{text}: the factor of an approximation is at least 1")
        return Claim(text, factor, int(match[2] or 0))
    if text not in CLAIMS:
        raise BadInput(f"there is no claim {text!r}; choose from {', '.join(CLAIMS)}, or another such as within:1.5x+1")
    return Claim(str(text), plus=math.inf if text == "upper-bound" else 0)
