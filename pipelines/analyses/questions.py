"""The questions that the checks have raised about a fleet's records, and the answers that each can take."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass

import polars as pl

from pipelines.messages import Message, abridged
from pipelines.warehouse.session import Session

_NAMED = 3  # More would bury a result's other notices.
_GONE = ("sold", "renumbered", "parked")
# What may be said of the wagons that a question names, and of the days that it names.
WAGON_ANSWERS = {
    "unheard_of": ("not_ours", *_GONE, "complete"),
    "unlisted": (*_GONE, "not_ours", "complete"),
    "fell_silent": (*_GONE, "complete"),
    "appeared_late": ("bought", "complete"),
    "left": (*_GONE, "not_ours"),
    "joined": ("bought", "not_ours"),
}
PERIOD_ANSWERS = ("complete", "missing")


@dataclass(frozen=True)
class Question:
    """A row of the table `questions`. `file` is the first of its branch, and `examples` are its first wagons."""

    question: int
    kind: str
    branch: int
    first_day: dt.date
    last_day: dt.date
    share: float | None
    wagons: int
    is_about_days: bool
    is_open: bool
    file: str | None
    examples: list[str]

    @property
    def answers(self) -> tuple[str, ...]:
        return (*WAGON_ANSWERS.get(self.kind, ()), *(PERIOD_ANSWERS if self.is_about_days else ()))

    def is_settled_whole_by(self, answer: str) -> bool:
        """The answer is about the question's days, and not about some of its wagons."""
        return self.is_about_days and answer in PERIOD_ANSWERS

    @property
    def text(self) -> Message:
        named = abridged(self.examples, self.wagons)
        values = {"first": self.first_day, "last": self.last_day, "count": self.wagons, "wagons": named}
        text = Message(f"questions.{self.kind}", share=round(self.share or 0, 2), **values)
        text = Message("questions.of_branch", file=self.file, text=text) if self.file else text
        return text if self.is_open else Message("questions.closed", text=text)


def fleet_questions(session: Session, fleet_id: int) -> list[Question]:
    """The open ones, and those whose records a person has said are missing."""
    return [Question(**row) for row in session.rows("records/questions", fleet=fleet_id)]


def questioned_wagons(session: Session, fleet_id: int, question: int | None = None) -> pl.DataFrame:
    """Those of one question, or of all the open ones, each with its days in doubt."""
    return session.frame("records/questions_wagons", fleet=fleet_id, question=question)


def share_maybe_gone(questions: Sequence[Question], wagons: int) -> float:
    """Of a fleet of so many wagons, the share that open questions suspect of being in it no longer."""
    named = sum(one.wagons for one in questions if one.kind in ("unheard_of", "fell_silent", "unlisted"))
    return max([named / wagons, *(one.share or 0 for one in questions if one.kind == "left" and one.is_open)])


def question_notices(questions: list[Question]) -> list[Message]:
    """The first few, for a result that leaves their time out."""
    notices = [Message("questions.notice", text=one.text) if one.is_open else one.text for one in questions[:_NAMED]]
    return notices + ([Message("questions.more", count=len(questions) - _NAMED)] if len(questions) > _NAMED else [])


def later_notices(session: Session, fleet_id: int) -> list[Message]:
    """The first few rows that are dated after the end of the fleet's records."""
    rows = session.rows("records/coverage_later", fleet=fleet_id)
    notices = [Message("scope.stray" if row["is_stray"] else "scope.later_fact", **row) for row in rows[:_NAMED]]
    return notices + ([Message("scope.more_later", count=len(rows) - _NAMED)] if len(rows) > _NAMED else [])
