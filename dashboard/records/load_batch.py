"""The files that are being uploaded, and what the user has answered about each."""

from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import streamlit as st

from dashboard.view import View
from pipelines.intake.entries import Source, is_report
from pipelines.messages import Message
from pipelines.operations.records.first_look import FirstLook, first_look


@dataclass
class Item:
    """A line of the list: one file, or all the sound text reports together.

    It is read with the answers that its `fleet` remembers.
    `asked` keeps each question that the file has raised, so that its answer stays in sight and can be changed.
    `refusal` is what the preview of the whole batch found wrong with it.
    """

    sources: list[Source]
    fleet: str = ""
    is_left_out: bool = False
    asked: dict[str, Message] = field(default_factory=dict)
    refusal: Message | None = None
    _looked: tuple[str, FirstLook] | None = None

    @property
    def source(self) -> Source:
        return self.sources[0]

    @property
    def name(self) -> str:
        return self.source.name if len(self.sources) == 1 else f"{self.source.name} (+{len(self.sources) - 1})"

    def key(self, name: str) -> str:
        return f"{name}:{self.source.path}"

    def look(self, view: View) -> FirstLook:
        """Kept until an answer or the data changes, since it reads the whole file."""
        question = repr(([source.choices for source in self.sources], self.fleet, view.warehouse.current()))
        if self._looked is None or self._looked[0] != question:
            self._looked, self.refusal = (question, first_look(view.warehouse, self.sources, self.fleet)), None
        look = self._looked[1]
        look = replace(look, problem=look.problem or self.refusal)
        if look.question and look.problem:
            self.asked[look.question] = look.problem
        return look

    def choose(self, **choices: Any) -> None:
        """An answer about how the file is read. It will be remembered for the fleet."""
        self.change(choices=replace(self.source.choices, **choices), is_remembered=True)

    def change(self, **parts: Any) -> None:
        self.sources, self.refusal = [replace(self.source, **parts)], None


def items_of(view: View, files: list[tuple[Path, str]], fleet: str) -> list[Item]:
    """Hundreds of text reports make one line. Only if they cannot be read together is each looked at by itself."""
    known: dict[tuple[Path, ...], Item] = st.session_state.setdefault("upload_items", {})

    def item(sources: list[Source]) -> Item:
        found = known.setdefault(tuple(source.path for source in sources), Item(sources))
        found.fleet = fleet
        return found

    sources = [Source(path, name, follows_earlier=True) for path, name in files]
    reports = [source for source in sources if is_report(source.path)]
    if reports and item(reports).look(view).problem:
        reports = [source for source in reports if not item([source]).look(view).problem]
    together = {source.path for source in reports}
    return [item([source]) for source in sources if source.path not in together] + ([item(reports)] if reports else [])
