"""The repair system: a scenario in, the best structure out."""

import streamlit as st

from dashboard import controls, show, tables, uploading
from dashboard.parts import repair_system_form
from dashboard.parts.repair_system_charts import MOST_STRUCTURES, cost_by_structure_chart, timeline_chart
from dashboard.view import current_view
from pipelines.analyses.parts.laws import selected_laws
from pipelines.analyses.parts.repair_system import plan_repairs, with_fleet_ages
from pipelines.intake.definitions.scenario import EXAMPLE, read_scenario, scenario_of
from pipelines.intake.definitions.toml import toml_bytes
from pipelines.messages import Message
from pipelines.reports.parts.repair_system import candidates_table, repair_system_report

view = current_view()
top = st.container()
with st.expander(view.markdown("page.scenario"), expanded=True):
    form = st.container()
    uses_fleet = bool(view.fleets) and controls.flag(view, "from_fleet")
    files = uploading.uploaded(view, "page.scenario_file", "scenario")
    path, name = files[0] if files else (EXAMPLE, EXAMPLE.name)
    with form:
        scenario = scenario_of(repair_system_form.edited(view, read_scenario(path, name), str(path)), name)
    if uses_fleet:
        scenario = view.ask(with_fleet_ages, view.selection, scenario)
    tables.download(view, "page.download_scenario", "repair-system.toml", lambda: toml_bytes(scenario), "scenario")

with top:
    system = plan_repairs(scenario, view.ask(selected_laws, view.selection) if uses_fleet else None)
    report = repair_system_report(system)
    if not files:
        st.caption(view.markdown("repair_system.starts_from_example"))
    show.answer(view, report)
show.chart(view, "chart.timeline", timeline_chart(view, system))
thinned = Message("chart.cheapest", shown=MOST_STRUCTURES, total=system.candidates.height)
show.chart(
    view,
    "chart.cost_by_structure",
    cost_by_structure_chart(view, system),
    thinned if system.candidates.height > MOST_STRUCTURES else None,
)
show.notices(view, report.notices)
tables.table(view, report.tables[0], whole=lambda: candidates_table(system), notes=report.notices)
tables.table(view, report.tables[1])
show.method(view, "repair_system.method")
