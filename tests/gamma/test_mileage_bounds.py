"""A blank or impossible mileage lies between its neighbours. The journals are made up, and 250,000 km are required.

Ten wagons built on 10.01.2020 go to their planned repair at 300,000 km, so the test can bear one early failure.
"""

import pytest

from pipelines.analyses.selection import Selection
from tests.gamma.test_one_spoiled_cell import number
from tests.helpers import HEADER, english, gamma, load, many_fleets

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
        "needs_review",
        [3, 4, 5, 7],
    ),
    "a jump that no wagon could run": (
        [*EARLY, worn("01.04.2022", 95_000), worn("01.05.2022", 100_000), broken("01.06.2022", 255_000)],
        "needs_review",
        [3, 4, 5],
    ),
    "two that agree do not outvote a third": (
        [*EARLY, worn("01.04.2022", 254_000), broken("01.05.2022", 262_000), worn("01.06.2022", 130_000)],
        "needs_review",
        [3, 4, 5],
    ),
    "a jump that either reading could explain": (
        [*EARLY, worn("01.05.2022", 100_000), broken("01.06.2022", 260_000)],
        "needs_review",
        [3, 4],
    ),
    "a slip on a row that decides nothing": ([*EARLY, worn("01.02.2021", 1_100_000)], "conforms", []),
    "two readings that contradict each other": (
        [*EARLY, broken("01.08.2022", 260_000), worn("01.09.2022", 240_000)],
        "needs_review",
        [3, 4],
    ),
    "either of two readings may be the slip": (
        [*EARLY, worn("01.06.2020", 20_000), broken("01.08.2022", 260_000), worn("01.12.2022", 240_000)],
        "needs_review",
        [4, 5],
    ),
}
SINCE_REPAIR = HEADER.replace("mileage_km", "mileage_since_repair_km")


def journal(folder, name, rows, wagons=10, blank_repairs=(), header=HEADER):
    repairs = [(at, "12.01.2023", "" if at in blank_repairs else 300_000, "ПР") for at in range(1, wagons + 1)]
    lines = [f"{number(at)};10.01.2020;{date};{km};{fault}" for at, date, km, fault in [*rows, *repairs]]
    path = folder / f"{len(list(folder.iterdir()))}.csv"
    path.write_text("\n".join([header, *lines]), encoding="utf-8")
    return name, path


@pytest.fixture(scope="module")
def journals(tmp_path_factory):
    folder = tmp_path_factory.mktemp("bounds")
    files = [journal(folder, name, rows) for name, (rows, *_) in CASES.items()]
    files += [journal(folder, f"{name}, since repair", rows, header=SINCE_REPAIR) for name, (rows, *_) in CASES.items()]
    files.append(journal(folder, "nearly clean", [*EARLY, broken("01.08.2022", "")], 100, blank_repairs=(7,)))
    files.append(journal(folder, "blank repairs", [], blank_repairs=(7, 8)))
    return many_fleets(folder / "home", files)


@pytest.mark.parametrize("name", CASES)
@pytest.mark.parametrize("counted", ["", ", since repair"])
def test_only_a_doubt_that_matters_holds_the_verdict(journals, name, counted):
    judgement = gamma(journals, Selection(name + counted), **BY_KM).judgement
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
    assert "The mileage of 1 wagon is blank, impossible or contradicted" in english(result.notices)


def two_wagons(write, *rows, header=HEADER):
    """Two wagons have these rows. Eight reach their first and second planned repairs, 300,000 km apart."""
    second_km = 600_000 if header == HEADER else 300_000
    sound = ["12.01.2023;300000;ПР", f"14.01.2025;{second_km};ПР"]
    return write(header, *(f"{number(at)};10.01.2020;{row}" for at in range(10) for row in (rows if at < 2 else sound)))


@pytest.mark.parametrize(
    "rows",
    [
        (f"10.10.2022;270000;{BROKEN}", "12.01.2023;30000;ПР"),
        (f"10.10.2022;275000;{WORN}", "12.01.2023;30000;ПР"),
        (f"10.10.2022;275000;{WORN}", "12.01.2023;;ПР", f"12.04.2023;20000;{WORN}", f"12.06.2023;40000;{WORN}"),
        (f"10.10.2021;100000;{WORN}", "12.01.2023;400000;ПР", f"12.04.2023;110000;{WORN}"),
    ],
    ids=["after a failure", "at the repair", "counted afresh", "after the repair"],
)
def test_a_fall_that_either_reading_could_explain_decides_nothing(warehouse, write, rows):
    load(warehouse, two_wagons(write, *rows))
    assert gamma(warehouse, **BY_KM).judgement.verdict == "needs_review"


