"""A choice stays on its page, and a press counts once, for the thing that it was made for. All records are made up."""

import pytest
from playwright.sync_api import expect

from tests.helpers import ANNEX_LINES, load, query, run_json


def turn_to(visit, section, page):
    visit.page.get_by_test_id("stTopNavSection").get_by_text(section, exact=True).first.click()
    visit.page.get_by_role("menuitem", name=page).click()
    expect(visit.page.locator("h1").first).to_have_text(page)
    visit.settle()


def test_a_what_if_stays_on_its_page(annex, visit):
    visit.open("schedule?lang=en&laws=mazhidov-2016&risk=5")
    turn_to(visit, "Repairs", "Release from repair")
    expect(visit.page.get_by_role("textbox", name="Accepted risk").first).to_have_value("1")
    expect(visit.page.get_by_role("textbox", name="Age").first).to_have_value("22")
    assert "risk=" not in visit.page.url
    assert "laws=" not in visit.page.url


def test_the_page_stays_on_its_study(annex, visit):
    for name in ("first", "second"):
        run_json("study", "new", name, "--required-years", 3)
    visit.open("study?lang=en")
    visit.page.wait_for_url("**study=*")
    shown = visit.page.url.rpartition("study=")[2].partition("&")[0]
    run_json("study", "new", "a colleague's", "--required-years", 3)
    visit.click("Close this study")
    expect(visit.page.get_by_role("button", name="Close and freeze")).to_be_disabled()
    visit.click(f"Yes, close the study “{shown}” for good")
    visit.page.get_by_role("button", name="Close and freeze").dblclick()
    expect(visit.page.get_by_role("button", name="Close and freeze")).to_have_count(0)
    visit.settle()
    assert f"study={shown}" in visit.page.url
    closed = {name: run_json("study", "show", name)["closed"] for name in ("first", "second", "a colleague's")}
    assert [name for name, is_closed in closed.items() if is_closed] == [shown]


def test_inspections_open_on_the_study_that_was_looked_at(annex, visit):
    for name in ("first", "second", "third"):
        run_json("study", "new", name, "--required-years", 3)
    visit.open("study?lang=en&study=second")
    turn_to(visit, "Tests", "Inspections and wear")
    assert "study=second" in visit.page.url


def test_two_presses_on_review_class_one_wording(warehouse, write, visit):
    rows = [f"60109469;03.01.2014;0{day}.01.2015;{fault}" for day, fault in ((1, "Непонятное"), (9, "Странное"))]
    load(warehouse, write("wagon;build_date;event_date;fault", *rows))
    visit.open("review?lang=en")
    visit.choose("Failure class", "operational")
    visit.page.get_by_role("textbox", name="Reason").first.fill("Act 1")
    visit.page.get_by_role("button", name="Record").first.dblclick(delay=150)
    visit.sees("is recorded")
    visit.press("Record")
    assert len(run_json("review")["decisions"]) == 1


def test_a_change_of_language_keeps_the_fleet_to_load_into(annex, visit):
    visit.open("upload?lang=en")
    box = visit.page.get_by_test_id("stMain").get_by_role("textbox").first
    box.fill("north")
    box.press("Tab")
    visit.page.get_by_text("Русский").click()
    expect(visit.page.locator("h1").first).to_have_text("Загрузка")
    visit.settle()
    expect(box).to_have_value("north")


def test_a_link_to_an_unknown_fleet_shows_no_other(annex, visit):
    visit.open("gamma?lang=en&fleet=gone")
    visit.sees("gone")
    assert "conform" not in visit.text()
    visit.choose("Fleet", "main")
    visit.sees("Does not conform")


@pytest.mark.parametrize(("typed", "price"), [("30000,50", 30_000.5), ("30,000", 7), ("30 h", 7), ("", None)])
def test_a_price_is_saved_as_it_was_typed_or_not_at_all(warehouse, write, visit, typed, price):
    load(warehouse, write(*ANNEX_LINES))
    run_json("prices", "--depot", 7)
    visit.open("forecast?lang=en")
    visit.page.get_by_test_id("stExpander").get_by_text("Prices").first.click()
    visit.page.get_by_test_id("stForm").get_by_role("textbox").nth(1).fill(typed)
    visit.page.get_by_test_id("stFormSubmitButton").get_by_role("button").click()
    visit.sees("is not a number" if price == 7 else "are saved")
    latest = "select price from prices where repair = 'depot' order by revision desc limit 1"
    assert query(warehouse, latest) == [(price,)]


def test_a_made_file_outlasts_the_checks_for_new_data(annex, visit):
    visit.open("gamma?lang=en")
    with visit.page.expect_download() as download:
        visit.page.get_by_role("button", name="Download for Excel").first.click()
    visit.sees("If the file was not saved")
    other = visit.page.context.new_page()
    for page in ("plan", "joints", "plan"):  # Streamlit looks for files to delete after any reader's drawing.
        other.goto(f"{visit.address}/{page}?lang=en")
        other.locator('[data-test-script-state="notRunning"]:has(h1)').wait_for()
    assert visit.page.request.get(download.value.url).ok
