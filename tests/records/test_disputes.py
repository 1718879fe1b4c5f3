"""What one file may and may not do to another's events. All records are made up."""

import openpyxl
import pytest

from tests.gamma.test_one_spoiled_cell import number
from tests.helpers import ANNEX_LINES, query, refusal_of, run_json

HEADER = "wagon;build_date;event_date;code_1"
REPAIRS = [f"{number(at)};01.01.2021;10.01.2024;570" for at in range(10)]
CRACKS = [f"{number(at)};01.01.2021;01.05.2022;205" for at in range(2)]


def verdict():
    answer = run_json("gamma", "--required-years", 3)
    return "would conform" if answer["would_conform"] else answer["verdict"]


def disputed():
    return [(row["dispute"], row["wagon"]) for row in run_json("review")["disputed"]]


def test_another_fault_replaces_no_crack_until_a_person_withdraws_it(write):
    run_json("load", write(HEADER, *CRACKS, *REPAIRS))
    flanges = [row.replace(";205", ";102") for row in CRACKS]
    assert "lacks 2 stored events" in " ".join(run_json("load", write(HEADER, *flanges, *REPAIRS))["notices"])
    assert (verdict(), disputed()) == ("does_not_conform", [("lacking", number(0)), ("lacking", number(1))])
    entry = run_json("withdraw", "--lacking", "--reason", "Act 1")["load_id"]
    assert (verdict(), disputed()) == ("would conform", [])
    for question in (["gamma", "--required-years", 3], ["interval", "--fleet", "main", "--required", 3]):
        assert "2 events were withdrawn" in " ".join(run_json(*question)["notices"])
    run_json("undo", entry)
    assert verdict() == "does_not_conform"


def test_a_withdrawn_slip_stays_away_when_the_next_export_repeats_it(write, monkeypatch):
    slip = "60999993;01.01.2021;01.05.2022;205"
    run_json("load", write(HEADER, slip, *REPAIRS))
    run_json("withdraw", "--event", 1, 2, "--reason", "A mistyped number")
    again = run_json("load", write(HEADER, slip, *REPAIRS, f"{number(1)};01.01.2021;20.01.2024;102"))
    assert (again["rows_added"], run_json("fleets")["fleets"][0]["wagons"]) == (1, 10)
    assert "withdrawn or undone already" in refusal_of(monkeypatch, "withdraw", "--event", 3, 2, "--reason", "Again")


@pytest.mark.parametrize(
    ("column", "first", "later", "waits"),
    [
        ("is_dangerous", "да", "", False),
        ("is_dangerous", "да", "нет", True),
        ("failure_class", "производственный", "эксплуатационный", True),
        ("status", "У", "НУ", True),
        ("failure_class", "", "эксплуатационный", True),
        ("status", "", "НУ", True),
        ("failure_class", "", "конструктивный", False),
    ],
)
def test_a_later_file_softens_nothing(write, column, first, later, waits):
    for cell in (first, later):
        run_json("load", write(f"{HEADER};{column}", *(f"{row};{cell}" for row in CRACKS), *REPAIRS))
    assert verdict() == "does_not_conform"
    assert disputed() == [("softened", number(0)), ("softened", number(1))] * waits
    for line in (2, 3):
        run_json("decide", "--event", 1, line, "--class", "operational", "--not-dangerous", "--reason", "Act 1")
    assert (verdict(), disputed()) == ("would conform", [])


def test_a_new_mark_of_danger_ends_a_withdrawal(write):
    run_json("load", write(HEADER, CRACKS[0], *REPAIRS))
    run_json("withdraw", "--event", 1, 2, "--reason", "Act 1")
    run_json("load", write(f"{HEADER};is_dangerous", f"{CRACKS[0]};да", *REPAIRS))
    assert verdict() == "does_not_conform"
    run_json("withdraw", "--event", 3, 2, "--reason", "Act 2")
    assert verdict() == "would conform"


@pytest.mark.parametrize(
    ("bad", "later", "waits"),
    [
        ("31.06.2022;205;да", ["30.06.2022;205;да"], False),
        ("31.06.2022;205;да", ["05.02.2024;205;да"], True),
        ("31.06.2022;205;да", ["31.06.2022;205;да", "05.01.2023;205;да"], True),
        ("01.06.2022;205;да (сход)", ["01.06.2022;205;да"], False),
        ("01.06.2022;205;да (сход)", ["01.06.2022;205;"], True),
        ("01.06.2022;205;да (сход)", ["01.06.2022;205;-"], True),
    ],
)
def test_only_its_own_correction_takes_a_row_out_of_quarantine(warehouse, write, bad, later, waits):
    for rows in ([bad], later):
        run_json("load", write(f"{HEADER};is_dangerous", *(f"{number(0)};01.01.2021;{row}" for row in rows), *REPAIRS))
    assert query(warehouse, "select count(*) from open_quarantine") == [(int(waits),)]


