"""What a certified NO costs beside the raw verdict: python -m tests.benchmarks.certified [METHOD ...] [--files FOLDER]

`solve` is timed by the clock, with its workers and its checking. It should need at most ten times `decide`, plus 5 s.
The files of a folder are named NAME.METHOD.json, gzipped or not, and are solved by that method and by `auto`.
"""

import argparse
import json
import time
from pathlib import Path

import certsort
from certsort.algorithms import catalogue
from tests.benchmarks.algorithms import CASES


def timed(call, *arguments, **options):
    start = time.monotonic()
    return call(*arguments, **options), time.monotonic() - start


def row(name, data, method):
    def fresh():
        return certsort.Instance.from_dict(data)  # with nothing cached

    verdict, raw = timed(certsort.decide, instance := fresh(), method)
    result, whole = timed(certsort.solve, fresh(), method, time_limit=20 * raw + 20)
    if verdict or result.answer != "no":
        return [f"`{method}`", name, f"{len(instance.facilities):,}", f"{raw:.2f}", result.answer, "", "", "", ""]
    refutation = result.certificate["refutation"]
    rules = ", ".join(dict.fromkeys(rule["rule"] for rule in [*refutation.get("steps", ()), refutation["proof"]]))
    _, checking = timed(certsort.check, fresh(), result.certificate)
    figures = [f"{raw:.2f}", f"{whole:.2f}", f"{whole / (10 * raw + 5):.0%}", f"{checking:.2f}"]
    return [
        f"`{method}`",
        name,
        f"{len(instance.facilities):,}",
        *figures,
        f"{len(json.dumps(refutation)) / 1000:,.1f}",
        rules,
    ]


def questions(options):
    if options.files:
        for path in sorted(options.files.glob("*.json*")):
            name, method = path.name.split(".")[:2]
            yield from ((name, certsort.read(path).to_dict(), each) for each in (method, "auto"))
        return
    for method in options.methods:
        for name, make, sizes in CASES[method]:
            yield from ((name, make(size, False), method) for size in sizes)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("methods", nargs="*", metavar="METHOD", default=catalogue.NAMES)
    parser.add_argument("--files", type=Path, metavar="FOLDER")
    columns = ["method", "network", "facilities", "`decide`", "`solve`", "of its allowance", "`check`", "kB", "rules"]
    options = parser.parse_args()
    print("|", " | ".join(columns), "|\n|" + " --- |" * len(columns))
    for question in questions(options):
        print("|", " | ".join(row(*question)), "|", flush=True)


if __name__ == "__main__":
    main()
