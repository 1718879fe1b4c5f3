"""Old records must not overwrite newer ones: not from another sheet, nor from a file that came late."""

import datetime as dt
from collections import Counter
from collections.abc import Sequence

import polars as pl

from pipelines.errors import RefusalError
from pipelines.intake.entries import Entry
from pipelines.operations.records.checking import Draft


class SheetsRead:
    """The rows of each workbook's sheets so far."""

    def __init__(self, entries: Sequence[Entry]) -> None:
        self._sheets = Counter(entry.digest for entry in entries if entry.tables[0].sheet.name)
        self._rows: dict[tuple[str, str], dict[str, pl.DataFrame]] = {}

    def refuse_a_rival(self, entry: Entry, draft: Draft) -> None:
        """Two sheets are rivals if they give one record differently, or share most records and each has others too."""
        if self._sheets[entry.digest] < 2 or draft.covers == "latest":  # Snapshots are in the order of their dates.
            return
        name, key = draft.table.sheet.name, list(draft.kind.key)
        rows = draft.rows.drop("line", "wording_id", "progress", strict=False).unique(key, keep="last")
        earlier = self._rows.setdefault((entry.digest, draft.kind.name), {})
        for other, known in earlier.items():
            both = rows.join(known, on=key, nulls_equal=True, suffix="_other")
            differences = [
                pl.col(one).ne_missing(pl.col(f"{one}_other")) for one in rows.columns if f"{one}_other" in both
            ]
            is_conflicting = both.filter(pl.any_horizontal(False, *differences)).height > 0
            if other != name and (is_conflicting or both.height < min(rows.height, known.height) < 2 * both.height):
                file = draft.table.name.removesuffix(f" [{name}]")
                raise RefusalError("intake.rival_sheets", file=file, one=other, other=name)
        earlier[name] = rows


def refuse_if_overtaken(draft: Draft, changed: pl.DataFrame, written_at: dt.datetime | None) -> None:
    """A file can reach the inbox after a newer one was loaded. It may add rows, but change none of that one's."""
    if written_at is None or changed.is_empty() or "reported_on" in draft.rows:
        return
    with draft.session.holding("changed_rows", changed):
        for found in draft.session.rows("records/load_overtaken", written_at=written_at):
            raise RefusalError("load.overtaken", file=draft.table.name, **found)
