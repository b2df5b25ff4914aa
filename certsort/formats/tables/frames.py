"""A DataFrame of pandas or polars as a sheet. Neither library is imported."""

import datetime
import json
from numbers import Integral, Real
from typing import Any

from certsort.checker import BadInput
from certsort.formats.tables.headings import is_plain_end
from certsort.formats.tables.table import Dated, Sheet, Unreadable, tidy


def frame_sheet(frame: Any, place: str) -> Sheet:
    """The labels are row 0. An index that says anything is the first column."""
    above: list[Any] = []
    if hasattr(frame, "iter_rows"):
        labels, rows = list(frame.columns), frame.iter_rows()
    elif hasattr(frame, "itertuples"):
        index, labels = frame.index, list(frame.columns)
        rows = frame.itertuples(index=False, name=None)
        if any(name is not None for name in index.names) or index.dtype.kind not in "iu":
            keys = index if index.nlevels > 1 else zip(index)
            labels, rows = [*index.names, *labels], ((*key, *row) for key, row in zip(keys, rows))
            above = [*[None] * index.nlevels, frame.columns.name]  # what a pivot table's columns are
            if frame.columns.name and is_plain_end(str(index.name)):
                labels[0] = f"{index.name}/{frame.columns.name}"
        elif labels == list(range(len(labels))):
            labels = [f"#{column + 1}" for column in labels]
    else:
        raise BadInput(f"{place}: a {type(frame).__name__} cannot be read; give a DataFrame of pandas or polars")
    numbered = ((number, list(map(_cell, row))) for number, row in enumerate([above, labels, *rows], -1))
    return Sheet(place, [(max(number, 0), cells) for number, cells in numbered if any(cells)])


def _cell(value: Any) -> str:
    """pandas keeps a column of whole numbers as floats once one is missing, so 7.0 is 7."""
    if isinstance(value, str):
        return tidy(value)
    if hasattr(value, "tolist"):  # numpy's
        value = value.tolist()
    if value is None or type(value).__name__ in ("NAType", "NaTType") or (isinstance(value, float) and value != value):
        return ""
    if isinstance(value, list | tuple):
        return json.dumps(list(map(_cell, value)), ensure_ascii=False) if value else ""
    if isinstance(value, bytes | dict | set):
        return Unreadable(f"a value of the type {type(value).__name__}; give the column as text")
    if isinstance(value, datetime.date | datetime.time):
        return Dated.of(str(value))
    if isinstance(value, Real) and not isinstance(value, Integral) and abs(number := float(value)) < 10**21:
        if abs(number) > 2**53:
            return Unreadable(f"the float {number:.0f}, which has lost digits; give the column as text")
        return str(int(number) if number.is_integer() else number)
    return tidy(str(value))
