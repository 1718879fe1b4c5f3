"""What the last refresh means for one fleet."""

import datetime as dt
from dataclasses import dataclass

from pipelines.messages import Message


@dataclass(frozen=True)
class Problem:
    """One with no `fleet` may concern any: a full disk, say, or a file that is in no fleet's folder."""

    cause: Message
    fleet: str | None = None


@dataclass(frozen=True)
class LastRefresh:
    finished_at: dt.datetime
    problems: tuple[Problem, ...] = ()

    def problems_of(self, fleet: str) -> list[Message]:
        return [problem.cause for problem in self.problems if problem.fleet in (None, fleet.casefold())]
