"""The comparisons and the forecast on simulated fleets: `python -m benchmarks.working_fleets [FLEETS]`.

Uncouplings rise fivefold between planned repairs, by 4 % a year of age, and in winter; some wagons fail more often.
The makers' wagons are of different ages, and the last two years bring a wave of new ones.
"""

import datetime as dt
import sys

import numpy as np
import polars as pl
from scipy import stats

from benchmarks.calibration import scratch_warehouses
from pipelines.analyses.fleet.forecast import fleet_forecast
from pipelines.analyses.fleet.overview_groups import GROUPINGS, Period, compared_groups
from pipelines.analyses.selection import Selection
from pipelines.intake.entries import Source
from pipelines.operations.records.loading import load_files
from pipelines.simulation.files import write_records
from pipelines.simulation.fleet import DEPOTS, LAST_DAY, wagon_numbers

# Wagons, and their least and greatest age in years.
MAKERS = {"A": (900, 4, 12), "B": (900, 0.1, 8), "C": (500, 1, 10), "D": (900, 0.1, 1.5)}
YEAR, STEP = 365, 5


def working_fleet(seed, factor_of_c=1, makers=MAKERS):
    """The register and the journal, and the next year's expected uncouplings and its planned repairs."""
    random = np.random.default_rng(seed)
    maker = np.repeat(list(makers), [count for count, *_ in makers.values()])
    built = -np.concatenate([random.uniform(*ages, count) * YEAR for count, *ages in makers.values()]).astype(int)
    gaps = np.column_stack([np.full(maker.size, 1095), np.full((maker.size, 8), 730)])
    repairs = built[:, None] + (gaps - random.integers(0, 150, gaps.shape)).cumsum(axis=1)
    day = np.arange(built.min() // STEP * STEP, YEAR, STEP)[None, :]
    start = np.maximum(built[:, None], np.where(repairs[:, :, None] <= day, repairs[:, :, None], -9999).max(axis=1))
    rate = 0.3 * (1 + 4 * (day - start) / 900) * 1.04 ** ((day - built[:, None]) / YEAR) * (day >= built[:, None])
    rate *= (1 + 0.15 * np.cos(2 * np.pi * day / 365.25)) * STEP / YEAR
    rate *= (random.gamma(4, 1 / 4, maker.size) * np.where(maker == "C", factor_of_c, 1))[:, None]
    unit, step = np.nonzero(random.random(rate.shape) < rate * (day < 0))
    repaired, ordinal = np.nonzero(repairs <= 0)
    numbers, today = wagon_numbers(6_000_000, maker.size), np.datetime64(LAST_DAY)
    days = np.concatenate([day[0, step] + random.integers(1, STEP + 1, step.size), repairs[repaired, ordinal]])
    journal = pl.DataFrame(
        {
            "wagon": numbers.gather(np.concatenate([unit, repaired])),
            "event_date": today + days,
            "code_1": [*random.choice(["102", "107", "540"], unit.size), *["570"] * repaired.size],
            "depot": random.choice(DEPOTS, days.size),
        }
    )
    model = np.char.add(maker, random.choice(["1", "2"], maker.size))
    register = pl.DataFrame({"wagon": numbers, "build_date": today + built, "maker": maker, "model": model})
    return register, journal.sort("event_date"), (rate * (day >= 0)).sum(), ((repairs > 0) & (repairs <= YEAR)).sum()


def trial(seed, factor_of_c, folder, warehouse):
    register, journal, stops, repairs = working_fleet(seed, factor_of_c)
    paths = [write_records(folder / name, rows) for name, rows in (("wagons.csv", register), ("journal.csv", journal))]
    load_files(warehouse, [Source(path, path.name) for path in paths], "simulated", "benchmark")
    selection = Selection("simulated", LAST_DAY)
    with warehouse.read() as session:
        named = [
            (name, standing)
            for by in (GROUPINGS if factor_of_c == 1 else ["maker"])
            for name, standing in compared_groups(session, Period(selection, LAST_DAY, 12), by)[by, "standing"].rows()
            if standing != "alike"
        ]
        found = fleet_forecast(session, selection, 12)
    coming, planned = found.uncouplings, found.planned_repairs
    last_year = journal.filter(pl.col("event_date") > LAST_DAY - dt.timedelta(YEAR), pl.col("code_1") != "570").height
    return {
        "any_named": bool(named),
        "c_named": ("C", "worse") in named,
        "miss": coming.expected / stops - 1,
        "last_years_miss": last_year / stops - 1,
        # The chance, by the true rates, that the year's uncouplings fall within the interval.
        "covered": np.diff(stats.poisson.cdf([coming.lower - 1, coming.upper], stops)).item(),
        "repairs_miss": planned.expected / repairs - 1,
        "repairs_covered": bool(planned.lower <= repairs <= planned.upper),
    }


def main():
    fleets = int(sys.argv[1]) if sys.argv[1:] else 40
    alike, worse = (
        pl.DataFrame(
            [trial([int(10 * factor), seed], factor, *place) for seed, place in enumerate(scratch_warehouses(fleets))]
        )
        for factor in (1, 1.3)
    )
    both = pl.concat([alike, worse])
    print(f"no true difference, some group named: {alike['any_named'].sum()} of {fleets}")
    print(f"a maker 30 % worse, named: {worse['c_named'].sum()} of {fleets}")
    for name in ("miss", "last_years_miss", "repairs_miss"):
        size = both[name].abs()
        print(f"{name}: bias {both[name].mean():+.1%}, mean {size.mean():.1%}, within 5 % {(size < 0.05).mean():.0%}")
    print(f"covered: uncouplings {both['covered'].mean():.1%}, planned repairs {both['repairs_covered'].mean():.1%}")


if __name__ == "__main__":
    main()
