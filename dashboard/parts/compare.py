"""Groups of wagons compared by how soon a part cracks."""

from typing import get_args

import streamlit as st

from dashboard import controls, show
from dashboard.parts.compare_charts import MOST_GROUPS, ratios_chart
from dashboard.view import current_view
from pipelines.analyses.parts.compare import Grouping, compare_by
from pipelines.analyses.parts.presets import CRITICAL_PARTS
from pipelines.messages import Message
from pipelines.reports.parts.compare import compare_report, row_name

view = current_view()
top = st.container()
columns = st.columns(3)
with columns[0]:
    part = controls.choice(view, "part", CRITICAL_PARTS, controls.words(view, "part"))
with columns[1]:
    by = controls.choice(view, "by", get_args(Grouping), controls.words(view, "grouping"))
comparison = view.ask(compare_by, view.selection, part, by)
report = compare_report(comparison)
with top:
    show.answer(view, report)
    for row in comparison.worse.head(5).drop_nulls(comparison.keys).iter_rows(named=True):
        chosen = {key: str(row[key]) for key in comparison.keys if "foundry" not in comparison.keys}
        if year := chosen.pop("build_year", None):
            chosen |= {"built_from": year, "built_to": year}
        show.link(view, "due", Message("compare.see_wagons", group=row_name(comparison, row)), **chosen)

shown = min(comparison.groups.height, MOST_GROUPS)
show.chart(
    view,
    "chart.against_peers",
    ratios_chart(view, comparison),
    Message("chart.against_peers_help", shown=shown, total=comparison.groups.height),
)
show.evidence(view, report)
show.method(view, "compare.method", report.sources)
