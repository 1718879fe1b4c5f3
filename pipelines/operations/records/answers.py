"""Answers to the questions about a fleet's records. Each is an entry of the history, so undo works on it."""

import datetime as dt
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import polars as pl

from pipelines.analyses.questions import Question, fleet_questions, questioned_wagons
from pipelines.analyses.records.review import wagon_number
from pipelines.analyses.selection import Fleet, find_fleet
from pipelines.errors import RefusalError
from pipelines.intake.kinds import ANSWERS
from pipelines.intake.layout.header import Choices
from pipelines.intake.whole_files import only_table, read_answers
from pipelines.messages import Message, abridged
from pipelines.operations.records.statements import add_entry, describe_entry
from pipelines.quality.rules import EARLIEST_DATE
from pipelines.warehouse import schema
from pipelines.warehouse.session import Session
from pipelines.warehouse.store import Warehouse

_ANSWER, _DATE, _NEW = pl.col("answer"), pl.col("answer_date"), pl.col("new_number")
_SCHEMA = {"wagon": pl.String, "answer": pl.String, "answer_date": pl.Date, "new_number": pl.String}


@dataclass(frozen=True)
class Reply:
    """One answer, for some `wagons` or else for all that a question names."""

    answer: str
    date: dt.date | None = None
    new_number: str | None = None
    wagons: Sequence[str] = ()


def answer_question(
    warehouse: Warehouse, fleet: str | None, asked: int | Question | None, reply: Reply, user: str
) -> int:
    """Returns the answer's number in the history. Wagons that are named need no question.

    New records renumber the questions, so a page gives the question that it showed, and not its number.
    """
    with warehouse.write() as session:
        chosen = find_fleet(session, fleet)
        question = None if asked is None else _standing(session, chosen, asked)
        if question and reply.answer not in question.answers:
            raise RefusalError("answers.does_not_fit", question=question.question, answers=list(question.answers))
        if question and question.is_settled_whole_by(reply.answer):
            if reply.wagons or reply.date or reply.new_number:
                raise RefusalError("answers.is_for_all", question=question.question)
            return _answer_days(session, chosen, question, reply.answer, user)
        wagons = [wagon_number(one) for one in reply.wagons]
        if question and not wagons:
            wagons = questioned_wagons(session, chosen.fleet_id, question.question)["wagon"].to_list()
        if not wagons or reply.answer == "missing":
            raise RefusalError("answers.needs_question")
        new_number = reply.new_number and wagon_number(reply.new_number)
        rows = [(wagon, reply.answer, reply.date, new_number) for wagon in dict.fromkeys(wagons)]
        return _answer_wagons(session, chosen, pl.DataFrame(rows, _SCHEMA, orient="row"), None, user)


def answer_by_sheet(warehouse: Warehouse, fleet: str | None, path: Path, file: str, user: str) -> int:
    """All of the sheet's answers are stored, or none. A row with no answer stays a question."""
    rows = read_answers(only_table(path, file, Choices(ANSWERS)))
    with warehouse.write() as session:
        return answer_by_rows(session, fleet, rows, file, user)


def answer_by_rows(session: Session, fleet: str | None, rows: pl.DataFrame, file: str, user: str) -> int:
    """The work of `answer_by_sheet`, inside a write that is already open."""
    return _answer_wagons(session, find_fleet(session, fleet), rows.cast(pl.Schema(_SCHEMA)), file, user)


def _standing(session: Session, fleet: Fleet, asked: int | Question) -> Question:
    for question in fleet_questions(session, fleet.fleet_id):
        if asked in (question, question.question):
            return question
    raise RefusalError("answers.no_such_question", question=asked if isinstance(asked, int) else asked.question)


def _answer_days(session: Session, fleet: Fleet, question: Question, answer: str, user: str) -> int:
    entry_id = add_entry(session, fleet.fleet_id, "answer", f"{question.first_day} – {question.last_day}", user)
    row = {name: getattr(question, name) for name in ("kind", "branch", "first_day", "last_day")}
    session.insert(
        "period_answers",
        pl.DataFrame([row]).with_columns(answer=pl.lit(answer), entry_id=entry_id, fleet_id=fleet.fleet_id),
    )
    describe_entry(
        session, entry_id, Message(f"answers.days.{answer}", first=question.first_day, last=question.last_day)
    )
    schema.refresh_wagons(session, fleet.fleet_id, pl.Series([], dtype=pl.String))
    return entry_id


