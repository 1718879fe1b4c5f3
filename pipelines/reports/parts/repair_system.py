"""The repair system in words."""

import polars as pl

from pipelines.analyses.parts.repair_system import RepairSystem
from pipelines.messages import Message
from pipelines.reports.report import Figure, Report, Table, amount, message_column

STRUCTURE_NAME = pl.col("structure").list.eval(pl.element().cast(pl.String)).list.join("-")


def _name(structure: list[int]) -> str:
    return "-".join(map(str, structure))


def _money(value: float | None) -> Message:
    return Message("repair_system.a_month", value=value)


def candidates_table(system: RepairSystem, most: int | None = None) -> Table:
    """The feasible first, and the cheapest first among equals."""
    rows = system.candidates.drop("capacity_gap").sort(~pl.col("feasible"), "cost_rate", nulls_last=True).slice(0, most)
    rounded = rows["intervals"].list.eval(pl.element().round(1)).to_list()
    intervals = message_column("intervals", [Message("repair_system.intervals", values=values) for values in rounded])
    return Table(
        Message("repair_system.table.candidates"),
        rows.with_columns(STRUCTURE_NAME, intervals),
        system.candidates.height,
    )


def repair_system_report(system: RepairSystem) -> Report:
    best, nearest, capacity = system.best, system.nearest, system.scenario.capacity
    kept = Figure(
        "kept_cost_rate",
        _money(system.kept_cost_rate),
        Message("repair_system.structure", name=_name(system.kept_structure)),
    )
    figures = [kept]
    if best:
        key = "repair_system.headline.best" if system.worked_months else "repair_system.headline.best_new"
        headline = Message(
            key, name=_name(best["structure"]), life=amount(best["residual_months"], "months"), rate=best["cost_rate"]
        )
        figures = [
            Figure(
                "residual_service_life",
                amount(best["residual_months"], "months"),
                Message("repair_system.worked", months=system.worked_months),
            ),
            Figure("cost_rate", _money(best["cost_rate"])),
            kept,
            Figure("saving", _money(system.saving)),
        ]
    elif nearest and capacity:
        demand = {"name": _name(nearest["structure"]), "ratio": nearest["capacity_ratio"]}
        band = {"least": capacity.reserve - capacity.tolerance, "most": capacity.reserve + capacity.tolerance}
        headline = Message(f"repair_system.headline.{nearest['obstacle']}", **demand, **band)
    else:
        headline = Message("repair_system.headline.empty_interval")
    planned = Message(
        "repair_system.old_plan",
        name=_name(system.scenario.plan.structure),
        life=system.planned_months,
        rate=system.planned_cost_rate,
    )
    return Report(
        headline,
        "good" if best else "bad",
        details=[planned],
        figures=figures,
        notices=system.notices,
        tables=[candidates_table(system, 200), Table(Message("repair_system.table.timeline"), system.timeline)],
    )
