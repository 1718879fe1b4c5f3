import re
import tomllib
from importlib.metadata import metadata
from pathlib import Path

from packaging.specifiers import SpecifierSet

from tests.helpers import run_program

ROOT = Path(__file__).parents[2]


def test_output_redirected_in_cp1251_loses_no_sign(demo):
    options = ("--fleet", "simulated", "--lang", "ru")
    whole = run_program("overview", *options, PYTHONIOENCODING="utf-8").stdout.decode()
    narrow = run_program("overview", *options, PYTHONIOENCODING="cp1251").stdout.decode("cp1251")
    assert "▲" in whole
    lines = [line for line in whole.splitlines() if "▲" in line or "▼" in line]
    assert {line.replace("▲", "+").replace("▼", "-") for line in lines} <= set(narrow.splitlines())
    assert "?" not in narrow
    spelled = whole.translate({ord("▲"): "+", ord("▼"): "-", ord("−"): "-", ord("γ"): "gamma"})
    # Tables are ruled differently in a code page, so only the words are compared.
    assert re.findall(r"\w+", narrow) == re.findall(r"\w+", spelled)


def test_no_python_is_promised_that_great_expectations_refuses():
    ours = SpecifierSet(tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["requires-python"])
    theirs = SpecifierSet(metadata("great_expectations")["Requires-Python"])
    allowed = list(ours.filter(f"3.{minor}" for minor in range(8, 30)))
    assert allowed == list(theirs.filter(allowed))
    assert f"Python {allowed[0]} to {allowed[-1]}" in (ROOT / "README.md").read_text(encoding="utf-8")
