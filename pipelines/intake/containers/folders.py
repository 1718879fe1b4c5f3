"""The files inside a folder or a zip."""

import datetime as dt
import os
import shutil
import tempfile
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path, PurePosixPath

from pipelines.errors import RefusalError
from pipelines.intake import limits
from pipelines.intake.containers.companions import MEMO_ENDINGS, tables_of_companions
from pipelines.intake.containers.files import as_damage, check_file
from pipelines.intake.containers.scan import plain_name

_SYSTEM_FILES = ("thumbs.db", "desktop.ini", "__macosx")
_HELD_BYTES = 1 << 16  # A member this small stays in memory: thousands of reports come as such.
_HAS_PASSWORD, _UTF8_NAME = 0x1, 0x800  # Flags of a zip's member.
_KNOWN_PACKINGS = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED, zipfile.ZIP_BZIP2, zipfile.ZIP_LZMA)


@dataclass(frozen=True)
class Member:
    """`name` is what the user knows it by, with its folder or zip. `content` is its bytes, or where they are."""

    name: str
    content: bytes | Path
    written_on: tuple[int, ...] = ()  # Year, month and day.

    def read(self, size: int = -1) -> bytes:
        if isinstance(self.content, bytes):
            return self.content if size < 0 else self.content[:size]
        with self.content.open("rb") as stream:
            return stream.read(size)

    def path(self, scratch: Path) -> Path:
        if isinstance(self.content, Path):
            return self.content
        path = _new_file(scratch)
        path.write_bytes(self.content)
        return path


def is_hidden(path: PurePosixPath | Path) -> bool:
    """What systems and editors leave beside people's files."""
    return any(part.startswith((".", "~$")) or part.lower() in _SYSTEM_FILES for part in path.parts)


def printable(name: str) -> str:
    """A name that is not UTF-8 was most likely written by Russian Windows."""
    raw = os.fsencode(name)
    try:
        return raw.decode("utf-8")
    except UnicodeDecodeError:
        return raw.decode("cp1251", "replace")


def members_of(path: Path, name: str, scratch: Path) -> list[Member]:
    """A plain file is its own one member. Large members of a zip are unpacked into `scratch`.

    The oldest come first. Those of one day go by name, since copying gives a whole folder one day.
    """
    if path.is_dir():
        files = sorted(one for one in path.rglob("*") if one.is_file() and not is_hidden(one.relative_to(path)))
        given = [Member(f"{name}/{printable(one.relative_to(path).as_posix())}", one, _day_of(one)) for one in files]
    else:
        check_file(path, name)
        given = [Member(name, path)]
    unpacking = _Unpacking(name, scratch)
    members = [inner for member in given for inner in unpacking.opened(member, depth=0)]
    if not members:
        raise RefusalError("intake.no_files", file=name)
    return sorted(_without_companions(members, scratch), key=lambda member: member.written_on)


def _without_companions(members: list[Member], scratch: Path) -> list[Member]:
    """A DBF table's own files are no tables. Its memo file goes beside it, under its name, where the reader looks."""
    tables = tables_of_companions(member.name for member in members)
    memos = {tables[one.name]: one for one in members if one.name in tables and one.name.lower().endswith(MEMO_ENDINGS)}

    def with_memo(table: Member) -> Member:
        memo, path = memos[table.name], Path(tempfile.mkdtemp(dir=scratch)) / "table.dbf"
        shutil.copyfile(table.path(scratch), path)
        shutil.copyfile(memo.path(scratch), path.with_suffix(PurePosixPath(memo.name).suffix))
        return replace(table, content=path)

    return [with_memo(one) if one.name in memos else one for one in members if one.name not in tables]


def _day_of(path: Path) -> tuple[int, ...]:
    return dt.date.fromtimestamp(path.stat().st_mtime).timetuple()[:3]


def _new_file(scratch: Path) -> Path:
    """Under a name of our own: a zip's names may point anywhere."""
    descriptor, name = tempfile.mkstemp(dir=scratch)
    os.close(descriptor)
    return Path(name)


@dataclass
class _Unpacking:
    """Holds all the zips of one folder or file, together, to the limits."""

    name: str
    scratch: Path
    members: int = 0
    size: int = 0

    def opened(self, member: Member, depth: int) -> Iterator[Member]:
        if member.read(4) not in (b"PK\x03\x04", b"PK\x05\x06"):
            yield member
            return
        with as_damage(member.name), zipfile.ZipFile(member.path(self.scratch)) as archive:
            names = set(map(plain_name, archive.namelist()))
            is_document = not names.isdisjoint({"[Content_Types].xml", "xl/workbook.xml", "mimetype"})
            inner = [] if is_document else self._unpacked(archive, member.name, depth)
        yield from [member] if is_document else (one for found in inner for one in self.opened(found, depth + 1))

    def _unpacked(self, archive: zipfile.ZipFile, name: str, depth: int) -> list[Member]:
        if depth >= limits.ZIP_DEPTH:
            raise RefusalError("intake.zip_too_deep", file=name, limit=limits.ZIP_DEPTH)
        if "wagonlife-backup.json" in archive.namelist():
            raise RefusalError("intake.is_a_backup", file=name)
        # zipfile never gives more of a member than the size that it declares.
        self.members += len(archive.infolist())
        self.size += sum(about.file_size for about in archive.infolist())
        if self.members > limits.ZIP_MEMBERS:
            raise RefusalError("intake.zip_too_many", file=self.name, limit=limits.ZIP_MEMBERS)
        if self.size > limits.UNPACKED_BYTES:
            raise RefusalError("intake.zip_too_large", file=self.name, limit=limits.UNPACKED_BYTES >> 20)
        members = []
        for about in sorted(archive.infolist(), key=_name_in_zip):
            if about.is_dir() or is_hidden(PurePosixPath(_name_in_zip(about).replace("../", ""))):
                continue
            if about.flag_bits & _HAS_PASSWORD:
                raise RefusalError("intake.has_password", file=name)
            if about.compress_type not in _KNOWN_PACKINGS:
                raise RefusalError("intake.zip_other_packing", file=name)
            with archive.open(about) as stream:
                content = stream.read(_HELD_BYTES) if about.file_size < _HELD_BYTES else _new_file(self.scratch)
                if isinstance(content, Path):
                    with content.open("wb") as copy:
                        shutil.copyfileobj(stream, copy)
            members.append(Member(f"{name}/{_name_in_zip(about)}", content, about.date_time[:3]))
        return members


def _name_in_zip(about: zipfile.ZipInfo) -> str:
    """Russian Windows writes names in cp866, and some programs UTF-8 without saying so."""
    name = about.filename
    if not about.flag_bits & _UTF8_NAME:
        try:
            name = name.encode("cp437").decode("utf-8")
        except UnicodeDecodeError:
            name = name.encode("cp437").decode("cp866")
        except UnicodeEncodeError:
            pass  # The zip gave the name in Unicode as well, and zipfile took that.
    return name.replace("\\", "/")
