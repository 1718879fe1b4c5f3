"""What the records say of a wagon now: its next repair, its mileage, its service life, and whether it stands."""

import pytest

from tests.helpers import PRESET, run, run_json

REPLY = "NOM_VAG;DATE_POST;KOD_PL_REM;DATE_PL_REM;KOD_VRAB;NEIS1;DATE_NEISP;DATE_NACH_REM;DATE_VIVOD;DATE_ZAP"


def reply_row(wagon, kind, date, withdrawn="10.01.2023", released="20.01.2023"):
    return f"{wagon};01.01.2020;{kind};{date};1;570;{withdrawn};{withdrawn};{released};01.06.2024"


def alerts():
    return " ".join(one["text"] for one in run_json("overview")["attention"])


def test_the_end_of_a_service_life_is_no_repair_and_costs_nothing(write):
    rows = [reply_row(f"6000001{n}", 8, f"01.0{n + 1}.2025") for n in range(3)]
    rows += [reply_row("60000020", 1, "01.03.2025"), reply_row("60000021", 8, "01.03.2030")]
    run_json("load", write(REPLY, *rows))
    forecast = run_json("forecast")
    assert (forecast["planned_repairs"]["expected"], forecast["retirements"]) == (pytest.approx(1), 3)
    assert [month["retirements"] for month in forecast["months"][6:10]] == [1, 1, 1, 0]
    card = run_json("wagon", "60000010")
    assert (card["next_repair"]["date"], card["service_life_end"]) == (None, "2025-01-01")


def test_a_repair_whose_date_is_past_does_not_come_in_time(write):
    run_json("load", write(REPLY, reply_row("60000015", 1, "01.02.2024"), reply_row("60000023", 1, "01.07.2024")))
    actions = {row["wagon"]: row["action"] for row in run_json("due", "--risk", 0.2, *PRESET)["first"]}
    assert actions == {"60000015": "repair_now", "60000023": "at_repair"}
    assert "was due on 2024-02-01" in run("wagon", "60000015", "--risk", 0.2).stdout


def test_standing_wagons_are_still_named_after_a_later_mileage_file(write):
    rows = [reply_row(f"6000001{n}", 1, "01.07.2026", "01.03.2024", "") for n in range(3)]
    run_json("load", write(REPLY, *rows, reply_row("60000020", 1, "01.07.2026")))
    assert "By 2024-06-01, 3 wagons had been in repair" in alerts()
    readings = ["60000010;01.12.2024;5000;0", "60000011;01.12.2024;5000;1", "60000020;01.12.2024;5000;0"]
    run_json("load", write("NOM_VAG;DATE_OP;OSTATOK;PPV_NRP", *readings))
    assert "By 2024-06-01, 2 wagons had been in repair" in alerts()  # The first is known to be working again.


def test_a_card_gives_the_mileage_that_a_journal_row_has(write):
    header = "wagon;build_date;event_date;fault;gr_probeg;por_probeg"
    run_json("load", write(header, "60000015;01.01.2020;05.03.2023;102;60000;30500"))
    assert run_json("wagon", "60000015")["mileage"]["since_km"] == 90_500
    assert "needs mileage" not in run("wagon", "60000015").stdout


@pytest.mark.parametrize("codes", [None, range(1, 13)], ids=["no covered time", "unknown codes"])
def test_nobody_is_overdue_by_a_law_that_the_records_could_not_test(write, codes):
    wagons = [f"600000{n:02}" for n in range(12)]
    files = [write("wagon;build_date;last_repair_date", *(f"{wagon};01.01.1990;01.02.2024" for wagon in wagons))]
    if codes:
        rows = [f"{wagon};{code:02}.06.2024;{code}" for wagon, code in zip(wagons, codes, strict=True)]
        files.append(write("wagon;event_date;NEIS1", *rows))
    run_json("load", *files)
    due = run_json("due", "--as-of", "2024-06-12")
    assert (due["overdue"], due["wagons"], due["unknown"]) == (0, 0, 12)
    assert run_json("wagon", wagons[0])["due"] is None
    assert "verdue" not in alerts()
    assert run_json("due", "--as-of", "2024-06-12", *PRESET)["overdue"] == 12


