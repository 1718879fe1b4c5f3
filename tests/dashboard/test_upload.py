"""The upload page, in a real browser."""

import io

import polars as pl

from tests.helpers import RAILWAY, arrive, run_json

REGISTER, CURRENT, PLANNED = (RAILWAY / f"operator-{name}.parquet" for name in ("wag_params", "tr_rems", "pr_rems"))


def a_month_later(path):
    rows, stream = pl.read_parquet(path), io.BytesIO()
    rows.head(4).with_columns(rem_month=pl.datetime(2023, 9, 1)).write_parquet(stream)
    return stream.getvalue()


def test_from_an_empty_folder_to_the_overview_and_next_months_files_need_no_answer(visit, home, write):
    visit.open("?lang=en")
    visit.follow("Upload your files")
    visit.upload(REGISTER, PLANNED, CURRENT, write("%PDF-1.4", name="scan.pdf"))
    visit.sees("2 files still need an answer, below. 1 file cannot be used")
    assert "--" not in visit.text()
    assert visit.page.get_by_role("combobox").count() < 10
    visit.page.get_by_role("button", name="Leave it out").last.click()
    visit.sees("scan.pdf: will not be loaded")

    visit.sees("What is in the column distance (170")
    visit.click("Something else, or I do not know")
    visit.click("They differ")
    visit.choose("Code 0", "depot repair")
    visit.choose("Code 1", "overhaul")
    visit.sees("The first rows, as they will be read")
    visit.press("Go to the next file")
    visit.click("All are current repairs")

    visit.sees("All is ready")
    visit.sees("It will be taken to list all stops of the whole fleet from 2023-03-01 to 2023-08-31")
    visit.choose("Code 95", "Thin flange")
    visit.press("Load into the fleet")
    visit.follow("Open the overview")
    visit.sees("Uncouplings a wagon-year")

    arrive(home, "My fleet/current-09.parquet", a_month_later(CURRENT))
    arrive(home, "My fleet/planned-09.parquet", a_month_later(PLANNED))
    refreshed = run_json("refresh")
    assert (refreshed["refused"], refreshed["rows_read"], refreshed["rows_quarantined"]) == ([], 8, 0)
    coverage = run_json("coverage")
    assert (coverage["questions"], [one["covers"] for one in coverage["files"]].count("planned")) == ([], 2)
    is_thin = pl.col("neis1_kod") == 95
    later = pl.read_parquet(io.BytesIO(a_month_later(CURRENT)))
    thin = sum(rows.filter(is_thin).n_unique(["wagnum", "rem_month"]) for rows in (pl.read_parquet(CURRENT), later))
    assert {row["part"]: row["uncouplings"] for row in run_json("overview")["pareto"]}["wheel"] == thin


def test_mapping_a_header_then_undoing_the_load(visit, write):
    visit.open("upload?lang=en")
    visit.upload(write("Борт;Дата;Неисправность", "60109469;01/02/2015;ПР"))
    visit.sees("needs a column that is missing: “Wagon”")
    visit.choose("Wagon", "Борт (60109469")
    visit.sees("has the day or the month first")
    visit.choose("Order in dates", "day, month, year")
    visit.press("Load into the fleet")
    visit.sees("Rows read: 1; quarantined: 0")
    visit.upload(write("Борт;Дата;Неисправность", "60109469;01/03/2015;ПР"))
    visit.sees("mapped as remembered for this header")
    visit.open("loads?lang=en")
    visit.press("Undo this load")
    visit.press("Yes, undo it")
    visit.sees("is undone; its rows no longer count")


def test_an_unused_column_is_asked_about_once(visit, write):
    header = "Вагон;Дата отцепки;Код неисправности;Прочее;Угроза"
    visit.open("upload?lang=en")
    visit.upload(write(header, "60109469;13.02.2015;102;205;да"))
    visit.sees("its cells look like faults")
    visit.choose("Прочее", "Fault code 2")
    visit.sees("its cells look like marks of danger")
    visit.choose("Угроза", "— not used —")
    visit.press("Load into the fleet")
    visit.sees("Rows read: 1; quarantined: 0")
    visit.upload(write(header, "60109469;13.03.2015;102;205;да"))
    visit.sees("All is ready")


def test_the_railways_files_need_no_answer(visit):
    visit.open("upload?lang=en")
    visit.upload(*(RAILWAY / name for name in ("spv4666.xml", "2612-plain.txt", "2612-waiting.txt", "2730.zip")))
    visit.sees("2612-plain.txt (+1): ready")
    visit.sees("Taken as a snapshot of 2024-03-10")
    visit.press("Load into the fleet")
    visit.sees("Loaded: the fleet")
    visit.open("coverage?lang=en")
    visit.sees("the records cover")
    visit.open("wagon?lang=en&wagon=69217412")
    visit.sees("its repair has not begun")
