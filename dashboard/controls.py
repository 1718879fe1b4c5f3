"""Inputs whose values live in the page's address. Each is labelled by its name in `control.toml`."""

import datetime as dt
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any, TypeVar

import streamlit as st

from dashboard.view import View
from pipelines.errors import RefusalError
from pipelines.messages import Message, topic

_Option = TypeVar("_Option")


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
) -> _Option:
    """The option at the place `usual` is the default."""
    texts, given = [str(option) for option in options], view.address.one(name)
    if given not in (None, *texts) and view.address.is_linked(name):
        _unusable(view, name, given)
    settings: dict[str, Any] = labelled(view, name) | {
        "key": view.address.key(name) + repr((texts, usual)),
        "options": options,
        "index": texts.index(given) if given in texts else usual,
        "format_func": show,
    }
    value: _Option = st.radio(**settings, horizontal=True) if as_row else st.selectbox(**settings)
    _keep(view, name, value, options[usual])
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


def optional_number(view: View, name: str, default: float | None = None, step: float = 1) -> float | None:
    """Its range is for the analysis to check, which words a refusal in the reader's language."""
    value, given = default, view.address.one(name)
    if given is not None:
        value = None
        with suppress(ValueError):
            value = float(given) if abs(float(given)) < 1e15 else None
        if given and value is None:
            _unusable(view, name, given)
    # With a starting value Streamlit would not let the field be emptied again.
    st.session_state.setdefault(view.address.key(name), None if value is None else float(value))
    value = st.number_input(
        **_settings(view, name), value=None, step=float(step), format="%.12g", placeholder=view.text("page.not_set")
    )
    _keep(view, name, value, default)
    return value


def number(view: View, name: str, default: float, step: float = 1) -> float:
    """Left empty, it asks to be filled and the page waits."""
    value = optional_number(view, name, default, step)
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


def share(view: View, name: str, default_pct: float, step_pct: float = 1) -> float:
    """Typed in per cent, returned as a share of 1."""
    value = number(view, name, default_pct, step_pct)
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
        st.session_state.setdefault(own_key, value if isinstance(value, bool) or value is None else float(value))
        if isinstance(value, bool):
            given[name] = column.checkbox(label, key=own_key)
        else:
            given[name] = column.number_input(
                label, value=None, step=1.0, format="%.12g", key=own_key, placeholder=view.text("page.not_set")
            )
    return given
