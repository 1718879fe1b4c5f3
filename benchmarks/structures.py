"""A search of 10,000 repair structures, against SciPy's SLSQP on each structure and against the thesis's 20."""

import statistics
import timeit

import numpy as np
from scipy import optimize

from pipelines.analyses.parts.repair_system import plan_repairs
from pipelines.intake.definitions.scenario import EXAMPLE, read_scenario, scenario_of


def by_general_solver(fixed, a, b, caps):
    """The least cost rate, and its intervals."""
    start = np.minimum(caps, 20)

    def rate(intervals):
        return (fixed + intervals @ (a + b * intervals)) / intervals.sum()

    bounds = [(0, min(cap, 1e4)) for cap in caps]
    found = optimize.minimize(
        lambda x: 1e3 * rate(x) / rate(start),
        start,
        method="SLSQP",
        bounds=bounds,
        options={"ftol": 1e-12, "maxiter": 500},
    )
    return rate(found.x), found.x


def main():
    small = read_scenario(EXAMPLE, EXAMPLE.name)
    table = small.model_dump()
    table["plan"] |= {"intervals_worked": 0, "candidates": [[1, 10]] * 4}
    table["safety"] = {"cap_months": 36}
    for name in ("a", "b"):
        table["upkeep"][name].append(table["upkeep"][name][-1])
    large = scenario_of(table, "large")
    sample = plan_repairs(large).candidates.drop_nulls("cost_rate").gather_every(100)

    def peer():
        for row in sample.iter_rows(named=True):
            a, b = (
                np.concatenate(
                    [line[:size] for line, size in zip(table["upkeep"][name], row["structure"], strict=True)]
                )
                for name in "ab"
            )
            fixed = row["cost_ownership"] + row["cost_depot_repairs"] + row["cost_overhauls"]
            assert abs(by_general_solver(fixed, a, b, np.full(a.size, 36.0))[0] / row["cost_rate"] - 1) < 1e-6

    ours, twenty = (
        statistics.median(timeit.repeat(lambda s=s: plan_repairs(s), number=1, repeat=7)) for s in (large, small)
    )
    solver = timeit.timeit(peer, number=1) * 10_000 / sample.height
    print(f"10,000 structures: {ours:.3f} s, {ours / twenty:.0f}× the time of the thesis's 20")
    print(f"SLSQP, scaled up from {sample.height} of them, with the same cost rates: {solver / ours:.0f}× our time")


if __name__ == "__main__":
    main()
