"""Every page, in both languages. On the demo it answers. On a fleet that lacks what it needs, it may refuse, but shows
no traceback and no internal key.
"""

import re

import pytest

from pipelines.messages import LANGUAGES, Message
from tests.dashboard.browsing import PAGES, each_drawn
from tests.helpers import ANNEX_LINES, HEADER, RAILWAY, load

FLEETS = {
    "empty": [],
    "one wagon": [HEADER, "60109469;03.01.2014;10.06.2016;227383;Излом боковой рамы"],
    "no failures": [ANNEX_LINES[0], *(line for line in ANNEX_LINES if line.endswith("ПР"))],
    "no mileage": [ANNEX_LINES[0], *(re.sub(r";\d+;", ";;", line) for line in ANNEX_LINES[1:])],
}
# These open with a form, and have nothing to say before it is filled.
ONLY_ASK = {"upload", "joints"}
# Code, icons, formulas, and the names of users' files and columns.
NOT_WORDS = re.compile(r"`[^`]*`|:material/\w+:|\$[^$]*\$|[\w-]+\.(txt|xml|parquet)|“\w+”")
KEY = re.compile(r"\b[a-z]+(?:_[a-z]+)+\b|\b[a-z]{3,}\.(?!csv|toml|xlsx)[a-z]{3,}\b|\bNone\b|\bnan\b|\{\w+")


def words(app):
    for kind in ("title", "subheader", "markdown", "caption", "info", "success", "warning", "error"):
        yield from (element.value for element in app.get(kind))
    for kind in ("metric", "selectbox", "multiselect", "radio", "number_input", "text_input", "checkbox", "button"):
        for element in app.get(kind):
            yield from (element.label, *getattr(element, "options", ()))


def alerts(app):
    """A headline is an alert in bold. A refusal is a plain one."""
    return [element.value for kind in ("info", "success", "warning", "error") for element in app.get(kind)]


def faults_of(caplog, language, must_answer=(), **query):
    faults = []
    for page, app in zip(PAGES, each_drawn(PAGES, lang=language, **query), strict=True):
        text = NOT_WORDS.sub("", " ".join(words(app)).replace("\\", ""))
        faults += [(page, key) for key in KEY.findall(text)]
        faults += [(page, error.value) for error in app.exception]
        if page in must_answer and not any(text.startswith("**") for text in alerts(app)):
            faults.append((page, "no headline", *alerts(app)))
        assert app.title[0].value == Message(f"page.title.{page}").text(language)
    return faults + [record.exc_info for record in caplog.records if record.name == "wagonlife"]


@pytest.fixture(autouse=True)
def _as_the_local_user(monkeypatch):
    monkeypatch.setattr("dashboard.access.is_local", lambda *_: True)


@pytest.mark.parametrize("language", LANGUAGES)
@pytest.mark.parametrize("lines", FLEETS.values(), ids=FLEETS)
def test_a_thin_fleet(warehouse, write, caplog, lines, language):
    if lines:
        load(warehouse, write(*lines))
    assert faults_of(caplog, language, wagon="60109469") == []


@pytest.mark.parametrize("language", LANGUAGES)
def test_the_demo(demo, caplog, language):
    assert faults_of(caplog, language, set(PAGES) - ONLY_ASK, fleet="simulated", wagon="60000007") == []


def test_the_railways_files_and_an_export_by_month(warehouse, caplog):
    load(warehouse, *(RAILWAY / name for name in ("latest-only.csv", "spv4664.xml", "2612-waiting.txt", "2730.txt")))
    load(warehouse, RAILWAY / "operator-wag_params.parquet", fleet="months")
    load(warehouse, RAILWAY / "operator-tr_rems.parquet", fleet="months", repair="unplanned")
    assert faults_of(caplog, "ru", fleet="main", wagon="69691871") == []
    assert faults_of(caplog, "en", fleet="months", wagon="69519999") == []
