"""The rules that reject a row."""

import datetime as dt
from collections.abc import Collection
from dataclasses import dataclass

import polars as pl

from pipelines.intake.kinds import FIELDS, FLANGES, Kind

EARLIEST_DATE = dt.date(1950, 1, 1)
MOST_KM = 20_000_000
# A new flange is 33 mm thick and a new rim about 75. No wheel runs far below its limit, so such a size is a misreading.
_POSSIBLE_MM = {"flange": (15, 40), "rim": (15, 100)}


@dataclass(frozen=True)
class Rule:
    """`cause` names the message in `check.toml`. An empty cell breaks no rule but `Filled`."""

    cause: str
    field: str

    @property
    def fields(self) -> tuple[str, ...]:
        return (self.field,)

    def is_broken(self) -> pl.Expr:
        raise NotImplementedError


@dataclass(frozen=True)
class Filled(Rule):
    def is_broken(self) -> pl.Expr:
        return pl.col(self.field).is_null()


@dataclass(frozen=True)
class Empty(Rule):
    def is_broken(self) -> pl.Expr:
        return pl.col(self.field).is_not_null()


@dataclass(frozen=True)
class Within(Rule):
    least: float | dt.date
    most: float | dt.date

    def is_broken(self) -> pl.Expr:
        return ~pl.col(self.field).is_between(self.least, self.most)


@dataclass(frozen=True)
class NotBefore(Rule):
    other: str

    @property
    def fields(self) -> tuple[str, ...]:
        return self.field, self.other

    def is_broken(self) -> pl.Expr:
        return pl.col(self.field) < pl.col(self.other)


_ORDERED_DATES = (
    NotBefore("before_build", "event_date", "build_date"),
    NotBefore("before_build", "last_repair_date", "build_date"),
    NotBefore("before_build", "mileage_date", "build_date"),
    NotBefore("before_build", "observed_to", "build_date"),
    NotBefore("ends_before_start", "release_date", "event_date"),
    NotBefore("before_made", "fitted_date", "made_date"),
    NotBefore("before_made", "removed_date", "made_date"),
    NotBefore("ends_before_start", "removed_date", "fitted_date"),
    NotBefore("ends_before_start", "observed_to", "observed_from"),
)


def rules_for(kind: Kind, columns: Collection[str]) -> list[Rule]:
    """The rules for a file with these columns, in the order in which they are tried."""
    # A day's grace, for an export made in a time zone that is already in tomorrow.
    tomorrow = dt.date.today() + dt.timedelta(days=1)
    rules: list[Rule] = [Empty("flawed", "flaw")]
    rules += [Filled("empty", first) for first, *_ in kind.needs if first not in ("fault", "left_km", FLANGES[0])]
    rules.append(Filled("nothing_happened", "subject"))
    for field in kind.fields:
        if field == "left_km":  # Below 0 for a wagon that has run past its limit.
            continue
        if FIELDS[field] in ("date", "made"):
            rules.append(Within("date_out_of_range", field, EARLIEST_DATE, tomorrow))
        elif FIELDS[field] in ("km", "number"):
            rules.append(Within(f"{FIELDS[field]}_out_of_range", field, 0, MOST_KM))
        elif FIELDS[field] in _POSSIBLE_MM:
            rules.append(Within(f"{FIELDS[field]}_out_of_range", field, *_POSSIBLE_MM[FIELDS[field]]))
    rules += _ORDERED_DATES
    if "last_day" in columns:  # An event known only by month may follow a build in that month.
        rules[rules.index(_ORDERED_DATES[0])] = NotBefore("before_build", "last_day", "build_date")
    return [rule for rule in rules if set(rule.fields) <= set(columns)]
