"""The protocol's conclusion, and a report's sentences as they stand on paper."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

import polars as pl

from pipelines.analyses.gamma.gamma import GammaResult
from pipelines.analyses.studies.documents import StudyContents
from pipelines.messages import Message, topic
from pipelines.reports.gamma.gamma import dangerous_table
from pipelines.reports.report import Report, Table, amount
from pipelines.reports.studies.documents import acts
from pipelines.reports.studies.documents.word_file import WordFile
from pipelines.reports.studies.inspections import lapses


def is_finished(result: GammaResult) -> bool:
    return not result.is_provisional and result.judgement.verdict not in ("in_progress", "needs_review")


def printed(messages: Iterable[Message]) -> list[Message]:
    """A sentence that tells a user what to do next has a twin in `documents.printed`, which only states the fact."""
    twins = ((message, f"printed.{message.key}") for message in messages)
    return [Message(f"documents.{key}", **one.values) if key in topic("documents") else one for one, key in twins]


def _inequalities(result: GammaResult) -> Iterator[Message]:
    """9.5.1 and 9.5.2, for each requirement."""
    question = result.question
    if result.judgement.verdict not in ("conforms", "does_not_conform"):
        return
    for basis, least in question.thresholds.items():
        reading = result.readings[basis]
        unit, required = ("km", question.required_km) if basis == "km" else ("years", question.required_years)
        values = {"found": amount(reading.rounded, unit), "required": amount(required, unit)}
        if reading.value >= least:
            yield Message("documents.inequality_holds", **values)
        elif not result.judgement.is_negative or not result.is_provisional:
            yield Message("documents.inequality_fails", **values)


def _danger_not_recorded(word: WordFile, faults: pl.DataFrame) -> None:
    files = faults["file"].unique(maintain_order=True).to_list()
    word.text(Message("documents.danger_not_recorded", files=files, count=len(files)))
    critical = faults.filter("is_critical").drop("is_critical")
    if critical.height:
        word.table(Table(Message("documents.critical_failures"), acts.with_sources(critical)))
    else:
        word.text(Message("documents.no_critical_failures"))


def conclusion(word: WordFile, contents: StudyContents, report: Report) -> None:
    result = contents.state.result
    word.text(report.headline, is_bold=True)
    for inequality in _inequalities(result):
        word.text(inequality)
    acts.particulars(word, contents.state.saved.study, "requirement_source")
    owed = contents.inspections.calendar.filter(state="planned").height
    to_come = [Message("documents.inspections_owed", count=owed)] if owed else []
    word.bullets(printed([*report.details, *report.notices, *lapses(contents.inspections), *to_come]))
    if result.judgement.dangerous.height:
        dangerous = dangerous_table(result)
        word.table(replace(dangerous, rows=acts.with_sources(dangerous.rows)))
    if contents.unmarked_faults.height:
        _danger_not_recorded(word, contents.unmarked_faults)
    elif result.judgement.dangerous.is_empty() and result.judgement.doubts.is_empty():
        word.text(Message("documents.no_dangerous"))
    if (doubts := result.judgement.doubts.drop_nulls("line").drop("load_id")).height:
        word.table(Table(Message("gamma.table.doubts"), acts.with_sources(doubts)))
