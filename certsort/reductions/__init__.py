"""The hardness reductions, and a validator for these or any other.

To read the code, start at `reduction`, which says what a reduction is, and `catalogue`, which names the paper's.

>>> from certsort import reductions
>>> found = reductions.validate("3sat-to-rspp-pl", [[1, 2], [-1], [-2]])
>>> found.source, found.reduced, found.outcome
('no', 'no', 'preserved')
"""

from certsort.reductions.catalogue import NAMES, lookup
from certsort.reductions.paper.paper_lemmas import Lemma
from certsort.reductions.paper.two_two import TwoTwo, to_two_two
from certsort.reductions.promises import Promises
from certsort.reductions.reduction import Reduction
from certsort.reductions.sources.source_problem import SourceProblem
from certsort.reductions.validator.coverage import Coverage
from certsort.reductions.validator.judging import Validation
from certsort.reductions.validator.lemmas import prove_lemmas
from certsort.reductions.validator.mutants import Mutant, try_mutants
from certsort.reductions.validator.validation import generated, shrink, validate, validate_many

__all__ = [
    "NAMES",
    "Coverage",
    "Lemma",
    "Mutant",
    "Promises",
    "Reduction",
    "SourceProblem",
    "TwoTwo",
    "Validation",
    "generated",
    "lookup",
    "prove_lemmas",
    "shrink",
    "to_two_two",
    "try_mutants",
    "validate",
    "validate_many",
]
