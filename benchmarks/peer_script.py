"""From the files to the γ verdict and the side frame's Weibull fit, with pandas, Great Expectations and lifelines.

It is written as an able analyst would: vectorised, with ties grouped, and reading only the columns it needs.
"""

import json
import math
import sys
from pathlib import Path

import great_expectations as gx
import numpy as np
import pandas as pd
from great_expectations.data_context.types import base
from lifelines import WeibullFitter

CATALOGUE = Path(__file__).parents[1] / "data" / "fault_catalogue.csv"
SIDE_FRAME = 205
COLUMNS = {
    "Номер вагона": "wagon",
    "Дата постройки": "built",
    "Дата события": "day",
    "Дата пробега": "day",
    "Пробег от постройки, км": "km",
    "Код неисправности": "code",
    "Вид ремонта": "repair",
    "Дата выпуска из ремонта": "release",
}


def read(path):
    rows = pd.read_csv(path, sep=";", encoding="cp1251", usecols=COLUMNS.__contains__).rename(columns=COLUMNS)
    return rows.assign(**{name: pd.to_datetime(rows[name], format="%d.%m.%Y") for name in ("built", "day")})


def check(rows, key, **allowed):
    config = base.DataContextConfig(
        store_backend_defaults=base.InMemoryStoreBackendDefaults(),
        analytics_enabled=False,
        progress_bars=base.ProgressBarsConfig(globally=False),
    )
    asset = gx.get_context(project_config=config, mode="ephemeral").data_sources.add_pandas("files")
    batch = asset.add_dataframe_asset("rows").add_batch_definition_whole_dataframe("all").get_batch({"dataframe": rows})
    expect = gx.expectations
    rules = [
        *(expect.ExpectColumnValuesToNotBeNull(column=name) for name in ("wagon", "built", "day")),
        *(expect.ExpectColumnValuesToBeInSet(column=name, value_set=values) for name, values in allowed.items()),
        expect.ExpectColumnValuesToBeBetween(column="wagon", min_value=10_000_000, max_value=99_999_999),
        expect.ExpectColumnValuesToBeBetween(column="km", min_value=0, max_value=10_000_000),
        expect.ExpectColumnPairValuesAToBeGreaterThanB(column_A="day", column_B="built", or_equal=True),
    ]
    assert batch.validate(gx.ExpectationSuite("rules", rules), result_format="BASIC").success
    return rows.drop_duplicates(key)


def months(start, end):
    """Whole calendar months, plus the fraction of the month begun."""
    start, end = (dates.to_numpy().astype("M8[D]") for dates in (start, end))
    month = start.astype("M8[M]")

    def after(count):
        return np.minimum((month + count).astype("M8[D]") + (start - month), (month + count + 1).astype("M8[D]") - 1)

    whole = (end.astype("M8[M]") - month).astype(int)
    whole -= after(whole) > end
    return whole + (end - after(whole)) / (after(whole + 1) - after(whole))


def first_day(wagons, events):
    return events.groupby("wagon")["day"].min().reindex(wagons.index)


def gamma_life(wagons, journal, accounted, as_of, gamma, required_years):
    """A fault found during the planned repair belongs to the period that the repair ends."""
    planned = journal[journal["repair"].isin(["ДР", "КР"])].sort_values("day").drop_duplicates("wagon")
    planned = planned.set_index("wagon").reindex(wagons.index)
    repaired, released = planned["day"], pd.to_datetime(planned["release"], format="%d.%m.%Y")
    failure = first_day(wagons, journal[journal["code"].isin(accounted)])
    failed = (failure <= released.fillna(repaired).fillna(as_of)).to_numpy()
    running = ~failed & repaired.isna().to_numpy()
    ended = failure.where(failed & ~(failure > repaired), repaired).fillna(as_of)
    time = np.floor(months(wagons["built"], ended) + 0.5)
    rank, short = math.ceil(len(time) * gamma / 100), time < 12 * required_years
    value = int(time[np.lexsort((-time, failed))[rank - 1]])
    verdict = "does_not_conform" if value < 12 * required_years else "conforms"
    if (failed & short).sum() > len(time) - rank:
        verdict = "does_not_conform"
    elif (running & short).any():
        verdict = "in_progress"
    return {
        "rank": rank,
        "value": value,
        "verdict": verdict,
        "failed": int(failed.sum()),
        "running": int(running.sum()),
    }


def weibull(wagons, journal, as_of):
    crack = first_day(wagons, journal[journal["code"] == SIDE_FRAME])
    lives = pd.DataFrame({"time": months(wagons["built"], crack.fillna(as_of)), "failed": crack.notna().to_numpy()})
    ties = lives[lives["time"] > 0].value_counts().reset_index()
    fit = WeibullFitter(alpha=0.1).fit(ties["time"], ties["failed"], weights=ties["count"])
    return {"scale": fit.lambda_, "shape": fit.rho_, "log_likelihood": fit.log_likelihood_}


def main(register_file, journal_file, gamma, required_years):
    faults = pd.read_csv(CATALOGUE)
    faults = faults.assign(code=pd.to_numeric(faults["code"], errors="coerce")).dropna(subset="code")
    wagons = check(read(register_file), "wagon").set_index("wagon")
    allowed = {"code": faults["code"].astype(int).tolist(), "repair": ["ТР-2", "ДР", "КР"]}
    journal = check(read(journal_file), ["wagon", "day", "code"], **allowed)
    as_of = journal["day"].max()  # The journal says nothing of later days, nor of wagons built in them.
    wagons = wagons[wagons["built"] <= as_of]
    accounted = faults.loc[faults["status"] == "accounted", "code"]
    life = gamma_life(wagons, journal, accounted, as_of, int(gamma), int(required_years))
    print(json.dumps({"gamma": life, "fit": weibull(wagons, journal, as_of)}))


if __name__ == "__main__":
    main(*sys.argv[1:])
