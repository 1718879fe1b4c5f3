"""The protocol as its signer reads it."""

import itertools
import re
import zipfile

import docx
import pytest

from tests.gamma.test_one_spoiled_cell import number
from tests.helpers import HEADER, load, run_json
from tests.studies.test_study import words


@pytest.fixture
def protocol(tmp_path):
    def protocol(*options):
        run_json("report", "protocol", *options, "--out", tmp_path / "p.docx", "--lang", "ru")
        return words(tmp_path / "p.docx")

    return protocol


def test_the_conclusion_of_the_standards_example_by_years_and_km(annex, protocol):
    text = protocol("--required-years", 3, "--required-km", 210_000)
    for said in (
        "не выполняется: Tγн = 2 года < Tγ = 3 года",
        "выполняется: Tγн = 220 000 км ≥ Tγ = 210 000 км",
        "Документ, устанавливающий требование: ___",
        "перечень приложения Ж",
        "осмотрах (8.2.4), которые следовало провести до: 03.07.2014, 03.07.2015, 03.07.2016",
        "Нет сведений о заключительном осмотре",
        "Рисунок 2 — Вагоны после сортировки по пробегу",
        "Таблица А.5 — То же с сортировкой в порядке убывания пробега",
        "Приложение В\nАКТ",
        "Испытания проведены",
        "все отцепки и ремонты всего парка с постройки по 05.02.2017",
        "предложено программой",
    ):
        assert said in text
    assert not re.search(r"(?i)загрузите|--[a-z]|дальше данных|\b10,00", text)


def test_an_unfinished_test_does_not_say_that_it_was_carried_out(annex, protocol):
    text = protocol("--required-years", 3, "--as-of", "2016-01-01")
    assert "ПРОМЕЖУТОЧНЫЙ ПРОТОКОЛ" in text
    assert not re.search("проведены|провёл|Неравенство", text)


def test_long_annexes_stand_apart(demo, protocol, tmp_path):
    assert "Приложения оформлены отдельным документом" in protocol("--study", "demo")
    document = docx.Document(tmp_path / "p.docx")
    assert sum(len(table.rows) for table in document.tables) < 150
    assert document.paragraphs[-2].paragraph_format.keep_with_next


def test_the_whole_set(annex, tmp_path):
    run_json("report", "set", "--required-years", 3, "--out", tmp_path / "all.zip", "--lang", "ru")
    with zipfile.ZipFile(tmp_path / "all.zip") as archive:
        assert {"Протокол.docx", "Приложения к протоколу.docx", "Расчётные таблицы.xlsx"} < set(archive.namelist())


def test_the_calendar_follows_the_mileage_where_that_comes_sooner(warehouse, write):
    """At 230,000 km a year, 80,000 km take 4.2 months and 120,000 km take 6.3."""
    load(warehouse, write(HEADER, "60100013;10.01.2020;10.01.2021;230000;102"))
    run_json("study", "new", "fast", "--required-years", 2)
    days = [row["due_by"] for row in run_json("study", "inspections", "fast")["calendar"]]
    assert days == ["2020-05-10", "2020-11-10", "2021-05-10", "2021-11-10", None]


def journal(write, *faults, marks=""):
    """Ten made-up wagons that reach their planned repair. With `marks`, the file says which failures were dangerous."""
    rows = [f"{number(at)};10.01.2020;10.12.2022;290000;{fault}" for at, fault in enumerate(faults)]
    rows += [f"{number(at)};10.01.2020;12.01.2023;300000;ДР" for at in range(10)]
    return write(HEADER + ";is_dangerous" * bool(marks), *(row + f";{marks}" * bool(marks) for row in rows))


@pytest.mark.parametrize("marks", ["", " "], ids=["no column", "an empty column"])
def test_danger_that_was_not_recorded_is_not_denied(warehouse, write, protocol, tmp_path, marks):
    load(warehouse, journal(write, "Излом боковой рамы", "Тонкий гребень", marks=marks))
    text = protocol("--required-years", 3)
    assert "не зарегистрировано" not in text
    assert "Опасность отказов не регистрировалась: в файле file0.csv нет отметок" in text
    listed = table_after(tmp_path / "p.docx", "Отказы ответственных деталей")
    assert [row.cells[2].text for row in listed.rows[1:]] == ["Излом боковой рамы"]


def test_danger_is_not_denied_of_an_excluded_wagon(warehouse, write, protocol):
    load(warehouse, journal(write, "Излом боковой рамы"))
    run_json("study", "new", "one", "--required-years", 3, "--exclude", f"{number(0)}=sold")
    assert "Опасность отказов не регистрировалась" in protocol("--study", "one")


