"""The gate: Great Expectations looks at what no rule about one row can see, before anything is published."""

import io
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import polars as pl

from pipelines.quality import gate_process


@dataclass(frozen=True)
class Check:
    """A Great Expectations class, by name, with its arguments and the values that it is tried on.

    `cause` names it in `check.toml`. One that compares a file with earlier ones has the `usual` value, and only
    warns.
    """

    cause: str
    field: str
    values: pl.DataFrame
    expectation: str
    arguments: dict[str, Any]
    checked: int = 1
    usual: float | None = None


def within(cause: str, name: str, value: float, least: float, most: float, **more: Any) -> Check:
    """A check of one figure."""
    bounds = {"column": "value", "min_value": least, "max_value": most}
    return Check(cause, name, pl.DataFrame({"value": [float(value)]}), "ExpectColumnValuesToBeBetween", bounds, **more)


def try_checks(checks: Sequence[Check]) -> list[int | None]:
    """How many values each check did not expect. None where the check itself crashed, which fails the gate too."""
    return gate_process.submit([(_as_arrow(one.values), [(one.expectation, one.arguments)]) for one in checks])()


def _as_arrow(values: pl.DataFrame) -> bytes:
    stream = io.BytesIO()
    values.write_ipc_stream(stream, compat_level=pl.CompatLevel.oldest())
    return stream.getvalue()
