"""Writing files so that a stop at any moment leaves the old one or the new one, whole."""

import os
import secrets
import shutil
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from itertools import chain, count
from pathlib import Path

PRIVATE_FILE, _PRIVATE_FOLDER = 0o600, 0o700


def make_private_folder(path: Path) -> None:
    """Make a folder, and any missing above it, for this account alone. One that exists keeps its permissions."""
    for folder in reversed([path, *path.parents]):
        if not folder.exists():
            folder.mkdir(_PRIVATE_FOLDER, exist_ok=True)


def sync(path: Path) -> None:
    """Force a file to the disk; a folder too, where the system allows it."""
    if path.is_dir() and os.name == "nt":
        return
    descriptor = os.open(path, os.O_RDONLY if path.is_dir() else os.O_RDWR)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)


@contextmanager
def replacing(path: Path, mark: str | None = None) -> Iterator[Path]:
    """A draft to write to, which takes the place of `path` only when it is complete.

    A writer that works alone gives a `mark` of its own, and so reuses the draft that it left when it was killed.
    """
    draft = path.with_name(f".{mark or secrets.token_hex(4)}{path.suffix}.part")
    try:
        yield draft
        sync(draft)
        _replace(draft, path)
        sync(path.parent)
    except OSError as error:
        if error.filename in (None, str(draft)):
            error.filename = str(path)
        raise
    finally:
        with suppress(OSError):
            draft.unlink()


def write_whole(path: Path, content: bytes) -> None:
    with replacing(path) as draft:
        draft.write_bytes(content)


def write_private(path: Path, content: bytes) -> None:
    with replacing(path) as draft:
        draft.touch(PRIVATE_FILE)
        draft.write_bytes(content)


def free_name(path: Path, besides: Path | None = None) -> Path:
    """`path`, or if that is taken, there or in the folder `besides`, the same name with a number. Makes its folder."""
    make_private_folder(path.parent)
    names = chain([path], (path.with_stem(f"{path.stem} ({number})") for number in count(2)))
    return next(one for one in names if not any(map(os.path.lexists, (one, (besides or one.parent) / one.name))))


def merge(source: Path, place: Path) -> None:
    """Move a file or a folder over what is at `place`. It can be run again after a stop."""
    if source.is_dir() and place.is_dir():
        for path in sorted(source.iterdir(), key=lambda path: path.name):
            merge(path, place / path.name)
        sync(place)
        source.rmdir()
    elif source.stat().st_dev == place.parent.stat().st_dev:
        _replace(source, place)
    elif source.is_dir():  # The inbox may be on another disk.
        place.mkdir()
        merge(source, place)
    else:
        with replacing(place) as draft:
            shutil.copy2(source, draft)
        source.unlink()


def _replace(source: Path, place: Path) -> None:
    for pause in (0.05, 0.2, 1):  # On Windows a reader that has the file open blocks the replacement.
        with suppress(PermissionError):
            source.replace(place)
            return
        time.sleep(pause)
    try:
        source.replace(place)
    except OSError as error:
        error.filename = str(place)
        raise
