"""The weekly refresh: load what has arrived in the inbox, one subfolder a fleet."""

import datetime as dt
import json
import os
import shutil
import time
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

from filelock import FileLock

from pipelines.analyses.records.history import Load
from pipelines.errors import RefusalError, explain
from pipelines.intake.containers.folders import is_hidden, printable
from pipelines.intake.entries import Source, is_report
from pipelines.intake.kinds import WAGONS
from pipelines.messages import LANGUAGES, Language, Message, from_json, to_json
from pipelines.operations.loading import load_files, opened
from pipelines.operations.people import now
from pipelines.progress import Progress, silent
from pipelines.warehouse.store import Warehouse, write_whole

ORIGINALS, REFUSED, LOG, STATUS = "originals", "refused", "refresh.log", "refresh.json"
_PARTIAL_ENDINGS = (".part", ".partial", ".tmp", ".crdownload", ".filepart")
_SETTLED_SECONDS = 60
_WATCH_SECONDS = 2.0


@dataclass(frozen=True)
class Refresh:
    """`refused` pairs each file with its reason. `failure` is what stopped the run: no fault of any one file."""

    finished_at: dt.datetime
    loads: list[Load] = field(default_factory=list)
    refused: list[tuple[str, Message]] = field(default_factory=list)
    skipped: list[str] = field(default_factory=list)
    failure: Message | None = None

    @property
    def problems(self) -> list[Message]:
        return [reason for _, reason in self.refused] + ([self.failure] if self.failure else [])


def refresh(
    warehouse: Warehouse, inbox: Path | None, user: str, language: Language, progress: Progress = silent
) -> Refresh:
    """Each file is its own load, but a fleet's text reports are one.

    A loaded file moves to `originals`, a refused one to `refused` with its reason.
    """
    warehouse.require_right()
    if inbox is None:
        inbox = warehouse.home / "inbox"
        inbox.mkdir(parents=True, exist_ok=True)
    warehouse.home.mkdir(parents=True, exist_ok=True)
    run, failure = Refresh(now()), None
    with FileLock(warehouse.home / "refresh.lock"):
        try:
            if not inbox.is_dir():
                raise RefusalError("load.no_inbox", path=str(inbox))
            for paths in _with_reports_together(inbox, _arrivals(warehouse, inbox, run.skipped)):
                _take(warehouse, inbox, paths, user, progress, run)
        except (RefusalError, OSError) as error:
            failure = explain(error)
        run = Refresh(now(), run.loads, run.refused, run.skipped, failure)
        try:
            _log(warehouse.home, run, language)
        except OSError as error:
            run = Refresh(now(), run.loads, run.refused, run.skipped, failure or explain(error))
    return run


def last_refresh(home: Path) -> tuple[dt.datetime, list[Message]] | None:
    """When the last refresh ended, and its problems."""
    with suppress(OSError, ValueError):
        status = json.loads((home / STATUS).read_text(encoding="utf-8"))
        return dt.datetime.fromisoformat(status["finished_at"]), from_json(status["problems"])
    return None


def _arrivals(warehouse: Warehouse, inbox: Path, skipped: list[str]) -> list[Path]:
    """Files that are complete: registers first, then oldest first, so that corrections come last."""
    stamps = {
        path: _stamp(path) for path in inbox.rglob("*") if path.is_file() and not is_hidden(path.relative_to(inbox))
    }
    if any(time.time_ns() - changed < _SETTLED_SECONDS * 10**9 for changed, _ in stamps.values()):
        time.sleep(_WATCH_SECONDS)
    being_written = set(_open_for_writing())
    ready = []
    for path, stamp in stamps.items():
        is_partial = path.name.lower().endswith(_PARTIAL_ENDINGS) or path.resolve() in being_written
        is_begun = not stamp[1] and time.time_ns() - stamp[0] < _SETTLED_SECONDS * 10**9
        if is_partial or is_begun or _stamp(path) != stamp or _is_held_on_windows(path):
            skipped.append(path.relative_to(inbox).as_posix())
        else:
            ready.append(path)
    return sorted(ready, key=lambda path: (not _is_register(warehouse, path), stamps[path][0], path.name))


