"""Reading an instance from a user's file. JSON is read here; the readers of tables are loaded only for a table."""

import os
import warnings
from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from certsort.checker import BadInput
from certsort.checker.reading import load
from certsort.formats.sources import Opened, bare_name, first_bytes, json_value, name_of
from certsort.model.instance import Instance

if TYPE_CHECKING:
    import networkx as nx

Source = str | os.PathLike[str] | Any  # or an open file, or a DataFrame


class InputWarning(UserWarning):
    """A file was read, but something in it is probably a slip or had to be guessed."""


def read(
    path: Source,
    *,
    network: "Source | nx.Graph[Any] | None" = None,
    path_length: int | None = None,
    capacities: Source | Mapping[Any, int | None] | None = None,
    both_ways: bool = False,
    columns: Mapping[str, str | Sequence[str]] | None = None,
    header: bool = True,
    sheet: str | None = None,
    delimiter: str | None = None,
    stop_separator: str | None = None,
    encoding: str | None = None,
    drop_zero_volume: bool = False,
    date_order: str | None = None,
    node_name: str | None = None,
    network_columns: tuple[int, int] | None = None,
    required: Any = None,
    forbidden: Any = None,
) -> Instance:
    """Read an instance from JSON, or from a table in CSV, TSV, TXT, xlsx, xls, ods or TNTP. Any may be compressed.

    A table holds routes, or origins and destinations to go with a `network`. In place of a file's name, each takes an
    open file or a DataFrame of pandas or polars. `required` and `forbidden` are lanes, in any form of a plan. The other
    keywords from `columns` on settle what a table leaves open; `columns` maps a role such as "origin" to a heading.
    Raises BadInput, and warns with InputWarning.
    """
    notes: list[str] = []
    pairs = [(role, h) for role, one in (columns or {}).items() for h in ([one] if isinstance(one, str) else one)]
    instance = read_reporting(
        name_of(path, "the flows"),
        notes.append,
        network=network,
        path_length=path_length,
        capacities=capacities,
        required=required,
        forbidden=forbidden,
        both_ways=both_ways,
        columns=tuple(pairs),
        header=header,
        sheet=sheet,
        delimiter=delimiter,
        stop_separator=stop_separator,
        encoding=encoding,
        drop_zero_volume=drop_zero_volume,
        date_order=date_order,
        node_name=node_name,
        network_columns=network_columns,
    )
    for note in notes:
        warnings.warn(note, InputWarning, stacklevel=2)
    return instance


def read_reporting(
    path: str,
    warn: Callable[[str], None],
    *,
    network: Any = None,
    path_length: int | None = None,
    capacities: Any = None,
    required: Any = None,
    forbidden: Any = None,
    **settings: Any,
) -> Instance:
    """As `read`, with each warning handed to `warn`."""
    given = None
    if _is_json(path, bool(settings.get("delimiter"))):
        data = _load(path)
        try:
            given = Instance.from_dict(data)
        except BadInput as error:
            graph = isinstance(data, dict) and "nodes" in data
            raise BadInput(f"{path}: {'a node-link graph goes after --network' if graph else error}") from None
        if settings.get("drop_zero_volume"):
            raise BadInput(f"{path}: --drop-zero-volume applies to a table, for an instance in JSON has no volumes")
        options = (value for key, value in settings.items() if key not in ("header", "encoding"))
        if all(part is None for part in (network, path_length, capacities, required, forbidden)) and not any(options):
            return given

    from certsort.formats.assembly import assemble
    from certsort.formats.settings import Settings

    fixed = {"required": required, "forbidden": forbidden}
    return assemble(path, given, network, path_length, capacities, fixed, Settings(warn=warn, **settings))


def _load(path: str) -> Any:
    if isinstance(path, Opened) or bare_name(path) != path.lower().removesuffix(".gz"):  # the checker reads only gzip
        return json_value(path)
    try:
        return load(path)
    except BadInput as error:
        if not isinstance(cause := error.__context__, UnicodeDecodeError):
            raise
        line = cause.object.count(b"\n", 0, cause.start) + 1
        raise BadInput(f"{path}: line {line}: not UTF-8, as JSON must be; save it as UTF-8") from None


def _is_json(path: str, delimited: bool) -> bool:
    """By the suffix, or else by the first character. A pipe can be read only once, so it is taken for JSON,
    unless a delimiter is given.
    """
    suffix = os.path.splitext(bare_name(path))[1]
    if suffix in (".json", ".csv", ".tsv", ".xlsx", ".xls", ".ods", ".tntp"):
        return suffix == ".json"
    if not isinstance(path, Opened) and not os.path.isfile(path):
        return suffix != ".txt" and not delimited
    return first_bytes(path).translate(None, b"\0\xef\xbb\xbf\xff\xfe \t\r\n").startswith(b"{")
