"""A repair system's scenario, as fields and tables to edit."""

from typing import Any

import polars as pl
import streamlit as st

from dashboard import controls
from dashboard.view import View
from pipelines.intake.definitions.scenario import Scenario

_CAPACITY = {
    "year": 2025,
    "wagons_per_year": None,
    "reserve": 1.2,
    "tolerance": 0.1,
    "one_sided": False,
    "counts_overhauls": False,
}


def edited(view: View, scenario: Scenario, key: str) -> dict[str, Any]:
    """What the fields now hold, in the file's shape and not yet checked. `key` changes with the scenario shown."""
    table = scenario.model_dump()
    sections = ("costs", "plan", "safety", "capacity", "upkeep", "fleet")
    tabs = dict(
        zip(sections, st.tabs([view.markdown(f"repair_system.section.{name}") for name in sections]), strict=True)
    )
    with tabs["costs"]:
        for when in ("planned", "now"):
            st.caption(view.markdown(f"repair_system.section.{when}"))
            table["costs"][when] = _fields(view, table["costs"][when] or table["costs"]["planned"], f"{key}:{when}")
    with tabs["plan"]:
        table["plan"] = _plan(view, table["plan"], key)
    with tabs["safety"]:
        table["safety"] = _fields(view, table["safety"], key)
    with tabs["capacity"]:
        capacity = _fields(view, table["capacity"] or _CAPACITY, key)
        table["capacity"] = None if capacity["wagons_per_year"] is None else capacity
    with tabs["upkeep"]:
        for name, rows in table["upkeep"].items():
            if rows is not None:
                st.caption(view.markdown(f"repair_system.label.{name}"))
                frame = pl.DataFrame([{str(index): cell for index, cell in enumerate(row, 1)} for row in rows]).cast(
                    pl.Float64
                )
                table["upkeep"][name] = [list(row) for row in _grid(frame, f"{key}:{name}")]
    with tabs["fleet"]:
        names = {view.text("column.build_year"): pl.Int64, view.text("column.wagons"): pl.Float64}
        table["fleet"] = dict(_grid(pl.DataFrame(list(table["fleet"].items()), names, orient="row"), f"{key}:fleet"))
    return table


def _grid(rows: pl.DataFrame, key: str) -> list[Any]:
    changed = pl.DataFrame(st.data_editor(rows, num_rows="dynamic", hide_index=True, key=key))
    return changed.filter(pl.any_horizontal(pl.all().is_not_null())).rows()


def _fields(view: View, values: dict[str, Any], key: str) -> dict[str, Any]:
    return controls.fields(view, values, "repair_system.label", key, columns=5 if len(values) == 5 else 3)


def _plan(view: View, plan: dict[str, Any], key: str) -> dict[str, Any]:
    texts = {
        "structure": "-".join(map(str, plan["structure"])),
        "intervals_worked": str(plan["intervals_worked"]),
        "candidates": ", ".join(f"{least}-{most}" for least, most in plan["candidates"]),
    }
    *columns, last = st.columns(4, vertical_alignment="bottom")
    typed = {
        name: column.text_input(view.markdown(f"repair_system.label.{name}"), text, key=f"{key}:{name}")
        .replace(" ", "")
        .replace("–", "-")
        for column, (name, text) in zip(columns, texts.items(), strict=True)
    }
    rules = ["optimum", "clip"]
    rule = last.selectbox(
        view.markdown("repair_system.label.rule"),
        rules,
        rules.index(plan["rule"]),
        controls.words(view, "rule"),
        key=f"{key}:rule",
    )
    candidates = [ends if len(ends := span.split("-")) > 1 else ends * 2 for span in typed["candidates"].split(",")]
    return {
        "structure": typed["structure"].split("-"),
        "intervals_worked": typed["intervals_worked"],
        "candidates": candidates,
        "rule": rule,
    }
