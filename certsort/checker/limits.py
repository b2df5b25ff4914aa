"""The ways to refuse, and the limits that keep a small file from buying much time or memory."""

import os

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
KEEPING = ("listing base", "listing the", "building", "loading")  # the tasks whose steps all take memory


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
