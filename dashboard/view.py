"""One drawing of one page: its reader, their language and selection, and the one version of the data that it shows."""

import itertools
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Concatenate, ParamSpec, TypeVar

import streamlit as st

from dashboard.access import Visitor
from dashboard.address import Address
from dashboard.markup import for_markdown
from pipelines.analyses.selection import Fleet, Selection
from pipelines.errors import RefusalError
from pipelines.intake.definitions.settings import Settings, read_settings
from pipelines.messages import Language, Message, without_flags
from pipelines.warehouse.session import Session
from pipelines.warehouse.store import Warehouse

_Arguments = ParamSpec("_Arguments")
_Input = TypeVar("_Input")
_Result = TypeVar("_Result")


@st.cache_resource(max_entries=200, show_spinner=False)
def _remembered(question: str, _answer: Callable[[], Any]) -> Any:
    """Shared by all readers. `question` names the data's version, so new data is never answered from here."""
    return _answer()


@st.cache_resource(max_entries=4, show_spinner=False)
def _briefly_remembered(question: str, _answer: Callable[[], Any]) -> Any:
    return _answer()


@dataclass
class Visit:
    """What outlasts one drawing. Streamlit may stop a page at any use of its own state, and never at a use of this."""

    changes: int = 0  # How often this reader has changed the data.
    done: Message | None = None  # What the next drawing is to say of the last change.


@dataclass
class View:
    warehouse: Warehouse
    visitor: Visitor
    address: Address
    language: Language
    resources: ExitStack
    visit: Visit
    fleets: list[Fleet] = field(default_factory=list)
    selection: Selection = field(default_factory=Selection)
    method_notes: list[Message] = field(default_factory=list)  # The notices that wait for the method's section.
    numbers: Iterator[int] = field(default_factory=itertools.count)  # For keys that only need to differ.
    has_acted: bool = False  # A button that changes the data was pressed.
    has_unreadable_field: bool = False

    @cached_property
    def session(self) -> Session:
        return self.resources.enter_context(self.warehouse.read())

    @cached_property
    def settings(self) -> Settings:
        return read_settings(self.warehouse.home)

    def ask(
        self,
        analysis: Callable[Concatenate[Session, _Arguments], _Result],
        *args: _Arguments.args,
        **kwargs: _Arguments.kwargs,
    ) -> _Result:
        """An analysis's result, computed once for each version of the data. Its arguments are known by their repr."""
        result: _Result = _remembered(
            self._key(analysis, args, kwargs), lambda: analysis(self.session, *args, **kwargs)
        )
        return result

    def ask_by_wagon(self, analysis: Callable[[Session, _Input], _Result], question: _Input) -> _Result:
        """As `ask`, for a result with a row a wagon. Few are kept, since a large fleet's takes most of a gigabyte."""
        result: _Result = _briefly_remembered(self._key(analysis, question), lambda: analysis(self.session, question))
        return result

    def _key(self, analysis: Callable[..., Any], *given: Any) -> str:
        return repr((str(self.warehouse.home), self.session.version, analysis.__module__, analysis.__name__, given))

    def compute(self, analysis: Callable[[_Input], _Result], given: _Input) -> _Result:
        """As `ask`, for an analysis of an earlier result whose repr names its data."""
        result: _Result = _remembered(
            repr((str(self.warehouse.home), analysis.__name__, given)), lambda: analysis(given)
        )
        return result

    def later(
        self,
        analysis: Callable[Concatenate[Session, _Arguments], _Result],
        *args: _Arguments.args,
        **kwargs: _Arguments.kwargs,
    ) -> Callable[[], _Result]:
        """The same analysis for a download, which runs after the page is drawn, and only on the version shown."""
        version = self.session.version

        def answer() -> _Result:
            with self.warehouse.read_version(version) as session:
                return analysis(session, *args, **kwargs)

        return answer

    def text(self, key: str, /, **values: Any) -> str:
        """For places that show text as it is: options, table cells, file names."""
        return Message(key, **values).text(self.language)

    def markdown(self, message: Message | str, /, **values: Any) -> str:
        """For places that render Markdown: labels, headings, captions, alerts."""
        message = message if isinstance(message, Message) else Message(message, **values)
        return str(without_flags(message).text(self.language, for_markdown))

    @contextmanager
    def refusals(self) -> Iterator[None]:
        """Show why this part of the page has no answer, and go on with the rest."""
        try:
            yield
        except RefusalError as refusal:
            st.warning(self.markdown(refusal.message))


def current_view() -> View:
    view: View = st.session_state["view"]
    return view
