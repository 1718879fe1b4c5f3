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


class Settings(Section):
    access: Access = Access()


def read_settings(home: Path) -> Settings:
    """A file that cannot be read is refused, never taken as the defaults, which are the most permissive."""
    return checked(Settings, read_optional_toml(home / SETTINGS), SETTINGS)
