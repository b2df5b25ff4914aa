"""The ways to refuse, and the limits that keep a small file from buying much time or memory."""

import os
from collections.abc import Sequence, Sized

DEFAULTS = {
    "BYTES": 2**29,  # in a file, after decompression
    "EXPANSION": 200,  # of a compressed file, once it has passed 16 MiB
    "PARSED": 640 * 2**20,  # bytes that a compressed file takes once parsed, or EXPANSION times its size if more
    "DIGITS": 100,  # in a number
    "NAME": 1000,  # characters in a facility's name, each of which a comparison may have to read
    "NESTING": 200,  # splits inside splits
    "ROUTE": 1_000_000,  # facilities on a route
    "WORK": 50_000_000,  # steps of the Meter, beyond 1,000 for each distinct commodity
}
NO_VERDICT = "at a limit, a claim is neither proved nor found faulty"
KEEPING = ("listing base", "listing the", "building", "copying")  # tasks whose steps all take memory
FREE = 500  # the steps that a blocker's own text pays for, shared among its paths


class BadInput(ValueError):
    """A file cannot be read, or an instance is malformed."""


class Rejected(Exception):
    """The certificate does not prove its claim."""


class OverLimit(Rejected):
    """The checker stopped at a limit, so the claim is neither proved nor found faulty."""


def limit(name: str) -> int:
    text = os.environ.get(f"CERTSORT_MAX_{name}", str(DEFAULTS[name]))
    if not (text.isdecimal() and len(text) < 20):
        raise BadInput(f"CERTSORT_MAX_{name} must be a whole number, not {text!r}")
    return int(text)


def over_limit(name: str, what: str) -> OverLimit:
    return OverLimit(f"{what}: over the limit of {limit(name):,}; set CERTSORT_MAX_{name} to raise it; {NO_VERDICT}")


def afford(parsed: int, packed: int) -> None:
    if parsed > max(limit("PARSED"), limit("EXPANSION") * packed):
        raise over_limit("PARSED", "bytes of memory that parsing the file could take")


class Meter:
    """Pays for all work that can outgrow the input. A step is about 0.1 microseconds, or 15 bytes that are kept."""

    def __init__(self) -> None:
        self.left = limit("WORK")
        self.room = self.left * 4 // 3  # commodities earn more time, but only a third more memory

    def spend(self, steps: int, task: str) -> None:
        self.left -= steps
        # A search keeps the facility that it is at, and none of the edges that it looks at.
        self.room -= steps if task.startswith(KEEPING) else 4 if task.startswith("searching") else 0
        if self.left < 0 or self.room < 0:
            raise over_limit("WORK", f"steps of work in {task}")

    # The longer prices stand here, out of the way of the rules. None of them bears on soundness.

    def pay_for_cutting(self, length: int, inside: int, paths: int) -> None:
        steps = 10 + length + inside * (length + 8 * (length - inside))
        self.spend(max(0, steps - FREE // paths), "listing the lanes across cuts")

    def pay_for_confirming(self, length: int, lanes: int, paths: int) -> None:
        self.spend(max(0, 5 * length + min(lanes, length**2) - FREE // paths), "confirming blockers")

    def pay_for_extending(self, length: int, tried: int, taken: int) -> None:
        self.spend(10 + tried + taken * (5 + length), "listing base paths")

    def pay_for_shrinking(self, edges: int, capacities: int, routes: Sequence[Sized]) -> None:
        self.spend(100 + 10 * (edges + capacities + sum(2 + len(route) for route in routes)), "shrinking the instance")

    def pay_for_loading(self, clauses: Sequence[Sized]) -> None:
        self.room -= sum(26 + 8 * len(clause) * (len(clause) > 4) for clause in clauses)  # a small set has one size
        self.spend(40 * len(clauses) + 6 * sum(map(len, clauses)), "loading clauses")

    def pay_for_hints(self, clauses: Sequence[Sized], line: str) -> None:
        self.spend(max(0, sum(map(len, clauses)) // 3 - 10 * len(line)), "following hints")  # the text pays for most
