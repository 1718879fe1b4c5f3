"""Restorations, replaceable elements, and the parts that limit reliability."""

from dashboard import controls, questions, show, tables
from dashboard.studies.restorations_charts import bars_chart
from dashboard.view import current_view
from pipelines.analyses.studies.restorations import restoration_journal, restorations
from pipelines.reports.studies.restorations import restoration_table, restorations_report

view = current_view()
saved = questions.study_or_fleet(view)
subject = saved.question if saved else view.selection
result = view.ask(restorations, subject)
report = restorations_report(result)
show.answer(view, report)
if result.limiting.height:
    names = list(map(controls.words(view, "part"), result.limiting["part"]))
    show.chart(view, "chart.limiting", bars_chart(view, names, result.limiting["failures"].to_list(), "chart.failures"))
show.evidence(view, report)
if result.count:
    tables.paged(view, restoration_table, restoration_journal, subject, notes=report.sources)
show.method(view, "restorations.method", report.sources)
