"""Tables on the page. Each is in the reader's language and downloads as a workbook."""

from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import Future, wait
from contextlib import suppress
from queue import Empty, SimpleQueue
from typing import Any
from urllib.parse import urlencode

import polars as pl
import streamlit as st

from dashboard.view import View
from pipelines.analyses.paging import ALL, Page, Window
from pipelines.errors import explain
from pipelines.messages import BLANK, Message
from pipelines.reports.report import Table
from pipelines.reports.spreadsheets import workbook_bytes
from pipelines.reports.table_text import cell_writer, heading, in_words

PAGE_ROWS, _WHOLE_ROWS = 200, 25
_SECONDS_TO_BEGIN = 2
# A column of whole sentences wraps, in rows of three lines.
_SENTENCES, _SENTENCES_WIDTH, _TALL_ROW, _TALL_ROWS = "why", 560, 72, 8
_NEEDS, _NEEDS_WIDTH = "needs", 150  # It wraps too, or it would push the sentences off a laptop's screen.
_XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


def download(view: View, label: str, name: str, content: Callable[[], bytes], key: str, **values: Any) -> None:
    """`content` runs only when the button is pressed."""
    _download(view, view.markdown(label, **values), name, content, f"download:{key}")


@st.fragment
def _download(view: View, label: str, name: str, content: Callable[[], bytes], key: str) -> None:
    """Streamlit makes the file apart from the page and hides why it failed, so a press waits here for the outcome."""
    begun: SimpleQueue[Future[bytes]] = st.session_state.setdefault(f"{key}:begun", SimpleQueue())

    def made() -> bytes:
        begun.put(outcome := Future[bytes]())
        try:
            file = content()
        except Exception as error:
            outcome.set_exception(error)
            raise
        outcome.set_result(file)
        return file

    kind = _XLSX if name.endswith(".xlsx") else None
    if st.download_button(label, made, name, kind, key=key):
        slot = st.empty()
        with suppress(Empty):
            outcome = begun.get(timeout=_SECONDS_TO_BEGIN)
            while not begun.empty():
                outcome = begun.get()
            while wait([outcome], timeout=0.2).not_done:
                slot.empty()  # Lets Streamlit stop this wait for the reader's next action.
            if error := outcome.exception():
                slot.warning(view.markdown(explain(error)))
            else:  # Streamlit deletes a file that no button holds, even before the browser has fetched it.
                again, file = view.markdown("page.save_again"), outcome.result()
                slot.download_button(again, file, name, kind, key=f"{key}:again", on_click="ignore", type="tertiary")


def grid(view: View, shown: Table, links: Mapping[str, list[str]], *, links_wagons: bool = True) -> None:
    """Cells are shown as the language writes them, and still sort as numbers and dates. A wagon leads to its card.

    `links` are further columns of addresses, each named and labelled by a key of `page.link`.
    """
    frame = in_words(shown, view.language)
    writers = {
        column.name: cell_writer(column, view.language)
        for column in frame
        if column.dtype.is_numeric() or column.dtype.is_temporal()
    }
    columns = {name: st.column_config.Column(heading(shown, name, view.language)) for name in frame.columns}
    if "wagon" in frame and view.selection.fleet and links_wagons:
        link = f"wagon?{urlencode(view.address.shared(), doseq=True)}&wagon="
        frame = frame.with_columns(wagon=link + pl.col("wagon"))
        writers["wagon"] = lambda cell: cell.removeprefix(link)
        columns["wagon"] = st.column_config.LinkColumn(
            heading(shown, "wagon", view.language), display_text="&wagon=(.*)$"
        )
    height: Any = "content" if frame.height <= _WHOLE_ROWS else "auto"
    if has_sentences := _SENTENCES in frame:
        columns[_SENTENCES] = st.column_config.Column(heading(shown, _SENTENCES, view.language), width=_SENTENCES_WIDTH)
        height = "content" if frame.height <= _TALL_ROWS else _TALL_ROW * _TALL_ROWS
    if _NEEDS in frame:
        columns[_NEEDS] = st.column_config.Column(heading(shown, _NEEDS, view.language), width=_NEEDS_WIDTH)
    if "fix_on" in frame:
        separator = pl.when(pl.col("fix_on").str.contains("?", literal=True)).then(pl.lit("&")).otherwise(pl.lit("?"))
        frame = frame.with_columns(pl.col("fix_on") + separator + urlencode(view.address.shared(), doseq=True))
        columns["fix_on"] = st.column_config.LinkColumn(
            heading(shown, "fix_on", view.language), display_text=view.text("page.fix")
        )
        writers["fix_on"] = lambda _: view.text("page.fix")
    for name, addresses in links.items():
        label, frame = view.text(f"page.link.{name}"), frame.with_columns(pl.Series(name, addresses))
        columns[name] = st.column_config.LinkColumn("", display_text=label)
        writers[name] = dict.fromkeys(addresses, label).__getitem__
    styled = frame.to_pandas(use_pyarrow_extension_array=True).style.format(writers, na_rep=BLANK)
    st.dataframe(
        styled,
        height=height,
        row_height=_TALL_ROW if has_sentences else None,
        hide_index=True,
        column_config=columns,
        placeholder=BLANK,
        alt=shown.title.text(view.language),
    )


