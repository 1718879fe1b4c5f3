"""Lines of one file that tell of the same record."""

import polars as pl

from pipelines.intake.kinds import FLANGES, RIMS, WHEELS, Kind
from pipelines.quality.doubts import Doubts


def without_repeats(rows: pl.DataFrame, kind: Kind) -> tuple[pl.DataFrame, Doubts]:
    """A line that repeats an earlier one is dropped. Lines that differ are all kept, and all but the last warned of."""
    digests = rows.select(kind.key).hash_rows()
    ordered = digests.sort()
    shared = ordered.filter(ordered == ordered.shift())
    if shared.is_empty():
        return rows, {}
    twins = rows.filter(digests.is_in(shared.implode()))
    said = [name for name in rows.columns if name != "line"]
    if kind is WHEELS:
        twins = _as_one_reading(twins, said)
        rows = rows.update(twins, on="line")
    versions = twins.unique(said, keep="first", maintain_order=True)
    repeated = twins.join(versions, on="line", how="anti")["line"]
    doubts = {
        "several_passes" if kind is WHEELS else "repeated_in_file": repeated,
        "corrected_in_file": versions.filter(~pl.struct(kind.key).is_last_distinct())["line"],
    }
    kept = rows.filter(~pl.col("line").is_in(repeated.implode()))
    return kept, {cause: lines for cause, lines in doubts.items() if len(lines)}


def _as_one_reading(passes: pl.DataFrame, said: list[str]) -> pl.DataFrame:
    """A wagon's passes of one day do not correct each other. Each wheel gets their mean, and the mileage the most."""
    return passes.with_columns(
        (pl.col(name).mean().round(2) if name in (*FLANGES, *RIMS) else pl.col(name).max()).over(WHEELS.key)
        for name in said
        if name not in WHEELS.key
    )
