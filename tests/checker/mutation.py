"""Mutation testing of the checker. It needs mutmut 3.10 and a system with fork.

python -m tests.checker.mutation [MODULE[.FUNCTION] ...]

mutmut makes the mutants. They are run here, because `mutmut run` collects the tests anew for each one, which takes far
longer than killing it. Each mutant's code replaces its function's in a fork of one pytest session, so no file changes.
It meets only the tests that call that function, the quickest first.
The exit status is 1 if a mutant survives that HARMLESS does not explain.
"""

import ast
import difflib
import gc
import multiprocessing
import os
import resource
import signal
import sys
import tempfile
import time
from collections import Counter
from contextlib import chdir
from importlib import import_module
from itertools import groupby
from math import ceil
from pathlib import Path

import pytest

HERE = Path(__file__).resolve().parent
MODULES = sorted(path.stem for path in (HERE.parents[1] / "certsort" / "checker").glob("*.py"))
# The tests that are quick and run in process.
TESTS = ["plans", "refutations", "shortcuts", "additions", "verdicts", "instances", "prices"]
TESTS += ["version1", "version2", "version3", "files", "limits", "clauses"]
SPARE_SECONDS, BYTES = 2, 2**31  # for one mutant; it also gets the CPU time that its tests took while they were traced
# By function and by a piece of the mutant's changed line: why no verdict can differ.
HARMLESS = {
    ("conclude", "'infeasible', 0, None,"): "no instance has both a plan and a refutation of every target",
    ("conclude", "minimize: str="): "any word but 'extra' means the target",
    ("check_counting", "(2 + abs(demand)"): "a greater weight changes nothing",
    ("check_plan", "len(witnesses) and False"): "the slow way gives the same lanes",
    ("Formula.serves", "here = None"): "only its truth is used, before it is set again",
    ("check_plan", "[witness] = ''"): "the dict serves as an ordered set, and its values are never read",
    ("outside_closure", "default=None"): "without lanes the hub is not used",
    ("outside_closure", "default='XXXX'"): "without lanes the hub is not used",
    ("contents", "read(2 ** 21)"): "the same bytes come in pieces of another size",
    ("contents", "WIDE.search(data))"): "bytes that held no wide character are searched again",
    ("contents", "done - 3"): "bytes that held no wide character are searched again",
    ("contents", "251 * len(data)"): "pricing starts sooner, where the price cannot yet pass the limit",
    ("contents", "250 * len(data) >="): "pricing starts sooner, where the price cannot yet pass the limit",
    ("record", "type(None) is dict"): "more objects take the slow way to the same result",
    ("ends_of", "commodity[:3]"): "a route is no facility's name, so nothing matches it",
    ("json_integer", "len(text) >= 18"): "more numbers are held against the limit, which they meet",
    ("whole", "value >= 10 * 18"): "more numbers are held against the limit, which they meet",
    ("names", "type(None) is not str"): "more names take the slow way to the same result",
    ("names", "len(item) >= 200"): "more names take the slow way to the same result",
}


def mutants(module):
    """(qualified name, definition, changed lines) for each mutant of a module."""
    # mutmut passes over decorated functions, so it is shown them without their decorator.
    source = Path(module.__file__).read_text(encoding="utf-8").replace("    @cached_property\n", "")
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        Path("setup.cfg").write_text("[mutmut]\nsource_paths = .\n")
        from mutmut.mutation.file_mutation import mutate_file_contents

        generated = mutate_file_contents(module.__file__, source)
    nodes = {node.name: node for node in ast.walk(ast.parse(generated.code)) if isinstance(node, ast.FunctionDef)}
    for label in generated.mutant_names:
        stem = label.rpartition("__mutmut_")[0]
        original, mutant = nodes[f"{stem}__mutmut_orig"], nodes[label]
        original.name = mutant.name = "mutant"
        original.decorator_list = mutant.decorator_list = []
        lines = difflib.unified_diff(*(ast.unparse(node).splitlines() for node in (original, mutant)), n=0)
        change = [f"{line[0]} {line[1:].strip()}" for line in list(lines)[2:] if line[0] in "+-"]
        yield stem[2:].replace("ǁ", "."), mutant, change


