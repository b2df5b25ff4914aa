"""From CaDiCaL's LRAT trace to the checker's: keep the lemmas that matter, and number them after the formula."""

from collections.abc import Iterable, Sequence
from itertools import count


def trim(trace: Iterable[bytes], places: Sequence[int]) -> list[str]:
    """`places[i]` is the id, in the checker's formula, of the i-th clause that the solver was given."""
    lemmas: dict[int, bytes] = {}
    last = None
    for line in trace:
        number, _, rest = line.partition(b" ")
        if not rest.startswith(b"d"):
            lemmas[int(number)] = rest
            if rest.startswith(b"0 "):
                last = int(number)
                break
    if last is None:
        return []

    # Backwards from the empty clause. A lemma is deleted after the line where this pass first meets it.
    needed = {last}
    kept: list[tuple[int, str, list[int], list[int]]] = []
    for lemma in reversed(lemmas):
        if lemma in needed:
            literals, _, tail = (b" " + lemmas[lemma]).partition(b" 0 ")
            hints = list(map(int, tail.split()[:-1]))
            fresh = set(hints) - needed
            needed |= fresh
            kept.append((lemma, literals.decode(), hints, [hint for hint in fresh if hint in lemmas]))

    # The solver makes lemmas while it reads clauses, so its i-th clause has the i-th id that no lemma has.
    names = dict(zip((number for number in count(1) if number not in lemmas), map(str, places)))
    lines = []
    done: list[int] = []
    for new, (lemma, text, hints, last_used) in enumerate(reversed(kept), len(places) + 1):
        names[lemma] = str(new)
        lines.append(f"{new}{text} 0 {' '.join(map(names.__getitem__, hints))} 0")
        done += last_used
        if len(done) >= 1000 and lemma != last:
            lines.append(f"{new} d {' '.join(map(names.__getitem__, done))} 0")
            done.clear()
    return lines
