"""A study's definition, as a form."""

from typing import Any, get_args

import polars as pl
import streamlit as st

from dashboard import controls
from dashboard.view import View
from pipelines.analyses.gamma.question import Accounted, Indicator
from pipelines.intake.definitions.study import PARTICULARS, Study, WearLimit
from pipelines.intake.definitions.toml import checked

_NUMBERS = (
    "gamma", "required_years", "required_km", "after_repair", "confidence", "error", "test_years", "km_per_year",
    "mtbf_years", "mtbf_acceptance_years", "restoration_hours",
)  # fmt: skip
_ON_ONE_LINE = ("protocol_number", "protocol_date", "selection_date", "empty_ratio", "load_use")


def edited(view: View, study: Study, options: dict[str, list[Any]], key: str, *, is_new: bool) -> Study | None:
    """The study as the form has it, once the form is sent."""
    table = study.model_dump()
    with st.form(key, border=False, enter_to_submit=False):
        if is_new:
            table["name"] = st.text_input(view.markdown("column.study"), max_chars=200, key=f"{key}:name")
        tabs = st.tabs([view.markdown(f"study.tab.{name}") for name in ("test", "wagons", "particulars", "wear")])
        with tabs[0]:
            for column, name, kind in zip(
                st.columns(2), ("indicator", "accounted"), (Indicator, Accounted), strict=True
            ):
                table[name] = column.selectbox(
                    **controls.labelled(view, name),
                    options=get_args(kind),
                    index=get_args(kind).index(table[name]),
                    format_func=controls.words(view, name),
                    key=f"{key}:{name}",
                )
            table |= _numbers(view, {name: table[name] for name in _NUMBERS}, key)
            table["skip_no_mileage"] = st.checkbox(
                view.markdown("control.skip_no_mileage"), study.skip_no_mileage, key=f"{key}:skip"
            )
        with tabs[1]:
            table |= _wagons(view, study, options, key)
        with tabs[2]:
            st.caption(view.markdown("study.blanks"))
            columns = st.columns(2)
            for index, name in enumerate(PARTICULARS):
                label, column = view.markdown(f"study.particular.{name}"), columns[index % 2]
                given: dict[str, Any] = {
                    "label": label,
                    "value": study.particulars.get(name, ""),
                    "key": f"{key}:{name}",
                }
                table["particulars"][name] = (
                    column.text_input(**given) if name in _ON_ONE_LINE else column.text_area(**given, height=68)
                )
        with tabs[3]:
            st.caption(view.markdown("study.wear_help"))
            types = dict.fromkeys(WearLimit.model_fields, pl.Float64) | {
                "part_group": pl.String,
                "is_replaceable": pl.Boolean,
            }
            table["wear_limits"] = _grid(view, pl.DataFrame(table["wear_limits"], types), f"{key}:wear")
        is_sent = controls.sent(view, "study.save", key)
    return checked(Study, table, view.text("page.title.study")) if is_sent else None


def _numbers(view: View, values: dict[str, Any], key: str) -> dict[str, Any]:
    return controls.fields(view, values, "study.label", key, columns=4)


def _wagons(view: View, study: Study, options: dict[str, list[Any]], key: str) -> dict[str, Any]:
    chosen: dict[str, Any] = {}
    for column, name, given in zip(st.columns(2), ("maker", "model"), (study.makers, study.models), strict=True):
        every = list(dict.fromkeys([*options[name], *given]))
        chosen[f"{name}s"] = column.multiselect(
            view.markdown(f"control.{name}"),
            every,
            given,
            key=f"{key}:{name}s",
            placeholder=view.text("page.all"),
            select_all=False,
        )
    chosen |= _numbers(view, {"built_from": study.built_from, "built_to": study.built_to}, key)
    listed = st.text_area(view.markdown("study.label.wagons"), "\n".join(study.wagons), key=f"{key}:wagons")
    st.caption(view.markdown("study.table.exclusions"))
    rows = pl.DataFrame(list(study.exclusions.items()), {"wagon": pl.String, "reason": pl.String}, orient="row")
    exclusions = {row.get("wagon", ""): row.get("reason", "") for row in _grid(view, rows, f"{key}:exclusions")}
    return chosen | {"wagons": listed.replace(",", " ").replace(";", " ").split(), "exclusions": exclusions}


def _grid(view: View, rows: pl.DataFrame, key: str) -> list[dict[str, Any]]:
    """The filled cells of each row that has any."""
    headings = {name: view.text(f"column.{name}") for name in rows.columns}
    changed = pl.DataFrame(st.data_editor(rows, num_rows="dynamic", hide_index=True, column_config=headings, key=key))
    filled = ({name: cell for name, cell in row.items() if cell is not None} for row in changed.iter_rows(named=True))
    return [row for row in filled if row]
