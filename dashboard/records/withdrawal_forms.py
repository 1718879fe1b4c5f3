"""The forms on which a person withdraws events, or accepts a newer file's milder findings."""

import polars as pl
import streamlit as st

from dashboard import controls, show
from dashboard.view import View
from pipelines.analyses.records.history import read_load
from pipelines.errors import RefusalError
from pipelines.messages import Message, format_value
from pipelines.operations.records.decisions import as_the_newer_files_say, decide_events
from pipelines.operations.records.withdrawals import withdraw
from pipelines.reports.records.load import load_report

# A browser cannot list more. "All" still takes every one.
_MOST_EVENTS_TO_PICK = 2000


def withdraw_events(view: View, events: pl.DataFrame, key: str, *, offers_all: bool = False) -> None:
    """`events` have `wagon`, `event_date`, `wording`, `load_id` and `load_line`."""
    with st.expander(view.markdown("review.withdraw")), view.refusals():
        st.markdown(view.markdown("review.withdraw_help"))
        if picked := _picked(view, events, f"withdraw:{key}", "review.withdraw_button", offers_all=offers_all):
            chosen, reason = picked
            entry = withdraw(view.warehouse, chosen.select("load_id", "load_line").rows(), reason, view.visitor.name)
            with view.warehouse.read() as session:
                recorded = load_report(read_load(session, entry)).headline
            show.done(view, recorded)


def accept_findings(view: View, softened: pl.DataFrame) -> None:
    with st.expander(view.markdown("review.accept")), view.refusals():
        st.markdown(view.markdown("review.accept_help"))
        if picked := _picked(view, softened, "accept", "page.record", offers_all=True):
            numbers = decide_events(view.warehouse, as_the_newer_files_say(picked[0], view.visitor.name, picked[1]))
            show.done(view, Message("review.accepted", count=len(numbers)))


def _picked(
    view: View, events: pl.DataFrame, key: str, button: str, *, offers_all: bool
) -> tuple[pl.DataFrame, str] | None:
    """The chosen events and the reason, once the form is sent. The form is of these very events, and no later list."""
    names = {
        (row["load_id"], row["load_line"]): (
            f"{row['wagon']} · {format_value(row['event_date'], view.language)} · {row['wording']}"
        )
        for row in events.head(_MOST_EVENTS_TO_PICK).iter_rows(named=True)
    }
    key = f"{key}:{events.select('load_id', 'load_line').hash_rows().sum()}"
    with st.form(key, border=False):
        label, hint = view.markdown("review.which_events"), view.text("page.choose")
        lines = st.multiselect(
            label, list(names), format_func=names.__getitem__, placeholder=hint, select_all=False, key=f"{key}:lines"
        )
        is_all = offers_all and st.checkbox(view.markdown("review.all_events", count=events.height), key=f"{key}:all")
        reason = st.text_input(**controls.labelled(view, "reason"), key=f"{key}:reason", max_chars=1000)
        if not st.form_submit_button(view.markdown(button), type="primary", key=f"{key}:send"):
            return None
    if not is_all and not lines:
        raise RefusalError("review.nothing_to_withdraw")
    chosen = pl.DataFrame(lines, events.select("load_id", "load_line").schema, orient="row")
    return events if is_all else events.join(chosen, on=["load_id", "load_line"], how="semi"), reason
