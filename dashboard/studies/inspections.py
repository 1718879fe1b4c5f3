"""A study's inspections, and wear against its limits."""

import datetime as dt
import secrets

import streamlit as st

from dashboard import controls, questions, show
from dashboard.studies.wear_charts import wear_chart
from dashboard.view import current_view
from pipelines.analyses.studies.inspections import HIDDEN_CODES, Inspections, inspections
from pipelines.analyses.studies.study import SavedStudy
from pipelines.analyses.studies.wear import bench_residual_life, wear_forecast
from pipelines.intake.definitions.study import INSPECTION_TEXTS
from pipelines.messages import Message, format_value
from pipelines.operations.studies.study import Draw, Finding, record_finding, record_inspection, save_study
from pipelines.reports.studies.inspections import inspections_report
from pipelines.reports.studies.wear import wear_report

view = current_view()


def _draw(state: Inspections) -> None:
    name = state.saved.study.name
    with st.expander(view.markdown("inspections.draw")), st.form("draw", border=False), view.refusals():
        date = controls.date_field(view, dt.date.today(), label=view.markdown("column.made_on"), width=200)
        usual = {"size": state.next_size, "months": state.next_months, "km": None, "seed": secrets.randbelow(10**6)}
        given = controls.fields(view, usual, "inspections.label", f"draw:{name}:{state.saved.revision}", columns=4)
        if controls.sent(view, "inspections.draw_button", name) and date:
            size, seed = (
                None if given[field] is None else controls.whole(given[field], f"inspections.label.{field}")
                for field in ("size", "seed")
            )
            drawn = record_inspection(
                view.warehouse, name, Draw(date, seed or 0, size, given["months"], given["km"]), view.visitor.name
            )
            show.done(view, Message("inspections.drawn", wagons=drawn.wagons, seed=drawn.seed))


def _record(saved: SavedStudy) -> None:
    study = saved.study
    with st.expander(view.markdown("inspections.record")), view.refusals():
        names = {
            number: f"{number} · {format_value(one.date, view.language)}"
            for number, one in enumerate(study.inspections, 1)
        }
        number = st.selectbox(view.markdown("column.inspection"), list(names)[::-1], format_func=names.__getitem__)
        inspection, key = study.inspections[number - 1], f"{study.name}:{saved.revision}:{number}"
        with st.form(f"finding:{key}"):
            columns = st.columns(4, vertical_alignment="bottom")
            wagon = columns[0].selectbox(view.markdown("column.wagon"), inspection.wagons)
            code = columns[1].selectbox(
                view.markdown("inspections.hidden_failure"), HIDDEN_CODES, format_func=controls.words(view, "hidden")
            )
            with columns[2]:
                typed = controls.number_field(view, None, label=view.markdown("column.mileage_km"), key=f"{key}:km")
            is_dangerous = columns[3].checkbox(view.markdown("column.is_dangerous"))
            if controls.sent(view, "inspections.finding_button", key, type="secondary"):
                km = None if typed is None else controls.whole(typed, "column.mileage_km")
                load = record_finding(
                    view.warehouse, study.name, Finding(number, wagon, code, km, is_dangerous), view.visitor.name
                )
                show.done(view, Message("inspections.finding_recorded", load=load))
        with st.form(f"texts:{key}"):
            texts = {
                name: st.text_input(
                    view.markdown(f"inspections.text.{name}"),
                    inspection.texts.get(name, ""),
                    max_chars=10_000,
                    key=f"{key}:{name}",
                )
                for name in INSPECTION_TEXTS
            }
            made = list(study.inspections)
            is_saved = st.form_submit_button(view.markdown("inspections.texts_button"))
            is_removed = st.form_submit_button(view.markdown("inspections.remove_button"), type="tertiary")
            made[number - 1 : number] = [] if is_removed else [inspection.model_copy(update={"texts": texts})]
            if is_saved or is_removed:
                save_study(
                    view.warehouse, study.model_copy(update={"inspections": made}), view.visitor.name, saved.revision
                )
                show.done(view, Message("study.saved", name=study.name))


def _wear(saved: SavedStudy | None) -> None:
    answer, columns = st.container(), st.columns(3)
    with columns[1]:
        period = controls.optional_number(view, "wear_period")
    with columns[2]:
        planned = controls.optional_number(view, "planned_next")
    with answer:
        wear = view.ask(wear_forecast, saved.question if saved else view.selection, period, planned)
        report = wear_report(wear)
        show.answer(view, report)
    with columns[0]:
        group = controls.choice(view, "part_group", wear.groups["part_group"].to_list())
    show.chart(view, "chart.wear", wear_chart(view, wear, group))
    show.evidence(view, report)


saved = questions.study_or_fleet(view)
if saved is None:
    st.info(view.markdown("inspections.needs_study"))
else:
    state = view.ask(inspections, saved)
    show.whole(view, inspections_report(state))
    if view.visitor.may_write:
        _draw(state)
        if saved.study.inspections:
            _record(saved)

st.header(view.markdown("wear.title"), anchor=False)
with view.refusals():
    _wear(saved)
with st.expander(view.markdown("wear.bench")), view.refusals():
    bench = controls.fields(view, dict.fromkeys(("service_time", "cycles_new", "cycles_used")), "field", "bench")
    if None not in bench.values():
        st.info(view.markdown("wear.bench_life", life=bench_residual_life(**bench)))
show.method(view, "inspections.method")
