"""The inner loops are plain typed Python, which Cython compiles when the package is built. Start at building.py.

They become one extension module, which stands in for each of them. Without it they run as they are, far more slowly.
"""

import os
import sys
import zlib
from importlib import import_module

ROOT = os.path.dirname(os.path.dirname(os.path.dirname(__file__)))
LOOPS = (  # each comes after those that it imports
    "engines.compiled.arrays",
    "engines.index.graph",
    "engines.index.trees",
    "engines.index.paths",
    "engines.index.corridors",
    "engines.plans.state",
    "engines.plans.scoring",
    "engines.plans.weighting",
    "engines.plans.balancing",
    "engines.bounds.separation",
    "engines.bounds.duals",
    "engines.bounds.pdhg",
    "preferences.annealing",
    "exchange.propagation",
)
SLOW = (
    "slow: certsort's inner loops are not compiled, so large networks take up to a hundred times as long. "
    "Install a C compiler and Python's headers, uninstall certsort, and install it again with pip's --no-cache-dir"
)


def source(module: str) -> str:
    with open(os.path.join(ROOT, *module.split(".")) + ".py", encoding="utf-8") as file:
        return file.read()


def checksum() -> int:
    return zlib.crc32("".join(map(source, LOOPS)).encode())


def load() -> None:
    """Let the extension stand in, unless it is missing, or was built from other source, or is switched off."""
    try:
        extension = import_module(f"{__name__}._loops")
        if checksum() == extension.CHECKSUM and os.environ.get("CERTSORT_COMPILED") != "0":
            sys.modules.update({f"certsort.{module}": extension for module in LOOPS})
    except (ImportError, OSError):
        pass


def is_compiled() -> bool:
    return hasattr(sys.modules.get(f"certsort.{LOOPS[0]}"), "CHECKSUM")
