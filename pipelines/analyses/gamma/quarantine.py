"""What can still be read of the rows in quarantine. A cell that cannot be trusted is unknown, never guessed."""

import json
from collections.abc import Callable
from typing import Any

import polars as pl

from pipelines.analyses.records.quarantine import rejected_lines
from pipelines.intake.catalogue import PLANNED, Catalogue, Entry
from pipelines.intake.cells.readers import column_reader, without_time
from pipelines.intake.kinds import CODES
from pipelines.warehouse.session import Session

_SCHEMA = pl.Schema(
    [
        ("load_id", pl.Int32()),
        ("line", pl.Int64()),
        *((name, pl.String()) for name in ("wagon", "maker", "model", "failure_class", "status")),
        *((name, pl.Date()) for name in ("event_date", "build_date")),
        ("codes", pl.List(pl.String)),
        *((name, pl.Boolean()) for name in ("is_unknown", "is_replaceable", "is_planned", "is_dangerous")),
        ("needs_overhaul", pl.Boolean()),
    ]
)
# After any other cause, such as dates out of order, no date of the row is trusted.
_SPARING_DATES = ("unreadable", "empty", "nothing_happened", "km_out_of_range", "number_out_of_range")


def quarantined_rows(session: Session) -> pl.DataFrame:
    """`is_unknown` if the row could name any fault. `is_planned` and `is_dangerous` if it could be so."""
    catalogue = Catalogue([Entry.model_construct(**row) for row in session.table("catalogue").to_dicts()])
    loads = session.table("loads").join(session.frame("gamma/verdict_quarantine"), on="load_id", how="semi")
    each = (
        _read(rejected_lines(session, load, [load["load_id"]]).filter("is_open"), load, catalogue)
        for load in loads.iter_rows(named=True)
    )
    return pl.concat([pl.DataFrame(schema=_SCHEMA), *each])


def _read(rows: pl.DataFrame, load: dict[str, Any], catalogue: Catalogue) -> pl.DataFrame:
    rows, mapping, kind = rows.with_columns(line="load_line"), json.loads(load["mapping"]), load["kind"]
    columns = {mapping.get(heading): index for index, heading in enumerate(load["headings"])}
    is_shifted = rows["cause"] == "extra_cells"

    def read(field: str) -> tuple[pl.Series, pl.Series]:
        """The values, and which cells say something that cannot be read."""
        if field not in columns:
            return pl.repeat(None, rows.height, eager=True), pl.repeat(False, rows.height, eager=True)
        cells = rows["cells"].list.get(columns[field], null_on_oob=True).fill_null("")
        if field.endswith("_date"):  # With slashes, only the whole column could tell the day from the month.
            cells = without_time(cells).str.replace_all("/", "?")
        values, is_unreadable = column_reader(field).read(cells)
        is_lost = (is_shifted & (columns[field] > 0)) | ((rows["cause"] == "flawed") & (field != "wagon"))
        return values.to_frame().select(pl.when(~is_lost).then(pl.first())).to_series(), is_unreadable | is_lost

    values = {name: read(name)[0] for name in ("wagon", "maker", "model", "failure_class", "status", "needs_overhaul")}
    is_dated = rows["cause"].is_in(_SPARING_DATES)
    dates = {name: pl.when(is_dated).then(read(name)[0]) for name in ("event_date", "build_date")}
    is_dangerous, is_danger_unreadable = read("is_dangerous")
    if "is_dangerous" in columns and is_shifted.any():  # The mark is then in its own cell or a later one.
        later = rows.select("line", pl.col("cells").list.slice(columns["is_dangerous"])).explode("cells")
        marked = later.filter(column_reader("is_dangerous").read(later["cells"])[0])["line"]
        is_danger_unreadable &= ~is_shifted | rows["line"].is_in(marked.implode())
    is_finding_unreadable = read("failure_class")[1] | read("status")[1]
    said = _said(kind, catalogue, read)
    return (
        rows.select("load_id", "line", **values, **dates)
        .hstack(said)
        .with_columns(
            is_unknown=pl.col("is_unknown") | is_finding_unreadable,
            is_dangerous=is_dangerous.cast(pl.Boolean).fill_null(value=False) | is_danger_unreadable,
        )
        .select(_SCHEMA.names())
        .cast(_SCHEMA)
    )


def _said(kind: str, catalogue: Catalogue, read: Callable[[str], tuple[pl.Series, pl.Series]]) -> pl.DataFrame:
    """A measurement may be a hidden failure, and a register's row may end its wagon's period."""

    def meaning(fault: str, codes: str, repair: str) -> tuple[list[str], bool, bool, bool]:
        if kind != "journal":
            return [], kind == "wear", False, kind == "wagons"
        meant = catalogue.meaning(fault, codes, repair)
        known = [catalogue.entries[one.key] for one in meant.faults if one.is_known]
        is_unknown = len(known) < len(meant.faults)
        is_replaceable = not is_unknown and all(one.replaceable and one.status == "not_accounted" for one in known)
        is_planned = meant.repair in (*PLANNED, "unknown") or (is_unknown and meant.repair is None)
        return [one.code for one in known], is_unknown, is_replaceable, is_planned

    texts = pl.DataFrame({name: read(name)[0].cast(pl.String) for name in ("fault", *CODES, "repair")})
    texts = texts.select("fault", pl.concat_str(CODES, separator="; ", ignore_nulls=True), "repair").fill_null("")
    meanings = {row: meaning(*row) for row in texts.unique().rows()}
    names = ("codes", "is_unknown", "is_replaceable", "is_planned")
    return pl.DataFrame(
        [meanings[row] for row in texts.rows()], [(name, _SCHEMA[name]) for name in names], orient="row"
    )
