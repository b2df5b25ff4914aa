"""certsort validate"""

import gc
import json
import os
import re
import sys
from collections import Counter
from contextlib import closing, redirect_stdout
from typing import Any, TextIO

import click

from certsort.campaigns.executor import Executor
from certsort.checker import BadInput
from certsort.cli.campaigns import campaign_options, progress
from certsort.cli.reduce import REDUCTIONS, chosen_reduction, reduction_options
from certsort.cli.status import FAILED, SETTLED, UNSETTLED
from certsort.formats.atomic import require_writable, would_replace, write_json, write_text
from certsort.model.errors import require_time_limit
from certsort.model.instance import Instance
from certsort.reductions import (
    Coverage,
    Reduction,
    Validation,
    generated,
    prove_lemmas,
    shrink,
    try_mutants,
    validate_many,
)
from certsort.reductions.reduction import problem_of
from certsort.reductions.users_code import Stopped, within
from certsort.reductions.validator.growth import BUDGET, Growth
from certsort.reductions.validator.validation import TIME_LIMIT, digest

Sources = list[tuple[str, Any]]
CARRIED = {"forward": "forward", "back": "back", "back-from-solver": "back from a solver's plan"}


@click.command("validate", epilog=REDUCTIONS)
@click.argument("name", metavar="REDUCTION")
@click.argument("files", metavar="[SOURCE]...", nargs=-1)
@reduction_options
@click.option(
    "--up-to",
    type=click.IntRange(0, 5),
    metavar="N",
    help="With no source: try all up to size N.  [default: 2; sets 3]",
)
@click.option(
    "--examples",
    type=click.IntRange(min=0),
    default=20,
    metavar="N",
    help="And N random, and 2N on the edge.  [default: 20]",
)
@click.option("--seed", type=int, default=0, metavar="S", help="The seed of the random sources.")
@click.option(
    "--time-limit",
    type=click.FloatRange(min=0),
    default=TIME_LIMIT,
    metavar="S",
    help="For solving one source, and for each call of your own maps.  [default: 300]",
)
@click.option(
    "--budget",
    type=click.FloatRange(min=0, min_open=True),
    metavar="S",
    help="Grow the sources only while they get settled, and end in about S seconds.  "
    "[default: 60, unless you give a source, --up-to, --examples, --time-limit, --journal or --scheduler]",
)
@click.option("--z3/--no-z3", default=True, help="Ask Z3 too about small instances.  [default: ask]")
@click.option("--keep", metavar="FOLDER", help="Keep each instance, its certificate and the source's evidence.")
@click.option("-o", "--output", metavar="FILE", help="Save the shrunk broken source here.  [default: broken-*]")
@click.option("--lemmas", is_flag=True, help="Instead, prove what each gadget needs, and check the wiring.")
@click.option("--mutants", is_flag=True, help="Instead, damage the reduction and see whether that is caught.")
@campaign_options
@click.option("--json", "as_json", is_flag=True, help="Print one JSON object a source: source, reduced and outcome.")
def command(
    name: str,
    files: tuple[str, ...],
    problem: str | None,
    as_is: bool,
    up_to: int | None,
    examples: int,
    seed: int,
    budget: float | None,
    keep: str | None,
    output: str | None,
    lemmas: bool,
    mutants: bool,
    as_json: bool,
    **running: Any,
) -> None:
    """Test that a reduction preserves answers, with verified evidence for YES and for NO.

    \b
    Examples:
      certsort validate 3sat-to-spp *.cnf --jobs 4      preserved, broken or unknown for each file
      certsort validate hitting-set-to-star             on sources that it generates
      certsort validate mine:reduce                     the function `reduce` of ./mine.py
      certsort validate 3sat-to-spp --lemmas            what each gadget needs, and how they are wired

    Exit status: 0 all preserved; 1 one is broken; 2 bad input; 3 none is broken, and one is unknown.
    On a budget, the source at which the growth ends may be unknown, if a YES and a NO were settled.
    """
    if lemmas and mutants:
        raise BadInput("give --lemmas or --mutants, not both")
    if mutants and (keep or output or running["scheduler"] or running["journal"]):
        raise BadInput("--mutants runs on this machine and writes no file")
    if budget is not None and (lemmas or mutants):
        raise BadInput("--budget is for neither --lemmas nor --mutants; give --time-limit")
    if budget is not None:
        require_time_limit(budget)
    elif not files and not any(map(_is_given, ("up_to", "examples", "time_limit", "journal", "scheduler"))):
        budget = BUDGET
    gc.set_threshold(200_000, 50, 100)  # proofs are millions of small objects without cycles
    printer = _Printer(sys.stdout if as_json else None)
    with redirect_stdout(sys.stderr if as_json else sys.stdout):  # a user's reduction may print
        reduction = chosen_reduction(name, problem, as_is)
        seconds = None if isinstance(reduction.takes, str) else running["time_limit"]
        try:
            sources = [(path, within(seconds, f"reading {path}", reduction.read, path)) for path in files]
            made = generated(reduction, up_to=up_to, examples=examples, seed=seed)
            sources = sources or within(seconds, "generating sources", list, made)
        except Stopped as error:
            print(error, file=sys.stderr)
            sys.exit(UNSETTLED)
        keeper = _Keeper(keep)
        if not sources:
            raise BadInput("there is nothing to try; give a source, or raise --up-to or --examples")
        if lemmas:
            sys.exit(_lemmas(reduction, sources, running["time_limit"], printer, keeper))
        if mutants:
            sys.exit(_mutants(reduction, sources, running["time_limit"], printer))
        if output:
            require_writable(output)
            if would_replace(output, *files):
                raise BadInput(f"{output}: this is a source; name another file for the shrunk one")
        growth = None if budget is None else Growth(reduction, budget, running["time_limit"])
        sys.exit(_validate(reduction, sources, not files, growth, output, running, printer, keeper))


