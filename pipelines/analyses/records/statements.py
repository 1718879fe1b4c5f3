"""What each journal file of a fleet is said to cover, and who says so."""

import datetime as dt
import json
from dataclasses import dataclass, replace

from pipelines.analyses.questions import Question, fleet_questions
from pipelines.analyses.selection import Fleet, find_fleet
from pipelines.messages import Message, from_json
from pipelines.warehouse.session import Session


@dataclass(frozen=True)
class Statement:
    """`first_day` is None for "from build". `stated_parts` are those that a person gave; the rest are proposed.

    It `is_confirmed` if a person has stated all of it, and it covers no wagon that the fleet got only afterwards.
    """

    load_id: int
    journal_id: int  # Of the entry's tables, the one that is the journal.
    file: str
    covers: str
    first_day: dt.date | None
    last_day: dt.date
    wagons: str
    branch: int
    reaches_back_to: dt.date | None
    stated_by: str | None
    stated_at: dt.datetime | None
    first_record: dt.date
    last_record: dt.date
    is_confirmed: bool
    stated_parts: list[str]

    @property
    def is_stated(self) -> bool:
        return bool(self.stated_parts)

    @property
    def text(self) -> Message:
        start = (
            Message("statements.from_date", date=self.first_day) if self.first_day else Message("statements.from_build")
        )
        wagons = Message(f"statements.of.{self.wagons}")
        return Message(f"statements.lists.{self.covers}", start=start, last=self.last_day, wagons=wagons)


@dataclass(frozen=True)
class Entry:
    """A correction or an answer, as the history keeps it."""

    load_id: int
    kind: str
    text: Message
    given_by: str
    given_at: dt.datetime


@dataclass(frozen=True)
class Statements:
    """`silent_wagons` have no row in any journal, so a statement alone says that they never stopped."""

    fleet: Fleet
    files: list[Statement]
    questions: list[Question]
    entries: list[Entry]
    silent_wagons: int

    @property
    def unconfirmed(self) -> list[Statement]:
        return [one for one in self.files if not one.is_confirmed]

    @property
    def to_sign(self) -> list[Message]:
        return self.in_words(self.unconfirmed)

    def in_words(self, files: list[Statement]) -> list[Message]:
        """What a person vouches for in confirming these statements."""
        sentences = [
            Message("statements.signed", file=name, text=whole.text, first=whole.first_record, last=whole.last_record)
            for name, whole in map(as_one, in_series(files))
        ]
        silent = "statements.silent" if self.silent_wagons else "statements.none_silent"
        return [*sentences, Message(silent, count=self.silent_wagons, total=self.fleet.wagons)]

    @property
    def open_questions(self) -> list[Question]:
        return [question for question in self.questions if question.is_open]


def file_statements(session: Session, fleet_id: int) -> list[Statement]:
    return [Statement(**row) for row in session.rows("records/statements", fleet=fleet_id)]


def fleet_statements(session: Session, name: str | None) -> Statements:
    fleet = find_fleet(session, name)
    entries = [
        Entry(load_id, kind, from_json(json.loads(notes)["notes"])[0], given_by, given_at)
        for load_id, kind, notes, given_by, given_at in session.run("records/statements_answers", fleet=fleet.fleet_id)
    ]
    files, questions = file_statements(session, fleet.fleet_id), fleet_questions(session, fleet.fleet_id)
    return Statements(
        fleet, files, questions, entries, session.value("records/statements_silent", fleet=fleet.fleet_id)
    )


@dataclass(frozen=True)
class Bar:
    """Time in the picture of the statements. `kind` is what its files list, or `question`."""

    label: Message
    kind: str
    first_day: dt.date
    last_day: dt.date


def in_series(files: list[Statement]) -> list[list[Statement]]:
    """Files that continue one another and say the same, such as a year of weekly exports, go together."""
    series: dict[tuple[object, ...], list[list[Statement]]] = {}
    for one in sorted(files, key=lambda one: (one.first_day or dt.date.min, one.last_day)):
        said = (one.covers, one.wagons, one.branch, one.is_confirmed, one.stated_by, *one.stated_parts)
        alike = series.setdefault(said, [])
        reached = max((other.last_day for other in alike[-1]), default=None) if alike else None
        if reached and one.wagons != "named" and ((one.first_day or reached) - reached).days <= 1:
            alike[-1].append(one)
        else:
            alike.append([one])
    return sorted((own for alike in series.values() for own in alike), key=lambda own: own[0].load_id)


def as_one(series: list[Statement]) -> tuple[Message, Statement]:
    """A series' name, and what it covers in all."""
    first, last = series[0], max(series, key=lambda one: one.last_day)
    name = Message("statements.several_files", first=first.file, last=last.file, count=len(series))
    whole = replace(
        first,
        last_day=last.last_day,
        stated_at=last.stated_at,
        first_record=min(one.first_record for one in series),
        last_record=max(one.last_record for one in series),
    )
    return name if len(series) > 1 else Message("common.text", text=first.file), whole


def timeline(found: Statements) -> list[Bar]:
    """A snapshot has no one start, so its bar runs from the first snapshot's day to the last one's."""
    bars = []
    for series in in_series([one for one in found.files if one.covers != "nothing"]):
        label, whole = as_one(series)
        start = series[0].last_day if whole.covers == "latest" else whole.reaches_back_to or whole.last_day
        bars.append(Bar(label, whole.covers, start, whole.last_day))
    for one in found.questions:
        label = Message(
            f"questions.{'short' if one.is_about_days else 'with_wagons'}", number=one.question, count=one.wagons
        )
        bars.append(Bar(label, "question", one.first_day, one.last_day))
    return bars
