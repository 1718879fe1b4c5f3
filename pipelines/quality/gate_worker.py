"""Great Expectations in a process of its own, so that the seconds of its import pass while a load works.

Run as a script, it answers each pickled request on standard input with a pickled answer, until the input ends.
"""

import gc
import importlib.util
import os
import pickle
import sys
import warnings
from functools import cache
from typing import Any

# By class name and arguments.
Expectations = list[tuple[str, dict[str, Any]]]
# Tables in Arrow's stream format, each with its expectations.
Request = list[tuple[bytes, Expectations]]


def unexpected_counts(request: Request) -> list[int | None]:
    """One for each expectation, in order; None where it crashed."""
    counts: list[int | None] = []
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # Its dependencies' deprecations are nothing that a user can act on.
        import pyarrow as pa

        for stream, expectations in request:
            counts += _validated(pa.ipc.open_stream(stream).read_pandas(), expectations)
    return counts


def _validated(values: Any, expectations: Expectations) -> list[Any]:
    import great_expectations as gx

    asked = [
        getattr(gx.expectations, name)(**arguments, meta={"rule": index})
        for index, (name, arguments) in enumerate(expectations)
    ]
    batch = _batches().get_batch({"dataframe": values})
    outcomes = batch.validate(gx.ExpectationSuite("load", asked), result_format="BASIC").results
    found = {one.expectation_config.meta["rule"]: one.result.get("unexpected_count") for one in outcomes}
    return [found.get(index) for index in range(len(asked))]


@cache
def _batches() -> Any:
    """In memory, with analytics and progress bars off."""
    import great_expectations as gx
    from great_expectations.data_context.types import base

    config = base.DataContextConfig(
        store_backend_defaults=base.InMemoryStoreBackendDefaults(),
        analytics_enabled=False,
        progress_bars=base.ProgressBarsConfig(globally=False),
    )
    source = gx.get_context(project_config=config, mode="ephemeral").data_sources.add_pandas("load")
    return source.add_dataframe_asset("rows").add_batch_definition_whole_dataframe("values")


def _defer_statistics() -> None:
    """A third of Great Expectations' import is scipy.stats, for tests that we never ask. It now loads on first use."""
    import scipy

    spec = importlib.util.find_spec("scipy.stats")
    assert spec is not None
    assert spec.loader is not None
    spec.loader = importlib.util.LazyLoader(spec.loader)
    vars(scipy)["stats"] = sys.modules[spec.name] = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(scipy.stats)


def _serve() -> None:
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # What a library prints must not get among the answers.
    gc.disable()  # A quarter of the import would go to the collector.
    _defer_statistics()
    unexpected_counts([])
    _batches()
    gc.freeze()
    gc.enable()
    while True:
        pickle.dump(unexpected_counts(pickle.load(sys.stdin.buffer)), answers)
        answers.flush()


if __name__ == "__main__":
    try:
        _serve()
    except EOFError:
        os._exit(0)
