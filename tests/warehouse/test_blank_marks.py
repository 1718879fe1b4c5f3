"""Schema 3 stored a blank mark as "no". A store that it wrote must judge as carefully as a fresh load of its files."""

import zipfile
from pathlib import Path

import pytest

from tests.helpers import SAMPLES, load, run_json

BLANK = SAMPLES / "verdicts" / "overhaul-blank.csv"
OVERHAUL = ("--indicator", "overhaul", "--required-years", 11)
ONE_MORE_ROW = "60100013;10.01.2010;10.03.2021;1100000;Тонкий гребень;"


@pytest.fixture(params=["blank-marks-3.zip", "blank-marks-7.zip"])
def old_store(warehouse, request):
    with zipfile.ZipFile(Path(__file__).parents[1] / "releases" / request.param) as archive:
        archive.extractall(warehouse.home)
    return warehouse


def judged(fleet, *question):
    answer = run_json("gamma", "--fleet", fleet, *question)
    if answer["would_conform"]:
        return "conforms", []
    return answer["verdict"], [(doubt["doubt"], doubt["line"]) for doubt in answer["doubts"]]


def test_blank_marks_hold_up_the_verdict_as_in_a_fresh_load(old_store):
    load(old_store, BLANK, fleet="fresh blank")
    load(old_store, SAMPLES / "verdicts" / "danger-blank.csv", fleet="fresh danger")
    in_doubt = [("overhaul_mark", line) for line in range(2, 7)]
    assert judged("blank", *OVERHAUL) == judged("fresh blank", *OVERHAUL) == ("needs_review", in_doubt)
    expected = ("needs_review", [("blank_danger", 2)])
    assert judged("danger", "--required-years", 3) == judged("fresh danger", "--required-years", 3) == expected
    assert "stored an empty mark of danger as “no”" in " ".join(run_json("history", 3)["notices"])


def test_the_next_export_settles_the_marks(old_store, write):
    lines = BLANK.read_text(encoding="utf-8").splitlines()
    for fleet, mark, verdict in (("blank", "", "needs_review"), ("no", "нет", "conforms")):
        export = write(*(line + mark if line.endswith("балки;") else line for line in lines), ONE_MORE_ROW)
        made = load(old_store, export, fleet=fleet)
        assert (made.rows_added, made.rows_updated) == (1, 5 if mark else 0)
        assert judged(fleet, *OVERHAUL)[0] == verdict
    run_json("undo", made.load_id)
    assert judged("no", *OVERHAUL)[0] == "needs_review"


def test_a_mark_that_becomes_yes_is_a_correction(old_store, write):
    made = load(old_store, write(BLANK.read_text(encoding="utf-8").replace("балки;", "балки;да")), fleet="blank")
    assert (made.rows_updated, judged("blank", *OVERHAUL)[0]) == (5, "does_not_conform")


@pytest.mark.parametrize("old_store", ["blank-marks-7.zip"], indirect=True)
def test_a_no_that_schema_7_stored_stays_a_no_and_old_loads_get_proposed_statements(old_store):
    assert judged("later", *OVERHAUL) == ("conforms", [])
    (file,) = run_json("coverage", "--fleet", "blank")["files"]
    assert [file[key] for key in ("covers", "from", "to", "is_stated")] == ["all", "build", "2021-01-12", False]
