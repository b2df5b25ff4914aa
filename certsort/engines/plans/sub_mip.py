"""A sub-MIP heuristic, for a level that the LP only just allows. Plans are then too rare for the local search to find.

HiGHS solves the integer program of the sources that have a price, and the local search extends that to the others.
Its NO has no proof, so it is not used.
"""

from collections.abc import Iterable, Iterator

from certsort.engines.bounds.branching import ROOT_STEPS, solved
from certsort.engines.bounds.pdhg import Relaxation
from certsort.engines.bounds.separation import Separator
from certsort.engines.descent import LIKELY, closing, improve
from certsort.engines.index.corridors import Corridors
from certsort.engines.index.indexing import indexed
from certsort.engines.plans.weighting import Weighting
from certsort.engines.progress import Bounds, Event
from certsort.model.instance import Instance

TIGHT = 0.25  # the most by which the level may exceed the LP's bound
MOST_ROWS = 15_000  # beyond which HiGHS seldom finishes
SECONDS = 10.0
EFFORT = 20_000_000  # of the local search


def search(instance: Instance, bounds: Bounds) -> Iterator[Event]:
    if not (at := (yield from indexed(instance, bounds))) or not at.complete:
        return
    whole = Relaxation(Separator(at), list(range(len(at.graph.commodities))))
    yield from solved(whole, closing(at.graph, bounds) - 1, 3 * ROOT_STEPS)
    level, core = max(bounds.goal, whole.whole_bound()), whole.dear_part().commodities
    rows = sum(1 << at.last(corridor) - 1 for commodity in core for corridor in _corridors(at, commodity))
    is_tight = level - TIGHT < whole.bound and level < closing(at.graph, bounds)
    if is_tight and rows <= MOST_ROWS and (lanes := _solution(at, core, level)):
        sources, local = {at.graph.source[commodity] for commodity in core}, Weighting(at, whole.prices, 0)
        others = [lane for lane in whole.likely(LIKELY) if at.tail[lane] not in sources]
        yield from local.start([lane for lane in lanes if at.tail[lane] in sources] + others)
        yield from improve(local, bounds, EFFORT, level, "sub-mip")


def _corridors(at: Corridors, commodity: int) -> range:
    return range(at.first_corridor[commodity], at.first_corridor[commodity + 1])


def _cuts(at: Corridors, corridor: int) -> Iterator[list[int]]:
    """The lanes out of each set of its stops that holds the source and not the destination."""
    first, places = at.first_stop[corridor], range(at.last(corridor) + 1)
    for inside in range(1, 1 << at.last(corridor), 2):
        yield [
            at.lane_at[at.row[first + tail] + head]
            for tail in places
            for head in places
            if inside >> tail & (at.allowed[first + tail] & ~inside) >> head & 1
        ]


def _solution(at: Corridors, commodities: list[int], level: int) -> list[int]:
    """Lanes that serve these commodities at this level, or none."""
    import highspy

    solver, graph = highspy.Highs(), at.graph  # type: ignore[no-untyped-call]
    for option, value in {"output_flag": False, "time_limit": SECONDS}.items():
        solver.setOptionValue(option, value)

    def variable(least: int, most: int) -> int:
        solver.addVar(least, most)
        solver.changeColIntegrality(solver.getNumCol() - 1, highspy.HighsVarType.kInteger)
        return int(solver.getNumCol()) - 1

    def row(least: float, plus: Iterable[int], minus: Iterable[int] = ()) -> None:
        terms = dict.fromkeys(plus, 1) | dict.fromkeys(minus, -1)
        solver.addRow(least, highspy.kHighsInf, len(terms), list(terms), list(terms.values()))

    columns: dict[int, int] = {}

    def column(lane: int) -> int:
        if lane not in columns:
            columns[lane] = variable(at.fixed[lane] == 1, 1)
        return columns[lane]

    for commodity in commodities:
        corridors = _corridors(at, commodity)
        chosen = [variable(0, 1) for _ in corridors]
        row(1, chosen)
        for corridor, is_chosen in zip(corridors, chosen):
            for cut in _cuts(at, corridor):
                row(0, [column(lane) for lane in cut if at.fixed[lane] != 0], [is_chosen])
    pool = [variable(0, room) for room in graph.room]
    row(-level, [], pool)
    for facility, drawn in enumerate(pool):
        lanes = range(at.first_lane[facility], at.first_lane[facility + 1])
        held = [column(lane) for lane in lanes if lane in columns or at.fixed[lane] == 1]
        row(-graph.sort_points(facility, level), [drawn], held)
    solver.run()
    if solver.getModelStatus() != highspy.HighsModelStatus.kOptimal:
        return []
    values = solver.getSolution().col_value
    return [lane for lane, place in columns.items() if values[place] > 0.5]
