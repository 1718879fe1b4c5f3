"""The protocol as its signer reads it."""

import re
import zipfile

import docx
import pytest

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
    assert sum(len(table.rows) for table in document.tables) < 100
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
