"""Wordings: the distinct things that a fleet's journal rows say. Each is stored once, and interpreted once."""

from collections import defaultdict
from pathlib import Path

import polars as pl

from pipelines.intake.catalogue import Catalogue, read_catalogue
from pipelines.intake.kinds import CODES
from pipelines.intake.own_codes import translated
from pipelines.intake.vocabulary import repair_kind
from pipelines.warehouse.session import Session

_SAID = ("fault_text", "fault_codes", "repair_text")
_MEANINGS = pl.Schema(
    {"wording_id": pl.Int32(), "repair": pl.String(), "identity": pl.String(), "is_conflicting": pl.Boolean()}
    | {"is_unexplained": pl.Boolean(), "remarks": pl.List(pl.String())}
)
_FAULTS = pl.Schema(
    {
        "wording_id": pl.Int32,
        "position": pl.Int32,
        "fault_key": pl.String,
        "fault_text": pl.String,
        "is_known": pl.Boolean,
        "is_abbreviated": pl.Boolean,
    }
)


def rebuild(session: Session, corrections: Path) -> None:
    """Store the catalogue, and what every stored wording means by it."""
    catalogue = read_catalogue(corrections)
    entries = pl.DataFrame([entry.model_dump() for entry in catalogue.entries.values()], infer_schema_length=None)
    meanings, faults = _interpret(session, session.table("wordings"), catalogue)
    for table, rows in {"catalogue": entries, "wording_meanings": meanings, "wording_faults": faults}.items():
        with session.holding("_rows", rows):
            session.execute(f"create or replace table {table} as from _rows")


def own_meanings(session: Session) -> defaultdict[int, dict[str, str]]:
    """By fleet, what its own fault codes mean."""
    meanings: defaultdict[int, dict[str, str]] = defaultdict(dict)
    for fleet_id, own_code, meaning in session.run("records/own_code_meanings"):
        meanings[fleet_id][own_code] = meaning
    return meanings


def _interpret(session: Session, wordings: pl.DataFrame, catalogue: Catalogue) -> tuple[pl.DataFrame, pl.DataFrame]:
    """Rows for `wording_meanings` and for `wording_faults`.

    An event's identity is by the codes as written, so that it stays the same event when they are given a meaning.
    """
    meanings, faults, own = [], [], own_meanings(session)
    for wording_id, fleet_id, fault, codes, repair in wordings.select("wording_id", "fleet_id", *_SAID).iter_rows():
        meaning = as_written = catalogue.meaning(fault, codes, repair)
        if own[fleet_id]:
            meaning = catalogue.meaning(
                translated(fault, own[fleet_id], catalogue.entries),
                translated(codes, own[fleet_id], catalogue.entries),
                repair,
            )
        meanings.append(
            (
                wording_id,
                meaning.repair,
                as_written.identity,
                meaning.is_conflicting,
                meaning.is_unexplained,
                list(meaning.remarks),
            )
        )
        faults += [
            (wording_id, position, fault.key, fault.text, fault.is_known, fault.is_abbreviated)
            for position, fault in enumerate(meaning.faults, 1)
        ]
    return pl.DataFrame(meanings, _MEANINGS, orient="row"), pl.DataFrame(faults, _FAULTS, orient="row")


class NumberedWordings:
    """A file's wordings under their stored numbers, or the numbers that the new ones will get."""

    def __init__(self, session: Session, fleet_id: int, rows: pl.DataFrame, catalogue: Catalogue) -> None:
        self._columns = [name for name in ("fault", *CODES, "repair") if name in rows]

        def text(name: str) -> pl.Expr:
            return pl.col(name).cast(pl.String) if name in rows else pl.lit(None, pl.String)

        said = rows.select(self._columns).unique(maintain_order=True)
        said = said.with_columns(
            fault_text=text("fault").fill_null(""),
            fault_codes=pl.concat_str(map(text, CODES), separator="; ", ignore_nulls=True),
            repair_text=text("repair").fill_null(""),
        )
        every = session.table("wordings")
        stored = every.filter(fleet_id=fleet_id)
        self._new = (
            said.select(_SAID).unique(maintain_order=True).join(stored, on=_SAID, how="anti", maintain_order="left")
        )
        self._new = self._new.with_columns(
            wording_id=pl.int_range(pl.len(), dtype=pl.Int32) + max(every["wording_id"], default=0) + 1,
            fleet_id=pl.lit(fleet_id, pl.Int32),
        )
        said = said.join(pl.concat([stored, self._new], how="diagonal"), on=_SAID)
        self._meanings, self.faults = _interpret(session, said.unique("wording_id"), catalogue)
        self._numbers = said.join(self._meanings.rename({"repair": "repair_kind"}), on="wording_id")

    def attach(self, rows: pl.DataFrame) -> pl.DataFrame:
        """The rows with `wording_id` and `identity` in place of what they say."""
        numbers = self._numbers.select(*self._columns, "wording_id", pl.col("identity").cast(pl.Categorical))
        return rows.join(numbers, on=self._columns, how="left", nulls_equal=True, maintain_order="left").drop(
            self._columns
        )

    def cancelled(self) -> list[int]:
        """The wordings that say that the wagon was released without repair."""
        texts = [
            text for text in self._numbers["repair_text"].unique() if repair_kind(text, allows_more=True) == "none"
        ]
        return self._numbers.filter(pl.col("repair_text").is_in(texts))["wording_id"].to_list()

    def doubts(self, rows: pl.DataFrame) -> dict[str, pl.Series]:
        """The lines, among attached rows, whose wording is unknown or was matched loosely."""
        wordings = {
            "unknown_fault": self.faults.filter(~pl.col("is_known")),
            "abbreviated_fault": self.faults.filter("is_abbreviated"),
            "code_and_name_differ": self._meanings.filter("is_conflicting"),
            "unknown_repair": self._meanings.filter(repair="unknown"),
        }
        said = rows.select("line", "wording_id")
        found = {cause: said.join(ids, on="wording_id", how="semi")["line"] for cause, ids in wordings.items()}
        return {cause: lines for cause, lines in found.items() if len(lines)}

    @property
    def has_new(self) -> bool:
        return not self._new.is_empty()

    def store(self, session: Session) -> None:
        session.insert("wordings", self._new)
        session.insert("wording_meanings", self._meanings.join(self._new, on="wording_id", how="semi"))
        session.insert("wording_faults", self.faults.join(self._new, on="wording_id", how="semi"))
