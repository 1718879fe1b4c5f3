"""A result in words and tables. The terminal, the pages and the files all show the same report."""

from dataclasses import dataclass, field
from typing import Any, Literal

import polars as pl

from pipelines.analyses.paging import Page
from pipelines.analyses.records.statements import Statements
from pipelines.analyses.selection import Scope
from pipelines.messages import Message

Tone = Literal["good", "bad", "open", "plain"]
VERDICT_TONES: dict[str | None, Tone] = {
    "conforms": "good",
    "does_not_conform": "bad",
    "in_progress": "open",
    "needs_review": "open",
    "undecided": "open",
    None: "plain",
}


@dataclass(frozen=True)
class Figure:
    """A headline figure. `term` names it in `term.toml`, which also explains it."""

    term: str
    value: Any
    remark: Message | None = None
    values: dict[str, Any] = field(default_factory=dict)

    @property
    def label(self) -> Message:
        return Message(f"term.{self.term}.name", **self.values)

    @property
    def meaning(self) -> Message:
        return Message(f"term.{self.term}.meaning", **self.values)


@dataclass(frozen=True)
class Table:
    """Columns are headed from `column.toml` unless `headings` says otherwise. `total` counts rows beyond this page."""

    title: Message
    rows: pl.DataFrame
    total: int | None = None
    headings: dict[str, Message] = field(default_factory=dict)

    @classmethod
    def of(cls, title: Message, page: Page, **headings: Message) -> "Table":
        return cls(title, page.rows, page.total, headings)


@dataclass(frozen=True)
class Report:
    """The answer first. `notices` qualify it; `sources` say what it was computed from.

    A table that is read for one answer is checked nowhere else, so the `opening`, how it was read, comes before all.
    The notices of a load are the record of what happened to a file's lines, so it `shows_all_notices`.
    A verdict that waits only for a person's word has the statements `to_confirm`.
    """

    headline: Message
    tone: Tone = "plain"
    details: list[Message] = field(default_factory=list)
    figures: list[Figure] = field(default_factory=list)
    notices: list[Message] = field(default_factory=list)
    tables: list[Table] = field(default_factory=list)
    sources: list[Message] = field(default_factory=list)
    opening: Message | None = None
    shows_all_notices: bool = False
    to_confirm: Statements | None = None


def sources_of(scope: Scope | None) -> list[Message]:
    if scope is None:
        return []
    selection = scope.selection
    chosen = {
        "makers": selection.makers,
        "models": selection.models,
        "built_from": selection.built_from,
        "built_to": selection.built_to,
    }
    start = Message("scope.from_date", date=scope.observed_from) if scope.observed_from else Message("scope.from_build")
    if scope.fleet.snapshots and not scope.fleet.journal_to:
        start = Message("scope.from_latest_stop")
    return [
        *([Message(f"value.origin.{scope.fleet.origin}")] if scope.fleet.origin != "user" else []),
        Message("scope.basis", fleet=scope.fleet.name, start=start, as_of=scope.as_of, version=scope.version),
        *(Message(f"scope.chosen.{name}", value=value) for name, value in chosen.items() if value),
    ]


def amount(value: float | None, unit: str) -> Message:
    """A value with its unit from `common.toml`: `months`, `years`, `km`, `share` and so on."""
    return Message(f"common.{unit}" if value is not None else "common.number", value=value)


def message_column(name: str, messages: list[Any]) -> pl.Series:
    """A column whose cells are put into words with the rest of the table."""
    return pl.Series(name, messages, dtype=pl.Object)
