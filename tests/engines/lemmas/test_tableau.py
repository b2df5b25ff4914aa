import random

from certsort.checker.limits import Meter
from certsort.checker.lrat import check_lrat
from certsort.engines.lemmas.stitching import Stitcher
from tests.reductions.sources import models, satisfies


def test_a_lemma_is_derived_exactly_when_it_follows_and_the_checker_accepts_the_steps():
    rng, derived = random.Random(2), 0

    def clause(length):
        return [name * rng.choice((1, -1)) for name in rng.sample(range(1, 7), length)]

    for _ in range(300):
        premises, lemma = [clause(rng.choice((1, 2, 3, 3, 3, 3))) for _ in range(rng.randint(6, 16))], clause(2)
        formula = premises + [[-literal] for literal in lemma]
        stitcher = Stitcher(formula)
        number = stitcher.derive(lemma, range(1, len(premises) + 1), lambda: [clause(2), clause(3)])
        assert (number is None) == bool(models(formula))
        if number is not None:
            assert all(
                satisfies(model, [stitcher.clauses[number]]) for model in models([*premises, [1, -1, 2, 3, 4, 5, 6]])
            )
            stitcher.refute([number, len(formula) - 1, len(formula)])
            check_lrat(formula, stitcher.lines, Meter())
            derived += 1
    assert 60 < derived < 240
