"""Reports on the page: the answer, then the figures, the pictures, the tables and the method."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import streamlit as st

from dashboard.markup import for_markdown
from dashboard.menu import FILES
from dashboard.tables import table
from dashboard.view import View
from pipelines.analyses.records.statements import Statements
from pipelines.messages import Message, format_value
from pipelines.reports.notices import ranked
from pipelines.reports.report import Figure, Report

if TYPE_CHECKING:
    from plotly.graph_objects import Figure as Chart

_ALERTS: dict[str, Callable[[str], Any]] = {"good": st.success, "bad": st.error, "open": st.warning, "plain": st.info}


def headline(view: View, report: Report) -> None:
    sentence = view.markdown(report.headline)
    details = " ".join(view.markdown(detail) for detail in report.details)
    opening = f"{view.markdown(report.opening)}\n\n" if report.opening else ""
    _ALERTS[report.tone](f"{opening}**{sentence.strip()}**\n\n{details}")
    if report.to_confirm:
        _confirmation(view, report.to_confirm)


def _confirmation(view: View, found: Statements) -> None:
    """What is being signed, and the one press that signs it. The key ties the press to the words that were shown."""
    signed = "\n".join(f"- {view.markdown(sentence)}" for sentence in found.to_sign)
    with st.container(border=True), view.refusals():
        st.markdown(f"**{view.markdown('statements.to_confirm')}**\n\n{signed}")
        if not view.visitor.may_write:
            st.caption(view.markdown("statements.who_confirms"))
            return
        st.caption(view.markdown("statements.how_to_confirm"))
        key = f"confirm:{next(view.numbers)}:{found.fleet.name}:{hash(repr(found.to_sign))}"
        if st.button(view.markdown("statements.confirm"), type="primary", key=key):
            from pipelines.operations.records.statements import confirm_fleet

            with st.spinner(view.markdown("page.working")):
                entry = confirm_fleet(view.warehouse, found.fleet.name, view.visitor.name, found)
            if entry:
                done(
                    view,
                    Message(
                        "statements.recorded", entry=entry, text=Message("statements.confirmed", signed=found.to_sign)
                    ),
                )
            st.rerun()


def figures(view: View, items: Sequence[Figure], trends: Mapping[str, list[float]] | None = None) -> None:
    """They wrap on a narrow screen. `trends` gives some of them, by term, a small line."""
    if not items:
        return
    with st.container(horizontal=True, key=f"figures-{next(view.numbers)}"):
        for figure in items:
            with st.container(border=True, height="stretch", gap=None):
                value = format_value(figure.value, view.language, escape=for_markdown)
                st.metric(
                    view.markdown(figure.label),
                    value,
                    help=view.markdown(figure.meaning),
                    chart_data=(trends or {}).get(figure.term),
                )
                if figure.remark:
                    st.caption(view.markdown(figure.remark))


def notices(view: View, items: Sequence[Message]) -> None:
    shown, rest = ranked(items)
    bullets(view, shown)
    view.method_notes += rest


def bullets(view: View, items: Sequence[Message], title: str = "page.notices") -> None:
    if items:
        with st.container(border=True):
            st.markdown(f"**{view.markdown(title)}**\n\n" + "\n".join(f"- {view.markdown(item)}" for item in items))


def answer(view: View, report: Report) -> None:
    headline(view, report)
    figures(view, report.figures)


def evidence(view: View, report: Report, key: str = "") -> None:
    """What follows the pictures."""
    notices(view, report.notices)
    for one in report.tables:
        table(view, one, notes=report.sources, key=key)


def whole(view: View, report: Report, key: str = "") -> None:
    answer(view, report)
    evidence(view, report, key)


def chart(
    view: View,
    title: str,
    figure: "Chart",
    caption: Message | None = None,
    *,
    is_titled: bool = True,
    on_click: Callable[[int], None] | None = None,
) -> None:
    """`on_click` is given the place of the bar or point."""

    def clicked() -> None:
        if on_click and (points := st.session_state[title]["selection"]["points"]):
            on_click(points[0]["point_index"])

    if is_titled:
        st.subheader(view.markdown(title), anchor=False)
    settings: dict[str, Any] = {"on_select": clicked, "selection_mode": "points"} if on_click else {}
    st.plotly_chart(figure, key=title, config={"displayModeBar": False}, alt=view.text(title), **settings)
    if caption:
        st.caption(view.markdown(caption))


def link(view: View, page: str, label: Message, **choices: str) -> None:
    """To another page, with the shared choices and these."""
    st.page_link(
        FILES[page],
        label=view.markdown(label),
        icon=":material/arrow_forward:",
        query_params=view.address.shared(**choices),
    )


def method(view: View, key: str, sources: Sequence[Message] = ()) -> None:
    with st.expander(view.markdown("page.method")):
        st.markdown(view.markdown(key))
        st.markdown("\n".join(f"- {view.markdown(note)}" for note in dict.fromkeys(view.method_notes)))
    if sources:
        st.caption(" ".join(view.markdown(source) for source in sources))


def done(view: View, message: Message) -> None:
    """Redraw the page on the new data, and say there what was done."""
    view.visit.done = message
    st.rerun()


def doubts(view: View, report: Report) -> Report:
    """The lines to fix, which belong under the headline. Returns the report without them."""
    for shown in report.tables:
        if "fix_on" in shown.rows:
            table(view, shown, notes=report.sources)
    return replace(report, tables=[shown for shown in report.tables if "fix_on" not in shown.rows])
