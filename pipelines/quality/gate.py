"""The gate: a Great Expectations suite over every accepted row, before anything is published."""

import io
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import polars as pl

from pipelines.quality import gate_process
from pipelines.quality.rules import Rule


@dataclass(frozen=True)
class GateResult:
    """`unexpected` counts distinct values. It is None where the check itself crashed, which fails the gate too."""

    cause: str
    field: str
    expectation: str
    checked: int
    unexpected: int | None

    @property
    def is_passed(self) -> bool:
        return self.unexpected == 0


def start_gate(rows: pl.DataFrame, rules: Sequence[Rule]) -> Callable[[], list[GateResult]]:
    """Returns a function that waits for the results. Each value is tried once, however many rows hold it."""
    alike: dict[tuple[str, ...], list[Rule]] = {}
    for rule in rules:
        alike.setdefault(rule.fields, []).append(rule)
    request = [(_as_arrow(own[0].deciding(rows)), [rule.expectation() for rule in own]) for own in alike.values()]
    answer, checked = gate_process.submit(request), rows.height

    def results() -> list[GateResult]:
        counts = dict(zip((rule for own in alike.values() for rule in own), answer(), strict=True))
        return [GateResult(rule.cause, rule.field, rule.expectation()[0], checked, counts[rule]) for rule in rules]

    return results


def _as_arrow(values: pl.DataFrame) -> bytes:
    """Great Expectations compares floats in bulk, but most kinds of date one by one."""
    stream = io.BytesIO()
    numbers = values.with_columns(
        pl.selectors.date().cast(pl.Int32).cast(pl.Float64), pl.selectors.categorical().cast(pl.String)
    )
    numbers.write_ipc_stream(stream, compat_level=pl.CompatLevel.oldest())
    return stream.getvalue()
