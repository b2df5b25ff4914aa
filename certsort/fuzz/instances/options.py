"""Checking the names and sizes that a user asks for."""

from collections.abc import Iterable
from typing import Any

from certsort.checker import BadInput


def chosen(what: str, value: str | Iterable[str] | None, options: tuple[str, ...]) -> tuple[str, ...]:
    """One option or several, in the order of `options`; none means all."""
    given = [value] if isinstance(value, str) else list(value or options)
    for item in given:
        if item not in options:
            raise BadInput(f"there is no {what} {item!r}; choose from {', '.join(options)}")
    return tuple(option for option in options if option in given)


def require_whole(what: str, value: Any, least: int) -> None:
    if type(value) is not int or value < least:
        raise BadInput(f"{what}: expected a whole number of at least {least}, not {value!r}")
