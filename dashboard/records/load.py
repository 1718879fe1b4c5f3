"""Upload: the list of files, the questions about one file at a time, the preview of them all, and the load."""

from functools import partial
from itertools import cycle

import streamlit as st

from dashboard import controls, show, tables, uploading
from dashboard.markup import for_markdown
from dashboard.records import load_result
from dashboard.records.load_batch import Item, items_of
from dashboard.records.load_form import file_form
from dashboard.records.own_codes_form import changed_meanings
from dashboard.view import current_view
from pipelines.errors import RefusalError
from pipelines.intake.entries import Source
from pipelines.intake.kinds import KINDS
from pipelines.messages import Message
from pipelines.operations.records.preview import Preview, preview
from pipelines.operations.records.uploads import load_uploads
from pipelines.quality.gate_process import warm_up
from pipelines.reports.records.load import template
from pipelines.reports.spreadsheets import workbook_bytes

view, state = current_view(), st.session_state
_MARKS = {
    "ready": ":green[:material/check_circle:]",
    "needs_answer": ":orange[:material/help:]",
    "not_usable": ":red[:material/error:]",
    "left_out": ":gray[:material/block:]",
}


def _open(item: Item | None) -> None:
    state["upload_open"] = item and item.source.path


def _line(item: Item, *, is_open: bool) -> None:
    look = item.look(view)
    status = "left_out" if item.is_left_out else look.state
    about = Message(
        f"upload.state.{status}", kinds=[Message(f"value.kind.{kind}") for kind in look.kinds], rows=look.rows
    )
    text, opening, leaving = st.columns([6, 2, 2], vertical_alignment="center")
    text.markdown(f"{_MARKS[status]} **{for_markdown(item.name)}**: {view.markdown(about)}")
    if status == "not_usable" and look.problem and not is_open:
        text.caption(view.markdown(look.problem))
    if not item.is_left_out and not is_open:
        label = view.markdown("upload.answer" if status == "needs_answer" else "upload.look")
        opening.button(label, key=item.key("open"), on_click=_open, args=(item,), width="stretch")
    label = view.markdown("upload.put_back" if item.is_left_out else "upload.leave_out")
    if leaving.button(label, key=item.key("leave"), width="stretch"):
        item.is_left_out = not item.is_left_out
        st.rerun()


def _list_and_form(items: list[Item]) -> None:
    """The form is of the file that the user opened, or else of the first that needs an answer."""
    kept = [item for item in items if not item.is_left_out]
    asking = [item for item in kept if item.look(view).state == "needs_answer"]
    opened = next((item for item in kept if item.source.path == state.get("upload_open")), None)
    opened = opened or next(iter(asking), None)
    _open(opened)
    with st.container(border=True):
        for item in items:
            _line(item, is_open=item is opened)
    next_step = st.container()
    if opened:
        with st.container(border=True):
            st.subheader(for_markdown(opened.name), anchor=False)
            if opened.look(view).state == "ready":
                following = next(iter(asking), None)
                with st.container(horizontal=True, vertical_alignment="center"):
                    st.markdown(f"{_MARKS['ready']} {view.markdown('upload.file_is_ready')}", width="content")
                    label = view.markdown("upload.next_file" if following else "upload.go_on")
                    st.button(label, type="primary", on_click=_open, args=(following,))
            file_form(view, opened)
    with next_step:
        _say_what_is_left(kept)


def _say_what_is_left(kept: list[Item]) -> None:
    states = [item.look(view).state for item in kept]
    reasons = [
        Message(f"upload.waits.{name}", count=states.count(name))
        for name in ("needs_answer", "not_usable")
        if name in states
    ]
    if reasons or not kept:
        with st.container(horizontal=True, vertical_alignment="center"):
            st.button(view.markdown("page.load"), disabled=True)
            st.markdown(" ".join(map(view.markdown, reasons or [Message("upload.waits.nothing")])))


