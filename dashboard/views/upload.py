"""Upload: a preview first, then the load."""

from functools import partial
from pathlib import Path
from typing import Any

import streamlit as st

from dashboard import controls, loads, show, tables, uploading
from dashboard.markup import for_markdown
from dashboard.view import current_view
from pipelines.analyses.loads import Load
from pipelines.errors import RefusalError
from pipelines.intake.dates import ORDERS
from pipelines.intake.kinds import KINDS
from pipelines.intake.layout import IGNORE, Choices
from pipelines.messages import Message
from pipelines.operations.loading import Source, open_source, preview
from pipelines.operations.uploads import load_uploads
from pipelines.reports.loads import load_report, template
from pipelines.reports.spreadsheets import workbook_bytes

view = current_view()
_ENCODINGS = ("utf-8", "cp1251", "cp866", "koi8-r")


def _settle(path: Path, name: str) -> Source:
    """Let the analyst correct how a file is read. Whatever they change is remembered for its header."""
    kind_column, order_column, encoding_column = st.columns(3)
    automatic: dict[str, Any] = {"index": None, "placeholder": view.text("page.automatic")}
    encoding = encoding_column.selectbox(
        view.markdown("control.encoding"), _ENCODINGS, key=f"encoding:{path}", **automatic
    )
    order = order_column.selectbox(
        view.markdown("control.date_order"),
        ORDERS,
        format_func=controls.words(view, "date_order"),
        key=f"order:{path}",
        **automatic,
    )
    found = open_source(view.warehouse, Source(path, name, Choices(encoding=encoding)))[0].layout
    kinds = list(KINDS)
    kind = kind_column.selectbox(
        view.markdown("column.kind"),
        kinds,
        kinds.index(found.kind.name),
        controls.words(view, "kind"),
        key=f"kind:{path}:{encoding}",
    )
    is_other_kind = kind != found.kind.name
    if is_other_kind:
        found = open_source(view.warehouse, Source(path, name, Choices(KINDS[kind], encoding=encoding)))[0].layout
    st.caption(view.markdown("page.mapping_help"))
    mapping, columns = {}, st.columns(3)
    for index, (heading, field) in enumerate(found.mapping.items()):
        options = list(dict.fromkeys([IGNORE, *KINDS[kind].fields, field]))
        mapping[heading] = columns[index % 3].selectbox(
            for_markdown(heading[:120]),
            options,
            options.index(field),
            lambda field: view.text("page.ignore" if field == IGNORE else f"column.{field}"),
            key=f"field:{path}:{kind}:{encoding}:{index}",
        )
    is_mapped = mapping != found.mapping or bool(found.rivals)
    choices = Choices(
        KINDS[kind] if is_other_kind or is_mapped else None, mapping if is_mapped else {}, order, encoding
    )
    return Source(path, name, choices, is_remembered=is_mapped or is_other_kind or order is not None)


def _previewed(source: Source, fleet: str) -> list[Load]:
    """Kept between redrawings, since it reads the whole file."""
    question, kept = repr((source, fleet, view.warehouse.current())), st.session_state.setdefault("previews", {})
    if kept.get(source.path, [None])[0] != question:
        kept[source.path] = question, preview(view.warehouse, source, fleet)
    previews: list[Load] = kept[source.path][1]
    return previews


def _offer(path: Path, name: str, fleet: str) -> Source | None:
    """Show a file's preview. None if it cannot be loaded as it stands."""
    with st.container(border=True):
        result = st.container()
        try:
            with st.expander(view.markdown("page.how_read", file=name), expanded=True):
                source = _settle(path, name)
            previews = _previewed(source, fleet)
        except RefusalError as refusal:
            result.error(view.markdown(refusal.message))
            return None
        with result:
            for load in previews:
                show.whole(view, load_report(load, is_preview=True), key=f"{path}:{load.file}")
    return source


def _upload() -> None:
    own = [fleet.name for fleet in view.fleets if fleet.origin == "user"]
    usual = view.selection.fleet if view.selection.fleet in own else own[0] if own else view.text("page.default_fleet")
    fleet = st.text_input(**controls.labelled(view, "target_fleet"), value=usual, max_chars=100, width=420)
    batch = st.session_state.setdefault("upload_batch", 0)
    files = uploading.uploaded(view, "page.files", f"files:{batch}", is_several=True)
    if not files:
        return
    st.session_state.pop("just_loaded", None)
    button = st.container()
    sources = [source for path, name in files if (source := _offer(path, name, fleet))]
    if button.button(view.markdown("page.load"), type="primary", disabled=len(sources) < len(files)):
        with button, st.status(view.markdown("page.working")) as status:
            made = load_uploads(
                view.warehouse, sources, fleet, view.visitor.name, lambda step: status.update(label=view.markdown(step))
            )
        st.session_state.update(just_loaded=made, upload_batch=batch + 1, previews={})
        if any(load.kind in ("journal", "wagons") for load in made):
            view.address.go("fleet", made[0].fleet)
        st.rerun()


def _template_bytes(kind: str) -> bytes:
    table, notes = template(kind)
    return workbook_bytes([table], view.language, notes)


results = st.container()
if view.visitor.may_write:
    _upload()
else:
    st.info(view.markdown("store.read_only"))
with results:
    for number, load in enumerate(st.session_state.get("just_loaded", [])):
        loads.show_load(view, load, key=str(number))
    if st.session_state.get("just_loaded"):
        show.link(view, "gamma", Message("page.see_result"))

st.subheader(view.markdown("page.templates"), anchor=False)
with st.container(horizontal=True):
    for kind in KINDS:
        tables.download(view, f"value.kind.{kind}", f"{kind}.xlsx", partial(_template_bytes, kind), f"template:{kind}")
show.method(view, "method.upload")
