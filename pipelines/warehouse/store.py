"""The warehouse on disk: immutable versions, and a pointer to the current one.

A writer takes a lock, copies the current version to a name never used before, changes the copy, syncs it and replaces
the pointer. So a reader is never blocked, and whatever stops a writer leaves the old version or the new one, whole.
"""

import re
import secrets
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

from pipelines.errors import RefusalError, explain
from pipelines.warehouse import locks, schema
from pipelines.warehouse.files import make_private_folder, merge, sync, write_whole
from pipelines.warehouse.session import Session, connect

_VERSION_NAME = re.compile(r"(\d{6,})-[0-9a-f]{8}\.duckdb")
_KEPT_VERSIONS = 3
# A restore is made ready in the first folder. Renaming it to the second decides it, and whoever comes next finishes it.
_STAGED, _DECIDED = ".restore.part", ".restore"
_NO_CORRECTIONS = "no-corrections"


class NothingChanged(Exception):  # noqa: N818 - It is no error.
    """Raised inside `Warehouse.write` to leave the current version as it is."""


@dataclass(frozen=True)
class Warehouse:
    """`may_write` is the caller's right. Every change passes through `write`, which holds the caller to it."""

    home: Path
    may_write: bool = True

    @property
    def folder(self) -> Path:
        return self.home / "warehouse"

    @property
    def corrections(self) -> Path:
        """The user's corrections to the fault catalogue."""
        return self.home / "catalogue.csv"

    def current(self) -> Path | None:
        """The current version's file; None while nothing has been loaded."""
        self.finish_restore()
        try:
            name = (self.folder / "CURRENT").read_text(encoding="ascii", errors="replace").strip()
        except FileNotFoundError:
            return None
        if not _VERSION_NAME.fullmatch(name):
            raise RefusalError("store.bad_pointer", path=str(self.folder / "CURRENT"))
        return self.folder / name

    @contextmanager
    def read(self) -> Iterator[Session]:
        """One version, unchanging for as long as it is open. A warehouse that is out of date is upgraded first."""
        path = self.current()
        if path is None:
            raise RefusalError("store.empty")
        with connect(path, read_only=True) as session:
            if schema.is_up_to_date(session, self.corrections):
                yield session
                return
        # Anyone may cause an upgrade: it changes how the data is held, and none of the data.
        with self.locked():
            if not self._is_up_to_date():
                with self.next_version(self.current()):
                    pass
        with self.read() as session:
            yield session

    def read_version(self, version: str) -> AbstractContextManager[Session]:
        """The version that an earlier `read` gave, for as long as it is kept."""
        path = self.folder / f"{version}.duckdb"
        if not path.exists():
            raise RefusalError("store.version_gone")
        return connect(path, read_only=True)

    @contextmanager
    def write(self) -> Iterator[Session]:
        """A private copy, published when the block ends without an error."""
        self.require_right()
        self._is_up_to_date()  # Refuses a newer release's warehouse before anything in its folder is touched.
        with self.locked(), suppress(NothingChanged), self.next_version(self.current()) as session:
            yield session

    @contextmanager
    def rehearse(self) -> Iterator[Session]:
        """A copy that may be changed, and is thrown away. It needs no right, and keeps no writer waiting."""
        with tempfile.TemporaryDirectory(prefix="wagonlife-rehearsal-") as folder:
            path = Path(folder) / "rehearsal.duckdb"
            if current := self.current():
                with _writing(path.parent):
                    shutil.copyfile(current, path)
            with connect(path, read_only=False) as session:
                schema.bring_up_to_date(session, self.corrections)
                yield session

    def require_right(self) -> None:
        if not self.may_write:
            raise RefusalError("store.read_only")

    @contextmanager
    def locked(self) -> Iterator[None]:
        """Keep other writers out."""
        with locks.locked(self.folder / "lock", "store.busy"):
            self._move_restored_in()
            yield

    @contextmanager
    def next_version(self, source: Path | None) -> Iterator[Session]:
        """Publish a changed copy of `source`, or a new warehouse. The caller holds the lock."""
        current = self.current()
        number = _number(current) if current else 0
        if current is None and any(_number(path) > 1 for path in self.folder.glob("*.duckdb")):
            raise RefusalError("store.bad_pointer", path=str(self.folder / "CURRENT"))
        self._sweep(current)
        path = self.folder / f"{number + 1:06}-{secrets.token_hex(4)}.duckdb"
        try:
            with _writing(self.folder):
                if source is not None:
                    shutil.copyfile(source, path)
            with connect(path, read_only=False) as session:
                schema.bring_up_to_date(session, self.corrections)
                yield session
                session.execute("checkpoint")
            with _writing(self.folder):
                sync(path)
                write_whole(self.folder / "CURRENT", path.name.encode())
        finally:
            self._sweep(self.current())

    @contextmanager
    def replaced_whole(self) -> Iterator["Warehouse"]:
        """An empty data folder. All that is put into it takes effect here, or none. The caller holds the lock."""
        staged = Warehouse(self.home / _STAGED)
        try:
            with _writing(self.home):
                make_private_folder(staged.home)
                yield staged
                version = staged.current()
                assert version is not None
                number = max(map(_number, self.folder.iterdir())) + 1
                version = version.rename(version.with_name(f"{number:06}-{secrets.token_hex(4)}.duckdb"))
                write_whole(staged.folder / "CURRENT", version.name.encode())
                (staged.folder / "lock").unlink(missing_ok=True)
                if not staged.corrections.exists():
                    (staged.home / _NO_CORRECTIONS).touch()
                for path in [*staged.home.rglob("*"), staged.home]:
                    sync(path)
                staged.home.rename(self.home / _DECIDED)
        finally:
            shutil.rmtree(staged.home, ignore_errors=True)
        self._move_restored_in()

    def finish_restore(self) -> None:
        if (self.home / _DECIDED).exists():
            with self.locked():
                pass

    def _move_restored_in(self) -> None:
        shutil.rmtree(self.home / _STAGED, ignore_errors=True)
        decided = self.home / _DECIDED
        try:
            if (decided / _NO_CORRECTIONS).exists():
                self.corrections.unlink(missing_ok=True)
                (decided / _NO_CORRECTIONS).unlink()
            if decided.exists():
                sync(self.home)
                merge(decided, self.home)
        except OSError as error:
            raise RefusalError("store.restore_unfinished", cause=explain(error)) from error

    def _is_up_to_date(self) -> bool:
        path = self.current()
        if path is None:
            return False
        with connect(path, read_only=True) as session:
            return schema.is_up_to_date(session, self.corrections)

    def _sweep(self, current: Path | None) -> None:
        """Remove old versions, and whatever a stopped writer left. Windows keeps a file that a reader has open."""
        newest = _number(current) if current else 0
        for path in self.folder.glob(".*.part"):
            path.unlink()
        for path in self.folder.glob("*.duckdb*"):
            is_kept = path == current or (path.suffix == ".duckdb" and newest - _KEPT_VERSIONS < _number(path) < newest)
            if _number(path) and not is_kept:
                with suppress(OSError):
                    path.unlink()


def _number(path: Path) -> int:
    match = _VERSION_NAME.match(path.name)
    return int(match[1]) if match else 0


@contextmanager
def _writing(folder: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise RefusalError("store.write_failed", path=str(folder), cause=error.strerror or str(error)) from error


def verify(path: Path) -> None:
    """Read every cell of a version. DuckDB checks each block's checksum as it reads."""
    with connect(path, read_only=True) as session:
        for kind, name, _ in [*session.run("warehouse_objects"), ("table", "warehouse_state", False)]:
            if kind == "table":
                session.execute(f'select bit_xor(hash(columns(*))) from "{name}"')