def _is_given(option: str) -> bool:
    return click.get_current_context().get_parameter_source(option) != click.core.ParameterSource.DEFAULT


class _Printer:
    def __init__(self, json_stream: TextIO | None) -> None:
        self.json_stream = json_stream

    def line(self, text: str, **fields: Any) -> None:
        print(text if self.json_stream is None else json.dumps(fields), file=self.json_stream, flush=True)


class _Keeper:
    """Writes NAME.instance.json.gz, NAME.certificate.json.gz and NAME.source.json.gz, if there is a folder."""

    def __init__(self, folder: str | None) -> None:
        self.folder = folder
        self.uses: Counter[str] = Counter()
        if folder is not None:
            try:
                os.makedirs(folder, exist_ok=True)
            except OSError as error:
                raise BadInput(f"{folder}: cannot make this folder: {error.strerror}") from None
            require_writable(os.path.join(folder, "certificate.json.gz"))

    def keep(self, name: str, instance: Instance | None, certificate: Any, source: Any = None) -> None:
        if self.folder is None or instance is None:
            return
        stem = re.sub(r"\.(cnf|dimacs|json|txt)(\.gz|\.xz)?$", "", os.path.basename(name))
        while self.uses[stem.casefold()]:  # files of one name from two folders
            self.uses[stem.casefold()] += 1
            stem += f"-{self.uses[stem.casefold()]}"
        self.uses[stem.casefold()] += 1
        for part, value in (("instance", instance.to_dict()), ("certificate", certificate), ("source", source)):
            if value is not None:
                write_json(os.path.join(self.folder, f"{stem}.{part}.json.gz"), value)


def _validate(
    reduction: Reduction,
    sources: Sources,
    stop_early: bool,
    growth: Growth | None,
    output: str | None,
    running: dict[str, Any],
    printer: _Printer,
    keeper: _Keeper,
) -> int:
    tally = _Tally(Coverage(reduction, time_limit=running["time_limit"]), growth)
    quiet = printer.json_stream is not None and printer.json_stream.isatty()
    if growth is None:
        results = validate_many(reduction, sources, **running)
    else:
        executor = Executor(jobs=running["jobs"], scheduler=running["scheduler"], journal=running["journal"])
        results = growth.run(sources, executor, running["z3"])
    try:
        with progress("validating", len(sources), quiet=quiet) as advance, closing(results):
            for found in results:
                evidence = {"version": 1, "input": problem_of(reduction).plain(found.input)} | (
                    found.source_evidence or {"answer": "unknown"}
                )
                keeper.keep(found.name, found.instance, found.certificate, evidence)
                tally.add(found)
                saved = None
                if found.faults and tally.outcomes["broken"] == 1:
                    if stop_early:
                        results.close()
                    saved = _save(reduction, found, output, running["time_limit"])
                elif found.stopped and stop_early:  # it would most likely hang on the next one too
                    results.close()
                if printer.json_stream is not None or not stop_early or found.outcome in ("broken", "unknown"):
                    _report(found, saved, printer)
                advance()
    except KeyboardInterrupt:
        print(tally.counts())
        raise
    return tally.conclude()


