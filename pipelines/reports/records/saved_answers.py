"""Remembered answers in words."""

from collections.abc import Mapping
from typing import Any

import polars as pl

from pipelines.messages import Message
from pipelines.reports.report import Report, Table, message_column

_SHOWN_HEADINGS = 4  # Enough to tell one export from another.
_WORDS_OF = {"kind": "value.kind", "date_order": "value.date_order", "column": "column"}


def question_of(answer: Mapping[str, Any]) -> Message:
    return Message(f"remembered.topic.{answer['topic']}", subject=answer["subject"])


def value_in_words(topic: str, value: str) -> Message:
    if value in ("ignore", "set_aside", "true", "false"):
        return Message(f"remembered.value.{value}")
    return Message(f"{_WORDS_OF.get(topic, 'value.whole_repair')}.{value}")


def saved_answers_report(answers: pl.DataFrame) -> Report:
    rows = answers.to_dicts()
    headers = [
        "; ".join(row["headings"][:_SHOWN_HEADINGS]) + ("; …" if len(row["headings"]) > _SHOWN_HEADINGS else "")
        for row in rows
    ]
    shown = answers.select("answer_id", "fleet").with_columns(
        pl.Series("headings", headers, pl.String),
        message_column("question", [question_of(row) for row in rows]),
        message_column("answer", [value_in_words(row["topic"], row["value"]) for row in rows]),
        load_id=answers["entry_id"],
    )
    headings = {name: Message(f"remembered.column.{name}") for name in ("answer_id", "headings", "question")}
    tables = [Table(Message("remembered.title"), shown, headings=headings)] if rows else []
    return Report(Message("remembered.count", count=len(rows)) if rows else Message("remembered.none"), tables=tables)