def plant(module, name, definition):
    owner, _, attribute = name.rpartition(".")
    function = vars(getattr(module, owner) if owner else module)[attribute]
    function = getattr(function, "__func__", getattr(function, "func", function))  # inside a decorator
    made = {}
    exec(compile(ast.Module([definition], []), module.__file__, "exec"), vars(module), made)
    function.__code__, function.__defaults__ = made["mutant"].__code__, made["mutant"].__defaults__


def trace(item):
    """Run a test. Return its CPU time, the test, and the file and name of each function that it calls."""
    called, start = set(), time.process_time()
    sys.settrace(lambda frame, *_: called.add(frame.f_code))
    item.ihook.pytest_runtest_protocol(item=item, nextitem=None)
    sys.settrace(None)
    return time.process_time() - start, item, {(code.co_filename, code.co_qualname) for code in called}


class Mutation:
    """A pytest plugin that takes over once the tests are collected."""

    def __init__(self, places):
        self.places, self.tally = places, Counter()
        self.running = multiprocessing.RawValue("i")  # the place of the test that the fork is in

    def pytest_runtestloop(self, session):
        traces = sorted((trace(item) for item in session.items), key=lambda entry: entry[0])
        if session.testsfailed:  # every mutant would seem to be killed
            sys.exit("some tests fail without a mutant, or cannot be collected; run pytest to see why")
        for stem, _, function in (place.partition(".") for place in self.places):
            module = import_module(f"certsort.checker.{stem}")
            for name, group in groupby(mutants(module), lambda mutant: mutant[0]):
                if function in ("", name):
                    callers = [(cost, item) for cost, item, called in traces if (module.__file__, name) in called]
                    self.items = [item for _, item in callers]
                    self.seconds = SPARE_SECONDS + ceil(sum(cost for cost, _ in callers))
                    for _, definition, change in group:
                        self.judge(module, name, definition, change)
        self.items, self.seconds = session.items[::-1], 60
        if self.outcome(lambda: None) != "survived":  # or the tests, in a fork and in another order, kill anything
            sys.exit(f"{self.items[0].nodeid} fails without a mutant")
        return True

    def judge(self, module, name, definition, change):
        outcome = self.outcome(lambda: plant(module, name, definition))
        reasons = [why for (where, piece), why in HARMLESS.items() if where == name and piece in change[-1]]
        if outcome in ("survived", "never ended") and reasons:  # a harmless change may be slow
            outcome, change = "harmless", [*change, *reasons]
        self.tally[outcome] += 1
        if outcome != "killed":
            print(f"{module.__name__}.{name}: {outcome}", *change, sep="\n  ", flush=True)

    def outcome(self, mutate):
        gc.freeze()  # so that a fork copies few pages
        if not (child := os.fork()):
            status = 2
            try:
                resource.setrlimit(resource.RLIMIT_CPU, (self.seconds, self.seconds))
                resource.setrlimit(resource.RLIMIT_AS, (BYTES, BYTES))
                mutate()
                status = self.run_tests()
            finally:
                os._exit(status)
        status = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
        if status == 1:  # the test that killed this mutant is likely to kill the next
            self.items.insert(0, self.items.pop(self.running.value))
        return {0: "survived", 1: "killed", -signal.SIGKILL: "never ended"}.get(status, f"status {status}")

    def run_tests(self):
        for place, item in enumerate(self.items):
            self.running.value = place
            item.ihook.pytest_runtest_protocol(item=item, nextitem=None)
            if item.session.testsfailed:
                return 1
        return 0


def main(places):
    os.environ["PYTEST_DISABLE_PLUGIN_AUTOLOAD"] = "1"
    mutation = Mutation(places)
    with tempfile.TemporaryDirectory() as folder:
        options = ["--capture=no", "--assert=plain", "-p", "no:terminal", "-p", "no:cacheprovider"]
        files = [str(next(HERE.rglob(f"test_{name}.py"))) for name in TESTS]
        status = pytest.main([*options, f"--basetemp={folder}/tests", *files], plugins=[mutation])
    counts = ", ".join(f"{count:,} {outcome}" for outcome, count in mutation.tally.most_common())
    seconds = time.process_time() + sum(os.times()[2:4])
    print(f"{mutation.tally.total():,} mutants: {counts}; {seconds:.0f} s of CPU")
    return int(status or not mutation.tally.keys() <= {"killed", "never ended", "harmless"})


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:] or MODULES))
