"""The protocol, with every item of clause 10.4 in its order; and the first draft's report (А.16)."""

from dataclasses import replace

import polars as pl

from pipelines.analyses.studies.documents import StudyContents
from pipelines.messages import Message
from pipelines.reports.gamma.gamma import requirement, step_table
from pipelines.reports.records.statements import answers_given, series_table
from pipelines.reports.report import Report, Table, message_column
from pipelines.reports.studies.documents import annexes, pictures
from pipelines.reports.studies.documents.acts import named_in, particulars
from pipelines.reports.studies.documents.conclusion import conclusion, is_finished, printed
from pipelines.reports.studies.documents.word_file import WordFile, or_blank
from pipelines.reports.studies.inspections import set_by_wear
from pipelines.reports.studies.interval import interval_report
from pipelines.reports.studies.plan import plan_report
from pipelines.reports.studies.restorations import restorations_report
from pipelines.reports.studies.study import exclusions_table, progress_table, study_report
from pipelines.reports.studies.wear import wear_report

_ROWS_AROUND_K = 5


def _figures(word: WordFile, report: Report) -> None:
    word.bullets(
        Message(
            "common.figure_with_remark" if figure.remark else "common.figure",
            label=figure.label,
            value=figure.value,
            remark=figure.remark,
        )
        for figure in report.figures
    )


def _objects(word: WordFile, contents: StudyContents) -> None:
    study, objects = contents.state.saved.study, contents.objects
    particulars(word, study, "wagon_type")
    word.field(Message("column.model"), named_in(objects, "model"))
    word.field(Message("study.particular.maker"), study.particulars.get("maker") or named_in(objects, "maker"))
    particulars(word, study, "specification")
    word.field(Message("documents.number_of_objects"), objects.height)
    word.field(
        Message("documents.built"),
        Message("common.range", first=objects["build_date"].min(), last=objects["build_date"].max()),
    )


def _dates(word: WordFile, contents: StudyContents) -> None:
    counted = contents.objects.filter(pl.col("left_out").is_null())
    word.field(
        Message("documents.observed"),
        Message("common.range", first=counted["observed_from"].min(), last=counted["observed_to"].max()),
    )


def protocol(word: WordFile, contents: StudyContents) -> None:
    study, report = contents.state.saved.study, study_report(contents.state)
    given, letters = study.particulars, annexes.letters(contents)
    stage = "final" if is_finished(contents.state.result) else "interim"
    sections = iter(range(1, 14))

    def section() -> None:
        number = next(sections)
        word.heading(Message("documents.numbered", number=number, title=Message(f"documents.section.{number}")))

    word.text(Message("documents.approved", name=or_blank(given.get("approved_by"), 28)), is_right=True)
    title = Message(
        f"documents.protocol.{stage}",
        number=or_blank(given.get("protocol_number"), 8),
        date=or_blank(given.get("protocol_date"), 14),
    )
    word.title(title, Message("documents.protocol.subtitle"))
    section()
    particulars(word, study, "organisation")
    section()
    _objects(word, contents)
    particulars(word, study, "condition")
    word.text(Message("documents.objects_listed", letter=letters["selection-act"]))
    if study.exclusions:
        word.table(exclusions_table(contents.state.saved))
    section()
    particulars(word, study, "instruments")
    section()
    particulars(word, study, "route", "cargo", "empty_ratio", "load_use")
    section()
    word.table(_inspections_table(contents))
    word.bullets(map(set_by_wear, contents.inspections.by_wear))
    section()
    _procedure(word, contents)
    section()
    _results(word, contents, report)
    section()
    particulars(word, study, "measures_taken")
    word.text(
        Message(
            "documents.restorations_made",
            count=contents.restoration_journal.total,
            letter=letters["restoration-journal"],
        )
    )
    restorations = None
    if not isinstance(contents.restorations, Message):
        restorations = restorations_report(contents.restorations)
        _figures(word, restorations)
        word.table(restorations.tables[1])
        word.bullets(printed(notice for notice in restorations.notices if notice not in report.notices))
    else:
        word.bullets(printed([contents.restorations]))
    section()
    particulars(word, study, "design_measures")
    section()
    if restorations:
        word.table(restorations.tables[2])
    else:
        word.text(Message("documents.parts_in_journal", letter=letters["restoration-journal"]))
    section()
    particulars(word, study, "violations")
    word.table(
        Table(Message("documents.operational_failures"), contents.frequent_failures.filter(failure_class="operational"))
    )
    section()
    conclusion(word, contents, report)
    if restorations:
        word.text(restorations.headline)
        word.table(restorations.tables[0])
    particulars(word, study, "recommendations")
    section()
    word.bullets(
        Message("documents.annex_listed", letter=letter, title=Message(f"documents.name.{name}"))
        for name, letter in letters.items()
    )
    if not annexes.are_bound_in(contents):
        word.text(Message("documents.annexes_apart"))
    word.text(Message("documents.sources", sources=printed(report.sources)))
    word.signatures([(Message("documents.tested_by"), None)])
    if annexes.are_bound_in(contents):
        annexes.annexes(word, contents)


