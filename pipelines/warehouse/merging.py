"""One record from all that the files say of it. The result depends on those rows alone, not on how they were loaded.

A row here is a stored row with the columns of sql/records/derive_contested.sql.
"""

import polars as pl

from pipelines.intake.kinds import JOURNAL, PARTS, Kind

FINDINGS = ("failure_class", "status", "is_dangerous", "needs_overhaul")
# A column that only qualifies another is taken from the row that gives that other, even if it is empty there.
_QUALIFIES = {"build_precision": "build_date", "date_precision": "event_date", "mileage_date": "mileage_km"}
_CITED = ("fleet_id", "load_id", "line", "reported_on")
_GRAVITIES = {"design": 2, "production": 2, "degradation": 1}
_GRAVITY = pl.col("failure_class").replace_strict(_GRAVITIES, default=0)
_IS_ACCOUNTED = (pl.col("status") == "accounted").fill_null(_GRAVITY > 0)


def in_order(rows: pl.DataFrame, kind: Kind) -> pl.DataFrame:
    """The row that has the last word on a record comes last. An older report never has it over a newer one."""
    is_outdated = (pl.col("last_reported_on") < pl.col("last_reported_on").max().over(kind.key)).fill_null(value=False)
    is_dangerous = [pl.col("is_dangerous").fill_null(value=False)] if kind is JOURNAL else []
    return rows.sort(~is_outdated, "file_order", *is_dangerous, "last_line")


def merged(rows: pl.DataFrame, kind: Kind, said: list[str]) -> pl.DataFrame:
    """Of rows `in_order`, one a record. It cites the last of them, and keeps its place in the journal from the first.

    A later row corrects the particulars that it gives. An empty cell erases nothing.
    """
    columns = {name: _latest(name) for name in said if name not in kind.key}
    for name, qualified in _QUALIFIES.items():
        if name in columns and qualified in said:
            columns[name] = pl.col(name).filter(pl.col(qualified).is_not_null()).last()
    if "observed_to" in columns:  # A register that has the column, and no date in it, says that the wagon is back.
        columns["observed_to"] = pl.col("observed_to").filter(pl.col("gives_observed_to")).last()
    if kind is PARTS:  # A report names a place, and the part that was there before is another part.
        is_same_part = pl.struct("serial", "made_date") == pl.struct("serial", "made_date").last().over(kind.key)
        rows = rows.filter(pl.col("location").is_null() | is_same_part)
    if kind is JOURNAL:
        rows, columns = _by_file(rows), columns | _of_an_event()
    return rows.group_by(kind.key).agg(pl.col("^(" + "|".join(_CITED) + ")$").last(), pl.min("position"), **columns)


def softenings(rows: pl.DataFrame, records: pl.DataFrame) -> pl.DataFrame:
    """The events of which the latest file gives a milder finding than the record keeps, with what that file says."""
    latest = rows.group_by(JOURNAL.key).agg(_latest(name) for name in FINDINGS)
    both = records.join(latest, on=JOURNAL.key, suffix="_latest")
    milder = {
        name: pl.when(pl.col(f"{name}_latest").ne_missing(pl.col(name))).then(f"{name}_latest") for name in FINDINGS
    }
    return both.select("fleet_id", "wagon", "event_date", "position", **milder).filter(
        pl.any_horizontal(pl.col(FINDINGS).is_not_null())
    )


def twins(rows: pl.DataFrame) -> pl.DataFrame:
    """The journal rows that lost to another line of the very file that has the last word."""
    is_in_last_file = pl.col("file_order") == pl.col("file_order").last().over(JOURNAL.key)
    return rows.filter(is_in_last_file, ~pl.struct(JOURNAL.key).is_last_distinct(), pl.col("reported_on").is_null())


def _latest(name: str) -> pl.Expr:
    return pl.col(name).drop_nulls().last()


def _by_file(rows: pl.DataFrame) -> pl.DataFrame:
    """A file's finding is that of its last line on the event. The verdict weighs what its other lines say."""
    return rows.with_columns(_latest(name).over(*JOURNAL.key, "file_order") for name in FINDINGS)


def _of_an_event() -> dict[str, pl.Expr]:
    """No file softens a finding of another: only a person's decision does. A stop that has a release is over.

    Where the first file gives no finding, it has told of the failure as the catalogue classes it.
    """
    progress, status = pl.col("progress"), pl.col("status")
    is_listed = pl.col("failure_class").first().is_null() & status.first().is_null()
    listed = pl.when(is_listed).then(pl.col("listed_class").first().replace_strict(_GRAVITIES, default=0)).otherwise(0)
    is_gravest = (_GRAVITY.max() == _GRAVITY) & (listed <= _GRAVITY)
    return {
        "is_dangerous": pl.max("is_dangerous"),
        "needs_overhaul": pl.max("needs_overhaul"),
        "failure_class": pl.col("failure_class").filter(is_gravest).drop_nulls().last(),
        "status": status.filter(_IS_ACCOUNTED | ~(_IS_ACCOUNTED.any() | (listed > 0))).drop_nulls().last(),
        "wording_id": pl.coalesce(pl.col("wording_id").filter("names_repair").last(), pl.col("wording_id").last()),
        "progress": pl.when(progress.last() == "cancelled")
        .then(progress.last())
        .when(_latest("release_date").is_null())
        .then(progress.filter(progress != "cancelled").last()),
    }
