from pytest import approx

from tests.helpers import HEADER, load, run_json

# Mazhidov 2016, table 5.6.
AGES = [
    22.0, 36.2, 44.6, 51.1, 56.4, 61.0, 65.1, 68.9, 72.3, 75.5, 78.5, 81.3, 83.9, 86.5, 88.9,
    91.2, 93.4, 95.6, 97.6, 99.6, 101.6, 103.5, 105.3, 107.1, 108.8, 110.5, 112.1, 113.7, 115.3, 116.8,
]  # fmt: skip
INTERVALS = [
    14.2, 8.4, 6.4, 5.3, 4.6, 4.1, 3.7, 3.4, 3.2, 3.0, 2.8, 2.7, 2.5, 2.4, 2.3,
    2.2, 2.1, 2.1, 2.0, 1.9, 1.9, 1.8, 1.8, 1.7, 1.7, 1.6, 1.6, 1.6, 1.5, 1.5,
]  # fmt: skip


def test_the_preset_gives_table_5_6():
    steps = run_json("schedule", "--preset", "mazhidov-2016", "--age", 22, "--risk", 0.01, "--steps", 30)["steps"]
    assert [step["age"] for step in steps] == approx(AGES, abs=0.35)
    assert [step["interval"] for step in steps] == approx(INTERVALS, abs=0.15)
    assert {step["part"] for step in steps} == {"side_frame"}
    assert (steps[0]["interval"], 100 * steps[0]["wagon_risk"], steps[0]["wagon_interval"]) == approx(
        (14.10, 1.74, 9.02), abs=0.005
    )


def test_a_fleets_schedule_says_what_stands_in(demo):
    answer = run_json("schedule", "--fleet", "mazhidov-2016", "--steps", 4)
    assert [step["interval"] for step in answer["steps"]] == approx([20.22, 12.21, 9.50, 8.00], abs=0.02)
    assert answer["steps"][0]["lower"] == approx(12.04, abs=0.02)
    assert [part["law_source"] for part in answer["parts"]] == ["fit"] + ["stand_in"] * 4
    assert "bolster, wheel, coupler, yoke. The thesis's law stands in" in " ".join(answer["notices"])


def test_a_stand_in_is_scaled_to_the_fleets_own_record(warehouse, write):
    load(warehouse, write(HEADER, "60000007;01.01.2014;01.01.2015;;217", "60000015;01.01.2014;01.01.2016;;ПР"))
    bolster = run_json("schedule")["parts"][1]
    expected = (12 / 636) ** 2 + (24 / 636) ** 2  # by the thesis's law; one crack was seen
    assert (bolster["law_source"], bolster["scale_months"]) == ("stand_in", approx(636 / (2 / (expected + 1)) ** 0.5))
