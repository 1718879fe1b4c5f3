"""Expected values: Mazhidov 2016, tables 6.2 and 6.7 to 6.10."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from benchmarks.structures import by_general_solver
from pipelines.analyses.parts.repair_system import plan_repairs
from pipelines.errors import RefusalError
from pipelines.intake.definitions.scenario import EXAMPLE, read_scenario, scenario_of
from pipelines.intake.definitions.toml import toml_bytes
from pipelines.methods.parts import repair_system as method
from tests.helpers import english, run_json

THESIS = read_scenario(EXAMPLE, "example")


def changed(**sections):
    """A dict changes some of a section's fields; anything else replaces the section."""
    table = THESIS.model_dump()
    for name, change in sections.items():
        table[name] = table[name] | change if isinstance(change, dict) and change else change
    return plan_repairs(scenario_of(table, "s.toml"))


def new_wagon(structure, **sections):
    plan = {"intervals_worked": 0, "candidates": [[size, size] for size in structure]} | sections.pop("plan", {})
    return changed(**{"plan": plan, "capacity": None, "costs": {"now": None}, "safety": {}} | sections)


def test_the_thesis_example():
    answer = run_json("repair-system", EXAMPLE)
    best = answer["best"]
    assert best["structure"] == [5, 5]
    assert (best["cost_rate"], answer["saving"], answer["planned_cost_rate"]) == approx(
        (59_873.3, 396.4, 49_935.1), abs=0.06
    )
    assert (best["residual_months"], answer["planned_months"]) == approx((77.18, 115.27), abs=0.005)
    assert (best["depot_demand"], best["overhaul_demand"]) == approx((61_777, 6_447), abs=0.6)
    assert [best[f"cost_{name}"] for name in ("ownership", "depot_repairs", "overhauls", "upkeep")] == approx(
        [1629250.1, 1812333.5, 966166.8, 213239.9], rel=2e-5
    )
    feasible = {tuple(row["structure"]): row["cost_rate"] for row in answer["candidates"] if row["feasible"]}
    assert feasible == approx({(5, 5): 59_873.3, (5, 6): 60_269.7, (6, 5): 60_145.8, (6, 6): 60_510.0}, abs=0.06)
    assert answer["saving"] * 12 * 10_000 == approx(47.6e6, abs=0.05e6)
    assert "1.73 %, 4.89 %" in answer["notices"][0]
    assert "81.3 % of the fleet" in answer["notices"][1]


def test_a_new_wagon_without_caps():
    assert new_wagon([4, 5, 6]).best["intervals"][:4] == approx([78.0, 71.7, 49.0, 39.8], abs=0.1)
    assert new_wagon([4, 5, 5]).best["intervals"][4:] == approx(
        [69.9, 64.0, 43.6, 35.2, 28.6, 50.8, 45.9, 30.9, 24.3, 19.0], abs=0.1
    )


def test_a_new_wagon_after_the_price_rise():
    assert new_wagon([4, 5, 6], costs=THESIS.costs.model_dump(), safety=THESIS.safety.model_dump()).best[
        "cost_rate"
    ] == approx(59_304.5, abs=0.06)


def test_the_true_optimum_is_cheaper_than_clipping():
    caps = {"scale_months": None, "shape": None, "cap_months": 24}
    rates = [new_wagon([4, 5, 6], safety=caps, plan={"rule": rule}).best["cost_rate"] for rule in ("clip", "optimum")]
    assert rates == approx([22_202.1, 22_127.8], abs=0.06)


@pytest.mark.parametrize(("worked", "rest"), [(2, [2, 5, 6]), (6, [3, 6]), (14, [1])])
@pytest.mark.parametrize("safety", [{}, {"renewed_at_overhaul": True}, {"renewed_at_overhaul": False}])
def test_replanning_with_nothing_changed_gives_the_old_plan(worked, rest, safety):
    plan = {"intervals_worked": worked, "candidates": [[size, size] for size in rest]}
    system = changed(plan=plan, costs={"now": None}, capacity=None, safety=safety)
    old, new = (system.timeline.filter(plan=name) for name in ("old", "new"))
    assert (system.best["cost_rate"], system.saving) == approx((system.planned_cost_rate, 0), abs=1e-6)
    assert new["age_months"].to_list() == approx(old["age_months"].to_list())
    assert new["ends_in"].equals(old["ends_in"])


