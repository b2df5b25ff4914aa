"""What the validator needs to know about a problem that a reduction starts from."""

import json
import random
from abc import ABC, abstractmethod
from collections.abc import Iterator
from typing import Any

from certsort.checker import BadInput, Rejected
from certsort.checker.reading import json_integer, json_object
from certsort.formats.atomic import FileName
from certsort.formats.formulas.dimacs import read_text

STEPS = 2_000_000  # after which an exhaustive search gives up; a count, so that it repeats exactly


class SourceProblem(ABC):
    """Sources are plain JSON data. So is the evidence: {"answer": "yes" | "no" | "unknown"} and what shows it."""

    suffix = ".json"
    small_size: int  # the default for `small`

    @abstractmethod
    def parse(self, data: Any) -> Any:
        """The source in its standard form, or raise Rejected."""

    @abstractmethod
    def search(self, source: Any) -> Any:
        """A solution, or None if there is none. Raises TimeoutError if it gives up."""

    @abstractmethod
    def solves(self, source: Any, solution: Any) -> bool:
        """Straight from the problem's definition."""

    @abstractmethod
    def small(self, size: int) -> Iterator[Any]:
        """All sources up to this size, but for renaming, the smallest first."""

    @abstractmethod
    def sample(self, rng: random.Random, answer: bool) -> Any:
        """A random source with this answer, small enough for its reduced instance to be decided."""

    @abstractmethod
    def smaller(self, source: Any) -> Iterator[Any]:
        """Sources that are one step simpler, the boldest first."""

    @abstractmethod
    def size(self, source: Any) -> int:
        """A number that every step of `smaller` lowers."""

    def source(self, data: Any) -> Any:
        try:
            return self.parse(data)
        except Rejected as error:
            raise BadInput(str(error)) from None

    def read(self, path: FileName) -> Any:
        text = read_text(path)
        try:
            return self.parse(self.from_text(text))
        except json.JSONDecodeError as error:
            raise BadInput(f"{path}: line {error.lineno}, column {error.colno}: not JSON: {error.msg}") from None
        except RecursionError:
            raise BadInput(f"{path}: nesting: over the limit of the JSON parser") from None
        except Rejected as error:
            raise BadInput(f"{path}: {error}") from None

    def from_text(self, text: str) -> Any:
        if (place := text.find("\ufffd")) >= 0:  # two names that differ only there would become one
            line = text.count("\n", 0, place) + 1
            raise Rejected(f"line {line}: a character is not UTF-8; save the file as UTF-8")
        return json.loads(text, object_pairs_hook=json_object, parse_int=json_integer)

    def text(self, source: Any) -> str:
        return json.dumps(source, ensure_ascii=False) + "\n"

    def decide(self, source: Any, deadline: float | None = None) -> dict[str, Any]:
        try:
            solution = self.search(source)
        except TimeoutError:
            return {"answer": "unknown"}
        return {"answer": "no"} if solution is None else {"answer": "yes", "solution": solution}

    def solution(self, evidence: dict[str, Any]) -> Any:
        return evidence["solution"]

    def require_no(self, source: Any, evidence: dict[str, Any]) -> None:
        """An exhaustive search leaves no proof, so it is run again."""
        if self.decide(source)["answer"] != "no":
            raise Rejected("exhaustive search does not confirm that the source has no solution")


def steps() -> Iterator[None]:
    """The budget of one exhaustive search."""
    for _ in range(STEPS):
        yield None
    raise TimeoutError
