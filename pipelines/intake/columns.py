"""What only a whole column can tell: the order in its dates, and what a point or a comma means in its numbers."""

import polars as pl

from pipelines.errors import RefusalError
from pipelines.intake.cells import readers as cells
from pipelines.intake.cells.dates import DAYS_TO_1904, DateOrder, OrderEvidence, Precision, is_half_converted
from pipelines.intake.cells.numbers import KmStyle
from pipelines.intake.kinds import FIELDS
from pipelines.intake.layout.header import Layout
from pipelines.intake.table import Table
from pipelines.messages import Message

DATES = ("date", "planned_date")


def dating_field(layout: Layout) -> str:
    """The field that dates a journal's events."""
    return "event_date" if "event_date" in layout.columns else "repair_start_date"


def column_readers(
    table: Table, first: pl.DataFrame, precision: Precision | None, notes: list[Message]
) -> dict[str, cells.ColumnReader]:
    """Settle, for each whole column, what one cell cannot tell."""
    orders = _date_orders(table, first, notes)
    readers, shift = {}, DAYS_TO_1904 if table.sheet.is_from_1904 else 0
    for field, index in table.layout.columns.items():
        heading, km = table.layout.headings[index], None
        if FIELDS[field] == "km":
            marked = first[str(index)].filter(first[str(index)].str.contains("[.,]")).head(20_000)
            km = KmStyle.of(heading, map(cells.unwrapped, marked.unique()))
            notes += [Message("intake.km_grouped", heading=heading, mark=mark) for mark in km.grouping_marks]
            notes += [Message("intake.km_scaled", heading=heading, factor=km.factor)] if km.factor != 1 else []
        if field in orders and cells.has_utc(cells.with_zone(first[str(index)], heading)):
            notes.append(Message("intake.dates_in_utc", heading=heading))
        if FIELDS[field] in ("number", "bound"):
            _refuse_if_maybe_grouped(table, field, first[str(index)])
        readers[field] = cells.column_reader(
            field, orders.get(field, "dmy"), km, precision if field == dating_field(table.layout) else None, shift
        )
    return readers


def _date_orders(table: Table, first: pl.DataFrame, notes: list[Message]) -> dict[str, DateOrder]:
    """As the user says; else by the column's own dates; else by the file's other dates; else as remembered."""
    layout = table.layout
    evidence = {
        field: OrderEvidence(cells.years_ahead(field)) for field in layout.columns if FIELDS[field] in (*DATES, "made")
    }
    for field in evidence if table.sheet.separator is None else ():
        index = layout.columns[field]
        if example := is_half_converted(map(cells.unwrapped, first[str(index)].drop_nulls().unique().sort())):
            raise RefusalError(
                "intake.dates_half_converted", file=table.name, heading=layout.headings[index], example=example
            )
    if table.choices.date_order:
        return dict.fromkeys(evidence, table.choices.date_order)

    def look_at(chunk: pl.DataFrame) -> bool:
        for field, seen in evidence.items():
            seen.add(map(cells.unwrapped, cells.without_time(chunk[str(layout.columns[field])]).drop_nulls().unique()))
        return all(seen.proven or seen.example is None or seen.is_dotted for seen in evidence.values())

    if not look_at(first):
        any(look_at(chunk) for chunk in table.chunks())
    orders = {}
    for field, seen in evidence.items():
        heading = layout.headings[layout.columns[field]]
        others = {other.proven for other in evidence.values() if other.proven and other.is_dotted == seen.is_dotted}
        remembered = layout.remembered.date_order if layout.remembered else None
        order = seen.proven or (others.pop() if len(others) == 1 else None) or ("dmy" if seen.is_dotted else remembered)
        if seen.is_mixed:
            raise RefusalError("intake.dates_mixed", file=table.name, heading=heading)
        if order is None and seen.example is not None:
            raise RefusalError("intake.dates_ambiguous", file=table.name, heading=heading, example=seen.example)
        orders[field] = order or "dmy"
        if seen.example is not None and not (seen.is_dotted and order == "dmy"):
            key = "intake.dates_proven" if seen.proven else "intake.dates_assumed"
            notes.append(Message(key, heading=heading, order=Message(f"value.date_order.{order}")))
    return orders


def _refuse_if_maybe_grouped(table: Table, field: str, texts: pl.Series) -> None:
    """50,000 is fifty, or fifty thousand. Between semicolons a comma is decimal, but no count has decimals."""
    texts = texts.drop_nulls().str.strip_chars()
    for mark in ",." if field == "count" else "" if table.sheet.separator == ";" else ",":
        marked = texts.filter(texts.str.contains(f"^[0-9 ]+[{mark}][0-9]+$"))
        if len(marked) and marked.str.contains(f"^[1-9][0-9]{{0,2}}[{mark}][0-9]{{3}}$").all():
            heading = table.layout.headings[table.layout.columns[field]]
            raise RefusalError("intake.maybe_grouped", file=table.name, heading=heading, example=marked[0])
