"""Whether a file is like the fleet's earlier ones. An export that has changed can be sound in every row."""

import datetime as dt
from collections.abc import Iterator

import polars as pl

from pipelines.intake.kinds import Kind
from pipelines.quality.gate import Check, within

PROFILE = pl.Schema({"measure": pl.String, "field": pl.String, "value": pl.Float64})
_LEAST_ROWS = 10  # A share of fewer rows is mostly chance.
_LEAST_EXPECTED_ROWS = 30  # So is a threefold change in fewer.
# How far a share may pass the greatest of the earlier files. A fresh file's repairs are often not over yet, so only
# the loss of nearly all their dates shows anything.
_MORE_BLANKS, _MORE_BLANK_REPAIR_DATES, _MORE_UNKNOWN_FAULTS = 0.3, 0.8, 0.2
_REPAIR_DATES = ("repair_start_date", "release_date")
_RATE_FACTOR = 3  # Seasons and holidays move the rows a day by less.
# The rows a day are those of a file's last quarter, since a fleet changes over the years; and of a week at the least.
_MOST_DAYS, _LEAST_DAYS = 90, 7


def profile(rows: pl.DataFrame, kind: Kind, unknown_faults: int | None, *, is_journal: bool) -> pl.DataFrame:
    """What later files are compared with. `is_journal` if it lists all the stops of its days."""
    measures: list[tuple[str, str, float]] = []
    if rows.height >= _LEAST_ROWS:
        blanks = {name: rows[name].null_count() / rows.height if name in rows else 1 for name in kind.fields}
        measures += [("blanks", name, share) for name, share in blanks.items()]
        measures += [] if unknown_faults is None else [("unknown_faults", "fault", unknown_faults / rows.height)]
    if is_journal and rows.height and "date_precision" not in rows:
        first, last = rows.select(first=pl.min("event_date"), last=pl.max("event_date")).row(0)
        days = min(max((last - first).days + 1, _LEAST_DAYS), _MOST_DAYS)
        count = (rows["event_date"] > last - dt.timedelta(days=days)).sum()
        measures += [("rows_a_day", "event_date", count / days), ("days", "event_date", days)]
    return pl.DataFrame(measures, PROFILE, orient="row")


def checks_against(own: pl.DataFrame, earlier: pl.DataFrame) -> Iterator[Check]:
    """`earlier` has the `least` and the `most` of each measure in the earlier files."""
    days = own.filter(measure="days")["value"].sum()
    for measure, name, value, least, most in own.join(earlier, on=["measure", "field"], maintain_order="left").rows():
        margin = _MORE_BLANK_REPAIR_DATES if name in _REPAIR_DATES else _MORE_BLANKS
        if measure == "blanks" and most + margin < 1:
            yield within(measure, name, value, 0, most + margin, usual=most)
        elif measure == "unknown_faults":
            yield within(measure, name, value, 0, most + _MORE_UNKNOWN_FAULTS, usual=most)
        elif measure == "rows_a_day" and max(value, least) * days >= _LEAST_EXPECTED_ROWS:
            usual = least if value < least else most
            yield within(measure, name, value, least / _RATE_FACTOR, most * _RATE_FACTOR, usual=usual)
