"""What a run tests and which instances it may use. With a shard's number, these fix every case of that shard."""

import math
import os
from bisect import bisect
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from certsort.algorithms import catalogue
from certsort.checker import BadInput
from certsort.fuzz.claims import EQUIVALENT, EXACT, LEAST_EXTRA, Claim, read_claim
from certsort.fuzz.instances.classes import CLASSES, belongs
from certsort.fuzz.instances.generators import is_strategy
from certsort.fuzz.instances.options import chosen, require_whole
from certsort.fuzz.instances.shapes import SHAPES, Dice, draw, suits, with_fixed_lanes, with_room
from certsort.model.errors import MethodDoesNotFit
from certsort.model.instance import PROBLEMS, SPP, Instance
from certsort.solving.methods import METHODS, require_fit

TIME_LIMIT = 10.0
SIZE, LARGE_SIZE = (9, 12), (40, 60)  # facilities and commodities: with the oracle, and without
LISTED_SIZE = (4, 3)  # of an exhaustive run
ASKED_FIXED_LANES = 75  # percent of the instances; a quarter for those of our methods that take them
GROWTH = (2, 4, 7, 10, 14, 19, 30, 50, 80, 120, 180)  # the shards from which on the sizes are one step larger
KNOT = 5  # facilities of a strongly connected component, in a grown instance with free routes