@given(st.integers(0, 10**6))
def test_the_optimum_agrees_with_a_general_solver(seed):
    random = np.random.default_rng(seed)
    a, b, caps = random.uniform(100, 9000, (3, 6)), random.uniform(50, 800, (3, 6)), random.uniform(4, 90, 18)
    structures, prices = (
        random.integers(1, 7, (3, 3)),
        method.Prices(random.uniform(1e6, 5e6), 1e5, random.uniform(1e4, 3e5), 6e5),
    )
    plans = method.new_plans(structures, prices, method.Setting(a, b, caps, is_renewed=False))
    for sizes, rate in zip(structures, plans.cost_rate, strict=True):
        own_a, own_b = (
            np.concatenate([row[:size] for row, size in zip(table, sizes, strict=True)]) for table in (a, b)
        )
        fixed = prices.price - prices.salvage + (sizes - 1).sum() * prices.depot_repair + 2 * prices.overhaul
        assert rate == approx(by_general_solver(fixed, own_a, own_b, caps[: sizes.sum()])[0], rel=1e-7)


@pytest.mark.parametrize(
    ("capacity", "obstacle", "nearest"), [(10_000, "capacity_short", [5, 1]), (900_000, "capacity_idle", [6, 10])]
)
def test_with_nothing_feasible_the_binding_constraint_is_named(capacity, obstacle, nearest):
    system = changed(capacity={"wagons_per_year": capacity})
    assert (system.best, system.nearest["obstacle"], system.nearest["structure"]) == (None, obstacle, nearest)
    assert (changed(capacity={"wagons_per_year": capacity, "one_sided": True}).best is None) == (
        obstacle == "capacity_short"
    )


def test_an_interval_of_zero_rules_its_structure_out():
    upkeep = THESIS.upkeep.model_dump()
    upkeep["a"][2][9] = 1e7
    assert changed(upkeep=upkeep).candidates.filter(obstacle="empty_interval")["structure"].to_list() == [
        [5, 10],
        [6, 10],
    ]


@pytest.mark.parametrize(
    ("sections", "says"),
    [
        ({"safety": {"risk": 1.5}}, "safety.risk must be below 1"),
        (
            {"costs": {"now": {"price": 1, "depot_repair": -5, "overhaul": 1}}},
            "costs.now.depot_repair must be at least 0",
        ),
        ({"plan": {"candidates": [[5, 11]]}}, "plan.candidates is larger than the upkeep table"),
        ({"plan": {"structure": [4, 4, 4, 4]}}, "plan.structure is larger than the upkeep table"),
        ({"plan": {"intervals_worked": 15}}, "plan.intervals_worked"),
        ({"plan": {"colour": 1}}, "plan.colour is not a known field"),
        ({"upkeep": {"b": [[1.0]]}}, "upkeep.b must have the same rows"),
    ],
)
def test_impossible_scenarios_name_the_field(sections, says):
    with pytest.raises(RefusalError, match=says):
        changed(**sections)


def test_a_saved_scenario_reads_back(tmp_path):
    (tmp_path / "s.toml").write_bytes(toml_bytes(THESIS))
    assert read_scenario(tmp_path / "s.toml", "s") == THESIS
    assert "stay on through overhauls" in english(changed(safety={"renewed_at_overhaul": False}).notices)


def test_ages_and_caps_from_the_warehouse(demo):
    answer = run_json("repair-system", EXAMPLE, "--fleet", "mazhidov-2016")
    assert answer["candidates"][0]["intervals"][:2] == approx([20.22, 12.21], abs=0.02)
    assert 0 < answer["candidates"][-1]["depot_demand"] < 4 * 3963
