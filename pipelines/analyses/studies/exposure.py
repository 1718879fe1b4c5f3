"""The total operating time of the wagons under observation."""

import datetime as dt
from dataclasses import dataclass

from pipelines.analyses.selection import count_left_out, left_out_notices
from pipelines.errors import RefusalError
from pipelines.messages import Message
from pipelines.warehouse.session import Session

YEAR_DAYS = 365.25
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


def exposure(session: Session) -> Exposure:
    """Call inside `observing`."""
    notices = left_out_notices(count_left_out(session, "observed"))
    wagons, days = session.run("select count(distinct wagon), sum(span_to - span_from) from followed_spans")[0]
    if not days:
        raise RefusalError("fit.nothing_watched", reasons=notices)
    km, measured = session.run("select sum(km), coalesce(sum(days), 0) from spells where km >= 0")[0]
    share = measured / days
    return Exposure(wagons, days, km / share if share >= _LEAST_MEASURED_SHARE else None, share, notices)


def lived_days(session: Session, first: dt.date, last: dt.date) -> int:
    """The days that the selected wagons were in the fleet, whether or not the records cover them."""
    query = """
        select coalesce(sum(least(observed_to, $last) - greatest(build_date, $first) + 1), 0) from observed
        where left_out is null and least(observed_to, $last) >= greatest(build_date, $first)
    """
    return int(session.value(query, first=first, last=last))
