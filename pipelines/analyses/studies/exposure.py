"""The wagons that a test or a selection watches, and their total operating time."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from pipelines.analyses.gamma.question import GammaQuestion, asking
from pipelines.analyses.selection import Scope, Selection, count_left_out, left_out_notices, selecting
from pipelines.errors import RefusalError
from pipelines.limits import YEAR_DAYS
from pipelines.messages import Message
from pipelines.warehouse.session import Session

_LEAST_MEASURED_SHARE = 0.5


@dataclass(frozen=True)
class Exposure:
    """`measured_share` of the days lie between mileage readings. The rest are taken at the same daily run."""

    wagons: int
    days: int
    km: float | None
    measured_share: float
    notices: list[Message]

    @property
    def years(self) -> float:
        return self.days / YEAR_DAYS

    @property
    def km_notices(self) -> list[Message]:
        if self.km is None:
            return [Message("interval.no_mileage")]
        return [Message("interval.km_estimated", share=1 - self.measured_share)] if self.measured_share < 1 else []


@contextmanager
def observing(session: Session, subject: Selection | GammaQuestion) -> Iterator[Scope]:
    """A selection over all its observed time, or a test's wagons over their periods alone."""
    is_test = isinstance(subject, GammaQuestion)
    with (
        asking(session, subject) if isinstance(subject, GammaQuestion) else selecting(session, subject) as scope,
        session.asking(is_test=is_test or None),
        session.keeping("watched_wagons"),
    ):
        yield scope


def exposure(session: Session) -> Exposure:
    """Call inside `observing`."""
    notices = left_out_notices(count_left_out(session, "watched_wagons"))
    wagons, days, km, measured = session.run("studies/exposure")[0]
    if not days:
        raise RefusalError("fit.nothing_watched", reasons=notices)
    share = measured / days
    return Exposure(wagons, days, km / share if share >= _LEAST_MEASURED_SHARE else None, share, notices)
