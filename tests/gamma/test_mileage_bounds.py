"""A blank or impossible mileage lies between its neighbours. The journals are made up, and 250,000 km are required.

Ten wagons built on 10.01.2020 go to their planned repair at 300,000 km, so the test can bear one early failure.
"""

import pytest

from pipelines.analyses.selection import Selection
from tests.gamma.test_one_spoiled_cell import number
from tests.helpers import HEADER, english, gamma, many_fleets

BY_KM = {"basis": "km", "required_km": 250_000}
WORN, BROKEN = "Тонкий гребень", "Излом пружин"
EARLY = [(1, "10.01.2021", 100_000, BROKEN)]


def worn(date, km):
    return (2, date, km, WORN)


def broken(date, km):
    return (2, date, km, BROKEN)


# The rows beside the planned repairs, the verdict, and the lines that hold it up.
CASES = {
    "blank, late": ([*EARLY, worn("01.08.2022", 260_000), broken("01.10.2022", "")], "conforms", []),
    "blank, early": ([*EARLY, broken("01.10.2021", ""), worn("01.02.2022", 200_000)], "does_not_conform", []),
    "blank, either side": ([*EARLY, worn("01.02.2022", 200_000), broken("01.08.2022", "")], "needs_review", [4]),
    "blank, either side, and borne": ([worn("01.02.2022", 200_000), broken("01.08.2022", "")], "conforms", []),
    "blank, too young to have run so far": ([*EARLY, broken("10.04.2020", "")], "does_not_conform", []),
    "a digit too many, late": ([*EARLY, worn("01.08.2022", 260_000), broken("01.10.2022", 2_700_000)], "conforms", []),
    "a digit too many, early": (
        [*EARLY, broken("01.10.2021", 1_700_000), worn("01.02.2022", 200_000)],
        "does_not_conform",
        [],
    ),
    "a digit lost": (
        [*EARLY, worn("01.02.2022", 200_000), worn("01.08.2022", 260_000), broken("01.10.2022", 27_000)],
        "conforms",
        [],
    ),
    "a slip on a row that decides nothing": ([*EARLY, worn("01.02.2021", 1_100_000)], "conforms", []),
    "two readings that contradict each other": (
        [*EARLY, broken("01.08.2022", 260_000), worn("01.09.2022", 240_000)],
        "needs_review",
        [3, 4],
    ),
}


def journal(folder, name, rows, wagons=10, blank_repairs=()):
    repairs = [(at, "12.01.2023", "" if at in blank_repairs else 300_000, "ПР") for at in range(1, wagons + 1)]
    lines = [f"{number(at)};10.01.2020;{date};{km};{fault}" for at, date, km, fault in [*rows, *repairs]]
    path = folder / f"{len(list(folder.iterdir()))}.csv"
    path.write_text("\n".join([HEADER, *lines]), encoding="utf-8")
    return name, path


@pytest.fixture(scope="module")
def journals(tmp_path_factory):
    folder = tmp_path_factory.mktemp("bounds")
    files = [journal(folder, name, rows) for name, (rows, *_) in CASES.items()]
    files.append(journal(folder, "nearly clean", [*EARLY, broken("01.08.2022", "")], 100, blank_repairs=(7,)))
    files.append(journal(folder, "blank repairs", [], blank_repairs=(7, 8)))
    return many_fleets(folder / "home", files)


@pytest.mark.parametrize("name", CASES)
def test_only_a_doubt_that_matters_holds_the_verdict(journals, name):
    judgement = gamma(journals, Selection(name), **BY_KM).judgement
    assert (judgement.verdict, judgement.doubts["line"].to_list()) == CASES[name][1:]


@pytest.mark.parametrize("skips", [False, True])
def test_a_journal_that_is_98_percent_clean_passes(journals, skips):
    result = gamma(journals, Selection("nearly clean"), **BY_KM, skips_no_mileage=skips)
    assert (result.judgement.verdict, result.reading.value, result.wagons) == (
        "conforms",
        300_000,
        98 if skips else 100,
    )


def test_blank_repairs_cannot_fail_a_test_by_themselves(journals):
    assert gamma(journals, Selection("blank repairs"), **BY_KM).judgement.verdict == "needs_review"


def test_a_bounded_wagon_stands_at_its_least_and_the_result_says_so(journals):
    result = gamma(journals, Selection("blank, late"), **BY_KM)
    assert (result.reading.wagon, result.reading.value) == (number(2), 260_000)
    assert "The mileage of 1 wagon is blank or impossible" in english(result.notices)
