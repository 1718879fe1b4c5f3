from collections import Counter
from pathlib import Path

import pytest

from pipelines.errors import RefusalError
from pipelines.intake.catalogue import read_catalogue
from pipelines.intake.spelling import skeleton
from tests.helpers import gamma

CATALOGUE = read_catalogue(Path("no corrections"))
ENTRIES = list(CATALOGUE.entries.values())


def test_it_covers_the_classifier_and_annex_zh():
    assert sum(entry.code.isdigit() for entry in ENTRIES) == 275
    assert {int(item) for entry in ENTRIES if entry.status == "accounted" for item in entry.annex.split()} == set(
        range(1, 43)
    )
    assert all(entry.failure_class for entry in ENTRIES if entry.role == "fault")
    assert {entry.code for entry in ENTRIES if entry.critical} == {
        "112",
        "114",
        "115",
        "118",
        "205",
        "217",
        "304",
        "340",
    }
    assert max(Counter(name for entry in ENTRIES for name in set(map(skeleton, entry.names))).values()) == 1


@pytest.mark.parametrize(
    ("said", "keys", "repair"),
    [
        (("TOHKИЙ ГPEБEHЬ", "", ""), ["102"], None),
        (("ТОНКИЙ ГРЕБ.", "", ""), ["102"], None),
        (("Трещина/излом подвески тормозного ба", "", ""), ["452"], None),
        (("Thin flange; Излом пружин", "", ""), ["102", "214"], None),
        (("102 гребень", "", ""), ["102"], None),
        (("214.0", "", ""), ["214"], None),
        (("сломана пружина, излом", "214; 914", "4"), ["214"], "unplanned"),
        (("102 Тонкий гребень / излом пружин", "", ""), ["102", "214"], None),
        (("Плановый ремонт (ДР)", "", ""), [], "depot"),
        (("", "", "1 - деповской"), [], "depot"),
        (("", "", "КР ВЧДр Тосно"), [], "overhaul"),
        (("", "205", "1"), ["205"], "depot"),
        (("", "571", ""), [], "overhaul"),
        (("", "572", "КР"), [], "overhaul"),
        (("KP", "", ""), [], "overhaul"),
        (("ПР", "", ""), [], "planned"),
        (("", "102", "7"), ["102"], "unknown"),
    ],
)
def test_meanings(said, keys, repair):
    meaning = CATALOGUE.meaning(*said)
    assert ([fault.key for fault in meaning.faults], meaning.repair) == (keys, repair)


@pytest.mark.parametrize(
    "said",
    [
        ("Трещина", "", ""),
        ("Трещина корпуса", "", ""),
        ("150 мм трещина", "", ""),
        ("", "999", ""),
        ("", "", "ТР-2"),
        ("?", "", ""),
        ("=1+1", "", ""),
    ],
)
def test_what_nobody_recognises_is_not_guessed(said):
    assert [fault.is_known for fault in CATALOGUE.meaning(*said).faults] == [False]


def test_corrections_take_effect_without_a_reload_and_can_be_removed(annex):
    annex.corrections.write_text("code;status\n452;НУ\n", encoding="cp1251")
    assert gamma(annex).reading.value == 35
    annex.corrections.write_text("code,status\n452,perhaps\n", encoding="utf-8")
    with pytest.raises(RefusalError, match=r"catalogue\.csv, line 2: .*status.*perhaps"):
        gamma(annex)
    annex.corrections.unlink()
    assert gamma(annex).reading.value == 29


@pytest.mark.parametrize(
    "said",
    [
        ("Трещина боковой рамы левой", "Тонкий гребень", ""),
        ("Лопнула рама", "102", ""),
        ("102 Тонкий гребень лопнула рама", "", ""),
    ],
)
def test_an_unknown_fault_beside_a_known_one_is_not_dropped(said):
    assert [fault.is_known for fault in CATALOGUE.meaning(*said).faults] == [True, False]
