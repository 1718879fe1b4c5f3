"""An analyst answers a question and corrects a statement, in a real browser. The fleet is simulated."""

import numpy as np
import openpyxl
import polars as pl

from benchmarks.coverage_checks import failing_batch, load_frames
from pipelines.simulation.fleet import wagon_numbers
from tests.helpers import run_json


def test_answering_in_place_and_by_sheet_then_correcting_a_file(warehouse, visit, tmp_path):
    register, journal = failing_batch(np.random.default_rng(5))
    strangers = register.head(40).with_columns(wagon_numbers(7_000_000, 40))
    load_frames(warehouse, "main", pl.concat([register, strangers]), journal)
    visit.open("coverage?lang=en")
    visit.sees("no record at all of 40 wagons")
    visit.choose("Answer", "not ours")
    visit.press("Record the answer")
    visit.sees("The records raise no question")
    visit.press("Undo a correction or an answer")
    visit.press("Undo it")
    visit.sees("no record at all of 40 wagons")

    visit.page.get_by_text("Answer by a sheet").click()
    with visit.download("Download the sheet").open("rb") as sheet:
        book = openpyxl.load_workbook(sheet)
    for *_, answer, _, _ in book.worksheets[0].iter_rows(min_row=2, max_row=31):
        answer.value = "not ours"
    book.save(tmp_path / "answers.xlsx")
    visit.upload(tmp_path / "answers.xlsx")
    visit.press("Record the sheet's answers")
    visit.sees("no record at all of 10 wagons")

    visit.choose("The file lists", "planned repairs only")
    visit.press("Confirm this statement")
    visit.sees("lists only the planned repairs of the whole fleet")
    assert [(one["covers"], one["is_stated"]) for one in run_json("coverage")["files"]] == [("planned", True)]
