"""The railway's replies and reports, on made-up files in their real layouts. The values were read from those files."""

import io
import re
import zipfile
from xml.etree import ElementTree
from xml.sax.saxutils import escape

import openpyxl
import pytest

from pipelines.intake import limits
from tests.helpers import RAILWAY, query, read, refusal_of, run_json

PLAIN, WAITING, PARTS = (
    (RAILWAY / name).read_text(encoding="utf-8") for name in ("2612-plain.txt", "2612-waiting.txt", "2730.txt")
)
REPLY = (RAILWAY / "spv4666.xml").read_text(encoding="utf-8")


def counts(answer):
    return tuple(answer[f"rows_{name}"] for name in ("added", "updated", "known", "quarantined"))


def zipped(path, members):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return path


def cards(count):
    return {f"{number}.txt": PLAIN.replace("69606903", str(69000000 + number)) for number in range(count)}


def saved_as(form, folder):
    rows = [{cell.tag: cell.text or "" for cell in row} for row in ElementTree.fromstring(REPLY)]
    path = folder / f"reply.{form.partition('-')[0]}"
    if form == "xlsx":
        book = openpyxl.Workbook()
        for cells in (list(rows[0]), *([int(v) if v.isdigit() else v for v in row.values()] for row in rows)):
            book.active.append(cells)
        book.save(path)
    else:
        texts = {
            "csv": "\n".join(";".join(cells) for cells in (rows[0], *(row.values() for row in rows))),
            "xml-one-line": "".join(line.strip() for line in REPLY.splitlines()),
            "xml-envelope": f'<?xml version="1.0"?><s:Body xmlns:s="urn:s" xmlns="urn:r">{REPLY}</s:Body>',
        }
        path.write_text(texts.get(form, REPLY), encoding="utf-16" if form == "xml-utf16" else "utf-8")
    return path


@pytest.mark.parametrize("form", ["xml", "xml-one-line", "xml-envelope", "xml-utf16", "csv", "xlsx"])
def test_a_reply_however_it_is_saved(warehouse, tmp_path, form):
    assert counts(run_json("load", saved_as(form, tmp_path))) == (5, 0, 0, 0)
    assert query(warehouse, "select count(*), count(build_date) from wagons") == [(5, 4)]
    assert query(warehouse, "select is_done, count(*) from planned_repairs group by 1 order by 1") == [
        (False, 1),
        (True, 2),
    ]
    assert query(warehouse, "select count(*), count(progress) from stops where not is_planned") == [(2, 1)]
    assert query(warehouse, "select covers, last_date::varchar from loads") == [("latest", "2024-03-10")]


@pytest.mark.parametrize("names", [("spv4666", "spv4666-later"), ("spv4666-later", "spv4666")])
def test_two_snapshots_in_either_order(warehouse, names):
    later = [run_json("load", RAILWAY / f"{name}.xml") for name in names][1]
    assert counts(later) == ((1, 1, 3, 0) if names[0] == "spv4666" else (1, 0, 4, 0))
    assert "undo" not in " ".join(later["notices"])
    assert query(warehouse, "select count(*) from events") == [(6,)]
    assert run_json("wagon", "69610335")["events"][0]["release_date"] == "2024-03-21"
    run_json("undo", names.index("spv4666-later") + 1)
    (stop,) = run_json("wagon", "69610335")["events"]
    assert (stop["release_date"], stop["progress"]) == (None, "waiting")


def test_a_row_of_a_long_reply_is_traced_to_its_own_line(warehouse, write):
    row = REPLY.split("<row>")[1].partition("</row>")[0]
    rows = "".join(f"<row>{row.replace('69592947', str(69000000 + n))}</row>\n" for n in range(2000))
    path = write(f"<referenceSPV4666>\n{rows}</referenceSPV4666>", name="long.xml")
    run_json("load", path, "--snapshot")
    lines = path.read_text(encoding="utf-8").splitlines()
    line = run_json("wagon", "69001999")["events"][0]["line"]
    assert line > 65_536
    assert "69001999" in lines[line - 1] + lines[line]


