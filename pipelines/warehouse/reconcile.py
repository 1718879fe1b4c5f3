"""What a file's rows change: which are new, which correct a stored row, and which are known already."""

from dataclasses import dataclass

import polars as pl

from pipelines.intake.kinds import FLANGES, JOURNAL, RIMS, WHEELS, Kind

_BOOKKEEPING = ("fleet_id", "load_id", "line", "position", "superseded_by", "identity", "reported_on", "has_old_marks")
_BEYOND_ANY_LINE = 2**40
_MARKS = ("is_dangerous", "needs_overhaul")
# `identity` tells a wagon's events of one day apart: it names the planned repair, or the fault.
_IS_PLANNED = pl.col("identity").cast(pl.String).str.starts_with("planned")
_SAME_DAY = [pl.col("wagon"), pl.col("event_date"), _IS_PLANNED]
# A correction may change part of an event's key. These find it when the fault was changed, and when the date was.
_LOOSER_KEYS = (_SAME_DAY, [pl.col("wagon"), pl.col("identity"), pl.col("mileage_km")])


@dataclass(frozen=True)
class Changes:
    """`updated` and `known` carry `old_load_id` and `old_line`. `overwritten` rows were corrected later in the file.

    `outdated` rows come from an older snapshot than the stored row that they differ from, and change nothing.
    `untouched` are the stored rows of the same wagons that no row of the file matches.
    `renewed` of the updated rows correct nothing: they only say whether a "no" that schema 3 stored was a blank.
    """

    added: pl.DataFrame
    updated: pl.DataFrame
    known: pl.DataFrame
    overwritten: pl.DataFrame
    outdated: pl.DataFrame
    duplicates: pl.Series
    untouched: pl.DataFrame
    is_restatement: bool
    doubts: dict[str, pl.Series]
    renewed: int


def reconcile(
    rows: pl.DataFrame, stored: pl.DataFrame, kind: Kind, is_restatement: bool | None = None, *, is_in_utc: bool = False
) -> Changes:
    """`stored` holds the current rows of the same wagons. A column that the file lacks keeps its stored values.

    A journal that repeats stored events restates their period, so an event of its own that takes the place of a stored
    one is a correction. In any other file such a row is a further event. A snapshot so corrects only what a snapshot
    gave, and clears no value. Up to schema 7, an event of a file that `is_in_utc` may have been stored a day early.
    """
    given = [name for name in rows.columns if name not in _BOOKKEEPING]
    is_snapshot = "reported_on" in rows
    rows, overwritten, duplicates = _within_file(rows, kind, given)
    matches = _pairs(rows, stored, [pl.col(name) for name in kind.key], nulls_equal=True)
    is_restatement = matches.height > 0 if is_restatement is None else is_restatement
    doubts = {
        "several_passes" if kind is WHEELS else "repeated_in_file": duplicates,
        "corrected_in_file": overwritten["line"],
    }
    if kind is JOURNAL and stored.height:
        exact = matches.height
        if is_in_utc:
            new, old = _unmatched(rows, stored, matches)
            early = new.with_columns(pl.col("event_date").dt.offset_by("-1d"))
            matches = pl.concat([matches, _pairs(early, old, [pl.col(name) for name in kind.key], nulls_equal=True)])
        for key in _LOOSER_KEYS if is_restatement else ():
            if "mileage_km" in rows or key is _SAME_DAY:
                new, old = _unmatched(rows, stored, matches)
                old = old.drop_nulls("reported_on") if is_snapshot else old
                matches = pl.concat([matches, _pairs(new, old, key, nulls_equal=False)])
        doubts["key_corrected"] = matches["line"][exact:]
        new, old = _unmatched(rows, stored, matches)
        doubts["same_day"] = new.join(old, on=_SAME_DAY, how="semi")["line"]
    added, untouched = _unmatched(rows, stored, matches)
    both = rows.join(matches, on="line").join(stored.rename(lambda name: f"old_{name}"), on=["old_load_id", "old_line"])
    is_same = pl.all_horizontal(pl.col(name).eq_missing(pl.col(f"old_{name}")) for name in given)
    is_renewed = _is_renewed(given) if kind is JOURNAL else pl.lit(False)
    renewed, is_same = both.filter(is_renewed).height, is_same & ~is_renewed
    is_outdated = ~is_same & (pl.col("reported_on") < pl.col("old_reported_on")).fill_null(value=False)
    outdated = rows.join(both.filter(is_outdated), on="line", how="semi") if is_snapshot else rows.clear()
    if is_snapshot:
        both = both.filter(~is_outdated)
        both = _without_clearing(both, given) if kind is JOURNAL else both
    kept = {name: f"old_{name}" for name in stored.columns if name == "position" or name not in (*given, *_BOOKKEEPING)}
    dated = ["reported_on"] if is_snapshot else []
    updated = both.filter(~is_same).select("line", *given, *dated, "old_load_id", "old_line", **kept)
    known = both.filter(is_same).select("line", "old_load_id", "old_line")
    doubts = {cause: lines for cause, lines in doubts.items() if len(lines)}
    return Changes(added, updated, known, overwritten, outdated, duplicates, untouched, is_restatement, doubts, renewed)


