"""Commands for unclassified faults and the commission's decisions."""

from pathlib import Path
from typing import Annotated, Literal

import typer

from pipelines.cli.answer import Answer
from pipelines.cli.command import OutputOptions, said
from pipelines.cli.options import FleetName, reading, warehouse
from pipelines.messages import Message


def review(fleet: FleetName = None) -> Answer:
    """List the unclassified faults, the events about which files disagree, and the decisions made."""
    from pipelines.analyses.records.disputes import disputed_events
    from pipelines.analyses.records.review import decisions, unclassified_wordings
    from pipelines.reports.records.review import review_report

    with reading() as session:
        wordings, decided = unclassified_wordings(session, fleet), decisions(session, fleet)
        disputed = disputed_events(session, fleet)
    data = {"unclassified": wordings.drop("fault_key"), "disputed": disputed, "decisions": decided}
    return Answer([review_report(wordings, disputed, decided)], data)


def withdraw(
    reason: Annotated[str, typer.Option(help="Why, such as a mistyped wagon number.")],
    event: Annotated[
        tuple[int, int] | None, typer.Option(metavar="LOAD LINE", help="One record, or a line in quarantine.")
    ] = None,
    lacking: Annotated[
        bool, typer.Option("--lacking", help="All the events that `review` lists as lacking in a newer file.")
    ] = False,
    fleet: FleetName = None,
) -> Answer:
    """Withdraw a record that a file should not have had. `undo` takes that back."""
    from pipelines.analyses.records.history import read_load
    from pipelines.operations.people import local_user
    from pipelines.operations.records import withdrawals
    from pipelines.reports.records.load import load_report

    if bool(event) == lacking:
        raise typer.BadParameter("Give either --event or --lacking.")
    if event:
        entry = withdrawals.withdraw(warehouse(), [event], reason, local_user())
    else:
        entry = withdrawals.withdraw_lacking(warehouse(), fleet, reason, local_user())
    with reading() as session:
        return Answer([load_report(read_load(session, entry))], {"load_id": entry})


def decide(
    reason: Annotated[str, typer.Option(help="Why, such as the number of the commission's act.")],
    wording: Annotated[str | None, typer.Option(help="An unclassified wording, to settle in its fleet.")] = None,
    event: Annotated[
        tuple[int, int] | None, typer.Option(metavar="LOAD LINE", help="One event, by its source.")
    ] = None,
    code: Annotated[str | None, typer.Option(help="The catalogue's code that the wording means.")] = None,
    failure_class: Annotated[
        Literal["degradation", "design", "production", "operational", "dependent"] | None, typer.Option("--class")
    ] = None,
    status: Annotated[Literal["accounted", "not_accounted"] | None, typer.Option()] = None,
    dangerous: Annotated[bool | None, typer.Option("--dangerous/--not-dangerous", help="For an event.")] = None,
    overhaul: Annotated[bool | None, typer.Option("--needs-overhaul/--no-overhaul", help="For an event.")] = None,
    fleet: Annotated[str | None, typer.Option(help="The wording's fleet, where several have it.")] = None,
    by: Annotated[str | None, typer.Option(help="Who decided. Default: the system's user.")] = None,
) -> Answer:
    """Record a decision about a wording or about one event."""
    from pipelines.intake.spelling import skeleton
    from pipelines.operations.people import local_user
    from pipelines.operations.records.decisions import Decision, decide_event, decide_wording

    decision = Decision(by or local_user(), reason, failure_class, status, dangerous, code, overhaul)
    if wording is not None and event is None and dangerous is None and overhaul is None:
        number = decide_wording(warehouse(), skeleton(wording) or wording, decision, fleet)
    elif event is not None and wording is None and code is None:
        number = decide_event(warehouse(), *event, decision)
    else:
        raise typer.BadParameter("Give --wording (which may take --code) or --event (which may take --dangerous).")
    return said("review.recorded", {"decision_id": number}, decision=number)


def revoke(
    decision: Annotated[int, typer.Argument(min=1, max=2**31 - 1, help="Its number in `wagonlife review`.")],
) -> Answer:
    """Take a decision back."""
    from pipelines.operations.people import local_user
    from pipelines.operations.records.decisions import revoke_decision

    revoke_decision(warehouse(), decision, local_user())
    return said("review.revoked", {"decision_id": decision}, decision=decision)


def catalogue(
    output: OutputOptions, out: Annotated[Path | None, typer.Option(help="Write it to this file.")] = None
) -> Answer:
    """Show the fault catalogue, with your corrections."""
    from pipelines.analyses.records.review import catalogue as entries
    from pipelines.operations.records.loading import reading_or_empty
    from pipelines.reports.report import Report, Table
    from pipelines.reports.spreadsheets import write_table

    with reading_or_empty(warehouse()) as session:
        rows = entries(session)
    table = Table(Message("review.table.catalogue"), rows)
    if out:
        write_table(out, table, output.language)
    shown = Table(table.title, rows.select("code", f"name_{output.language}", "part", "failure_class", "status"))
    headline = Message("review.catalogue", count=rows.height, path=str(warehouse().corrections))
    return Answer([Report(headline, tables=[] if out else [shown])], {"faults": rows})
