"""The files in the inbox, in the order in which they were written, and whether each can be loaded now."""

import datetime as dt
import json
import os
import time
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from pipelines.intake.containers.companions import tables_of_companions
from pipelines.intake.containers.folders import is_hidden, printable
from pipelines.warehouse.files import write_private

PLACES = "inbox.json"
_PARTIAL_ENDINGS = (".part", ".partial", ".tmp", ".crdownload", ".filepart")
_SETTLED_NS = 60 * 10**9
_WATCH_SECONDS = 2.0
_IS_WINDOWS = os.name == "nt"
_IN_USE = (32, 33)  # Windows's errors for a file that another program has open, or has locked.


@dataclass(frozen=True)
class Arrival:
    """`stamp` is its time of change and size now. `written_ns` is its place in the order.

    `is_draft` marks a name such as `.part`, which has no place yet. With an `error` it may be a whole folder.
    `companions` are a DBF table's own files, which go where it goes.
    """

    path: Path
    relative: Path
    stamp: tuple[int, int]
    written_ns: int
    is_draft: bool = False
    is_open: bool = False
    error: OSError | None = None
    companions: tuple[Path, ...] = ()

    @property
    def name(self) -> str:
        return printable(self.relative.as_posix())

    @property
    def folder(self) -> str | None:
        """Its fleet's; None for a file in the inbox itself."""
        is_inside = len(self.relative.parts) > 1 or os.path.isdir(self.path)  # noqa: PTH112 - It never raises.
        return printable(self.relative.parts[0]) if is_inside else None

    @property
    def written_at(self) -> dt.datetime:
        return dt.datetime(1970, 1, 1) + dt.timedelta(microseconds=self.written_ns // 1000)

    def has_changed(self) -> bool:
        return _stamp(self.path) != self.stamp


class Places:
    """When each file that a refresh found open was written. Saving it once more must not put it after later files."""

    def __init__(self, home: Path) -> None:
        self._path = home / PLACES
        self.known: dict[str, int] = {}
        with suppress(FileNotFoundError):
            self.known = json.loads(self._path.read_bytes())

    def keep(self, places: dict[str, int]) -> None:
        if places != self.known:
            write_private(self._path, json.dumps(places).encode())
            self.known = places

    def forget(self, name: str) -> None:
        self.keep({other: place for other, place in self.known.items() if other != name})


def arrivals(inbox: Path, places: Places) -> list[Arrival]:
    """Oldest first. A folder that cannot be listed comes before all, since it may hide older files."""
    unlisted: list[OSError] = []
    stamps = {path: _stamp(path) for path in files_in(inbox, unlisted) if not is_hidden(path.relative_to(inbox))}
    if any(time.time_ns() - changed < _SETTLED_NS for changed, _ in stamps.values()):
        time.sleep(_WATCH_SECONDS)
    being_written = set(_open_for_writing())
    found = [Arrival(Path(e.filename), Path(e.filename).relative_to(inbox), (0, -1), 0, error=e) for e in unlisted]
    tables = tables_of_companions(path.as_posix() for path in stamps)

    def is_open(path: Path) -> bool:
        is_begun = not stamps[path][1] and time.time_ns() - _written_ns(path, stamps[path][0]) < _SETTLED_NS
        return is_begun or _stamp(path) != stamps[path] or os.path.realpath(path) in being_written or _is_held(path)

    for path in (path for path in stamps if path.as_posix() not in tables):
        relative, written = path.relative_to(inbox), _written_ns(path, stamps[path][0])
        written = min(written, places.known.get(printable(relative.as_posix()), written))
        own = tuple(Path(name) for name, table in tables.items() if table == path.as_posix())
        is_draft = path.name.lower().endswith(_PARTIAL_ENDINGS)
        found.append(
            Arrival(path, relative, stamps[path], written, is_draft, any(map(is_open, (path, *own))), None, own)
        )
    found = [one for one in found if not is_hidden(one.relative)]
    places.keep({one.name: one.written_ns for one in found if one.is_open or one.name in places.known})
    return sorted(found, key=lambda one: (one.written_ns, one.path.name))


def files_in(top: Path, unlisted: list[OSError]) -> list[Path]:
    """At any depth; a fleet's folder may be a link to a share. The folders that cannot be listed go to `unlisted`."""
    links = [path for path in top.glob("*") if path.is_symlink() and os.path.isdir(path)]  # noqa: PTH112
    walked = (step for folder in (top, *links) for step in os.walk(folder, onerror=unlisted.append))
    return sorted(Path(folder, name) for folder, _, names in walked for name in names)


def _stamp(path: Path) -> tuple[int, int]:
    with suppress(OSError):  # Its load will meet the same error, and report it.
        return path.stat().st_mtime_ns, path.stat().st_size
    return 0, -1


def _written_ns(path: Path, changed_ns: int) -> int:
    """A time of change that has not come yet is from a wrong clock. The file then counts from when it arrived here."""
    if changed_ns > time.time_ns():
        with suppress(OSError):
            return min(path.stat().st_ctime_ns, time.time_ns())
    return changed_ns


def _open_for_writing() -> Iterator[str]:
    """On Linux, the files that this user's processes are writing."""
    for process in Path("/proc").glob("[0-9]*"):
        with suppress(OSError):
            for link in (process / "fd").iterdir():
                with suppress(OSError):
                    if link.lstat().st_mode & 0o200:
                        yield str(link.readlink())


def _is_held(path: Path) -> bool:
    """Windows refuses to rename a file that another program has open. A lack of rights shows when it is moved."""
    try:
        if _IS_WINDOWS:
            path.rename(path)
    except OSError as error:
        return getattr(error, "winerror", None) in _IN_USE
    return False
