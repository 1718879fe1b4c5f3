"""The probability of a derailment, by the fault tree (Mazhidov 2016, 2.7 and 2.8)."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import polars as pl

from pipelines.analyses.parts.laws import PartLaws
from pipelines.analyses.parts.schedule import MOST_AGE_MONTHS
from pipelines.errors import RefusalError, require_positive, require_range
from pipelines.messages import Message
from pipelines.methods.parts.derailment import EVENTS, SUFFICIENT, derailment_probability

__all__ = ["EVENTS", "Derailment", "derailment"]

_FITTED_EVENTS = {1: ["wheel"], 2: ["side_frame"], 3: ["bolster"], 4: ["coupler", "yoke"]}


@dataclass(frozen=True)
class Derailment:
    """`events` has each event's probability, and its `event_source`: `law`, `given` or `none`."""

    age: float
    months: float
    probability: float
    events: pl.DataFrame
    missing: list[int]
    notices: list[Message]

    @property
    def missing_sufficient(self) -> list[int]:
        return [event for event in self.missing if event in SUFFICIENT]


def derailment(laws: PartLaws, age: float, months: float, given: Mapping[int, float]) -> Derailment:
    """Over the months that follow an age. What the user gives for an event takes the place of a law."""
    require_range("age", age, 0, MOST_AGE_MONTHS)
    require_positive("months_to_repair", months)
    for event, chance in given.items():
        if event not in EVENTS or not 0 <= chance <= 1:
            raise RefusalError("derailment.bad_event", event=event, value=chance)
    fitted = {
        event: float(-np.expm1(-sum(laws.laws[part].hazard_over(age, months) for part in parts)))
        for event, parts in _FITTED_EVENTS.items()
    }
    chances = fitted | dict(given)
    events = pl.DataFrame(
        {
            "event_number": list(EVENTS),
            "probability": pl.Series([chances.get(event) for event in EVENTS], dtype=pl.Float64, strict=False),
            "event_source": ["given" if event in given else "law" if event in fitted else "none" for event in EVENTS],
        }
    )
    return Derailment(
        age,
        months,
        derailment_probability(chances),
        events,
        [event for event in EVENTS if event not in chances],
        laws.notices_of_the_whole,
    )