def _answer_wagons(session: Session, fleet: Fleet, rows: pl.DataFrame, file: str | None, user: str) -> int:
    known = session.frame("records/answers_wagons", fleet=fleet.fleet_id).with_columns(is_known=True)
    numbers = session.table("renumberings").filter(fleet_id=fleet.fleet_id).select("former_number", "current_number")
    rows = rows.with_columns(pl.col("wagon", "new_number").replace(dict(numbers.rows())))
    rows = rows.join(known, on="wagon", how="left", maintain_order="left").join(
        known.select(new_number="wagon", new_build_date="build_date", new_first_date="first_event_date"),
        on="new_number",
        how="left",
        maintain_order="left",
    )
    for key, is_wrong in _mistakes():
        for row in rows.filter(is_wrong).head(1).iter_rows(named=True):
            if file:
                raise RefusalError("common.at_line", file=file, line=row["line"], cause=Message(key, **row))
            raise RefusalError(key, **row)
    # With no date, "complete" is about all the days in doubt, and a wagon was parked on the day before the first.
    usual_date = (
        pl.when(_ANSWER == "complete")
        .then(pl.col("doubted_to").fill_null(fleet.latest_date))
        .when(_ANSWER == "parked")
        .then(pl.max_horizontal(pl.col("doubted_from") - dt.timedelta(days=1), "build_date", "last_event_date"))
    )
    rows = rows.select("wagon", "answer", _DATE.fill_null(usual_date), "new_number")
    subject = rows["wagon"][0] + (f" (+{rows.height - 1})" if rows.height > 1 else "")
    entry_id = add_entry(session, fleet.fleet_id, "answer", file or subject, user)
    session.insert("wagon_answers", rows.with_columns(entry_id=entry_id, fleet_id=fleet.fleet_id))
    describe_entry(session, entry_id, Message("common.sentences", sentences=list(_in_words(rows))))
    schema.refresh_wagons(session, fleet.fleet_id, None)
    return entry_id


def _mistakes() -> list[tuple[str, pl.Expr]]:
    """An answer may never hide a record: time can be taken from a wagon only where it has none."""
    first, last, is_renumbered = pl.col("first_event_date"), pl.col("last_event_date"), _ANSWER == "renumbered"
    return [
        ("answers.unknown_wagon", pl.col("is_known").is_null()),
        ("answers.twice", ~pl.struct("wagon", "answer").is_first_distinct()),
        ("answers.needs_date", _ANSWER.is_in(["sold", "bought"]) & _DATE.is_null()),
        ("answers.impossible_date", ~_DATE.is_between(pl.col("build_date").fill_null(EARLIEST_DATE), dt.date.today())),
        ("answers.has_later_record", _ANSWER.is_in(["sold", "parked"]) & (last > _DATE)),
        ("answers.has_earlier_record", (_ANSWER == "bought") & (first < _DATE)),
        ("answers.has_records", (_ANSWER == "not_ours") & last.is_not_null()),
        ("answers.needs_new_number", is_renumbered & (_NEW.is_null() | (pl.col("wagon") == _NEW))),
        ("answers.only_renumbered", ~is_renumbered & _NEW.is_not_null()),
        (
            "answers.number_twice",
            is_renumbered & (~_NEW.is_first_distinct() | _NEW.is_in(pl.col("wagon").filter(is_renumbered).implode())),
        ),
        ("answers.other_wagon", (pl.col("new_build_date") - pl.col("build_date")).abs() > dt.timedelta(days=366)),
        ("answers.side_by_side", last > pl.col("new_first_date")),
    ]


def _in_words(rows: pl.DataFrame) -> Iterator[Message]:
    for (answer,), own in rows.group_by("answer", maintain_order=True):
        wagons = abridged(own["wagon"].head(3), own.height)
        first, last = own["answer_date"].min(), own["answer_date"].max()
        when = first if first == last else Message("common.range", first=first, last=last)
        yield Message(f"answers.given.{answer}", count=own.height, wagons=wagons, when=when)
