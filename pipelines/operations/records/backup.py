"""A backup: one ZIP file with the current warehouse and everything else in the data folder."""

import filecmp
import json
import os
import shutil
import time
import zipfile
import zlib
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from pipelines import __version__
from pipelines.errors import RefusalError, explain
from pipelines.intake.catalogue import read_catalogue
from pipelines.intake.definitions.settings import SETTINGS
from pipelines.messages import Message
from pipelines.operations.records.arrivals import PLACES, files_in
from pipelines.operations.records.inbox import INBOX, LOG, ORIGINALS, REFUSED, no_other_refresh
from pipelines.operations.records.refresh_status import STATUS
from pipelines.warehouse.files import PRIVATE_FILE, free_name, make_private_folder, replacing, sync
from pipelines.warehouse.store import Warehouse, verify

_FORMAT = 1
_MANIFEST, _DATABASE = "wagonlife-backup.json", "warehouse.duckdb"
_FILES, _FOLDERS = ("catalogue.csv", SETTINGS, LOG, STATUS, PLACES), (ORIGINALS, REFUSED, INBOX)


@dataclass(frozen=True)
class Backup:
    """`left_out` says which files could not be read."""

    files: int
    left_out: list[Message]


def back_up(warehouse: Warehouse, target: Path) -> Backup:
    """An earlier backup is replaced only by one that is known to restore. Writers wait meanwhile; readers do not."""
    if warehouse.current() is None:
        raise RefusalError("store.empty")
    if target.is_file() and target.stat().st_size and not _is_backup(target):
        raise RefusalError("store.would_overwrite", file=str(target))
    with no_other_refresh(warehouse.home), warehouse.locked():
        return _write(warehouse, target)


def _write(warehouse: Warehouse, target: Path) -> Backup:
    current = warehouse.current()
    if current is None:
        raise RefusalError("store.empty")
    verify(current)
    read_catalogue(warehouse.corrections)  # A restore has to read it.
    paths, errors = _kept_files(warehouse.home)
    written = {}
    with replacing(target, f"wagonlife-{zlib.crc32(bytes(warehouse.home.resolve())):x}") as draft:
        draft.touch(PRIVATE_FILE)
        with zipfile.ZipFile(draft, "w", zipfile.ZIP_DEFLATED, compresslevel=1, strict_timestamps=False) as archive:
            archive.write(current, _DATABASE)
            for path in paths:
                name = path.relative_to(warehouse.home).as_posix()
                name = name.encode(errors="backslashreplace").decode().replace("\\", "_")
                if path.resolve() not in (target.resolve(), draft.resolve()):
                    written[name] = path.stat().st_mtime_ns  # The inbox's order, which a zip keeps too roughly.
                    archive.write(path, name)
            about = {"format": _FORMAT, "program": __version__, "data": current.stem, "written": written}
            archive.writestr(_MANIFEST, json.dumps(about))
        sync(draft)
        if not _reads_back(draft):
            raise RefusalError("store.backup_unsound", file=str(target))
    return Backup(len(written) + 1, [Message("store.left_out", cause=explain(error)) for error in errors])


def _kept_files(home: Path) -> tuple[list[Path], list[OSError]]:
    """Those that can be read, and the errors of the others."""
    errors: list[OSError] = []
    paths = [home / name for name in _FILES if (home / name).exists()]
    for top in filter(Path.exists, (home / name for name in _FOLDERS)):
        paths += files_in(top, errors)
    readable = []
    for path in paths:
        try:
            if not path.is_fifo():
                path.open("rb").close()
                readable.append(path)
        except OSError as error:
            errors.append(error)
    return readable, errors


def _reads_back(path: Path) -> bool:
    with suppress(zipfile.BadZipFile, zlib.error, EOFError), zipfile.ZipFile(path) as archive:
        return archive.testzip() is None
    return False


def _is_backup(path: Path) -> bool:
    with suppress(zipfile.BadZipFile), zipfile.ZipFile(path) as archive:
        return _MANIFEST in archive.namelist()
    return False


