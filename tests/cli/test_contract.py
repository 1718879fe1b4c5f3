import pytest

from pipelines.cli.main import app
from tests.helpers import ANNEX, PRESET, SAMPLES, refusal_of, run, run_json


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


@pytest.mark.parametrize("language", ["en", "ru"])
def test_every_reading_command_prints_in_both_languages(demo, language):
    fleet = ["--fleet", "simulated"]
    commands = [
        ["fleets"],
        ["history"],
        ["history", 1],
        ["catalogue"],
        ["review", *fleet],
        ["gamma", *fleet],
        ["fit", *fleet, "--age", 22],
        ["schedule", *fleet],
    ]
    for command in commands:
        result = run(*command, "--lang", language)
        assert (result.exit_code, "{" in result.stdout, bool(result.stdout)) == (0, False, True), command
        assert isinstance(run_json(*command), dict)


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
