"""Keeping other processes out. The system frees a lock when its holder dies."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from pipelines.errors import RefusalError
from pipelines.warehouse.files import make_private_folder

_WAIT_SECONDS = 3600  # Far longer than any load, refresh or backup takes.


@contextmanager
def locked(path: Path, refusal: str) -> Iterator[None]:
    """`refusal` is the key of the message for one who has waited in vain."""
    from filelock import FileLock, Timeout

    make_private_folder(path.parent)
    try:
        lock = FileLock(path).acquire(timeout=_WAIT_SECONDS)
    except Timeout:
        raise RefusalError(refusal) from None
    with lock:
        yield
