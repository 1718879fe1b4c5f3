"""The gate: a Great Expectations suite over every accepted row, before anything is published."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import polars as pl

from pipelines.quality.rules import Rule

_SLICE_ROWS = 1_000_000


@dataclass(frozen=True)
class GateResult:
    """`unexpected` is None where the check itself crashed, which fails the gate too."""

    cause: str
    field: str
    expectation: str
    checked: int
    unexpected: int | None

    @property
    def is_passed(self) -> bool:
        return self.unexpected == 0


def run_gate(rows: pl.DataFrame, rules: Sequence[Rule]) -> list[GateResult]:
    unexpected: list[int | None] = [0] * len(rules)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # Its dependencies' deprecations are nothing that a user can act on.
        batches, suite = _suite(rules)
        for part in rows.select(sorted({field for rule in rules for field in rule.fields})).iter_slices(_SLICE_ROWS):
            # It compares floats in bulk, but most kinds of date one by one.
            numbers = part.with_columns(pl.selectors.date().cast(pl.Int32).cast(pl.Float64))
            batch = batches.get_batch({"dataframe": numbers.to_pandas()})
            for outcome in batch.validate(suite, result_format="BASIC").results:
                index, found = outcome.expectation_config.meta["rule"], outcome.result.get("unexpected_count")
                so_far = unexpected[index]
                unexpected[index] = None if found is None or so_far is None else so_far + int(found)
    return [
        GateResult(rule.cause, rule.field, rule.expectation()[0], rows.height, count)
        for rule, count in zip(rules, unexpected, strict=True)
    ]


def _suite(rules: Sequence[Rule]) -> tuple[Any, Any]:
    """Imported here because it takes seconds. In memory, with analytics and progress bars off."""
    import great_expectations as gx
    from great_expectations.data_context.types import base

    config = base.DataContextConfig(
        store_backend_defaults=base.InMemoryStoreBackendDefaults(),
        analytics_enabled=False,
        progress_bars=base.ProgressBarsConfig(globally=False),
    )
    asset = (
        gx.get_context(project_config=config, mode="ephemeral")
        .data_sources.add_pandas("load")
        .add_dataframe_asset("rows")
    )
    expectations = []
    for index, rule in enumerate(rules):
        name, arguments = rule.expectation()
        expectations.append(getattr(gx.expectations, name)(**arguments, meta={"rule": index}))
    return asset.add_batch_definition_whole_dataframe("slice"), gx.ExpectationSuite("accepted rows", expectations)
