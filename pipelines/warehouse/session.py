"""A connection to one version of the warehouse.

A query is named by its file: `gamma/times` is sql/gamma/times.sql. Values reach it as parameters or variables, never
as text.
"""

import atexit
import copy
import tempfile
from collections.abc import Callable, Hashable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import closing, contextmanager
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

import duckdb
import polars as pl

from pipelines.errors import RefusalError
from pipelines.paths import SQL

_Result = TypeVar("_Result")
# DuckDB puts here what does not fit in memory. A folder of its own making would be open to other accounts.
_SPILL = tempfile.TemporaryDirectory(prefix="wagonlife-spill-", ignore_cleanup_errors=True)
atexit.register(_SPILL.cleanup)
# One process must open a file with the same settings every time.
_CONFIG: dict[str, Any] = {
    "autoinstall_known_extensions": False,
    "autoload_known_extensions": False,
    "temp_directory": _SPILL.name,
}
_FAILURES_OF_THE_DISK = (
    duckdb.IOException,
    duckdb.FatalException,
    duckdb.TransactionException,
    duckdb.SerializationException,
)


@cache
def sql_of(query: str) -> str:
    return (SQL / f"{query}.sql").read_text(encoding="utf-8")


class Session:
    def __init__(self, path: Path, *, read_only: bool) -> None:
        self.version = path.stem
        self._is_read_only = read_only
        self._variables: dict[str, Any] = {}
        self._answers: dict[Hashable, Any] = {}
        self._connection = duckdb.connect(str(path), read_only=read_only, config=_CONFIG)
        self.execute("set enable_progress_bar = false")
        if not read_only:  # It would hold every event in memory to read them twice: 1 GB more at ten million.
            self.execute("set disabled_optimizers = 'common_subplan'")
            self.execute("set fsync_mode = 'none'")  # Only a copy is written, and it is synced before it is published.

    def once(self, key: Hashable, compute: Callable[[], _Result]) -> _Result:
        """A version that is open for reading never changes, so the same question has the same answer."""
        if not self._is_read_only:
            return compute()
        key = (key, repr(sorted((name, value) for name, value in self._variables.items() if value is not None)))
        if key not in self._answers:
            self._answers[key] = compute()
        answer: _Result = self._answers[key]
        return answer

    @contextmanager
    def meanwhile(self, analysis: Callable[["Session"], _Result]) -> Iterator[Future[_Result]]:
        """Run an analysis on another core, while the block goes on. It sees the same data and variables."""
        other = copy.copy(self)
        other._connection, other._variables = self._connection.cursor(), {}
        other.execute("set enable_progress_bar = false")
        other._set(self._variables)
        with closing(other), ThreadPoolExecutor(1, "analysis") as thread:
            yield thread.submit(analysis, other)

    def close(self) -> None:
        self._connection.close()

    def execute(self, sql: str, /, **parameters: Any) -> list[tuple[Any, ...]]:
        """A statement that defines or changes something. DuckDB does its work only as the result is fetched."""
        return self._connection.execute(sql, parameters or None).fetchall()

    def run(self, query: str, /, **parameters: Any) -> list[tuple[Any, ...]]:
        return self.execute(sql_of(query), **parameters)

    def frame(self, query: str, /, **parameters: Any) -> pl.DataFrame:
        return self._frame(sql_of(query), parameters)

    def page(self, query: str, size: int, offset: int, /, **parameters: Any) -> pl.DataFrame:
        return self._frame(f"{sql_of(query)} limit {size:d} offset {offset:d}", parameters)

    def count(self, query: str, /, **parameters: Any) -> int:
        """The rows of a query that ends with its order, which counting can do without."""
        unordered = sql_of(query).rpartition("\norder by")[0]
        return int(self.execute(f"select count(*) from ({unordered})", **parameters)[0][0])

    def table(self, name: str, condition: str = "true") -> pl.DataFrame:
        """A small stored table, or the rows of a large one that meet a condition in SQL."""
        return self._frame(f"from {name} where {condition}", {})

    def columns(self, table: str) -> list[str]:
        return list(self._connection.table(table).columns)

    def _frame(self, sql: str, parameters: dict[str, Any]) -> pl.DataFrame:
        return pl.DataFrame(self._connection.sql(sql, params=parameters or None))

    def batches(self, query: str, size: int) -> Iterator[pl.DataFrame]:
        """A result too large to hold, in frames of `size` rows."""
        for batch in self._connection.sql(sql_of(query)).to_arrow_reader(size):
            yield pl.DataFrame(batch)

    def rows(self, query: str, /, **parameters: Any) -> list[dict[str, Any]]:
        cursor = self._connection.execute(sql_of(query), parameters or None)
        names = [column[0] for column in cursor.description]
        return [dict(zip(names, row, strict=True)) for row in cursor.fetchall()]

    def row(self, query: str, /, **parameters: Any) -> dict[str, Any]:
        return self.rows(query, **parameters)[0]

    def value(self, query: str, /, **parameters: Any) -> Any:
        """The first value of the first row; None if there is no row."""
        return next((row[0] for row in self.run(query, **parameters)), None)

    def insert(self, table: str, rows: pl.DataFrame) -> None:
        with self.holding("_inserted", rows):
            self.execute(f"insert into {table} by name from _inserted")

    @contextmanager
    def holding(self, name: str, rows: pl.DataFrame) -> Iterator[None]:
        """Let SQL read a frame under this name."""
        self._connection.register(name, rows.to_arrow())
        try:
            yield
        finally:
            self._connection.unregister(name)

    @contextmanager
    def keeping(self, *views: str, condition: str = "true") -> Iterator[None]:
        """Work these views out once, in this order, for the question that is being asked.

        Each becomes a temporary table of the same name, which DuckDB then reads in its place, inside other views too.
        """
        try:
            for view in views:
                self.execute(f"create temp table {view} as from {view} where {condition}")
            yield
        finally:
            for view in views:
                self.execute(f"drop table if exists temp.{view}")

    @contextmanager
    def asking(self, **variables: Any) -> Iterator[None]:
        """Put a question to the views, which read these variables (sql/shared/00_question.sql)."""
        before = {name: self._variables.get(name) for name, value in variables.items() if value is not None}
        self._set({name: variables[name] for name in before})
        try:
            yield
        finally:
            self._set(before)

    def _set(self, variables: dict[str, Any]) -> None:
        for name, value in variables.items():
            if value != self._variables.get(name):
                self.execute(f"set variable {name} = $value", value=value)
                self._variables[name] = value


@contextmanager
def connect(path: Path, *, read_only: bool) -> Iterator[Session]:
    """A failure of the disk or the file becomes a refusal."""
    try:
        session = Session(path, read_only=read_only)
        try:
            yield session
        finally:
            session.close()
    except duckdb.Error as error:
        is_damaged = "Corrupt database" in str(error)  # A wrong checksum has no class of its own.
        if not is_damaged and not isinstance(error, _FAILURES_OF_THE_DISK):
            raise
        key = "store.unreadable" if read_only or is_damaged else "store.write_failed"
        raise RefusalError(key, path=str(path.parent), cause=str(error)[:300]) from error
