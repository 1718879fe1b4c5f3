"""The one error that users are meant to see."""

import math
import re
from typing import Any

from pipelines.messages import Message


class RefusalError(Exception):
    """Input that is refused, or a question that the data cannot answer. The message says why and what to do."""

    def __init__(self, key: str, /, **values: Any) -> None:
        super().__init__(key)
        self.message = Message(key, **values)

    def __str__(self) -> str:
        return self.message.text("en")


def require_share(field: str, value: float, whole: float = 1) -> None:
    """Refuse a value that is not strictly between 0 and `whole`. `field` is a name from `field.toml`."""
    if not 0 < value < whole:
        raise RefusalError("common.not_between", field=Message(f"field.{field}"), value=value, low=0, high=whole)


def require_positive(field: str, value: float | None) -> None:
    """Refuse a value that is given and is not a finite number above 0."""
    if value is not None and not 0 < value < math.inf:
        raise RefusalError("common.not_positive", field=Message(f"field.{field}"), value=value)


def require_range(field: str, value: float, low: float = 0, high: float = 1e15) -> None:
    """Refuse a value outside low..high, both ends allowed."""
    if not low <= value <= high:
        raise RefusalError("common.not_within", field=Message(f"field.{field}"), value=value, low=low, high=high)


def is_lack_of_memory(error: BaseException) -> bool:
    """Each library has its own way to say it."""
    words = r"(?i)out ?of ?memory|allocate memory|failed to allocate|allocation (of \d+ bytes )?failed|bad_alloc"
    words += r"|failed to map segment|(start new|spawn) thread"
    is_said = not isinstance(error, RefusalError) and re.search(words, f"{type(error).__name__}: {error}")
    return isinstance(error, MemoryError) or bool(is_said)


def explain(error: BaseException) -> Message:
    """What to tell a user about any error, in place of a traceback."""
    if isinstance(error, RefusalError):
        return error.message
    if is_lack_of_memory(error):
        return Message("store.out_of_memory")
    if isinstance(error, OSError):
        return Message("common.system_error", cause=error.strerror or str(error), path=str(error.filename or ""))
    return Message("common.internal_error", cause=f"{type(error).__name__}: {error}")
