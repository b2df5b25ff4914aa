"""What `certsort solve` shows: the bounds while it works, and a few lines at the end."""

import sys
import threading
import time
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from certsort.checker import Verdict
from certsort.checker.certificate import ExtraVerdict
from certsort.checker.network import Network
from certsort.formats.provenance import flow_read, how_read
from certsort.model.instance import RSPP, Instance
from certsort.model.names import printable
from certsort.model.outcomes import added
from certsort.model.plans import FEW_LANES, Changes, GivenPlan, Move
from certsort.proofs.witnesses import Unmetered
from certsort.report.phrases import all_have_capacities, claim, fixed_lanes, headline, number, sorts_sentence
from certsort.solving.result import Result

PATIENCE = 0.7  # seconds; shorter work shows nothing, and is spared the time that loading the display takes
NAMED = 4  # of the busiest facilities
LISTED = 20  # of the sort points to add, and of each kind of change


@contextmanager
def live_bounds(*, quiet: bool) -> Iterator[Callable[[Verdict], None] | None]:
    """Gives the `progress` of `solve`: a line on standard error, if that is a terminal."""
    if quiet or not sys.stderr.isatty():
        yield None
        return
    start, done, verdicts = time.monotonic(), threading.Event(), list[Verdict]()

    def line() -> str:
        bounds = "no bounds yet"
        if verdicts:
            _, lower, upper, _ = last = verdicts[-1]
            bounds = f"verified: the least {last.minimize} is at least {lower}" + (
                f" and at most {upper}" if upper else ""
            )
        return f"{time.monotonic() - start:.0f} s, {bounds} (Ctrl-C stops here)"

    def show() -> None:
        if not done.wait(PATIENCE):
            from rich.console import Console

            console = Console(stderr=True, highlight=False)
            with console.status(line()) as status:
                while not done.wait(0.2):
                    status.update(line())

    display = threading.Thread(target=show, daemon=True)
    display.start()
    try:
        yield verdicts.append
    finally:
        done.set()
        display.join()


def summary(
    instance: Instance, result: Result, seconds: float, start: GivenPlan | None = None, prefer: str | None = None
) -> Iterator[str]:
    verdict, own = _verdict(result), all_have_capacities(instance)
    yield headline(instance, verdict)
    if verdict.minimize == "extra":
        yield from [claim(instance, verdict)] * (not own)
        yield from _additions(instance, result)
    elif result.answer == "unknown" and not own:
        yield claim(instance, verdict) + _room(result)
    if result.answer in ("no", "infeasible"):
        limited = result.target is not None or any(most is not None for most in instance.capacities.values())
        cure = "`--minimize extra` finds the fewest sort points to add, and where; "
        yield (
            cure * (limited and verdict.minimize != "extra") + "`certsort explain` gives one reason, of perhaps several"
        )
    size = number(len(instance.commodities), "commodity", "commodities")
    yield f"{instance.problem} with {size}; method {result.method}; {seconds:.2f} s"
    yield from filter(None, [how_read(instance), flow_read(instance), start and start.account])
    if fixed := _fixed(instance, start):
        yield fixed
    if lanes := result.lanes:
        used = Counter(tail for tail, _ in lanes)
        most = max(used.values())
        busiest = [printable(name) for name in used if used[name] == most]
        more = f" and {len(busiest) - NAMED:,} more" if len(busiest) > NAMED else ""
        size = number(len(lanes), "lane") + ", which is not proved fewest" * (prefer == FEW_LANES)
        yield f"the plan has {size}; the most at one facility is {most}, at {', '.join(busiest[:NAMED])}{more}"
        if line := sorts_line(instance, result, advise=prefer is None):
            yield line
    if result.changes:
        yield from _change_lines(instance, result, result.changes, start)
    yield from (f"note: {note}" for note in result.notes)
    if instance.problem == RSPP and instance.commodities and _is_one_component(instance):
        yield (
            "note: all these facilities reach each other, so with free routes one cycle through them serves everything."
            " To keep routes short, set --path-length."
        )


