"""How often the checks on coverage ask about sound records, and how often they miss a loss.

`python -m benchmarks.coverage_checks [FLEETS]`. Every fleet is simulated, from a seed.
"""

import datetime as dt
import sys
import tempfile
from collections import Counter
from pathlib import Path

import numpy as np
import polars as pl

from pipelines.analyses.gamma.gamma import gamma_life
from pipelines.analyses.gamma.question import GammaQuestion
from pipelines.analyses.records.statements import fleet_statements
from pipelines.analyses.selection import Selection
from pipelines.errors import RefusalError
from pipelines.intake.entries import Source
from pipelines.operations.records.loading import load_files
from pipelines.simulation.files import write_records
from pipelines.simulation.fleet import LAST_DAY, simulate_fleet, wagon_numbers
from pipelines.warehouse.store import Warehouse

DAY, WAGON = pl.col("event_date"), pl.col("wagon")
LOSSES = ("branch", "strangers", "sold", "renumbered", "gap")


def steady_fleet(random, wagons, first_build, last_build, *, spread=0.0, season=0.0, km_spread=0.0, makers_run=(1,)):
    """A register and a journal from build. A wagon is uncoupled once a year, and goes to repair every three.

    `spread` makes some wagons stop more than others, and `season` puts more stops in winter. With `km_spread`, wagons
    run at different speeds and reach their repair by mileage. Each maker's wagons run `makers_run` times as far.
    """
    numbers, rows = wagon_numbers(6_000_000, wagons).to_list(), []
    built = [
        first_build + dt.timedelta(int(day)) for day in random.integers(0, (last_build - first_build).days, wagons)
    ]
    for number, (wagon, build) in enumerate(zip(numbers, built, strict=True)):
        age, run = (LAST_DAY - build).days, makers_run[number % len(makers_run)]
        rate = run * (random.gamma(spread**-2, spread**2) if spread else 1) / 365.25
        days = random.integers(1, age + 1, random.poisson(rate * age * (1 + season)))
        in_season = 1 + season * np.cos(2 * np.pi * (days + build.timetuple().tm_yday) / 365.25)
        stops = [(day, "102", "ТР-2") for day in set(days[random.random(len(days)) * (1 + season) < in_season])]
        cycle = 1090 * random.lognormal(0, km_spread)
        stops += [(day, "570", "ДР") for day in np.cumsum(cycle + random.integers(-5, 6, 30)) if day <= age]
        rows += [(wagon, build, build + dt.timedelta(int(day)), int(day * 190 * run), *rest) for day, *rest in stops]
    makers = [f"Maker {number % len(makers_run) + 1}" for number in range(wagons)]
    journal = pl.DataFrame(rows, ["wagon", "build_date", "event_date", "mileage_km", "code_1", "repair"], orient="row")
    return pl.DataFrame({"wagon": numbers, "build_date": built, "maker": makers}), journal.sort("event_date", "wagon")


def sound_fleet(seed, spread=0.5):
    """Fleets of many sizes and ages, from two simulators. Some journals are kept from build, and some are windows."""
    random = np.random.default_rng(seed)
    wagons, years = int(random.choice([30, 120, 300, 600, 1500])), int(random.choice([3, 5, 8, 16]))
    if seed % 2:
        fleet = simulate_fleet(wagons, years, seed)
        register, journal = fleet.wagons, fleet.journal
    else:
        first_build = LAST_DAY - dt.timedelta(365 * years)
        last_build = first_build + dt.timedelta(int(random.choice([60, 365, 365 * years - 30])))
        features = {"spread": spread, "season": 0.2, "km_spread": 0.12}
        chosen = {name: value for name, value in features.items() if random.random() < 0.5}
        register, journal = steady_fleet(random, wagons, first_build, last_build, **chosen)
    return register, journal.filter(LAST_DAY - dt.timedelta(365 * int(random.choice([2, 6, 99, 99]))) < DAY)


