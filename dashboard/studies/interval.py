"""The interval method, from a fleet, a study or typed totals."""

from typing import Any, get_args

import streamlit as st

from dashboard import controls, questions, show
from dashboard.studies.interval_charts import interval_chart
from dashboard.view import current_view
from pipelines.analyses.studies import interval, totals
from pipelines.reports.studies.interval import interval_report

view = current_view()
top = st.container()


def _numbers(**defaults: float | None) -> list[Any]:
    """A row of fields. One with a default must be filled."""
    values = []
    for column, (name, default) in zip(st.columns(3), defaults.items(), strict=False):
        with column:
            values.append(
                controls.optional_number(view, name) if default is None else controls.number(view, name, default)
            )
    return values


def _totals(is_typed: bool, is_hours: bool) -> totals.Totals:
    if is_typed:
        time, failures, *restorations = _numbers(
            total_time=87.58, failures=19, **({"restorations": None} if is_hours else {})
        )
        count = (
            controls.whole(restorations[0], "control.restorations")
            if restorations and restorations[0] is not None
            else None
        )
        return totals.Totals(
            time, controls.whole(failures, "control.failures"), count, "hours" if is_hours else "number"
        )
    saved = questions.study_or_fleet(view)
    subject = saved.question if saved else view.selection
    if is_hours:
        return view.ask(totals.restoration_totals, subject)
    unit = controls.choice(
        view, "time_unit", get_args(totals.Unit), lambda unit: view.text(f"interval.unit.{unit}"), as_row=True
    )
    return view.ask(totals.operating_totals, subject, unit)


def _levels(way: str) -> dict[str, Any]:
    if way == "two":
        low, high = _numbers(low=None, high=None)
        return {} if None in (low, high) else {"levels": (low, high)}
    more: dict[str, dict[str, float]] = {
        "single": {},
        "ratio": {"ratio": 2},
        "risks": {"alpha": 0.1, "beta": 0.1},
        "plan": {"plan_error": 0.1},
    }
    required, *others = _numbers(required=None, **more[way])
    if way == "risks":
        return {"required": required, "risks": tuple(others)}
    name = {"ratio": "ratio", "plan": "error"}.get(way)
    return {"required": required} | ({name: others[0]} if name and required is not None else {})


columns = st.columns(3)
with columns[0]:
    quantity = controls.choice(view, "quantity", interval.QUANTITIES, controls.words(view, "interval_quantity"))
with columns[1]:
    source = controls.choice(
        view, "source", ["records", "typed"] if view.fleets else ["typed"], controls.words(view, "totals_source")
    )
with columns[2]:
    way = controls.choice(view, "levels", ["two", "single", "ratio", "risks", "plan"], controls.words(view, "levels"))
levels = _levels(way)
with st.expander(view.markdown("page.more_settings"), expanded=quantity in ("survival", "restoration_probability")):
    confidence_pct, gamma, at_time = _numbers(confidence=None, gamma=90, at_time=None)
    st.caption(view.markdown("interval.usual_confidence"))
    is_stopped_by_count = controls.flag(view, "stopped_by_count")
confidence = None if confidence_pct is None else confidence_pct / 100
question = interval.IntervalQuestion(quantity, confidence, is_stopped_by_count, gamma, at_time, **levels)
result = interval.interval_estimate(_totals(source == "typed", question.is_restoration), question)
report = interval_report(result)
with top:
    show.answer(view, report)
show.chart(view, "chart.interval_and_levels", interval_chart(view, result))
show.evidence(view, report)
show.method(view, "interval.method", report.sources)
