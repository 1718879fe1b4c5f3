"""The probability of a derailment in words."""

from pipelines.analyses.parts.derailment import Derailment
from pipelines.messages import Message
from pipelines.reports.report import Report, Table, amount, message_column


def event_name(event: int) -> Message:
    return Message(f"derailment.event.{event}")


def derailment_report(result: Derailment) -> Report:
    values = {
        "probability": result.probability,
        "age": amount(result.age, "months"),
        "months": amount(result.months, "months"),
    }
    details = []
    if result.missing_sufficient:
        details.append(Message("derailment.no_data", events=[event_name(event) for event in result.missing_sufficient]))
    if climb := [event for event in result.missing if event not in result.missing_sufficient]:
        details.append(Message("derailment.no_climb_data", events=climb))
    events = result.events.clone().insert_column(
        1, message_column("event", [event_name(event) for event in result.events["event_number"]])
    )
    return Report(
        Message("derailment.headline.derailment" + ("_partial" if result.missing else ""), **values),
        details=details,
        notices=[Message("derailment.crack_is_not_derailment"), *result.notices],
        tables=[Table(Message("derailment.table.events"), events)],
    )
