"""Where the program's own files and the user's data live."""

import os
from pathlib import Path

import platformdirs

_PACKAGE = Path(__file__).parent


def _shipped(name: str) -> Path:
    """A folder that stands beside the package in a checkout, and inside it in a wheel."""
    inside = _PACKAGE / f"_{name}"
    return inside if inside.is_dir() else _PACKAGE.parent / name


SQL = _shipped("sql")
DATA = _shipped("data")


def home() -> Path:
    """The user's data folder."""
    chosen = os.environ.get("WAGONLIFE_HOME")
    return Path(chosen).expanduser().absolute() if chosen else platformdirs.user_data_path("wagonlife", appauthor=False)
