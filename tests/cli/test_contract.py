import contextlib
import io
import re
import shutil
from dataclasses import replace

import pytest
import typer

from pipelines.cli import terminal
from pipelines.cli.main import app
from pipelines.messages import LANGUAGES
from tests.helpers import ANNEX, PRESET, SAMPLES, refusal_of, run, run_json
from tests.releases.record_interface import CALLS, RELEASES, keys_of_calls


@pytest.fixture(scope="module")
def called(demo_home, tmp_path_factory):
    """Each call's JSON keys, and its text by language. A call runs once, since some change the data."""
    folder, show, texts = tmp_path_factory.mktemp("calls"), terminal.show, []

    def show_in_every_way(answer, output):
        texts.append({})
        for language in LANGUAGES:
            with contextlib.redirect_stdout(io.StringIO()) as printed:
                show(answer, replace(output, language=language, is_json=False))
            texts[-1][language] = printed.getvalue()
        show(answer, output)

    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("WAGONLIFE_HOME", str(shutil.copytree(demo_home, folder / "home")))
        patch.chdir(folder)
        patch.setattr(terminal, "show", show_in_every_way)
        keys = keys_of_calls(CALLS, lambda arguments: run_json(*arguments))
    return keys, dict(zip(CALLS, texts, strict=True))


def test_the_calls_reach_every_command():
    """The dashboard prints no answer, and has its own tests."""
    names = []
    for name, command in typer.main.get_command(app).commands.items():
        names += [f"{name} {inner}" for inner in getattr(command, "commands", ())] or [name]
    assert [name for name in names if not any(f"{call} ".startswith(f"{name} ") for call in CALLS)] == ["dashboard"]


@pytest.mark.parametrize("call", CALLS)
def test_every_command_answers_in_both_languages_and_as_json(called, call):
    keys, texts = called[0][call], called[1][call]
    assert keys
    assert re.search("[a-z]{3}", texts["en"].splitlines()[0])
    assert re.search("[а-я]{3}", texts["ru"].splitlines()[0])
    assert not re.search(r"\{|\bNone\b|\bnan\b", texts["en"] + texts["ru"])


@pytest.mark.parametrize("release", RELEASES)
def test_every_released_key_is_still_given(called, release):
    lost = {call: set(keys) - set(called[0][call]) for call, keys in RELEASES[release]["keys"].items()}
    assert {call: keys for call, keys in lost.items() if keys} == {}


def test_load_then_gamma():
    loaded = run_json("load", SAMPLES / "four-bad-rows.csv", "--fleet", "Полувагоны'; --")
    assert [loaded[f"rows_{name}"] for name in ("read", "added", "updated", "known", "quarantined")] == [
        20,
        16,
        0,
        0,
        4,
    ]
    assert loaded["files"][0]["quarantined"][0]["line"] == 18
    answer = run_json("gamma", "--gamma", 90, "--required-years", 3, "--as-of", "2017-02-05", "--tables")
    assert [answer[key] for key in ("wagons", "rank", "value", "rounded", "verdict")] == [
        10,
        9,
        29,
        2,
        "does_not_conform",
    ]
    assert [len(rows) for rows in answer["tables"].values()] == [16, 12, 10, 10]


@pytest.mark.parametrize(
    ("language", "says"),
    [
        ("en", "Does not conform: 90 % of wagons reach 2 years"),
        ("ru", "Не соответствует: у 90 % вагонов наработка — 2 года"),
    ],
)
def test_the_answer_comes_first(annex, language, says):
    assert run("gamma", "--required-years", 3, "--lang", language).stdout.startswith(says)


@pytest.mark.parametrize(
    ("arguments", "says"),
    [
        (["gamma"], "There is no data yet"),
        (["load", "nowhere.csv"], "nowhere.csv: there is no such file"),
        (["load", ANNEX, "--encoding", "klingon"], "not a known encoding"),
        (["load", ANNEX, "--column", "Борт=wagon"], "no column “Борт”"),
        (["schedule", "--preset", "mazhidov-2016", "--risk", 1], "The risk must be above 0 and below 1"),
        (["schedule", "--preset", "mazhidov-2016", "--age", "nan"], "The age must be"),
        (["schedule", "--preset", "../other"], "There is no preset"),
        (["simulate", "--wagons", 0, "--out", "unused"], "The number of wagons"),
    ],
)
def test_refusals(monkeypatch, arguments, says):
    assert says in refusal_of(monkeypatch, *arguments)


def test_several_fleets_need_a_name(demo, monkeypatch):
    assert "annex-i" in refusal_of(monkeypatch, "gamma")
    assert "γ (gamma) must be" in refusal_of(monkeypatch, "gamma", "--fleet", "annex-i", "--gamma", 101)
    assert run_json("demo", "--no-dashboard")["fleets"] == ["simulated", "mazhidov-2016", "snapshots", "annex-i"]


@pytest.mark.parametrize(
    "arguments", [["gamma", "--basis", "miles"], ["fit", "--fleet", "a", "--table", "b"], ["load"], ["nonsense"]]
)
def test_wrong_usage(arguments):
    assert run(*arguments).exit_code == 2


def test_every_command_has_help():
    assert all(run(command.name, "--help").exit_code == 0 for command in app.registered_commands)


def test_the_simulator_is_seeded_and_realistic(tmp_path):
    for folder in ("a", "b"):
        run_json("simulate", "--wagons", 1000, "--years", 12, "--seed", 5, "--out", tmp_path / folder)
    journal = (tmp_path / "a/journal.csv").read_text(encoding="utf-8")
    assert journal == (tmp_path / "b/journal.csv").read_text(encoding="utf-8")
    assert 0.8 < journal.count("ТР-2") / (1000 * 6) < 1.2
    assert journal.count("Тонкий гребень") > journal.count("ТР-2") / 2


@pytest.mark.parametrize(
    ("arguments", "says"),
    [
        (["flow", "--first-km", 170_000, "--between-km", 1000], "first-km, 170,000"),
        (["flow", "--first-km", 1000, "--between-km", -1], "between-km"),
        (["release", *PRESET, "--age", 1, "--months", 1, "--risk", 0], "The risk"),
        (["derailment", *PRESET, "--event", "5=2"], "Event 5"),
    ],
)
def test_impossible_inputs_name_the_field(monkeypatch, arguments, says):
    assert says in refusal_of(monkeypatch, *arguments)
