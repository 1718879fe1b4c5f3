"""The protocol, with every item of clause 10.4 in its order; and the first draft's report (А.16)."""

from dataclasses import replace

import polars as pl

from pipelines.analyses.studies.documents import Dossier
from pipelines.messages import Message
from pipelines.reports.gamma.gamma import requirement, step_table
from pipelines.reports.report import Report, Table, message_column
from pipelines.reports.studies.documents import acts, pictures
from pipelines.reports.studies.documents.acts import named_in, particulars
from pipelines.reports.studies.documents.word_file import Paper, or_blank
from pipelines.reports.studies.interval import interval_report
from pipelines.reports.studies.study import exclusions_table, plan_report, study_report
from pipelines.reports.studies.wear import restorations_report, wear_report


def _figures(paper: Paper, report: Report) -> None:
    paper.bullets(
        Message(
            "common.figure_with_remark" if figure.remark else "common.figure",
            label=figure.label,
            value=figure.value,
            remark=figure.remark,
        )
        for figure in report.figures
    )


def _objects(paper: Paper, dossier: Dossier) -> None:
    study, objects = dossier.state.saved.study, dossier.objects
    particulars(paper, study, "wagon_type")
    paper.field(Message("column.model"), named_in(objects, "model"))
    paper.field(Message("study.particular.maker"), study.particulars.get("maker") or named_in(objects, "maker"))
    particulars(paper, study, "specification")
    paper.field(Message("document.number_of_objects"), objects.height)
    paper.field(
        Message("document.built"),
        Message("common.range", first=objects["build_date"].min(), last=objects["build_date"].max()),
    )


def _dates(paper: Paper, dossier: Dossier) -> None:
    counted = dossier.objects.filter(pl.col("left_out").is_null())
    paper.field(
        Message("document.observed"),
        Message("common.range", first=counted["observed_from"].min(), last=counted["observed_to"].max()),
    )


def protocol(paper: Paper, dossier: Dossier) -> None:
    study, report = dossier.state.saved.study, study_report(dossier.state)
    given = study.particulars
    sections = iter(range(1, 14))

    def section() -> None:
        number = next(sections)
        paper.heading(Message("document.numbered", number=number, title=Message(f"document.section.{number}")))

    paper.text(Message("document.approved", name=or_blank(given.get("approved_by"), 28)), is_right=True)
    title = Message(
        "document.protocol.title",
        number=or_blank(given.get("protocol_number"), 8),
        date=or_blank(given.get("protocol_date"), 14),
    )
    paper.title(title, Message("document.protocol.subtitle"))
    section()
    particulars(paper, study, "organisation")
    section()
    _objects(paper, dossier)
    particulars(paper, study, "condition")
    paper.text(Message("document.objects_listed"))
    if study.exclusions:
        paper.table(exclusions_table(dossier.state.saved))
    section()
    particulars(paper, study, "instruments")
    section()
    particulars(paper, study, "route", "cargo", "empty_ratio", "load_use")
    section()
    paper.table(_inspections_table(dossier))
    section()
    _procedure(paper, dossier)
    section()
    _results(paper, dossier, report)
    section()
    particulars(paper, study, "measures_taken")
    restorations = None if isinstance(dossier.restorations, Message) else restorations_report(dossier.restorations)
    paper.text(Message("document.restorations_made", count=dossier.restoration_journal.total))
    if restorations:
        _figures(paper, restorations)
        paper.table(restorations.tables[1])
        paper.bullets(notice for notice in restorations.notices if notice not in report.notices)
    section()
    particulars(paper, study, "design_measures")
    section()
    paper.table(
        restorations.tables[2] if restorations else Table(Message("restoration.table.parts_used"), pl.DataFrame())
    )
    section()
    particulars(paper, study, "violations")
    paper.table(
        Table(Message("document.operational_failures"), dossier.frequent_failures.filter(failure_class="operational"))
    )
    section()
    paper.text(report.headline, is_bold=True)
    paper.bullets([*report.details, *report.notices])
    if restorations:
        paper.text(restorations.headline)
        paper.table(restorations.tables[0])
    particulars(paper, study, "recommendations")
    section()
    paper.text(Message("document.annexes"))
    paper.bullets(report.sources)
    paper.signatures([(Message("document.tested_by"), None)])
    _annexes(paper, dossier)


