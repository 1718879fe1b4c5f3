"""An export's own codes for kinds of repair and for faults, which may stand under the railway's headings."""

import re
from collections.abc import Collection

import polars as pl

from pipelines.errors import RefusalError
from pipelines.intake.kinds import CODES
from pipelines.intake.table import Table
from pipelines.intake.vocabulary import repair_kind
from pipelines.messages import Message

REPAIR_WORDS = {"planned": "ПР", "depot": "ДР", "overhaul": "КР", "unplanned": "ТР"}
_RAILWAY_KINDS = ("1", "2", "3", "4", "8", "9")
_MOST_CODES = 30
_REPAIR = pl.col("repair").cast(pl.String).str.replace(r"^(\d+)[.,]0+$", "$1")


def repair_codes_of(table: Table) -> list[str]:
    """The values of the column of repairs that are no word for one, and so may need mapping."""
    if "repair" not in table.layout.columns:
        return []
    column = str(table.layout.columns["repair"])
    cells = pl.concat(chunk.select(repair=pl.col(column).str.strip_chars()).unique() for chunk in table.chunks())
    codes = cells.select(_REPAIR).to_series().drop_nulls().unique()
    return sorted(code for code in codes if code and _is_code(code))[:_MOST_CODES]


def _is_code(text: str) -> bool:
    return text.isdigit() or repair_kind(text, allows_more=True) is None


def with_repair_kinds(rows: pl.DataFrame, table: Table) -> pl.DataFrame:
    """A code means what the user says; else the kind of the whole file; else what it does on the railway, if it can."""
    whole, mapped = table.choices.repair, table.choices.repair_codes
    if "repair" not in rows:
        return rows.with_columns(repair=pl.lit(REPAIR_WORDS[whole], pl.Categorical)) if whole else rows
    if "reported_on" in rows:  # The railway writes 0 for no value.
        rows = rows.with_columns(pl.when(_REPAIR != "0").then("repair").alias("repair"))
    counts = dict(rows["repair"].value_counts().drop_nulls().group_by(_REPAIR).agg(pl.sum("count")).iter_rows())
    about = {"file": table.name, "heading": table.layout.headings[table.layout.columns["repair"]]}
    if not whole and not mapped:
        if not _are_the_railways(rows, counts):
            raise RefusalError("intake.own_repair_codes", counts=_listed(counts, counts), **about)
        return rows
    if not whole and (unmapped := [code for code in counts if code.isdigit() and code not in mapped]):
        raise RefusalError("intake.unmapped_repair_codes", counts=_listed(unmapped, counts), **about)
    kinds = {code: kind for code in counts if (kind := mapped.get(code, whole if _is_code(code) else None))}
    words = _REPAIR.replace({code: REPAIR_WORDS[kind] for code, kind in kinds.items()})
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


def with_own_faults(rows: pl.DataFrame, notes: list[Message]) -> pl.DataFrame:
    """The classifier's codes have three digits. Where most are shorter, a 112 among them is not its cracked wheel."""
    if "code_1" not in rows:
        return rows
    counts = rows["code_1"].value_counts().drop_nulls().iter_rows()
    lengths = [(len(code), count) for code, count in counts if re.fullmatch(r"\d+", code)]
    if 2 * sum(count for length, count in lengths if length < 3) <= max(4, sum(count for _, count in lengths)):
        return rows
    notes.append(Message("intake.own_fault_codes"))
    codes = pl.col(name for name in CODES if name in rows).cast(pl.String)
    return rows.with_columns(codes.str.replace_all(r"\b(\d{3})\b", "№$1").cast(pl.Categorical))
