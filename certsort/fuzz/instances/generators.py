"""A user's generator: a function of a `random.Random`, or a Hypothesis strategy."""

import random
from typing import Any

from certsort.checker import BadInput
from certsort.checker.reading import show
from certsort.model.instance import Instance

CALLS, EXAMPLES = 10, 60  # of a function and of a strategy, for one seed; Hypothesis begins with the simplest


def is_strategy(generator: Any) -> bool:
    return any(kind.__name__ == "SearchStrategy" for kind in type(generator).__mro__)


def batch(generator: Any, seed: int) -> list[dict[str, Any]]:
    """Some instances in their JSON form."""
    if not is_strategy(generator):
        rng = random.Random(seed)
        return [_data(generator(rng)) for _ in range(CALLS)]
    import hypothesis

    drawn: list[Any] = []

    @hypothesis.seed(seed)
    @hypothesis.settings(
        max_examples=EXAMPLES,
        database=None,
        deadline=None,
        phases=[hypothesis.Phase.generate],
        suppress_health_check=list(hypothesis.HealthCheck),
    )
    @hypothesis.given(generator)
    def collect(value: Any) -> None:
        drawn.append(getattr(value, "instance", value))  # of a Question

    collect()
    return [_data(value) for value in reversed(drawn)]


def _data(value: Any) -> dict[str, Any]:
    if not isinstance(value, Instance | dict):
        raise BadInput(f"expected an instance or its dict, not {show(value)}")
    return (value if isinstance(value, Instance) else Instance.from_dict(value)).to_dict()
