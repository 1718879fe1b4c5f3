"""The boxes in which a user says what each column of a file holds."""

from collections.abc import Mapping, Sequence

import streamlit as st

from dashboard.markup import for_markdown
from dashboard.view import View
from pipelines.intake.layout.header import IGNORE

_BOXES_IN_A_ROW, _LONGEST_LABEL = 3, 120


def chosen_fields(
    view: View, found: Mapping[str, str | None], fields: Sequence[str], names: str, key: str
) -> dict[str, str]:
    """Each heading's field. One that is `found` as None starts with no answer, and is left out until it has one.

    `names` is the part of the message catalogue that names the fields.
    """
    mapping, columns = {}, st.columns(_BOXES_IN_A_ROW)
    for index, (heading, field) in enumerate(found.items()):
        options = list(dict.fromkeys([*fields, field] if field else fields))
        chosen = columns[index % _BOXES_IN_A_ROW].selectbox(
            for_markdown(heading[:_LONGEST_LABEL]),
            options,
            options.index(field) if field else None,
            lambda field: view.text("page.ignore" if field == IGNORE else f"{names}.{field}"),
            key=f"{key}:{index}",
            placeholder=view.text("page.choose"),
        )
        if chosen:
            mapping[heading] = chosen
    return mapping
