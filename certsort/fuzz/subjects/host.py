"""The process of a Python method under test: an instance comes in on each line, and an answer goes out.

A generator is served in the same way, with a seed for an instance.
"""

import faulthandler
import json
import os
import sys
from functools import partial, reduce
from importlib import import_module
from typing import Any

from certsort.fuzz.claims import Claim, read_claim
from certsort.fuzz.instances.generators import is_strategy
from certsort.fuzz.subjects.answers import call


def serve(method: str, claims: str) -> None:
    """The first line out is null once the method is loaded, or else why it could not be."""
    claim = read_claim(claims)
    with os.fdopen(os.dup(0)) as questions, os.fdopen(os.dup(1), "w", buffering=1) as replies:
        os.dup2(os.open(os.devnull, os.O_RDONLY), 0)  # the method's own input and output stay out of the talk
        os.dup2(2, 1)
        faulthandler.enable()
        try:
            function = _load(method, claim)
        except (Exception, SystemExit) as error:
            print(json.dumps(f"{type(error).__name__}: {error}"), file=replies)
            return
        print("null", file=replies)
        for line in questions:
            print(json.dumps(call(function, json.loads(line), claim)), file=replies)


def _load(method: str, claim: Claim) -> Any:
    if ":" not in method and claim.numeric:
        from certsort.solving.api import solve

        return partial(solve, method=method, **claim.question)
    if ":" not in method:
        from certsort.solving.methods import outcome

        return partial(outcome, method=method)
    sys.path.insert(0, os.getcwd())
    module, _, name = method.partition(":")
    function: Any = reduce(getattr, name.split("."), import_module(module))
    if not callable(function) and not is_strategy(function):
        raise TypeError(f"{name} is not a function")
    return function
