"""Every released command keeps its flags. The releases' own programs recorded them."""

import pytest
import typer

from pipelines.cli.main import app
from tests.releases.record_interface import RELEASES


@pytest.mark.parametrize("release", RELEASES)
def test_every_released_flag_is_still_taken(release):
    lost = {}
    for name, released in RELEASES[release]["flags"].items():
        command = typer.main.get_command(app)
        for word in name.split():
            command = command.commands[word]
        today = {flag for parameter in command.params for flag in (*parameter.opts, *parameter.secondary_opts)}
        lost[name] = set(released) - today - {"--help"}
        assert "--json" in released
    assert {name: flags for name, flags in lost.items() if flags} == {}


@pytest.mark.parametrize("release", RELEASES)
def test_every_released_command_was_called(release):
    """The dashboard serves pages, and gives no JSON."""
    recorded = RELEASES[release]
    uncalled = [
        name for name in recorded["flags"] if not any(f"{call} ".startswith(f"{name} ") for call in recorded["keys"])
    ]
    assert uncalled == ["dashboard"]
