"""The statements of a fleet's files and the questions about them, in words; and the sheet on which to answer."""

import polars as pl

from pipelines.analyses.records.statements import Statement, Statements, as_one, in_series
from pipelines.messages import Message
from pipelines.reports.report import Report, Table, message_column

_PARTS = 4  # What it lists, from when, to when, and of which wagons.


def statements_report(found: Statements) -> Report:
    count = len(found.open_questions)
    if count:
        headline = Message("statements.headline.open", count=count)
    elif found.questions:
        headline = Message("statements.headline.missing")
    else:
        headline = Message(f"statements.headline.{'sound' if found.files else 'no_journal'}")
    questions = [Message("questions.numbered", number=one.question, text=one.text) for one in found.questions]
    tables = [statements_table(found.files), entries_table(found)]
    return Report(
        headline,
        "open" if found.questions or not found.files else "good",
        [Message("statements.until_answered")] if count else [],
        to_confirm=found if found.unconfirmed else None,
        notices=questions,
        tables=[table for table in tables if table.rows.height],
    )


def who_says(statement: Statement) -> Message:
    if not statement.stated_at:
        return Message(
            "statements.shipped" if statement.is_confirmed and statement.covers != "nothing" else "statements.proposed"
        )
    values = {"name": statement.stated_by, "date": statement.stated_at.date()}
    if statement.is_confirmed:
        return Message("statements.stated", **values)
    if len(statement.stated_parts) == _PARTS:
        return Message("statements.before_newcomers", **values)
    parts = [Message(f"statements.part.{part}") for part in statement.stated_parts]
    return Message("statements.partly_stated", parts=parts, **values)


def statements_table(files: list[Statement]) -> Table:
    rows = pl.DataFrame(
        [
            pl.Series("load_id", [one.load_id for one in files], pl.Int64),
            pl.Series("file", [one.file for one in files], pl.String),
            message_column("statement", [one.text for one in files]),
            message_column("says_so", [who_says(one) for one in files]),
        ]
    )
    return Table(Message("statements.table"), rows)


def series_table(found: Statements) -> Table:
    """For a document, where a year of weekly files is one row."""
    named = [as_one(series) for series in in_series(found.files)]
    columns = {
        "file": [name for name, _ in named],
        "statement": [whole.text for _, whole in named],
        "says_so": [who_says(whole) for _, whole in named],
    }
    return Table(Message("statements.table"), pl.DataFrame([message_column(*column) for column in columns.items()]))


def answers_given(found: Statements) -> list[Message]:
    return [
        Message("statements.answered", text=one.text, name=one.given_by, date=one.given_at.date())
        for one in found.entries
        if one.kind == "answer"
    ]


def entries_table(found: Statements) -> Table:
    rows = pl.DataFrame(
        [
            pl.Series("load_id", [one.load_id for one in found.entries], pl.Int64),
            message_column("what_was_said", [one.text for one in found.entries]),
            pl.Series("decided_by", [one.given_by for one in found.entries], pl.String),
            pl.Series("decided_at", [one.given_at for one in found.entries], pl.Datetime),
        ]
    )
    return Table(Message("statements.entries"), rows, headings={"load_id": Message("statements.entry_number")})


def questioned_table(wagons: pl.DataFrame) -> Table:
    headings = {name: Message(f"questions.column.{name}") for name in ("first_day", "last_day", "last_event_date")}
    return Table(Message("questions.wagons"), wagons, headings=headings)


def answer_sheet(wagons: pl.DataFrame) -> tuple[Table, list[Message]]:
    """The wagons under a question with empty columns for the answers, and notes on how to fill them."""
    blank = {
        "answer": pl.lit(None, pl.String),
        "answer_date": pl.lit(None, pl.Date),
        "new_number": pl.lit(None, pl.String),
    }
    return questioned_table(wagons.with_columns(**blank)), [Message("answers.sheet_help")]
