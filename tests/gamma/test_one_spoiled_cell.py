"""A journal that does not conform never conforms with one cell blanked or garbled. All journals are simulated."""

import itertools
import random

import pytest

from pipelines.analyses.selection import Selection
from pipelines.errors import RefusalError
from tests.helpers import gamma, load, many_fleets

HEADER = "wagon;build_date;event_date;mileage_km;fault;failure_class;is_dangerous;release_date"
CASES = 20
GARBLES = ("", "#ЗНАЧ!", "3l.O6", "60100022")


def number(index):
    digits = f"601{index:04}"
    total = sum(sum(divmod(int(digit) * (2 - place % 2), 10)) for place, digit in enumerate(digits))
    return f"{digits}{-total % 10}"


def row(index, date, km, fault, kind="", dangerous="нет", release=""):
    return [number(index), "10.01.2020", date, str(km), fault, kind, dangerous, release]


def repaired(*indexes):
    return [row(index, "12.01.2023", 300_000, "ПР", release="20.01.2023") for index in indexes]


MADE = "производственный"
WORN = [row(index, "01.06.2020", 40_000, "Тонкий гребень", "деградационный") for index in (5, 6, 7)]
EARLY = row(1, "10.01.2021", 100_000, "Излом пружин", MADE)
YEARS, KM = {"required_years": 3}, {"required_km": 250_000, "basis": "km"}
# The deciding row, the others, and the requirement. Each fails by that row alone: N − K is 1.
JOURNALS = {
    "an early failure": (row(2, "30.06.2021", 150_000, "205", MADE), [EARLY, *repaired(*range(1, 20))], YEARS),
    "a wagon's only row": (row(2, "30.06.2021", 150_000, "214", MADE), [EARLY, *repaired(1, *range(3, 11))], KM),
    "a failure by its class": (
        row(2, "30.06.2021", 150_000, "443", "конструктивный"),
        [EARLY, *repaired(*range(1, 11))],
        YEARS,
    ),
    "a dangerous failure": (row(2, "30.06.2021", 150_000, "205", MADE, "да"), repaired(*range(1, 11)), YEARS),
    "found in repair": (row(2, "15.01.2023", 300_000, "205", MADE, "да"), repaired(*range(1, 11)), YEARS),
    "the repair it was found in": (
        repaired(2)[0],
        [row(2, "15.01.2023", 300_000, "205", MADE, "да"), *repaired(1, *range(3, 11))],
        YEARS,
    ),
    "an early repair": (row(2, "30.06.2021", 150_000, "ПР"), [EARLY, *repaired(1, *range(3, 11))], YEARS),
}
SPOILED = random.Random(12).sample(list(itertools.product(JOURNALS, range(8), GARBLES)), CASES)
WHOLE = [(name, None, None) for name in JOURNALS]


@pytest.fixture(scope="module")
def journals(tmp_path_factory):
    folder, files = tmp_path_factory.mktemp("spoiled"), []
    for name, column, garble in WHOLE + SPOILED:
        deciding, others, _ = JOURNALS[name]
        spoiled = [garble if index == column else cell for index, cell in enumerate(deciding)]
        path = folder / f"{len(files)}.csv"
        path.write_text("\n".join([HEADER, *map(";".join, [*WORN, spoiled, *others])]), encoding="utf-8")
        files.append((f"{name} {column} {garble}", path))
    return many_fleets(folder / "home", files)


def verdict(journals, name, column, garble):
    try:
        return gamma(journals, Selection(f"{name} {column} {garble}".strip()), **JOURNALS[name][2]).judgement.verdict
    except RefusalError as refusal:
        return refusal.message.key


@pytest.mark.parametrize("case", WHOLE, ids=JOURNALS)
def test_the_whole_journal_does_not_conform(journals, case):
    assert verdict(journals, *case) == "does_not_conform"


@pytest.mark.parametrize("case", SPOILED, ids=ascii)
def test_a_spoiled_cell_does_not_pass_it(journals, case):
    assert verdict(journals, *case) in ("does_not_conform", "needs_review", "gamma.some_lack_mileage")


def test_a_large_sound_fleet_bears_a_few_bad_rows_and_no_more(warehouse, write):
    """N − K is 20. Fifteen wagons fail early, so five rows in doubt can be borne, and a sixth cannot."""
    failures = [row(index, "10.01.2021", 100_000, "214") for index in range(1, 16)]
    bad = [
        row(21, "31.06.2021", 150_000, "214"),
        row(22, "30.06.2021", -5, "205"),
        row(23, "30.06.2021", 150_000, "загадка"),
        ["?", *row(24, "30.06.2021", 150_000, "214")[1:]],
        row(25, "", 150_000, "214"),
        *(row(index, "31.06.2021", 150_000, "Тонкий гребень") for index in range(30, 40)),
        row(41, "30.06.2024", -5, "214"),
    ]
    load(warehouse, write(HEADER, *map(";".join, [*failures, *bad, *repaired(*range(1, 201))])), confirm=True)
    assert gamma(warehouse, **YEARS).judgement.verdict == "conforms"
    load(warehouse, write(HEADER, ";".join(row(26, "30.06.2021", 150_000, "тайна"))))
    judgement = gamma(warehouse, **YEARS).judgement
    assert (judgement.verdict, judgement.doubts["line"].to_list()) == ("needs_review", [17, 18, 19, 20, 21, 2])
