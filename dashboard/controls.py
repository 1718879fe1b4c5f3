"""Inputs whose values live in the page's address. Each is labelled by its name in `control.toml`."""

import datetime as dt
import math
import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any, TypeVar

import streamlit as st

from dashboard.view import View
from pipelines.errors import RefusalError
from pipelines.intake.cells.numbers import parse_number
from pipelines.messages import Message, topic

_Option = TypeVar("_Option")
_WITHOUT_UNIT = re.compile(r"[-+\d .,e]*")  # A unit could be another than the field's own.
_THOUSANDS_OR_FRACTION = re.compile(r"-?[1-9]\d{0,2},\d{3}")  # In English, 30,000 could be either.


def labelled(view: View, name: str) -> dict[str, Any]:
    meaning = view.markdown(f"control.{name}_help") if f"{name}_help" in topic("control") else None
    return {"label": view.markdown(f"control.{name}"), "help": meaning}


def _settings(view: View, name: str) -> dict[str, Any]:
    return labelled(view, name) | {"key": view.address.key(name)}


def _keep(view: View, name: str, value: object, default: object) -> None:
    text = f"{value:.12g}" if isinstance(value, float) else "" if value is None else str(value)
    view.address.put(name, [] if value == default else [text])


def _unusable(view: View, name: str, given: object) -> None:
    st.warning(view.markdown("page.bad_link", name=view.text(f"control.{name}"), value=given))


def words(view: View, section: str) -> Callable[[Any], str]:
    """Names options from a section of `value.toml`."""
    return lambda value: view.text(f"value.{section}.{value}")


def choice(
    view: View,
    name: str,
    options: Sequence[_Option],
    show: Callable[[_Option], str] = str,
    *,
    as_row: bool = False,
    usual: int = 0,
    is_pinned: bool = False,
) -> _Option:
    """The option at the place `usual` is the default. If options come and go, pin it, so that it stays chosen."""
    texts, given = [str(option) for option in options], view.address.one(name)
    if given not in (None, *texts) and (view.address.is_linked(name) or (is_pinned and given)):
        _unusable(view, name, given)
    settings: dict[str, Any] = labelled(view, name) | {
        "key": view.address.key(name) + repr((texts, usual)),
        "options": options,
        "index": texts.index(given) if given in texts else usual,
        "format_func": show,
    }
    value: _Option = st.radio(**settings, horizontal=True) if as_row else st.selectbox(**settings)
    _keep(view, name, value, None if is_pinned else options[usual])
    return value


def months_ahead(view: View, name: str, most: int) -> int:
    return choice(view, name, range(1, most + 1), lambda months: view.text("common.months", value=months))


def choices(view: View, name: str, options: Sequence[str]) -> tuple[str, ...]:
    """None chosen means all. A linked value that this fleet lacks stays, so that the view is not silently widened."""
    given = view.address.all(name)
    every = list(dict.fromkeys([*options, *given]))
    values = st.multiselect(
        **_settings(view, name), options=every, default=given, placeholder=view.text("page.all"), select_all=False
    )
    view.address.put(name, values)
    return tuple(values)


def number_field(view: View, value: float | None, **settings: Any) -> float | None:
    """A number as people write it, with a decimal comma or point. Streamlit's own field would drop the comma.

    What is no number is said so, and is returned as NaN, which every check of a range refuses.
    """
    shown = "" if value is None else f"{value:.12g}".replace(".", "," if view.language == "ru" else ".")
    st.session_state.setdefault(settings["key"], shown)
    typed = " ".join(st.text_input(**settings, max_chars=30, placeholder=view.text("page.not_set")).split())
    is_ambiguous = view.language == "en" and _THOUSANDS_OR_FRACTION.fullmatch(typed)
    with suppress(ValueError):
        if _WITHOUT_UNIT.fullmatch(typed) and not is_ambiguous:
            return parse_number(typed) if typed else None
    st.warning(view.markdown("page.not_a_number", value=typed))
    view.has_unreadable_field = True
    return math.nan


