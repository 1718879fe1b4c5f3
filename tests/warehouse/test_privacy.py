"""What other accounts can read in the data folder."""

import os
import stat
from pathlib import Path

import pytest

from dashboard.key import issue_link
from tests.helpers import ANNEX, arrive, query, run, run_json

pytestmark = pytest.mark.skipif(os.name == "nt", reason="Windows has no such permissions")


@pytest.fixture(autouse=True)
def _with_the_usual_umask():
    before = os.umask(0o022)
    yield
    os.umask(before)


def mode(path):
    return stat.S_IMODE(path.stat().st_mode)


def open_to_others(home):
    """The names of the entries that another account can read or enter. A lock is an empty file."""
    return [path.name for path in home.iterdir() if mode(path) & 0o077 and path.suffix != ".lock"]


@pytest.mark.parametrize("first_step", ["load", "refresh", "restore", "dashboard"])
def test_a_new_data_folder_is_private_however_it_is_made(annex, tmp_path, monkeypatch, first_step):
    run_json("backup", tmp_path / "backup.zip")
    new = tmp_path / "not yet" / "there"
    monkeypatch.setenv("WAGONLIFE_HOME", str(new))
    steps = {
        "load": lambda: run_json("load", ANNEX),
        "refresh": lambda: run_json("refresh"),
        "restore": lambda: run_json("restore", tmp_path / "backup.zip"),
        "dashboard": lambda: issue_link(new, "http://127.0.0.1:8501"),
    }
    steps[first_step]()
    assert mode(new) == 0o700


def test_a_folder_made_beforehand_keeps_its_permissions_and_shows_no_records(home, tmp_path, monkeypatch):
    home.mkdir()
    arrive(home, "main/journal.csv", ANNEX.read_bytes())
    arrive(home, "main/letter.csv", b"no table")
    run("refresh")
    issue_link(home, "http://127.0.0.1:8501")
    run_json("backup", tmp_path / "backup.zip")
    assert {"warehouse", "originals", "refused", "refresh.log", "key"} <= {path.name for path in home.iterdir()}
    assert (mode(home), open_to_others(home), mode(tmp_path / "backup.zip")) == (0o755, ["inbox"], 0o600)

    other = tmp_path / "other"
    other.mkdir()
    monkeypatch.setenv("WAGONLIFE_HOME", str(other))
    run_json("restore", tmp_path / "backup.zip")
    run_json("restore", tmp_path / "backup.zip", "--replace")
    assert {"warehouse", "originals", "before-restore.zip"} <= {path.name for path in other.iterdir()}
    assert (mode(other), open_to_others(other)) == (0o755, [])


def test_a_warehouse_that_was_shared_stays_shared(annex):
    annex.folder.chmod(0o750)
    with annex.write():
        pass
    assert (mode(annex.folder), mode(annex.current())) == (0o750, 0o644)


def test_temporary_copies_are_private(annex):
    [(spill,)] = query(annex, "select current_setting('temp_directory')")
    with annex.rehearse() as session:
        copy = session.execute("select path from duckdb_databases() where path is not null")[0][0]
        assert (mode(Path(spill)), mode(Path(copy).parent)) == (0o700, 0o700)
