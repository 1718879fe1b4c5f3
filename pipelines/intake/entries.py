"""What a user gives, as entries of the history: each table is one, and all the text reports together are one."""

import datetime as dt
import hashlib
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal

from pipelines.errors import RefusalError
from pipelines.intake import limits
from pipelines.intake.containers.companions import tables_of_companions
from pipelines.intake.containers.folders import Member, members_of
from pipelines.intake.layout.header import Choices, Remembered
from pipelines.intake.railway.text import Report, report_encoding, reports_in
from pipelines.intake.report_bundle import tables_of
from pipelines.intake.table import Table, open_tables

_NO_TABLE = ("intake.not_a_table", "intake.other_form", "intake.empty")


@dataclass(frozen=True)
class Stated:
    """What a person says that a journal covers. A part that is None is left to the program's proposal."""

    covers: str | None = None
    first_day: dt.date | Literal["build"] | None = None
    last_day: dt.date | None = None
    wagons: str | None = None

    def __bool__(self) -> bool:
        return any(vars(self).values())

    @property
    def is_snapshot(self) -> bool | None:
        """How the file is then read, where that follows."""
        return {"latest": True, "all": False}.get(self.covers or "")

    def over(self, earlier: "Stated") -> "Stated":
        return Stated(**{name: value or getattr(earlier, name) for name, value in vars(self).items()})


@dataclass(frozen=True)
class Source:
    """A file, a folder or a zip to load. `name` is what the user calls it.

    With `is_remembered`, the choices are kept for the fleet; its kind of repair only with `remembers_repair`, since
    files of different kinds may share a header. With `follows_earlier`, unless something is `stated`, it continues the
    fleet's series of files with its header. With `is_confirmed`, whoever loads it vouches for what it
    is then taken to cover.
    """

    path: Path
    name: str
    choices: Choices = field(default_factory=Choices)
    is_remembered: bool = False
    remembers_repair: bool = True
    follows_earlier: bool = False
    written_at: dt.datetime | None = None  # For a file from the inbox, its place in the order.
    stated: Stated = field(default_factory=Stated)
    is_confirmed: bool = False


@dataclass(frozen=True)
class Entry:
    """`digest` is that of its bytes. `source` is None for reports, which have no header to remember."""

    tables: list[Table]
    digest: str
    source: Source | None = None


def is_report(path: Path) -> bool:
    return path.is_file() and report_encoding(Member(path.name, path)) is not None


@contextmanager
def opening(sources: Sequence[Source], remembered: Sequence[Remembered]) -> Iterator[list[Entry]]:
    """The tables can be read until the block ends."""
    with tempfile.TemporaryDirectory(prefix="wagonlife-unpacked-") as folder:
        entries: list[Entry] = []
        reports: list[Report] = []
        names, passed = [], []
        companions = tables_of_companions(source.name for source in sources)
        for source in (source for source in sources if source.name not in companions):
            members = members_of(source.path, source.name, Path(folder))
            encodings = [report_encoding(member, source.choices.encoding) for member in members]
            names += [source.name] if any(encodings) else []
            for member, encoding in zip(members, encodings, strict=True):
                if encoding:
                    reports += _reports(member, encoding)
                    continue
                try:
                    entries += _tables(member, source, remembered, Path(folder))
                except RefusalError as refusal:
                    if not any(encodings) or refusal.message.key not in _NO_TABLE:
                        raise
                    passed.append(member.name)
        if reports:
            name = names[0] if len(names) == 1 else f"{names[0]} (+{len(names) - 1})"
            texts = sorted(hashlib.sha256("\n".join(report.lines).encode()).digest() for report in reports)
            entries.append(Entry(tables_of(name, reports, passed), hashlib.sha256(b"".join(texts)).hexdigest()))
        yield entries


def _reports(member: Member, encoding: str) -> list[Report]:
    if isinstance(member.content, Path) and member.content.stat().st_size > limits.REPORT_BYTES:
        raise RefusalError("intake.too_large", file=member.name, limit=limits.REPORT_BYTES >> 20)
    return reports_in(member, encoding)


def _tables(member: Member, source: Source, remembered: Sequence[Remembered], scratch: Path) -> list[Entry]:
    path = member.path(scratch)
    tables = open_tables(path, member.name, source.choices, remembered)
    with path.open("rb") as stream:
        digest = hashlib.file_digest(stream, "sha256").hexdigest()
    return [Entry([table], digest, source) for table in tables]
