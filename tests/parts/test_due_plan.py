import datetime as dt
import math

import pytest
from pytest import approx

from pipelines.simulation.fleet import wagon_numbers
from tests.helpers import HEADER, PRESET, load, refusal_of, run_json

A, B, C, D, E, F = wagon_numbers(6_000_000, 6)
LAWS = [(4434, 1.11), (186, 2.61), (636, 2), (847, 1.73), (899, 2)]


def by_wagon(key="due", *options):
    return {row["wagon"]: row for row in run_json("due", *PRESET, *options)[key]}


@pytest.fixture
def fleet(warehouse, write):
    """To 1 March 2017. By the thesis's law a new wagon has 31.9 months, and one of 22 months has 14.1.

    A and B were repaired at 22 months, so that is the usual first interval, and with no other on record, the later one.
    """
    built = {A: "01.01.2014", B: "01.09.2014", C: "01.09.2015", D: "01.01.2012", E: "01.01.2014", F: "01.01.2014"}
    sold = {E: "01.02.2017"}
    register = write(
        "wagon;build_date;mileage_date;observed_to",
        *(f"{w};{day};01.03.2017;{sold.get(w, '')}" for w, day in built.items()),
    )
    load(warehouse, register, write(HEADER, f"{A};;01.11.2015;;ДР", f"{B};;01.07.2016;;ДР", f"{F};;01.12.2016;;822"))
    return warehouse


def test_the_plan_parts_own_stops_from_planned_repairs_and_drops_those_that_left(fleet):
    answer = run_json("due", *PRESET)
    assert [(row["wagon"], row["action"], row["next_repair_date"]) for row in answer["first"]] == [
        (D, "now", None),
        (A, "now", "2017-08-31"),
        (B, "own_stop", "2018-05-01"),
        (C, "at_repair", "2017-07-01"),
    ]
    assert (answer["overdue"], answer["own_stops"], answer["due_within_year"]) == (2, 1, 1)
    assert "2 wagons are left out, as sold, written off" in " ".join(answer["method_notes"])
    caught = [1 - math.exp(sum((age / a) ** b - ((age + 12) / a) ** b for a, b in LAWS)) for age in (62, 38, 30, 18)]
    assert [(row["inspected"], row["caught"], row["at_random"]) for row in answer["gains"]] == [
        (2, approx(sum(caught[:2])), approx(sum(caught) / 2)),
        (4, approx(sum(caught)), approx(sum(caught))),
    ]


def test_mileage_that_runs_out_brings_the_planned_repair_forward(fleet, write):
    load(fleet, write("wagon;mileage_date;left_km", f"{B};30.01.2017;12000", f"{B};01.03.2017;6000"))
    row = by_wagon()[B]
    # At 200 km a day, the 3,500 km beyond the reserve for a last trip take 17.5 days.
    assert (row["action"], row["next_repair_date"], row["next_repair_by"]) == ("at_repair", "2017-03-19", "mileage")


def test_recorded_diagnostics_move_the_date_until_they_are_taken_back(fleet):
    before = by_wagon()
    number = run_json("diagnosed", A, D, "--on", "2017-04-01", "--by", "Петров")["load_id"]
    after = by_wagon()[A]
    interval = 186 * ((39 / 186) ** 2.61 - math.log(0.99)) ** (1 / 2.61) - 39
    assert (after["diagnosed_date"], after["interval_months"], after["run_risk"]) == ("2017-04-01", approx(interval), 0)
    assert run_json("due", *PRESET)["as_of"] == "2017-03-01"
    assert by_wagon("due", "--as-of", "2017-03-01")[A]["is_overdue"]
    assert run_json("wagon", A)["due"]["diagnosed_date"] == "2017-04-01"
    run_json("undo", number)
    assert by_wagon() == before


def test_a_file_of_diagnostics_clears_only_the_wagons_found_sound(fleet, write):
    lines = [
        f"{A};20.02.2017;годен;Петров",
        f"{C};20.02.2017;трещина;Петров",
        "60999992;20.02.2017;;",
        f"{B};20.02.2017;?!;",
    ]
    made = load(fleet, write("Номер вагона;Дата диагностики;Результат;Исполнитель", *lines))
    assert (made.kind, made.rows_added, made.rows_quarantined) == ("diagnostics", 3, 1)
    assert {warning.values["cause"].key for warning in made.warnings} >= {
        "value.warning.found_unfit",
        "value.warning.not_in_fleet",
    }
    first = run_json("due", *PRESET)["first"]
    assert [(row["wagon"], row["due_cause"]) for row in first if row["is_overdue"]] == [(C, "unfit"), (D, "age")]
    assert len(first) == 4