def test_km_since_repair_follow_from_two_mileages_since_build(write):
    """Each has run 158,000 km since its repair, so 2,000 km are left: one by the journal, one by the register."""
    register = ["60000015;01.01.2022;160000;;", "60000023;01.01.2022;160000;249000;20.11.2025"]
    journal = ["60000015;01.06.2024;ДР;100000", "60000015;20.11.2025;102;258000", "60000023;01.06.2024;ДР;91000"]
    run_json(
        "load",
        write("wagon;build_date;limit_km;mileage_km;mileage_date", *register),
        write("wagon;event_date;fault;mileage_km", *journal),
    )
    for wagon in ("60000015", "60000023"):
        card = run_json("wagon", wagon)
        assert (card["mileage"]["since_km"], card["next_repair"]["date"]) == (158_000, "2025-11-20")


def test_a_wagon_whose_life_has_ended_is_not_sent_to_a_repair(write):
    register = write("wagon;build_date;limit_km;service_life_end", "60000015;01.01.2004;160000;01.12.2025")
    run_json(
        "load", register, write("wagon;event_date;fault;mileage_since_repair_km", "60000015;10.11.2025;102;159000")
    )
    assert run_json("wagon", "60000015")["next_repair"]["date"] == "2025-11-10"
    run_json("load", write("wagon;build_date;event_date;fault", "60000023;01.01.2020;31.12.2025;102"))
    assert run_json("wagon", "60000015")["next_repair"]["date"] is None


def test_a_wagon_in_its_last_cycle_does_not_lack_a_date(write):
    run_json("load", write(REPLY, reply_row("60000020", 1, "01.03.2025"), reply_row("60000021", 8, "01.03.2026")))
    assert "no date for a planned repair" not in " ".join(run_json("work")["notices"])


def test_the_list_says_that_a_wagon_is_in_repair_already(write):
    run_json(
        "load", write(REPLY, reply_row("60000020", 1, "05.06.2024", "28.05.2024", "").replace(";1;570;", ";4;102;"))
    )
    assert "withdrawn for repair on 2024-05-28" in " ".join(run("work", "--reason", "planned_repair").stdout.split())


@pytest.mark.parametrize(
    ("rows", "since_km"),
    [
        (["10.01.2023;102;60000", "30.11.2025;102;165000"], 165_000),
        (["01.06.2024;ДР;", "05.06.2024;ДР;200000", "30.11.2025;102;358000"], 158_000),
        (["01.05.2024;102;195000", "01.06.2024;ДР;20000", "30.11.2025;102;240000"], None),
    ],
    ids=["no repair yet", "a repair recorded twice", "a repair that lost a digit"],
)
def test_a_mileage_since_build_counts_from_the_start_of_the_cycle(write, rows, since_km):
    journal = write("wagon;event_date;fault;mileage_km", *(f"60000015;{row}" for row in rows))
    run_json("load", write("wagon;build_date;limit_km", "60000015;01.01.2022;160000"), journal, "--from", "build")
    assert (run_json("wagon", "60000015")["mileage"] or {}).get("since_km") == since_km


def test_a_count_that_falls_does_not_take_a_wagon_off_the_list(write):
    rows = ["60000015;01.11.2025;102;159000", "60000015;20.11.2025;102;15900"]
    register = write("wagon;build_date;limit_km", "60000015;01.01.2024;160000")
    run_json("load", register, write("wagon;event_date;fault;mileage_since_repair_km", *rows))
    assert [task["wagon"] for task in run_json("work", "--reason", "planned_repair")["tasks"]] == ["60000015"]
