import pytest
from pytest import approx

from tests.helpers import gamma, load, refusal_of, run, run_json

WEAR = "Вагон;Дата осмотра;Пробег, км;Группа деталей;Позиция;Размер, мм;Номинал;Предел"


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
    ("size", "options", "says"),
    [
        (30, ["--period", 36], "is read in km"),
        (30, ["--planned-next", 12], "is read in km"),
        (30, ["--planned-next", 50_000], "since the last was at"),
        (306, [], "line 2"),
    ],
)
def test_what_cannot_be_meant(warehouse, write, monkeypatch, size, options, says):
    load(warehouse, write(WEAR, f"60000007;01.07.2015;60000;Клин;1;{size};33;26"))
    assert says in refusal_of(monkeypatch, "wear", *options)


@pytest.mark.parametrize("row", ["60000;Планка;1;9;;", "60000;Клин;2;около 26;33;26"], ids=["no limit", "rejected"])
def test_a_forecast_for_only_some_parts_confirms_no_inspection(warehouse, write, row):
    load(warehouse, write(WEAR, "60000007;01.07.2015;60000;Клин;1;32,9;33;26", f"60000007;01.07.2015;{row}"))
    answer = run_json("wear", "--period", 210_000)
    assert "cannot confirm" in run("wear").stdout
    assert answer["groups"][0]["is_rate_within"] is None  # Only even wear stands in for a limit rate.
