"""Every query file can be read and run by itself, as docs/architecture.md tells an analyst."""

import datetime as dt
import re

import pytest

from pipelines.analyses import paging
from pipelines.paths import SQL
from pipelines.warehouse.session import sql_of
from pipelines.warehouse.store import Warehouse

QUERIES = [
    path.relative_to(SQL).with_suffix("").as_posix()
    for subject in ("records", "fleet", "gamma", "parts", "studies")
    for path in sorted((SQL / subject).glob("*.sql"))
]
DAY = dt.date(2025, 1, 1)
# Any other parameter is a count or an identifier.
PARAMETERS = {
    **dict.fromkeys(("as_of", "first_day", "last_day"), DAY),
    **dict.fromkeys(("wagon", "number", "name", "key", "study", "fleet_name"), "60000015"),
    **dict.fromkeys(("headings", "named", "codes"), ("60000015",)),
    "by": "maker",
    **dict.fromkeys(("loads", "decisions"), (1,)),
    "kind": "journal",
    "days": [DAY],
    "failure_class": "design",
    "part": "side_frame",
    "relation": "observed",
    "lives": "wagon_lives",
    "rows": "journal_rows",
    "unit": "wagon",
    "by_arrival": True,
}


@pytest.fixture(scope="module")
def reader(annex_home):
    with Warehouse(annex_home).read() as session, session.asking(fleet_id=1, last_day=DAY):
        yield session


def header(query):
    return "\n".join(re.findall(r"(?m)^--.*", sql_of(query)))


def parameters(query):
    given = PARAMETERS | ({"lives": "part_lives"} if query.endswith("of_parts") else {})
    return {name: given.get(name, 1) for name in re.findall(r"\$(\w+)", re.sub("--.*", "", sql_of(query)))}


def test_every_query_says_what_a_row_is():
    assert len(QUERIES) > 50
    assert [query for query in QUERIES if not re.search("(?i)one row", header(query))] == []


@pytest.mark.parametrize("query", [one for one in QUERIES if not re.search("-- (Needs|Changes)", header(one))])
def test_a_query_runs_by_itself(reader, query):
    assert reader.frame(query, **parameters(query)).width


def test_a_kept_view_stands_in_for_it_inside_other_views_until_it_is_dropped(reader):
    count = "select count(*) from gamma_4_ranked"
    with reader.keeping("gamma_wagons"):
        reader.execute("delete from temp.gamma_wagons where outcome = 'failed'")
        assert reader.execute(count) == [(8,)]
    assert reader.execute(count) == [(10,)]


@pytest.mark.parametrize("ahead", [0, 3, 100])
def test_a_page_has_its_rows_and_the_total_however_far_it_reads_ahead(annex_home, monkeypatch, ahead):
    monkeypatch.setattr(paging, "_ROWS_AHEAD", ahead)
    with Warehouse(annex_home).read() as session:
        whole = session.frame("gamma/step", step=1)
        for number in (1, 2, 4, 9):
            page = paging.read_page(session, "gamma/step", paging.Window(5, number), step=1)
            assert (page.total, page.rows.rows()) == (whole.height, whole.rows()[5 * number - 5 : 5 * number])


def test_an_analysis_on_another_core_sees_the_data_and_the_question_but_no_kept_view(reader):
    def count(session):
        return session.execute("select count(*), getvariable('last_day') from gamma_4_ranked")

    with reader.keeping("gamma_wagons"):
        reader.execute("delete from temp.gamma_wagons")
        with reader.meanwhile(count) as other:
            assert (count(reader), other.result()) == ([(0, DAY)], [(10, DAY)])
