import json
import os
import subprocess
import time
import zipfile
from unittest.mock import Mock

import duckdb
import pytest

from pipelines.errors import RefusalError
from pipelines.operations.records import inbox, loading
from pipelines.operations.records.refresh_status import last_refresh
from tests.helpers import ANNEX, ANNEX_LINES, HEADER, PROGRAM, SAMPLES, arrive, english, gamma, load, query, run


def test_refresh_under_crons_bare_environment(warehouse, home):
    arrive(home, "Север/week1.csv", "\n".join(ANNEX_LINES[:9]).encode("cp1251"), 7200)
    arrive(home, "Север/bad.csv", (SAMPLES / "no-date-column.csv").read_bytes(), 5000)
    arrive(home, "Север/week2.csv", ANNEX.read_bytes())
    arrive(home, "Север/week3.csv.part", b"wagon")

    def cron():
        environment = {"PATH": "/usr/bin:/bin", "WAGONLIFE_HOME": str(home)}
        return subprocess.run(
            [PROGRAM, "refresh", "--json"],
            env=environment,
            cwd="/",
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
        )

    first = cron()
    answer = json.loads(first.stdout)
    assert (first.returncode, answer["rows_added"], answer["rows_known"], answer["skipped"]) == (
        1,
        16,
        8,
        ["Север/week3.csv.part"],
    )
    assert "bad.csv, line 1" in first.stderr
    assert (home / "originals/Север/week2.csv").read_bytes() == ANNEX.read_bytes()
    assert "не хватает столбца" in (home / "refused/Север/bad.csv.reason.txt").read_text(encoding="utf-8")
    assert "REFUSED: bad.csv" in (home / "refresh.log").read_text(encoding="utf-8")
    assert (gamma(warehouse).scope.fleet.name, gamma(warehouse).reading.value) == ("Север", 29)
    assert cron().returncode == 0


def test_a_file_that_is_still_growing_waits(warehouse, home, monkeypatch):
    path = arrive(home, "a/j.csv", ANNEX.read_bytes()[:400], 0)
    monkeypatch.setattr(time, "sleep", lambda _: path.write_bytes(ANNEX.read_bytes()))
    assert inbox.refresh(warehouse, None, "cron", "en").skipped == ["a/j.csv"]
    monkeypatch.setattr(time, "sleep", lambda _: None)
    assert inbox.refresh(warehouse, None, "cron", "en").loads[0].rows_added == 16


@pytest.mark.skipif(not os.path.isdir("/proc"), reason="needs Linux's /proc")  # noqa: PTH112
def test_a_file_that_a_stalled_writer_holds_open_waits(warehouse, home):
    with arrive(home, "a/j.csv", ANNEX.read_bytes()).open("ab"):
        assert inbox.refresh(warehouse, None, "cron", "en").skipped == ["a/j.csv"]


def test_a_fault_of_the_warehouse_does_not_condemn_a_sound_file(annex, home):
    path = arrive(home, "main/j.csv", ANNEX.read_bytes())
    annex.corrections.write_text("code,colour\n102,red")
    assert "colour" in inbox.refresh(annex, None, "cron", "en").failure.text("en")
    assert path.exists()
    assert last_refresh(home).problems_of("another")


def journal(mileage):
    return f"{HEADER}\n60109469;03.01.2014;05.08.2015;{mileage};тонкий гребень\n".encode()


def mileages(warehouse):
    return dict(query(warehouse, "select name, mileage_km from events inner join fleets using (fleet_id)"))


def refresh(warehouse):
    return inbox.refresh(warehouse, None, "cron", "en")


@pytest.mark.skipif(not os.path.isdir("/proc"), reason="needs Linux's /proc")  # noqa: PTH112
def test_a_correction_waits_for_an_older_open_file_even_if_that_is_saved_again(warehouse, home):
    old = arrive(home, "A/old.csv", journal(100000), 7200)
    arrive(home, "a/correction.csv", journal(110000))
    arrive(home, "b/other.csv", journal(120000))
    with old.open("ab"):
        first, second = refresh(warehouse), refresh(warehouse)
    assert (first.skipped, first.problems) == (["A/old.csv", "a/correction.csv"], [])
    assert "A/old.csv was open at the last refresh too" in english(second.problems)
    assert mileages(warehouse) == {"b": 120000}
    arrive(home, "A/old.csv", journal(100000), 100)
    assert refresh(warehouse).problems == []
    assert mileages(warehouse) == {"A": 110000, "b": 120000}
    arrive(home, "A/old.csv", journal(130000), 90)  # A new file of that name has a place of its own.
    assert (refresh(warehouse).problems, mileages(warehouse)["A"]) == ([], 130000)


