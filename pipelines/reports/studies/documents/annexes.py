"""The protocol's lettered annexes: the calculation tables, the journals and the acts."""

from dataclasses import replace

from pipelines.analyses.studies.documents import StudyContents
from pipelines.messages import Message
from pipelines.reports.gamma.gamma import step_table
from pipelines.reports.report import Table
from pipelines.reports.studies.documents import acts
from pipelines.reports.studies.documents.word_file import WordFile, or_blank

_MOST_ROWS_BOUND = 60


def are_bound_in(contents: StudyContents) -> bool:
    """Short annexes follow the protocol in its own file. Long ones are a document apart."""
    return max(contents.steps[1].total, contents.objects.height, contents.restoration_journal.total) <= _MOST_ROWS_BOUND


def letters(contents: StudyContents) -> dict[str, Message]:
    has_inspections = bool(contents.state.saved.study.inspections)
    names = ["tables", "failure-journal", "selection-act", "restoration-journal", *["inspections"] * has_inspections]
    return {name: Message(f"documents.letter.{place}") for place, name in enumerate(names, 1)}


def step_tables(contents: StudyContents) -> list[Table]:
    """With years and km both required, the ranking by each."""
    question = contents.state.result.question
    tables = [step_table(question, step, page) for step, page in contents.steps.items()]
    others = (step_table(question, 4, page) for basis, page in contents.rankings.items() if basis != question.basis)
    return tables + [replace(table, title=Message("gamma.step.by_km")) for table in others]


def on_paper(table: Table, title: Message) -> Table:
    names = ("wagon", "event_date", "wording", "operating_months")
    headings = table.headings | {name: Message(f"documents.column.{name}") for name in names}
    return Table(title, acts.with_sources(table.rows.drop("outcome", strict=False)), headings=headings)


def annexes(word: WordFile, contents: StudyContents) -> None:
    given, lettered = contents.state.saved.study.particulars, letters(contents)
    word.new_page(is_wide=True)
    word.annex(lettered["tables"])
    protocol = {"number": or_blank(given.get("protocol_number"), 8), "date": or_blank(given.get("protocol_date"), 14)}
    word.title(Message("documents.name.tables"), Message("documents.to_protocol", **protocol))
    readings = contents.state.result.readings
    row_k = {number: readings[basis].rank for number, basis in enumerate(contents.rankings, len(contents.steps))}
    for number, table in enumerate(step_tables(contents), 1):
        word.table(on_paper(table, Message(f"documents.step.{number}")), numbers_columns=True, row_k=row_k.get(number))
    for name, form in (
        ("failure-journal", acts.failure_journal),
        ("selection-act", acts.selection_act),
        ("restoration-journal", acts.restoration_journal),
    ):
        word.annex(lettered[name])
        form(word, contents)
    if "inspections" in lettered:
        word.annex(lettered["inspections"])
    for number in range(1, len(contents.state.saved.study.inspections) + 1):
        acts.control_group_act(word, contents, number)
        acts.inspection_act(word, contents, number)