def table(
    view: View,
    shown: Table,
    *,
    notes: Sequence[Message] = (),
    whole: Callable[[], Table] | None = None,
    key: str = "",
    is_titled: bool = True,
    links: Mapping[str, list[str]] | None = None,
    offers_file: bool = True,
) -> None:
    """`whole` gives the table to download, where `shown` is only a part of it."""
    if is_titled:
        st.subheader(view.markdown(shown.title), anchor=False)
    if shown.rows.is_empty():
        st.caption(view.markdown("page.no_rows"))
        return
    total = shown.total or shown.rows.height
    grid(view, Table(shown.title, shown.rows.head(5 * PAGE_ROWS), headings=shown.headings), links or {})
    if whole is None and total > min(shown.rows.height, 5 * PAGE_ROWS):
        st.caption(view.markdown("common.first_rows", shown=min(shown.rows.height, 5 * PAGE_ROWS), total=total))
    if not offers_file:  # The page has a download of its own.
        return
    name = f"{shown.title.text(view.language)}.xlsx"
    download(
        view,
        "page.download",
        name,
        lambda: workbook_bytes([whole() if whole else shown], view.language, notes),
        key + shown.title.key,
    )


def paged(
    view: View,
    build: Callable[[Page], Table],
    analysis: Callable[..., Page],
    *args: Any,
    notes: Sequence[Message] = (),
    is_titled: bool = True,
) -> None:
    """A long table, read from the warehouse a page at a time. `analysis` takes a `Window` after `args`."""
    everything = view.later(analysis, *args, ALL)

    def read(window: Window) -> Table:
        return build(view.ask(analysis, *args, window) if window.size else everything())

    by_pages(view, read, f"{analysis.__name__}:{args!r}", notes, is_titled=is_titled)


def by_pages(
    view: View,
    read: Callable[[Window], Table],
    name: str,
    notes: Sequence[Message],
    *,
    is_titled: bool = True,
    offers_file: bool = True,
) -> Table:
    """Returns the page that is shown."""
    key = f"page:{name}"
    window = Window(PAGE_ROWS, st.session_state.get(key, 1))
    page = read(window)
    if page.rows.is_empty() and st.session_state.pop(key, 1) > 1:  # New data made the table shorter.
        st.rerun()
    table(view, page, notes=notes, whole=lambda: read(ALL), key=key, is_titled=is_titled, offers_file=offers_file)
    if (total := page.total or 0) > PAGE_ROWS:
        label = view.markdown("page.paged", first=window.offset + 1, last=window.offset + page.rows.height, total=total)
        st.number_input(label, 1, -(-total // PAGE_ROWS), key=key, width=420)
    return page
