"""The private parts of other libraries that certsort uses, and what is said when a release has dropped one."""

from functools import reduce
from typing import Any

from certsort.model.errors import SolverFailed

WORKING = {"python-sat": "1.9.dev16 to 1.9.dev24", "distributed": "2025.1 to 2026.11"}


def private_part(library: str, owner: object, name: str) -> Any:
    """The attribute of this dotted name."""
    try:
        return reduce(getattr, name.split("."), owner)
    except AttributeError:
        from importlib.metadata import version

        raise SolverFailed(
            f"{library} {version(library)} lacks {name}, which certsort needs; use a version from {WORKING[library]}"
        ) from None
