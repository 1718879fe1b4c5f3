import openpyxl
import pytest

from pipelines.analyses.records.review import decisions, fault_entries, unclassified_wordings
from pipelines.errors import RefusalError
from pipelines.intake.entries import Source
from pipelines.intake.layout.header import Choices
from pipelines.operations.records.decisions import Decision, decide_event, decide_wording, revoke_decision
from pipelines.operations.records.loading import load_files, undo_load
from pipelines.operations.records.preview import preview
from tests.helpers import ANNEX, ANNEX_LINES, HEADER, SAMPLES, ask, english, gamma, load, query, run_json


def counts(loaded):
    return loaded.rows_added, loaded.rows_updated, loaded.rows_known, loaded.rows_quarantined


def edited(write, old, new):
    return write(*(line.replace(old, new) for line in ANNEX_LINES))


@pytest.mark.parametrize(
    "name", ["title-and-footnote-cp1251.csv", "short-years-utf16.txt", "typed-by-hand.csv", "merged-cells.xlsx"]
)
def test_the_worked_journal_as_people_save_it(warehouse, name):
    assert counts(load(warehouse, SAMPLES / name)) == (16, 0, 0, 0)
    result = gamma(warehouse, required_km=1)
    assert (result.wagons, result.rank, result.readings["months"].value, result.readings["km"].value) == (
        10,
        9,
        29,
        227_383,
    )


def test_railway_codes(warehouse):
    assert counts(load(warehouse, SAMPLES / "railway-codes.csv")) == (16, 0, 0, 0)
    assert gamma(warehouse).reading.value == 29
    with pytest.raises(RefusalError, match="mileage is missing"):
        gamma(warehouse, basis="km")


def test_masked_numbers(warehouse):
    loaded = load(warehouse, SAMPLES / "masked-as-printed.csv")
    assert (counts(loaded), len(loaded.warnings)) == ((15, 0, 1, 0), 2)
    assert (gamma(warehouse).wagons, gamma(warehouse).reading.value) == (9, 26)


@pytest.mark.parametrize(
    ("name", "says"),
    [
        ("ambiguous-dates.csv", "Дата постройки.*--date-order"),
        ("no-date-column.csv", "missing: “Event date”.*Вид неисправности"),
    ],
)
def test_samples_that_are_refused(warehouse, name, says):
    with pytest.raises(RefusalError, match=says):
        load(warehouse, SAMPLES / name)


def test_loading_twice_changes_nothing_even_after_a_correction(annex, write):
    assert counts(load(annex, edited(write, "227383", "227000"))) == (0, 1, 15, 0)
    version = annex.current()
    assert counts(load(annex, ANNEX)) == (0, 0, 16, 0)
    assert (annex.current(), gamma(annex, basis="km").reading.value) == (version, 227_000)
    told = "select mileage_km from journal_rows where line = 3 and not is_derived order by load_id"
    assert query(annex, told) == [(227383,), (227000,)]


@pytest.mark.parametrize(
    ("old", "new", "value"),
    [("Трещина/излом подвески тормозного башмака", "Ползун", 35), ("10.06.2016", "10.07.2016", 30)],
)
def test_an_export_that_corrects_a_fault_or_a_date_adds_an_event_until_the_old_one_is_withdrawn(
    annex, write, old, new, value
):
    assert counts(load(annex, edited(write, old, new))) == (1, 0, 15, 0)
    assert gamma(annex).reading.value == 29
    run_json("withdraw", "--lacking", "--reason", "Corrected")
    assert gamma(annex).reading.value == value


def test_another_fault_on_the_same_day_in_a_separate_file_is_added(annex, write):
    loaded = load(annex, write(HEADER, "60109469;03.01.2014;10.06.2016;227383;Ползун"))
    assert counts(loaded) == (1, 0, 0, 0)
    assert "both are kept" in english(loaded.warnings)


def test_an_export_without_mileage_does_not_erase_it(annex):
    assert load(annex, SAMPLES / "railway-codes.csv").rows_added == 0
    assert gamma(annex, basis="km").reading.value == 227_383


def test_a_row_that_a_later_load_repeats_survives_the_undo(annex, write):
    load(annex, write(*ANNEX_LINES[:4], name="later.csv"))
    undo_load(annex, 1, "tester")
    assert query(annex, "select file, count(*) from events join load_files using (load_id) group by 1") == [
        ("later.csv", 3)
    ]
    assert counts(load(annex, ANNEX)) == (13, 0, 3, 0)
    with pytest.raises(RefusalError, match="undone already"):
        undo_load(annex, 1, "tester")


def test_a_preview_stores_nothing(warehouse):
    assert counts(preview(warehouse, [Source(SAMPLES / "four-bad-rows.csv", "f")], "new").loads[0]) == (16, 0, 0, 4)
    assert not warehouse.home.exists()


def test_a_preview_checks_a_journal_against_the_register_that_comes_with_it(annex, write):
    register = write("wagon;build_date", "60000015;01.06.2020", "60000023;01.06.2020")
    journal = write("wagon;event_date;fault", *(f"600000{n};01.0{m}.2020;102" for n, m in ((15, 3), (15, 7), (23, 8))))
    version = annex.current()
    foretold = run_json("load", journal, register, "--fleet", "new", "--dry-run")
    assert (foretold["rows_quarantined"], annex.current()) == (1, version)
    made = run_json("load", journal, register, "--fleet", "new")
    assert [file["quarantined"] for file in foretold["files"]] == [file["quarantined"] for file in made["files"]]