def test_mileage_readings(warehouse):
    run_json("load", RAILWAY / "spv4664.xml")
    running, stored = run_json("wagon", "69733707"), run_json("wagon", "69592228")
    assert (running["events"], running["mileage"]["since_km"], running["next_repair"]["km_left"]) == (
        [],
        57_443,
        102_557,
    )
    assert (stored["next_repair"]["km_left"], stored["mileage"]["is_out_of_service"]) == (None, True)
    assert run_json("overview")["figures"]["per_wagon_year"]["value"] is None


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "cp1251", "cp866", "utf-16"])
def test_cards_in_any_code_page(warehouse, tmp_path, encoding):
    for name, text in (("a.txt", PLAIN), ("b.txt", WAITING)):
        (tmp_path / name).write_bytes(text.replace("\n", "\r\n").encode(encoding))
    run_json("load", tmp_path / "a.txt", tmp_path / "b.txt")
    plain, waiting = run_json("wagon", "69606903"), run_json("wagon", "69217412")
    assert [(one["event_date"], one["wording"], one["file"], one["line"]) for one in plain["events"]] == [
        ("2017-01-15", "КР", "a.txt", 9),
        ("2022-09-15", "ДР", "a.txt", 10),
        ("2023-04-25", "107; 912 · ТР-2", "a.txt", 11),
    ]
    assert (plain["mileage"]["since_km"], plain["next_repair"]) == (28_334, {"date": "2025-09-15", "km_left": 131_666})
    assert [one["progress"] for one in waiting["events"]] == ["ended"] * 3 + ["waiting"]
    assert (waiting["mileage"]["since_km"], waiting["next_repair"]["date"]) == (149_435, "2023-07-19")
    assert waiting["due"]["diagnosed_date"] == "2020-07-18"  # The depot repair of 2023 never began.
    assert query(warehouse, "select wagon, maker from wagons order by 1") == [
        ("69217412", "Условный ВСЗ"),
        ("69606903", "Условный ВСЗ"),
    ]
    assert "Образец".encode() not in warehouse.current().read_bytes()


def test_cards_joined_into_one_file(warehouse, write):
    run_json("load", write(PLAIN + WAITING, name="all.txt"))
    assert query(warehouse, "select wagon, count(*) from events group by 1 order by 1") == [
        ("69217412", 4),
        ("69606903", 3),
    ]


def test_a_stop_that_a_snapshot_and_a_card_both_tell_of_counts_once(warehouse, write):
    """The reply dates it by the withdrawal, and the card by the repair."""
    card = (
        PLAIN.replace("69606903", "69733707").replace("25   Апреля  2023", "02 Февраля 2024").replace("107 -", "102 -")
    )
    run_json("load", write(card), RAILWAY / "spv4666.xml")
    assert [one["event_date"] for one in run_json("wagon", "69733707")["events"]][2:] == ["2024-01-30"]


def test_a_later_card_ends_the_stop_that_an_earlier_one_left_open(warehouse, write):
    lines = [line for line in WAITING.splitlines() if "Забракован" not in line and "с неисправностью" not in line]
    later = "\n".join(lines).replace("18     Июля  2020", "20 Августа 2023").replace("14 МАРТА", "21 МАРТА")
    run_json("load", write(later), write(WAITING))
    last = run_json("wagon", "69217412")["events"][-1]
    assert (last["event_date"], last["release_date"], last["progress"]) == ("2023-07-24", "2023-08-20", None)


