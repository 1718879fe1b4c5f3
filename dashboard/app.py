"""The frame around every page: navigation, the shared choices, and the boundary that no traceback crosses."""

import logging
from contextlib import ExitStack
from pathlib import Path

import streamlit as st

from dashboard import access, sidebar, style
from dashboard.address import Address
from dashboard.view import View
from pipelines import paths
from pipelines.errors import RefusalError, explain
from pipelines.warehouse.store import Warehouse

# Each name is a file in views/, an address, and a title in page.toml.
SECTIONS = {
    "reliability": ["gamma", "fit", "trust", "batches", "flow"],
    "maintenance": ["due", "schedule", "release", "repair_system"],
    "testing": ["study", "plan", "inspections", "restorations", "interval", "joints"],
    "data": ["upload", "loads", "review"],
}
_HOME = "gamma"
_NEED_NO_DATA = ("upload", "repair_system", "plan", "interval", "joints")
_SECONDS_BETWEEN_LOOKS = 20


@st.fragment(run_every=_SECONDS_BETWEEN_LOOKS)
def _watch_for_new_data(warehouse: Warehouse, shown: Path | None) -> None:
    if warehouse.current() != shown and st.session_state.get("is_drawn"):
        st.rerun()


def _draw(view: View) -> None:
    from dashboard import welcome

    pages = {
        view.text(f"page.section.{section}"): [
            st.Page(f"views/{name}.py", title=view.text(f"page.title.{name}"), url_path=name) for name in names
        ]
        for section, names in SECTIONS.items()
    }
    home = st.Page(
        f"views/{_HOME}.py", title=view.text(f"page.title.{_HOME}"), url_path="home", default=True, visibility="hidden"
    )
    page = st.navigation({"": [home], **pages}, position="top")
    name = page.url_path or _HOME
    st.set_page_config(page_title=f"{page.title} · wagonlife")
    st.title(page.title, anchor=False)
    sidebar.choose_selection(view)
    shown = view.warehouse.folder / f"{view.session.version}.duckdb" if view.warehouse.current() else None
    with st.sidebar:
        _watch_for_new_data(view.warehouse, shown)
    if done := st.session_state.pop("done", None):
        st.success(view.markdown(done))
    if name in _NEED_NO_DATA:
        page.run()
    elif not view.fleets:
        welcome.invite(view)
    else:
        origin = next(fleet.origin for fleet in view.fleets if fleet.name == view.selection.fleet)
        if origin != "user":
            st.caption(view.markdown(f"value.origin.{origin}"))
        page.run()


def main() -> None:
    st.set_page_config(page_icon=Path(__file__).with_name("icon.svg"), layout="wide", initial_sidebar_state=250)
    st.session_state["is_drawn"] = False
    address = Address()
    visitor = access.visitor()
    with ExitStack() as resources:
        view = View(
            Warehouse(paths.home(), visitor.may_write), visitor, address, sidebar.choose_language(address), resources
        )
        st.session_state["view"] = view
        style.apply(view)
        try:
            _draw(view)
        except RefusalError as refusal:
            st.warning(view.markdown(refusal.message))
        except Exception as error:
            logging.getLogger("wagonlife").exception("A page failed")
            st.error(view.markdown(explain(error)))
    address.write()
    st.session_state["is_drawn"] = True


main()
