import hashlib

import docx
import openpyxl
import pytest

from pipelines import __version__
from pipelines.analyses.studies.study import find_study, study_objects
from pipelines.errors import RefusalError
from pipelines.operations.records.decisions import Decision, decide_event
from pipelines.operations.records.loading import undo_load
from pipelines.operations.studies.study import save_study
from pipelines.reports.studies.documents.documents import documents_of, freeze
from tests.helpers import HEADER, SAMPLES, ask, load, refusal_of, run_json


@pytest.fixture
def study(annex):
    run_json("study", "new", "t", "--required-years", 3)
    return annex


def words(path):
    document = docx.Document(path)
    cells = (text.text for text in document.element.xpath("//w:tbl//w:t"))
    return "\n".join(
        [
            *(paragraph.text for paragraph in (*document.paragraphs, *document.sections[0].footer.paragraphs)),
            *filter(None, cells),
        ]
    ).replace("\u00a0", " ")


def numbers(warehouse):
    return dict(
        ask(warehouse, study_objects, ask(warehouse, find_study, "t")).select("wagon", "object_number").iter_rows()
    )


def test_a_study_follows_the_data_and_objects_keep_their_numbers(study, write):
    before = numbers(study)
    assert list(before) == sorted(before)
    load(study, write(HEADER, "60000007;05.01.2014;05.01.2015;70000;214"))
    assert (numbers(study), run_json("study", "show", "t")["value"]) == (before | {"60000007": 11}, 26)
    saved = ask(study, find_study, "t")
    save_study(study, saved.study.model_copy(update={"exclusions": {"60101581": "derailed"}}), "tester", saved.revision)
    assert (numbers(study)["60000007"], numbers(study)["60101839"], run_json("study", "show", "t")["wagons"]) == (
        11,
        2,
        10,
    )
    with pytest.raises(RefusalError, match="changed the study"):
        save_study(study, saved.study, "tester", saved.revision)


def test_a_closed_study_is_the_same_after_anything(study, write, tmp_path, monkeypatch):
    closed = run_json("study", "close", "t")
    run_json("report", "protocol", "--study", "t", "--out", tmp_path / "signed.docx")
    load(study, write(HEADER, "60101839;05.01.2014;05.01.2015;70000;214"))
    decide_event(study, 1, 3, Decision("Commission", "act", status="not_accounted"))
    study.corrections.write_text("code,status\n102,accounted")
    undo_load(study, 1, "tester")
    run_json("report", "protocol", "--study", "t", "--out", tmp_path / "again.docx")
    assert (tmp_path / "again.docx").read_bytes() == (tmp_path / "signed.docx").read_bytes()
    assert (run_json("study", "show", "t"), closed["value"], closed["closed"]) == (closed, 29, True)
    assert "is closed" in refusal_of(monkeypatch, "study", "draw", "t", "--date", "2015-01-01")


def test_a_study_that_needs_review_cannot_be_closed(warehouse, monkeypatch):
    load(warehouse, SAMPLES / "unknown-fault.csv")
    run_json("study", "new", "t", "--required-km", 220_000)
    assert "cannot be closed" in refusal_of(monkeypatch, "study", "close", "t")
    assert not run_json("study", "show", "t")["closed"]


def test_a_mistyped_exclusion_is_refused(annex, monkeypatch):
    assert "no such wagons: 60109460" in refusal_of(monkeypatch, "study", "new", "t", "--exclude", "60109460=lost")
    assert "exclusions.60109469" in refusal_of(monkeypatch, "study", "new", "t", "--exclude", "60109469=")


