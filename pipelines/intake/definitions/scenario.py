"""A repair system's scenario file, in TOML. `data/examples/repair-system.toml` shows every section."""

from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import Field, NonNegativeFloat, NonNegativeInt, PositiveFloat

from pipelines.intake.definitions.toml import Section, checked, read_toml
from pipelines.paths import DATA

EXAMPLE = DATA / "examples" / "repair-system.toml"
_Count = Annotated[int, Field(ge=1, le=100)]
_Year = Annotated[int, Field(ge=1900, le=2200)]
_Money = Annotated[float, Field(ge=0, le=1e15)]


class Plan(Section):
    """`candidates` gives the least and most intervals in each cycle to come; in mid-cycle, those still to
    come in it.
    """

    structure: list[_Count] = Field(min_length=1)
    intervals_worked: NonNegativeInt = 0
    candidates: list[tuple[_Count, _Count]] = Field(min_length=1)
    rule: Literal["optimum", "clip"] = "optimum"


class Safety(Section):
    """Caps come from a Weibull law, or are all `cap_months`; with both, the lesser holds."""

    scale_months: PositiveFloat | None = None
    shape: Annotated[float, Field(ge=0.05, le=100)] | None = None
    start_age_months: Annotated[float, Field(ge=0, le=1200)] = 0
    risk: Annotated[float, Field(gt=0, lt=1)] = 0.01
    cap_months: PositiveFloat | None = None
    renewed_at_overhaul: bool = True


class Prices(Section):
    price: _Money
    salvage: _Money = 0
    depot_repair: _Money
    overhaul: _Money
    other: _Money = 0


class Costs(Section):
    planned: Prices
    now: Prices | None = None


class Upkeep(Section):
    """`a_now` and `b_now` apply to the intervals still to come, where upkeep has changed."""

    a: list[list[_Money]] = Field(min_length=1)
    b: list[list[PositiveFloat]]
    a_now: list[list[_Money]] | None = None
    b_now: list[list[PositiveFloat]] | None = None


class Capacity(Section):
    year: _Year
    wagons_per_year: PositiveFloat
    reserve: PositiveFloat = 1.2
    tolerance: PositiveFloat = 0.1
    one_sided: bool = False
    counts_overhauls: bool = False


class Scenario(Section):
    plan: Plan
    safety: Safety = Safety()
    costs: Costs
    upkeep: Upkeep
    capacity: Capacity | None = None
    fleet: dict[_Year, NonNegativeFloat] = {}


def read_scenario(path: Path, file: str) -> Scenario:
    return scenario_of(read_toml(path, file), file)


def scenario_of(table: dict[str, Any], file: str) -> Scenario:
    return checked(Scenario, table, file)