def _inspections_table(dossier: Dossier) -> Table:
    made = dossier.state.saved.study.inspections
    rows = dossier.inspections.calendar.head(len(made)).select(
        "inspection", "inspection_kind", "made_on", "wagons", "hidden_failures"
    )
    place, conditions = ([or_blank(one.texts.get(name), 16) for one in made] for name in ("place", "conditions"))
    rows = rows.with_columns(message_column("place", place), message_column("conditions", conditions))
    return Table(Message("document.inspections_made"), rows)


def _procedure(paper: Paper, dossier: Dossier) -> None:
    state, study = dossier.state, dossier.state.saved.study
    particulars(paper, study, "programme", "procedure")
    indicator = Message(f"value.indicator.{study.indicator}")
    paper.text(
        Message(
            "document.method",
            gamma=study.gamma,
            indicator=indicator,
            required=or_blank(requirement(state.result.question), 14),
        )
    )
    _dates(paper, dossier)
    if state.plan and state.progress is not None:
        paper.text(
            Message(
                "document.plan", confidence=study.confidence, error=study.error, plan=plan_report(state.plan).headline
            )
        )
        paper.table(Table(Message("study.table.progress"), state.progress))


def _results(paper: Paper, dossier: Dossier, report: Report) -> None:
    result = dossier.state.result
    paper.text(Message("document.row_k", wagons=result.wagons, gamma=result.question.gamma_pct, rank=result.rank))
    _figures(paper, report)
    paper.picture(pictures.ranking(result, paper.language), Message("chart.ranking"))
    paper.table(Table(Message("document.failures_table"), dossier.frequent_failures))
    if result.judgement.dangerous.height:
        paper.table(
            Table(Message("gamma.table.dangerous"), acts.with_sources(result.judgement.dangerous.drop("is_negative")))
        )
    if isinstance(dossier.wear, Message):
        paper.text(dossier.wear)
        return
    wear = wear_report(dossier.wear)
    paper.bullets([*wear.details, *(notice for notice in wear.notices if notice not in report.notices)])
    for table in wear.tables[:-1]:
        paper.table(table)
    for group in dossier.wear.groups["part_group"]:
        paper.picture(pictures.wear(dossier.wear, group, paper.language), Message("document.wear_of", group=group))


def _annexes(paper: Paper, dossier: Dossier) -> None:
    question = dossier.state.result.question
    paper.new_page(is_wide=True)
    paper.title(Message("document.name.tables"))
    headings = {
        name: Message(f"document.column.{name}") for name in ("wagon", "event_date", "wording", "operating_months")
    }
    for step, page in dossier.steps.items():
        table = step_table(question, step, page)
        rows = acts.with_sources(table.rows.drop("outcome", strict=False))
        paper.table(
            replace(table, title=Message(f"document.step.{step}"), rows=rows, headings=table.headings | headings),
            numbers_columns=True,
        )
    acts.failure_journal(paper, dossier)
    acts.selection_act(paper, dossier)
    for number in range(1, len(dossier.state.saved.study.inspections) + 1):
        acts.control_group_act(paper, dossier, number)
        acts.inspection_act(paper, dossier, number)
    acts.restoration_journal(paper, dossier)


def draft_report(paper: Paper, dossier: Dossier) -> None:
    study = dossier.state.saved.study
    paper.title(Message("document.report.title"), Message("document.report.subtitle"))
    paper.heading(Message("document.report.object"))
    particulars(paper, study, "organisation")
    _objects(paper, dossier)
    particulars(paper, study, "programme")
    _dates(paper, dossier)
    for name, result in (("mtbf", dossier.between_failures), ("restoration_time", dossier.restoration_time)):
        paper.heading(Message("common.sentence", text=Message(f"interval.quantity.{name}")))
        if isinstance(result, Message):
            paper.text(result)
            continue
        report = interval_report(result)
        _figures(paper, report)
        paper.text(
            Message("document.report.formula" if result.totals.failures else "document.report.formula_no_failures")
        )
        paper.table(report.tables[0])
        paper.picture(pictures.interval(result, paper.language), Message("chart.interval_and_levels"))
        if result.levels is None:
            paper.field(Message("document.report.norm"), None)
        paper.text(report.headline, is_bold=True)
        paper.bullets([*report.details, *report.notices])
    paper.heading(Message("document.report.failures"))
    paper.table(Table(Message("document.failures_table"), dossier.frequent_failures))
    particulars(paper, study, "causes", "recommendations")
    paper.signatures([(Message("document.tested_by"), None)])
    paper.new_page()
    rows = dossier.objects.select(
        "object_number", "wagon", "build_date", "observed_from", "observed_to", "operating_months", "operating_km"
    )
    paper.table(Table(Message("study.table.objects"), rows))