def test_the_control_group_doubles_after_a_hidden_failure_which_counts(study, monkeypatch):
    assert "0 wagons in the test have reached 6 months" in refusal_of(
        monkeypatch, "study", "draw", "t", "--date", "2014-03-01"
    )
    first = run_json("study", "draw", "t", "--date", "2014-07-06", "--seed", 7)
    assert first["wagons"] == sorted(
        sorted(numbers(study), key=lambda wagon: hashlib.sha256(f"7:{wagon}".encode()).digest())[:4]
    )
    sound = next(wagon for wagon in first["wagons"] if wagon not in ("60109469", "60101581"))
    run_json("study", "finding", "t", "--inspection", 1, "--wagon", sound, "--code", "H-2")
    assert run_json("study", "show", "t")["value"] == 26
    assert run_json("coverage")["files"][-1]["covers"] == "nothing"  # One finding says nothing of the other wagons.
    calendar = run_json("study", "inspections", "t")["calendar"]
    assert [(row["state"], row["wagons"], row["due_by"]) for row in calendar[:2]] == [
        ("late", 4, "2014-07-03"),
        ("due_now", 8, None),
    ]
    second = run_json("study", "draw", "t", "--date", "2014-07-20")
    assert (second["kind"], len(second["wagons"]), run_json("study", "inspections", "t")["next_size"]) == (
        "unscheduled",
        8,
        4,
    )


def test_the_calendar_of_a_running_test(warehouse, write):
    load(warehouse, write("wagon;build_date;mileage_date", "60000007;31.01.2020;01.09.2020"))
    run_json("study", "new", "t", "--required-years", 3)
    calendar = run_json("study", "inspections", "t")["calendar"]
    assert [(row["due_by"], row["state"]) for row in calendar] == [
        ("2020-07-31", "overdue"),
        ("2021-07-31", "planned"),
        ("2022-07-31", "planned"),
        (None, "planned"),
    ]


def test_a_studys_own_wear_limit_makes_a_hidden_failure(study, write, tmp_path):
    load(study, write("wagon;event_date;part_group;position;size", "60101839;05.01.2015;Клин;1;25"))
    run_json("study", "export", "t", "--out", tmp_path / "t.toml")
    base = (tmp_path / "t.toml").read_text(encoding="utf-8").replace("wear_limits = []\n", "")
    for is_replaceable, failed in (("false", 3), ("true", 2)):
        run_json(
            "study",
            "save",
            write(
                base,
                "[[wear_limits]]",
                'part_group = "клин"',
                "nominal_mm = 33",
                "limit_mm = 26",
                f"is_replaceable = {is_replaceable}",
            ),
        )
        assert run_json("study", "show", "t")["failed"] == failed


def test_the_protocol_of_the_worked_journal(warehouse, tmp_path):
    load(warehouse, SAMPLES / "text-stays-text.csv")
    run_json("report", "protocol", "--gamma", 90, "--required-years", 3, "--out", tmp_path / "p.docx", "--lang", "ru")
    text, document = words(tmp_path / "p.docx"), docx.Document(tmp_path / "p.docx")
    assert len([one for one in document.paragraphs if one.style.name == "Heading 2"]) == 13
    for said in (
        "Не соответствует: у 90 % вагонов наработка — 2 года",
        "строка 9",
        "исполнитель испытаний: _____",
        "<b>кузов</b>",
        "{{7*7}}",
    ):
        assert said in text
    assert f"wagonlife {__version__}; версия данных {warehouse.current().stem}" in text
    assert {tuple(sorted((round(one.page_width.mm), round(one.page_height.mm)))) for one in document.sections} == {
        (210, 297)
    }
    assert all(table._tbl.xpath("w:tr[1]/w:trPr/w:tblHeader") for table in document.tables)
    assert len(document.inline_shapes) == 1


def test_documents_are_russian_by_default(annex, tmp_path, monkeypatch):
    monkeypatch.delenv("WAGONLIFE_LANG")
    run_json("report", "selection-act", "--out", tmp_path / "a.docx")
    assert words(tmp_path / "a.docx").startswith("АКТ")


def test_every_document_of_the_demo_study_in_both_languages(demo, tmp_path):
    saved = ask(demo, find_study, "demo")
    files = ask(demo, freeze, saved)
    assert [len(inspection.wagons) for inspection in saved.study.inspections] == [4, 4, 8, 4, 4]
    for document in documents_of(saved):
        for language, label in (("ru", "смоделированные данные"), ("en", "simulated data")):
            path = tmp_path / document.file_name(language)
            path.write_bytes(files[path.name])
            if document.ending == ".xlsx":
                assert any(label in cell.value for cell in openpyxl.load_workbook(path).worksheets[-1]["A"])
            else:
                assert label in docx.Document(path).sections[0].header.paragraphs[0].text
                assert "None" not in words(path)
