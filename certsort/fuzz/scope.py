"""What a run tests and which instances it may use. With a shard's number, these fix every case of that shard."""

import math
import os
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from certsort.algorithms import catalogue
from certsort.checker import BadInput
from certsort.fuzz.instances.options import chosen, require_whole
from certsort.fuzz.shapes import SHAPES, Dice, draw, suits
from certsort.model.errors import MethodDoesNotFit
from certsort.model.instance import PROBLEMS, Instance
from certsort.solving.methods import METHODS, require_fit

TIME_LIMIT = 10.0
SIZE, LARGE_SIZE = (9, 12), (40, 60)  # facilities and commodities: with the oracle, and without

# Our methods are exponential in one size or the other, and some rules act only on long routes.
_SIZES = {
    "exhaustive": ((6, 9), (7, 10)),
    "kernel": ((14, 8), (60, 8)),
    "ramsey": ((18, 4), (60, 4)),
    "colour-coding": ((9, 4), (30, 4)),
    "treewidth": ((9, 10), (30, 20)),
}
_TARGETS = {"unit-target": (1,), "kernel": (1,), "ramsey": (2, 2, 2, 3), "colour-coding": (2, 2, 2, 3)}


@dataclass(frozen=True, kw_only=True)
class Space:
    """The instances to draw from."""

    problems: tuple[str, ...]
    shapes: tuple[str, ...]
    facilities: int
    commodities: int
    capacities: bool

    def __post_init__(self) -> None:
        require_whole("facilities", self.facilities, 2)
        require_whole("commodities", self.commodities, 1)
        if not any(suits(shape, problem) for shape in self.shapes for problem in self.problems):
            raise BadInput("no commodity of md-spp is unroutable, since each brings its route")

    def draw(self, dice: Dice) -> Instance:
        kinds = [(problem, shape) for problem in self.problems for shape in self.shapes if suits(shape, problem)]
        # Unroutable instances are all trivial, and cycles and shared routes are where algorithms go wrong.
        weights = {"unroutable": 1, "cyclic": 8, "shared-routes": 6}
        problem, shape = dice.pick([kind for kind in kinds for _ in range(weights.get(kind[1], 3))])
        return draw(
            dice, problem, shape, facilities=self.facilities, commodities=self.commodities, capacities=self.capacities
        )


@dataclass(frozen=True, kw_only=True)
class Settings:
    method: str | None  # one of ours, or module:function; None for a command, or a function of this process
    command: str | None
    space: Space
    target: int | None
    oracle: bool
    seed: int
    time_limit: float

    @property
    def targets(self) -> Sequence[int]:
        """The targets that instances are cut down to, each as often as it should come up."""
        if self.target is not None:
            return (self.target,)
        return _TARGETS.get(self.method or "", (1, 1, 2, 2, 3))

    def allows(self, instance: Instance) -> bool:
        """May the method be asked this? A user's method can still decline it."""
        if instance.problem not in self.space.problems or self.target not in (None, instance.target):
            return False
        try:
            if self.method in METHODS:
                require_fit(instance, self.method)
        except MethodDoesNotFit:
            return False
        return True


def read_settings(
    method: Any,
    command: str | None,
    *,
    problem: str | Iterable[str] | None = None,
    shape: str | Iterable[str] | None = None,
    facilities: int | None = None,
    commodities: int | None = None,
    capacities: bool = False,
    target: int | None = None,
    oracle: bool = True,
    seed: int = 0,
    time_limit: float = TIME_LIMIT,
) -> Settings:
    """Check what the user asked for, and fill in what suits the method."""
    if (method is None) == (command is None):
        raise BadInput("name either a method or a command to test")
    name = None if callable(method) else method
    if name is not None and name not in METHODS and not (isinstance(name, str) and all(name.partition(":"))):
        raise BadInput(f"there is no method {name!r}; name module:function, or one of {', '.join(METHODS)}")
    if (name is not None or command is not None) and os.name != "posix":
        raise BadInput("a method runs in a process of its own on POSIX systems only; pass the function itself")
    require_whole("seed", seed, 0)
    if target is not None:
        require_whole("target", target, 0)
    if not (isinstance(time_limit, int | float) and math.isfinite(time_limit) and time_limit > 0):
        raise BadInput(f"the time limit is a number of seconds above 0, not {time_limit!r}")

    own = catalogue.PROBLEMS.get(name or "", PROBLEMS)
    problems = chosen("problem", problem, PROBLEMS) if problem else own
    if strangers := [problem for problem in problems if problem not in own]:
        raise MethodDoesNotFit(f"the method {name} is for {' and '.join(own)}, not {strangers[0]}")
    if target is not None and name in _TARGETS and (target <= 1) != (_TARGETS[name][0] <= 1):
        raise MethodDoesNotFit(f"the method {name} is not for target {target}")
    size = _SIZES.get(name or "", (SIZE, LARGE_SIZE))[not oracle]
    if name == "treewidth" and not oracle and not shape:  # it is exponential in the degree, and would seem to hang
        shape = [other for other in SHAPES if other != "dense"]
    space = Space(
        problems=problems,
        shapes=chosen("shape", shape, SHAPES),
        facilities=size[0] if facilities is None else facilities,
        commodities=size[1] if commodities is None else commodities,
        capacities=capacities,
    )
    return Settings(
        method=name, command=command, space=space, target=target, oracle=oracle, seed=seed, time_limit=time_limit
    )
