"""An unused column is asked about by what its cells hold, and only once."""

import random

import pytest

from pipelines.errors import RefusalError
from pipelines.intake.catalogue import read_catalogue
from pipelines.intake.layout.header import Choices
from pipelines.intake.table import open_tables
from pipelines.intake.unused_columns import ask_about_unused_columns
from tests.helpers import SAMPLES, arrive, refusal_of, run, run_json

ROWS = 300
FIRST = "Вагон;Дата отцепки;Неисправность"


def question(path, **choices):
    table = open_tables(path, path.name, Choices(**choices), {})[0]
    try:
        ask_about_unused_columns(table, read_catalogue(path.with_name("no corrections")))
    except RefusalError as refusal:
        return str(refusal)
    return ""


def journal(cells):
    """Every third row is a planned repair, and the rest are thin flanges."""
    rows = (f"{60000000 + row};13.05.2021;{'102' if row % 3 else 'ДР'};{cell}" for row, cell in enumerate(cells))
    return [f"{FIRST};Графа", *rows]


def lone(cell, others="", rows=ROWS):
    return [others] * (rows - 1) + [cell]


def drawn(values):
    return random.Random(1).choices(values, k=ROWS)


@pytest.mark.parametrize(
    "cells",
    [
        lone("205"),
        lone("205.0", "0"),
        lone("205, 912", "—"),
        lone("205", "нет"),
        lone("205 трещина", "см. акт"),
        lone("ТОНКИЙ ГРЕБЕНЬ", "акт 15 от 01.02.2021"),
        ["777", *lone("205")],
        [*(f"акт {number}" for number in range(120, 128)), *lone("217")],
        lone("Обнаружена трещина боковой рамы"),
        lone("Забракована боковая рама по трещине, акта нет", "трещин нет"),
        lone("при осмотре выявлен излом пружин"),
        lone("также найдена неисправность запора люка"),
        drawn(["102", "107", "205", "214"]),
    ],
    ids=lambda cells: cells[-1],
)
def test_faults_are_asked_about(write, cells):
    asked = question(path := write(*journal(cells)))
    assert "the column “Графа” is not used, but its cells look like faults" in asked
    assert '--column "Графа=code_2"' in asked
    assert question(path, columns={"Графа": "ignore"}) == question(path, columns={"Графа": "code_2"}) == ""


def test_one_cell_is_found_at_the_end_of_a_long_file(write):
    assert "look like faults: “205”" in question(write(*journal(lone("205", rows=300_000))))


@pytest.mark.parametrize(
    ("mark", "others"),
    [
        ("да", "нет"),
        ("1", "0"),
        ("+", ""),
        ("Х", "-"),
        ("ОПАСНО", "см. акт"),
        ("*", ""),
        ("угроза БД", ""),
        ("сход", "расход"),
    ],
)
def test_marks_of_danger_are_asked_about(write, mark, others):
    assert f"look like marks of danger: “{mark}”" in question(write(*journal(lone(mark, others))))


@pytest.mark.parametrize(("cell", "field"), [("производственный", "failure_class"), ("учитываемый", "status")])
def test_a_class_or_a_status_is_asked_about(write, cell, field):
    assert f'--column "Графа={field}"' in question(path := write(*journal(lone(cell))))
    assert question(path, columns={"Графа": field}) == ""


def test_a_note_on_its_own_rows_fault_raises_no_question(write):
    rows = ["205;Обнаружена трещина 40 мм в R55", "214;Излом пружины слева", "102;замерен тонкий гребень"]
    assert question(write(f"{FIRST};Графа", *(f"60000007;13.05.2021;{row}" for row in rows))) == ""


def test_a_mark_on_every_crack_is_asked_about(write):
    rows = [f"{60000000 + row};13.05.2021;205;1" for row in range(30)]
    assert "marks of danger" in question(write(f"{FIRST};Графа", *rows))


