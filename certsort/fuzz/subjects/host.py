"""The process of a Python method under test: an instance comes in on each line, and an answer goes out."""

import faulthandler
import json
import os
import sys
from collections.abc import Callable
from functools import partial, reduce
from importlib import import_module
from typing import Any

from certsort.fuzz.subjects.answers import call
from certsort.model.instance import Instance


def serve(method: str) -> None:
    """The first line out is null once the method is loaded, or else why it could not be."""
    with os.fdopen(os.dup(0)) as questions, os.fdopen(os.dup(1), "w", buffering=1) as replies:
        os.dup2(os.open(os.devnull, os.O_RDONLY), 0)  # the method's own input and output stay out of the talk
        os.dup2(2, 1)
        faulthandler.enable()
        try:
            function = _load(method)
        except (Exception, SystemExit) as error:
            print(json.dumps(f"{type(error).__name__}: {error}"), file=replies)
            return
        print("null", file=replies)
        for line in questions:
            print(json.dumps(call(function, json.loads(line))), file=replies)


def _load(method: str) -> Callable[[Instance], Any]:
    if ":" not in method:
        from certsort.solving.methods import outcome

        return partial(outcome, method=method)
    sys.path.insert(0, os.getcwd())
    module, _, name = method.partition(":")
    function: Any = reduce(getattr, name.split("."), import_module(module))
    if not callable(function):
        raise TypeError(f"{name} is not a function")
    return partial(function)
