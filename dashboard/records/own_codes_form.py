"""The table in which a person says what a fleet's own fault codes mean."""

import streamlit as st

from dashboard.view import View
from pipelines.analyses.records.own_codes import OwnCodes
from pipelines.intake.own_codes import NO_FAULT

# The commonest few codes hold most of the rows, and each box carries the whole catalogue.
_CODES_AT_A_TIME = 6


def changed_meanings(view: View, found: OwnCodes, key: str) -> dict[str, str | None]:
    """The meanings that differ from the stored ones. None is one that was taken back."""
    names = {entry["code"]: f"{entry[f'name_{view.language}']} ({entry['code']})" for entry in found.entries}
    names = {NO_FAULT: view.text("own_codes.no_fault")} | names
    options, shown = list(names), st.session_state.setdefault(f"{key}:shown", _CODES_AT_A_TIME)
    # A box that is not drawn for a moment forgets its value, so the answers are kept apart.
    changed: dict[str, str | None] = st.session_state.setdefault(f"{key}:changed", {})
    st.caption(view.markdown("own_codes.help"))
    for own in found.codes[:shown]:
        label, now = (
            view.markdown("own_codes.label", code=own.code, count=own.events),
            changed.get(own.code, own.meaning),
        )
        left, right = st.columns([1, 3], vertical_alignment="center")
        left.markdown(label)
        st.session_state.setdefault(f"{key}:code:{own.code}", now if now in names else None)
        changed[own.code] = right.selectbox(
            label,
            options,
            None,
            names.__getitem__,
            key=f"{key}:code:{own.code}",
            placeholder=view.text("own_codes.unknown"),
            label_visibility="collapsed",
        )
    left_over = len(found.codes) - shown
    if left_over > 0 and st.button(view.markdown("own_codes.more", count=left_over), key=f"{key}:more"):
        st.session_state[f"{key}:shown"] = 3 * shown
        st.rerun()
    return {own.code: changed[own.code] for own in found.codes if changed.get(own.code, own.meaning) != own.meaning}
