"""The cut LP in HiGHS, with blockers added as they are violated, and its duals read as counting proofs.

    minimise   excess + shortfall
    such that  each blocker holds lanes of total value at least 1 - shortfall,
               the lanes out of a facility have total value at most its sort points + excess.

Only one of the two may move. At the root it is the excess, which steers the lanes towards the least target. Under
splits it is the shortfall, which also loosens what the splits assume, so that the LP always has a solution and duals.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

import highspy
import numpy as np

from certsort.checker.network import Network
from certsort.engines.bounds.duals import Choice, Count, Numbers, capacity_array, needed_target, whole_weights
from certsort.engines.bounds.separation import SMALL, Separator
from certsort.engines.drivers.highs import INFINITY, Row, add_rows, new_model
from certsort.model.errors import SolverFailed
from certsort.model.instance import Commodity, Instance, Lane
from certsort.proofs.refutations import Blocker

EXCESS, SHORTFALL, FIRST_LANE = range(3)


class CutProgram:
    def __init__(self, instance: Instance, network: Network, commodities: Sequence[Commodity]) -> None:
        self.instance = instance
        # The busiest sources come first: they often give the whole bound, while the LP is still small.
        sent = Counter(commodity.source for commodity in commodities)
        self.commodities = sorted(commodities, key=lambda commodity: (-sent[commodity.source], commodity.source))
        self._separator = Separator(network)
        self._number = {name: index for index, name in enumerate(self.instance.facilities)}
        self._capacity = capacity_array(self.instance, self.instance.facilities)
        self._columns: dict[Lane, int] = {}
        self._tails: list[int] = []
        self._facts: list[tuple[Blocker | Choice, list[int]]] = []  # the rows after those of the facilities
        self._known: set[frozenset[Lane]] = set()
        self._choice_rows: dict[Choice, int] = {}
        self._assumed: set[Choice] = set()
        self.values: dict[Lane, float] = {}
        self.objective = self._shortfall = 0.0
        self.model = new_model()
        self.model.addVars(2, np.zeros(2), np.zeros(2))
        self.model.changeColsCost(2, np.arange(2, dtype=np.int32), np.ones(2))
        add_rows(self.model, [(-INFINITY, {EXCESS: -1}, INFINITY)] * len(self._number))

    def aim(self, target: int, *, root: bool) -> None:
        for name, row in self._number.items():
            most = self.instance.sort_points(name, target)
            self.model.changeRowBounds(row, -INFINITY, INFINITY if most is None else min(most, len(self._number)))
        self.model.changeColBounds(EXCESS, *((-min(target, len(self._number)), INFINITY) if root else (0, 0)))
        self.model.changeColBounds(SHORTFALL, 0, 0 if root else INFINITY)

    def assume(self, choices: Sequence[Choice]) -> None:
        for choice in self._assumed.symmetric_difference(choices):
            lane, held = choice
            if choice not in self._choice_rows:
                self._choice_rows[choice] = len(self._number) + len(self._facts)
                self._facts.append((choice, [self._columns[lane]]))
                add_rows(self.model, [(0, {SHORTFALL: 1, self._columns[lane]: 1 if held else -1}, INFINITY)])
            least = -INFINITY if choice in self._assumed else int(held)
            self.model.changeRowBounds(self._choice_rows[choice], least, INFINITY)
        self._assumed = set(choices)

    def solve(self) -> Iterator[None]:
        """Solve the LP as it stands, in slices. It always has an optimum, so any other end is a failure."""
        steps, restarted = 2000, False
        while True:
            self.model.setOptionValue("simplex_iteration_limit", steps)
            self.model.run()
            status = self.model.getModelStatus()
            if status == highspy.HighsModelStatus.kOptimal:
                break
            if status == highspy.HighsModelStatus.kIterationLimit:
                steps += steps // 2
            elif restarted:
                raise SolverFailed(f"HiGHS did not solve an LP: {self.model.modelStatusToString(status)}")
            else:
                self.model.clearSolver()  # a fresh basis cures most numerical trouble
                restarted = True
            yield
        found = self.model.getSolution().col_value
        self.objective, self._shortfall = found[EXCESS] + found[SHORTFALL], found[SHORTFALL]
        self.values = {lane: found[column] for lane, column in self._columns.items() if found[column] > SMALL}

    def separate(self, most: int) -> int:
        """Add about `most` violated blockers at most, and return how many."""
        support: dict[str, dict[str, float]] = defaultdict(dict)
        for (tail, head), value in self.values.items():
            support[tail][head] = value
        rows: list[Row] = []
        for commodity in self.commodities:
            for blocker, lanes in self._separator.violated(commodity, support, 0.9999 - self._shortfall):
                if (key := frozenset(lanes)) not in self._known:
                    self._known.add(key)
                    self._facts.append((blocker, [self._column(lane) for lane in sorted(lanes)]))
                    rows.append((1, dict.fromkeys([SHORTFALL, *self._facts[-1][1]], 1), INFINITY))
            if len(rows) >= most:
                break
        tails = np.array(self._tails[self.model.getNumCol() - FIRST_LANE :], np.int32)
        zeros, ones = np.zeros(len(tails)), np.ones(len(tails))
        self.model.addCols(
            len(tails), zeros, zeros, ones, len(tails), np.arange(len(tails), dtype=np.int32), tails, ones
        )
        add_rows(self.model, rows)
        return len(rows)

    def _column(self, lane: Lane) -> int:
        if lane not in self._columns:
            self._columns[lane] = FIRST_LANE + len(self._tails)
            self._tails.append(self._number[lane[0]])
        return self._columns[lane]

    def count(self, target: int) -> Count | None:
        """The duals as a counting proof, if they refute the target."""
        duals = np.array(self.model.getSolution().row_dual[len(self._number) :])
        used = np.flatnonzero(duals > 1e-11)
        facts = [self._facts[row] for row in used]
        if not facts:
            return None
        signs = np.array([1 if isinstance(fact, Blocker) or fact[1] else -1 for fact, _ in facts])
        lanes = np.array([column - FIRST_LANE for _, columns in facts for column in columns], np.intp)
        sizes, tails = [len(columns) for _, columns in facts], np.array(self._tails, np.intp)

        def needed(weights: Numbers) -> float:
            load = np.bincount(lanes, np.repeat(weights * signs, sizes), len(tails)).astype(float)
            return needed_target(load, float(weights[signs > 0].sum()), tails, self._capacity)

        best = max(target, min(np.ceil(needed(duals[used]) - 1e-6) - 1, len(self._number)))
        weights = whole_weights(duals[used], lambda whole: needed(whole) > best)
        if weights is None:
            return None
        weighted = [(fact, int(weight)) for (fact, _), weight in zip(facts, weights) if weight]
        return Count(
            needed(weights),
            [(fact, weight) for fact, weight in weighted if isinstance(fact, Blocker)],
            {fact: weight for fact, weight in weighted if not isinstance(fact, Blocker)},
        )
