"""The first page: what needs attention, the figures that a fleet is run by, and who does better or worse."""

import datetime as dt
from contextlib import suppress
from dataclasses import replace
from functools import partial

import streamlit as st

from dashboard import controls, show, tables
from dashboard.fleet.overview_charts import pareto_chart, ratios_chart, trend_chart
from dashboard.parts.compare_charts import MOST_GROUPS
from dashboard.view import current_view
from pipelines.analyses.fleet.forecast import fleet_forecast
from pipelines.analyses.fleet.gaps import data_gaps
from pipelines.analyses.fleet.overview import overview_figures
from pipelines.analyses.fleet.overview_attention import Concern, attention
from pipelines.analyses.fleet.overview_groups import (
    GROUPINGS,
    compared_groups,
    depot_stays,
    first_with_data,
    part_faults,
    wagons_behind,
    why_no_groups,
)
from pipelines.errors import RefusalError
from pipelines.messages import Message
from pipelines.operations.records.refresh_status import last_refresh
from pipelines.reports.fleet.forecast import outlook
from pipelines.reports.fleet.overview import (
    attention_report,
    depots_report,
    faults_table,
    groups_report,
    overview_report,
)
from pipelines.reports.report import Table

view = current_view()


def _line(mark: str, message: Message, page: str, **choices: str) -> None:
    sentence, link = st.columns([2, 1], vertical_alignment="center")
    sentence.markdown(f"{mark} {view.markdown(message)}")
    with link:
        show.link(view, page, Message(f"page.title.{page}"), **choices)


def _lines(concerns: list[Concern]) -> None:
    for concern in concerns:
        mark = ":red[:material/error:]" if concern.is_urgent else ":orange[:material/info:]"
        _line(mark, concern.message, concern.page, **concern.choices)


needs = view.ask(attention, view.selection, dt.date.today(), last_refresh(view.warehouse.home), view.settings.wheels)
opening = attention_report(needs)
sentence, link = st.columns([2, 1], vertical_alignment="center")
with sentence:
    show.headline(view, replace(opening, details=[]))
for first in needs.of_wagons[:1]:
    with link:
        show.link(view, first.page, Message(f"page.title.{first.page}"), **first.choices)
_lines(needs.of_wagons[1:])
coming = st.container()
_lines([concern for concern in needs.of_data if concern.is_urgent])

title, period = st.columns([2, 1], vertical_alignment="bottom")
with period:
    months = controls.choice(view, "period", [12, 3, 1, 36], lambda months: view.text("common.months", value=months))
overview = view.ask(overview_figures, view.selection, months)
report = overview_report(overview)
title.subheader(view.markdown(report.headline), anchor=False)
st.markdown(" ".join(map(view.markdown, report.details)))
trends = {
    name: overview.trend[name].drop_nulls().to_list()
    for name, figure in overview.figures.items()
    if figure.value is not None and overview.trend[name].count() > 1
}
show.figures(view, report.figures, trends)


def _chosen(name: str, labels: dict[str, str]) -> str:
    """Nothing is chosen at first."""
    with st.columns(2)[0]:
        return controls.choice(view, name, ["", *labels], lambda key: labels.get(key, view.text("page.choose")))


def _wagons(by: str, name: str) -> None:
    if name:
        table = partial(Table.of, Message("overview.wagons_behind"))
        tables.paged(view, table, wagons_behind, overview.period, by, name, notes=report.sources, is_titled=False)


parts = overview.pareto["part"].to_list()
columns = iter(st.columns(2))
if len(parts) > 1:
    with next(columns):
        pareto = pareto_chart(view, overview.pareto)
        show.chart(view, "overview.pareto", pareto, on_click=lambda place: view.address.go("of_part", parts[place]))
if trends:
    with next(columns):
        place = st.container()
        names = list(trends)
        name = (
            controls.choice(view, "trend", names, lambda name: view.text(f"term.{name}.name"))
            if names[1:]
            else names[0]
        )
        with place:
            show.chart(view, "overview.trend", trend_chart(view, overview.trend, name))
if parts and (part := _chosen("of_part", {part: view.text(f"value.part.{part}") for part in parts})):
    faults = view.ask(part_faults, overview.period, part)
    tables.table(view, faults_table(faults), notes=report.sources, is_titled=False)
    named = faults.select("fault_key", f"fault_{view.language}").drop_nulls()
    _wagons("fault", _chosen("of_fault", dict(named.iter_rows())))

st.subheader(view.markdown("overview.compare"), anchor=False)
usual, groups = view.ask(first_with_data, overview.period)
by = controls.choice(
    view, "compare", GROUPINGS, lambda by: view.text(f"overview.by.{by}"), as_row=True, usual=GROUPINGS.index(usual)
)
groups = groups if by == usual else view.ask(compared_groups, overview.period, by)
if groups.is_empty():
    st.info(view.markdown(view.ask(why_no_groups, overview.period, by)))
else:
    compared = groups_report(groups, by)
    show.headline(view, compared)
    if (ranked := groups["ratio"].count()) > 1:
        caption = Message("overview.compare_help", shown=min(ranked, MOST_GROUPS), total=groups.height)
        show.chart(view, "overview.compare", ratios_chart(view, groups, by), caption, is_titled=False)
    tables.table(view, compared.tables[0], notes=report.sources, is_titled=False)
    _wagons(by, _chosen("of_group", {str(name): str(name) for name in groups[by]}))

if depots := depots_report(view.ask(depot_stays, overview.period)):
    st.subheader(view.markdown("overview.depots.title"), anchor=False)
    show.headline(view, depots)
    tables.table(view, depots.tables[0], notes=report.sources, is_titled=False)
    _wagons("depot", _chosen("of_depot", {name: name for name in depots.tables[0].rows["depot"]}))

to_mend = [concern for concern in needs.of_data if not concern.is_urgent]
if (to_load := view.ask(data_gaps, view.selection.fleet).to_load) or to_mend:
    st.subheader(view.markdown("gaps.title"), anchor=False)
    _lines(to_mend)
    for gap in to_load:
        _line(":blue[:material/upload:]", gap, "upload")
show.notices(view, [*opening.notices, *report.notices])
view.method_notes += overview.missing
with st.expander(view.markdown("overview.tables")):
    for table in report.tables:
        tables.table(view, table, notes=report.sources)
show.method(view, "overview.method", report.sources)

# Last, since it takes longest and the rest need not wait for it.
with coming, suppress(RefusalError):
    if year := outlook(view.ask(fleet_forecast, view.selection, 12)):
        _line(":blue[:material/calendar_month:]", year, "forecast")
