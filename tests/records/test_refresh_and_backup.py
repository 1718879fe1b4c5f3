import json
import os
import shutil
import subprocess

import pytest

from pipelines.errors import RefusalError
from pipelines.operations import inbox
from pipelines.operations.backup import back_up, restore
from pipelines.operations.decisions import Decision, decide_event
from pipelines.warehouse.store import Warehouse
from tests.helpers import ANNEX, ANNEX_LINES, PROGRAM, SAMPLES, gamma, load, query


def arrive(home, name, content, age_seconds=3600):
    path = home / "inbox" / name
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content)
    os.utime(path, (path.stat().st_mtime - age_seconds,) * 2)
    return path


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
    monkeypatch.setattr(inbox.time, "sleep", lambda _: path.write_bytes(ANNEX.read_bytes()))
    assert inbox.refresh(warehouse, None, "cron", "en").skipped == ["a/j.csv"]
    monkeypatch.setattr(inbox.time, "sleep", lambda _: None)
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
    assert inbox.last_refresh(home)[1]


def everything(warehouse):
    tables = [name for (name,) in query(warehouse, "select table_name from duckdb_tables() order by 1")]
    files = {path.relative_to(warehouse.home): path.read_bytes() for path in warehouse.home.rglob("*.csv")}
    return files, {name: query(warehouse, f"select * from {name} order by all") for name in tables}


def test_backup_and_restore_round_trip_everything(annex, home, tmp_path):
    arrive(home, "other/j.csv", (SAMPLES / "four-bad-rows.csv").read_bytes())
    inbox.refresh(annex, None, "cron", "en")
    annex.corrections.write_text("code,status\n107,accounted\n")
    decide_event(annex, 1, 3, Decision("Commission", "act", is_dangerous=True))
    back_up(annex, tmp_path / "b.zip")
    other = Warehouse(tmp_path / "elsewhere")
    restore(other, tmp_path / "b.zip", replaces=False)
    assert everything(other) == everything(annex)


def test_restore_never_destroys_what_is_there(annex, tmp_path):
    back_up(annex, tmp_path / "b.zip")
    load(annex, ANNEX, fleet="second")
    with pytest.raises(RefusalError, match="--replace"):
        restore(annex, tmp_path / "b.zip", replaces=False)
    (tmp_path / "cut.zip").write_bytes((tmp_path / "b.zip").read_bytes()[:-200])
    with pytest.raises(RefusalError, match="is damaged"):
        restore(annex, tmp_path / "cut.zip", replaces=True)
    saved = restore(annex, tmp_path / "b.zip", replaces=True)
    assert query(annex, "select count(*) from fleets") == [(1,)]
    restore(annex, saved, replaces=True)
    assert query(annex, "select count(*) from fleets") == [(2,)]


def test_restore_does_not_bring_back_a_removed_analyst(annex, home, tmp_path):
    (home / "settings.toml").write_text('[access]\nanalysts = ["anna"]')
    back_up(annex, tmp_path / "b.zip")
    (home / "settings.toml").write_text("[access]")
    restore(annex, tmp_path / "b.zip", replaces=True)
    restore(Warehouse(tmp_path / "new"), tmp_path / "b.zip", replaces=False)
    assert ["anna" in (folder / "settings.toml").read_text() for folder in (home, tmp_path / "new")] == [False, True]


def test_restore_mends_a_damaged_warehouse(annex, tmp_path):
    back_up(annex, tmp_path / "b.zip")
    shutil.copyfile(ANNEX, annex.current())
    with pytest.raises(RefusalError, match="Restore a backup"):
        gamma(annex)
    restore(annex, tmp_path / "b.zip", replaces=True)
    assert gamma(annex).reading.value == 29


def test_a_backup_replaces_only_a_backup(annex, tmp_path, write):
    for _ in range(2):
        back_up(annex, tmp_path / "b.zip")
    with pytest.raises(RefusalError, match="is not a backup"):
        back_up(annex, write("a journal"))
