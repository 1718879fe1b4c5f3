import datetime as dt
import itertools
import random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pipelines.analyses.gamma.gamma import gamma_life
from pipelines.analyses.gamma.question import GammaQuestion
from pipelines.analyses.selection import Selection
from pipelines.errors import RefusalError
from pipelines.intake.entries import Source
from pipelines.operations.records.answers import Reply, answer_question
from pipelines.operations.records.loading import load_into
from pipelines.progress import silent
from pipelines.warehouse.store import Warehouse
from tests.gamma import plain_standard as plain

SEEDS = range(16)


@pytest.fixture(scope="module")
def session(tmp_path_factory):
    warehouse = Warehouse(tmp_path_factory.mktemp("random"))
    with warehouse.write() as writer:
        for seed in SEEDS:
            path = warehouse.home / f"{seed}.csv"
            path.write_text(plain.as_csv(plain.random_journal(seed)), encoding="utf-8")
            load_into(writer, warehouse, [Source(path, path.name)], str(seed), "tester", silent, "simulated")
    for seed in SEEDS:  # These wagons' records end at random, which would rightly be asked about.
        wagons = [event.wagon for event in plain.random_journal(seed)]
        last_day = max(event.day for event in plain.random_journal(seed))
        answer_question(warehouse, str(seed), None, Reply("complete", last_day, wagons=wagons), "tester")
    with warehouse.read() as reader:
        yield reader


@pytest.mark.parametrize("indicator", ["first", "between", "overhaul"])
@pytest.mark.parametrize("seed", SEEDS)
def test_ranking_and_verdict(session, seed, indicator):
    events, pick = plain.random_journal(seed), random.Random(f"{seed}{indicator}")
    basis, gamma, years = (
        pick.choice(["months", "km"]),
        pick.choice([50, 55, 70, 80, 90, 99.9]),
        pick.choice([1, 1, 2, 3]),
    )
    as_of = pick.choice([None, None, dt.date(2016, 2, 29)])
    required = {"required_years": years} if basis == "months" else {"required_km": 55_000 * years}
    question = GammaQuestion(Selection(str(seed), as_of), gamma, indicator, basis, **required)
    as_of = as_of or max(event.day for event in events)

    rows = plain.ranking(events, indicator, basis, as_of)
    if not rows:
        with pytest.raises(RefusalError, match="No wagon can be ranked"):
            gamma_life(session, question)
        return
    result, rank = gamma_life(session, question), plain.row_k(rows, gamma)
    assert result.ranking.select("outcome", "operating_time", "wagon").rows() == rows
    assert (result.wagons, result.rank, result.reading.value) == (len(rows), rank, rows[rank - 1][1])

    unknown = [event for event in events if event.fault == plain.UNKNOWN]
    assert result.reading.value_all_accounted == plain.ranking(events, indicator, basis, as_of, unknown)[rank - 1][1]
    limit = (12 * years, 12) if basis == "months" else (55_000 * years, 10_000)
    decisions = (chosen for size in range(len(unknown) + 1) for chosen in itertools.combinations(unknown, size))
    verdicts = {
        plain.verdict(plain.ranking(events, indicator, basis, as_of, chosen), gamma, *limit) for chosen in decisions
    }
    assert result.judgement.verdict == (verdicts.pop() if len(verdicts) == 1 else "needs_review")


@given(st.dates(dt.date(2011, 12, 1), dt.date(2012, 3, 31)), st.integers(0, 1500))
def test_months(session, start, days):
    end = start + dt.timedelta(days)
    assert session.execute("select months_between($a::date, $b::date)", a=start, b=end)[0][0] == pytest.approx(
        float(plain.months(start, end))
    )


@pytest.mark.parametrize(
    ("wagons", "gamma", "rank"), [(100, 55, 55), (10, 90, 9), (11, 90, 10), (1000, 99.9, 999), (1, 1, 1)]
)
def test_row_k_is_exact(session, wagons, gamma, rank):
    with session.asking(gamma_pct=float(gamma)):
        assert session.execute("select row_k($n)", n=wagons) == [(rank,)]
