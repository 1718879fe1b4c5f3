"""Commands for getting started: the examples, the dashboard and the simulator."""

import runpy
from pathlib import Path
from typing import Annotated

import typer

from pipelines.cli import terminal
from pipelines.cli.answer import Answer
from pipelines.cli.command import OutputOptions
from pipelines.cli.options import warehouse
from pipelines.errors import RefusalError
from pipelines.messages import Message

Port = Annotated[int, typer.Option(min=1, max=65535, help="Port of the dashboard.")]


def demo(
    output: OutputOptions,
    no_dashboard: Annotated[bool, typer.Option("--no-dashboard", help="Only load the examples.")] = False,
    port: Port = 8501,
) -> Answer | None:
    """Load the example fleets and open the dashboard."""
    from pipelines.operations.demo import load_demo
    from pipelines.operations.people import local_user
    from pipelines.reports.records.load import fleets_report

    with terminal.progress(output) as progress:
        fleets = load_demo(warehouse(), local_user(), progress)
    answer = Answer([fleets_report(fleets)], {"fleets": [fleet.name for fleet in fleets]})
    if no_dashboard or output.is_json:
        return answer
    terminal.show(answer, output)
    dashboard(output, port=port)
    return None


def dashboard(
    output: OutputOptions,
    host: Annotated[
        str, typer.Option(help="Address to listen on. On any but loopback, visitors only read.")
    ] = "127.0.0.1",
    port: Port = 8501,
    read_only: Annotated[bool, typer.Option("--read-only", help="Share with no key: visitors only read.")] = False,
) -> None:
    """Serve the dashboard."""
    # The pipelines do not import the dashboard; they start it as the separate program that it is.
    runpy.run_module("dashboard.serve")["serve"](host, port, output.language, read_only=read_only)


def simulate(
    output: OutputOptions,
    out: Annotated[Path, typer.Option(help="Folder for wagons.csv, journal.csv and truth.json.")],
    wagons: Annotated[int, typer.Option(help="Wagons in the fleet.")] = 5000,
    years: Annotated[int, typer.Option(help="Years that the journal covers.")] = 10,
    seed: Annotated[int, typer.Option(help="The same seed gives the same files.")] = 1,
    passports: Annotated[bool, typer.Option("--passports", help="Also write parts.csv for some wagons.")] = False,
    wheels: Annotated[bool, typer.Option("--wheels", help="Also write wheels.csv: a year of gauge readings.")] = False,
    snapshots: Annotated[
        int | None, typer.Option(metavar="WEEKS", help="Also write so many weekly SPV4666 replies, in snapshots/.")
    ] = None,
) -> Answer:
    """Write a made-up fleet with known true parameters."""
    from pipelines.reports.report import Report
    from pipelines.simulation.files import write_fleet, write_records
    from pipelines.simulation.fleet import simulate_fleet
    from pipelines.simulation.gauges import gauge_readings
    from pipelines.simulation.passports import side_frame_passports
    from pipelines.simulation.snapshots import write_snapshots

    if not (out / "truth.json").exists() and any(
        (out / name).exists() for name in ("wagons.csv", "journal.csv", "snapshots")
    ):
        raise RefusalError("load.would_overwrite", path=str(out))
    with terminal.progress(output) as progress:
        progress(Message("load.step.simulating", count=wagons))
        fleet = simulate_fleet(wagons, years, seed)
        files = [str(path) for path in write_fleet(out, fleet)]
        files += [str(write_records(out / "parts.csv", side_frame_passports(fleet, seed)))] if passports else []
        files += [str(write_records(out / "wheels.csv", gauge_readings(fleet, 24, 365, seed)))] if wheels else []
        files += [] if snapshots is None else map(str, write_snapshots(out / "snapshots", fleet, snapshots))
    headline = Message("load.simulated", wagons=wagons, rows=fleet.journal.height, path=str(out))
    return Answer(
        [Report(headline)],
        {"wagons": wagons, "journal_rows": fleet.journal.height, "files": files, "truth": fleet.truth},
    )
