"""The best repair structure for a scenario, and the residual service life that follows."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import polars as pl

from pipelines.analyses.parts.laws import PartLaws
from pipelines.analyses.selection import Selection, selecting
from pipelines.errors import RefusalError
from pipelines.intake.definitions.scenario import Capacity, Scenario
from pipelines.messages import Message
from pipelines.methods.lifedata import Floats
from pipelines.methods.parts import repair_system as method
from pipelines.methods.parts.schedule import PartLaw, schedule
from pipelines.methods.parts.weibull import Weibull
from pipelines.warehouse.session import Session

MOST_STRUCTURES = 200_000
COSTS = ("ownership", "depot_repairs", "overhauls", "upkeep", "other")


@dataclass(frozen=True)
class RepairSystem:
    """`best` and `nearest` are rows of `candidates`; `nearest` is set when nothing is feasible.

    `kept_cost_rate` is that of keeping the rest of the old plan at today's prices. `timeline` has the repairs of the
    old plan and of the chosen one.
    """

    scenario: Scenario
    planned_months: float
    planned_cost_rate: float
    worked_months: float
    kept_structure: list[int]
    kept_cost_rate: float
    candidates: pl.DataFrame
    best: dict[str, Any] | None
    nearest: dict[str, Any] | None
    timeline: pl.DataFrame
    notices: list[Message]

    @property
    def saving(self) -> float | None:
        """A wagon-month."""
        return None if self.best is None else self.kept_cost_rate - self.best["cost_rate"]


def with_fleet_ages(session: Session, selection: Selection, scenario: Scenario) -> Scenario:
    with selecting(session, selection):
        years = session.run("parts/repair_system_ages")
    return scenario.model_copy(update={"fleet": dict(years)})


def plan_repairs(scenario: Scenario, laws: PartLaws | None = None) -> RepairSystem:
    """With `laws`, the caps are their safety schedule, not that of the scenario's own law."""
    _check(scenario)
    upkeep, plan, parts = scenario.upkeep, scenario.plan, laws.laws if laws else _own_law(scenario)
    old = method.Prices(**scenario.costs.planned.model_dump())
    now = method.Prices(**scenario.costs.now.model_dump()) if scenario.costs.now else old
    setting = method.Setting(
        np.array(upkeep.a),
        np.array(upkeep.b),
        _caps(scenario, parts),
        scenario.safety.renewed_at_overhaul,
        plan.rule == "clip",
    )
    past = method.Past(method.new_plans(np.array([plan.structure]), old, setting), plan.intervals_worked)
    if past.plan.has_empty_interval[0]:
        raise RefusalError("repair_system.old_plan_has_empty_interval")
    cycle, done = past.place
    _require_upkeep(
        "plan.candidates",
        [most + done * (not index) for index, (_, most) in enumerate(plan.candidates)],
        cycle,
        scenario,
    )
    setting = replace(setting, a=np.array(upkeep.a_now or upkeep.a), b=np.array(upkeep.b_now or upkeep.b))
    plans = method.replans(method.all_structures(plan.candidates), past, old, now, setting)
    kept = method.replans(past.rest, past, old, now, setting, past.plan.intervals[:, ~past.slots])
    candidates = _candidates(plans, past, scenario)
    feasible = candidates.filter("feasible").sort("cost_rate").head(1).to_dicts()
    near = candidates.filter(pl.col("obstacle") != "empty_interval").sort("capacity_gap").head(1).to_dicts()
    best, nearest = (feasible[0], None) if feasible else (None, near[0] if near else None)
    chosen = best or nearest
    timelines = [_timeline("old", plan.structure, past.plan.intervals[0].tolist())]
    notices = [*_assumptions(scenario, parts, past), *(laws.notices_of_the_whole if laws else ())]
    if chosen:
        whole = [*plan.structure[:cycle], done + chosen["structure"][0], *chosen["structure"][1:]]
        timelines.append(_timeline("new", whole, [*past.plan.intervals[0, past.slots], *chosen["intervals"]]))
        notices += _age_notices(scenario, past.months + chosen["residual_months"])
    return RepairSystem(
        scenario,
        float(past.plan.months[0]),
        float(past.plan.cost_rate[0]),
        past.months,
        past.rest[0].tolist(),
        float(kept.cost_rate[0]),
        candidates,
        best,
        nearest,
        pl.concat(timelines),
        notices,
    )


def _check(scenario: Scenario) -> None:
    plan, upkeep, safety = scenario.plan, scenario.upkeep, scenario.safety
    tables = {name: table for name in ("a", "b", "a_now", "b_now") if (table := getattr(upkeep, name)) is not None}
    costs = {name: prices for name in ("planned", "now") if (prices := getattr(scenario.costs, name))}
    problems = {
        ("plan.intervals_worked", "worked_all"): plan.intervals_worked >= sum(plan.structure),
        ("plan.candidates", "least_above_most"): any(least > most for least, most in plan.candidates),
        ("plan.candidates", "too_many"): math.prod(most - least + 1 for least, most in plan.candidates)
        > MOST_STRUCTURES,
        ("safety.shape", "half_a_law"): (safety.scale_months is None) != (safety.shape is None),
        ("fleet", "no_fleet"): scenario.capacity is not None and not sum(scenario.fleet.values()),
        **{(f"costs.{name}.salvage", "salvage"): prices.salvage > prices.price for name, prices in costs.items()},
        **{
            (f"upkeep.{name}", "ragged"): [len(row) for row in table] != [len(upkeep.a[0])] * len(upkeep.a)
            for name, table in tables.items()
        },
    }
    for (field, problem), is_found in problems.items():
        if is_found:
            raise RefusalError(
                "repair_system.impossible",
                field=field,
                cause=Message(f"repair_system.problem.{problem}", limit=MOST_STRUCTURES),
            )
    _require_upkeep("plan.structure", plan.structure, 0, scenario)


