import json
import os
import subprocess
import sys
from pathlib import Path

from typer.testing import CliRunner

from pipelines.analyses.gamma.gamma import gamma_life
from pipelines.analyses.gamma.question import GammaQuestion
from pipelines.analyses.selection import Selection
from pipelines.cli.main import app
from pipelines.intake.entries import Source
from pipelines.intake.layout.header import Choices
from pipelines.intake.rows import read_rows
from pipelines.intake.table import open_tables
from pipelines.operations.records.loading import load_files, load_into
from pipelines.operations.records.statements import confirm_fleet
from pipelines.paths import DATA
from pipelines.progress import silent
from pipelines.warehouse.store import Warehouse

EXAMPLES = DATA / "examples"
ANNEX = EXAMPLES / "annex-i-journal.csv"
ANNEX_LINES = ANNEX.read_text(encoding="utf-8").splitlines()
SAMPLES = Path(__file__).parent / "samples"
RAILWAY = SAMPLES / "railway"
PROGRAM = Path(sys.executable).with_name("wagonlife")
HEADER = "wagon;build_date;event_date;mileage_km;fault"


def load(warehouse, *paths, fleet="main", confirm=False, **choices):
    """The last file's load."""
    sources = [Source(path, path.name, Choices(**choices), is_confirmed=confirm) for path in paths]
    return load_files(warehouse, sources, fleet, "tester")[-1]


def confirm(warehouse, fleet=None):
    return confirm_fleet(warehouse, fleet, "tester")


def many_fleets(home, files, origin="simulated"):
    """A warehouse from pairs of a fleet and a file., in one write.

    Like the examples, its fleets are confirmed, unless their `origin` is "user".
    """
    warehouse = Warehouse(home)
    with warehouse.write() as session:
        for fleet, path in files:
            load_into(session, warehouse, [Source(path, path.name)], fleet, "tester", silent, origin)
    return warehouse


def read(path, **choices):
    return read_rows(open_tables(path, path.name, Choices(**choices), {})[0])


def ask(warehouse, analysis, *args, **kwargs):
    with warehouse.read() as session:
        return analysis(session, *args, **kwargs)


def query(warehouse, sql):
    with warehouse.read() as session:
        return session.execute(sql)


def gamma(warehouse, selection=None, **question):
    return ask(warehouse, gamma_life, GammaQuestion(selection or Selection(), **question))


def english(messages):
    return " ".join(message.text("en") for message in messages).replace("\u00a0", " ")


def run(*arguments):
    return CliRunner().invoke(app, [str(argument) for argument in arguments], catch_exceptions=False)


def run_program(*arguments, **variables):
    """The installed program, in a process of its own."""
    environment = os.environ | {"WAGONLIFE_DEBUG": ""} | variables
    return subprocess.run([PROGRAM, *map(str, arguments)], env=environment, capture_output=True, timeout=120)


def run_json(*arguments):
    result = run(*arguments, "--json")
    assert result.exit_code == 0, result.output
    return json.loads(result.stdout)


def refusal_of(monkeypatch, *arguments):
    """What a refused command says. It must exit 1, print nothing else, and not be a fault of the program."""
    with monkeypatch.context() as patch:
        patch.delenv("WAGONLIFE_DEBUG")
        result = run(*arguments, "--json")
    assert (result.exit_code, result.stdout) == (1, ""), result.output
    assert "fault in wagonlife" not in result.stderr
    return result.stderr


PRESET = ("--preset", "mazhidov-2016")


def arrive(home, name, content, age_seconds=3600):
    path = home / "inbox" / name
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content)
    os.utime(path, (path.stat().st_mtime - age_seconds,) * 2)
    return path
