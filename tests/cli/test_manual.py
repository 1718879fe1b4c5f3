"""The manual's commands run, say what it quotes, and its links lead somewhere."""

import re
import shlex
import shutil
from pathlib import Path

import pytest

from tests.helpers import EXAMPLES, run

ROOT = Path(__file__).parents[2]
PAGES = sorted([*ROOT.glob("*.md"), *(ROOT / "docs").rglob("*.md")])


@pytest.mark.parametrize("name", ["tutorial.md", "tutorial.ru.md"])
def test_the_tutorials_commands_give_what_it_quotes(name, tmp_path, monkeypatch):
    text = (ROOT / "docs" / name).read_text(encoding="utf-8")
    shutil.copytree(EXAMPLES / "tutorial", tmp_path / "data/examples/tutorial")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("COLUMNS", "300")
    results = [run(*shlex.split(line)) for line in re.findall(r"(?m)^wagonlife (.+)", text)]
    assert [result.exit_code for result in results] == [0] * 9
    printed = " ".join(" ".join(result.stdout for result in results).split())
    quotes = re.findall(r"(?m)^> (.+)", text)
    assert (len(quotes), [quote for quote in quotes if quote not in printed]) == (4, [])
    assert "K = 108" in printed
    assert all(any(tmp_path.glob(written)) for written in ("work.xlsx", "protocol.docx", "lists/*.xlsx"))


def anchors(page):
    headings = re.findall(r"(?m)^#+ (.+)", page.read_text(encoding="utf-8"))
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_to_files_and_headings(page):
    links = re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8"))
    targets = [(page.parent / file if file else page, anchor) for file, anchor in links]
    assert [one for one in targets if not one[0].exists() or (one[1] and one[1] not in anchors(one[0]))] == []
