"""One uploaded file: its open questions first, then how it is read. All else is folded away."""

from collections.abc import Callable, Sequence
from typing import Any

import streamlit as st

from dashboard import controls, tables
from dashboard.markup import for_markdown
from dashboard.records import load_columns
from dashboard.records.coverage_forms import stated_fields
from dashboard.records.load_batch import Item
from dashboard.view import View
from pipelines.intake.cells.dates import ORDERS
from pipelines.intake.kinds import JOURNAL, KINDS
from pipelines.intake.layout.header import IGNORE
from pipelines.intake.own_codes import REPAIR_WORDS
from pipelines.messages import Message
from pipelines.operations.records.first_look import FirstLook
from pipelines.reports.report import Table

_ENCODINGS = ("utf-8", "cp1251", "cp866", "koi8-r", "mac-cyrillic", "iso8859-5")
_REPAIRS = sorted(REPAIR_WORDS, key=lambda kind: kind != "unplanned")
_MEANINGS_OF_CODES = [*_REPAIRS, "none"]
_BY_CODE = "by_code"


def file_form(view: View, item: Item) -> None:
    look = item.look(view)
    if look.problem and not look.question:
        st.error(view.markdown(look.problem))
    for question, message in item.asked.items():
        if look.problem and question == look.question:
            st.warning(view.markdown(look.problem), icon=":material/help:")
        if question in _CONTROLS:
            _CONTROLS[question](view, item, look)
        elif question in ("rivals", "mileage"):
            _about_a_column(view, item, look, question, message)
        elif question == "unused" and look.layout:
            load_columns.in_question(view, item, look, message)
    if look.layout:
        load_columns.needed(view, item, look)
    if look.first_rows.height:
        st.markdown(f"**{view.markdown('upload.first_rows')}**")
        tables.grid(view, Table(Message("upload.first_rows"), look.first_rows), {}, links_wagons=False)
    if look.layout:
        load_columns.others(view, item, look)
    is_journal = look.layout is not None and look.layout.kind is JOURNAL
    if is_journal:
        with st.expander(view.markdown("upload.what_it_covers")):
            if (stated := stated_fields(view, item.key("stated"), item.source.stated)) != item.source.stated:
                item.change(stated=stated)
                st.rerun()
    if len(item.sources) == 1:
        with st.expander(view.markdown("page.more_settings")):
            for question, control in _CONTROLS.items():
                if question not in item.asked and (is_journal or question != "repair"):
                    control(view, item, look)
            if is_journal:
                _own_faults(view, item)


def _box(view: View, item: Item, name: str, options: Sequence[Any], value: Any, **settings: Any) -> None:
    """A box for the choice of this name. It starts empty where the program finds the value by itself."""
    settings = controls.labelled(view, name) | {"placeholder": view.text("page.automatic")} | settings
    index = options.index(value) if value in options else None
    if (chosen := st.selectbox(options=options, index=index, key=item.key(name), width=420, **settings)) != value:
        item.choose(**{name: chosen})
        st.rerun()


def _encoding(view: View, item: Item, _look: FirstLook) -> None:
    _box(view, item, "encoding", _ENCODINGS, item.source.choices.encoding)


def _date_order(view: View, item: Item, _look: FirstLook) -> None:
    _box(
        view, item, "date_order", ORDERS, item.source.choices.date_order, format_func=controls.words(view, "date_order")
    )


def _sheets(view: View, item: Item, look: FirstLook) -> None:
    if len(look.sheets) > 1:
        now = [name for name in item.source.choices.sheets if name in look.sheets]
        settings: dict[str, Any] = {
            "placeholder": view.text("page.all"),
            "key": item.key("sheets"),
            "select_all": False,
        }
        if (
            chosen := st.multiselect(**controls.labelled(view, "sheets"), options=look.sheets, default=now, **settings)
        ) != now:
            item.choose(sheets=tuple(chosen))
            st.rerun()


