"""Expected values: GOST 34632-2020, its first draft's annex В, and the rail joint method."""

import math

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import stats

from pipelines.analyses.studies.interval import IntervalQuestion, Totals, interval_estimate
from pipelines.methods.studies import interval, joints
from pipelines.methods.studies import plan as planning
from tests.helpers import gamma, load, refusal_of, run_json

WEAR = "Вагон;Дата осмотра;Пробег, км;Группа деталей;Позиция;Размер, мм;Номинал;Предел"


def test_the_standards_sample_size_and_its_two_reverses():
    assert run_json("plan", "--required-years", 3, "--years", 3)["wagons"] == 217
    assert run_json("plan", "--required-years", 3, "--wagons", 93)["days"] == approx(7 * 365)
    assert run_json("plan", "--required-years", 3, "--wagons", 1000)["days"] == approx(3 * 365)
    short = run_json("plan", "--wagons", 100, "--years", 3, "--comparable", 2)
    assert (short["required"], "may not be set" in short["notices"][0]) == (approx(300 / 217), True)
    assert planning.CHI == {0.05: {0.9: 684, 0.95: 1052, 0.99: 2625}, 0.1: {0.9: 217, 0.95: 346, 0.99: 714}}


@pytest.mark.parametrize("scheme", ["NMT", "NMt", "NMd", "NMtd"])
def test_example_v1(scheme):
    answer = run_json(
        "plan",
        "--required-km",
        250_000,
        "--confidence",
        0.9,
        "--error",
        0.15,
        "--days",
        365,
        "--km-per-day",
        192.4,
        "--scheme",
        scheme,
    )
    assert (answer["failures"], answer["total_time"], answer["wagons"]) == (114, 28_500_000, 406)


@pytest.mark.parametrize("confidence", [0.9, 0.95, 0.99])
def test_the_values_that_the_draft_prints_as_over_500(confidence):
    least = next(d for d in range(500, 3000) if 2 * d / stats.chi2.ppf(confidence, 2 * d) >= 0.95)
    assert planning.FAILURES[0.05][confidence][1] == least


def test_examples_v2_and_v3():
    life = run_json(
        "interval", "--total-time", 87.58, "--failures", 19, "--confidence", 0.9, "--levels", "3.25,4.5", "--at", 1
    )
    assert (life["estimate"], life["lower"], life["upper"], life["verdict"]) == (
        *(approx(x, abs=0.005) for x in (4.61, 3.38, 6.41)),
        "conforms",
    )
    assert life["intervals"]["gamma_life"]["lower"] == approx(-life["lower"] * math.log(0.9))
    assert life["intervals"]["survival"]["upper"] == approx(math.exp(-1 / life["upper"]))
    hours = run_json(
        "interval",
        "--quantity",
        "restoration_time",
        "--total-time",
        20,
        "--restorations",
        7,
        "--failures",
        8,
        "--stopped-by",
        "failures",
        "--required",
        4,
        "--at",
        4,
    )
    assert (hours["estimate"], hours["upper"], hours["verdict"]) == (
        approx(2.86, abs=0.005),
        approx(4.30, abs=0.005),
        "does_not_conform",
    )
    assert hours["intervals"]["restoration_probability"]["lower"] == approx(1 - math.exp(-4 / hours["upper"]))


@pytest.mark.parametrize(
    ("options", "verdict"),
    [
        (["--levels", "40,80"], "conforms"),
        (["--levels", "50,80"], "undecided"),
        (["--required", 50], "does_not_conform"),
        ([], None),
    ],
)
def test_no_failures(options, verdict):
    answer = run_json("interval", "--total-time", 100, "--failures", 0, *options)
    assert (answer["estimate"], answer["lower"], answer["upper"], answer["verdict"]) == (
        None,
        approx(43.429, abs=1e-3),
        None,
        verdict,
    )


