import polars as pl

from pipelines.analyses.selection import filter_options
from pipelines.simulation.fleet import wagon_numbers
from pipelines.warehouse.names import spelled_as
from tests.helpers import ask, load, run_json


def test_a_name_is_the_same_in_any_case_quotes_spacing_or_look_alike_letters():
    known = ["Бежица", "ВЧДр-12", "ВЧДр 1/2", "5", "50", "Алтай", "Tatravagónka"]
    typed = {
        **dict.fromkeys(["БЕЖИЦА", "«бежица»", ' "Бежица" ', "Бeжицa", "БEЖИЦA", "Бе\u00adжица"], "Бежица"),
        **dict.fromkeys(["вчдр 12", "BЧДP№12", "ВЧДр\u00a0–\u00a0012"], "ВЧДр-12"),
        **{"вчдр 1-2": "ВЧДр 1/2", "0005": "5", "Алтаи\u0306": "Алтай", "TATRAVAGÓNKA": "Tatravagónka"},
        **dict.fromkeys(["ОАО «Алтай»", "Алтай, OOO", "Акционерное общество Алтай", "Алтай JSC"], "Алтай"),
        **dict.fromkeys(["Бежица-2", "500", "", None], None),
    }
    assert spelled_as(pl.Series(list(typed)), known).to_list() == list(typed.values())


def test_filters_and_groups_take_every_spelling_and_show_the_commonest(warehouse, write):
    wagons = wagon_numbers(6_000_000, 4)
    makers, depots = ["АЛТАЙ", "Алтай", "Алтай", "Урал"], ["«ВЧДР 7»", "ВЧДр-7", "ВЧДр-7", "BЧДp 7"]
    register = [f"{wagon};01.01.2020;{maker}" for wagon, maker in zip(wagons, makers, strict=True)]
    journal = [f"{wagon};01.03.2021;03.03.2021;102;{depot}" for wagon, depot in zip(wagons, depots, strict=True)]
    load(
        warehouse,
        write("wagon;build_date;maker", *register),
        write("wagon;event_date;release_date;fault;depot", *journal, f"{wagons[0]};01.06.2021;;102;"),
    )
    assert ask(warehouse, filter_options, "main")["maker"] == ["Алтай", "Урал"]
    assert [row["maker"] for row in run_json("due", "--maker", "«aлтай»")["due"]] == ["Алтай"] * 3
    with warehouse.read() as session, session.asking(last_day="2021-06-01"):
        assert session.frame("fleet/overview_depots").select("depot", "uncouplings").rows() == [("ВЧДр-7", 4)]
        assert session.frame("fleet/overview_wagons", by="depot", name="ВЧДр-7").height == 4


def test_models_match_as_makers_do_and_a_placeholder_is_a_blank(warehouse, write):
    models = ["12-9853", "12-9853", "12–9853", "12 9853", "12\u20119853", "12-9853.", "12-9853-01"]
    blanks = ["не указан", "Не указана", "нет данных", "?", "неизвестно", "н/д", "-"]
    names = [*((model, "Алтай") for model in models), *zip(blanks, blanks, strict=True)]
    wagons = zip(wagon_numbers(6_000_000, len(names)), names, strict=True)
    rows = (f"{wagon};01.01.2020;01.03.2021;102;{model};{maker}" for wagon, (model, maker) in wagons)
    load(warehouse, write("wagon;build_date;event_date;fault;model;maker", *rows))
    options = ask(warehouse, filter_options, "main")
    assert (options["model"], options["maker"]) == (["12-9853", "12-9853-01"], ["Алтай"])
    answer = run_json("gamma", "--required-years", 3, "--model", "12 9853")
    assert answer["wagons"] == 6
    assert "7 wagons are left out, as the maker or model is not on record." in answer["notices"]
