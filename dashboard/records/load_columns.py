"""Which column of an uploaded file holds what. The needed fields stand in sight, and the rest are folded."""

import streamlit as st

from dashboard.column_choices import chosen_fields
from dashboard.records.load_batch import Item
from dashboard.view import View
from pipelines.intake.layout.header import IGNORE
from pipelines.messages import Message
from pipelines.operations.records.first_look import FirstLook

# They can stand in for a needed field, but nobody should be asked for them first.
_SELDOM_NEEDED = ("code_2", "code_3", "repair_start_date")
_BOXES_IN_A_ROW = 3


def with_samples(look: FirstLook, heading: str) -> str:
    samples = look.samples.get(heading)
    return f"{heading} ({', '.join(samples)}…)" if samples else heading


def needed(view: View, item: Item, look: FirstLook) -> None:
    """A box for each field that this kind of file needs, to choose its column."""
    layout = look.layout
    assert layout is not None
    fields = []
    for group in layout.kind.needs:
        found = [name for name in group if name in layout.columns]
        fields += (found or [name for name in group if name not in _SELDOM_NEEDED])[:_BOXES_IN_A_ROW]
    st.markdown(f"**{view.markdown('upload.needed_columns')}**")
    columns = st.columns(_BOXES_IN_A_ROW)
    for number, name in enumerate(fields):
        index = layout.columns.get(name)
        chosen = columns[number % _BOXES_IN_A_ROW].selectbox(
            view.markdown(f"column.{name}"),
            layout.headings,
            index,
            lambda heading: with_samples(look, heading),
            key=item.key(f"needed:{name}:{index}"),
            placeholder=view.text("upload.choose_column"),
        )
        if chosen and layout.mapping[chosen] != name:
            _map(item, look, chosen, name)


def in_question(view: View, item: Item, look: FirstLook, asked: Message) -> None:
    """The box of an unused column that was asked about. It starts empty, so that "not used" too is an answer."""
    heading = asked.values["heading"]
    said = item.source.choices.columns.get(heading)
    fields = [asked.values["field"], IGNORE] if "field" in asked.values else [IGNORE]
    chosen = chosen_fields(view, {heading: said}, fields, "column", item.key(f"unused:{heading}:{said}")).get(heading)
    if chosen and chosen != said:
        _map(item, look, heading, chosen)


def others(view: View, item: Item, look: FirstLook) -> None:
    layout = look.layout
    assert layout is not None
    label = view.markdown("upload.all_columns", used=len(layout.columns), total=len(layout.headings))
    section = st.expander(label, key=item.key("all_columns"), on_change="rerun")
    if section.open:  # A reply has a hundred columns, and so many boxes would slow every drawing.
        with section:
            st.caption(view.markdown("page.mapping_help"))
            labels = {with_samples(look, heading): heading for heading in layout.headings}
            found = {text: layout.mapping[heading] for text, heading in labels.items()}
            key = item.key(f"field:{sorted(layout.columns.items())}")
            for text, name in chosen_fields(view, found, [IGNORE, *layout.kind.fields], "column", key).items():
                if name != found[text]:
                    _map(item, look, labels[text], name)


def _map(item: Item, look: FirstLook, heading: str, name: str) -> None:
    """The column that held this field before is no longer used."""
    assert look.layout is not None
    replaced = {other: IGNORE for other, held in look.layout.mapping.items() if held == name != IGNORE}
    item.choose(columns={**item.source.choices.columns, **replaced, heading: name})
    st.rerun()
