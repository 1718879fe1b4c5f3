"""The usual encodings are told from the bytes. A rarer one must be named, and is never garbled in silence."""

import pytest

from pipelines.errors import RefusalError
from pipelines.intake.containers.folders import Member
from pipelines.intake.railway.text import report_encoding
from tests.helpers import ANNEX, ANNEX_LINES, HEADER, SAMPLES, english, load, read

CODED = "60109469;;05.08.2015;;102"


def faults(path, **choices):
    return read(path, **choices).frame["fault"].to_list()


@pytest.mark.parametrize("encoding", ["koi8-r", "mac-cyrillic", "iso8859-5"])
def test_a_rare_code_page_is_asked_for(write, encoding):
    path = write(*ANNEX_LINES, encoding=encoding)
    with pytest.raises(RefusalError, match=r"line 1: none of the Russian headings is known.*--encoding"):
        read(path)
    assert faults(path, encoding=encoding) == faults(ANNEX)


def test_a_rare_code_page_under_latin_headings_draws_warnings(warehouse, write):
    made = load(warehouse, write(HEADER, "60109469;03.01.2014;05.08.2015;;Тонкий гребень", encoding="koi8-r"))
    assert "not in the catalogue" in english(made.warnings)
    assert "the file needs another encoding" in english(made.notes)


def test_unknown_headings_in_a_usual_code_page_can_be_mapped(write):
    path = write("Борт;Когда;Беда", "60109469;05.08.2015;Ползун", encoding="cp1251")
    with pytest.raises(RefusalError, match=r"“Борт”.*--column"):
        read(path)
    assert faults(path, columns={"Борт": "wagon", "Когда": "event_date", "Беда": "fault"}) == ["Ползун"]


@pytest.mark.parametrize("encoding", ["utf-8", "cp1251", "cp866"])
@pytest.mark.parametrize("coded_rows", [1000, 20_000])
def test_the_first_russian_word_may_come_late(write, encoding, coded_rows):
    path = write(HEADER, *[CODED] * coded_rows, "60109469;;06.08.2015;;Тонкий гребень", encoding=encoding)
    assert faults(path)[-1] == "Тонкий гребень"


@pytest.mark.parametrize(("first", "second"), [("cp1251", "cp866"), ("cp866", "cp1251"), ("cp1251", "utf-8")])
def test_a_line_of_another_export_is_refused(tmp_path, first, second):
    content = "\n".join(ANNEX_LINES).encode(first) + "\n60109469;;06.08.2015;;Тонкий гребень\n".encode(second)
    (tmp_path / "j.csv").write_bytes(content)
    with pytest.raises(RefusalError, match=r"line 18: .* is garbled"):
        read(tmp_path / "j.csv")


def test_a_report_in_a_rare_code_page_is_known_once_that_is_named():
    text = (SAMPLES / "railway" / "2612-plain.txt").read_text(encoding="utf-8")
    assert report_encoding(Member("a.txt", text.encode("koi8-r")), "koi8-r") == "koi8-r"