@pytest.mark.parametrize(
    ("arguments", "says"),
    [
        ([A, "60999992"], "had no wagon 60999992"),
        ([C, "--on", "2015-01-01"], f"had no wagon {C}"),
        ([A, "--on", dt.date.today() + dt.timedelta(2)], "has not come yet"),
    ],
)
def test_impossible_diagnostics_are_refused_whole(monkeypatch, fleet, arguments, says):
    assert says in refusal_of(monkeypatch, "diagnosed", *arguments)
    assert by_wagon()[A]["is_overdue"]


def test_a_wagon_with_no_known_repair_is_listed_as_unknown_and_still_forecast(warehouse, write):
    register = write("wagon;build_date", f"{A};01.03.1994", f"{B};01.03.1995")
    load(warehouse, register, write(HEADER, f"{B};;01.03.2016;;ДР", f"{A};;01.03.2017;;102"))
    answer = run_json("due", *PRESET)
    assert [[row["wagon"] for row in answer[key]] for key in ("due", "unknown_wagons")] == [[B], [A]]
    expected = sum(1 - math.exp((age / a) ** b - ((age + 12) / a) ** b) for a, b in LAWS for age in (276, 264))
    assert answer["forecast"]["expected"] == approx(expected)


@pytest.mark.parametrize(("later", "due"), [([A, B, C], [A, B, C]), ([A], [A, B, C, D]), ([E, F], [A, B, C, D, E, F])])
def test_a_wagon_has_left_only_if_the_rest_of_its_snapshot_was_told_again(warehouse, write, later, due):
    def snapshot(day, wagons):
        rows = "".join(
            f"<row><NOM_VAG>{wagon}</NOM_VAG><DATE_POST>2016-01-15</DATE_POST><NEIS1>102</NEIS1><KOD_VRAB>4</KOD_VRAB>"
            f"<DATE_NEISP>2016-0{number + 2}-15</DATE_NEISP><DATE_ZAP>{day}</DATE_ZAP></row>"
            for number, wagon in enumerate(wagons)
        )
        load(warehouse, write(f"<referenceSPV4666>{rows}</referenceSPV4666>", name=f"{day}.xml"), is_snapshot=True)

    snapshot("2017-03-01", [A, B, C, D])
    snapshot("2017-03-08", later)
    assert sorted(by_wagon()) == due
    assert D in by_wagon("due", "--as-of", "2017-03-05")


def test_a_wagon_that_no_register_names_and_that_has_gone_silent_has_left(warehouse, write):
    repairs = [f"{A};01.01.2008;01.01.{year};;ДР" for year in range(2011, 2021, 2)]
    load(warehouse, write(HEADER, *repairs, f"{B};01.01.2008;01.02.2011;;ДР"))
    assert list(by_wagon()) == [A]
    assert run_json("fit", "--shape", 1, "--confidence", 1 - math.exp(-1))["bounds"]["scale"]["at_least"] == approx(
        132 + 37
    )


def test_the_foundry_of_the_replacements_is_not_blamed_for_the_cracks(warehouse, write):
    wagons = wagon_numbers(6_000_000, 200)
    frames = [
        f"{wagon};боковина;{'2019;99' if number < 12 and place < 2 else '2012;5'}"
        for number, wagon in enumerate(wagons)
        for place in range(4)
    ]
    load(
        warehouse,
        write("wagon;build_date;observed_from", *(f"{wagon};01.03.2012;01.03.2012" for wagon in wagons)),
        write(HEADER, *(f"{wagon};;15.{number + 1}.2019;;205" for number, wagon in enumerate(wagons[:12]))),
        write("Вагон;Деталь;Год изготовления;Литейный завод", *frames),
    )
    answer = run_json("schedule")
    assert answer["batches"] == []
    assert "do not say whose parts cracked" in " ".join(answer["notices"])
