"""Every released command keeps its flags and its nested JSON keys. The releases' own programs recorded them."""

import json
from pathlib import Path

import pytest
import typer

from pipelines.cli.main import app
from tests.helpers import run_json
from tests.releases.record_interface import CALLS, keys_of_calls

RELEASES = {
    path.name: json.loads(path.read_text(encoding="utf-8"))
    for path in sorted((Path(__file__).parents[1] / "releases").glob("*-interface.json"))
}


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


def test_every_released_key_is_still_given(demo, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    today = keys_of_calls(CALLS, lambda arguments: run_json(*arguments))
    lost = {
        (release, call): missing
        for release, recorded in RELEASES.items()
        for call, keys in recorded["keys"].items()
        if (missing := set(keys) - set(today[call]))
    }
    assert lost == {}