class _Tally:
    def __init__(self, coverage: Coverage, growth: Growth | None) -> None:
        self.coverage, self.growth, self.stopped = coverage, growth, False
        self.outcomes: Counter[str] = Counter()
        self.answers: Counter[str] = Counter()
        self.carried: set[str] = set()

    def add(self, found: Validation) -> None:
        self.outcomes[found.outcome] += 1
        self.answers[found.source] += found.outcome in ("preserved", "broken")
        self.stopped |= found.stopped
        self.carried.update(found.carried)
        self.coverage.add(found)

    def counts(self) -> str:
        shown = "preserved", "broken", "unknown", *["declined"] * bool(self.outcomes["declined"])
        counts = ", ".join(f"{self.outcomes[outcome]:,} {outcome}" for outcome in shown)
        return f"{counts}; settled on {self.answers['yes']:,} YES and {self.answers['no']:,} NO"

    def conclude(self) -> int:
        """Print what was tested, and give the exit status."""
        print(self.counts())
        if self.outcomes["broken"]:
            return FAILED
        unknown = bool(self.outcomes["unknown"])
        if self.growth is not None and not self.stopped:
            print(self.growth.reach())
            unknown = self.growth.is_cut_short() and not (self.answers["yes"] and self.answers["no"])
        for answer in ("no", "yes"):
            shares = [
                f"{some:,} of {tried:,} {kind}" + (f" (all up to place {up_to})" if up_to and some < tried else "")
                for kind, (some, tried, up_to) in self.coverage.counts(answer).items()
            ]
            if shares:
                print(f"positions that mattered in a {answer.upper()}: {', '.join(shares)}")
        notes = self.coverage.blind_spots()
        if "back" in self.carried and "back-from-solver" not in self.carried:
            notes.append("the map back saw only plans of the map forward; a smaller YES source tests it more")
        for note in notes:
            print(f"note: {note}", file=sys.stderr)
        return UNSETTLED if unknown or not self.outcomes["preserved"] else SETTLED


def _save(reduction: Reduction, broken: Validation, output: str | None, time_limit: float) -> str:
    """Shrink a broken source and save it. Ctrl-C saves it as it came."""
    problem = problem_of(reduction)
    try:
        broken = shrink(reduction, broken, time_limit=min(time_limit, 60))
    finally:
        output = output or f"broken-{digest(problem.plain(broken.input))[:8]}{problem.suffix}"
        try:
            write_text(output, problem.text(broken.input))
        except BadInput as error:  # the finding matters more than the file
            print(f"error: {error}; the broken source is\n{json.dumps(problem.plain(broken.input))}", file=sys.stderr)
            output = ""
    return output


def _report(found: Validation, saved: str | None, printer: _Printer) -> None:
    text = f"{found.name}: {found.outcome}: source {found.source}, reduced {found.reduced}"
    if found.z3:
        text += f", Z3 {found.z3}"
    if found.carried:
        text += f"; carried {', '.join(words for way, words in CARRIED.items() if way in found.carried)}"
    details = [*found.faults, *found.notes, *([f"the source, shrunk, is in {saved}"] if saved else [])]
    commodities = 0 if found.instance is None else len(found.instance.commodities)
    text += f" ({commodities:,} commodities, {found.seconds:.1f} s)"
    printer.line(
        "\n  ".join([f"{found.name}: {found.outcome}" if found.instance is None else text, *details]),
        **{key: getattr(found, key) for key in ("name", "source", "reduced", "outcome", "faults", "carried", "z3")},
        notes=found.notes,
        commodities=commodities,
        seconds=round(found.seconds, 3),
        counterexample=saved or None,
    )


def _lemmas(reduction: Reduction, sources: Sources, time_limit: float, printer: _Printer, keeper: _Keeper) -> int:
    found = prove_lemmas(reduction, sources, time_limit=time_limit)
    for lemma in found:
        keeper.keep(lemma.name, lemma.instance, lemma.certificate)
        word = {True: "proved", False: "FALSE", None: "unknown"}[lemma.holds]
        text = f"{lemma.name}: {word} by {lemma.by}: {lemma.statement}"
        printer.line(text, lemma=lemma.name, statement=lemma.statement, holds=lemma.holds, by=lemma.by)
    answers = {lemma.holds for lemma in found}
    return FAILED if False in answers else UNSETTLED if None in answers else SETTLED


def _mutants(reduction: Reduction, sources: Sources, time_limit: float, printer: _Printer) -> int:
    outcomes: Counter[str] = Counter()
    answers = set()
    try:
        for mutant in try_mutants(reduction, sources, time_limit=time_limit):
            reason, witness = "by the gadget lemmas" if mutant.outcome == "harmless" else "every source", None
            if (found := mutant.counterexample) is not None:
                reason, witness = f"on {found.name}, a {found.source.upper()}", problem_of(reduction).plain(found.input)
                answers.add(found.source)
            text = f"{mutant.change}: {mutant.outcome} {reason}"
            printer.line(text, mutant=mutant.change, outcome=mutant.outcome, counterexample=witness)
            outcomes[mutant.outcome] += 1
    except KeyboardInterrupt:
        print(_mutant_counts(outcomes))
        raise
    print(_mutant_counts(outcomes))
    if "yes" not in answers:
        print("note: no YES source caught a mutant, so slips that make plans harder are untested", file=sys.stderr)
    return UNSETTLED if outcomes["survived"] else SETTLED


def _mutant_counts(outcomes: Counter[str]) -> str:
    return ", ".join(f"{outcomes[outcome]:,} {outcome}" for outcome in ("caught", "harmless", "survived"))
