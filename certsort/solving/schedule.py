"""Where and when the searches of `auto` run."""

from certsort.engines.methods import auto
from certsort.solving.ledger import Ledger
from certsort.solving.race import Search, is_over, race, run_here


def run_auto(ledger: Ledger, deadline: float | None) -> None:
    """What is quick runs here, since starting a worker would take longer."""
    instance, bounds = ledger.instance, ledger.bounds
    if auto.opening_is_quick(instance):
        run_here(ledger, auto.opening(instance, bounds), deadline)
    else:
        race(ledger, [Search(auto.opening)], deadline)
    if is_over(ledger, deadline):
        return
    groups = auto.groups(instance)
    here = auto.side_by_side(instance, bounds, groups.pop(0).names) if auto.suits_caller(instance) else None
    race(ledger, [Search(auto.side_by_side, (group.names,), group.delay) for group in groups], deadline, here)
