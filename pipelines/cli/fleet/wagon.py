"""`wagon`: one wagon's card."""

from typing import Annotated

import typer

from pipelines import paths
from pipelines.cli.answer import Answer
from pipelines.cli.options import Risk, SelectionOptions, reading
from pipelines.messages import Message
from pipelines.reports.json_data import scope_data


def wagon(
    number: Annotated[str, typer.Argument(help="Its number, or a part of it.")],
    selection: SelectionOptions,
    risk: Risk = 0.01,
) -> Answer:
    """A wagon's card: its events, its parts and its due date."""
    from pipelines.analyses.fleet.wagon import wagon_card
    from pipelines.analyses.parts.laws import laws_or_why_not
    from pipelines.intake.definitions.settings import read_settings
    from pipelines.reports.fleet.wagon import wagon_report

    with reading() as session:
        card = wagon_card(
            session, selection, number, laws_or_why_not(session, selection), risk, read_settings(paths.home())
        )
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
        "service_life_end": card.retirement and card.retirement["date"],
        "sizes": card.sizes,
        "due": None if isinstance(card.due, Message) else card.due,
    }
    return Answer([wagon_report(card)], data | scope_data(card.scope))
