"""Does the default run of `certsort validate` catch a slip of one place?

    python -m tests.benchmarks.planted_slips [SEED ...] [--drawn] [--only WORD]

Prints, for each slip and seed, the first source that it breaks. --drawn plants ten at random places for each seed, in
place of the twenty fixed ones. Z3's second opinion is left out, since it could only add to the evidence.
"""

import argparse
import random
import sys
import time
from contextlib import closing

from certsort.reductions import generated, validate_many
from tests.reductions.slips import SLIPS, drawn


def first_broken(reduction, seed):
    """Its place in the run, and its Validation; or None."""
    with closing(validate_many(reduction, generated(reduction, seed=seed), z3=False, jobs=1)) as results:
        return next(((place, found) for place, found in enumerate(results, 1) if found.faults), None)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("seeds", nargs="*", type=int, default=range(5))
    parser.add_argument("--drawn", action="store_true")
    parser.add_argument("--only", default="")
    options, caught = parser.parse_args(), []
    for seed in options.seeds:
        slips = drawn(random.Random(seed)) if options.drawn else {name: slip for name, (_, slip) in SLIPS.items()}
        for name in (name for name in slips if options.only in name):
            start = time.process_time()
            caught.append(first := first_broken(slips[name], seed))
            outcome = f"source {first[0]}, {first[1].name}, a {first[1].source.upper()}" if first else "MISSED"
            print(f"seed {seed}\t{name}\t{outcome}\t{time.process_time() - start:.1f} s", flush=True)
    print(f"{sum(map(bool, caught))} of {len(caught)} caught")
    sys.exit(not all(caught))
