"""Writing an instance: JSON with one edge or commodity a line, so that it reads and diffs well, or a formula."""

import json
import os

from certsort.checker import BadInput
from certsort.formats.atomic import FileName, write_text
from certsort.model.instance import Instance


def canonical_json(instance: Instance) -> str:
    encode = json.JSONEncoder(ensure_ascii=False, check_circular=False).encode
    parts = []
    for key, value in instance.to_dict().items():
        if isinstance(value, list) and value:
            parts.append(f'  "{key}": [\n    ' + ",\n    ".join(map(encode, value)) + "\n  ]")
        else:
            parts.append(f'  "{key}": {encode(dict(sorted(value.items())) if key == "capacities" else value)}')
    return "{\n" + ",\n".join(parts) + "\n}\n"


def write_instance(instance: Instance, path: FileName) -> None:
    require_known_suffix(path)
    if is_json(path):
        write_text(path, canonical_json(instance))
    else:
        from certsort.formats.formulas.encoded import write_formula

        write_formula(instance, path)


def require_known_suffix(path: FileName) -> None:
    if not is_json(path):
        from certsort.formats.formulas.encoded import SUFFIXES

        if _suffix(path) not in SUFFIXES:
            raise BadInput(f"{path}: the name must end in .json, {', '.join(SUFFIXES)}, with or without .gz")


def is_json(path: FileName) -> bool:
    return _suffix(path) in (".json", "")  # a name without a suffix may be a device, such as /dev/stdout


def _suffix(path: FileName) -> str:
    return os.path.splitext(os.fspath(path).lower().removesuffix(".gz"))[1]
