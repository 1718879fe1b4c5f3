"""What a command gives back, and how the user wants it shown."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from pipelines.messages import Language

if TYPE_CHECKING:
    from pipelines.reports.report import Report


@dataclass(frozen=True)
class Answer:
    """`data` is what `--json` prints, with the reports' notices. Each of its keys is a promise to scripts."""

    reports: "list[Report]"
    data: dict[str, Any]
    exit_code: int = 0


@dataclass(frozen=True)
class Output:
    language: Language
    is_json: bool
    document_language: Language
