"""Groups of wagons compared by how soon a part cracks."""

from typing import get_args

import streamlit as st

from dashboard import controls, show
from dashboard.parts import compare_charts as charts
from dashboard.view import current_view
from pipelines.analyses.parts.compare import Grouping, compare_batches
from pipelines.analyses.parts.presets import CRITICAL_PARTS
from pipelines.messages import Message
from pipelines.reports.parts.check_fit import batches_report, group_name

view = current_view()
top = st.container()
columns = st.columns(3)
with columns[0]:
    part = controls.choice(view, "part", CRITICAL_PARTS, controls.words(view, "part"))
with columns[1]:
    by = controls.choice(view, "by", get_args(Grouping), controls.words(view, "grouping"))
batches = view.ask(compare_batches, view.selection, part, by)
report = batches_report(batches)
with top:
    show.answer(view, report)
    for row in batches.worse.head(5).drop_nulls(batches.keys).iter_rows(named=True):
        chosen = {key: str(row[key]) for key in batches.keys}
        if year := chosen.pop("build_year", None):
            chosen |= {"built_from": year, "built_to": year}
        show.link(view, "due", Message("trust.see_wagons", group=group_name(batches, row)), **chosen)

shown = min(batches.groups.height, charts.MOST_GROUPS)
show.chart(
    view,
    "chart.against_peers",
    charts.ratios(view, batches),
    Message("chart.against_peers_help", shown=shown, total=batches.groups.height),
)
show.evidence(view, report)
show.method(view, "method.batches", report.sources)
