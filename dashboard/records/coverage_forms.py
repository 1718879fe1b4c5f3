"""The forms on which a person says what a file covers, and answers the questions about it."""

import datetime as dt
from typing import Literal

import streamlit as st

from dashboard import controls, show, tables, uploading
from dashboard.view import View
from pipelines.analyses.questions import Question, questioned_wagons
from pipelines.analyses.records.history import read_load
from pipelines.analyses.records.statements import Statements
from pipelines.intake.entries import Stated
from pipelines.operations.records.answers import Reply, answer_by_sheet, answer_question
from pipelines.operations.records.loading import undo_load
from pipelines.operations.records.statements import correct_statement
from pipelines.reports.records.load import load_report
from pipelines.reports.records.statements import answer_sheet
from pipelines.reports.spreadsheets import workbook_bytes

# A browser cannot list more. The sheet takes any number of wagons.
_MOST_WAGONS_TO_PICK = 2000


def stated_fields(view: View, key: str, now: Stated) -> Stated:
    """The parts of a statement. One that is left empty is left to the program."""
    columns = st.columns(4, vertical_alignment="top")

    def chosen(column: int, name: str, options: list[str], value: str | None) -> str | None:
        return columns[column].selectbox(
            **controls.labelled(view, name),
            options=options,
            index=options.index(value) if value else None,
            format_func=controls.words(view, name),
            key=f"{name}:{key}",
            placeholder=view.text("page.automatic"),
        )

    covers = chosen(0, "covers", ["all", "planned", "latest", "nothing"], now.covers)
    if covers == "nothing":
        return Stated(covers)
    first_day: dt.date | Literal["build"] | None = None
    wagons = None
    if covers != "latest":
        wagons = chosen(3, "covered_wagons", ["fleet", "branch", "named"], now.wagons)
        with columns[1]:
            place = st.container()
            is_whole = st.checkbox(view.markdown("control.from_build"), now.first_day == "build", key=f"build:{key}")
            with place:
                day = now.first_day if isinstance(now.first_day, dt.date) else None
                day = controls.date_field(
                    view, day, **controls.labelled(view, "complete_from"), key=f"from:{key}", disabled=is_whole
                )
        first_day = "build" if is_whole else day
    with columns[2]:
        last_day = controls.date_field(view, now.last_day, **controls.labelled(view, "complete_until"), key=f"to:{key}")
    return Stated(covers, first_day, last_day, wagons)


def correct(view: View, found: Statements) -> None:
    with st.container(border=True), view.refusals():
        st.markdown(f"**{view.markdown('statements.correct')}**")
        files = {one.load_id: one for one in found.files[::-1]}
        said = files[controls.choice(view, "load", list(files), lambda number: f"{number} · {files[number].file}")]
        now = Stated(said.covers, said.first_day or "build", said.last_day, said.wagons)
        stated = stated_fields(view, f"{said.load_id}:{view.session.version}", now)
        if controls.pressed(view, "statements.save", said.load_id):
            _done(view, correct_statement(view.warehouse, said.load_id, stated, view.visitor.name, confirms=True))


def answer(view: View, question: Question, wagons: list[str]) -> None:
    key = f"{question.question}:{view.session.version}"
    columns = st.columns([1, 1, 2], vertical_alignment="top")
    reply = columns[0].selectbox(
        view.markdown("column.answer"),
        question.answers,
        None,
        controls.words(view, "answer"),
        key=f"answer:{key}",
        placeholder=view.text("page.choose"),
    )
    if reply is None:
        return
    date, new_number, chosen = None, None, list[str]()
    with columns[1]:
        if reply in ("sold", "bought", "parked"):
            date = controls.date_field(view, None, label=view.markdown(f"answers.date.{reply}"), key=f"on:{key}")
        elif reply == "renumbered":
            new_number = st.text_input(view.markdown("column.new_number"), key=f"number:{key}", max_chars=20) or None
    if not question.is_settled_whole_by(reply) and len(wagons) <= _MOST_WAGONS_TO_PICK:
        everyone = view.text("answers.all_wagons", count=len(wagons))
        label = view.markdown("answers.for_wagons")
        chosen = columns[2].multiselect(label, wagons, key=f"wagons:{key}", placeholder=everyone, select_all=False)
    st.caption(view.markdown(f"answers.effect.{reply}"))
    if controls.pressed(view, "answers.save", key):
        with view.refusals():
            given = Reply(reply, date, new_number, chosen)
            _done(view, answer_question(view.warehouse, view.selection.fleet, question, given, view.visitor.name))


def answer_with_sheet(view: View, found: Statements) -> None:
    wagons = view.later(questioned_wagons, found.fleet.fleet_id)

    def sheet() -> bytes:
        table, notes = answer_sheet(wagons())
        return workbook_bytes([table], view.language, notes)

    with st.expander(view.markdown("answers.by_sheet")), view.refusals():
        st.markdown(f"{view.markdown('answers.by_sheet_help')} {view.markdown('answers.sheet_help')}")
        tables.download(view, "answers.get_sheet", "answers.xlsx", sheet, "answers")
        for path, name in uploading.uploaded(view, "answers.filled_sheet", f"answers:{view.session.version}"):
            if controls.pressed(view, "answers.save_sheet", path):
                _done(view, answer_by_sheet(view.warehouse, found.fleet.name, path, name, view.visitor.name))


def undo(view: View, found: Statements) -> None:
    entries = {one.load_id: f"{one.load_id} · {one.text.text(view.language)}" for one in found.entries[::-1]}
    with st.popover(view.markdown("statements.undo"), key=f"undo:{view.session.version}"), view.refusals():
        entry = st.selectbox(view.markdown("statements.entry_number"), list(entries), format_func=entries.__getitem__)
        if controls.pressed(view, "statements.undo_button", entry):
            show.done(view, load_report(undo_load(view.warehouse, entry, view.visitor.name)).headline)


def _done(view: View, entry: int) -> None:
    with view.warehouse.read() as session:
        recorded = load_report(read_load(session, entry)).headline
    show.done(view, recorded)