def _is_renewed(given: list[str]) -> pl.Expr:
    """A stored mark may have been a "no" or a blank, the file gives either, and all else is the same."""
    is_unsure = {
        name: pl.col("old_has_old_marks") & pl.col(f"old_{name}").is_null() for name in given if name in _MARKS
    }
    is_alike = (
        pl.col(name).eq_missing(pl.col(f"old_{name}"))
        | (is_unsure[name] & pl.col(name).eq_missing(False) if name in is_unsure else False)
        for name in given
    )
    return pl.any_horizontal(False, *is_unsure.values()) & pl.all_horizontal(is_alike)


def with_stored_cells(rows: pl.DataFrame, stored: pl.DataFrame, kind: Kind, lost: dict[str, list[int]]) -> pl.DataFrame:
    """An unreadable cell, unlike an empty one, clears no stored value. `lost` has such cells' lines, by field."""
    for name in lost.keys() & {*rows.columns} & {*stored.columns} if stored.height else ():
        known = stored.select(*kind.key, stored_cell=name).unique(kind.key)
        rows = rows.join(known, on=kind.key, how="left", nulls_equal=True, maintain_order="left")
        cell = pl.when(pl.col("line").is_in(lost[name])).then("stored_cell").otherwise(name)
        rows = rows.with_columns(cell.alias(name)).drop("stored_cell")
    return rows


def _without_clearing(both: pl.DataFrame, given: list[str]) -> pl.DataFrame:
    """A snapshot's empty cell keeps the stored value, and a stop that has a release date stays finished."""
    both = both.with_columns(pl.coalesce(name, f"old_{name}") for name in given if name != "progress")
    if "progress" not in given:
        return both
    is_released = pl.col("release_date" if "release_date" in given else "old_release_date").is_not_null()
    return both.with_columns(progress=pl.when(~is_released | (pl.col("progress") == "cancelled")).then("progress"))


def _within_file(rows: pl.DataFrame, kind: Kind, given: list[str]) -> tuple[pl.DataFrame, pl.DataFrame, pl.Series]:
    """One row a key: the last version in the file, at its first line. Then the earlier versions, and plain repeats."""
    digests = rows.select(kind.key).hash_rows()
    ordered = digests.sort()
    shared = ordered.filter(ordered == ordered.shift())
    if shared.is_empty():
        return rows, rows.clear(), rows["line"].clear()
    rivals = rows.filter(digests.is_in(shared.implode()))
    if kind is WHEELS:
        rivals = _as_one_reading(rivals, given)
        rows = rows.update(rivals, on="line")
    rivals = rivals.with_columns(last_line=pl.col("line").max().over(given))
    versions = rivals.unique(given, keep="first", maintain_order=True)
    # A finding that a failure was dangerous is never lost to a twin row.
    is_dangerous = pl.col("is_dangerous").fill_null(value=False) if "is_dangerous" in given else pl.lit(False)
    merit = pl.col("last_line") + is_dangerous.cast(pl.Int64) * _BEYOND_ANY_LINE
    is_last = merit == merit.max().over(kind.key)
    losers = rivals.join(versions.filter(is_last), on="line", how="anti")["line"]
    duplicates = rivals.join(versions, on="line", how="anti")["line"]
    return rows.filter(~pl.col("line").is_in(losers.implode())), versions.filter(~is_last).drop("last_line"), duplicates


def _as_one_reading(passes: pl.DataFrame, given: list[str]) -> pl.DataFrame:
    """A wagon's passes of one day do not correct each other. Each wheel gets their mean, and the mileage the most."""
    return passes.with_columns(
        (pl.col(name).mean().round(2) if name in (*FLANGES, *RIMS) else pl.col(name).max()).over(WHEELS.key)
        for name in given
        if name not in WHEELS.key
    )


def _pairs(rows: pl.DataFrame, stored: pl.DataFrame, key: list[pl.Expr], *, nulls_equal: bool) -> pl.DataFrame:
    """`line`, `old_load_id` and `old_line` of the rows that match one to one."""
    names = [f"key_{index}" for index in range(len(key))]
    named = [part.alias(name) for part, name in zip(key, names, strict=True)]
    old = stored.select(*named, old_load_id="load_id", old_line="line")
    new = (rows if stored.height else rows.clear()).select(*named, "line")
    pairs = new.join(old, on=names, nulls_equal=nulls_equal).drop(names)
    return pairs.filter(pl.col("line").is_unique(), pl.struct("old_load_id", "old_line").is_unique())


def _unmatched(rows: pl.DataFrame, stored: pl.DataFrame, matches: pl.DataFrame) -> tuple[pl.DataFrame, pl.DataFrame]:
    if matches.is_empty():
        return rows, stored
    return (
        rows.join(matches, on="line", how="anti", maintain_order="left"),
        stored.join(matches, left_on=["load_id", "line"], right_on=["old_load_id", "old_line"], how="anti"),
    )
