"""What a zipped workbook holds that its reader, calamine, does not tell. Each format has a scanner that fills this."""

import io
from dataclasses import dataclass, field
from pathlib import Path

from pipelines.errors import RefusalError
from pipelines.intake import limits
from pipelines.intake.containers.grid import Merge


@dataclass
class SheetScan:
    """Rows and columns count from 0. `texts` are the cells that calamine would misread, such as errors as empty.

    A sparse sheet is given to calamine without its empty rows and columns. `rows` and `columns` are then those left.
    """

    texts: dict[tuple[int, int], str] = field(default_factory=dict)
    merges: list[Merge] = field(default_factory=list)
    hidden_rows: set[int] = field(default_factory=set)
    rows: list[int] = field(default_factory=list)
    columns: list[int] = field(default_factory=list)


@dataclass(frozen=True)
class Scanned:
    """`content` is what calamine should open. `sheets` are by name."""

    content: Path | io.BytesIO
    sheets: dict[str, SheetScan]
    is_from_1904: bool = False


def check_rectangle(file: str, rows: int, columns: int) -> None:
    """calamine holds a sheet as a whole rectangle, and a few bytes can describe a vast one."""
    if rows * columns > limits.SHEET_CELLS:
        raise RefusalError("intake.sheet_too_large", file=file, limit=limits.SHEET_CELLS)


def plain_name(name: str) -> str:
    """Some programs write a zip's paths with backslashes."""
    return name.replace("\\", "/").removeprefix("/")
