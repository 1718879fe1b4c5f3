import pytest

from pipelines.analyses.records.history import read_load
from pipelines.errors import RefusalError
from tests.helpers import ANNEX_LINES, HEADER, SAMPLES, ask, english, gamma, load, query


def test_four_bad_rows(warehouse):
    stored = ask(warehouse, read_load, load(warehouse, SAMPLES / "four-bad-rows.csv").load_id)
    assert stored.quarantined.select("line", "cause", "cell").rows() == [
        (18, "unreadable", "31.02.2016"), (19, "before_build", "01.03.2013"), (20, "km_out_of_range", "-5"),
        (21, "empty", ""),
    ]  # fmt: skip
    assert (stored.gate["checked"].to_list(), stored.gate["unexpected"].sum()) == ([16, 16, 20], 0)
    assert "4 rows of this fleet have errors" in english(gamma(warehouse).notices)


def test_rows_that_are_rejected(warehouse, write):
    rows = {
        "60109469;03.01.2014;01.01.2099;1;ПР": "date_out_of_range",
        "60109469;03.01.2014;01.01.2015;1;": "nothing_happened",
        "60109469;03.01.2014;01.01.2015;1;Излом;пружин": "extra_cells",
        "60109469;03.01.2013;01.01.2015;1;102": "two_build_dates",
        "6,01E+07;03.01.2014;01.01.2015;1;102": "unreadable",
    }
    assert load(warehouse, write(*ANNEX_LINES, *rows)).quarantined["cause"].to_list() == list(rows.values())


def test_rows_that_only_warn(warehouse, write):
    register = write("wagon;build_date", "60109469;03.01.2014", "60101581;04.01.2014")
    rows = [
        "60109469;03.01.2014;01.01.2015;90000;102",
        "60109469;03.01.2014;01.02.2015;80000;102",
        "60109469;03.01.2014;01.03.2015;900000;102",
        "60101581;03.01.2014;01.03.2015;90000;102",
        "60109460;03.01.2014;01.03.2015;90000;102",
        "60101581;01.01.2013;01.03.2013;1;102",
    ]
    loaded = load(warehouse, write(HEADER, *rows), register)
    assert loaded.quarantined.select("line", "cause").rows() == [(7, "before_registered_build")]
    assert query(warehouse, "select line, cause from warnings order by all") == [
        (2, "mileage_falls"), (3, "mileage_falls"), (4, "mileage_implausible"), (5, "build_date_not_registered"),
        (6, "check_digit"), (6, "not_in_register"), (7, "build_date_not_registered"),
    ]  # fmt: skip


@pytest.mark.parametrize(
    ("date", "run_km", "is_doubted"),
    [("01.2017", 40_000, False), ("01.2017", 50_000, True), ("2017", 400_000, False), ("15.01.2017", 40_000, True)],
)
def test_a_wagon_may_run_for_all_of_the_month_or_year_that_dates_two_readings(
    warehouse, write, date, run_km, is_doubted
):
    """At 1,200 km a day, and with the margin of 10,000 km, a month allows 46,000 km."""
    rows = [f"60109469;03.01.2014;{date};{200_000 + run_km};ПР", f"60109469;03.01.2014;{date};200000;102"]
    assert ("implausible" in english(load(warehouse, write(HEADER, *rows)).warnings)) == is_doubted


def test_mileage_is_checked_against_earlier_loads(annex, write):
    assert "mileage falls" in english(load(annex, write(HEADER, "60109469;03.01.2014;01.03.2017;1000;102")).warnings)


def test_a_mostly_bad_file_is_refused_whole_with_the_files_beside_it(annex, write):
    before = annex.current()
    bad = write(
        HEADER, ANNEX_LINES[1], "60109469;03.01.2014;вчера;1;ПР", "60109469;03.01.2014;завтра;1;ПР", name="bad.csv"
    )
    with pytest.raises(RefusalError, match=r"bad\.csv: refused whole, because 2 of its 3 rows are bad.*line 3.*вчера"):
        load(annex, write("wagon;build_date", "60000007;01.01.2014"), bad)
    assert annex.current() == before