@pytest.mark.parametrize("name", ["2730.txt", "2730.zip"])
def test_the_parts_under_a_wagon(name):
    run_json("load", RAILWAY / name)
    card = run_json("wagon", "69691871")
    parts = [(one["part"], one["serial"], one["maker"], one["made_date"][:4]) for one in card["parts"]]
    assert [part for part, *_ in parts] == ["bolster"] * 2 + ["side_frame"] * 4 + ["wheel"] * 4
    assert {("side_frame", "273509", "0092", "1993"), ("wheel", "273509", "0095", "1997")} < set(parts)
    sizes = {
        group: sorted(one["size_mm"] for one in card["sizes"] if group in one["part_group"])
        for group in ("обода", "гребня")
    }
    assert sizes == {"обода": [39, 50, 53, 55, 57, 59, 61, 65], "гребня": [26, 29, 29, 29, 30, 32, 32, 32]}


def test_a_later_report_replaces_the_part_in_that_place(write):
    run_json("load", write(PARTS.replace("54749", "11111").replace("Mar 14", "Apr 14")))
    run_json("load", RAILWAY / "2730.txt")
    frames = [one["serial"] for one in run_json("wagon", "69691871")["parts"] if one["part"] == "side_frame"]
    assert sorted(frames) == ["11111", "169134", "228132", "273509"]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (PLAIN.partition("Текущий")[0], "line 10: The report is cut short"),
        (PLAIN.replace("25   Апреля", "31 Апреля"), "line 11"),
        (PLAIN.replace("Текущий ТР2", "Особый"), "line 11"),
        (PARTS.partition("ДАННЫЕ ПО ТЕЛЕЖКЕ №  2")[0], "ДАННЫЕ ПО ТЕЛЕЖКЕ № 2"),
        (PARTS.replace("1993                  2007", "1993"), "“ГОД ИЗГОТОВЛЕНИЯ” is missing"),
        ("ГВЦ МПС Справка 2733. Сведения\nНОМЕР ВАГОНА 69691871", "the railway's report 2733"),
        ("%PDF-1.7", "this is a PDF"),
        ("<html><body>Hello</body></html>", "web page"),
        ('[{"wagon": 1}]', "JSON"),
        ("Dear colleague,\nthe journal follows tomorrow.\nYours", "neither a table"),
        ("<orders><row><a>1</a></row></orders>", "XML with the root “orders”"),
        ("<referenceSPV4666/>", "no rows"),
        (REPLY[:3000], "damaged or cut short"),
        ('<!DOCTYPE r [<!ENTITY a "1">]>' + REPLY.replace("69592947", "&a;"), "declares a document type"),
    ],
    ids=lambda value: value[:12].encode("ascii", "ignore").decode(),
)
def test_a_file_of_no_known_form_is_refused_as_what_it_is(monkeypatch, write, text, words):
    said = refusal_of(monkeypatch, "load", write(text, name="given.txt"))
    assert "given.txt" in said
    assert words in said


@pytest.mark.parametrize("way", ["folder", "zip", "files", "inbox"])
def test_many_reports_are_one_entry_with_one_undo(warehouse, tmp_path, way):
    members = cards(40) | {"parts.txt": PARTS, "other.txt": "ИВЦ ЖА СПРАВКА 2651.", "cut.txt": WAITING[:600]}
    folder = warehouse.home / "inbox" / "main" if way == "inbox" else tmp_path / "cards"
    folder.mkdir(parents=True)
    for name, text in members.items():
        (folder / name).write_text(text, encoding="utf-8")
    given = {"folder": [folder], "zip": [zipped(tmp_path / "cards.zip", members)], "files": sorted(folder.iterdir())}
    answer = run_json("load", *given[way]) if way in given else run_json("refresh")
    (summary,) = answer["files"]
    assert counts(answer) == (40 * 3 + 10 + 16, 0, 0, 1)
    assert summary["quarantined"][0]["file"].endswith("cut.txt")
    assert "other.txt" in " ".join(summary["notes"])
    event = run_json("wagon", "69000039")["events"][2]
    assert (event["file"].rpartition("/")[2], event["line"]) == ("39.txt", 11)
    (entry,) = run_json("history")["loads"]
    run_json("undo", entry["load_id"])
    assert query(warehouse, "select count(*) from wagons union all select count(*) from stg_parts") == [(0,), (0,)]


