import pytest
from pytest import approx

from pipelines.methods.studies import joints
from tests.helpers import load, refusal_of, run_json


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


@pytest.mark.parametrize("tonnage", ["150000000", "150000", "много", "-150"])
def test_a_failed_joint_whose_tonnage_cannot_be_meant_passes_no_test(warehouse, write, monkeypatch, tonnage):
    sound = (f"{number};200;выдержал" for number in range(15))
    path = write("Объект;Наработка, млн т;Исход", *sound, f"15;{tonnage};отказ")
    load(warehouse, path, fleet="bars")
    for source in ([path], ["--fleet", "bars"]):
        assert "line 17" in refusal_of(monkeypatch, "joints", *source)