def _require_upkeep(field: str, structure: list[int], first_cycle: int, scenario: Scenario) -> None:
    cycles, intervals = len(scenario.upkeep.a), len(scenario.upkeep.a[0])
    if first_cycle + len(structure) > cycles or max(structure) > intervals:
        cause = Message("repair_system.problem.beyond_upkeep", cycles=cycles, intervals=intervals)
        raise RefusalError("repair_system.impossible", field=field, cause=cause)


def _own_law(scenario: Scenario) -> dict[str, PartLaw]:
    scale, shape = scenario.safety.scale_months, scenario.safety.shape
    return {} if scale is None or shape is None else {"part": PartLaw(Weibull.of(scale, shape))}


def _caps(scenario: Scenario, parts: dict[str, PartLaw]) -> Floats:
    safety, count = scenario.safety, len(scenario.upkeep.a) * len(scenario.upkeep.a[0])
    caps = np.full(count, safety.cap_months or np.inf)
    if parts:
        caps = np.minimum(
            caps, [step.interval for step in schedule(parts, safety.start_age_months, safety.risk, count)]
        )
    return caps


def _candidates(plans: method.Plans, past: method.Past, scenario: Scenario) -> pl.DataFrame:
    count, is_empty = len(plans.structures), plans.has_empty_interval
    unknown: Floats = np.full(count, np.nan)
    depots = overhauls = ratio = unknown
    gap: Floats = np.zeros(count)
    obstacle = np.full(count, "none")
    if scenario.capacity:
        depots, overhauls = method.repair_demand(plans, past, scenario.fleet, scenario.capacity.year)
        ratio, gap, obstacle = _against_capacity(
            scenario.capacity, depots + overhauls * scenario.capacity.counts_overhauls
        )
    obstacle = np.where(is_empty, "empty_interval", obstacle)
    used = pl.DataFrame({"row": np.nonzero(plans.is_used)[0], "intervals": plans.intervals[plans.is_used]})
    return pl.DataFrame(
        {
            "structure": pl.Series(plans.structures).arr.to_list(),
            "feasible": obstacle == "none",
            "obstacle": obstacle,
            "cost_rate": np.where(is_empty, np.nan, plans.cost_rate),
            "residual_months": plans.months,
            "depot_demand": depots,
            "overhaul_demand": overhauls,
            "capacity_ratio": ratio,
            "capacity_gap": gap,
            **{f"cost_{name}": plans.costs[name] for name in COSTS},
            "intervals": used.group_by("row", maintain_order=True).agg("intervals")["intervals"],
        }
    ).fill_nan(None)


def _against_capacity(capacity: Capacity, demand: Floats) -> tuple[Floats, Floats, Any]:
    """Feasible if |capacity / demand − reserve| < tolerance; one-sided, idle capacity is no obstacle."""
    ratio = np.divide(capacity.wagons_per_year, demand, out=np.full_like(demand, np.inf), where=demand > 0)
    is_short = ratio <= capacity.reserve - capacity.tolerance
    is_idle = (ratio >= capacity.reserve + capacity.tolerance) & (not capacity.one_sided)
    return (
        ratio,
        np.abs(ratio - capacity.reserve),
        np.where(is_short, "capacity_short", np.where(is_idle, "capacity_idle", "none")),
    )


def _timeline(name: str, structure: list[int], intervals: list[float]) -> pl.DataFrame:
    ends = [kind for size in structure for kind in ["depot"] * (size - 1) + ["overhaul"]]
    return pl.DataFrame(
        {
            "plan": name,
            "interval_months": intervals,
            "age_months": np.cumsum(intervals),
            "ends_in": [*ends[:-1], "scrapping"],
        }
    )


def _assumptions(scenario: Scenario, parts: dict[str, PartLaw], past: method.Past) -> list[Message]:
    notices = [] if scenario.capacity else [Message("repair_system.no_capacity")]
    if not parts:
        return [*notices, *([] if scenario.safety.cap_months else [Message("repair_system.no_caps")])]
    if not scenario.safety.renewed_at_overhaul:
        return [Message("repair_system.not_renewed"), *notices]
    intervals, firsts = past.plan.intervals[0], np.cumsum(scenario.plan.structure)[:-1]
    ages = np.cumsum(intervals)[firsts - 1]
    hazards = np.max([law.point.hazard_over(ages, intervals[firsts]) for law in parts.values()], axis=0)
    risks = (-np.expm1(-hazards)).tolist()
    return [*([Message("repair_system.renewed", risk=scenario.safety.risk, risks=risks)] if risks else []), *notices]


def _age_notices(scenario: Scenario, life_months: float) -> list[Message]:
    if scenario.capacity is None:
        return []
    year, total = scenario.capacity.year, sum(scenario.fleet.values())
    older = sum(count for built, count in scenario.fleet.items() if 12 * (year - built) > life_months)
    unborn = sum(count for built, count in scenario.fleet.items() if built > year)
    counts = {"repair_system.older_than_life": older, "repair_system.built_later": unborn}
    return [Message(key, count=count, share=count / total, year=year) for key, count in counts.items() if count]