def restore(warehouse: Warehouse, source: Path, *, replaces: bool) -> Path | None:
    """Make a backup the current state, whole or not at all. What it replaces is saved first, at the returned path."""
    warehouse.require_right()
    source.open("rb").close()  # A backup that cannot be read is not to be reported as a failure to write.
    with no_other_refresh(warehouse.home), warehouse.locked():
        is_occupied = (warehouse.folder / "CURRENT").exists() or any(warehouse.folder.glob("*.duckdb"))
        if is_occupied and not replaces:
            raise RefusalError("store.not_empty", path=str(warehouse.home))
        with warehouse.replaced_whole() as staged:
            _unpack(source, staged.home, _room_to_save(warehouse))
            try:
                verify(staged.home / _DATABASE)
            except RefusalError as refusal:
                cause = refusal.message.values["cause"]
                raise RefusalError("store.not_a_backup", file=source.name, cause=cause) from refusal
            with staged.locked(), staged.next_version(staged.home / _DATABASE):
                pass
            (staged.home / _DATABASE).unlink()
            _spare_present_files(warehouse.home, staged.home)
            return _save_present_state(warehouse) if is_occupied or warehouse.corrections.exists() else None


def _room_to_save(warehouse: Warehouse) -> int:
    largest = max((path.stat().st_size for path in warehouse.folder.glob("*.duckdb")), default=0)
    return largest + sum(path.stat().st_size for path in _kept_files(warehouse.home)[0])


def _unpack(source: Path, folder: Path, room_besides: int) -> None:
    try:
        with zipfile.ZipFile(source) as archive:
            about = json.loads(archive.read(_MANIFEST))
            if about["format"] > _FORMAT:
                raise RefusalError("store.backup_newer", file=source.name)
            members = [one for one in archive.infolist() if one.filename.split("/")[0] in (*_FILES, *_FOLDERS)]
            # The database is there twice while it is upgraded.
            needed = sum(one.file_size for one in members) + 2 * archive.getinfo(_DATABASE).file_size + room_besides
            if needed > (free := shutil.disk_usage(folder).free):
                raise RefusalError("store.no_room", path=str(folder.parent), needed=(needed >> 20) + 1, free=free >> 20)
            archive.extract(_DATABASE, folder)
            for name in {member.filename.split("/")[0] for member in members}:  # A zip would leave them open to all.
                if name in _FOLDERS:
                    make_private_folder(folder / name)
                else:
                    (folder / name).touch(PRIVATE_FILE)
            for member in members:
                path = archive.extract(member, folder)
                written = about.get("written", {}).get(member.filename) or _rough_time_ns(member)
                os.utime(path, ns=(written, written))
    except (zipfile.BadZipFile, zlib.error, KeyError, ValueError, TypeError, EOFError) as error:
        raise RefusalError("store.not_a_backup", file=source.name, cause=str(error)) from error


def _rough_time_ns(member: zipfile.ZipInfo) -> int:
    return int(time.mktime((*member.date_time, 0, 0, -1))) * 10**9


def _spare_present_files(home: Path, staged: Path) -> None:
    """A file that people gave is never overwritten, and an old list of analysts gives back no rights."""
    if (home / SETTINGS).exists():
        (staged / SETTINGS).unlink(missing_ok=True)
    for path in [path for name in _FOLDERS for path in (staged / name).rglob("*") if path.is_file()]:
        present = home / path.relative_to(staged)
        if present.is_file() and os.access(present, os.R_OK) and filecmp.cmp(path, present, shallow=False):
            path.unlink()
        elif os.path.lexists(present):
            path.rename(free_name(path, besides=present.parent))


def _save_present_state(warehouse: Warehouse) -> Path:
    with suppress(RefusalError):
        saved = free_name(warehouse.home / "before-restore.zip")
        _write(warehouse, saved)
        return saved
    saved = free_name(warehouse.home / "warehouse-damaged")  # Set aside as it is. A link takes no room.
    make_private_folder(saved)
    for path in filter(Path.is_file, [*warehouse.folder.glob("*.duckdb"), warehouse.corrections]):
        try:
            (saved / path.name).hardlink_to(path)
        except OSError:
            shutil.copy2(path, saved)
    return saved
