"""What the validator needs to know about a problem that a reduction starts from."""

import json
import random
from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

from certsort.checker import BadInput, Rejected
from certsort.checker.reading import json_integer, json_object
from certsort.formats.atomic import FileName
from certsort.formats.formulas.dimacs import read_text
from certsort.reductions.sources.parts import Part, Position

STEPS = 2_000_000  # after which an exhaustive search gives up; a count, so that it repeats exactly
DECIDED = "decided"


class Posed(NamedTuple):
    """What a worker decides for a source: one of a built-in problem, or just the answer if that is DECIDED."""

    takes: str
    data: Any


class Problem(ABC):
    """Evidence is plain JSON data: {"answer": "yes" | "no" | "unknown"} and what shows it."""

    name: str
    suffix = ".json"
    draws = 12  # of `edge`, from which `on_edge` takes one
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
    def edge(self, rng: random.Random, answer: bool) -> Any:
        """Likewise, but one in which as many parts matter as can."""

    @abstractmethod
    def parts(self, source: Any, answer: bool) -> list[Part]:
        """The parts of a source that has this answer."""

    @abstractmethod
    def smaller(self, source: Any) -> Iterator[Any]:
        """Sources that are one step simpler, the boldest first."""

    @abstractmethod
    def size(self, source: Any) -> int:
        """A number by which two sources are compared."""

    def source(self, data: Any) -> Any:
        try:
            return self.parse(data)
        except Rejected as error:
            raise BadInput(str(error)) from None

    def on_edge(self, rng: random.Random, answers: Sequence[bool]) -> Iterator[Any]:
        """A source for each answer: of a few, the one whose parts matter where that has been rarest."""
        turns: Counter[tuple[bool, Position]] = Counter()
        for answer in answers:
            options = []
            for source in (self.edge(rng, answer) for _ in range(self.draws)):
                parts = [part for part in self.parts(source, answer) if part.matters]
                options.append((source, [(answer, at) for part in parts for at in (part.position, *part.ends)]))
            source, positions = max(options, key=lambda option: sum(8 ** -turns[at] for at in option[1]))
            turns.update(positions)
            yield source

    def read(self, path: FileName) -> Any:
        return read_json(path, lambda text: self.parse(self.from_text(text)))

    def from_text(self, text: str) -> Any:
        return _json(text)

    def plain(self, source: Any) -> Any:
        """The source as JSON data."""
        return source

    def text(self, source: Any) -> str:
        return json.dumps(source, ensure_ascii=False) + "\n"

    def decide(self, source: Any, deadline: float | None = None) -> dict[str, Any]:
        try:
            solution = self.search(source)
        except TimeoutError:
            return {"answer": "unknown"}
        return {"answer": "no"} if solution is None else {"answer": "yes", "solution": solution}

    def answer(self, source: Any, deadline: float | None = None) -> str:
        """Unverified, for choosing among sources."""
        return str(self.decide(source, deadline)["answer"])

    def pose(self, source: Any) -> Posed:
        return Posed(self.name, source)

    def confirm(self, source: Any, posed: Posed, evidence: dict[str, Any]) -> tuple[str, Any]:
        """The answer that a worker's evidence shows, and the solution of a YES. Raises Rejected."""
        if evidence["answer"] == "yes":
            if not self.solves(source, solution := self.solution(evidence)):
                raise Rejected("the solution does not solve the source")
            return "yes", solution
        if evidence["answer"] == "no":
            self.require_no(source, evidence)
            return "no", None
        return "unknown", None

    def solution(self, evidence: dict[str, Any]) -> Any:
        return evidence["solution"]

    def require_no(self, source: Any, evidence: dict[str, Any]) -> None:
        """An exhaustive search leaves no proof, so it is run again."""
        if self.decide(source)["answer"] != "no":
            raise Rejected("exhaustive search does not confirm that the source has no solution")


def _json(text: str) -> Any:
    if (place := text.find("\ufffd")) >= 0:  # two names that differ only there would become one
        line = text.count("\n", 0, place) + 1
        raise Rejected(f"line {line}: a character is not UTF-8; save the file as UTF-8")
    return json.loads(text, object_pairs_hook=json_object, parse_int=json_integer)


def read_json(path: FileName, parse: Callable[[str], Any] = _json) -> Any:
    text = read_text(path)
    try:
        return parse(text)
    except json.JSONDecodeError as error:
        raise BadInput(f"{path}: line {error.lineno}, column {error.colno}: not JSON: {error.msg}") from None
    except RecursionError:
        raise BadInput(f"{path}: nesting: over the limit of the JSON parser") from None
    except Rejected as error:
        raise BadInput(f"{path}: {error}") from None


def steps() -> Iterator[None]:
    """The budget of one exhaustive search."""
    for _ in range(STEPS):
        yield None
    raise TimeoutError
