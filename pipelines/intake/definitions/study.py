"""A study: a saved reliability test. It is stored as JSON of this model, so fields may be added but never removed."""

import datetime as dt
from typing import Annotated, Literal, get_args

from pydantic import Field, NonNegativeFloat, PositiveFloat, StringConstraints

from pipelines.intake.definitions.toml import Section

_Name = Annotated[str, StringConstraints(strip_whitespace=True, min_length=1, max_length=200)]
_Text = Annotated[str, StringConstraints(strip_whitespace=True, max_length=10_000)]
Particular = Literal[
    "organisation", "protocol_number", "protocol_date", "approved_by", "programme", "wagon_type", "maker",
    "specification", "condition", "instruments", "route", "cargo", "empty_ratio", "load_use", "procedure",
    "measures_taken", "design_measures", "violations", "causes", "recommendations", "order", "chair", "members",
    "requirement_source", "selection_date",
]  # fmt: skip
InspectionText = Literal["station", "railway", "place", "conditions", "findings", "decision", "recommendations"]
PARTICULARS: tuple[Particular, ...] = get_args(Particular)
INSPECTION_TEXTS: tuple[InspectionText, ...] = get_args(InspectionText)


class WearLimit(Section):
    """`limit_rate` is in mm a 10,000 km, or a month. Wear of a replaceable element is no hidden failure."""

    part_group: _Name
    nominal_mm: NonNegativeFloat
    limit_mm: NonNegativeFloat
    limit_rate: PositiveFloat | None = None
    quarter_mm: NonNegativeFloat | None = None
    half_mm: NonNegativeFloat | None = None
    three_quarters_mm: NonNegativeFloat | None = None
    is_replaceable: bool = False


class Inspection(Section):
    """`wagons` is its control group, drawn with `seed` from the `pool` wagons that had reached its operating time."""

    date: dt.date
    kind: Literal["periodic", "unscheduled"] = "periodic"
    wagons: list[_Name] = Field(min_length=1)
    seed: int | None = None
    pool: int | None = None
    texts: dict[InspectionText, _Text] = {}


class Study(Section):
    """With no `wagons`, every wagon that fits the other choices takes part. `exclusions` gives each wagon's reason."""

    name: _Name
    fleet: _Name
    wagons: list[_Name] = []
    makers: list[_Name] = []
    models: list[_Name] = []
    built_from: Annotated[int, Field(ge=1900, le=2200)] | None = None
    built_to: Annotated[int, Field(ge=1900, le=2200)] | None = None
    observed_from: dt.date | None = None
    exclusions: dict[_Name, Annotated[_Text, StringConstraints(min_length=1)]] = {}

    indicator: Literal["first", "between", "overhaul"] = "first"
    after_repair: Annotated[int, Field(ge=1, le=100)] = 1
    gamma: Annotated[float, Field(gt=0, le=100)] = 90
    required_years: Annotated[float, Field(gt=0, le=100)] | None = None
    required_km: PositiveFloat | None = None
    confidence: Annotated[float, Field(gt=0.5, lt=1)] = 0.9
    error: Annotated[float, Field(gt=0, lt=1)] = 0.1
    skip_no_mileage: bool = False
    accounted: Literal["annex", "clause"] = "annex"
    journal_complete: bool = False  # Stated on closing: nothing happened from the last record to that day.
    test_years: Annotated[float, Field(gt=0, le=100)] | None = None
    km_per_year: PositiveFloat | None = None

    # For the interval method: a single requirement, or with `mtbf_acceptance_years` its rejection level.
    mtbf_years: PositiveFloat | None = None
    mtbf_acceptance_years: PositiveFloat | None = None
    restoration_hours: PositiveFloat | None = None

    particulars: dict[Particular, _Text] = {}
    wear_limits: list[WearLimit] = []
    inspections: list[Inspection] = []