def optional_number(view: View, name: str, default: float | None = None) -> float | None:
    """Its range is for the analysis to check, which words a refusal in the reader's language."""
    value, given = default, view.address.one(name)
    if given is not None:
        value = None
        with suppress(ValueError):
            value = float(given) if abs(float(given)) < 1e15 else None
        if given and value is None:
            _unusable(view, name, given)
    value = number_field(view, value, **_settings(view, name))
    if value is not None and math.isnan(value):
        raise RefusalError("page.fill_in", name=Message(f"control.{name}"))
    _keep(view, name, value, default)
    return value


def number(view: View, name: str, default: float) -> float:
    """Left empty, it asks to be filled and the page waits."""
    value = optional_number(view, name, default)
    if value is None:
        raise RefusalError("page.fill_in", name=Message(f"control.{name}"))
    return value


def whole(value: float, label: str) -> int:
    """`label` is the field's key in the catalogue."""
    if value % 1:
        raise RefusalError("page.not_whole", name=Message(label), value=value)
    return int(value)


def count(view: View, name: str, default: int) -> int:
    return whole(number(view, name, default), f"control.{name}")


def optional_count(view: View, name: str) -> int | None:
    value = optional_number(view, name)
    return None if value is None else whole(value, f"control.{name}")


def share(view: View, name: str, default_pct: float) -> float:
    """Typed in per cent, returned as a share of 1."""
    value = number(view, name, default_pct)
    if not 0 < value < 100:
        raise RefusalError("common.not_between", field=Message(f"control.{name}"), value=value, low=0, high=100)
    return round(value / 100, 12)


def flag(view: View, name: str, *, default: bool = False) -> bool:
    given = view.address.one(name)
    value = st.checkbox(**_settings(view, name), value=default if given is None else given == "1")
    _keep(view, name, int(value), int(default))
    return value


def text(view: View, name: str) -> str:
    value: str = st.text_input(**_settings(view, name), value=view.address.one(name) or "", max_chars=100).strip()
    _keep(view, name, value, "")
    return value


def date_field(view: View, value: dt.date | None, **settings: Any) -> dt.date | None:
    style = "DD.MM.YYYY" if view.language == "ru" else "YYYY-MM-DD"
    chosen: dt.date | None = st.date_input(
        **settings, value=value, min_value=dt.date(1950, 1, 1), max_value=dt.date(2100, 1, 1), format=style
    )
    return chosen


def date(view: View, name: str) -> dt.date | None:
    value, given = None, view.address.one(name)
    with suppress(ValueError):
        value = dt.date.fromisoformat(given or "")
        value = value if 1950 <= value.year < 2100 else None
    if given and value is None:
        _unusable(view, name, given)
    st.session_state.setdefault(view.address.key(name), value)
    value = date_field(view, None, **_settings(view, name))
    _keep(view, name, value, None)
    return value


def fields(view: View, values: dict[str, Any], labels: str, key: str, columns: int = 3) -> dict[str, Any]:
    """Numbers and flags that are not kept in the address. `labels` is the prefix of their catalogue keys."""
    given: dict[str, Any] = {}
    for index, (name, value) in enumerate(values.items()):
        if not index % columns:
            row = st.columns(columns, vertical_alignment="bottom")
        column, label, own_key = row[index % columns], view.markdown(f"{labels}.{name}"), f"{key}:{name}"
        with column:
            if isinstance(value, bool):
                st.session_state.setdefault(own_key, value)
                given[name] = st.checkbox(label, key=own_key)
            else:
                given[name] = number_field(view, value, label=label, key=own_key)
    return given


def pressed(
    view: View, label: str, subject: object = "", button: Callable[..., bool] = st.button, **settings: Any
) -> bool:
    """A button that changes stored data. A press counts once, and only for the `subject` that the button was drawn for.

    Its key has the subject and the number of this visit's changes, so a press that comes late finds no button.
    """
    key = f"{label}:{view.selection.fleet}:{subject}:{view.visit.changes}"
    is_pressed = button(view.markdown(label), key=key, **({"type": "primary"} | settings))
    view.has_acted |= is_pressed
    return is_pressed and not view.has_unreadable_field


def sent(view: View, label: str, subject: object = "", **settings: Any) -> bool:
    """As `pressed`, for a form."""
    return pressed(view, label, subject, st.form_submit_button, **settings)
