"""What the reader has chosen. It lives in the page's address, so a link shows a colleague the same view.

The address holds names, never translated labels, so a link works in either language.
"""

from collections.abc import Sequence
from typing import Any
from urllib.parse import urlencode

import streamlit as st

_Values = dict[str, list[str]]
SHARED = ("lang", "fleet", "as_of", "observed_from", "maker", "model", "built_from", "built_to")
_FOR_ALL_PAGES = (*SHARED, "study")  # The pages of a study open on the one that was last looked at.


class Address:
    """The shared choices last for the whole visit. A page's own go when the reader leaves it, or the fleet."""

    def __init__(self) -> None:
        state = st.session_state
        self._values: _Values = state.setdefault("address.values", {})
        self._shown = set(SHARED)
        self._linked: set[str] = set()
        self._page = ""
        given = self._given()
        if given and given != state.get("address.written"):  # The reader followed a link.
            self.keep_only(["lang"] if "fleet" in given else SHARED)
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
        if st.session_state.get("address.page") != page:
            self.keep_only([*_FOR_ALL_PAGES, *self._linked])
        st.session_state["address.page"] = page

    def keep_only(self, names: Sequence[str]) -> None:
        for name in self._values.keys() - names:
            del self._values[name]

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
        wanted = {name: values for name, values in self._values.items() if values and name in self._shown}
        st.session_state["address.written"] = wanted
        if wanted != self._given():
            st.query_params.from_dict(wanted)
