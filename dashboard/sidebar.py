"""The choices that hold on every page: language, fleet, filters and dates."""

import streamlit as st

from dashboard import controls
from dashboard.access import offers_sign_in
from dashboard.address import SHARED, Address
from dashboard.view import View
from pipelines.analyses.selection import Selection, filter_options, list_fleets
from pipelines.errors import RefusalError
from pipelines.messages import Language

_LANGUAGE_NAMES: dict[Language, str] = {"ru": "Русский", "en": "English"}
# Streamlit's sign-in always ends at the root, in a new visit. The browser's tab remembers where it began.
_NOTE_THE_PAGE = """<script>document.addEventListener("click", (event) => {
    if (event.target.closest(".st-key-sign_in")) sessionStorage.setItem("wagonlife.page", location.href);
}, true);</script>"""
_GO_BACK = """<script>{
    const page = sessionStorage.getItem("wagonlife.page");
    sessionStorage.removeItem("wagonlife.page");
    if (page) location.replace(page);
}</script>"""


def choose_language(address: Address) -> Language:
    """Its label is in both languages, for the reader who cannot read the one now shown."""
    options = list(_LANGUAGE_NAMES)
    index = int(address.one("lang") == options[1])
    language = st.sidebar.radio(
        "Язык / Language",
        options,
        index,
        _LANGUAGE_NAMES.__getitem__,
        address.key("lang"),
        horizontal=True,
        label_visibility="collapsed",
    )
    address.put("lang", [language])
    return language


def choose_selection(view: View) -> None:
    view.fleets = view.ask(list_fleets) if view.warehouse.current() else []
    if not view.fleets:
        return
    names, before = [fleet.name for fleet in view.fleets], view.address.one("fleet")
    with st.sidebar:
        if before and before not in names:  # Another fleet's figures must not pass for this one's.
            label, hint = view.markdown("control.fleet"), view.text("page.choose")
            if not (before := st.selectbox(label, names, None, placeholder=hint, key=f"instead_of:{before}")):
                raise RefusalError("scope.no_such_fleet", name=view.address.one("fleet"), fleets=names)
            view.address.go("fleet", before)
            st.rerun()
        fleet = controls.choice(view, "fleet", names)
        view.address.put("fleet", [fleet])
        if before not in (None, fleet):  # Another fleet has other makers and other dates.
            view.address.keep_only(SHARED[:2])
        options = view.ask(filter_options, fleet)
        with st.expander(view.markdown("page.filters"), expanded=any(view.address.all(name) for name in SHARED[2:])):
            makers = controls.choices(view, "maker", options["maker"])
            models = controls.choices(view, "model", options["model"])
            years = {name: controls.optional_number(view, name) for name in ("built_from", "built_to")}
            as_of, observed_from = controls.date(view, "as_of"), controls.date(view, "observed_from")
        st.caption(
            view.markdown("page.data_up_to", date=next(one.latest_date for one in view.fleets if one.name == fleet))
        )
    built_from, built_to = (
        None if year is None else controls.whole(year, f"control.{name}") for name, year in years.items()
    )
    view.selection = Selection(fleet, as_of, observed_from, models, makers, built_from, built_to)


def show_visitor(view: View) -> None:
    visitor = view.visitor
    with st.sidebar:
        if visitor.is_signed_in:
            st.caption(view.markdown("page.analyst" if visitor.may_write else "page.reader", name=visitor.name))
            st.button(view.markdown("page.sign_out"), on_click=st.logout)
            st.html(_GO_BACK, unsafe_allow_javascript=True)
        elif not visitor.may_write:
            st.caption(view.markdown("page.visitor"))
            if offers_sign_in():
                st.button(view.markdown("page.sign_in"), on_click=st.login, key="sign_in")
                st.html(_NOTE_THE_PAGE, unsafe_allow_javascript=True)
