"""An export's own codes for kinds of repair and for faults, which may stand under the railway's headings."""

import re
from collections.abc import Collection, Container, Mapping

import polars as pl

from pipelines.errors import RefusalError
from pipelines.intake.kinds import CODES
from pipelines.intake.layout.header import Choices
from pipelines.intake.table import Table
from pipelines.intake.vocabulary import repair_kind
from pipelines.messages import Message

REPAIR_WORDS = {"planned": "ПР", "depot": "ДР", "overhaul": "КР", "unplanned": "ТР"}
CODE_WORDS = REPAIR_WORDS | {"none": "не ремонт"}  # A code may also stand for no repair, such as stabling.
NO_FAULT = "none"  # The meaning of a fault code that only fills an empty cell.
_OWN_SIGN, _CLASSIFIER_DIGITS = "№", 3
_LEAST_SHORT_CODES = 3  # Fewer may be slips of the pen.
_RAILWAY_KINDS = ("1", "2", "3", "4", "8", "9")
_MOST_CODES = 30
_REPAIR = pl.col("repair").cast(pl.String).str.replace(r"^(\d+)[.,]0+$", "$1")


def repair_codes_of(rows: pl.DataFrame) -> dict[str, int]:
    """The values of the column of repairs that are no word for one, and so may need mapping, with their rows."""
    counts = _repair_counts(rows) if "repair" in rows else {}
    return {code: counts[code] for code in sorted(filter(_is_code, counts))[:_MOST_CODES]}


def _repair_counts(rows: pl.DataFrame) -> dict[str, int]:
    return dict(rows["repair"].value_counts().drop_nulls().group_by(_REPAIR).agg(pl.sum("count")).iter_rows())


def _is_code(text: str) -> bool:
    return text.isdigit() or repair_kind(text, allows_more=True) is None


def with_repair_kinds(rows: pl.DataFrame, table: Table) -> pl.DataFrame:
    """A code means what the user says; else the kind of the whole file; else what it does on the railway, if it can."""
    whole, mapped = table.choices.repair, table.choices.repair_codes
    if "repair" not in rows:
        return rows.with_columns(repair=pl.lit(REPAIR_WORDS[whole], pl.Categorical)) if whole else rows
    if "reported_on" in rows:  # The railway writes 0 for no value.
        rows = rows.with_columns(pl.when(_REPAIR != "0").then("repair").alias("repair"))
    counts = _repair_counts(rows)
    about = {"file": table.name, "heading": table.layout.headings[table.layout.columns["repair"]]}
    if not whole and not mapped:
        if not _are_the_railways(rows, counts):
            raise RefusalError("intake.own_repair_codes", counts=_listed(counts, counts), **about)
        return rows
    if not whole and (unmapped := [code for code in counts if code.isdigit() and code not in mapped]):
        raise RefusalError("intake.unmapped_repair_codes", counts=_listed(unmapped, counts), **about)
    kinds = {code: kind for code in counts if (kind := mapped.get(code, whole if _is_code(code) else None))}
    words = _REPAIR.replace({code: CODE_WORDS[kind] for code, kind in kinds.items()})
    return rows.with_columns((words.fill_null(REPAIR_WORDS[whole]) if whole else words).cast(pl.Categorical))


def _listed(codes: Collection[str], counts: dict[str, int]) -> list[Message]:
    return [Message("intake.code_count", code=code, count=counts[code]) for code in sorted(codes)[:_MOST_CODES]]


def _are_the_railways(rows: pl.DataFrame, counts: dict[str, int]) -> bool:
    """A twentieth of stops are overhauls, and each has a code of 570–575. A quarter without one are something else."""
    strange = sum(count for code, count in counts.items() if code.isdigit() and code not in _RAILWAY_KINDS)
    said = [pl.col(name).cast(pl.String) for name in ("fault", *CODES) if name in rows]
    is_borne_out = pl.any_horizontal(False, *(text.str.contains(r"(?i)\b57[0-5]\b|капитальн|\bКР\b") for text in said))
    overhauls = rows.filter(_REPAIR == "2", ~is_borne_out.fill_null(value=False)).height if "2" in counts else 0
    return max(strange, overhauls) < max(3, rows.height / 4)


def has_own_faults(rows: pl.DataFrame, choices: Choices, classifier: Container[str], explained: Container[str]) -> bool:
    """The classifier's codes have three digits. Where most are shorter, a 112 among them is not its cracked wheel.

    Neither is it where the user gives a meaning to a code that the classifier has too, or did so earlier and the
    file shows itself by another of the fleet's `explained` codes.
    """
    if choices.has_own_faults is not None:
        return choices.has_own_faults
    if "reported_on" in rows:  # The railway's own replies.
        return False
    columns = [rows[name].value_counts().drop_nulls() for name in ("code_1", "fault") if name in rows]
    codes = [(code, count) for counts in columns for code, count in counts.iter_rows() if code.isdigit()]
    given = [code for code, _ in codes if code in choices.own_faults]
    short = sum(count for code, count in codes if len(code) < _CLASSIFIER_DIGITS)
    is_mostly_short = 2 * short > sum(count for _, count in codes) and (short >= _LEAST_SHORT_CODES or bool(given))
    are_in_classifier = [code in classifier for code, _ in codes if code in explained]
    has_both_sorts = any(are_in_classifier) and not all(are_in_classifier)
    return is_mostly_short or any(code in classifier for code in given) or has_both_sorts


def with_own_faults_marked(rows: pl.DataFrame) -> pl.DataFrame:
    """A sign before each code of three digits keeps it from being read as the classifier's."""
    patterns = dict.fromkeys(CODES, r"\b(\d{3})\b") | {"fault": r"^(\d{3})$"}
    return rows.with_columns(
        pl.col(name).cast(pl.String).str.replace_all(pattern, f"{_OWN_SIGN}$1").cast(pl.Categorical)
        for name, pattern in patterns.items()
        if name in rows
    )


def without_own_signs(text: str) -> str:
    """The reverse of `with_own_faults_marked`."""
    return re.sub(rf"{_OWN_SIGN}(?=\d{{3}}\b)", "", text)


def as_own_code(word: str) -> str:
    """As its meaning is stored."""
    return word.strip().lstrip(f"{_OWN_SIGN}0")


def translated(text: str, meanings: Mapping[str, str], classifier: Container[str]) -> str:
    """A cell of codes, with the catalogue's in the place of the fleet's own. Any other cell stays as it is."""

    def meaning_of(word: str) -> str | None:
        return None if word in classifier else meanings.get(as_own_code(word))

    words = re.split(rf"\s*;\s*|(?<=\d)\s+(?={_OWN_SIGN}?\d)", text)
    if not any(map(meaning_of, words)):
        return text
    return "; ".join(code for word in words if (code := meaning_of(word) or word) != NO_FAULT)
