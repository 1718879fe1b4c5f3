"""A backup: one ZIP file with the current warehouse and everything else in the data folder."""

import json
import shutil
import tempfile
import zipfile
import zlib
from contextlib import suppress
from pathlib import Path

from pipelines import __version__
from pipelines.errors import RefusalError
from pipelines.intake.definitions.settings import SETTINGS
from pipelines.operations.inbox import LOG, ORIGINALS, REFUSED, STATUS, free_name
from pipelines.warehouse.store import Warehouse, replacing

_FORMAT = 1
_MANIFEST, _DATABASE = "wagonlife-backup.json", "warehouse.duckdb"
_KEPT = ("catalogue.csv", SETTINGS, LOG, STATUS, ORIGINALS, REFUSED, "inbox")


def _kept_files(home: Path) -> list[Path]:
    return [path for name in _KEPT for path in (home / name, *sorted((home / name).rglob("*"))) if path.is_file()]


def back_up(warehouse: Warehouse, target: Path) -> int:
    """Returns the number of files in it. Writers wait meanwhile; readers do not."""
    if warehouse.current() is None:
        raise RefusalError("store.empty")
    if target.is_file() and target.stat().st_size and not _is_backup(target):
        raise RefusalError("store.would_overwrite", file=str(target))
    with warehouse.locked(), replacing(target) as draft:
        current = warehouse.current()
        assert current is not None
        with zipfile.ZipFile(draft, "w", zipfile.ZIP_DEFLATED, compresslevel=1, strict_timestamps=False) as archive:
            archive.writestr(_MANIFEST, json.dumps({"format": _FORMAT, "program": __version__, "data": current.stem}))
            archive.write(current, _DATABASE)
            for path in _kept_files(warehouse.home):
                name = path.relative_to(warehouse.home).as_posix()
                archive.write(path, name.encode(errors="backslashreplace").decode().replace("\\", "_"))
            return len(archive.namelist()) - 1


def _is_backup(path: Path) -> bool:
    with suppress(zipfile.BadZipFile), zipfile.ZipFile(path) as archive:
        return _MANIFEST in archive.namelist()
    return False


def restore(warehouse: Warehouse, source: Path, *, replaces: bool) -> Path | None:
    """Make a backup the current state. What it replaces is itself backed up first, and that file is returned."""
    warehouse.require_right()
    is_occupied = (warehouse.folder / "CURRENT").exists() or any(warehouse.folder.glob("*.duckdb"))
    if is_occupied and not replaces:
        raise RefusalError("store.not_empty", path=str(warehouse.home))
    warehouse.home.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=warehouse.home, prefix=".restore-") as name:
        unpacked = Warehouse(Path(name))
        _unpack(source, unpacked.home)
        # Open and upgrade it apart, so that a backup which cannot be used changes nothing here.
        with unpacked.locked(), unpacked.next_version(unpacked.home / _DATABASE):
            pass
        saved = _save_present_state(warehouse) if is_occupied else None
        with warehouse.locked():
            warehouse.corrections.unlink(missing_ok=True)
            for path in _kept_files(unpacked.home):
                place = warehouse.home / path.relative_to(unpacked.home)
                if place == warehouse.home / SETTINGS and place.exists():
                    continue  # An old list of analysts must not give back rights that were taken away.
                place.parent.mkdir(parents=True, exist_ok=True)
                path.replace(place)
            with warehouse.next_version(unpacked.current()):
                pass
    return saved


def _save_present_state(warehouse: Warehouse) -> Path:
    try:
        saved = free_name(warehouse.home / "before-restore.zip")
        back_up(warehouse, saved)
    except (RefusalError, FileNotFoundError):  # A damaged warehouse is set aside as it is.
        saved = Path(shutil.move(warehouse.folder, free_name(warehouse.home / "warehouse-damaged")))
    return saved


def _unpack(source: Path, folder: Path) -> None:
    try:
        with zipfile.ZipFile(source) as archive:
            if json.loads(archive.read(_MANIFEST))["format"] > _FORMAT:
                raise RefusalError("store.backup_newer", file=source.name)
            if sum(member.file_size for member in archive.infolist()) > shutil.disk_usage(folder).free:
                raise RefusalError("store.no_room", path=str(folder.parent))
            archive.getinfo(_DATABASE)
            archive.extractall(folder)
    except (zipfile.BadZipFile, zlib.error, KeyError, ValueError, TypeError, EOFError) as error:
        raise RefusalError("store.not_a_backup", file=source.name, cause=str(error)) from error
