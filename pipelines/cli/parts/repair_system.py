"""`repair-system`: the repair cycle that costs least."""

from pathlib import Path
from typing import Annotated

import typer

from pipelines.cli.answer import Answer
from pipelines.cli.command import OutputOptions
from pipelines.cli.options import SelectionOptions, reading
from pipelines.cli.parts.options import Workbook


def repair_system(
    output: OutputOptions,
    scenario: Annotated[Path, typer.Argument(help="A TOML file; docs/methods/parts.md describes it.")],
    selection: SelectionOptions,
    out: Workbook = None,
) -> Answer:
    """The best repair structure. With --fleet, the fleet's ages and safety caps come from the warehouse."""
    from pipelines.analyses.parts.laws import selected_laws
    from pipelines.analyses.parts.repair_system import plan_repairs, with_fleet_ages
    from pipelines.intake.definitions.scenario import read_scenario
    from pipelines.reports.parts.repair_system import candidates_table, repair_system_report
    from pipelines.reports.spreadsheets import write_report

    given, laws = read_scenario(scenario, scenario.name), None
    if selection.fleet is not None:
        with reading() as session:
            given, laws = with_fleet_ages(session, selection, given), selected_laws(session, selection)
    result = plan_repairs(given, laws)
    report = repair_system_report(result)
    if out:
        report.tables[0] = candidates_table(result)
        write_report(out, report, output.language)
    keys = ("best", "nearest", "saving", "kept_cost_rate", "planned_months", "planned_cost_rate", "candidates")
    return Answer([report], {name: getattr(result, name) for name in keys})
