"""Simulated fleets whose every side frame is known, so that the true risk of a due date can be worked out.

It shares no formula with the product. A wagon has four frames, and a cracked one is replaced when it is found.
"""

import datetime as dt
from dataclasses import dataclass

import numpy as np
import polars as pl

from pipelines.simulation.files import write_records
from pipelines.simulation.fleet import CRACKS, DEPOTS, LAST_DAY, MAKERS, MONTH_DAYS, SimulatedFleet, wagon_numbers
from pipelines.simulation.snapshots import write_snapshots

FOUNDRIES, BAD_FOUNDRY = ("5", "12", "14", "33", "1291"), "33"
SHAPE, FRAMES, YEAR = 2.3, 4, 365


@dataclass(frozen=True)
class Case:
    """`scale` is that of a wagon's four frames together, in months; `others` multiplies the other parts' hazards."""

    wagons: int = 3000
    years: int = 12
    scale: float = 400
    others: float = 1
    hidden_share: float = 0
    passports: float = 0
    has_removals: bool = True
    bad_factor: float = 1
    second_hand_share: float = 0
    window_months: int = 0
    snapshots: int = 0


class CrackFleet:
    """Days count back from the last day, which is 0."""

    def __init__(self, case, seed):
        self.case, self.random = case, np.random.default_rng(seed)
        self.numbers = wagon_numbers(6_000_000, case.wagons)
        self.built = -self.random.integers(30, case.years * YEAR, case.wagons)
        gaps = np.column_stack([np.full(case.wagons, 1095), np.full((case.wagons, case.years), 730)])
        self.repairs = self.built[:, None] + (gaps - self.random.integers(0, 90, gaps.shape)).cumsum(axis=1)
        self.events, self.passports = [], []
        self.foundry = self.random.choice(FOUNDRIES, case.wagons, p=[0.25, 0.25, 0.25, 0.08, 0.17])
        self.frames = [self._slot() for _ in range(FRAMES)]
        for part, (scale, shape, code) in CRACKS.items():
            if part != "side_frame":
                life = scale * MONTH_DAYS * (self.random.exponential(size=case.wagons) / case.others) ** (1 / shape)
                self._record(np.arange(case.wagons), self.built + life, code)

    def _record(self, wagon, day, code):
        """Notes the cracks that are found by the last day. Returns the day on which each is found, and which are."""
        day, is_hidden = np.ceil(day), self.random.random(wagon.size) < self.case.hidden_share
        at_repair = np.where(self.repairs[wagon] >= day[:, None], self.repairs[wagon], np.inf).min(axis=1)
        found = np.where(is_hidden, at_repair, day)
        rows = pl.DataFrame({"unit": wagon, "day": found, "repair": np.where(is_hidden, "ДР", "ТР-2")})
        self.events.append(rows.filter(pl.col("day") <= 0).with_columns(code_1=pl.lit(code)))
        return found, found <= 0

    def _slot(self):
        """The day of making and the hazard's factor of the frame that is in one place at the end."""
        foundry, wagon = self.foundry.copy(), np.arange(self.case.wagons)
        made = self.built - 8.0 * YEAR * (wagon % 10 < 10 * self.case.second_hand_share)
        while wagon.size:
            factor = np.where(foundry[wagon] == BAD_FOUNDRY, self.case.bad_factor, 1) / FRAMES
            scale = self.case.scale * MONTH_DAYS
            before = (np.maximum(self.built[wagon] - made[wagon], 0) / scale) ** SHAPE
            life = scale * (before + self.random.exponential(size=wagon.size) / factor) ** (1 / SHAPE)
            found, is_out = self._record(wagon, made[wagon] + life, "205")
            rows = {"unit": wagon, "made": made[wagon], "maker": foundry[wagon], "out": np.where(is_out, found, np.nan)}
            self.passports.append(pl.DataFrame(rows, nan_to_null=True))
            wagon = wagon[is_out]
            made[wagon], foundry[wagon] = found[is_out], self.random.choice(FOUNDRIES[:3], wagon.size)
        return made, np.where(foundry == BAD_FOUNDRY, self.case.bad_factor, 1) / FRAMES

    def hazards(self, start, end):
        """One row a kind of part: the true hazard of each wagon's set between two days."""

        def run(made, scale, shape):
            first, last = (np.maximum(day - made, 0) / MONTH_DAYS / scale for day in (start, end))
            return np.maximum(last**shape - first**shape, 0)

        frames = sum(factor * run(made, self.case.scale, SHAPE) for made, factor in self.frames)
        others = [self.case.others * run(self.built, *law[:2]) for part, law in CRACKS.items() if part != "side_frame"]
        return np.array([frames, *others])

    @property
    def diagnosed(self):
        return np.maximum(self.built, np.where(self.repairs <= 0, self.repairs, -np.inf).max(axis=1))

    def _dated(self, rows, **days):
        dates = {name: (pl.lit(LAST_DAY).cast(pl.Int32) + pl.col(day).cast(pl.Int32)) for name, day in days.items()}
        return rows.with_columns(
            wagon=self.numbers.gather(rows["unit"]), **{name: date.cast(pl.Date) for name, date in dates.items()}
        )

    def _journal(self):
        """With planned repairs, and about one uncoupling a year for a thin flange."""
        unit, ordinal = np.nonzero(self.repairs <= 0)
        planned = pl.DataFrame({"unit": unit, "day": self.repairs[unit, ordinal], "repair": "ДР", "code_1": "570"})
        unit = np.repeat(np.arange(self.case.wagons), self.random.poisson(-self.built / YEAR))
        day = np.ceil(self.built[unit] * self.random.random(unit.size))
        routine = pl.DataFrame({"unit": unit, "day": day, "repair": "ТР-2", "code_1": "102"})
        rows = pl.concat([planned, routine, *self.events], how="vertical_relaxed").sort("day", maintain_order=True)
        return self._dated(rows, event_date="day").select("wagon", "event_date", "code_1", "repair")

    def files(self, folder):
        case, units = self.case, pl.DataFrame({"unit": np.arange(self.case.wagons), "built": self.built})
        register = self._dated(units, build_date="built").select(
            "wagon", "build_date", maker=pl.Series(self.random.choice(MAKERS, case.wagons))
        )
        journal = self._journal()
        if case.snapshots:
            rows = journal.with_columns(build_date=None, release_date="event_date", depot=pl.lit(DEPOTS[0]))
            fleet = SimulatedFleet(register, rows, {"last_day": LAST_DAY.isoformat()})
            return write_snapshots(folder, fleet, case.snapshots)
        if case.window_months:
            journal = journal.filter(pl.col("event_date") > LAST_DAY - dt.timedelta(case.window_months * MONTH_DAYS))
        paths = [write_records(folder / "wagons.csv", register), write_records(folder / "journal.csv", journal)]
        return [*paths, write_records(folder / "parts.csv", self._passports())] if case.passports else paths

    def _passports(self):
        rows = pl.concat(self.passports).filter(pl.col("unit") < self.case.passports * self.case.wagons)
        rows = self._dated(rows, made_date="made", removed_date="out").with_columns(
            part=pl.lit("боковая рама"),
            serial=pl.int_range(pl.len()),
            removal_reason=pl.when(pl.col("out").is_not_null()).then(pl.lit("трещина")),
        )
        listed = ["wagon", "part", "serial", "maker"]
        if self.case.has_removals:
            return rows.select(*listed, "made_date", "removed_date", "removal_reason")
        return rows.filter(pl.col("out").is_null()).select(*listed, pl.col("made_date").dt.year())
