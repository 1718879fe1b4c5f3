"""Review: settle unknown wordings, record the commission's findings, and take decisions back."""

from typing import Any

import polars as pl
import streamlit as st

from dashboard import controls, show, tables
from dashboard.records.own_codes_form import changed_meanings
from dashboard.records.withdrawal_forms import accept_findings, withdraw_events
from dashboard.view import current_view
from pipelines.analyses.records import review
from pipelines.analyses.records.disputes import disputed_events
from pipelines.analyses.records.own_codes import own_codes
from pipelines.messages import Message, format_value
from pipelines.operations.records.decisions import Decision, decide_event, decide_wording, revoke_decision
from pipelines.operations.records.fault_codes import give_meanings
from pipelines.reports.records.review import decisions_table, disputed_table, review_report, unclassified_table
from pipelines.reports.report import Table

view = current_view()
_CLASSES = ("degradation", "design", "production", "operational", "dependent")


def _optional(column: Any, name: str, options: tuple[Any, ...], key: str) -> Any:
    def word(value: Any) -> str:
        return format_value(value, view.language) if isinstance(value, bool) else view.text(f"value.{name}.{value}")

    return column.selectbox(
        view.markdown(f"column.{name}"),
        options,
        None,
        word,
        key=f"{key}:{name}",
        placeholder=view.text("page.unchanged"),
    )


def _decision(key: str, *, is_event: bool, code: str | None = None) -> Decision | None:
    """The fields that both kinds of decision have. None until the form is sent."""
    columns = st.columns(4 if is_event else 2)
    failure_class = _optional(columns[0], "failure_class", _CLASSES, key)
    status = _optional(columns[1], "status", ("accounted", "not_accounted"), key)
    is_dangerous = _optional(columns[2], "is_dangerous", (True, False), key) if is_event else None
    needs_overhaul = _optional(columns[3], "needs_overhaul", (True, False), key) if is_event else None
    reason = st.text_input(**controls.labelled(view, "reason"), key=f"{key}:reason", max_chars=1000)
    if controls.sent(view, "page.record", key):
        return Decision(view.visitor.name, reason, failure_class, status, is_dangerous, code, needs_overhaul)
    return None


def _settle_wording(wordings: dict[str, str]) -> None:
    st.subheader(view.markdown("page.settle_wording"), anchor=False)
    key = st.selectbox(view.markdown("column.wording"), list(wordings), format_func=wordings.__getitem__)
    entries, suggested = view.ask(review.fault_entries, wordings[key])
    status = controls.words(view, "status")
    names = {
        entry.code: f"{entry.code} · {getattr(entry, f'name_{view.language}')} ({status(entry.status)})"
        for entry in entries
    }
    with st.form(f"wording:{key}"), view.refusals():
        nearest = [Message("common.quoted", text=name) for name in list(names.values())[:suggested]]
        st.markdown(view.markdown("page.suggestions" if nearest else "page.no_suggestions", entries=nearest))
        code = st.selectbox(
            **controls.labelled(view, "entry"),
            options=list(names),
            index=None,
            format_func=names.__getitem__,
            placeholder=view.text("page.not_set"),
            key=f"wording:{key}:entry",
        )
        if decision := _decision(f"wording:{key}", is_event=False, code=code):
            show.done(
                view,
                Message(
                    "review.recorded", decision=decide_wording(view.warehouse, key, decision, view.selection.fleet)
                ),
            )


def _explain_own_codes() -> None:
    fleet = view.selection.fleet
    if (found := view.ask(own_codes, fleet)).codes:
        with st.container(border=True), view.refusals():
            st.subheader(view.markdown("own_codes.title"), anchor=False)
            meanings = changed_meanings(view, found, f"own_codes:{fleet}:{view.session.version}")
            if controls.pressed(view, "own_codes.save"):
                show.done(
                    view,
                    Message("own_codes.saved", entry=give_meanings(view.warehouse, fleet, meanings, view.visitor.name)),
                )


def _decide_event() -> None:
    st.subheader(view.markdown("page.decide_event"), anchor=False)
    if not (wagon := controls.text(view, "wagon")):
        return
    every = view.ask(review.wagon_events, view.selection.fleet, wagon)
    events = every.drop_nulls("status")
    tables.table(
        view,
        Table(Message("load.table.events"), events.drop("fault_ru", "fault_en", "load_line", "date_precision")),
        is_titled=False,
    )
    names = {
        (row["load_id"], row["load_line"]): f"{format_value(row['event_date'], view.language)} · {row['wording']}"
        for row in events.iter_rows(named=True)
    }
    if names:
        with st.form("event"), view.refusals():
            source = st.selectbox(view.markdown("control.event"), list(names), format_func=names.__getitem__)
            if decision := _decision(f"event:{wagon}:{view.visit.changes}", is_event=True):
                show.done(view, Message("review.recorded", decision=decide_event(view.warehouse, *source, decision)))
    if every.height:
        withdraw_events(view, every.with_columns(wagon=pl.lit(review.wagon_number(wagon))), "wagon")


def _disputes(disputed: pl.DataFrame) -> None:
    for (dispute,), events in disputed.group_by("dispute", maintain_order=True):
        tables.table(view, disputed_table(disputed, dispute))
        if view.visitor.may_write and dispute == "softened":
            accept_findings(view, events)
        elif view.visitor.may_write:
            withdraw_events(view, events, dispute, offers_all=True)


def _take_back(standing: dict[int, str]) -> None:
    with st.form("revoke"), view.refusals():
        number = st.selectbox(
            view.markdown("column.decision_id"), list(standing), format_func=lambda n: f"{n} · {standing[n]}"
        )
        if controls.sent(view, "page.revoke", list(standing), type="secondary"):
            revoke_decision(view.warehouse, number, view.visitor.name)
            show.done(view, Message("review.revoked", decision=number))


unclassified = view.ask(review.unclassified_wordings, view.selection.fleet)
disputed, decisions = view.ask(disputed_events, view.selection.fleet), view.ask(review.decisions, view.selection.fleet)
show.headline(view, review_report(unclassified, disputed, decisions))
_disputes(disputed)
if view.visitor.may_write:
    _explain_own_codes()
if unclassified.height:
    tables.table(view, unclassified_table(unclassified))
if view.visitor.may_write:
    if wordings := view.ask(review.wordings_to_settle, view.selection.fleet):
        _settle_wording(wordings)
    _decide_event()
if decisions.height:
    tables.table(view, decisions_table(decisions))
    standing = decisions.filter(decisions["revoked_at"].is_null())
    if view.visitor.may_write and standing.height:
        _take_back(dict(standing.select("decision_id", "wording").iter_rows()))
show.method(view, "review.method")
