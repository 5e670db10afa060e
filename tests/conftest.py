import sys

import pytest


@pytest.fixture(autouse=True)
def closed_figures():
    """Once anything has imported pyplot, it keeps every figure that a test did not save."""
    yield
    if pyplot := sys.modules.get("matplotlib.pyplot"):
        pyplot.close("all")