def test_one_header_over_two_kinds_of_repair_is_asked_about_again(warehouse, write):
    def source(day, repair):
        path = write("wagon;event_date", f"60000015;{day}")
        return Source(path, path.name, Choices(repair=repair), is_remembered=True)

    load_files(warehouse, [source("01.03.2018", "depot"), source("01.03.2021", "overhaul")], "main", "tester")
    with pytest.raises(RefusalError, match="one kind of repair"):
        load(warehouse, source("01.03.2023", None).path)


def test_a_mapping_and_a_date_order_are_remembered_for_their_header(warehouse, write):
    first, second = (write("Борт;Когда;Что", f"60109469;01/0{month}/2015;ПР") for month in (2, 3))
    choices = Choices(columns={"Борт": "wagon", "Когда": "event_date", "Что": "fault"}, date_order="mdy")
    load_files(warehouse, [Source(first, "first", choices, is_remembered=True)], "main", "tester")
    assert load(warehouse, second).rows_added == 1
    assert query(warehouse, "select day(event_date) from events order by 1") == [(2,), (3,)]


def test_quarantined_rows_are_fixed_in_a_sheet_and_come_back(warehouse, tmp_path):
    load(warehouse, SAMPLES / "four-bad-rows.csv")
    run_json("quarantine", 1, "--out", tmp_path / "fix.xlsx")
    book = openpyxl.load_workbook(tmp_path / "fix.xlsx")
    book.active["C2"], book.active["C3"], book.active["D4"] = "28.02.2016", "01.03.2014", 205000
    book.save(tmp_path / "fix.xlsx")
    assert counts(load(warehouse, tmp_path / "fix.xlsx")) == (3, 0, 0, 1)
    assert query(warehouse, "select load_id, line from open_quarantine") == [(1, 21)]
    undo_load(warehouse, 2, "tester")
    assert query(warehouse, "select count(*) from open_quarantine") == [(4,)]


def test_one_decision_settles_a_wording_for_later_loads_and_can_be_taken_back(annex, write):
    load(
        annex,
        write(
            HEADER,
            "60101839;05.01.2014;05.01.2015;1;Лопнула боковая рама",
            "60102027;05.01.2014;05.02.2015;1;ЛОПНУЛА  БОКОВАЯ РАМА!",
        ),
    )
    ((key, wording, events),) = ask(annex, unclassified_wordings, None).select("fault_key", "wording", "events").rows()
    entries, suggested = ask(annex, fault_entries, wording)
    assert (events, "205" in [entry.code for entry in entries[:suggested]]) == (2, True)
    number = decide_wording(annex, key, Decision("Commission", "act 7", code="205"))
    load(annex, write(HEADER, "60102241;05.01.2014;05.03.2015;1;лопнула боковая рама"))
    assert (gamma(annex).failed, run_json("fit", "--shape", 2)["failures"]) == (5, 3)
    revoke_decision(annex, number, "Chair")
    assert (gamma(annex).failed, gamma(annex).unclassified, run_json("fit", "--shape", 2)["failures"]) == (2, 3, 0)
    assert ask(annex, decisions).select("decided_by", "reason", "revoked_by").rows() == [
        ("Commission", "act 7", "Chair")
    ]


def test_a_decision_on_an_event_survives_undo_and_a_reload_in_another_form(annex):
    decide_event(annex, 1, 3, Decision("Commission", "act 8", failure_class="operational"))
    assert gamma(annex).reading.value == 35
    undo_load(annex, 1, "tester")
    load(annex, SAMPLES / "railway-codes.csv")
    assert gamma(annex).reading.value == 35
    with pytest.raises(RefusalError, match="Reason"):
        decide_event(annex, 2, 3, Decision("Commission", " ", is_dangerous=True))


def test_users_rows_stay_out_of_the_examples(demo):
    with pytest.raises(RefusalError, match="is an example fleet"):
        load(demo, ANNEX, fleet="simulated")


def test_a_wording_can_be_settled_as_a_planned_repair(warehouse, write):
    load(warehouse, edited(write, ";ПР", ";Поставлен в депо"))
    run_json("decide", "--wording", "поставлен в депо", "--code", 570, "--reason", "act")
    assert (gamma(warehouse).reading.value, gamma(warehouse).running, gamma(warehouse).unclassified) == (29, 0, 0)


def test_a_stored_event_that_a_restating_export_lacks_is_named(annex, write):
    notes = load(annex, edited(write, "10.06.2016;227383", "10.12.2016;270000")).notes
    assert "wagon 60109469 on 2016-06-10 (annex-i-journal.csv, line 3)" in english(notes)


def test_a_twin_row_does_not_erase_a_dangerous_failure(warehouse, write):
    load(
        warehouse,
        write(f"{HEADER};dangerous", *(f"60109469;03.01.2014;10.06.2016;227383;205;{flag}" for flag in ("да", "нет"))),
    )
    assert gamma(warehouse).judgement.is_negative


def test_a_row_fixed_in_its_source_leaves_quarantine(warehouse, write):
    load(warehouse, edited(write, "10.06.2016", "31.06.2016"))
    load(warehouse, ANNEX)
    assert query(warehouse, "from open_quarantine") == []