# Our methods are exponential in one size or the other, and some rules act only on long routes.
_SIZES = {
    "auto": (SIZE, (40, 250)),  # it changes its ways above 100 commodities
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
    fixed_lanes: int = 0  # the percentage of instances with required or forbidden lanes
    room: bool = False

    def __post_init__(self) -> None:
        require_whole("facilities", self.facilities, 2)
        require_whole("commodities", self.commodities, 1)
        if not any(suits(shape, problem) for shape in self.shapes for problem in self.problems):
            raise BadInput("no commodity of md-spp is unroutable, since each brings its route")

    @property
    def classes(self) -> frozenset[str]:
        """The shapes of an exhaustive run; none for all instances."""
        return frozenset(() if self.shapes == SHAPES else self.shapes)

    def kind(self, dice: Dice) -> tuple[str, str]:
        """A problem and a shape."""
        kinds = [(problem, shape) for problem in self.problems for shape in self.shapes if suits(shape, problem)]
        # Unroutable instances are all trivial, and cycles and shared routes are where algorithms go wrong.
        weights = {"unroutable": 1, "cyclic": 8, "shared-routes": 6}
        return dice.pick([kind for kind in kinds for _ in range(weights.get(kind[1], 3))])

    def draw(self, dice: Dice, kind: tuple[str, str] | None = None) -> Instance:
        problem, shape = kind or self.kind(dice)
        sizes = {"facilities": self.facilities, "commodities": self.commodities}
        instance = draw(dice, problem, shape, capacities=self.capacities, **sizes)
        if self.fixed_lanes and dice.chance(self.fixed_lanes):
            instance = with_fixed_lanes(dice, instance)
        return with_room(dice, instance) if self.room else instance


@dataclass(frozen=True, kw_only=True)
class Settings:
    method: str | None  # one of ours, or module:function; None for a command, or a function of this process
    command: str | None
    claim: Claim
    space: Space
    generator: str | None  # module:function, or "" for one of this process
    exhaustive: bool
    growing: tuple[bool, bool]  # whether the facilities and the commodities may pass the space's
    target: int | None
    oracle: bool
    seed: int
    time_limit: float

    @property
    def targets(self) -> Sequence[int]:
        """The targets that instances are cut down to, each as often as it should come up."""
        if self.target is not None:
            return (self.target,)
        return _TARGETS.get(self.method or "", (1, 1, 1, 2, 2, 2, 3, 3, 4, 4, 5, 6))

    def space_at(self, shard: int) -> Space:
        """Sizes that the user has left open grow with the number of the shard."""
        steps = bisect(GROWTH, shard)
        return replace(
            self.space,
            facilities=self.space.facilities + steps * self.growing[0],
            commodities=self.space.commodities + 2 * steps * self.growing[1],
        )

    def is_usual(self, instance: Instance) -> bool:
        """Is it within the sizes at which the run starts?"""
        return len(instance.facilities) <= self.space.facilities and len(instance.commodities) <= self.space.commodities

    def is_too_hard(self, instance: Instance) -> bool:
        """Z3 can take hours to route freely round large cycles, so such instances do not grow."""
        if instance.problem == SPP or self.is_usual(instance):
            return False
        import networkx as nx

        return max(map(len, nx.strongly_connected_components(nx.DiGraph(instance.edges))), default=0) > KNOT

    def allows(self, instance: Instance) -> bool:
        """May the method be asked this? A user's method can still decline it."""
        shapes = self.space.shapes
        if instance.problem not in self.space.problems or self.target not in (None, instance.target):
            return False
        if not self.exhaustive and set(shapes) <= set(CLASSES) - {"cyclic"} and not belongs(instance, shapes):
            return False
        if self.method in METHODS:
            try:
                require_fit(instance, self.method)
            except MethodDoesNotFit:
                return False
            return True
        from certsort.fuzz.oracles import is_feasible  # the command starts without Z3

        # An optimiser is written for instances that have an optimum, unless its author asks for the others.
        return self.claim.targeted or ("unroutable" in shapes and shapes != SHAPES) or is_feasible(instance)


def read_settings(
    method: Any,
    command: str | None,
    *,
    claims: str = EXACT,
    generator: Any = None,
    exhaustive: bool = False,
    problem: str | Iterable[str] | None = None,
    shape: str | Iterable[str] | None = None,
    facilities: int | None = None,
    commodities: int | None = None,
    capacities: bool = False,
    fixed_lanes: bool = False,
    target: int | None = None,
    oracle: bool = True,
    seed: int = 0,
    time_limit: float = TIME_LIMIT,
) -> Settings:
    """Check what the user asked for, and fill in what suits the method."""
    if (method is None) == (command is None):
        raise BadInput("name either a method or a command to test")
    name = None if callable(method) else method
    if name is not None and name not in METHODS and not _is_dotted(name):
        raise BadInput(f"there is no method {name!r}; name module:function, or one of {', '.join(METHODS)}")
    if (name is not None or command is not None or isinstance(generator, str)) and os.name != "posix":
        raise BadInput("a method runs in a process of its own on POSIX systems only; pass the function itself")
    if not (generator is None or callable(generator) or is_strategy(generator) or _is_dotted(generator)):
        raise BadInput(f"a generator is module:function, a function or a Hypothesis strategy, not {generator!r}")
    require_whole("seed", seed, 0)
    if target is not None:
        require_whole("target", target, 0)
    if not (isinstance(time_limit, int | float) and math.isfinite(time_limit) and time_limit > 0):
        raise BadInput(f"the time limit is a number of seconds above 0, not {time_limit!r}")
    claim = read_claim(claims)
    _require_claim_fits(claim, name, target, oracle)
    extras = {"--capacities": capacities, "--fixed-lanes": fixed_lanes}
    if exhaustive:
        refuse("--exhaustive", extras | {"--generator": generator is not None, "--no-oracle": not oracle})
    elif generator is not None:
        refuse("--generator", extras | {"--shape": shape, "--facilities": facilities, "--commodities": commodities})

    own = catalogue.PROBLEMS.get(name or "", PROBLEMS)
    problems = chosen("problem", problem, PROBLEMS) if problem else own
    if strangers := [problem for problem in problems if problem not in own]:
        raise MethodDoesNotFit(f"the method {name} is for {' and '.join(own)}, not {strangers[0]}")
    if target is not None and name in _TARGETS and (target <= 1) != (_TARGETS[name][0] <= 1):
        raise MethodDoesNotFit(f"the method {name} is not for target {target}")
    if fixed_lanes and name in catalogue.NAMES:
        raise MethodDoesNotFit(f"the method {name} takes no required or forbidden lanes")
    size = LISTED_SIZE if exhaustive else _SIZES.get(name or "", (SIZE, LARGE_SIZE))[not oracle]
    if name == "treewidth" and not oracle and not shape and generator is None:
        # It is exponential in the degree, and would seem to hang.
        shape = [other for other in SHAPES if other != "dense"]
    space = Space(
        problems=problems,
        shapes=chosen("listable shape", shape, CLASSES) if exhaustive and shape else chosen("shape", shape, SHAPES),
        facilities=size[0] if facilities is None else facilities,
        commodities=size[1] if commodities is None else commodities,
        capacities=capacities or (claim.name == LEAST_EXTRA and name in METHODS),
        fixed_lanes=ASKED_FIXED_LANES if fixed_lanes else 25 * (name in METHODS and name not in catalogue.NAMES),
        room=claim.name == LEAST_EXTRA,
    )
    grows = size == SIZE and generator is None and name not in catalogue.NAMES
    return Settings(
        method=name,
        command=command,
        claim=claim,
        space=space,
        generator=generator if generator is None or isinstance(generator, str) else "",
        exhaustive=exhaustive,
        growing=(grows and facilities is None, grows and commodities is None),
        target=target,
        oracle=oracle,
        seed=seed,
        time_limit=time_limit,
    )


def refuse(option: str, others: Mapping[str, Any]) -> None:
    for other, given in others.items():
        if given:
            raise BadInput(f"{option} does not go with {other}")


def _require_claim_fits(claim: Claim, method: str | None, target: int | None, oracle: bool) -> None:
    ours = method in METHODS
    others = {"--target": target is not None and not claim.targeted, "--no-oracle": not oracle and not ours}
    if claim.name != EXACT:
        refuse(f"--claims {claim.name}", others)
    if ours and (claim.name == EQUIVALENT or (claim.name == LEAST_EXTRA and method not in ("auto", "sat", "smt"))):
        raise MethodDoesNotFit(f"the method {method} makes no claim {claim.name}")


def _is_dotted(name: Any) -> bool:
    return isinstance(name, str) and all(name.partition(":"))
