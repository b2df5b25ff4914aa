"""How to read a user's tables: the settings that settle what a file leaves open, and where warnings go."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field

ORDERS = ("dmy", "mdy", "ymd")


@dataclass(frozen=True, kw_only=True)
class Settings:
    warn: Callable[[str], None]
    encoding: str | None = None
    delimiter: str | None = None
    stop_separator: str | None = None
    sheet: str | None = None
    header: bool = True
    both_ways: bool = False
    drop_zero_volume: bool = False
    date_order: str | None = None
    node_name: str | None = None
    network_columns: tuple[int, int] | None = None  # counted from 1
    columns: tuple[tuple[str, str], ...] = ()  # a role, and a heading or #number
    found_columns: set[tuple[str, str]] = field(default_factory=set)  # those that some table had
    obeyed: set[str] = field(default_factory=set)  # the roles and the options that some reader used
    accounts: list[str] = field(default_factory=list)  # how each table or graph was read


def quoted(text: str) -> str:
    """A user's text in a message: cut short, and with no control characters."""
    return repr(text if len(text) <= 60 else text[:57] + "...")


def some(texts: Iterable[str], most: int = 5) -> str:
    shown = list(texts)
    return ", ".join(map(quoted, shown[:most])) + (f" and {len(shown) - most:,} more" if len(shown) > most else "")


def rows_named(numbers: Iterable[int]) -> str:
    shown = list(map(str, numbers))
    return f"row{'s' * (len(shown) > 1)} {', '.join(shown[:8])}{', ...' * (len(shown) > 8)}"
