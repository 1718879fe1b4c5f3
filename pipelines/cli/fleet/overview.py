"""Commands for the overview and a wagon's card."""

import datetime as dt
from typing import Annotated

import typer

from pipelines import paths
from pipelines.cli.command import Answer
from pipelines.cli.options import Risk, SelectionOptions, reading
from pipelines.messages import Message
from pipelines.reports.json_data import scope_data


def overview(
    selection: SelectionOptions, months: Annotated[int, typer.Option(help="The period of the figures.")] = 12
) -> Answer:
    """What needs attention, and the figures that a fleet is run by."""
    from pipelines.analyses.fleet.overview import fleet_indicators
    from pipelines.analyses.fleet.overview_attention import attention
    from pipelines.operations.inbox import last_refresh
    from pipelines.reports.fleet.overview import attention_report, indicators_report

    with reading() as session:
        concerns = attention(session, selection, dt.date.today(), last_refresh(paths.home()))
        indicators = fleet_indicators(session, selection, months)
    data = {name: getattr(indicators, name) for name in ("figures", "trend", "pareto", "groups")}
    data["attention"] = [
        {"text": one.message, "page": one.page, "is_urgent": one.is_urgent} for one in concerns.concerns
    ]
    return Answer([attention_report(concerns), indicators_report(indicators)], data | scope_data(indicators.scope))


def wagon(
    number: Annotated[str, typer.Argument(help="Its number, or a part of it.")],
    selection: SelectionOptions,
    risk: Risk = 0.01,
) -> Answer:
    """A wagon's card: its events, its parts and its due date."""
    from pipelines.analyses.fleet.wagon import wagon_card
    from pipelines.analyses.parts.laws import laws_or_why_not
    from pipelines.reports.fleet.wagon import wagon_report

    with reading() as session:
        card = wagon_card(session, selection, number, laws_or_why_not(session, selection), risk)
    data = {
        "wagon": card.facts["wagon"],
        "events": card.events,
        "parts": card.parts,
        "next_repair": {
            "date": card.next_repair and card.next_repair["date"],
            "km_left": card.mileage and card.mileage["left_km"],
        },
        "mileage": card.mileage
        and {name: card.mileage[name] for name in ("date", "since_km", "limit_km", "is_out_of_service")},
        "sizes": card.sizes,
        "due": None if isinstance(card.due, Message) else card.due,
    }
    return Answer([wagon_report(card)], data | scope_data(card.scope))
