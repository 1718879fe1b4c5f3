"""Groups of controls that several pages share."""

from pathlib import Path
from typing import get_args

import streamlit as st

from dashboard import controls, uploading
from dashboard.column_choices import chosen_fields
from dashboard.view import View
from pipelines.analyses.gamma.question import Accounted, Basis, GammaQuestion, Indicator
from pipelines.analyses.parts.due import DueQuestion, Estimate, RiskOf
from pipelines.analyses.parts.fit import fleet_sample
from pipelines.analyses.parts.laws import PartLaws, preset_laws, selected_laws
from pipelines.analyses.parts.lives import Sample, table_columns, table_sample
from pipelines.analyses.parts.presets import CRITICAL_PARTS, preset_names
from pipelines.analyses.studies.study import SavedStudy, list_studies
from pipelines.errors import RefusalError
from pipelines.intake.kinds import LIFE_TABLE
from pipelines.intake.layout.header import IGNORE


def gamma_question(view: View) -> GammaQuestion:
    columns = st.columns([4, 2, 2, 2, 2])
    with columns[0]:
        indicator = controls.choice(view, "indicator", get_args(Indicator), controls.words(view, "indicator"))
    with columns[1]:
        gamma = controls.number(view, "gamma", 90)
    with columns[2]:
        years = controls.optional_number(view, "required_years", 3)
    with columns[3]:
        km = controls.optional_number(view, "required_km")
    with columns[4]:
        basis = controls.choice(view, "basis", get_args(Basis), controls.words(view, "basis"))
    with st.expander(view.markdown("page.more_settings")):
        left, right = st.columns(2)
        with left:
            confidence = controls.share(view, "confidence", 90)
            after_repair = controls.count(view, "after_repair", 1) if indicator == "between" else 1
            accounted = controls.choice(view, "accounted", get_args(Accounted), controls.words(view, "accounted"))
        with right:
            is_closed, skips = controls.flag(view, "closed"), controls.flag(view, "skip_no_mileage")
            is_complete = controls.flag(view, "journal_complete")
    asked = (gamma, indicator, basis, years, km, confidence, after_repair, is_closed, skips)
    return GammaQuestion(view.selection, *asked, accounted=accounted, is_journal_complete=is_complete)


def _preset(view: View) -> str | None:
    def name(source: str) -> str:
        return view.text("page.laws_from_fleet" if source == "fleet" else "page.laws_from_preset", name=source)

    source = controls.choice(view, "laws", ["fleet", *preset_names()], name)
    return None if source == "fleet" else source


def part_laws(view: View) -> PartLaws:
    preset = _preset(view)
    return preset_laws(preset) if preset else view.ask(selected_laws, view.selection)


def due_question(view: View) -> DueQuestion:
    columns = st.columns(4, vertical_alignment="bottom")
    with columns[0]:
        risk = controls.share(view, "risk", 1)
    with columns[1]:
        risk_of = controls.choice(view, "risk_of", get_args(RiskOf), controls.words(view, "risk_of"))
    with columns[2]:
        estimate = controls.choice(view, "estimate", get_args(Estimate), controls.words(view, "estimate"))
    with columns[3]:
        return DueQuestion(view.selection, risk, risk_of, estimate, _preset(view))


def part_or_table(view: View) -> str:
    def name(part: str) -> str:
        return view.text("page.own_table" if part == "table" else f"value.part.{part}")

    return controls.choice(view, "part", [*CRITICAL_PARTS, "table"], name)


def sample(view: View, part: str) -> Sample:
    if part != "table":
        return view.ask(fleet_sample, view.selection, part)
    for path, name in uploading.uploaded(view, "page.life_table", "life_table"):
        return table_sample(path, name, _life_columns(view, path, name))
    raise RefusalError("page.life_table_wanted")


def _life_columns(view: View, path: Path, name: str) -> dict[str, str]:
    """What the user has changed or answered. The section is open if the table raises a question or lacks a column."""
    found = table_columns(path, name)
    is_unclear = None in found.values() or bool(LIFE_TABLE.missing({field or "" for field in found.values()}))
    with st.expander(view.markdown("page.columns"), expanded=is_unclear):
        chosen = chosen_fields(view, found, [*LIFE_TABLE.fields, IGNORE], "value.life_column", f"life_column:{path}")
    return {heading: field for heading, field in chosen.items() if field != found[heading]}


def study_or_fleet(view: View) -> SavedStudy | None:
    """One of the fleet's open studies; None for the wagons selected on the left, over all their observed time."""
    studies = {saved.study.name: saved for saved in view.ask(list_studies, view.selection.fleet) if not saved.is_closed}
    if not studies:
        return None

    def name(study: str) -> str:
        return view.text("study.named", name=study) if study else view.text("study.whole_fleet")

    with st.columns(3)[0]:
        return studies.get(controls.choice(view, "study", [*studies, ""], name, is_pinned=True))
