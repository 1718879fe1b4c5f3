"""When a periodic inspection is due: by the limits of 8.2.4, or sooner by the wear forecast (8.2.9 and Г.5)."""

import datetime as dt
import math
from collections.abc import Sequence
from dataclasses import dataclass, field

import polars as pl

from pipelines.analyses.studies.wear import SAME_INSPECTION_DAYS, NextInspection, Wear, next_inspection
from pipelines.intake.definitions.study import Inspection
from pipelines.limits import LEAST_RUN_DAYS, MOST_KM_A_DAY, YEAR_DAYS
from pipelines.messages import Message


@dataclass(frozen=True)
class Deadline:
    """Where wear sets it, the measurements up to `measured_on` put the inspection at `operating_time`.

    One that `is_carried` is for parts that later measurements passed by, so only measuring those meets it.
    """

    day: dt.date
    measured_on: dt.date | None = None
    operating_time: Message | None = field(default=None, compare=False)
    is_carried: bool = field(default=False, compare=False)

    @property
    def clause(self) -> str:
        return "8.2.9" if self.measured_on else "8.2.4"


@dataclass(frozen=True)
class Deadlines:
    """By 8.2.4 the first inspection is due on `first_day`, and each other one `step_months` after the one before."""

    first_day: dt.date
    step_months: int
    wear: Wear | None
    km_per_year: float | None

    def as_they_stood(self, made: Sequence[Inspection], next_day: dt.date) -> list[Deadline]:
        """The deadline that each inspection had to meet, by what had been measured before it; then the next one's."""
        deadlines, previous = [], None
        for inspection in made:
            deadlines.append(self._next(previous, inspection.date))
            previous = inspection.date if inspection.kind == "periodic" else previous
        return [*deadlines, self._next(previous, next_day)]

    def onwards(self, due: Deadline, end: dt.date) -> list[Deadline]:
        """This deadline and those that follow it before `end`, if each inspection is made on its last day."""
        dues, by_wear = [due], self._by_wear(dt.date.max)
        while True:
            previous = dues[-1].day
            following = Deadline(months_after(previous, self.step_months))
            # Measurements may be of an inspection that is not entered yet. Any later one will have its own.
            is_measured = (
                by_wear and by_wear.measured_on and (previous - by_wear.measured_on).days <= SAME_INSPECTION_DAYS
            )
            if by_wear and is_measured and previous < by_wear.day < following.day:
                following = by_wear
            if following.day >= end:
                return dues
            dues.append(following)

    def _next(self, previous: dt.date | None, measured_before: dt.date) -> Deadline:
        """The deadline after the periodic inspection made on `previous`."""
        usual = Deadline(months_after(previous, self.step_months) if previous else self.first_day)
        by_wear = self._by_wear(measured_before)
        if by_wear is None or by_wear.measured_on is None or by_wear.day >= usual.day:
            return usual
        is_answered = previous is not None and by_wear.measured_on < previous and by_wear.day <= previous
        return usual if is_answered and not by_wear.is_carried else by_wear

    def _by_wear(self, measured_before: dt.date) -> Deadline | None:
        if self.wear is None:
            return None
        rows, basis = self.wear.measurements.filter(pl.col("event_date") < measured_before), self.wear.basis
        if rows.is_empty():
            return None
        coming = next_inspection(rows, basis)
        if basis == "km":
            day = self._day_of_mileage(coming)
        else:
            # A time that wear has moved is whole already. One that it has not moved is left to 8.2.4.
            day = months_after(coming.counted_from["start_date"], math.ceil(coming.time))
        time = Message(f"common.{basis}", value=coming.time)
        return Deadline(max(day, coming.measured_on), coming.measured_on, time, coming.is_carried)

    def _day_of_mileage(self, coming: NextInspection) -> dt.date:
        """At the greater of the test's daily run and the measured wagon's own; with neither, the greatest possible."""
        row = coming.counted_from
        measured_on: dt.date = row["event_date"]
        days = (measured_on - (row["start_date"] or measured_on)).days
        own_run = row["time"] / days if days >= LEAST_RUN_DAYS else 0
        daily_km = max(own_run, (self.km_per_year or 0) / YEAR_DAYS)
        if daily_km < 1:  # No run is known, or only one that is a slip.
            daily_km = MOST_KM_A_DAY
        return measured_on + dt.timedelta(math.floor((coming.time - row["time"]) / daily_km))


def months_after(day: dt.date, months: int) -> dt.date:
    later: dt.date = pl.select(pl.lit(day).dt.offset_by(f"{months}mo")).item()
    return later


def whole_months(start: dt.date, end: dt.date) -> int:
    months = 12 * (end.year - start.year) + end.month - start.month
    return months - (months_after(start, months) > end)
