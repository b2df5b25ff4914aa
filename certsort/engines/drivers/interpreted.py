"""Running a kernel as the plain Python that it is, for work that would be over before it was compiled."""

from typing import Any

import numpy as np

from certsort.engines.drivers.native import Kernel


def interpret(kernel: Kernel[...], *arguments: Any) -> int:
    """The arrays are changed in place, as by the compiled kernel."""
    return kernel.function(*map(_view, arguments))


def _view(value: Any) -> Any:
    """A memoryview gives Python's own numbers, which are quicker than numpy's and do not wrap at 32 bits."""
    if isinstance(value, tuple):
        return type(value)(*map(_view, value))
    return value.data if isinstance(value, np.ndarray) else value
