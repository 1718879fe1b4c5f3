"""Made-up passports of the side frames now under a tenth of a simulated fleet's wagons."""

import numpy as np
import polars as pl

from pipelines.simulation.fleet import SimulatedFleet

_FRAMES, _SECOND_HAND_SHARE = 4, 0.05


def side_frame_passports(fleet: SimulatedFleet, seed: int) -> pl.DataFrame:
    """Only the year of manufacture is given, as is usual. A few frames are older than their wagon."""
    random = np.random.default_rng(seed)
    frames = pl.concat([fleet.wagons.gather_every(10)] * _FRAMES).sort("wagon")
    older_by = random.integers(1, 9, frames.height) * (random.random(frames.height) < _SECOND_HAND_SHARE)
    return frames.select(
        "wagon",
        part=pl.lit("Боковая рама"),
        made_date=pl.col("build_date").dt.year() - pl.Series(older_by),
        serial=pl.int_range(pl.len()) + 10_001,
    )