def test_a_file_of_another_stop_takes_no_row_out_of_quarantine(warehouse, write):
    run_json("load", write(HEADER, CRACKS[0].replace("01.05", "31.06"), *REPAIRS))
    run_json("load", write(HEADER, CRACKS[0].replace("2022", "2023"), REPAIRS[-1]))
    assert query(warehouse, "select count(*) from open_quarantine") == [(1,)]


@pytest.mark.parametrize(("mark", "waits"), [("да", False), ("", True)])
def test_a_held_row_is_fixed_only_with_its_mark(warehouse, write, mark, waits):
    run_json("load", write("wagon;build_date", *(f"{number(at)};01.01.2021" for at in range(10))))
    repairs = [row.replace(";01.01.2021", "") for row in REPAIRS]
    for row in (f"{number(0)};01.05.2012;205;да", f"{number(0)};01.05.2022;205;{mark}"):
        run_json("load", write("wagon;event_date;code_1;is_dangerous", row, *repairs))
    assert query(warehouse, "select count(*) from open_quarantine") == [(int(waits),)]


@pytest.mark.parametrize(
    ("column", "usual", "odd"), [("maker", "УВЗ", "УВ3"), ("maker", "УВЗ", "б/н"), ("model", "12-132", "12132")]
)
def test_a_filter_does_not_pass_a_batch_by_leaving_out_a_slip(write, column, usual, odd):
    rows = [f"{row};{odd if row[:8] in (number(0), number(1)) else usual}" for row in (*CRACKS, *REPAIRS)]
    run_json("load", write(f"{HEADER};{column}", *rows), "--confirm")
    assert run_json("gamma", "--required-years", 3, f"--{column}", usual)["verdict"] != "conforms"


@pytest.mark.parametrize("order", [(0, 1, 2), (1, 2, 0)])
def test_an_event_under_the_old_and_the_new_number_is_one(warehouse, write, order):
    old, new = number(0), number(50)
    files = [
        ("wagon;build_date;former_number", f"{new};01.01.2021;{old}"),
        (HEADER, CRACKS[0], *REPAIRS),
        (HEADER, *(row.replace(old, new) for row in (CRACKS[0], *REPAIRS))),
    ]
    for index in order:
        run_json("load", write(*files[index]))
    assert query(warehouse, "select count(*) from events") == [(11,)]
    run_json("withdraw", "--event", order.index(1) + 1, 2, "--reason", "Act 1")
    assert query(warehouse, "select count(*) from events") == [(10,)]


def test_a_later_decision_keeps_what_it_does_not_change(write):
    run_json("load", write(HEADER, CRACKS[0], *REPAIRS))
    run_json("decide", "--event", 1, 2, "--dangerous", "--reason", "Act 1")
    run_json("decide", "--event", 1, 2, "--class", "design", "--reason", "Act 2")
    assert verdict() == "does_not_conform"


def test_the_files_of_one_load_go_by_their_last_records(warehouse, write):
    header, stop = f"{HEADER};depot", CRACKS[0]
    newer = write(header, f"{stop};South", f"{REPAIRS[0]};South", name="a.csv")
    run_json("load", newer, write(header, f"{stop};North", name="b.csv"))
    assert query(warehouse, "select distinct depot from events") == [("South",)]


@pytest.mark.parametrize(
    ("days", "stops"), [(("02.05",), 1), (("04.05",), 1), (("05.05",), 2), (("01.05", "02.05"), 2)]
)
def test_a_stop_that_two_files_date_differently_counts_once(warehouse, write, days, stops):
    run_json("load", write(HEADER, CRACKS[0], *REPAIRS))
    run_json("load", write(HEADER, *(CRACKS[0].replace("01.05", day) for day in days)))
    assert query(warehouse, "select count(*) from stops where not is_planned") == [(stops,)]


