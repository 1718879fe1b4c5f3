"""`settings.toml` in the data folder."""

from pathlib import Path

from pydantic import Field

from pipelines.intake.definitions.toml import Section, checked, read_optional_toml

SETTINGS = "settings.toml"


class Access(Section):
    """`analysts` are the values of the sign-in's `claim` that may write."""

    analysts: list[str] = Field(default_factory=list)
    claim: str = Field(default="email", min_length=1)
    sign_in_to_read: bool = False
    behind_proxy: bool = False


class WheelLimits(Section):
    """The limits are those of the wagon inspector's instruction. The wear is what one operator's gauges showed."""

    flange_mm: float = Field(default=25, gt=0, lt=40)
    rim_mm: float = Field(default=22, gt=0, lt=100)
    wear_mm_per_10000_km: float = Field(default=0.26, gt=0, lt=10)


class Claims(Section):
    """The months for a claim, from the stop. The Civil Code of Russia, article 725, gives a year for a suit."""

    months: int = Field(default=12, ge=1, le=120)


class Settings(Section):
    access: Access = Access()
    wheels: WheelLimits = WheelLimits()
    claims: Claims = Claims()


def read_settings(home: Path) -> Settings:
    """A file that cannot be read is refused, never taken as the defaults."""
    return checked(Settings, read_optional_toml(home / SETTINGS), SETTINGS)