def test_a_mileage_since_repair_is_bounded_in_a_later_period(warehouse, write):
    rows = ("12.01.2023;300000;ПР", f"10.01.2024;1000000;{BROKEN}", f"10.02.2024;110000;{WORN}", "14.01.2025;300000;ПР")
    load(warehouse, two_wagons(write, *rows, header=SINCE_REPAIR))
    assert gamma(warehouse, indicator="between", **BY_KM).judgement.verdict == "does_not_conform"


def test_a_mileage_since_repair_checks_the_opening_repairs_mileage(warehouse, write):
    """The opening repair lost a digit, so 380,000 km since build would pass for 350,000 since it, and not 80,000."""
    spoiled = ("12.01.2023;30000;ПР;", f"10.01.2024;380000;{BROKEN};80000", "14.01.2025;600000;ПР;300000")
    sound = ("12.01.2023;300000;ПР;", "14.01.2025;600000;ПР;300000")
    rows = [f"{number(at)};10.01.2020;{row}" for at in range(10) for row in (spoiled if at < 2 else sound)]
    load(warehouse, write(HEADER + ";mileage_since_repair_km", *rows))
    assert gamma(warehouse, indicator="between", **BY_KM).judgement.verdict == "needs_review"


def test_a_later_register_checks_a_failed_wagons_mileage(warehouse, write):
    register = [f"{number(at)};10.01.2020;230000;01.02.2023" for at in range(2)]
    journal = two_wagons(write, f"10.10.2022;1000000;{BROKEN}", "12.01.2023;;ПР")
    load(warehouse, write("wagon;build_date;mileage_km;mileage_date", *register), journal)
    assert gamma(warehouse, **BY_KM).judgement.verdict == "needs_review"


def test_two_readings_of_one_month_do_not_contradict_each_other(warehouse, write):
    failures = [f"{number(at)};10.01.2020;01.2023;285000;{BROKEN}" for at in range(2)]
    repairs = [f"{number(at)};10.01.2020;01.2023;300000;ПР" for at in range(10)]
    load(warehouse, write(HEADER, *failures, *repairs), confirm=True)
    assert gamma(warehouse, **BY_KM).judgement.verdict == "conforms"


def test_the_registers_mileage_is_a_reading_too(warehouse, write):
    """Seven months after 20,000 km, a wagon has run at most 214 × 1,200 km more, and some margin."""
    register = [f"{number(at)};10.01.2020;{1_000_000 if at < 2 else ''};10.01.2021" for at in range(10)]
    journal = [f"{number(at)};10.01.2020;10.06.2020;20000;{WORN}" for at in range(2)]
    journal += [f"{number(at)};10.01.2020;10.01.2021;260000;ПР" for at in range(2, 10)]
    load(warehouse, write("wagon;build_date;mileage_km;mileage_date", *register), write(HEADER, *journal))
    judgement = gamma(warehouse, **BY_KM).judgement
    assert judgement.verdict == "needs_review"
    assert judgement.doubts.select("file", "line").rows() == [("file0.csv", 2), ("file0.csv", 3)]


def test_no_value_in_km_is_given_where_too_many_mileages_are_in_doubt(warehouse, write):
    load(warehouse, two_wagons(write, f"10.10.2022;275000;{WORN}", "12.01.2023;30000;ПР"))
    assert gamma(warehouse, basis="km").withheld.key == "gamma.withheld.mileage"


def test_before_the_first_repair_the_two_counts_must_agree(warehouse, write):
    failures = [f"{number(at)};10.01.2020;10.10.2022;260000;{BROKEN};120000" for at in range(2)]
    repairs = [f"{number(at)};10.01.2020;12.01.2023;300000;ПР;" for at in range(10)]
    load(warehouse, write(HEADER + ";mileage_since_repair_km", *failures, *repairs), confirm=True)
    assert set(gamma(warehouse, **BY_KM).judgement.doubts["doubt"]) == {"mileage"}


def test_the_railways_count_is_a_reading_too(warehouse, write):
    counts = [f"{number(at)};05.10.2022;100000;60000" for at in range(2)]
    journal = two_wagons(write, f"10.10.2022;260000;{BROKEN}", "12.01.2023;300000;ПР")
    load(warehouse, journal, write("wagon;mileage_date;mileage_since_repair_km;left_km", *counts), confirm=True)
    assert set(gamma(warehouse, **BY_KM).judgement.doubts["doubt"]) == {"mileage"}
