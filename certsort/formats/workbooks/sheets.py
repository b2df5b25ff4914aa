"""The sheets of a workbook, whatever its format.

The usual libraries show a formula with no saved value as an empty cell, and an empty cell means "no stop". They also
stop at styles that do not matter here. So xlsx and ods are read from their XML.
"""

from collections.abc import Iterator

from certsort.checker import BadInput, Rejected
from certsort.formats.settings import Settings, quoted
from certsort.formats.tables.table import Sheet
from certsort.formats.workbooks.archives import DAMAGE, Archive
from certsort.formats.workbooks.grids import Budget, Grid
from certsort.formats.workbooks.ods import ods_grids
from certsort.formats.workbooks.xls import xls_grids
from certsort.formats.workbooks.xlsx import xlsx_grids


def read_workbook(data: bytes, path: str, settings: Settings) -> list[Sheet]:
    """Every sheet. One that is asked for by name does not count as hidden."""
    try:
        return [
            Sheet(
                f"{path}, sheet {quoted(grid.name)}",
                grid.finished(),
                name=grid.name,
                hidden=grid.hidden and grid.name.casefold() != (settings.sheet or "").casefold(),
                doubts=grid.doubts(),
            )
            for grid in _grids(data, path)
        ]
    except BadInput:
        raise
    except Rejected as error:
        raise BadInput(f"{path}: {error}") from None
    except DAMAGE as error:
        kind = "ods" if b"opendocument" in data[:100] else "xlsx"
        raise BadInput(f"{path}: not an {kind} workbook, or a damaged one ({str(error)[:100]!r})") from None


def _grids(data: bytes, path: str) -> Iterator[Grid]:
    budget = Budget(len(data))
    if not data.startswith(b"PK"):
        return xls_grids(data, path, budget)
    archive = Archive(data, path, budget)
    if "xl/workbook.bin" in archive:
        raise BadInput(f"{path}: an xlsb workbook cannot be read; save it as xlsx or CSV")
    if "META-INF/manifest.xml" in archive and "encryption-data" in dict(archive.elements("META-INF/manifest.xml")):
        raise BadInput(f"{path}: the workbook has a password; save a copy without one")
    return ods_grids(archive, budget) if "content.xml" in archive else xlsx_grids(archive, budget)
