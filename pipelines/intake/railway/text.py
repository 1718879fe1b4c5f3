"""The railway's text reports: telling one by its heading, and matching its words however they are spelled."""

import codecs
import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache

from pipelines.errors import RefusalError
from pipelines.intake.cells.dates import PAST_YEARS_AHEAD, parse_date
from pipelines.intake.containers.encoding import likeliest
from pipelines.intake.containers.folders import Member
from pipelines.intake.spelling import folded, tidy

# A computing centre heads every report. A table's title may say "справка" too, but names no such centre.
_HEADING = re.compile(r"вц\b.{0,40}?справка\W{0,4}(\d{3,4})\b|^\W*справка\W{0,4}(2612|2730)\b[^;\t]*$")
_HEAD_BYTES, _HEAD_LINES = 1024, 5

Record = dict[str, str]
Found = Iterator[tuple[int, str, Record]]  # A line, the kind of file that the record belongs in, and its fields.


class FlawError(Exception):
    """A report is cut short, or differs from the known form. `label` is the report's own word for what is lacking."""

    def __init__(self, line: int, label: str) -> None:
        self.line, self.label = line, label


@dataclass(frozen=True)
class Report:
    """`lines` are tidy, and `words` the same lines folded for matching. `first` numbers the first in its file."""

    file: str
    number: str
    first: int
    lines: list[str]
    words: list[str]

    def find(self, pattern: str) -> tuple[int, re.Match[str]] | None:
        search = re.compile(pattern).search
        matches = ((line, search(text)) for line, text in enumerate(self.words, self.first))
        return next(((line, match) for line, match in matches if match), None)

    def require(self, pattern: str, label: str) -> tuple[int, re.Match[str]]:
        if found := self.find(pattern):
            return found
        raise FlawError(self.last, label)

    @property
    def last(self) -> int:
        return self.first + max(index for index, text in enumerate(self.words) if text)


# Thousands of reports share most of their lines and dates.
_parse_date = lru_cache(maxsize=20_000)(parse_date)


@lru_cache(maxsize=20_000)
def _forms(line: str) -> tuple[str, str]:
    return (text := tidy(line)), folded(text)


def iso_date(text: str, line: int, label: str, years_ahead: int = PAST_YEARS_AHEAD) -> str:
    try:
        return _parse_date(text, years_ahead=years_ahead).isoformat()
    except ValueError:
        raise FlawError(line, label) from None


def report_encoding(member: Member, chosen: str | None = None) -> str | None:
    """Its encoding, if it opens with a report's heading. None if it is no report."""
    head = member.read(_HEAD_BYTES)
    encoding = chosen or likeliest(head)
    try:
        lines = codecs.decode(head, encoding, "replace").strip().splitlines()[:_HEAD_LINES]
    except LookupError:
        raise RefusalError("intake.unknown_encoding", encoding=encoding) from None
    return encoding if any(_HEADING.search(_forms(line)[1]) for line in lines) else None


def reports_in(member: Member, encoding: str) -> list[Report]:
    """A file usually holds one. A stray byte costs only its own character: the numbers are plain digits."""
    forms = [_forms(line) for line in re.split(r"\r\n|\r|\n", member.read().decode(encoding, "replace"))]
    lines, words = [text for text, _ in forms], [text for _, text in forms]
    starts = [
        (index, found) for index, text in enumerate(words) if "справка" in text and (found := _HEADING.search(text))
    ]
    ends = [index + bool(_before_heading(words[index], found)) for index, found in starts[1:]] + [len(lines)]
    return [
        Report(member.name, found[1] or found[2], start + 1, lines[start:end], words[start:end])
        for (start, found), end in zip(starts, ends, strict=True)
    ]


def _before_heading(text: str, found: re.Match[str]) -> str:
    """A report ends with no line break, so in joined files its last line runs into the next one's heading."""
    return text[: max(found.start() - 1, 0)]
