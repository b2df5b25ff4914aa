"""Where and when the searches of `auto` run."""

from certsort.engines.methods import auto
from certsort.engines.progress import Hint
from certsort.solving import workers
from certsort.solving.ledger import Ledger
from certsort.solving.race import Search, is_over, race, run_here


def run_auto(ledger: Ledger, deadline: float | None) -> None:
    """What is quick runs here, since starting a worker would take longer."""
    instance, bounds, hint = ledger.instance, ledger.bounds, Hint()
    if not auto.opening_is_quick(instance):
        race(ledger, [Search(auto.opening)], deadline)
    else:
        run_here(ledger, auto.opening(instance, bounds), deadline)
        if auto.suits_descent(instance) and not is_over(ledger, deadline):
            workers.warm_up(auto.load_solvers)  # on the other core, just in case
            run_here(ledger, auto.descent(instance, bounds, hint), deadline)
    if not is_over(ledger, deadline):
        searches = [Search(auto.side_by_side, (group, hint)) for group in auto.groups(instance)]
        race(ledger, searches, deadline)
