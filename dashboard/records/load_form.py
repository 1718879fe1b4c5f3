"""The form on which an analyst corrects how an uploaded file is read."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import streamlit as st

from dashboard import controls
from dashboard.column_choices import chosen_fields
from dashboard.records.coverage_forms import stated_fields
from dashboard.view import View
from pipelines.intake.cells.dates import ORDERS
from pipelines.intake.entries import Source, Stated
from pipelines.intake.kinds import JOURNAL, KINDS
from pipelines.intake.layout.header import IGNORE, Choices, Layout
from pipelines.intake.own_codes import REPAIR_WORDS, repair_codes_of
from pipelines.intake.rows import read_rows
from pipelines.intake.sheets import sheet_names
from pipelines.intake.table import Table
from pipelines.operations.records.loading import opened

_ENCODINGS = ("utf-8", "cp1251", "cp866", "koi8-r")


def settled(view: View, path: Path, name: str) -> Source:
    """Whatever they change is remembered for the file's header."""
    with st.expander(view.markdown("page.how_read", file=name), expanded=True):
        kind_column, order_column, encoding_column = st.columns(3)
        encoding = encoding_column.selectbox(**_optional(view, "encoding", path), options=_ENCODINGS)
        order = order_column.selectbox(
            **_optional(view, "date_order", path), options=ORDERS, format_func=controls.words(view, "date_order")
        )
        choices = Choices(date_order=order, encoding=encoding, sheets=_sheets(view, path, name, encoding))
        source = Source(path, name, choices, is_remembered=order is not None)
        table = _table(view, source)
        if table is None:
            return source
        kinds = list(KINDS)
        kind = kind_column.selectbox(
            view.markdown("column.kind"),
            kinds,
            kinds.index(table.layout.kind.name),
            controls.words(view, "kind"),
            key=f"kind:{path}:{encoding}",
        )
        if kind != table.layout.kind.name:
            source = _chosen(source, kind=KINDS[kind])
            table = _table(view, source) or table
        # The railway's own headings need no correcting.
        is_usual = "reported_on" in table.layout.columns and table.layout.is_complete
        with st.popover(view.markdown("page.columns")) if is_usual else st.container():
            mapping = _mapping(view, table.layout, f"{path}:{kind}:{encoding}")
        if mapping is not None:
            source = _chosen(source, kind=KINDS[kind], columns=mapping)
        return _about_repairs(view, source) if KINDS[kind] is JOURNAL else source


def _sheets(view: View, path: Path, name: str, encoding: str | None) -> tuple[str, ...]:
    """None chosen means all."""
    key = f"sheets:{path}"
    if key not in st.session_state:
        st.session_state[key] = sheet_names(path, name, encoding)
    if len(names := st.session_state[key]) < 2:
        return ()
    settings = {"options": names, "placeholder": view.text("page.all"), "key": f"chosen-{key}", "select_all": False}
    return tuple(st.multiselect(**controls.labelled(view, "sheets"), **settings))


def _optional(view: View, name: str, path: Path) -> dict[str, Any]:
    return controls.labelled(view, name) | {
        "key": f"{name}:{path}",
        "index": None,
        "placeholder": view.text("page.automatic"),
    }


def _chosen(source: Source, **choices: Any) -> Source:
    return replace(source, choices=replace(source.choices, **choices), is_remembered=True)


def _table(view: View, source: Source) -> Table | None:
    """Its first table. None for a zip of text reports, or of tables with different headers."""
    with opened(view.warehouse, source) as tables:
        is_plain = tables[0].name.startswith(f"{source.name} [") or len({one.layout.headings for one in tables}) == 1
        tables = sorted(tables, key=lambda table: table.layout.is_complete)  # The one that needs mapping.
        return tables[0] if is_plain and tables[0].origins is None else None


def _mapping(view: View, layout: Layout, key: str) -> dict[str, str] | None:
    """None while it is as it was found. A column that may or may not be the mileage starts with no answer."""
    st.caption(view.markdown("page.mapping_help"))
    found = {heading: None if heading == layout.doubtful_mileage else one for heading, one in layout.mapping.items()}
    mapping = chosen_fields(view, found, [IGNORE, *layout.kind.fields], "column", f"field:{key}")
    is_changed = any(layout.mapping[heading] != field for heading, field in mapping.items())
    return mapping if is_changed or layout.rivals or layout.doubtful_mileage in mapping else None


def _about_repairs(view: View, source: Source) -> Source:
    """What it covers, the kind of repair of the whole file, and what its own codes for repairs mean."""
    source = replace(source, stated=stated_fields(view, str(source.path), Stated()))
    columns = st.columns(3, vertical_alignment="bottom")
    kinds: dict[str, Any] = {"options": list(REPAIR_WORDS), "format_func": controls.words(view, "whole_repair")}
    repair = columns[0].selectbox(**_optional(view, "whole_repair", source.path), **kinds)
    is_snapshot = source.stated.is_snapshot
    if repair or is_snapshot is not None:
        is_kept = columns[1].checkbox(view.markdown("control.always_so"), key=f"always:{source.path}")
        source = replace(_chosen(source, repair=repair, is_snapshot=is_snapshot), remembers_whole=is_kept)
    if repair:
        return source
    with opened(view.warehouse, source) as tables:
        table = tables[0]
        codes = [] if "reported_on" in table.layout.columns else list(repair_codes_of(read_rows(table).frame))
    meanings: dict[str, str] = {}
    columns = st.columns(3)
    for index, code in enumerate(codes):
        known = table.choices.repair_codes.get(code)
        meaning = columns[index % 3].selectbox(
            view.markdown("control.repair_code", code=code),
            **kinds,
            index=list(REPAIR_WORDS).index(known) if known else None,
            key=f"code:{source.path}:{code}",
            placeholder=view.text("page.automatic"),
        )
        meanings |= {code: meaning} if meaning and meaning != known else {}
    return _chosen(source, repair_codes=meanings) if meanings else source
