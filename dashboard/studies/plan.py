"""Planning a test."""

from typing import get_args

import streamlit as st

from dashboard import controls, show
from dashboard.view import current_view
from pipelines.analyses.studies.plan import CONFIDENCES, ERRORS, YEAR_DAYS, PlanQuestion, Scheme, plan_test
from pipelines.messages import format_value
from pipelines.reports.studies.plan import plan_report

view = current_view()
top = st.container()
first, second, third = st.columns(3), st.columns(3), st.columns(3, vertical_alignment="bottom")
with first[0]:
    find = controls.choice(view, "find", ["wagons", "days", "required"], controls.words(view, "find"))
with first[1]:
    scheme = controls.choice(view, "scheme", get_args(Scheme), controls.words(view, "scheme"))
with first[2]:
    is_km = controls.choice(view, "unit", ["years", "km"], lambda unit: view.text(f"interval.unit.{unit}")) == "km"
places = iter(second)
required = years = wagons = km_per_day = comparable = None
if find != "required":
    with next(places):
        required = controls.number(view, "life_km", 210_000) if is_km else controls.number(view, "life_years", 3)
if find != "days":
    with next(places):
        years = controls.number(view, "test_years", 3)
if find != "wagons":
    with next(places):
        wagons = controls.count(view, "available", 100)
if is_km:
    with next(places):
        km_per_day = controls.number(view, "km_per_day", 192.4)
with third[0]:
    confidence = controls.choice(
        view, "q", sorted(CONFIDENCES, key=lambda q: q < 0.9), lambda q: format_value(q, view.language, "2")
    )
with third[1]:
    error = controls.choice(
        view,
        "error",
        sorted(ERRORS, key=lambda error: error != 0.1),
        lambda error: format_value(error, view.language, "2"),
    )
with third[2]:
    is_less_better = scheme != "standard" and controls.flag(view, "less_is_better")
    if find == "required":
        comparable = controls.optional_number(view, "comparable")

days = None if years is None else years * YEAR_DAYS
with top:
    show.whole(
        view,
        plan_report(
            plan_test(
                PlanQuestion(scheme, confidence, error, required, days, wagons, km_per_day, is_less_better, comparable)
            )
        ),
    )
show.method(view, "plan.method")