def test_a_rejected_card_leaves_quarantine_when_it_comes_again(warehouse, write):
    run_json("load", write(PLAIN), write(WAITING[:600]))
    assert query(warehouse, "select count(*) from open_quarantine") == [(1,)]
    run_json("load", write(WAITING))
    assert query(warehouse, "select count(*) from open_quarantine") == [(0,)]


def test_cards_never_conform(monkeypatch, tmp_path):
    run_json("load", zipped(tmp_path / "cards.zip", cards(15)))
    for indicator in ("first", "between"):
        said = refusal_of(monkeypatch, "gamma", "--indicator", indicator, "--required-years", 3)
        assert "do not cover any wagon's period" in said


def test_the_limits_on_a_zip(monkeypatch, tmp_path):
    def nested(depth):
        inner = PLAIN if depth == 1 else nested(depth - 1).getvalue()
        return zipped(io.BytesIO(), {"inner": inner})

    for depth in (2, 3):
        (tmp_path / f"{depth}.zip").write_bytes(nested(depth).getvalue())
    assert run_json("load", tmp_path / "2.zip")["rows_added"] == 3
    assert "deeper than the limit of 2" in refusal_of(monkeypatch, "load", tmp_path / "3.zip")
    monkeypatch.setattr(limits, "ZIP_MEMBERS", 9)
    assert "limit of 9 zipped files" in refusal_of(monkeypatch, "load", zipped(tmp_path / "many.zip", cards(10)))
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 1 << 20)
    assert "limit of 1 MB" in refusal_of(monkeypatch, "load", zipped(tmp_path / "big.zip", {"a": " " * (2 << 20)}))


def test_a_zips_names_lead_nowhere(tmp_path):
    (tmp_path / "in").mkdir()
    assert run_json("load", zipped(tmp_path / "in" / "a.zip", {"../../out.xml": REPLY}))["rows_added"] == 5
    assert not list(tmp_path.parent.rglob("out.xml"))


@pytest.mark.parametrize(
    "line", ["107 - Выщербина, 205 - Трещина", "107  Выщербина более 150 мм\n 205 Трещина", "107, 205"]
)
def test_every_fault_of_a_card_is_read(write, line):
    run_json("load", write(PLAIN.replace("107 - Выщербина", line)))
    assert run_json("wagon", "69606903")["events"][2]["wording"] == "107; 205; 912 · ТР-2"


WRAPPED = (RAILWAY / "spv4664-wrapped.xml").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    "text",
    [WRAPPED, f"<Envelope><Body><GetBlockResponse><Text>{escape(WRAPPED)}</Text></GetBlockResponse></Body></Envelope>"],
)
def test_a_reply_inside_its_envelope_keeps_its_rows_and_their_lines(write, text):
    wrapped, bare = read(write(text, name="wrapped.xml")).frame, read(RAILWAY / "spv4664.xml").frame
    assert wrapped.drop("line").equals(bare.drop("line"))
    assert wrapped["line"].to_list() == [
        number for number, line in enumerate(text.split("\n"), 1) if re.search("(<|&lt;)row", line)
    ]


def test_an_envelope_with_an_error_names_it(monkeypatch, write):
    path = write("<GetInformReply><ASOUPReply/><ErrObj>Нет доступа</ErrObj></GetInformReply>", name="reply.xml")
    assert "Its error: Нет доступа" in refusal_of(monkeypatch, "load", path)


def test_a_wrapped_reply_may_declare_no_entity(monkeypatch, write):
    inner = '<!DOCTYPE a [<!ENTITY b "c">]><referenceSPV4664/>'
    path = write(f"<GetInformReply><ASOUPReply>{escape(inner)}</ASOUPReply></GetInformReply>", name="reply.xml")
    assert "declares a document type" in refusal_of(monkeypatch, "load", path)
