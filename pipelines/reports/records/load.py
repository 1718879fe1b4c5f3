"""Loads in words, the sheet of rows to fix, and blank templates."""

import polars as pl

from pipelines.analyses.records.history import COUNTS, Load
from pipelines.analyses.selection import Fleet
from pipelines.intake.kinds import FIELDS, KINDS, REPORT_FIELDS
from pipelines.messages import Message
from pipelines.quality.screening import cause_message
from pipelines.reports.report import Figure, Report, Table, message_column

# A template offers the usual columns, not every spelling of one thing that an export may hold.
_NOT_IN_TEMPLATES = ("loaded_km", "empty_km", "repair_start_date", *REPORT_FIELDS)
# The notes that say how a whole file was understood. If one is wrong, so is every figure.
_ABOUT_ONE_FILE = (
    "statements.at_preview",
    "load.covers.snapshot",
    "load.whole_repair",
    "check.unlike.",
    "load.missing_from_export",
)


def _causes(rows: pl.DataFrame) -> pl.Series:
    return message_column(
        "problem", [cause_message(*row) for row in rows.select("cause", "heading", "cell").iter_rows()]
    )


def load_report(load: Load, *, is_preview: bool = False) -> Report:
    if load.kind not in KINDS and is_preview:
        return Report(Message("remembered.sheet_is_ready", file=load.file, fleet=load.fleet, text=load.notes[0]))
    if load.kind not in KINDS:  # A correction of a statement, or an answer.
        return Report(
            Message(f"statements.{'undone' if load.undone_at else 'recorded'}", entry=load.load_id, text=load.notes[0])
        )
    is_repeat = any(note.key == "load.already_loaded" for note in load.notes)
    state = "repeat" if is_repeat else "preview" if is_preview else "undone" if load.undone_at else "loaded"
    tables = []
    if load.quarantined.height:
        rows = load.quarantined.select(
            *(["file"] if load.is_from_reports else []),
            "line",
            _causes(load.quarantined),
            pl.col("cells").list.join(" | "),
        )
        tables.append(Table(Message("load.table.quarantined"), rows, load.rows_quarantined))
    return Report(
        Message(
            f"load.headline.{state}",
            **vars(load)
            | {
                "kind": Message(f"value.kind.{'reports' if load.is_from_reports else load.kind}"),
                "rows_read": load.rows_read,
            },
        ),
        "open" if load.rows_quarantined else "plain" if state != "loaded" else "good",
        details=[Message("load.gate_passed", count=(load.gate["unexpected"] == 0).sum())] if state == "loaded" else [],
        figures=[
            Figure(name, getattr(load, name))
            for name in ("rows_added", "rows_updated", "rows_known", "rows_quarantined")
        ],
        notices=[*load.warnings, *load.notes],
        tables=tables,
        shows_all_notices=True,
    )


def batch_report(loads: list[Load], *, is_preview: bool = False) -> Report:
    """Several files in a few sentences: their rows together, what each journal covers, and any open question."""
    added, updated, known, quarantined = (sum(getattr(load, name) for load in loads) for name in COUNTS)
    headline = Message("upload.will_load" if is_preview else "upload.loaded", fleet=loads[0].fleet, count=added)
    counts = {"updated": updated, "known": known, "will_quarantine" if is_preview else "quarantined": quarantined}
    details = [Message(f"upload.rows.{name}", count=count) for name, count in counts.items() if count]
    said = [
        Message("upload.of_file", file=load.file, note=note) if note.key.startswith(_ABOUT_ONE_FILE) else note
        for load in loads
        for note in (*load.warnings, *load.notes)
        if note.key.startswith((*_ABOUT_ONE_FILE, "questions."))
    ]
    return Report(headline, "plain" if is_preview else "open" if quarantined else "good", details, notices=said)


def gate_table(load: Load) -> Table:
    rows = load.gate.select(
        message_column("rule", [Message(f"check.rule.{cause}") for cause in load.gate["cause"]]),
        message_column("field", [Message(f"column.{field}") for field in load.gate["field"]]),
        "checked",
        "unexpected",
    )
    return Table(Message("load.table.gate"), rows)


def fixing_sheet(headings: list[str], rows: pl.DataFrame) -> Table:
    """Rejected rows under their file's own headings. Loading the sheet brings them back, by their references."""
    own = {
        Message(f"column.{name}").text(language) for name in ("problem", "quarantine_ref") for language in ("en", "ru")
    }
    kept = {f"cell{index}": (index, heading) for index, heading in enumerate(headings) if heading not in own}
    cells, extra = pl.col("cells"), pl.col("cells").list.get(len(headings), null_on_oob=True)
    sheet = rows.select(
        *(cells.list.get(index).alias(name) for name, (index, _) in kept.items()),
        *([extra.alias("extra_cells")] if rows.select(extra.is_not_null().any()).item() else []),
        _causes(rows),
        quarantine_ref=pl.format("{}#{}", "load_id", "line"),
    )
    names = {name: Message("common.text", text=heading) for name, (_, heading) in kept.items()}
    return Table(Message("load.table.quarantined"), sheet, headings=names)


def template(kind: str) -> tuple[Table, list[Message]]:
    """An empty table, and notes on how to fill it."""
    types = {"date": pl.Date, "planned_date": pl.Date, "km": pl.Int64}
    fields = [field for field in KINDS[kind].fields if field not in _NOT_IN_TEMPLATES]
    rows = pl.DataFrame(schema={field: types.get(FIELDS[field], pl.String) for field in fields})
    return Table(Message(f"value.kind.{kind}"), rows), [Message(f"load.template.{kind}"), Message("load.template.any")]


def fleets_report(fleets: list[Fleet]) -> Report:
    rows = (
        pl.DataFrame(fleets)
        .select("wagons", "latest_date", "origin")
        .insert_column(0, pl.Series("fleet", [fleet.name for fleet in fleets]))
    )
    return Report(Message("scope.fleets", count=len(fleets)), tables=[Table(Message("scope.fleets_table"), rows)])
