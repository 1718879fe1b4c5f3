"""The words that files use for columns and for choices, from `data/vocabulary.toml`."""

import re
import tomllib
from functools import cache
from typing import Any

from pipelines.intake.kinds import Kind
from pipelines.intake.spelling import plain, skeleton
from pipelines.messages import topic
from pipelines.paths import DATA

_UNITS = re.compile(
    r"\b(тыс\w*|thousands?|1000|км|km|мм|mm|ч|h|мес|months|день месяц год|дд мм гггг|dd mm yyyy|по правилам \d+)\b"
)
_PATTERN_RANK = 1000


@cache
def _tables() -> dict[str, Any]:
    return tomllib.loads((DATA / "vocabulary.toml").read_text(encoding="utf-8"))


def _heading_key(heading: str) -> str:
    return skeleton(_UNITS.sub(" ", plain(heading))).replace(" ", "")


@cache
def _names(field: str) -> list[str]:
    """Most telling first. The product's own headings count too, so that its templates and exports load back."""
    own = topic("column").get(field, [])
    return [_heading_key(name) for name in (field, *own, *_tables()["columns"].get(field, {}).get("names", []))]


@cache
def field_of(heading: str, kind: Kind) -> tuple[str, int] | None:
    """The field that a heading names, and a rank: of two headings for one field, the lower rank wins."""
    fields = (*kind.fields, "quarantine_ref")
    key = _heading_key(heading)
    for field in fields:
        if key in _names(field):
            return field, _names(field).index(key)
    words = plain(heading)
    for field, about in _tables()["columns"].items():
        if field in fields and "pattern" in about and re.search(about["pattern"], words):
            return field, _PATTERN_RANK
    return None


@cache
def _choices(name: str) -> dict[str, str]:
    table = _tables()["choices"][name]
    own = {value: topic("value").get(f"{name}.{value}", []) for value in table}
    return {skeleton(word): value for value, words in table.items() for word in (value, *own[value], *words)}


def choice(name: str, text: str) -> str | None:
    """The choice that a cell names, or None."""
    return _choices(name).get(skeleton(text))


def km_factor(heading: str) -> float:
    """Kilometres in the unit that a heading, or a cell, names."""
    words = plain(heading)
    size = 1000 if re.search(r"(\b|\d)(тыс|thous|ths|ткм|т км|tkm|1000\b|000 (км|km))", words) else 1
    size = 1_000_000 if re.search(r"\b(млн|million|mln)", words) else size
    return size * (1.609344 if re.search(r"\b(miles?|mi|мил[ьия]х?)\b", words) else 1)
