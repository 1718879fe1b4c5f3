"""The same name of a maker, a foundry or a depot, for names that are not in the warehouse."""

from collections.abc import Sequence
from pathlib import Path

import polars as pl

from pipelines.warehouse.session import connect


def spelled_as(names: pl.Series, known: Sequence[str]) -> pl.Series:
    """Each name as it is spelled among the known ones, or null. sql/shared/00_names.sql says which are the same."""
    written = list({*known, *names.drop_nulls()})
    with connect(Path(":memory:"), read_only=False) as session:
        session.run("shared/00_names")
        key = dict(session.execute("select name, name_key(name) from unnest($all::varchar[]) t(name)", all=written))
    spelling = {key[name]: name for name in known}
    return pl.Series(names.name, [spelling.get(key.get(name)) for name in names], pl.String)