def _fleet_of(inbox: Path, path: Path) -> str | None:
    parts = path.relative_to(inbox).parts
    return printable(parts[0]) if len(parts) > 1 else None


def _with_reports_together(inbox: Path, paths: list[Path]) -> list[list[Path]]:
    groups: dict[Path | str | None, list[Path]] = {}
    for path in paths:
        groups.setdefault(_fleet_of(inbox, path) if _is_report(path) else path, []).append(path)
    return list(groups.values())


def _is_report(path: Path) -> bool:
    with suppress(OSError):  # Its own load will meet the same error, and report it.
        return is_report(path)
    return False


def _stamp(path: Path) -> tuple[int, int]:
    with suppress(FileNotFoundError):
        return path.stat().st_mtime_ns, path.stat().st_size
    return 0, -1


def _open_for_writing() -> Iterator[Path]:
    """On Linux, the files that this user's processes are writing."""
    for process in Path("/proc").glob("[0-9]*"):
        with suppress(OSError):
            for link in (process / "fd").iterdir():
                with suppress(OSError):
                    if link.lstat().st_mode & 0o200:
                        yield link.readlink()


def _is_held_on_windows(path: Path) -> bool:
    """Windows refuses to rename a file that another program has open."""
    try:
        if os.name == "nt":
            path.rename(path)
    except PermissionError:
        return True
    return False


def _is_register(warehouse: Warehouse, path: Path) -> bool:
    if _is_report(path):
        return False
    # Its own load will meet the same error, and report it.
    with suppress(RefusalError, OSError), opened(warehouse, Source(path, path.name)) as tables:
        return tables[0].layout.kind is WAGONS
    return False


def _take(warehouse: Warehouse, inbox: Path, paths: list[Path], user: str, progress: Progress, run: Refresh) -> None:
    stamps = {path: _stamp(path) for path in paths}
    try:
        sources = [Source(path, printable(path.name)) for path in paths]
        run.loads.extend(load_files(warehouse, sources, _fleet_of(inbox, paths[0]), user, progress))
        reason = None
    except Exception as error:
        reason = explain(error)
        if reason.key.startswith("store.") or reason.key == "intake.bad_catalogue":
            raise  # The file may be sound, so it stays for the next run.
    for path, stamp in stamps.items():
        relative = path.relative_to(inbox)
        if _stamp(path) != stamp:  # It grew after all. The next run adds the rest.
            run.skipped.append(relative.as_posix())
        elif reason is None:
            _put_away(path, warehouse.home / ORIGINALS / relative)
        else:
            run.refused.append((printable(relative.as_posix()), reason))
            kept = _put_away(path, warehouse.home / REFUSED / relative)
            text = "\n\n".join(reason.text(language) for language in reversed(LANGUAGES))
            kept.with_name(f"{kept.name}.reason.txt").write_text(text + "\n", encoding="utf-8-sig", errors="replace")


def free_name(path: Path) -> Path:
    """`path`, or if that is taken, the same name with a number. Makes its folder."""
    path.parent.mkdir(parents=True, exist_ok=True)
    numbered = (path.with_stem(f"{path.stem} ({number})") for number in range(2, 10**9))
    return next(name for name in numbered if not name.exists()) if path.exists() else path


def _put_away(path: Path, place: Path) -> Path:
    return Path(shutil.move(path, free_name(place)))


def _log(home: Path, run: Refresh, language: Language) -> None:
    lines = [
        *(Message("load.log.loaded", **vars(load)) for load in run.loads),
        *(note for load in run.loads for note in (*load.notes, *load.warnings)),
        *(Message("load.log.skipped", file=printable(name)) for name in run.skipped),
        *(Message("load.log.problem", cause=problem) for problem in run.problems),
        Message("load.log.done", loaded=len(run.loads), refused=len(run.refused), skipped=len(run.skipped)),
    ]
    with (home / LOG).open("a", encoding="utf-8", errors="replace") as log:
        log.writelines(f"{run.finished_at:%Y-%m-%dT%H:%M:%SZ} {line.text(language)}\n" for line in lines)
    status = {"finished_at": run.finished_at.isoformat(), "problems": to_json(run.problems)}
    write_whole(home / STATUS, json.dumps(status).encode())
