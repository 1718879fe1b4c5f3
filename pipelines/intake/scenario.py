"""A repair system's scenario file, in TOML. `data/examples/repair-system.toml` shows every section."""

import tomllib
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import BaseModel, ConfigDict, Field, NonNegativeFloat, NonNegativeInt, PositiveFloat, ValidationError

from pipelines.errors import RefusalError
from pipelines.intake import encoding
from pipelines.intake.files import check_file
from pipelines.messages import Message, topic
from pipelines.paths import DATA

EXAMPLE = DATA / "examples" / "repair-system.toml"
_LARGEST_BYTES = 1 << 20
_Count = Annotated[int, Field(ge=1, le=100)]
_Year = Annotated[int, Field(ge=1900, le=2200)]
_Money = Annotated[float, Field(ge=0, le=1e15)]


class _Section(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)


class Plan(_Section):
    """`candidates` gives the least and most intervals in each cycle to come; in mid-cycle, those still to
    come in it.
    """

    structure: list[_Count] = Field(min_length=1)
    intervals_worked: NonNegativeInt = 0
    candidates: list[tuple[_Count, _Count]] = Field(min_length=1)
    rule: Literal["optimum", "clip"] = "optimum"


class Safety(_Section):
    """Caps come from a Weibull law, or are all `cap_months`; with both, the lesser holds."""

    scale_months: PositiveFloat | None = None
    shape: Annotated[float, Field(ge=0.05, le=100)] | None = None
    start_age_months: Annotated[float, Field(ge=0, le=1200)] = 0
    risk: Annotated[float, Field(gt=0, lt=1)] = 0.01
    cap_months: PositiveFloat | None = None
    renewed_at_overhaul: bool = True


class Prices(_Section):
    price: _Money
    salvage: _Money = 0
    depot_repair: _Money
    overhaul: _Money
    other: _Money = 0


class Costs(_Section):
    planned: Prices
    now: Prices | None = None


class Upkeep(_Section):
    """`a_now` and `b_now` apply to the intervals still to come, where upkeep has changed."""

    a: list[list[_Money]] = Field(min_length=1)
    b: list[list[PositiveFloat]]
    a_now: list[list[_Money]] | None = None
    b_now: list[list[PositiveFloat]] | None = None


class Capacity(_Section):
    year: _Year
    wagons_per_year: PositiveFloat
    reserve: PositiveFloat = 1.2
    tolerance: PositiveFloat = 0.1
    one_sided: bool = False
    counts_overhauls: bool = False


class Scenario(_Section):
    plan: Plan
    safety: Safety = Safety()
    costs: Costs
    upkeep: Upkeep
    capacity: Capacity | None = None
    fleet: dict[_Year, NonNegativeFloat] = {}


def read_scenario(path: Path, file: str) -> Scenario:
    check_file(path, file)
    if path.stat().st_size > _LARGEST_BYTES:
        raise RefusalError("intake.too_large", file=file, limit=1)
    try:
        table = tomllib.loads(path.read_text(encoding=encoding.detect(path)))
    except (tomllib.TOMLDecodeError, UnicodeError) as error:
        raise RefusalError("repair.not_toml", file=file, cause=str(error)) from None
    return scenario_of(table, file)


def scenario_of(table: dict[str, Any], file: str) -> Scenario:
    try:
        return Scenario.model_validate(table)
    except ValidationError as invalid:
        error = invalid.errors()[0]
        problem = error["type"] if f"problem.{error['type']}" in topic("repair") else "other"
        limit = next(iter(error.get("ctx", {}).values()), None)
        cause = Message(
            f"repair.problem.{problem}",
            value=str(error["input"])[:60],
            limit=limit if isinstance(limit, int | float) else None,
        )
        raise RefusalError("repair.bad_field", file=file, field=".".join(map(str, error["loc"])), cause=cause) from None


def scenario_bytes(scenario: Scenario) -> bytes:
    import tomli_w

    return tomli_w.dumps(scenario.model_dump(mode="json", exclude_none=True)).encode()
