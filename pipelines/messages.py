"""The message catalogue: all that a user reads, in English and Russian.

`data/messages/[<subject>/]<topic>.toml` holds `name = ["English", "Russian"]`, and the key is `<topic>.<name>`.
A placeholder may carry a format: `{x:2}` two decimals, `{x:%}` a share as a percentage, `{x:d}` digits with no grouping
(a line, a year), `{x:p}` a p-value, `{x:cap}` a message that opens a sentence, `{x:sentences}` several messages,
`{x:wagon}` a number with the right form of a noun from `noun.toml`. The forms may also be written out, as in
`{x:wagon has|wagons have}`; after `=`, as in `{x:=is|are}`, the number itself is left out.

`flags.toml` has, under a message's key, what to type in a command. It follows the message everywhere but on a page.
"""

import datetime as dt
import math
import string
import tomllib
from collections.abc import Callable, Iterable
from functools import cache
from pathlib import Path
from typing import Any, Literal

from babel import Locale

from pipelines.paths import DATA

Language = Literal["en", "ru"]
LANGUAGES: tuple[Language, ...] = ("en", "ru")
BLANK = "—"


class Message:
    """A catalogue key and its values, put into words only when the reader's language is known."""

    def __init__(self, key: str, /, **values: Any) -> None:
        self.key = key
        self.values = values

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Message) and (self.key, self.values) == (other.key, other.values)

    def __hash__(self) -> int:
        return hash(self.key)

    def __repr__(self) -> str:
        return f"Message({self.key!r}, **{self.values!r})"

    def text(self, language: Language, escape: Callable[[str], str] = str) -> str:
        """The sentence. `escape` is applied to every text value, since those may come from users."""
        template = " ".join(templates[LANGUAGES.index(language)] for templates in self._templates())
        text = "".join(
            literal + ("" if name is None else format_value(self.values[name], language, spec or "", escape))
            for literal, name, spec, _ in string.Formatter().parse(template)
        )
        return text.replace("\u00a0мес..", "\u00a0мес.")  # An abbreviation's point also ends the sentence.

    def _templates(self) -> list[list[str]]:
        flags = topic("flags").get(self.key)
        return [entry(self.key), flags] if flags else [entry(self.key)]


class _MessageWithoutFlags(Message):
    def _templates(self) -> list[list[str]]:
        return [entry(self.key)]


def without_flags(value: Any) -> Any:
    """A message, or one of its values, for a reader who has no command line."""
    if isinstance(value, Message):
        return _MessageWithoutFlags(value.key, **{name: without_flags(item) for name, item in value.values.items()})
    return [without_flags(item) for item in value] if isinstance(value, list | tuple) else value


@cache
def topic_files() -> dict[str, Path]:
    """A question's topic stands in its subject's folder; those that all share stand beside the folders."""
    return {path.stem: path for path in (DATA / "messages").rglob("*.toml")}


@cache
def topic(name: str) -> dict[str, list[str]]:
    """One file of the catalogue, with nested tables flattened to dotted names."""

    def flatten(table: dict[str, Any], prefix: str) -> dict[str, list[str]]:
        flat: dict[str, list[str]] = {}
        for key, value in table.items():
            flat |= flatten(value, f"{prefix}{key}.") if isinstance(value, dict) else {prefix + key: value}
        return flat

    return flatten(tomllib.loads(topic_files()[name].read_text(encoding="utf-8")), "")


def entry(key: str) -> list[str]:
    """The English and Russian templates of a key."""
    name, _, rest = key.partition(".")
    return topic(name)[rest]


def to_json(value: Any) -> Any:
    """A message, or one of its values, in a form that JSON can store."""
    if isinstance(value, Message):
        return {"key": value.key, "values": {name: to_json(item) for name, item in value.values.items()}}
    if isinstance(value, dt.date):
        return {"date": value.isoformat()}
    return [to_json(item) for item in value] if isinstance(value, list | tuple) else value


def from_json(value: Any) -> Any:
    """The reverse of `to_json`."""
    if isinstance(value, dict):
        if "date" in value:
            return dt.date.fromisoformat(value["date"])
        return Message(value["key"], **{name: from_json(item) for name, item in value["values"].items()})
    return [from_json(item) for item in value] if isinstance(value, list) else value


def format_value(value: Any, language: Language, spec: str = "", escape: Callable[[str], str] = str) -> str:
    """Any value as its reader's language writes it."""
    if value is None:
        return BLANK
    if isinstance(value, Message):
        text = value.text(language, escape)
        return text[:1].upper() + text[1:] if spec == "cap" else text
    if isinstance(value, str):
        return escape(value)
    if spec == "sentences":
        return " ".join(item.text(language, escape) for item in value)
    if isinstance(value, list | tuple):
        has_decimal_commas = language == "ru" and any(isinstance(item, float) for item in value)
        return ("; " if has_decimal_commas else ", ").join(format_value(item, language, spec, escape) for item in value)
    if isinstance(value, bool):
        return Message("common.yes" if value else "common.no").text(language)
    if isinstance(value, dt.date):
        day = "%d.%m.%Y" if language == "ru" else "%Y-%m-%d"
        return value.strftime(f"{day} %H:%M" if isinstance(value, dt.datetime) else day)
    if spec == "d":
        return str(value)
    if spec == "p":
        return f"p {'<' if value < 0.001 else '='} {_number(max(value, 0.001), language, 3)}"
    if spec == "%":
        digits = 3 - math.floor(math.log10(100 * (1 - value))) if 0.99 < value < 1 else 3  # Never 100 for less.
        return f"{_number(100 * value, language, None, digits)}\u00a0%"
    if not spec or spec.isdigit():
        return _number(value, language, int(spec) if spec else None)
    return _counted(value, spec, language)


def _number(value: float, language: Language, decimals: int | None, digits: int = 6) -> str:
    """A number to so many decimals, or else to so many significant digits without trailing zeros."""
    if math.isnan(value):
        return BLANK
    if math.isinf(value):
        return "∞" if value > 0 else "−∞"
    if abs(value) >= 1e15 or (decimals is None and 0 < abs(value) < 1e-6):
        text = f"{value:.3g}"
    elif decimals is not None:
        text = f"{value:,.{decimals}f}"
    else:
        places = max(0, digits - 1 - math.floor(math.log10(abs(value)))) if value else 0
        text = f"{value:,.{places}f}"
        text = text.rstrip("0").rstrip(".") if places else text
    return text.replace(",", "\u00a0").replace(".", ",") if language == "ru" else text


def _counted(value: float, spec: str, language: Language) -> str:
    """The forms are one|other in English and one|few|many in Russian, where a fraction takes `few`."""
    value = round(float(value), 0 if abs(value) >= 100 else 1 if abs(value) >= 10 else 2)
    forms = (spec.removeprefix("=") if "|" in spec else entry(f"noun.{spec}")[LANGUAGES.index(language)]).split("|")
    form = Locale(language).plural_form(int(value) if value.is_integer() else value) if math.isfinite(value) else "many"
    index = {"one": 0, "many": -1}.get(form, 1)
    if spec.startswith("="):
        return forms[index]
    return f"{_number(value, language, None, digits=12)}\u00a0{forms[index]}"


def abridged(shown: Iterable[object], total: int) -> list[object]:
    """The first few of `total` things for a message, with an ellipsis if there are more."""
    few = list(shown)
    return [*few, "…"] if total > len(few) else few