def _previewed(kept: list[Item], sources: list[Source], fleet: str) -> Preview:
    """Kept between drawings, since it does all the work of a load. A refusal goes to the line of its file."""
    question = repr((sources, fleet, view.warehouse.current()))
    if state.get("upload_preview", [None])[0] != question:
        place = st.empty()
        try:
            with place, st.status(view.markdown("upload.checking")):
                state["upload_preview"] = question, preview(view.warehouse, sources, fleet)
        except RefusalError as refusal:
            file = str(refusal.message.values.get("file", ""))
            for item in sorted(kept, key=lambda item: -len(item.source.name)):
                if file.startswith(item.source.name):
                    item.refusal = refusal.message
                    st.rerun()
            raise
        finally:
            place.empty()
    found: Preview = state["upload_preview"][1]
    return found


def _preview_and_load(kept: list[Item], fleet: str, batch: int) -> None:
    sources = [source for item in kept for source in item.sources]
    found = _previewed(kept, sources, fleet)
    show.bullets(view, load_result.show_outcome(view, found.loads, is_preview=True), "upload.check_this")
    meanings = {}
    if any(own.meaning is None for own in found.own_codes.codes):
        with st.container(border=True):
            st.subheader(view.markdown("own_codes.title"), anchor=False)
            meanings = changed_meanings(view, found.own_codes, f"own_codes:{batch}:{fleet}")
            st.caption(view.markdown("own_codes.may_wait"))
    button = st.container()
    load_result.show_batch(view, found.loads, is_preview=True)
    if button.button(view.markdown("page.load"), type="primary"):
        with button, st.status(view.markdown("page.working")) as status:
            given = {own: code for own, code in meanings.items() if code}
            made = load_uploads(
                view.warehouse,
                sources,
                fleet,
                view.visitor.name,
                lambda step: status.update(label=view.markdown(step)),
                given,
            )
        state.update(just_loaded=made, upload_batch=batch + 1, upload_items={})
        if any(load.kind in ("journal", "wagons", "mileages", "wheels") or load.is_from_reports for load in made):
            view.address.go("fleet", made[0].fleet)
        st.rerun()


def _upload() -> None:
    own = [fleet.name for fleet in view.fleets if fleet.origin == "user"]
    usual = view.selection.fleet if view.selection.fleet in own else own[0] if own else view.text("page.default_fleet")
    key = f"target_fleet:{view.selection.fleet}"  # With a key of its own, the field outlasts a change of language.
    state.setdefault(key, usual)
    fleet = st.text_input(**controls.labelled(view, "target_fleet"), key=key, max_chars=100, width=420)
    if own:
        st.caption(view.markdown("upload.fleet_note"))
    batch = state.setdefault("upload_batch", 0)
    files = uploading.uploaded(view, "page.files", f"files:{batch}", is_several=True)
    if not files:
        return
    state.pop("just_loaded", None)
    items = items_of(view, files, fleet)
    _list_and_form(items)
    kept = [item for item in items if not item.is_left_out]
    if kept and all(item.look(view).state == "ready" for item in kept):
        with view.refusals():
            _preview_and_load(kept, fleet, batch)


def _template_bytes(kind: str) -> bytes:
    table, notes = template(kind)
    return workbook_bytes([table], view.language, notes)


results = st.container()
if view.visitor.may_write:
    warm_up()
    _upload()
else:
    st.info(view.markdown("store.read_only"))
if just_loaded := state.get("just_loaded"):
    with results:
        notices = load_result.show_outcome(view, just_loaded)
        with st.container(horizontal=True):
            show.link(view, "overview", Message("page.see_overview"))
            show.link(view, "work", Message("page.see_work"))
            show.link(view, "gamma", Message("page.see_result"))
            show.link(view, "coverage", Message("page.see_coverage"))
        show.bullets(view, [notice for notice in notices if notice.key.startswith("questions.")])
        load_result.show_batch(view, just_loaded)

with st.expander(view.markdown("page.templates")):
    for kind, column in zip(KINDS, cycle(st.columns(3)), strict=False):
        with column:
            content = partial(_template_bytes, kind)
            tables.download(view, f"value.kind.{kind}", f"{kind}.xlsx", content, f"template:{kind}")
show.method(view, "load.method")
