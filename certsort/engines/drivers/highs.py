"""The little that certsort needs of HiGHS."""

from collections.abc import Mapping, Sequence
from itertools import accumulate

import highspy
import numpy as np

INFINITY = highspy.kHighsInf
Row = tuple[float, Mapping[int, float], float]  # least value, coefficient by column, most value


def new_model() -> highspy.Highs:
    model = highspy.Highs()  # type: ignore[no-untyped-call, unused-ignore]
    model.silent()
    return model


def add_rows(model: highspy.Highs, rows: Sequence[Row]) -> None:
    starts = np.fromiter(accumulate((len(terms) for _, terms, _ in rows), initial=0), np.int32)
    model.addRows(
        len(rows),
        np.array([least for least, _, _ in rows], float),
        np.array([most for _, _, most in rows], float),
        int(starts[-1]),
        starts[:-1],
        np.array([column for _, terms, _ in rows for column in terms], np.int32),
        np.array([factor for _, terms, _ in rows for factor in terms.values()], float),
    )
