"""The paths that the two readers walk. The `visit` fixture sees to it that no request leaves the server."""

import docx
import openpyxl
from playwright.sync_api import expect

from tests.dashboard.browsing import PAGES, Visit
from tests.helpers import SAMPLES, load

TEXTS = ["=1+1", "![x](http://127.0.0.1:9/x.png)", "<b>кузов</b>", "д'Артаньян {{7*7}} --"]


def cells(path):
    with path.open("rb") as file:
        return [cell for row in openpyxl.load_workbook(file).worksheets[0] for cell in row]


def test_a_manager_goes_from_the_overview_to_a_wagon(demo, visit):
    visit.open("?lang=en")
    visit.sees("Cracks come sooner in one group than in its peers: Завод В, 2016")
    visit.follow("Bad batches")
    visit.follow("Завод В, 2016")
    assert "built_from=2016" in visit.page.url
    grid = visit.page.get_by_test_id("stDataFrame").filter(has_text="wagon?").first
    wagon = grid.get_by_test_id("glide-cell-0-0").text_content()[-8:]
    grid.scroll_into_view_if_needed()
    with visit.page.context.expect_page() as opened:
        grid.hover(position={"x": 30, "y": 52})
        visit.settle()
        grid.click(position={"x": 30, "y": 52})
    card = Visit(opened.value, visit.address)
    card.sees(f"Wagon {wagon}")
    card.sees("Завод В")
    assert "journal.csv" in [cell.value for cell in cells(card.download("Download for Excel", 1))]


def test_an_analyst_goes_from_a_file_to_a_protocol(visit):
    visit.open("upload?lang=en")
    visit.upload(SAMPLES / "unknown-fault.csv")
    visit.press("Load into the fleet")
    visit.sees("Rows read: 16; quarantined: 0")
    visit.open("review?lang=en")
    visit.choose("It means this catalogue entry", "Broken springs")
    visit.fill("Reason", "Act 7")
    visit.press("Record the decision")
    visit.sees("Decision 1 is recorded")
    visit.open("gamma?lang=en")
    visit.sees("K = 9: 29")  # The fault is now accounted, as in annex И.
    visit.open("study?lang=en")
    visit.fill("Study's name", "Annex")
    visit.press("Save the study")
    visit.sees("The study “Annex” is saved")
    with visit.download("Protocol").open("rb") as file:
        protocol = docx.Document(file)
    assert "60109469" in [cell.text for table in protocol.tables for row in table.rows for cell in row.cells]


def test_text_stays_text(warehouse, visit):
    load(warehouse, SAMPLES / "text-stays-text.csv")
    for page in PAGES:
        visit.open(f"{page.replace('overview', '')}?lang=en&wagon=60101839")
        expect(visit.page.get_by_test_id("stMain").locator('img[src*="x.png"], b:has-text("кузов")')).to_have_count(0)
        if page in ("review", "wagon"):
            for text in TEXTS:
                visit.sees(text)
    visit.open("review?lang=en")
    saved = {cell.value: cell.data_type for cell in cells(visit.download("Download for Excel"))}
    assert [saved[text] for text in TEXTS] == ["s"] * 4