def _verdict(result: Result) -> Verdict:
    kind = ExtraVerdict if "minimize" in result.certificate else Verdict
    return kind(result.answer, result.lower, result.upper, result.target)


def _additions(instance: Instance, result: Result) -> Iterator[str]:
    additions = list((result.added or {}).items())
    for name, count in additions[:LISTED]:
        yield f"  add {count:,} at {printable(name)}, which has {instance.sort_points(name, result.target):,}"
    if rest := [count for _, count in additions[LISTED:]]:
        others = number(len(rest), "other facility", "other facilities")
        yield f"  add {sum(rest):,} in all at {others}, which --plan FILE.xlsx and --json list"


def _fixed(instance: Instance, start: GivenPlan | None) -> str:
    locks = (
        "; to check or explain the certificate, give the starting plan as --required" if start and start.locked else ""
    )
    return (counts := fixed_lanes(instance)) and f"the answer is for {counts}{locks}"


def _room(result: Result) -> str:
    if result.target is not None or result.upper is None or not result.lower:
        return ""
    return f" The plan found can be run, and is at most {result.upper - result.lower:,} above it."


def _change_lines(instance: Instance, result: Result, changes: Changes, start: GivenPlan | None) -> Iterator[str]:
    sorts = f", and sorts a parcel {changes.start_sorts:.2f} times" if changes.start_sorts else ""
    if (met := changes.start_target) is None:
        over = sum(added(instance, start.lanes, None).values()) if start else 0
        faults = changes.faults + f", by {number(over, 'sort point')} in all" * bool(over)
        yield f"the starting plan is not valid: {faults} (`certsort certify` lists them)"
    elif start and ("minimize" in result.certificate or all_have_capacities(instance)):
        over = sum(added(instance, start.lanes, result.target).values())
        yield f"the starting plan {f'needs {over:,} more than the target gives' if over else 'fits'}{sorts}"
    else:
        yield f"the starting plan meets target {met:,}, {_distance(result, met)}{sorts}"
    moves = f"{number(len(changes.moved), 'sort rule')} must change"
    if changes.open or changes.close:
        yield f"open {number(len(changes.open), 'lane')} and close {len(changes.close):,}; that is not proved fewest"
        yield from _listed("open ", [f"{tail} > {head}" for tail, head in changes.open])
        yield from _listed("close", [f"{tail} > {head}" for tail, head in changes.close])
        yield from [moves] * bool(changes.moved)
    else:
        yield f"the lanes stay as they are, but {moves}" if changes.moved else "no lane needs to change"
    yield from _listed("move ", list(map(_move, changes.moved)))


def _move(move: Move) -> str:
    parcels = f"parcels {f'from {move.source} ' * bool(move.source)}for {move.destination}"
    was = f"from the bag for {move.was} " * bool(move.was)
    return f"at {move.facility}, {parcels} {was}into the bag for {move.bag_for}"


def _listed(verb: str, lines: list[str]) -> Iterator[str]:
    yield from (f"  {verb} {printable(line)}" for line in lines[:LISTED])
    if lines[LISTED:]:
        yield f"  {verb} {len(lines) - LISTED:,} more, which --plan FILE.xlsx and --json list"


def _distance(result: Result, met: int) -> str:
    if result.target is not None:
        return f"{met - result.target:,} above the target" if met > result.target else "so it is within the target"
    if result.answer == "optimal":
        return f"{met - result.lower:,} above the least" if met > result.lower else "which is the least"
    return f"from {met - (result.upper or 0):,} to {met - result.lower:,} above the least"


def sorts_line(instance: Instance, result: Result, *, advise: bool = False) -> str | None:
    """How often the plan sorts a parcel, and that the certificate says nothing of it."""
    return None if result.sorts is None else sorts_sentence(instance, _verdict(result), result.sorts, advise=advise)


def _is_one_component(instance: Instance) -> bool:
    """Do the ends of all commodities lie in one strongly connected component?"""
    network, first = Network(instance, Unmetered()), instance.commodities[0].source
    component = network.onward(first).keys() & network.backward(first).keys()
    return len(component) > 1 and all(component.issuperset(commodity[:2]) for commodity in instance.commodities)
