"""Where cfst keeps what it can make again."""

import os
from pathlib import Path

from platformdirs import user_cache_dir


def cache_root() -> Path:
    chosen = os.environ.get("CFST_CACHE_DIR") or os.environ.get("NUMBA_CACHE_DIR")
    return Path(chosen or user_cache_dir("cfst", appauthor=False)).absolute()
