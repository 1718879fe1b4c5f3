"""What is said of one file, or in one fleet, reaches only the files that it is true of."""

import zipfile
from pathlib import Path

import openpyxl
import pytest

from pipelines.intake.kinds import JOURNAL, WAGONS
from pipelines.intake.layout.header import Choices, Remembered
from pipelines.intake.table import open_tables
from tests.helpers import arrive, query, refusal_of, run_json

HEADER = "Вагон;Дата отцепки;Код неисправности;Дата ВУ-36"
OWN_WORDS = Remembered(("Вагон", "Дата", "Прочее"), Choices(JOURNAL, {"Дата": "event_date", "Прочее": "fault"}))


def table_under(write, header, *remembered):
    path = write(header, ";".join(["60000015", *["01.02.2020"] * header.count(";")]))
    return open_tables(path, "file", Choices(), remembered)[0]


@pytest.mark.parametrize(
    ("header", "kind", "fields"),
    [
        ("Вагон;Прочее;Новое;Дата", "journal", ["wagon", "fault", "ignore", "event_date"]),
        ("Вагон;Дата;Прочее;Дата отцепки", "journal", ["wagon", "ignore", "fault", "event_date"]),
        ("Вагон;Дата постройки;Прочее", "wagons", ["wagon", "build_date", "ignore"]),
        ("Вагон;Дата постройки;Дата;Прочее", "wagons", ["wagon", "build_date", "ignore", "ignore"]),
    ],
)
def test_a_heading_keeps_its_meaning_in_its_own_kind_of_file(write, header, kind, fields):
    layout = table_under(write, header, OWN_WORDS).layout
    assert (layout.kind.name, list(layout.mapping.values())) == (kind, fields)


def test_a_registers_heading_does_not_make_a_register_of_a_journal(write):
    register = Remembered(("Борт", "Дата постройки"), Choices(WAGONS, {"Борт": "wagon"}))
    assert table_under(write, "Борт;Дата постройки;Дата отцепки;Неисправность", register).layout.kind is JOURNAL


def test_a_kind_of_repair_holds_only_for_the_same_export(write):
    overhauls = Remembered(("wagon", "event_date"), Choices(JOURNAL, repair="overhaul"))
    assert table_under(write, "wagon;event_date;Примечание", overhauls).choices.repair == "overhaul"
    assert table_under(write, "wagon;event_date;fault", overhauls).choices.repair is None


def test_answers_belong_to_their_fleet_and_their_load(warehouse, write, monkeypatch):
    first = write(HEADER, "60000015;01/02/2023;102;01/05/2023")
    answers = ("--column", "Дата ВУ-36=release_date", "--date-order", "mdy")
    run_json("load", first, "--fleet", "a", *answers)
    run_json("load", first, "--fleet", "a", *answers, "--remember")
    run_json("load", write(f"{HEADER};Прим", "60000023;02/03/2023;102;02/07/2023;"), "--fleet", "a", "--remember")
    assert "month first" in refusal_of(monkeypatch, "load", first, "--fleet", "b")
    run_json("load", write(HEADER, "60000031;01.03.2023;102;06.03.2023"), "--fleet", "b")
    run_json("load", write(f"{HEADER};Прим", "60000049;01.03.2023;102;06.03.2023;"), "--fleet", "b")
    assert query(warehouse, "select release_date - event_date from events order by wagon") == [
        (3,),
        (4,),
        (5,),
        (None,),
    ]

    order = next(one for one in run_json("remembered")["answers"] if one["topic"] == "date_order")
    assert "dmy" in refusal_of(monkeypatch, "remembered", order["answer_id"], "--is", "depot")
    changed = run_json("remembered", order["answer_id"], "--is", "dmy")
    assert [one["value"] for one in changed["answers"]] == ["release_date", "dmy"]
    forgotten = run_json("remembered", changed["answers"][0]["answer_id"], "--forget")
    assert [one["value"] for one in forgotten["answers"]] == ["dmy"]
    for entry in (forgotten["load_id"], changed["load_id"], 1):
        run_json("undo", entry)
    assert "month first" in refusal_of(monkeypatch, "load", first, "--fleet", "a")


