"""One LRAT proof stitched from small ones. Lemmas of the same form are proved once and written out many times."""

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from itertools import chain

from certsort.gadgets.lemmas.tableau import Step


class Stitcher:
    """Derives lemmas from a formula whose clauses have the ids 1 to `count`."""

    def __init__(self, count: int) -> None:
        self.lines: list[str] = []
        self._last = count
        self._templates: dict[Hashable, tuple[str, int]] = {}

    def derive(
        self, form: Hashable, variables: Sequence[int], premises: Sequence[int], prove: Callable[[], list[Step]]
    ) -> int:
        """Write a proof and give its last step's id. `prove` is called only for the first lemma of each form.

        The proofs of one form must be the same but for their variables and their premises' ids, place by place.
        """
        if form not in self._templates:
            steps = prove()
            self._templates[form] = _template(steps, variables, len(premises)), len(steps)
        template, length = self._templates[form]
        ids = range(self._last + 1, self._last + length + 1)
        self.lines += template.format(*map(str, chain(variables, premises, ids))).split("\n")
        self._last += length
        return self._last

    def finish(self, proof: Iterable[Step], real: Callable[[int], int], premises: Sequence[int]) -> None:
        """Append a refutation that has its own variables, and whose premises have these ids."""
        names = list(map(str, premises))
        for literals, hints in proof:
            self._last += 1
            names.append(str(self._last))
            words = (str(real(n)) if n > 0 else f"-{real(-n)}" for n in literals)
            self.lines.append(" ".join([names[-1], *words, "0", *map(names.__getitem__, hints), "0"]))


def read_steps(lines: Iterable[str]) -> Iterator[Step]:
    """The steps of an LRAT proof whose ids have no gaps."""
    for line in lines:
        if " d " not in line:
            _, *rest, _ = map(int, line.split())
            middle = rest.index(0)
            yield Step(tuple(rest[:middle]), tuple([hint - 1 for hint in rest[middle + 1 :]]))


def _template(steps: list[Step], variables: Sequence[int], premises: int) -> str:
    fields = {variable: f"{{{place}}}" for place, variable in enumerate(variables)}
    fields |= {-variable: f"-{field}" for variable, field in fields.items()}
    ids = [f"{{{len(variables) + place}}}" for place in range(premises + len(steps))]
    lines = [
        " ".join([name, *map(fields.__getitem__, literals), "0", *map(ids.__getitem__, hints), "0"])
        for name, (literals, hints) in zip(ids[premises:], steps)
    ]
    if len(steps) > 1:
        lines.append(" ".join([ids[-1], "d", *ids[premises:-1], "0"]))
    return "\n".join(lines)
