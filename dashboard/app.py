"""The frame around every page: access, navigation, the shared choices, and the boundary that no traceback crosses."""

import logging
from contextlib import ExitStack
from pathlib import Path

import streamlit as st

from dashboard import access, sidebar, style, welcome
from dashboard.address import Address
from dashboard.menu import FILES, SECTIONS
from dashboard.view import View, Visit
from pipelines import paths
from pipelines.analyses.fleet.gaps import data_gaps
from pipelines.errors import RefusalError, explain
from pipelines.warehouse.store import Warehouse

_HOME = "overview"
_NEED_NO_DATA = ("upload", "repair_system", "plan", "interval", "joints")
_TAKE_A_TABLE = ("fit", "trust")
_SECONDS_BETWEEN_LOOKS = 20


@st.fragment(run_every=_SECONDS_BETWEEN_LOOKS)
def _watch_for_new_data(warehouse: Warehouse, shown: str | None) -> None:
    current = warehouse.current()
    if (current and current.stem) != shown and st.session_state.get("is_drawn"):
        st.rerun()


def _navigation(view: View, thin_pages: frozenset[str]) -> st.Page:
    def page(name: str) -> st.Page:
        title = view.text(f"page.title.{name}")
        title = view.text("page.thin", title=title) if name in thin_pages else title
        return st.Page(FILES[name], title=title, url_path=name, default=name == _HOME)

    sections = {
        section and view.text(f"page.section.{section}"): list(map(page, names)) for section, names in SECTIONS.items()
    }
    return st.navigation(sections, position="top")


def _admit(view: View) -> frozenset[str]:
    """Settle who the reader is and which fleet they look at. Returns the pages for which that fleet lacks data."""
    home = view.warehouse.home
    view.visitor = access.visitor(view.settings.access)
    view.warehouse = Warehouse(home, view.visitor.may_write)
    sidebar.show_visitor(view)
    if not view.visitor.may_read:
        if access.is_private(view.settings.access):  # The tab was opened before the key or the settings changed.
            raise RefusalError("store.needs_key")
        raise RefusalError("page.sign_in_to_read" if access.offers_sign_in() else "page.no_sign_in")
    sidebar.choose_selection(view)
    return view.ask(data_gaps, view.selection.fleet).thin_pages if view.fleets else frozenset()


def _frame(view: View) -> None:
    """The menu and the title are drawn even for a reader who is not admitted."""
    thin_pages = frozenset[str]()
    try:
        thin_pages = _admit(view)
    finally:
        page = _navigation(view, thin_pages)
        title = view.text(f"page.title.{page.url_path or _HOME}")
        st.set_page_config(page_title=f"{title} · wagonlife")
        st.title(title, anchor=False)
    before = view.warehouse.current()
    try:
        _draw(view, page)
    finally:
        if view.has_acted and view.warehouse.current() != before:
            view.visit.changes += 1


def _draw(view: View, page: st.Page) -> None:
    with st.sidebar:
        _watch_for_new_data(view.warehouse, view.session.version if view.warehouse.current() else None)
    place = st.empty()  # Always there: if the page moved up once the message went, its open sections would close.
    if done := view.visit.done:
        place.success(view.markdown(done))
        st.toast(view.markdown(done))  # The top of the page may be off the screen.
        view.visit.done = None
    origin = next((fleet.origin for fleet in view.fleets if fleet.name == view.selection.fleet), "user")
    view.address.turn_to(page.url_path)
    if page.url_path in _NEED_NO_DATA:
        page.run()
    elif not view.fleets:
        welcome.invite(view)
    else:
        label = st.empty()
        if origin != "user":
            label.caption(view.markdown(f"value.origin.{origin}"))
        try:
            page.run()
        finally:
            if page.url_path in _TAKE_A_TABLE and view.address.one("part") == "table":
                label.empty()  # The page shows the user's own table, not the example.


def main() -> None:
    st.set_page_config(page_icon=Path(__file__).with_name("icon.svg"), layout="wide", initial_sidebar_state=250)
    st.session_state["is_drawn"] = False
    address, home = Address(), paths.home()
    with ExitStack() as resources:
        # Nobody has any right until the settings have been read.
        visit, language = st.session_state.setdefault("visit", Visit()), sidebar.choose_language(address)
        view = View(Warehouse(home, may_write=False), access.Visitor(), address, language, resources, visit)
        st.session_state["view"] = view
        style.apply(view)
        try:
            _frame(view)
        except RefusalError as refusal:
            st.warning(view.markdown(refusal.message))
        except Exception as error:
            logging.getLogger("wagonlife").exception("A page failed")
            st.error(view.markdown(explain(error)))
    address.write()
    st.session_state["is_drawn"] = True


main()
