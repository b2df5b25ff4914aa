"""Reading an instance from a user's file."""

import os

from certsort.checker import BadInput
from certsort.checker.reading import load
from certsort.formats.atomic import FileName
from certsort.model.instance import Instance


def read(path: FileName) -> Instance:
    """Read an instance from a JSON file, which may be gzipped."""
    data = load(os.fspath(path))
    try:
        return Instance.from_dict(data)
    except BadInput as error:
        raise BadInput(f"{path}: {error}") from None
