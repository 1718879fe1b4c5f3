"""Upload: a preview first, then the load."""

from functools import partial
from itertools import cycle
from pathlib import Path

import streamlit as st

from dashboard import controls, show, tables, uploading
from dashboard.records import load_form, load_result
from dashboard.view import current_view
from pipelines.analyses.records.history import Load
from pipelines.errors import RefusalError
from pipelines.intake.entries import Source, is_report
from pipelines.intake.kinds import KINDS
from pipelines.messages import Message
from pipelines.operations.records.loading import preview
from pipelines.operations.records.uploads import load_uploads
from pipelines.quality.gate_process import warm_up
from pipelines.reports.records.load import load_report, template
from pipelines.reports.spreadsheets import workbook_bytes

view = current_view()


def _previewed(sources: list[Source], fleet: str) -> list[Load]:
    """Kept between redrawings, since it reads the whole of the files."""
    question, kept = repr((sources, fleet, view.warehouse.current())), st.session_state.setdefault("previews", {})
    if kept.get(sources[0].path, [None])[0] != question:
        kept[sources[0].path] = question, preview(view.warehouse, sources, fleet)
    previews: list[Load] = kept[sources[0].path][1]
    return previews


def _offer(files: list[tuple[Path, str]], fleet: str) -> list[Source]:
    """Show the preview of a file, or of all the text reports together. Nothing if it cannot be loaded as it stands."""
    with st.container(border=True):
        result = st.container()
        try:
            is_table = not is_report(files[0][0])
            sources = [load_form.settled(view, *files[0])] if is_table else [Source(*file) for file in files]
            previews = _previewed(sources, fleet)
        except RefusalError as refusal:
            result.error(view.markdown(refusal.message))
            return []
        with result:
            for load in previews:
                show.whole(view, load_report(load, is_preview=True), key=f"{files[0][0]}:{load.file}")
    return sources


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
    groups: dict[Path | None, list[tuple[Path, str]]] = {}
    for path, name in files:
        groups.setdefault(None if is_report(path) else path, []).append((path, name))
    sources = [source for group in groups.values() for source in _offer(group, fleet)]
    if button.button(view.markdown("page.load"), type="primary", disabled=len(sources) < len(files)):
        with button, st.status(view.markdown("page.working")) as status:
            made = load_uploads(
                view.warehouse, sources, fleet, view.visitor.name, lambda step: status.update(label=view.markdown(step))
            )
        st.session_state.update(just_loaded=made, upload_batch=batch + 1, previews={})
        if any(load.kind in ("journal", "wagons", "mileages") or load.is_from_reports for load in made):
            view.address.go("fleet", made[0].fleet)
        st.rerun()


def _template_bytes(kind: str) -> bytes:
    table, notes = template(kind)
    return workbook_bytes([table], view.language, notes)


results = st.container()
if view.visitor.may_write:
    warm_up()
    _upload()
else:
    st.info(view.markdown("store.read_only"))
with results:
    for number, load in enumerate(st.session_state.get("just_loaded", [])):
        load_result.show_load(view, load, key=str(number))
    if st.session_state.get("just_loaded"):
        show.link(view, "gamma", Message("page.see_result"))
        show.link(view, "coverage", Message("page.see_coverage"))

st.subheader(view.markdown("page.templates"), anchor=False)
for kind, column in zip(KINDS, cycle(st.columns(3)), strict=False):
    with column:
        tables.download(view, f"value.kind.{kind}", f"{kind}.xlsx", partial(_template_bytes, kind), f"template:{kind}")
show.method(view, "load.method")