def test_an_old_file_that_arrives_late_does_not_overwrite_a_correction(warehouse, home):
    arrive(home, "a/correction.csv", journal(110000))
    refresh(warehouse)
    arrive(home, "a/old.csv", journal(100000), 7200)
    assert "old.csv, line 2: this file is older than correction.csv" in english(refresh(warehouse).problems)
    assert mileages(warehouse) == {"a": 110000}


def test_an_unreadable_file_is_named_and_holds_only_its_own_fleet(warehouse, home):
    arrive(home, "a/later.csv", journal(110000))
    arrive(home, "b/other.csv", journal(120000))
    (home / "inbox/a/lost.csv").symlink_to(home / "nowhere")
    said = english(refresh(warehouse).problems)
    assert ("a/lost.csv was not loaded" in said, "disk full" in said) == (True, False)
    assert mileages(warehouse) == {"b": 120000}
    (home / "inbox/a/lost.csv").unlink()
    assert (refresh(warehouse).problems, mileages(warehouse)["a"]) == ([], 110000)


def test_a_folder_that_cannot_be_listed_is_named(warehouse, home, monkeypatch):
    closed, scandir = arrive(home, "a/j.csv", journal(110000)).parent, os.scandir

    def refusing(path):
        if str(path) == str(closed):
            raise PermissionError(13, "Permission denied", str(path))
        return scandir(path)

    monkeypatch.setattr(os, "scandir", refusing)
    assert f"Permission denied. {closed}" in english(refresh(warehouse).problems)


@pytest.mark.parametrize("error", [MemoryError(), duckdb.OutOfMemoryException("could not allocate block")])
def test_a_lack_of_memory_does_not_condemn_a_sound_file(warehouse, home, monkeypatch, error):
    paths = [arrive(home, "a/1.csv", journal(100000), 7200), arrive(home, "a/2.csv", journal(110000))]
    monkeypatch.setattr(loading, "check_table", Mock(side_effect=error))
    assert "a/1.csv was not loaded" in (said := english(refresh(warehouse).problems))
    assert "not enough memory" in said
    assert ([path.exists() for path in paths], (home / "refused").exists()) == ([True, True], False)


def test_a_folder_finds_its_fleet_whatever_its_case_and_stored_names_keep_working(annex, home):
    with annex.write() as session:
        session.execute("update fleets set name = 'Север: полувагоны'")
    arrive(home, "север_ ПОЛУВАГОНЫ/j.csv", journal(110000))
    assert [one.fleet for one in refresh(annex).loads] == ["Север: полувагоны"]
    assert load(annex, ANNEX, fleet="Север: полувагоны").fleet == "Север: полувагоны"


@pytest.mark.parametrize("name", ["a/b", "what?", "CON", "nul.txt", "end.", ".hidden", 'ООО "Север"'])
def test_a_new_fleets_name_must_suit_a_windows_folder(warehouse, name):
    with pytest.raises(RefusalError, match="Windows folder"):
        load(warehouse, ANNEX, fleet=name)


def test_a_good_run_gives_cron_nothing_to_mail(home):
    arrive(home, "a/j.csv", journal(110000))
    result = run("refresh")
    assert (result.exit_code, result.stderr, "Loaded: 1" in result.stdout) == (0, "", True)


def test_an_old_file_does_not_overwrite_a_correction_made_by_hand(warehouse, home, write):
    for mileage in (100000, 110000):
        load(warehouse, write(journal(mileage).decode()), fleet="a")
    arrive(home, "a/old.csv", journal(100000) + b"\n\n")
    assert "this file is older than" in english(refresh(warehouse).problems)
    assert mileages(warehouse) == {"a": 110000}


def test_the_files_of_a_zip_take_effect_in_the_order_of_their_days(warehouse, tmp_path):
    with zipfile.ZipFile(tmp_path / "both.zip", "w") as archive:
        archive.writestr(zipfile.ZipInfo("01.12.2025.csv", (2025, 12, 1, 9, 0, 0)), journal(110000))
        archive.writestr(zipfile.ZipInfo("24.11.2025.csv", (2025, 11, 24, 9, 0, 0)), journal(100000))
    load(warehouse, tmp_path / "both.zip")
    assert mileages(warehouse) == {"main": 110000}
