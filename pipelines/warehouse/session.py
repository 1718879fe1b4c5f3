"""A connection to one version of the warehouse. Values reach SQL as parameters or variables, never as text."""

import itertools
import os
import tempfile
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from pathlib import Path
from typing import Any

import duckdb
import polars as pl

from pipelines.errors import RefusalError

# One process must open a file with the same settings every time.
_CONFIG: dict[str, Any] = {
    "autoinstall_known_extensions": False,
    "autoload_known_extensions": False,
    "temp_directory": str(Path(tempfile.gettempdir()) / f"wagonlife-{os.getpid()}"),
}


class Session:
    def __init__(self, path: Path, *, read_only: bool) -> None:
        self.version = path.stem
        self._variables: dict[str, Any] = {}
        self._temporary: dict[str, str | None] = {}
        self._numbers = itertools.count()
        self._connection = duckdb.connect(str(path), read_only=read_only, config=_CONFIG)
        self.run("set enable_progress_bar = false")

    def close(self) -> None:
        self._connection.close()

    def run(self, sql: str, **parameters: Any) -> list[tuple[Any, ...]]:
        """Always to its end: DuckDB does a statement's work only as its result is fetched."""
        return self._connection.execute(sql, parameters or None).fetchall()

    def frame(self, sql: str, **parameters: Any) -> pl.DataFrame:
        return pl.DataFrame(self._connection.sql(sql, params=parameters or None))

    def batches(self, sql: str, size: int) -> Iterator[pl.DataFrame]:
        """A result too large to hold, in frames of `size` rows."""
        for batch in self._connection.sql(sql).to_arrow_reader(size):
            yield pl.DataFrame(batch)

    def rows(self, sql: str, **parameters: Any) -> list[dict[str, Any]]:
        cursor = self._connection.execute(sql, parameters or None)
        names = [column[0] for column in cursor.description]
        return [dict(zip(names, row, strict=True)) for row in cursor.fetchall()]

    def row(self, sql: str, **parameters: Any) -> dict[str, Any]:
        return self.rows(sql, **parameters)[0]

    def value(self, sql: str, **parameters: Any) -> Any:
        """The first value of the first row; None if there is no row."""
        return next((row[0] for row in self.run(sql, **parameters)), None)

    def insert(self, table: str, rows: pl.DataFrame) -> None:
        with self.holding("_inserted", rows):
            self.run(f"insert into {table} by name select * from _inserted")

    @contextmanager
    def holding(self, name: str, rows: pl.DataFrame) -> Iterator[None]:
        """Let SQL read a frame under this name."""
        self._connection.register(name, rows.to_arrow())
        try:
            yield
        finally:
            self._connection.unregister(name)

    @contextmanager
    def asking(self, **variables: Any) -> Iterator[None]:
        """Put a question to the views, which read these variables (sql/staging/00_question.sql)."""
        before = {name: self._variables.get(name) for name, value in variables.items() if value is not None}
        self._set({name: variables[name] for name in before})
        try:
            yield
        finally:
            self._set(before)

    def _set(self, variables: dict[str, Any]) -> None:
        for name, value in variables.items():
            if value != self._variables.get(name):
                self.run(f"set variable {name} = $value", value=value)
                self._variables[name] = value

    def keeping(self, view: str, where: str = "true") -> AbstractContextManager[None]:
        """Compute a view once, for all that is built on it."""
        return self.replacing(view, f"select * from {view} where {where}")

    def replacing(self, name: str, query: str) -> AbstractContextManager[None]:
        """Give a name, for a while, to the rows of a query. Views read a temporary object before a stored one."""
        return self._naming("table", name, query)

    def viewing(self, name: str, query: str) -> AbstractContextManager[None]:
        """The same without computing the rows. The query may not use the name."""
        return self._naming("view", name, query)

    @contextmanager
    def _naming(self, kind: str, name: str, query: str) -> Iterator[None]:
        outer, aside = self._temporary.get(name), f"_outer_{next(self._numbers)}"
        self.run(f"create temp {kind} _new as {query}")
        if outer:
            self.run(f"alter {outer} temp.{name} rename to {aside}")
        self.run(f"alter {kind} temp._new rename to {name}")
        self._temporary[name] = kind
        try:
            yield
        finally:
            self.run(f"drop {kind} temp.{name}")
            self._temporary[name] = outer
            if outer:
                self.run(f"alter {outer} temp.{aside} rename to {name}")


@contextmanager
def connect(path: Path, *, read_only: bool) -> Iterator[Session]:
    """A failure of the disk or the file becomes a refusal."""
    try:
        session = Session(path, read_only=read_only)
        try:
            yield session
        finally:
            session.close()
    except (
        duckdb.IOException,
        duckdb.FatalException,
        duckdb.TransactionException,
        duckdb.SerializationException,
    ) as error:
        key = "store.unreadable" if read_only else "store.write_failed"
        raise RefusalError(key, path=str(path.parent), cause=str(error)[:300]) from error