def test_a_decision_on_a_wording_stays_in_its_fleet(write, monkeypatch):
    for fleet in ("one", "other"):
        run_json("load", write(HEADER, *(row.replace(";205", ";2") for row in CRACKS), *REPAIRS), "--fleet", fleet)
    decision = ("decide", "--wording", 2, "--class", "production", "--reason", "Act 1")
    assert "--fleet" in refusal_of(monkeypatch, *decision)
    run_json(*decision, "--fleet", "one")
    assert [run_json("gamma", "--fleet", fleet)["failed"] for fleet in ("one", "other")] == [2, 0]
    assert run_json("review", "--fleet", "other")["decisions"] == []


def fixed(path, load, changes):
    run_json("quarantine", load, "--out", path)
    book = openpyxl.load_workbook(path)
    for cell, value in changes.items():
        book.active[cell] = value
    book.save(path)
    return run_json("load", path)


def test_a_sheet_is_read_with_its_loads_answers_and_covers_nothing(warehouse, write, tmp_path):
    """On the railway a 2 is an overhaul and 120 a cracked bearing. Here they are a current repair and an own code."""
    rows = [f"{number(at)};03/0{at + 1}/2022;2;{at + 1};1000" for at in range(6)]
    journal = write("Борт;event_date;repair;code_1;mileage_km", *rows, f"{number(7)};03/04/2022;2;120;-5")
    run_json("load", journal, "--column", "Борт=wagon", "--repair-code", "2=unplanned", "--date-order", "mdy")
    assert fixed(tmp_path / "fix.xlsx", 1, {"E2": "5"})["rows_added"] == 1
    said = f"select event_date::varchar, repair, status from events where wagon = '{number(7)}'"
    assert query(warehouse, said) == [("2022-03-04", "unplanned", "unclassified")]
    assert [file["covers"] for file in run_json("coverage")["files"]] == ["all", "nothing"]
    assert [load["rows_quarantined"] for load in run_json("history")["loads"]] == [0, 0]
    run_json("undo", 1)
    assert query(warehouse, "from events") == []


def test_a_partly_fixed_sheet_loads_and_its_fixes_outlast_the_next_export(warehouse, write, tmp_path):
    bad = [f"60109469;03.01.2014;3{day}.02.2016;;102" for day in range(3)]
    run_json("load", write(*ANNEX_LINES, *bad))
    first = fixed(tmp_path / "first.xlsx", 1, {"C2": "20.02.2016"})
    assert (first["rows_added"], first["rows_quarantined"]) == (1, 2)
    fixed(tmp_path / "second.xlsx", 2, {"C2": "21.02.2016", "C3": "22.02.2016"})
    assert run_json("load", write(*ANNEX_LINES, *bad, "60109469;03.01.2014;01.03.2017;;102"))["rows_quarantined"] == 0
    assert query(warehouse, "select count(*) from events") == [(20,)]


@pytest.mark.parametrize("is_register_first", [True, False])
def test_a_row_that_a_wrong_register_holds_back_returns_when_it_goes(warehouse, write, tmp_path, is_register_first):
    files = [write("wagon;build_date", f"{number(0)};01.01.2023"), write(HEADER, *CRACKS, *REPAIRS)]
    numbers = {path: run_json("load", path)["files"][0]["load_id"] for path in files[:: 1 if is_register_first else -1]}
    assert query(warehouse, "select line, cause from open_quarantine") == [(2, "before_registered_build")]
    run_json("quarantine", numbers[files[1]], "--out", tmp_path / "fix.xlsx")
    (_, row) = openpyxl.load_workbook(tmp_path / "fix.xlsx").active.values
    assert row[:4] == tuple(CRACKS[0].split(";"))
    run_json("undo", numbers[files[0]])
    assert (query(warehouse, "from open_quarantine"), verdict()) == ([], "does_not_conform")


def test_a_serial_that_lost_its_zeros_is_the_same_part(warehouse, write):
    for serial in ("000700", "700"):
        run_json("load", write("wagon;part;made_date;serial", f"{number(0)};side frame;2015;{serial}"))
    assert query(warehouse, "select count(*) from stg_parts") == [(1,)]


def test_a_register_that_no_longer_gives_a_sale_brings_the_wagon_back(warehouse, write):
    run_json("load", write("wagon;build_date;maker;observed_to", f"{number(0)};01.01.2020;North;01.01.2022"))
    run_json("load", write("wagon;build_date;maker;observed_to", f"{number(0)};01.01.2020;;"))
    assert query(warehouse, "select maker, observed_to from stg_wagons") == [("North", None)]
