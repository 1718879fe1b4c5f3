"""Nobody watches the weekly refresh, so nothing may hold it for ever or mislead its readers."""

import datetime as dt
import os
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

from pipelines.operations.records import arrivals, inbox
from pipelines.operations.records.refresh_status import last_refresh
from pipelines.quality import gate_process
from pipelines.warehouse import locks
from tests.helpers import ANNEX, arrive, english, run_json
from tests.intake.test_other_programs import foxpro
from tests.records.test_refresh import journal, mileages, refresh

YEAR_SECONDS = 365 * 86400
HANGS = "import time; time.sleep(600)"


@pytest.fixture(autouse=True)
def _no_watching(monkeypatch):
    monkeypatch.setattr(arrivals, "_WATCH_SECONDS", 0)


def test_a_file_dated_a_year_ahead_holds_back_no_correction(warehouse, home):
    arrive(home, "a/ahead.csv", journal(100000), -YEAR_SECONDS)
    refresh(warehouse)
    arrive(home, "a/correction.csv", journal(110000), 0)
    assert (refresh(warehouse).problems, mileages(warehouse)) == ([], {"a": 110000})
    with warehouse.write() as session:  # As schema 7 stored such a date.
        session.execute("update loads set written_at = $ahead", ahead=dt.datetime.now() + dt.timedelta(365))
    arrive(home, "a/later.csv", journal(120000), 0)
    assert (refresh(warehouse).problems, mileages(warehouse)) == ([], {"a": 120000})


def test_a_gate_that_hangs_is_stopped_and_the_file_stays(warehouse, home, monkeypatch):
    hanging = subprocess.Popen([sys.executable, "-c", HANGS], stdin=subprocess.PIPE, stdout=subprocess.PIPE)
    path = arrive(home, "a/j.csv", journal(100000))
    with monkeypatch.context() as patch:
        patch.setattr(gate_process, "_workers", [hanging])
        patch.setattr(gate_process, "_LIMIT_SECONDS", 0)
        assert "The quality gate gave no answer" in english(refresh(warehouse).problems)
    assert (hanging.poll() is not None, path.exists(), warehouse.current()) == (True, True, None)
    assert (refresh(warehouse).problems, mileages(warehouse)) == ([], {"a": 100000})


@pytest.mark.skipif(os.name == "nt", reason="sends a POSIX signal")
def test_ctrl_c_ends_a_load_whose_gate_hangs(annex, tmp_path):
    asked, worker = tmp_path / "asked", tmp_path / "worker.py"
    worker.write_text(f"import sys; sys.stdin.buffer.read(1); open({str(asked)!r}, 'w'); {HANGS}")
    program = f"from pipelines.quality import gate_worker; gate_worker.__file__ = {str(worker)!r}\n"
    program += "import signal; signal.signal(signal.SIGINT, signal.default_int_handler)\n"
    program += "from pipelines.cli.main import app; app()"
    version = annex.current()
    with subprocess.Popen([sys.executable, "-c", program, "load", ANNEX, "--fleet", "new"]) as loading:
        while not asked.exists() and loading.poll() is None:
            time.sleep(0.05)
        loading.send_signal(signal.SIGINT)
        try:
            assert loading.wait(60) != 0
        finally:
            loading.kill()
    assert (asked.exists(), annex.current()) == (True, version)


def test_a_refresh_does_not_wait_for_ever_for_another(warehouse, home, monkeypatch):
    monkeypatch.setattr(locks, "_WAIT_SECONDS", 0.1)
    with inbox.no_other_refresh(home):
        assert "Another refresh" in english(refresh(warehouse).problems)
    assert "Another refresh" in english(last_refresh(home).problems_of("any"))


@pytest.mark.parametrize(("code", "says"), [(32, "was open at the last refresh too"), (5, "could not be moved")])
def test_windows_tells_an_open_file_from_one_that_may_not_be_renamed(warehouse, home, monkeypatch, code, says):
    def refusing(*_):
        error = PermissionError(13, "Access is denied")
        error.winerror = code
        raise error

    def copying(path, place):
        shutil.copyfile(path, place)
        refusing()

    arrive(home, "a/j.csv", journal(100000))
    monkeypatch.setattr(arrivals, "_IS_WINDOWS", True)
    monkeypatch.setattr(Path, "rename", refusing)
    monkeypatch.setattr(shutil, "move", copying)
    first, second = refresh(warehouse), refresh(warehouse)
    assert (len(first.loads), says in english(second.problems)) == (int(code == 5), True)
    assert list(home.glob("originals/*/*")) == []


def test_a_refused_file_is_urgent_for_its_own_fleet_only(annex, home):
    arrive(home, "North/good.csv", ANNEX.read_bytes(), 7200)
    arrive(home, "north/bad.csv", b"nothing")
    refresh(annex)
    said = {fleet: str(run_json("overview", "--fleet", fleet)["attention"]) for fleet in ("main", "North")}
    assert {fleet: "bad.csv" in text for fleet, text in said.items()} == {"main": False, "North": True}


def test_a_dbase_tables_own_files_leave_the_inbox_with_it(warehouse, home):
    (home / "inbox/a").mkdir(parents=True)
    foxpro(home / "inbox/a")
    run = refresh(warehouse)
    assert ([one.rows_read for one in run.loads], run.problems) == ([2], [])
    assert sorted(path.name for path in home.glob("originals/a/*")) == ["J.DBF", "J.FPT", "J.IDX"]
