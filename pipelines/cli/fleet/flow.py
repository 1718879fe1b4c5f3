"""`flow`: uncouplings inside a repair period."""

from pathlib import Path
from typing import Annotated, Any, Literal

import typer

from pipelines.cli.answer import Answer
from pipelines.cli.command import one_of
from pipelines.cli.options import SelectionOptions, reading
from pipelines.reports.json_data import chi_square_data, scope_data


def flow(
    selection: SelectionOptions,
    period_km: Annotated[float, typer.Option(help="The repair period.")] = 160_000,
    period_months: Annotated[float, typer.Option(help="The repair period, for a journal with no mileage.")] = 36,
    first_km: Annotated[
        float | None, typer.Option(help="Mean mileage to the first uncoupling, in place of a fleet.")
    ] = None,
    between_km: Annotated[float | None, typer.Option(help="Mean mileage between later ones.")] = None,
    bins: Annotated[Path | None, typer.Option(help="A file from_km,to_km,count in place of --between-km.")] = None,
    variation: Annotated[float, typer.Option(help="Coefficient of variation for DN and DM.")] = 0.5,
    at_km: Annotated[float, typer.Option(help="Mileage at which to give their residual life.")] = 50_000,
    gamma: Annotated[float, typer.Option(help="Per cent for their γ-percent lives.")] = 90,
) -> Answer:
    """Uncouplings inside a repair period, and the mileage for an enlarged repair."""
    from pipelines.analyses.fleet.flow import binned_flow, diffusion_lives, fleet_flow, repair_period
    from pipelines.reports.fleet.flow import flow_report, period_report

    one_of(fleet=selection.fleet, first_km=first_km)
    one_of(between_km=between_km, bins=bins)
    if (first_km is None) != (between_km is None and bins is None):
        raise typer.BadParameter("--first-km goes with --between-km or --bins.")
    found = binned_flow(bins, bins.name) if bins else None
    if first_km is None:
        with reading() as session:
            found = fleet_flow(session, selection)
        first_km = found.mean("first")
    between = found.mean("between") if found else between_km or 0
    basis: Literal["months", "km"] = found.basis if found else "km"
    period = repair_period(first_km, between, period_km if basis == "km" else period_months, basis)
    lives = diffusion_lives(period.enlarged_repair_km, variation, at_km, gamma) if period.enlarged_repair_km else None
    data: dict[str, Any] = {
        "basis": basis,
        "first": period.first,
        "between": period.between,
        "failures_in_period": period.later_failures,
        **{f"remainder_{unit}": period.remainder if unit == basis else None for unit in ("km", "months")},
        "enlarged_repair_km": period.enlarged_repair_km,
        "lives": lives,
        "fits": {
            spell: vars(fit)
            | {name: chi_square_data(getattr(fit, name)) for name in ("chi_square", "chi_square_as_binned")}
            for spell, fit in (found.fits if found else {}).items()
        },
    }
    return Answer(
        [period_report(period, lives), *([flow_report(found)] if found else [])],
        data | scope_data(found.scope if found else None),
    )