def test_danger_that_was_recorded_as_none_is_said_so(warehouse, write, protocol):
    load(warehouse, journal(write, "Излом боковой рамы", marks="нет"), confirm=True)
    assert "Отказов, отнесённых к опасным, не зарегистрировано" in protocol("--required-years", 3)


def test_a_curve_that_never_falls_reads_as_a_long_life(warehouse, write, protocol):
    load(warehouse, journal(write), confirm=True)
    text = protocol("--required-years", 3)
    assert "По Каплану — Мейеру: более 36 мес" in text
    assert "не достигнута" not in text


def test_a_closed_test_has_no_wagon_in_service(warehouse, write, protocol):
    load(warehouse, write(HEADER, *(f"{number(at)};10.01.2020;12.02.2023;300000;102" for at in range(10))))
    text = protocol("--required-years", 3, "--closed")
    assert "без планового ремонта на день завершения: 10" in text
    assert "в эксплуатации: " not in text


def test_inspections_that_stop_before_the_test_does_are_remarked(demo, protocol):
    """The demo's last inspection is in February 2022, and its wagons of 2021 stay in the test for years after."""
    assert re.search(r"следовало провести до: [\d., ]*2023", protocol("--study", "demo"))


def table_after(path, caption):
    blocks = list(docx.Document(path).iter_inner_content())
    return next(after for one, after in itertools.pairwise(blocks) if caption in getattr(one, "text", ""))


def test_row_k_is_marked_and_the_statuses_are_explained(annex, protocol, tmp_path):
    text = protocol("--required-years", 3)
    for caption in ("Строки рядом со строкой K", "Таблица А.4"):
        rows = table_after(tmp_path / "p.docx", caption).rows
        assert [row.cells[0].text for row in rows if row.cells[0].paragraphs[0].runs[0].bold] == ["9 (K)"]
    assert "У — учитываемое событие, НУ — неучитываемое" in text


def test_an_annex_that_is_cited_says_whose_it_is(demo, protocol):
    cited = re.findall(r"(.{0,20})приложени\w+ [А-Я]\b(.{0,20})", protocol("--study", "demo"))
    assert len(cited) > 3
    assert [pair for pair in cited if not re.search("ГОСТ|стандарта|к протоколу", "".join(pair))] == []


def test_a_long_table_is_continued_under_its_number_and_loses_no_row(warehouse, write, tmp_path):
    load(warehouse, write(HEADER, *(f"{number(at)};10.01.2020;12.01.2023;300000;ДР" for at in range(150))))
    run_json("report", "selection-act", "--out", tmp_path / "act.docx", "--lang", "ru")
    document = docx.Document(tmp_path / "act.docx")
    continued = [one for one in document.paragraphs if one.text == "Продолжение таблицы 1"]
    assert len(continued) == len(document.tables) - 1 > 1
    assert all(one.paragraph_format.page_break_before for one in continued)
    assert [row.cells[0].text for table in document.tables for row in table.rows[1:]] == [
        str(at + 1) for at in range(150)
    ]


def test_signatures_stay_with_the_last_table_and_all_after_it(demo, tmp_path):
    run_json("report", "inspection-act", "--study", "demo", "--out", tmp_path / "act.docx")
    document = docx.Document(tmp_path / "act.docx")
    after = itertools.takewhile(lambda block: hasattr(block, "text"), list(document.iter_inner_content())[-2::-1])
    kept = [one.paragraph_format.keep_with_next for one in after]
    assert len(kept) > 5
    assert all(kept)


def test_a_mileage_that_no_line_gives_is_marked_as_a_bound(warehouse, write, tmp_path):
    rows = [
        f"{number(0)};10.01.2020;01.08.2022;260000;Тонкий гребень",
        f"{number(0)};10.01.2020;01.10.2022;;Излом пружин",
    ]
    rows += [f"{number(at)};10.01.2020;12.01.2023;300000;ДР" for at in range(10)]
    load(warehouse, write(HEADER, *rows))
    options = ("--required-km", 250_000, "--basis", "km", "--lang", "ru")
    run_json("report", "protocol", *options, "--out", tmp_path / "p.docx")
    headings, *_, sound, bounded = table_after(tmp_path / "p.docx", "рядом со строкой").rows
    place = [cell.text for cell in headings.cells].index("Оценка снизу, а не показание")
    assert (sound.cells[place].text, bounded.cells[place].text) == ("нет", "да")


def test_an_export_does_not_turn_unrecorded_danger_into_none(warehouse, write, protocol, tmp_path):
    load(warehouse, journal(write, "Излом боковой рамы"))
    assert {event["is_dangerous"] for event in run_json("wagon", number(0))["events"]} == {None}
    run_json("export", "events", "--out", tmp_path / "events.csv")
    run_json("load", tmp_path / "events.csv", "--fleet", "copy")
    assert "Опасность отказов не регистрировалась" in protocol("--fleet", "copy", "--required-years", 3)
