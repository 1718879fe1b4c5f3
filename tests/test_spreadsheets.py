import csv
import datetime as dt

import openpyxl
import polars as pl
import pytest

from pipelines.analyses.selection import Selection
from pipelines.intake.kinds import KINDS
from pipelines.intake.layout.header import Choices
from pipelines.intake.table import open_tables
from pipelines.messages import Message
from pipelines.reports import spreadsheets
from pipelines.reports.report import Table
from tests.helpers import SAMPLES, gamma, load, query, run_json

TEXTS = ["=1+1", "![x](http://127.0.0.1:9/x.png)", "<b>кузов</b>", "д'Артаньян {{7*7}} --"]


@pytest.fixture
def texts(warehouse):
    load(warehouse, SAMPLES / "text-stays-text.csv")
    return warehouse


def test_xlsx_keeps_text_as_text_and_dates_as_dates(texts, tmp_path):
    run_json("export", "events", "--out", tmp_path / "e.xlsx")
    sheet = openpyxl.load_workbook(tmp_path / "e.xlsx").active
    assert [(cell.value, cell.data_type, cell.hyperlink) for cell in sheet["F"][-4:]] == [
        (text, "s", None) for text in TEXTS
    ]
    assert [cell.value for cell in sheet[2][:4]] == [
        "60109469",
        dt.datetime(2014, 1, 3),
        dt.datetime(2015, 8, 5),
        145262,
    ]


def test_csv_is_what_russian_excel_expects(tmp_path):
    rows = pl.DataFrame({"model": ["=1+1", "12-9853", "@x", "plain"], "shape": 2.5, "event_date": dt.date(2015, 8, 5)})
    spreadsheets.write_table(tmp_path / "t.csv", Table(Message("common.about"), rows), "ru")
    text = (tmp_path / "t.csv").read_bytes().decode()
    assert text.startswith("\ufeffМодель;Форма b;Дата события\r\n'=1+1;2,5;05.08.2015\r\n")
    assert [row[0] for row in csv.reader(text.splitlines()[1:], delimiter=";")] == ["'=1+1", "'12-9853", "'@x", "plain"]


@pytest.mark.parametrize(("ending", "language"), [("csv", "ru"), ("xlsx", "en"), ("parquet", "en")])
def test_an_export_loads_back_the_same(texts, tmp_path, ending, language):
    run_json("export", "events", "--out", tmp_path / f"e.{ending}", "--lang", language)
    assert load(texts, tmp_path / f"e.{ending}", fleet="back").rows_added == 20
    assert query(texts, "select count(distinct (wagon, event_date, wording, status, mileage_km)) from events") == [
        (20,)
    ]
    assert gamma(texts, Selection("back")).reading.value == 29


def test_a_long_table_goes_on_in_the_next_sheet(texts, tmp_path, monkeypatch):
    monkeypatch.setattr(spreadsheets, "_SHEET_ROWS", 9)
    run_json("export", "events", "--out", tmp_path / "e.xlsx")
    assert [sheet.max_row - 1 for sheet in openpyxl.load_workbook(tmp_path / "e.xlsx")] == [8, 8, 4]


@pytest.mark.parametrize("language", ["ru", "en"])
@pytest.mark.parametrize("kind", KINDS)
def test_every_template_is_recognised_whole(tmp_path, kind, language):
    run_json("template", kind, "--out", tmp_path / "t.xlsx", "--lang", language)
    (table,) = open_tables(tmp_path / "t.xlsx", "t", Choices(), {})
    assert (table.layout.kind.name, len(table.layout.columns)) == (kind, len(table.layout.headings))
