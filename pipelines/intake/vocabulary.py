"""The words that files use for columns and for choices, from `data/vocabulary.toml`."""

import re
import tomllib
from functools import cache
from typing import Any

from pipelines.intake.kinds import FIELDS, WHEELS, Kind
from pipelines.intake.spelling import plain, skeleton
from pipelines.intake.wheel_headings import wheel_field
from pipelines.messages import topic
from pipelines.paths import DATA

_UNITS = re.compile(
    r"\b(тыс\w*|thousands?|1000|т ?км|км|km|мм|mm|ч|h|мес|months"
    r"|день месяц год|дд мм гггг|dd mm yyyy|по правилам \d+)\b"
)
_TIME_UNIT = re.compile(r"\b(мес\w*|сут\w*|дн(и|ей)|лет|год(ы|ах)|months?|days?|years?)\b")
_PATTERN_RANK, VAGUE_RANK = 1000, 2000


@cache
def _tables() -> dict[str, Any]:
    return tomllib.loads((DATA / "vocabulary.toml").read_text(encoding="utf-8"))


def _words(heading: str) -> str:
    """Without units, and without a hint such as (да/нет)."""
    return " ".join(_UNITS.sub(" ", plain(re.sub(r"(?<=\w)\s*\([^()]*/[^()]*\)", " ", heading))).split())


def _key(heading: str) -> str:
    return skeleton(_words(heading)).replace(" ", "")


@cache
def _ranks(field: str) -> dict[str, int]:
    """The product's own headings count too, so that its templates and exports load back."""
    about = _tables()["columns"].get(field, {})
    names = [field, *topic("column").get(field, []), *about.get("names", [])]
    ranks = {_key(name): rank for rank, name in reversed(list(enumerate(names)))}
    return ranks | {_key(name): VAGUE_RANK + rank for rank, name in enumerate(about.get("vague", []))}


@cache
def fields_of(heading: str, kind: Kind) -> list[tuple[int, str]]:
    """The fields that a heading may name, the likeliest first. Of two headings for one field, the lower rank wins."""
    if kind is WHEELS and (size := wheel_field(heading)):
        return [(0, size)]
    columns, key, words = _tables()["columns"], _key(heading), _words(heading)
    fields = sorted((*kind.fields, "quarantine_ref"), key=[*columns, *FIELDS].index)
    if _TIME_UNIT.search(plain(heading)):
        fields = [field for field in fields if FIELDS[field] != "km"]
    named = [(_ranks(field)[key], field) for field in fields if key in _ranks(field)]
    matched = [field for field in fields if re.search(columns.get(field, {}).get("pattern", "(?!)"), words)]
    if any(rank < VAGUE_RANK for rank, _ in named):
        return [min(named)]
    return named or [(_PATTERN_RANK, field) for field in matched[:1]]


@cache
def _choices(name: str) -> dict[str, str]:
    table = _tables()["choices"][name]
    own = {value: topic("value").get(f"{name}.{value}", []) for value in table}
    return {skeleton(word): value for value, words in table.items() for word in (value, *own[value], *words)}


def choice(name: str, text: str) -> str | None:
    """The choice that a cell names, or None."""
    return _choices(name).get(skeleton(text))


def repair_kind(text: str, *, allows_more: bool = False) -> str | None:
    """The kind of repair that a cell names. In a column for nothing else, more words may follow, such as the depot."""
    words = plain(re.sub(r"[.,]0$", "", text))
    if not allows_more and not re.search(r"[^\W\d]", words):
        return None  # The railway's numbers for kinds of repair mean that in their own column only.
    if kind := choice("repair_kind", words):
        return kind
    patterns: dict[str, str] = _tables()["repair_patterns"]
    ending = r"\b" if allows_more else r"( (ремонт\w*|вагона|др|кр|пр|repair))*$"
    return next((kind for kind, pattern in patterns.items() if re.match(rf"(\d )?({pattern}){ending}", words)), None)


def km_factor(heading: str) -> float:
    """Kilometres in the unit that a heading, or a cell, names."""
    words = plain(heading)
    size = 1000 if re.search(r"(\b|\d)(тыс|thous|ths|ткм|т км|tkm|1000\b|000 (км|km))", words) else 1
    size = 1_000_000 if re.search(r"\b(млн|million|mln)", words) else size
    return size * (1.609344 if re.search(r"\b(miles?|mi|мил[ьия]х?)\b", words) else 1)
