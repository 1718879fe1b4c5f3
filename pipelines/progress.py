"""How long work tells its caller what it is doing."""

from collections.abc import Callable

from pipelines.messages import Message

Progress = Callable[[Message], object]


def silent(_step: Message) -> None:
    """Progress that nobody watches."""