def _inspections_table(contents: StudyContents) -> Table:
    made = contents.state.saved.study.inspections
    rows = contents.inspections.calendar.head(len(made)).select(
        "inspection", "inspection_kind", "due_by", "made_on", "wagons", "hidden_failures"
    )
    place, conditions = ([or_blank(one.texts.get(name), 16) for one in made] for name in ("place", "conditions"))
    rows = rows.with_columns(message_column("place", place), message_column("conditions", conditions))
    return Table(Message("documents.inspections_made"), rows)


def _procedure(word: WordFile, contents: StudyContents) -> None:
    state, study = contents.state, contents.state.saved.study
    particulars(word, study, "programme", "procedure")
    indicator = Message(f"value.indicator.{study.indicator}")
    word.text(
        Message(
            "documents.method",
            stage=Message("documents.carried_out" if is_finished(state.result) else "documents.under_way"),
            gamma=study.gamma,
            indicator=indicator,
            required=or_blank(requirement(state.result.question), 14),
        )
    )
    _dates(word, contents)
    word.text(Message("statements.in_protocol"))
    word.table(series_table(contents.statements))
    word.bullets(answers_given(contents.statements))
    if state.plan and state.progress is not None:
        word.text(
            Message(
                "documents.plan", confidence=study.confidence, error=study.error, plan=plan_report(state.plan).headline
            )
        )
        word.table(progress_table(state.progress))


def _results(word: WordFile, contents: StudyContents, report: Report) -> None:
    result = contents.state.result
    _figures(word, report)
    for basis, ranking in contents.rankings.items():
        reading, by = result.readings[basis], Message(f"documents.by.{basis}")
        letter, gamma = annexes.letters(contents)["tables"], result.question.gamma_pct
        word.text(
            Message("documents.row_k", by=by, wagons=reading.wagons, gamma=gamma, rank=reading.rank, letter=letter)
        )
        on_basis = replace(result, question=replace(result.question, basis=basis))
        word.picture(pictures.ranking(on_basis, word.language), Message("documents.ranking", by=by))
        near = ranking.rows.slice(max(0, reading.rank - 1 - _ROWS_AROUND_K), 2 * _ROWS_AROUND_K + 1)
        table = step_table(
            result.question, 4, replace(ranking, rows=near.drop("start_date", "failure_class", "status"))
        )
        word.table(annexes.on_paper(table, Message("documents.around_k", by=by)), row_k=reading.rank)
    word.table(Table(Message("documents.failures_table"), contents.frequent_failures))
    if isinstance(contents.wear, Message):
        word.text(Message("documents.no_wear"))
        return
    wear = wear_report(contents.wear)
    word.bullets(printed([*wear.details, *(notice for notice in wear.notices if notice not in report.notices)]))
    for table in wear.tables[:-1]:
        word.table(table)
    for group in contents.wear.groups["part_group"]:
        word.picture(pictures.wear(contents.wear, group, word.language), Message("documents.wear_of", group=group))


def draft_report(word: WordFile, contents: StudyContents) -> None:
    study = contents.state.saved.study
    word.title(Message("documents.report.title"), Message("documents.report.subtitle"))
    word.heading(Message("documents.report.object"))
    particulars(word, study, "organisation")
    _objects(word, contents)
    particulars(word, study, "programme")
    _dates(word, contents)
    for name, result in (("mtbf", contents.between_failures), ("restoration_time", contents.restoration_time)):
        word.heading(Message("common.sentence", text=Message(f"interval.quantity.{name}")))
        if isinstance(result, Message):
            word.text(printed([result])[0])
            continue
        report = interval_report(result)
        _figures(word, report)
        word.text(
            Message("documents.report.formula" if result.totals.failures else "documents.report.formula_no_failures")
        )
        word.table(report.tables[0])
        word.picture(pictures.interval(result, word.language), Message("chart.interval_and_levels"))
        if result.levels is None:
            word.field(Message("documents.report.norm"), None)
        word.text(report.headline, is_bold=True)
        word.bullets(printed([*report.details, *report.notices]))
    word.heading(Message("documents.report.failures"))
    word.table(Table(Message("documents.failures_table"), contents.frequent_failures))
    particulars(word, study, "causes", "recommendations")
    word.signatures([(Message("documents.tested_by"), None)])
    word.new_page()
    rows = contents.objects.select(
        "object_number", "wagon", "build_date", "observed_from", "observed_to", "operating_months", "operating_km"
    )
    word.table(Table(Message("study.table.objects"), rows))