@pytest.mark.parametrize("name", ["schema-3", "schema-7"])
def test_a_released_stores_mapping_gets_its_fleet_and_load(warehouse, name):
    with zipfile.ZipFile(Path(__file__).parents[1] / "releases" / f"{name}-home.zip") as archive:
        archive.extractall(warehouse.home)
    answers = [
        (one["fleet"], one["load_id"], one["subject"], one["value"]) for one in run_json("remembered")["answers"]
    ]
    assert ("own", 3, "Борт", "wagon") in answers


@pytest.mark.parametrize(
    ("said", "rows", "expected"),
    [
        (["--covers", "nothing"], ["60000015;01.03.2023;102"], ("all", "fleet")),
        (["--covers", "planned"], ["60000015;01.03.2023;102"], ("all", "fleet")),
        (["--covers", "planned"], ["60000015;01.03.2023;ДР"], ("planned", "fleet")),
        (["--covers", "latest"], ["60000015;01.03.2023;102"], ("latest", "fleet")),
        (["--covers", "latest"], ["60000015;01.03.2023;102", "60000015;01.04.2023;102"], ("all", "fleet")),
        (["--wagons", "named"], ["60000015;01.03.2023;102"], ("all", "named")),
        (["--wagons", "named"], ["60000023;01.03.2023;102"], ("all", "fleet")),
        (["--wagons", "branch"], ["60000023;01.03.2023;102"], ("all", "branch")),
        (["--snapshot"], ["60000015;01.03.2023;102"], ("all", "fleet")),
    ],
)
def test_the_next_file_takes_over_only_what_its_rows_bear_out_and_in_nobodys_name(home, write, said, rows, expected):
    header = "wagon;event_date;fault"
    run_json("load", write(header, "60000015;01.02.2023;ДР"), *said, "--confirm")
    arrive(home, "main/next.csv", "\n".join([header, *rows]).encode())
    run_json("refresh")
    file = run_json("coverage")["files"][-1]
    assert (file["covers"], file["wagons"], file["is_stated"], file["is_confirmed"]) == (*expected, False, False)


def test_what_a_file_took_over_goes_when_that_word_is_undone(home, write):
    run_json("load", write("wagon;event_date;fault", "60000015;01.02.2023;ДР"))
    word = run_json("coverage", 1, "--covers", "planned")["load_id"]
    arrive(home, "main/next.csv", "wagon;event_date;fault\n60000023;01.03.2023;ДР".encode())
    run_json("refresh")
    assert [one["covers"] for one in run_json("coverage")["files"]] == ["planned", "planned"]
    run_json("undo", word)
    assert [one["covers"] for one in run_json("coverage")["files"]] == ["all", "all"]


def test_a_filled_answer_sheet_is_loaded_as_answers(annex, tmp_path, monkeypatch):
    run_json("coverage", "--out", path := tmp_path / "answers.xlsx")
    ((wagon,),) = query(annex, "select min(wagon) from wagons")
    book = openpyxl.load_workbook(path)
    headings = [cell.value for cell in book.worksheets[0][1]]
    for column, value in ((1, wagon), (2, "01.01.2010"), (headings.index("Answer") + 1, "complete")):
        book.worksheets[0].cell(2, column, value)
    book.save(path)
    assert run_json("load", path, "--dry-run")["files"][0]["kind"] == "answer"
    run_json("load", path)
    assert query(annex, "select wagon, answer from wagon_answers") == [(wagon, "complete")]
    assert query(annex, "from wagons_rows") == []


@pytest.mark.parametrize(("word", "options"), [("Отстой", []), ("77", ["--repair-code", "77=none"])])
def test_stabling_is_no_stop_unless_it_names_a_fault(warehouse, write, word, options):
    path = write(
        "Номер вагона;Тип ремонта;Дата отцепки;Дата окончания;Причина отцепки",
        "60000015;ТОР;03.01.2023;07.01.2023;Тонкий гребень",
        f"60000023;{word};09.01.2023;20.03.2023;",
        f"60000031;{word};10.01.2023;14.01.2023;Трещина боковой рамы",
    )
    assert run_json("load", path, *options)["rows_read"] == 3
    assert query(warehouse, "select wagon from stops order by 1") == [("60000015",), ("60000031",)]
