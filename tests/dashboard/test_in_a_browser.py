import openpyxl

from tests.dashboard.browsing import Visit
from tests.helpers import ANNEX, SAMPLES, load


def test_the_standards_example_by_upload(visit):
    visit.open("")
    visit.follow("Загрузить свои файлы")
    visit.upload(SAMPLES / "four-bad-rows.csv")
    visit.sees("журнал отказов и ремонтов, 20 строк")
    visit.press("Загрузить в парк")
    visit.sees("Прочитано строк: 20, в карантине: 4")
    with visit.download("Скачать строки, чтобы исправить").open("rb") as sheet:
        assert openpyxl.load_workbook(sheet).active["C2"].value == "31.02.2016"
    visit.follow("Посмотреть γ-процентную наработку")
    visit.sees("Не соответствует: у 90 % вагонов наработка — 2 года; требуется 3 года")
    visit.sees("K = 9: 29")
    months = []
    for step in ("1. Систематизация", "2. Учитываемые", "3. Наименьшие", "4. Сортировка"):
        visit.page.get_by_text(step).first.click()
        visit.settle()
        with visit.download("Скачать для Excel").open("rb") as sheet:
            months.append([cell.value for cell in openpyxl.load_workbook(sheet).worksheets[0]["G"][1:]])
    assert [len(column) for column in months] == [16, 12, 10, 10]
    assert months[3] == [37, 37, 37, 37, 36, 36, 36, 35, 29, 26]


def test_an_open_dashboard_sees_new_data_by_itself(annex, visit, write):
    visit.open("gamma?lang=en&required_years=2")
    visit.sees("it would conform")
    visit.press("I confirm that these files are complete")
    visit.sees("Conforms: 90 % of wagons reach 2 years")
    load(annex, write(ANNEX.read_text(encoding="utf-8").replace("Тонкий гребень", "Сдвиг буксы")))
    visit.sees("Does not conform: 90 % of wagons reach 1 year")


def test_recording_diagnostics_from_the_due_list_and_taking_them_back(annex, visit):
    visit.open("due?lang=en&laws=mazhidov-2016&risk=0.1")
    visit.sees("overdue for 3 wagons")
    visit.page.get_by_text("Record diagnostics done").click()
    visit.page.get_by_role("combobox", name="Wagons").click()
    visit.page.get_by_role("option").first.click()
    visit.page.keyboard.press("Escape")
    visit.page.get_by_role("button", name="Record", exact=True).click()
    visit.sees("overdue for 2 wagons")
    visit.follow("Take back a record of diagnostics")
    visit.press("Undo this load")
    visit.press("Yes, undo it")
    visit.sees("is undone")
    visit.open("due?lang=en&laws=mazhidov-2016&risk=0.1")
    visit.sees("overdue for 3 wagons")


def test_a_managers_three_questions(demo, visit):
    visit.open("?lang=ru&fleet=simulated")
    visit.follow("γ-процентная наработка")
    visit.sees("Не соответствуют требованию годы постройки: 2021")
    visit.open("gamma?lang=ru&fleet=simulated&built_from=2021&built_to=2021")
    visit.sees("Не соответствует: у 90 % вагонов")

    visit.open("?lang=ru&fleet=simulated")
    visit.sees("Ни одна группа не отличается от остальных")
    visit.page.get_by_text("Депо: повторные отцепки").click()
    visit.sees("«Депо Запад» — хуже")
    visit.page.locator(".barlayer .point").first.click(force=True)
    visit.sees("Тонкий гребень")
    visit.choose("Вагоны с неисправностью", "Тонкий гребень")
    visit.sees("Последняя отцепка")

    visit.follow("Прогноз")
    visit.sees("При проверке на истории этого парка")
    visit.page.get_by_text("Цены ремонтов").first.click()
    visit.fill("Отцепка (ТР)", 0)
    visit.fill("Деповской ремонт (ДР)", 1)
    visit.fill("Капитальный ремонт (КР)", 1)
    visit.press("Сохранить цены")
    visit.sees("Цены сохранены")
    _, repairs, cost, _ = visit.page.get_by_test_id("stMetricValue").all_inner_texts()
    assert repairs == cost
    with visit.download("Скачать весь прогноз").open("rb") as book:
        assert openpyxl.load_workbook(book).worksheets[0].max_row == 13


def test_a_downloads_refusal_reaches_the_reader(annex, visit):
    visit.open("gamma?lang=ru")
    annex.current().rename(annex.home / "gone")
    visit.page.get_by_role("button", name="Скачать для Excel").first.click()
    visit.sees("Данные изменились после открытия страницы")


def test_a_life_tables_question_is_answered_on_the_page(demo, visit):
    visit.open("fit?lang=en&fleet=simulated&part=table")
    visit.upload(SAMPLES / "other-programs" / "life-n-is-row-number.csv")
    visit.sees("does the column “N” say how many units")
    visit.choose("N", "not used")
    visit.sees("The table was read as 6 exact failures, 0 failures within intervals and 6 survivors")
    assert "simulated data" not in visit.page.get_by_test_id("stMain").inner_text()


def test_from_the_overview_to_the_work_list_a_wagon_and_the_download(demo, visit):
    visit.open("?lang=en&fleet=simulated")
    visit.sees("a wheel at its limit")
    visit.page.get_by_test_id("stMain").get_by_role("link", name="Work list").first.click()
    visit.sees("something done")
    assert "need=wheel" in visit.page.url
    with visit.download("Download this list for a depot").open("rb") as book:
        _, first, *others = openpyxl.load_workbook(book).worksheets[0].values
    assert {row[3] for row in (first, *others)} == {"wheel repair"}
    with visit.page.context.expect_page() as opened:
        grid = visit.page.get_by_test_id("stDataFrame").first.bounding_box()
        visit.page.mouse.move(grid["x"] + 40, grid["y"] + 72)  # The first row's wagon.
        visit.page.wait_for_timeout(500)
        visit.page.mouse.click(grid["x"] + 40, grid["y"] + 72, delay=100)
    card = Visit(opened.value, visit.address)
    card.sees(f"Wagon {first[0]}")
    card.sees("Its flanges over time")