def weekly(journal, weeks):
    """The history, and then each of the last weeks that has a row."""
    week = ((LAST_DAY - DAY).dt.total_days() // 7).clip(upper_bound=weeks).alias("week")
    return (
        journal.with_columns(week)
        .sort("week", descending=True, maintain_order=True)
        .partition_by("week", include_key=False)
    )


def failing_batch(random):
    """A batch of 2021 in which 12 to 16 % of the wagons break a spring early. Those are the first of the register."""
    register, journal = steady_fleet(random, int(random.integers(60, 300)), dt.date(2021, 1, 1), dt.date(2021, 12, 31))
    failed = register.head(int(np.ceil(register.height * random.uniform(0.12, 0.16))))
    age = pl.Series(random.integers(60, 1000, failed.height))
    failures = failed.select(
        "wagon",
        "build_date",
        event_date=pl.col("build_date") + pl.duration(days=age),
        mileage_km=age * 190,
        code_1=pl.lit("214"),
        repair=pl.lit("ТР-2"),
    )
    return register, pl.concat([journal, failures]).sort("event_date", "wagon")


def with_loss(loss, seed):
    """A failing batch's register and journals, with a fifth or more of its wagons or of its three years lost.

    The loss falls on the wagons that failed, which is the worst that can happen.
    """
    random = np.random.default_rng(seed)
    register, journal = failing_batch(random)
    share = random.uniform(0.2, 0.9)
    lost = register["wagon"].head(int(np.ceil(share * register.height)))
    is_lost, day = WAGON.is_in(lost.implode()), dt.date(2021, 3, 1) + dt.timedelta(int(random.integers(0, 1700)))
    others = wagon_numbers(7_000_000, 10 * register.height)
    if loss == "branch":  # The share of the time is that of the wagons times that of the three years.
        start = dt.date(2021, 7, 1) + dt.timedelta(int(random.uniform(0.2 / share, 1.3) * 1096))
        return register, [journal.filter(~is_lost), journal.filter(is_lost, start <= DAY)]
    if loss == "strangers":
        strangers = register.sample(
            int(np.ceil(register.height * share / (1 - share))), with_replacement=True, seed=seed
        )
        return pl.concat([register, strangers.with_columns(others.head(strangers.height))]), [journal]
    if loss == "sold":
        return register, [journal.filter(~is_lost | (day > DAY))]
    if loss == "renumbered":
        renamed = pl.when(day <= DAY).then(WAGON.replace(lost, others.head(len(lost)))).otherwise(WAGON)
        return register, [journal.with_columns(renamed.alias("wagon"))]
    start = dt.date(2021, 7, 1) + dt.timedelta(int(random.uniform(0, 1 - share) * 1096))
    return register, [journal.filter(~DAY.is_between(start, start + dt.timedelta(int(share * 1096))))]


def load_frames(warehouse, fleet, *frames):
    with tempfile.TemporaryDirectory() as folder:
        paths = [
            write_records(Path(folder) / f"{rows.height}-{number}.csv", rows) for number, rows in enumerate(frames)
        ]
        load_files(warehouse, [Source(path, path.name) for path in paths], fleet, "benchmark")


def questions_raised(warehouse, seed, weeks):
    """The kinds of question that a sound fleet raises after any of its loads."""
    (register, journal), raised = sound_fleet(seed), set()
    for number, rows in enumerate(weekly(journal, weeks)):
        load_frames(warehouse, f"sound {seed}", *([] if number else [register]), rows)
        with warehouse.read() as session:
            raised |= {question.kind for question in fleet_statements(session, f"sound {seed}").questions}
    return raised


def verdict_after(warehouse, loss, seed):
    register, journals = with_loss(loss, seed)
    load_frames(warehouse, f"{loss} {seed}", register, *(rows for rows in journals if rows.height))
    question = GammaQuestion(Selection(f"{loss} {seed}", observed_from=dt.date(2021, 1, 1)), required_years=3)
    try:
        with warehouse.read() as session:
            return gamma_life(session, question, compares_lists=False).judgement.verdict_once_confirmed
    except RefusalError:
        return "refused"


def main(fleets=100):
    def in_a_new_warehouse(trial, *arguments):
        with tempfile.TemporaryDirectory() as folder:
            return trial(Warehouse(Path(folder)), *arguments)

    for weeks in (0, 4):
        raised = {seed: in_a_new_warehouse(questions_raised, seed, weeks) for seed in range(fleets)}
        print(f"sound, {weeks} weekly files:", {seed: kinds for seed, kinds in raised.items() if kinds}, flush=True)
    for loss in LOSSES:
        print(loss, Counter(in_a_new_warehouse(verdict_after, loss, seed) for seed in range(fleets // 2)), flush=True)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