@pytest.mark.parametrize(
    ("lower", "upper", "more", "less"),
    [
        (2, 5, "conforms", "does_not_conform"),
        (1, 4, "does_not_conform", "conforms"),
        (1, 5, "undecided", "undecided"),
        (2, 4, "undecided", "undecided"),
    ],
)
def test_the_three_way_verdict_on_its_edges(lower, upper, more, less):
    verdicts = [
        interval.judge(interval.Interval(3, lower, upper), interval.Levels(2, 4), is_more_better=flag)
        for flag in (True, False)
    ]
    assert verdicts == [more, less]


def test_levels_from_a_requirement():
    def levels(*options):
        return list(
            run_json("interval", "--total-time", 9, "--failures", 2, "--required", 4, *options)["levels"].values()
        )

    assert levels("--ratio", 1.5) == [4, 6]
    assert levels("--risks", "0.2,0.2") == approx([4, 4 * stats.chi2.ppf(0.8, 176) / stats.chi2.ppf(0.2, 176)])
    assert levels("--error", 0.1) == approx([4 * 434 / stats.chi2.ppf(0.9, 436), 4 * 434 / stats.chi2.ppf(0.1, 434)])


@given(st.floats(10, 200), st.integers(0, 12))
def test_observing_as_much_longer_as_advised_gives_a_verdict(time, failures):
    question = IntervalQuestion(levels=(10, 12))
    result = interval_estimate(Totals(time, failures), question)
    if result.growth:
        assert (
            interval_estimate(Totals(time * result.growth, failures * result.growth), question).verdict != "undecided"
        )
    assert result.interval.lower < (result.interval.estimate or math.inf)


def test_a_fleets_totals_by_hand(annex, write):
    """The worked journal's ten wagons are watched for 11,273 days; two of its failures are design or production."""
    days = 2 * 1129 + 7 * 1127 + 1126
    answer = run_json("interval")
    assert (answer["failures"], answer["total_time"]) == (2, approx(days / 365.25))
    more = ["60102027;01.03.2015;11.03.2015;102;ТР", "60102241;16.12.2016;;205;ДР"]
    load(annex, write("wagon;event_date;release_date;code_1;repair", *more))
    answer = run_json("interval")
    assert (answer["failures"], answer["total_time"]) == (2, approx((days - 10) / 365.25))


def test_restorations_by_hand(annex, write):
    rows = [
        "60109469;10.06.2016-12.06.2016;Депо;Замена подвески;Подвеска — 1 шт.; Колодка x 2;3",
        "60101581;11.03.2016;Депо;Замена пружин;Пружина 2 шт, колодка;2:00",
        "60102647;21.10.2015;;Обточка;;10",
    ]
    header = "Сетевой номер вагона|Дата(ы) ремонта|Место ремонта|Объем ремонта|Расход запасных частей и материалов|Часы"
    assert (
        load(annex, write(header, *(row.replace(";", "|").replace("| ", "; ") for row in rows))).kind == "restorations"
    )
    answer = run_json("restorations")
    (wheelsets,) = answer["elements"]
    assert (wheelsets["failures"], wheelsets["mtbf_years"]) == (4, approx(11_273 / 365.25 / 4))
    assert wheelsets["deviation_km"] == approx(stats.tstd([145_262, 159_789, 276_077 - 159_789, 158_530]))
    assert (answer["mean_hours"], {row["item"].lower(): row["count"] for row in answer["parts_used"]}) == (
        5,
        {"колодка": 3, "пружина": 2, "подвеска": 1},
    )
    assert run_json("interval", "--quantity", "restoration_time")["estimate"] == 2.5