@pytest.mark.parametrize(
    "cells",
    [
        pytest.param(range(1, ROWS), id="row numbers"),
        pytest.param(range(102, 112), id="row numbers that are all codes too"),
        pytest.param(drawn(range(300, 700, 13)), id="depots"),
        pytest.param(drawn([883809, 892103, 205]), id="stations"),
        pytest.param(drawn(["23,5", "68", "102,5"]), id="weights"),
        pytest.param(drawn([*range(30), 102]), id="days in repair"),
        pytest.param(drawn(["300 000", "150 000"]), id="round sums"),
        pytest.param(drawn([0, 1]), id="a common flag"),
        pytest.param(drawn(["да", *["нет"] * 9]), id="a rare flag that planned repairs have too"),
        pytest.param(["нет"] * ROWS, id="no mark"),
        pytest.param(drawn(["ВЧДЭ-5", "простой 150 суток", "ТР-2"]), id="notes"),
        pytest.param(drawn(["трещин и изломов не обнаружено", "без угрозы", "не опасно", "безопасно"]), id="denials"),
        pytest.param(drawn(["14.05.2021", ""]), id="dates"),
    ],
)
def test_other_things_raise_no_question(write, cells):
    assert question(write(*journal(cells), "Итого;;;205")) == ""


@pytest.mark.parametrize("name", ["events-across-a-row.csv", "events-across-a-row-numbered.csv"])
def test_several_events_in_a_row_are_refused_as_that(name):
    assert "several events in one row" in question(SAMPLES / "other-programs" / name)


@pytest.mark.parametrize(
    "header",
    [
        "Дата отцепки;Неисправность",
        "Дата отцепки.1;Неисправность.1",
        "Когда;Код 2",
        "2-я отцепка: дата;2-я отцепка: причина",
        "Дата следующей отцепки;Её причина",
    ],
)
@pytest.mark.parametrize("faults", [("Тонкий гребень", "Ползун"), ("102", "205"), ("Своё слово", "Своё слово")])
@pytest.mark.parametrize("more", [[], ["60000015;05.08.2015;ПР;;"]])
def test_a_second_event_is_told_by_its_cells(write, header, faults, more):
    path = write(f"{FIRST};{header}", "60000007;05.08.2015;{};06.09.2016;{}".format(*faults), *more)
    assert "several events in one row" in question(path)


def test_a_second_event_is_found_once_the_first_is_mapped(write):
    header = ["Вагон;1-я отцепка;;2-я отцепка;", ";Дата;Неисправность;Дата;Неисправность"]
    path = write(*header, "60000007;05.08.2015;Тонкий гребень;06.09.2016;Ползун")
    assert "several events in one row" in question(path, columns={"1-я отцепка Дата": "event_date"})


def test_only_setting_its_date_aside_makes_a_second_event_none(write):
    path = write(f"{FIRST};Когда;Что", "60000007;05.08.2015;102;06.09.2016;205", "60000015;05.08.2015;102;07.09.2016;")
    for answer in ("code_2", "ignore"):
        assert "several events in one row" in question(path, columns={"Что": answer})
    assert question(path, columns={"Когда": "ignore", "Что": "code_2"}) == ""


def test_a_second_code_beside_another_date_is_no_second_event(write):
    rows = [f"{60000000 + row};05.08.2015;07.08.2015;102;{code}" for row, code in enumerate(lone("205", rows=9))]
    assert question(write("Вагон;Дата отцепки;Оформлено;Код 1;Код 2", *rows)) == ""


def test_only_an_answer_is_remembered_and_a_sheet_of_fixed_rows_needs_none(home, write, monkeypatch, tmp_path):
    def week(day, code, mark):
        return [
            f"{FIRST};Доп. код;Угроза",
            f"60000007;{day}.05.2021;102;{code};{mark}",
            f"60000015;{day}.05.2021;102;;",
        ]

    run_json("load", write(*week(13, "", "")), "--fleet", "main", "--remember")
    second = write(*week(14, "205", ""), "60000023;32.05.2021;102;205;")
    assert "“Доп. код” is not used" in refusal_of(monkeypatch, "load", second, "--fleet", "main")
    run_json("load", second, "--fleet", "main", "--column", "Доп. код=ignore", "--remember")
    arrive(home, "main/third.csv", "\n".join(week(15, "205", "")).encode())
    assert run_json("refresh")["refused"] == []
    assert "“Угроза” is not used" in refusal_of(monkeypatch, "load", write(*week(16, "205", "да")), "--fleet", "main")

    run("quarantine", 2, "--out", sheet := tmp_path / "fix.csv")
    sheet.write_bytes(sheet.read_bytes().replace(b"32.05", b"22.05"))
    assert run_json("load", sheet, "--fleet", "main")["rows_quarantined"] == 0
