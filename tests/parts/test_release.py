import pytest

from tests.helpers import PRESET, run_json


@pytest.mark.parametrize(("months", "may"), [(14, True), (14.2, False)])
def test_release_of_one_part(months, may):
    assert run_json("release", *PRESET, "--age", 22, "--months", months)["parts"][0]["may_return"] is may


def test_a_list_is_put_in_sets_of_like_life(write):
    ages = {"a": 10, "b": 300, "c": 50, "d": 12, "e": 55, "f": 90}
    listed = write(
        "Деталь;Заводской номер;Возраст, мес.", *(f"надрессорная балка;{name};{age}" for name, age in ages.items())
    )
    answer = run_json("release", listed, *PRESET, "--months", 12)
    assert [part["may_return"] for part in answer["parts"]] == [True, False, True, True, True, True]
    assert [one["members"] for one in answer["sets"]] == ["a, d", "c, e"]
