"""Any number of text reports as a few tables, one for each kind of record in them."""

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import partial

import polars as pl

from pipelines.errors import RefusalError
from pipelines.intake.containers.sheet import Row, Sheet, frame_of
from pipelines.intake.kinds import KINDS
from pipelines.intake.layout.header import Layout
from pipelines.intake.limits import SHOWN_LINES
from pipelines.intake.railway.parts_report import read_parts_report
from pipelines.intake.railway.repair_card import read_card
from pipelines.intake.railway.text import FlawError, Record, Report
from pipelines.intake.table import Table
from pipelines.messages import Message, abridged

_READERS = {"2612": (read_card, "journal"), "2730": (read_parts_report, "parts")}
_FIELDS = {
    "journal": (
        *("wagon", "build_date", "event_date", "repair", "code_1", "code_2", "code_3", "depot", "maker", "progress"),
        *("reported_on", "last_repair_date", "next_repair_date", "next_repair_kind"),
        *("mileage_date", "mileage_since_repair_km", "limit_km", "left_km", "flaw"),
    ),
    "parts": ("wagon", "part", "location", "made_date", "maker", "serial", "reported_on", "build_year", "flaw"),
    "wear": ("wagon", "event_date", "part_group", "location", "size_mm"),
}
_Placed = tuple[str, int, str, Record]  # The file, its line, the kind of record, and the record.


def tables_of(name: str, reports: Sequence[Report], passed: Sequence[str]) -> list[Table]:
    """`passed` names other files that came with them and hold no table. A flawed report is one row, for quarantine."""
    known = [report for report in reports if report.number in _READERS]
    if not known:
        raise RefusalError("intake.other_report", file=reports[0].file, number=reports[0].number)
    # Oldest first, so that a later report on the same wagon has the last word.
    read = sorted((_read(report) for report in known), key=lambda records: records[0][3].get("reported_on", ""))
    if all("flaw" in records[0][3] for records in read):
        file, line, _, record = read[0][0]
        raise RefusalError("common.at_line", file=file, line=line, cause=Message("check.flawed", cell=record["flaw"]))
    notes = [
        Message("intake.reports_read", number=number, count=count)
        for number, count in sorted(Counter(report.number for report in known).items())
    ]
    others = [*dict.fromkeys(report.file for report in reports if report.number not in _READERS), *passed]
    if others:
        files = abridged(others[:SHOWN_LINES], len(others))
        notes.append(Message("intake.reports_passed", count=len(others), files=files))
    rows: dict[str, list[Row]] = {kind: [] for kind in _FIELDS}
    origins, number = [], 0
    for file, line, kind, record in (placed for records in read for placed in records):
        number = max(number + 1, line)  # The rows of a lone card so keep their own lines.
        rows[kind].append((number, [record.get(field, "") for field in _FIELDS[kind]]))
        origins.append((number, file, line))
    places = pl.DataFrame(origins, {"line": pl.Int64, "file": pl.String, "file_line": pl.Int64}, orient="row")
    kinds = [kind for kind in _FIELDS if rows[kind]]
    return [_table(name, kind, rows[kind], places, notes if kind == kinds[0] else []) for kind in kinds]


def _read(report: Report) -> list[_Placed]:
    reader, kind = _READERS[report.number]
    try:
        return sorted(((report.file, *found) for found in reader(report)), key=lambda placed: placed[1])
    except FlawError as flaw:
        wagon = report.find(r"^(?:номер )?вагона?\W*(\d{8})\b")
        return [(report.file, flaw.line, kind, {"wagon": wagon[1][1] if wagon else "", "flaw": flaw.label})]


def _table(name: str, kind: str, rows: list[Row], places: pl.DataFrame, notes: list[Message]) -> Table:
    fields = _FIELDS[kind]
    layout = Layout(KINDS[kind], (0,), fields, {field: index for index, field in enumerate(fields)})
    origins = places.filter(pl.col("line").is_in([line for line, _ in rows]))
    return Table(name, Sheet("", [], partial(_chunks, rows)), layout, notes=tuple(notes), origins=origins)


def _chunks(rows: list[Row], width: int) -> Iterator[pl.DataFrame]:
    yield frame_of(rows, width)
