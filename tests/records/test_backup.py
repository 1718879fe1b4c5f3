import errno
import itertools
import os
import shutil
import zipfile
from pathlib import Path
from types import SimpleNamespace

import pytest

from pipelines.errors import RefusalError
from pipelines.operations.records import inbox
from pipelines.operations.records.backup import back_up, restore
from pipelines.operations.records.decisions import Decision, decide_event
from pipelines.warehouse.store import Warehouse
from tests.helpers import ANNEX, SAMPLES, arrive, gamma, load, query, run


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


def test_no_damage_to_a_block_gets_into_a_backup(annex, tmp_path):
    """Each block of 256 kB is damaged in turn. A block that the database no longer uses may be."""
    target, sound, refused = tmp_path / "b.zip", annex.current().read_bytes(), 0
    back_up(annex, target)
    tables = everything(annex)[1]
    for at in range(3 * 4096 + 100, len(sound), 1 << 18):
        last = target.read_bytes()
        annex.current().write_bytes(sound[:at] + b"damage" + sound[at + 6 :])
        try:
            back_up(annex, target)
        except RefusalError as refusal:
            refused += "Could not read the warehouse" in str(refusal)
            assert target.read_bytes() == last
        else:
            restore(other := Warehouse(tmp_path / str(at)), target, replaces=False)
            assert everything(other)[1] == tables
    assert refused >= 2


def test_a_backup_that_does_not_read_back_replaces_nothing(annex, tmp_path, monkeypatch):
    back_up(annex, tmp_path / "b.zip")
    last = (tmp_path / "b.zip").read_bytes()
    monkeypatch.setattr(
        "pipelines.operations.records.backup.sync", lambda path: path.write_bytes(last[:99] + b"??" + last[101:])
    )
    with pytest.raises(RefusalError, match="does not read back"):
        back_up(annex, tmp_path / "b.zip")
    assert ((tmp_path / "b.zip").read_bytes(), list(tmp_path.glob(".*.part"))) == (last, [])


def test_an_unreadable_file_is_named_and_does_not_stop_a_backup(annex, home, tmp_path):
    (arrive(home, "a/j.csv", b"x").parent / "lost.csv").symlink_to(home / "nowhere")
    result = run("backup", tmp_path / "b.zip")
    assert (result.exit_code, "lost.csv" in result.stderr) == (1, True)
    assert "inbox/a/j.csv" in zipfile.ZipFile(tmp_path / "b.zip").namelist()


def test_a_restore_that_fails_at_any_rename_is_all_or_nothing(annex, home, tmp_path, monkeypatch):
    arrive(home, "a/waiting.csv", b"x")
    back_up(annex, tmp_path / "b.zip")
    restored = everything(annex)
    shutil.rmtree(home / "inbox")
    annex.corrections.write_text("code,status\n107,accounted\n")
    load(annex, ANNEX, fleet="second")
    before, ends = everything(annex), []
    for fails_at in itertools.count():
        copy, calls = Warehouse(shutil.copytree(home, tmp_path / str(fails_at))), itertools.count()

        def rename(source, place, calls=calls, fails_at=fails_at):
            if next(calls) >= fails_at:
                raise OSError(errno.ENOSPC, "No space left on device")
            os.rename(source, place)  # noqa: PTH104
            return Path(place)

        with monkeypatch.context() as patch:
            patch.setattr(Path, "replace", rename)
            patch.setattr(Path, "rename", rename)
            try:
                restore(copy, tmp_path / "b.zip", replaces=True)
                break
            except RefusalError as refusal:
                ends.append(refusal.message.key)
        assert everything(copy) == {"store.write_failed": before, "store.restore_unfinished": restored}[ends[-1]]
    assert (everything(copy), len(set(ends))) == (restored, 2)


def test_the_space_check_counts_the_upgrade_and_what_is_saved_first(annex, tmp_path, monkeypatch):
    back_up(annex, tmp_path / "b.zip")
    monkeypatch.setattr(shutil, "disk_usage", lambda _: SimpleNamespace(free=3 * annex.current().stat().st_size - 1))
    with pytest.raises(RefusalError, match="MB are free"):
        restore(annex, tmp_path / "b.zip", replaces=True)


def test_a_restore_keeps_the_inboxs_order_and_overwrites_no_newer_file(annex, home, tmp_path):
    written = arrive(home, "a/export.csv", b"old", 7200).stat().st_mtime_ns
    back_up(annex, tmp_path / "b.zip")
    newer = arrive(home, "a/export.csv", b"new")
    restore(annex, tmp_path / "b.zip", replaces=True)
    older = newer.with_name("export (2).csv")
    assert (newer.read_bytes(), older.read_bytes(), older.stat().st_mtime_ns) == (b"new", b"old", written)


def test_a_backup_takes_in_a_fleets_linked_folder(annex, home, tmp_path):
    share = arrive(tmp_path, "j.csv", b"x").parent
    (home / "inbox").mkdir()
    (home / "inbox" / "a").symlink_to(share)
    back_up(annex, tmp_path / "b.zip")
    (share / "j.csv").unlink()
    restore(annex, tmp_path / "b.zip", replaces=True)
    assert (share / "j.csv").read_bytes() == b"x"
