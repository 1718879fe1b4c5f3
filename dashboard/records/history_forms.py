"""What belongs to a whole fleet on the page History: its remembered answers, its name, and deleting it."""

import streamlit as st

from dashboard import show, tables
from dashboard.view import View
from pipelines.analyses.records.history import read_load
from pipelines.analyses.records.saved_answers import saved_answers
from pipelines.messages import Message
from pipelines.operations.records.fleets import delete_fleet, rename_fleet, what_would_go
from pipelines.operations.records.remembering import change_answer, possible_values
from pipelines.reports.records.load import load_report
from pipelines.reports.records.saved_answers import question_of, saved_answers_report, value_in_words


def remembered_answers(view: View, fleet: str) -> None:
    answers = view.ask(saved_answers, fleet)
    if answers.is_empty():
        return
    tables.table(view, saved_answers_report(answers).tables[0])
    if not view.visitor.may_write:
        return
    by_number = {row["answer_id"]: row for row in answers.to_dicts()}
    with st.expander(view.markdown("remembered.change")), view.refusals():
        st.markdown(view.markdown("remembered.help"))
        number = st.selectbox(
            view.markdown("remembered.which"),
            list(by_number),
            None,
            lambda number: f"{number} · {question_of(by_number[number]).text(view.language)}",
            key=f"answer:{list(by_number)}",
            placeholder=view.text("page.choose"),
        )
        if number is None:
            return
        value = st.selectbox(
            view.markdown("remembered.new_value"),
            possible_values(by_number[number]),
            None,
            lambda value: value_in_words(by_number[number]["topic"], value).text(view.language),
            key=f"value:{number}",
            placeholder=view.text("page.choose"),
        )
        with st.container(horizontal=True):
            is_changed = st.button(view.markdown("remembered.save"), f"save:{number}", disabled=value is None)
            is_forgotten = st.button(view.markdown("remembered.forget"), f"forget:{number}")
        if is_changed or is_forgotten:
            entry = change_answer(view.warehouse, number, value if is_changed else None, view.visitor.name)
            with view.warehouse.read() as session:
                recorded = load_report(read_load(session, entry)).headline
            show.done(view, recorded)


def rename_or_delete(view: View, fleet: str) -> None:
    """Each key names the fleet, so a press cannot reach another one."""
    with st.expander(view.markdown("fleets.rename")), view.refusals():
        with st.form(f"rename:{fleet}", border=False):
            name = st.text_input(view.markdown("fleets.new_name"), fleet, 100, f"name:{fleet}", width=420)
            is_sent = st.form_submit_button(view.markdown("fleets.rename_button"), key=f"renames:{fleet}")
        if is_sent:
            name = rename_fleet(view.warehouse, fleet, name)
            view.address.go("fleet", name)
            show.done(view, Message("fleets.renamed", name=name))
    with st.expander(view.markdown("fleets.delete")), view.refusals():
        st.warning(view.markdown(what_would_go(view.session, view.warehouse.home, fleet)))
        is_sure = st.checkbox(view.markdown("fleets.is_sure", name=fleet), key=f"sure:{fleet}:{view.session.version}")
        if st.button(view.markdown("fleets.delete_button"), f"delete:{fleet}", disabled=not is_sure) and is_sure:
            _, done = delete_fleet(view.warehouse, fleet)
            view.address.put("fleet", [])
            show.done(view, done)