def _kind(view: View, item: Item, look: FirstLook) -> None:
    if look.layout:
        kinds, now = list(KINDS), look.layout.kind.name
        label, words = view.markdown("column.kind"), controls.words(view, "kind")
        if (kind := st.selectbox(label, kinds, kinds.index(now), words, key=item.key(f"kind:{now}"), width=420)) != now:
            item.choose(kind=KINDS[kind])
            item.asked.clear()
            st.rerun()


def _repair(view: View, item: Item, look: FirstLook) -> None:
    """One kind for all the rows, or a kind for each of the file's own codes."""
    choices, words = look.choices, controls.words(view, "whole_repair")
    is_by_code = bool(choices.repair_codes) or st.session_state.get(item.key("repair")) == _BY_CODE
    now = choices.repair or (_BY_CODE if is_by_code and look.repair_codes else None)
    options = [*_REPAIRS, *([_BY_CODE] if look.repair_codes else [])]
    chosen = st.radio(
        view.markdown("upload.which_repair"),
        options,
        options.index(now) if now else None,
        lambda kind: view.text(f"upload.repair.{kind}"),
        key=item.key("repair"),
    )
    meanings = {}
    if chosen == _BY_CODE:
        with st.container(horizontal=True):
            for code, count in look.repair_codes.items():
                known = item.source.choices.repair_codes.get(code) or choices.repair_codes.get(code)
                label, key = view.markdown("own_codes.label", code=code, count=count), item.key(f"repair:{code}")
                index, hint = _MEANINGS_OF_CODES.index(known) if known else None, view.text("page.choose")
                if meaning := st.selectbox(
                    label, _MEANINGS_OF_CODES, index, words, key=key, placeholder=hint, width=260
                ):
                    meanings[code] = meaning
    whole = None if chosen == _BY_CODE else chosen
    is_changed = whole != choices.repair if whole else item.source.choices.repair is not None
    if is_changed or not meanings.items() <= dict(choices.repair_codes).items():
        item.choose(repair=whole, repair_codes=meanings)
        st.rerun()
    if whole:
        is_kept = st.checkbox(view.markdown("control.always_so"), item.source.remembers_repair, key=item.key("always"))
        if is_kept != item.source.remembers_repair:
            item.change(remembers_repair=is_kept, is_remembered=True)


def _own_faults(view: View, item: Item) -> None:
    _box(
        view,
        item,
        "has_own_faults",
        (True, False),
        item.source.choices.has_own_faults,
        format_func=lambda is_own: view.text("upload.faults_own" if is_own else "upload.faults_classifier"),
    )


def _about_a_column(view: View, item: Item, look: FirstLook, question: str, asked: Message) -> None:
    """Each answer is a way to map the columns that the question names."""
    if question == "mileage":
        heading = asked.values["heading"]
        label = view.markdown("upload.is_mileage", heading=load_columns.with_samples(look, heading))
        answers = {
            view.markdown("upload.not_mileage"): {heading: IGNORE},
            view.markdown("upload.mileage"): {heading: "mileage_km"},
        }
    else:
        one, other, field = asked.values["one"], asked.values["other"], asked.values["field"]
        label = view.markdown("upload.which_rival", name=Message(f"column.{field}"))
        answers = {
            for_markdown(load_columns.with_samples(look, kept)): {kept: field, dropped: IGNORE}
            for kept, dropped in ((one, other), (other, one))
        }
    columns, labels = dict(item.source.choices.columns), list(answers)
    now = next((text for text, mapping in answers.items() if mapping.items() <= columns.items()), None)
    chosen = st.radio(label, labels, labels.index(now) if now else None, key=item.key(f"{question}:{now}"))
    if chosen and chosen != now:
        item.choose(columns=columns | answers[chosen])
        st.rerun()


_CONTROLS: dict[str, Callable[[View, Item, FirstLook], None]] = {
    "kind": _kind,
    "repair": _repair,
    "date_order": _date_order,
    "encoding": _encoding,
    "sheets": _sheets,
}
