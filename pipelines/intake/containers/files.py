"""What can be wrong with a file as a whole."""

import errno
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from pipelines.errors import RefusalError, is_lack_of_memory
from pipelines.intake import limits


def check_file(path: Path, file: str) -> None:
    """Refuse, without reading it, a file that is missing, empty or too large."""
    if not path.is_file():
        raise RefusalError("intake.no_such_file", file=str(path))
    size = path.stat().st_size
    if not size:
        raise RefusalError("intake.empty", file=file)
    if size > limits.FILE_BYTES:
        raise RefusalError("intake.too_large", file=file, limit=limits.FILE_BYTES >> 20)


@contextmanager
def as_damage(file: str) -> Iterator[None]:
    """Readers of binary formats fail on a damaged file in any way at all, a Rust panic included."""
    try:
        yield
    except (RefusalError, KeyboardInterrupt, SystemExit, GeneratorExit, MemoryError, ImportError):
        raise
    except BaseException as error:
        if is_lack_of_memory(error):
            raise MemoryError from error
        if isinstance(error, OSError) and error.errno not in (
            None,
            errno.EINVAL,
        ):  # The system's fault, not the file's.
            raise
        raise RefusalError("intake.damaged", file=file) from error  # Its own words may quote the file's bytes.