@pytest.mark.parametrize("size", [lambda mm: mm, lambda mm: 40 - mm], ids=["shrinking", "growing"])
def test_the_wear_forecast_of_annex_g(warehouse, write, size):
    parts = [
        ("60000007", 60_000, 30.0),
        ("60000007", 60_000, 30.6),
        ("60000015", 64_000, 29.8),
        ("60000015", 64_000, 31.4),
    ]
    load(
        warehouse,
        write(
            WEAR,
            *(
                f"{wagon};01.07.2015;{km};Клин;{n};{size(mm):.1f};{size(33)};{size(26)}"
                for n, (wagon, km, mm) in enumerate(parts)
            ),
        ),
    )
    answer = run_json("wear", "--planned-next", 160_000, "--period", 210_000)
    (group,) = answer["groups"]
    assert (group["rate"] / 10_000, group["limit_time"], answer["next_inspection"]) == approx(
        (4.125e-5, 152_121, 150_000), rel=5e-6
    )
    assert (answer["checkpoints"][0]["worst_mm"], answer["checkpoints"][0]["is_within"]) == (
        approx(size(33 - 3 * 52.5 / 60)),
        False,
    )


def test_wear_trends_and_a_rate_from_the_last_two_inspections(warehouse, write):
    load(warehouse, write(WEAR, *(f"60000007;01.07.201{n};{n * n * 10_000};Клин;1;{33 - n};33;26" for n in (1, 2, 3))))
    (group,) = run_json("wear")["groups"]
    assert (group["limit_time"], group["exponent"], group["power_time"]) == approx(
        (90_000 + 4 * 50_000, 0.5, 490_000), rel=1e-5
    )
    assert group["linear_time"] == approx(7 / (36 / 98) * 10_000)
    assert (
        run_json("bench-life", "--service-time", 20, "--cycles-new", 3e6, "--cycles-used", 1e6)["residual_life"] == 10
    )


def test_no_wear_gives_no_forecast(warehouse, write):
    load(warehouse, write(WEAR, "60000007;01.07.2015;60000;Клин;1;33,2;33;26"))
    answer = run_json("wear")
    assert (answer["groups"][0]["limit_time"], "zero or negative" in answer["notices"][0]) == (None, True)


def test_wear_at_its_limit_is_a_failure(annex, write):
    load(annex, write(WEAR, "60101839;05.01.2015;70000;Клин;1;26;33;26", "60102027;05.01.2015;70000;Клин;1;26,1;33;26"))
    assert (gamma(annex).failed, gamma(annex).reading.value) == (3, 26)


@pytest.mark.parametrize(
    ("tested", "failed", "probability"),
    [(16, 0, 0.95760), (14, 0, 0.95170), (13, 0, 0.94808), (16, 1, 0.89692), (16, 2, 0.83608), (16, 16, 0)],
)
def test_rail_joints(tested, failed, probability):
    answer = run_json("joints", "--tested", tested, "--failed", failed)
    assert (answer["probability"], answer["verdict"]) == (
        approx(probability, abs=5e-6),
        "conforms" if probability > 0.95 else "does_not_conform",
    )
    assert joints.exact_probability(16, 1) == approx(0.89730, abs=5e-6)


def test_which_joints_count(warehouse, write):
    objects = ["200;выдержал"] * 12 + ["210;отказ", "120,5;снят", "99;снят"]
    path = write("Объект;Наработка, млн т;Исход", *(f"{number};{rest}" for number, rest in enumerate(objects)))
    load(warehouse, path, fleet="bars")
    for answer in (run_json("joints", path), run_json("joints", "--fleet", "bars")):
        assert (answer["tested"], answer["failed"], answer["verdict"]) == (14, 0, "conforms")


@pytest.mark.parametrize(
    ("arguments", "says"),
    [
        (["joints", "--tested", 3, "--failed", 4], "The number failed"),
        (["plan", "--required-years", 3, "--years", 2], "at least the required period"),
        (["plan", "--required-years", 3, "--years", 3, "--error", 0.12], "has only the confidences"),
        (
            ["interval", "--total-time", 5, "--failures", 1, "--stopped-by", "failures"],
            "The number of failures must be from 2",
        ),
        (["interval", "--total-time", 5, "--failures", 1, "--levels", "5,3"], "the lower one first"),
    ],
)
def test_refusals(monkeypatch, arguments, says):
    assert says in refusal_of(monkeypatch, *arguments)
