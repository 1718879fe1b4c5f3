"""Reports as text or JSON. Progress and errors go to standard error."""

import codecs
import io
import json
import re
import sys
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from pipelines.cli.answer import Answer, Output
from pipelines.messages import Language, Message, format_value
from pipelines.progress import Progress
from pipelines.reports.json_data import plain
from pipelines.reports.notices import ranked

if TYPE_CHECKING:
    from rich.console import Console

    from pipelines.reports.report import Report, Table

_STYLES = {"good": "bold green", "bad": "bold red", "open": "bold yellow", "plain": "bold"}
_MOST_ROWS = 60
_PIPED_WIDTH = 220
_SIGNS = {"▲": "+", "▼": "-", "−": "-", "–": "-", "—": "-", "×": "x", "≥": ">=", "≤": "<=", "∞": "inf", "±": "+/-"}
_SIGNS |= dict.fromkeys("«»“”„", '"') | {"’": "'", "·": "*", "§": "cl. "}


def spell_out_missing_signs() -> None:
    """Redirected output is in the system's code page, which has no ▲ and no γ."""
    codecs.register_error("spell_out", _spelled_out)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="spell_out")


def _spelled_out(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    sign = error.object[error.start]
    name, plain_form = unicodedata.name(sign, ""), unicodedata.normalize("NFKC", sign)
    if name.startswith("GREEK"):
        plain_form = name.split()[-1].lower()
    escaped = sign.encode("ascii", "backslashreplace").decode()
    return _SIGNS.get(sign, plain_form if plain_form.isascii() else escaped), error.start + 1


def _printable(text: str) -> str:
    """Users' text must not steer the terminal."""
    return re.sub(r"[\x00-\x1f\x7f-\x9f]", " ", text).replace("\u00a0", " ")


def complain(message: Message, language: Language) -> None:
    print(f"wagonlife: {_printable(message.text(language))}", file=sys.stderr)


@contextmanager
def progress(output: Output, *, is_for_cron: bool = False) -> Iterator[Progress]:
    """A spinner in a terminal; elsewhere a line a step. No lines with `--json`, or where cron would mail them."""
    from rich.console import Console
    from rich.text import Text

    if sys.stderr.isatty():
        with Console(stderr=True).status("") as status:
            yield lambda step: status.update(Text(_printable(step.text(output.language))))
    else:
        yield (
            lambda step: output.is_json or is_for_cron or print(_printable(step.text(output.language)), file=sys.stderr)
        )


def show(answer: Answer, output: Output) -> None:
    every = [notice for report in answer.reports for notice in report.notices]
    notices, notes = (every, []) if any(report.shows_all_notices for report in answer.reports) else ranked(every)
    if output.is_json:
        data = {"notices": notices, "method_notes": notes} | answer.data
        print(json.dumps(plain(data, output.language), allow_nan=False))
        return
    from rich.console import Console

    console = Console(markup=False, highlight=False, emoji=False, width=None if sys.stdout.isatty() else _PIPED_WIDTH)
    for report in answer.reports:
        shown = [notice for notice in report.notices if notice not in notes]
        _print_report(console, replace(report, notices=shown), output.language)
    if notes:
        text = Message("common.method_notes", notes=notes).text(output.language)
        console.print(_printable(text), style="dim", soft_wrap=True)


def _print_report(console: "Console", report: "Report", language: Language) -> None:
    def say(value: Any, style: str | None = None, prefix: str = "") -> None:
        console.print(prefix + _printable(format_value(value, language)), style=style, soft_wrap=True)

    if report.opening:
        say(report.opening)
    say(report.headline, _STYLES[report.tone])
    for detail in report.details:
        say(detail)
    if report.to_confirm:
        say(Message("statements.to_confirm"), "bold")
        for sentence in report.to_confirm.to_sign:
            say(sentence, prefix="  ")
        say(Message("statements.how_to_confirm", fleet=report.to_confirm.fleet.name))
    for figure in report.figures:
        key = "common.figure_with_remark" if figure.remark else "common.figure"
        say(Message(key, label=figure.label, value=figure.value, remark=figure.remark), prefix="  ")
    for notice in report.notices:
        say(notice, "yellow", "! ")
    for table in report.tables:
        if table.rows.is_empty():
            continue
        console.print()
        say(table.title, "bold")
        _print_table(console, table, language)
    for source in report.sources:
        say(source, "dim")
    console.print()


def _print_table(console: "Console", table: "Table", language: Language) -> None:
    from rich import box
    from rich.table import Table as Grid

    from pipelines.reports.table_text import as_text

    total = table.total or table.rows.height
    headings, rows, is_numeric = as_text(
        replace(table, rows=table.rows.head(_MOST_ROWS)) if table.total else table, language
    )
    grid = Grid(box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False, collapse_padding=True)
    for index, (heading, is_number) in enumerate(zip(headings, is_numeric, strict=True)):
        widest = max(len(text) for text in [*heading.split(), *(row[index] for row in rows), " " * 9])
        grid.add_column(
            _printable(heading), justify="right" if is_number else "left", overflow="fold", max_width=min(widest, 70)
        )
    for row in rows:
        grid.add_row(*map(_printable, row))
    console.print(grid)
    if total > len(rows):
        console.print(
            _printable(Message("common.first_rows", shown=len(rows), total=total).text(language)), style="dim"
        )
