"""Studies: the verdict, the progress, the documents, and the definition behind them."""

import streamlit as st

from dashboard import controls, questions, show, tables
from dashboard.gamma.gamma_charts import ranking_chart
from dashboard.studies import study_form
from dashboard.view import current_view
from pipelines.analyses.gamma.question import GammaQuestion
from pipelines.analyses.selection import filter_options
from pipelines.analyses.studies.study import (
    SavedStudy,
    frozen_result,
    list_studies,
    study_objects,
    study_of,
    study_state,
    verdict_today,
)
from pipelines.messages import Message
from pipelines.operations.studies.study import close_study, save_study
from pipelines.reports.studies.documents.documents import Document, document_bytes, freeze
from pipelines.reports.studies.study import frozen_report, objects_table, study_report

view = current_view()
fleet = view.selection.fleet or ""


def _documents(saved: SavedStudy, *, is_withheld: bool = False) -> None:
    st.subheader(view.markdown("study.documents"), anchor=False)
    with st.container(horizontal=True):
        for document in map(Document, ("protocol", "set")):
            if is_withheld and document.states_result:
                continue
            content = view.later(document_bytes, saved, document, view.language)
            tables.download(
                view, "common.text", document.file_name(view.language), content, repr(document), text=document.title
            )


def _edit(saved: SavedStudy, title: str, *, is_open: bool = False) -> None:
    with st.expander(view.markdown(title), expanded=is_open or not studies), view.refusals():
        draft = saved.revision or f"new:{view.visit.changes}"
        key = f"study:{fleet}:{saved.study.name}:{draft}:{hash(repr(saved.study))}"
        if study := study_form.edited(
            view, saved.study, view.ask(filter_options, fleet), key, is_new=not saved.revision
        ):
            save_study(view.warehouse, study, view.visitor.name, saved.revision)
            view.address.put("new", [])
            view.address.go("study", study.name)
            show.done(view, Message("study.saved", name=study.name))


def _close(saved: SavedStudy) -> None:
    name = saved.study.name
    with st.expander(view.markdown("study.close"), key=f"closing:{name}"), view.refusals():
        st.markdown(view.markdown("study.close_help"))
        date = controls.date_field(view, None, **controls.labelled(view, "as_of"), key=f"closing:{name}:date")
        is_complete = st.checkbox(**controls.labelled(view, "journal_complete"), key=f"closing:{name}:complete")
        is_sure = st.checkbox(view.markdown("study.close_sure", name=name), key=f"closing:{name}:sure")
        if controls.pressed(view, "study.close_confirm", name, disabled=not is_sure) and is_sure:
            with st.spinner(view.markdown("study.freezing")):
                closed = close_study(
                    view.warehouse, saved.study.name, date, view.visitor.name, freeze, is_journal_complete=is_complete
                )
            show.done(view, Message("study.frozen", date=closed.as_of))


def _open(saved: SavedStudy) -> None:
    with view.refusals():
        state = view.ask(study_state, saved)
        report = study_report(state)
        show.answer(view, report)
        report = show.doubts(view, report)
        _documents(saved, is_withheld=bool(state.result.withheld))
        if not state.result.withheld:
            show.chart(view, "chart.ranking", ranking_chart(view, state.result))
        show.evidence(view, report)
        tables.table(view, objects_table(view.ask(study_objects, saved)), notes=report.sources)
    if view.visitor.may_write:
        _edit(saved, "study.edit")
        _close(saved)


studies = {saved.study.name: saved for saved in view.ask(list_studies, fleet)}
if view.visitor.may_write and view.address.one("new"):  # From a cohort of the γ page, with the question asked there.
    _edit(view.ask(study_of, fleet, questions.gamma_question(view)), "study.new", is_open=True)
    if st.button(view.markdown("study.show_saved")):
        view.address.put("new", [])
        st.rerun()
elif not studies:
    st.info(view.markdown("study.none"))
else:
    with st.columns(3)[0]:
        chosen = studies[controls.choice(view, "study", list(studies), is_pinned=True)]
    if chosen.is_closed:
        frozen = frozen_report(chosen, view.ask(frozen_result, chosen.study.name), view.ask(verdict_today, chosen))
        show.whole(view, frozen)
        _documents(chosen)
    else:
        _open(chosen)
if view.visitor.may_write and not view.address.one("new"):
    _edit(view.ask(study_of, fleet, GammaQuestion(view.selection)), "study.new")
show.method(view, "study.method")
