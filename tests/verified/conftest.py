import os
from functools import cache
from pathlib import Path

import pytest

from certsort.verified import building

CACHE = Path(__file__).parents[2] / ".pytest_cache"
missing_tools = cache(building.missing_tools)


@pytest.fixture
def toolchain(monkeypatch):
    """The programs are kept in the checkout, so only the first run after a change has to build them."""
    if missing := missing_tools():
        reason = f"the verified checker needs {', '.join(missing)}: {building.INSTALL}"
        (pytest.fail if os.environ.get("CERTSORT_REQUIRE_COQ") else pytest.skip)(reason)
    monkeypatch.setenv("XDG_CACHE_HOME", str(CACHE))


@pytest.fixture
def program(toolchain):
    """The verified checker."""
    return building.program()
