"""From CaDiCaL's LRAT trace to the checker's: keep the lemmas that matter, and number them after the formula."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import count, islice


class Trimmed:
    """The part of a trace that its empty clause rests on. `used` lists, from 0, the given clauses that it cites."""

    def __init__(self, trace: Iterable[bytes], given: int) -> None:
        lemmas: dict[bytes, bytes] = {}
        needed: set[bytes] = set()
        for line in trace:
            number, _, rest = line.partition(b" ")
            if not rest.startswith(b"d"):
                lemmas[number] = rest
                if rest.startswith(b"0 "):
                    needed.add(number)
                    break

        # Backwards from the empty clause. A lemma is deleted after the line where this pass first meets it.
        self._kept: list[tuple[bytes, bytes, bytes, set[bytes]]] = []
        for lemma in reversed(lemmas):
            if lemma in needed:
                literals, _, hints = (b" " + lemmas[lemma].rstrip()[:-1]).partition(b" 0 ")
                fresh = set(hints.split()) - needed
                needed |= fresh
                self._kept.append((lemma, literals, hints, fresh))

        # The solver makes lemmas while it reads clauses, so its i-th clause has the i-th id that no lemma has.
        ids = islice((name for number in count(1) if (name := b"%d" % number) not in lemmas), given)
        self._ids = {place: name for place, name in enumerate(ids) if name in needed}
        self._lemmas = needed.difference(self._ids.values())
        self.used = list(self._ids)

    def lines(self, ids: Mapping[int, int] | Sequence[int], last: int) -> list[str]:
        """`ids` gives the checker's id for each clause of `used`, and the lemmas are numbered after `last`."""
        names = {name: b"%d" % ids[place] for place, name in self._ids.items()}
        lines = []
        done: list[bytes] = []
        for new, (lemma, literals, hints, last_used) in enumerate(reversed(self._kept), last + 1):
            names[lemma] = b"%d" % new
            lines.append((b"%d%b 0 %b 0" % (new, literals, b" ".join(map(names.__getitem__, hints.split())))).decode())
            done += sorted(last_used & self._lemmas)
            if len(done) >= 1000 and literals:
                lines.append(f"{new} d {b' '.join(map(names.__getitem__, done)).decode()} 0")
                done.clear()
        return lines


def trim(trace: Iterable[bytes], places: Sequence[int]) -> list[str]:
    """`places[i]` is the id, in the checker's formula, of the i-th clause that the solver was given."""
    return Trimmed(trace, len(places)).lines(places, len(places))
