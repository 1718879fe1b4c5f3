"""Groups of controls that several pages share."""

from typing import get_args

import streamlit as st

from dashboard import controls
from dashboard.view import View
from pipelines.analyses.gamma_question import Basis, GammaQuestion, Indicator
from pipelines.analyses.part_laws import PartLaws, fleet_laws, preset_laws
from pipelines.analyses.presets import preset_names


def gamma_question(view: View) -> GammaQuestion:
    columns = st.columns([4, 2, 2, 2, 2])
    with columns[0]:
        indicator = controls.choice(view, "indicator", get_args(Indicator), controls.words(view, "indicator"))
    with columns[1]:
        gamma = controls.number(view, "gamma", 90)
    with columns[2]:
        years = controls.optional_number(view, "required_years", 3)
    with columns[3]:
        km = controls.optional_number(view, "required_km", step=10_000)
    with columns[4]:
        basis = controls.choice(view, "basis", get_args(Basis), controls.words(view, "basis"))
    with st.expander(view.markdown("page.more_settings")):
        left, right = st.columns(2)
        with left:
            confidence = controls.share(view, "confidence", 90)
            after_repair = int(controls.number(view, "after_repair", 1)) if indicator == "between" else 1
        with right:
            is_closed, skips = controls.flag(view, "closed"), controls.flag(view, "skip_no_mileage")
    return GammaQuestion(view.selection, gamma, indicator, basis, years, km, confidence, after_repair, is_closed, skips)


def part_laws(view: View) -> PartLaws:
    def name(source: str) -> str:
        return view.text("page.laws_from_fleet" if source == "fleet" else "page.laws_from_preset", name=source)

    source = controls.choice(view, "laws", ["fleet", *preset_names()], name)
    return view.ask(fleet_laws, view.selection) if source == "fleet" else preset_laws(source)
