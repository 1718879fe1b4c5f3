"""What the reader has chosen. It lives in the page's address, so a link shows a colleague the same view.

The address holds names, never translated labels, so a link works in either language.
"""

from collections.abc import Sequence
from typing import Any
from urllib.parse import urlencode

import streamlit as st

_Values = dict[str, list[str]]
SHARED = ("lang", "fleet", "as_of", "observed_from", "maker", "model", "built_from", "built_to")
# A filter that hides work is forgotten when the reader leaves its page, or the list would seem whole on their return.
_FOR_ONE_PAGE = ("need", "new_only")


class Address:
    """Choices last for the whole visit. The address shows the shared ones and those that this page reads."""

    def __init__(self) -> None:
        state = st.session_state
        self._values: _Values = state.setdefault("address.values", {})
        self._shown = set(SHARED)
        self._linked: set[str] = set()
        self._page = ""
        given = self._given()
        if given and given != state.get("address.written"):  # The reader followed a link.
            if "fleet" in given:
                for name in SHARED[1:]:
                    self._values.pop(name, None)
            self._values.update(given)
            self._linked = set(given)
            state["address.written"] = given
            state["address.links"] = state.get("address.links", 0) + 1

    @staticmethod
    def _given() -> _Values:
        return {name: st.query_params.get_all(name) for name in st.query_params}

    def key(self, name: str) -> str:
        """A widget's key. It changes with a followed link, the page, language or fleet, so the widget starts afresh."""
        context = [self.one(other) for other in ("lang", "fleet") if other != name and name != "lang"]
        links = str(st.session_state.get("address.links", 0))
        return ":".join([name, links, self._page, *(text or "" for text in context)])

    def is_linked(self, name: str) -> bool:
        """The value came in the link just followed, not from another page or fleet earlier in the visit."""
        return name in self._linked

    def all(self, name: str) -> list[str]:
        self._shown.add(name)
        return self._values.get(name, [])

    def one(self, name: str) -> str | None:
        return next(iter(self.all(name)), None)

    def put(self, name: str, values: Sequence[str]) -> None:
        self._shown.add(name)
        self._values[name] = list(values)

    def go(self, name: str, value: str) -> None:
        """Change a choice from code, as a followed link would."""
        self.put(name, [value])
        st.session_state["address.links"] = st.session_state.get("address.links", 0) + 1

    def turn_to(self, page: str) -> None:
        """From here on, keys are this page's own. Streamlit would empty a field whose key another page had used."""
        self._page = page

    def shared(self, **changes: str | list[str]) -> _Values:
        """The query of a link to another page."""
        query = {name: self._values.get(name, []) for name in SHARED}
        query |= {name: [value] if isinstance(value, str) else value for name, value in changes.items()}
        return {name: values for name, values in query.items() if values}

    def link(self, page: str, **changes: str) -> str:
        """An address for a new tab, which knows nothing of this visit: it holds all that this page has read."""
        own = {name: values for name, values in self._values.items() if name in self._shown}
        query: dict[str, Any] = own | changes
        return f"{page}?{urlencode(query, doseq=True)}"

    def write(self) -> None:
        for name in set(_FOR_ONE_PAGE) - self._shown:
            self._values.pop(name, None)
        wanted = {name: values for name, values in self._values.items() if values and name in self._shown}
        st.session_state["address.written"] = wanted
        if wanted != self._given():
            st.query_params.from_dict(wanted)
