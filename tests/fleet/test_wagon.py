import datetime as dt
import math

import pytest

from pipelines.analyses.fleet.wagon import find_wagon, wagon_card
from pipelines.analyses.parts.laws import laws_or_why_not
from pipelines.analyses.selection import Selection
from pipelines.errors import RefusalError
from tests.fleet.four_wagons import REGISTER, A, B, D
from tests.helpers import ask, load


def card(warehouse, typed, **selection):
    return ask(warehouse, wagon_card, Selection(**selection), typed, ask(warehouse, laws_or_why_not, Selection()))


def test_the_card_names_the_file_and_line_of_each_event(fleet, write):
    load(fleet, write("wagon;event_date;fault", f"{A};01.01.2023;Hot box", name="late.csv"))
    found = card(fleet, A)
    lines = [("journal.csv", 2), ("late.csv", 2), ("journal.csv", 3), ("journal.csv", 4)]
    assert found.events.select("file", "line").rows() == lines
    assert (found.facts["file"], found.facts["line"]) == ("register.csv", 2)
    assert card(fleet, A, as_of=dt.date(2023, 1, 1)).events.height == 2
    assert card(fleet, D).events.is_empty()


def test_a_wagon_not_yet_built_is_refused(fleet):
    with pytest.raises(RefusalError):
        card(fleet, A, as_of=dt.date(2021, 1, 1))


def test_a_wagon_is_found_by_a_part_of_its_number_or_refused(fleet, write):
    load(fleet, write(REGISTER[0], "50000009;01.01.2022;North;"), fleet="other")
    assert ask(fleet, find_wagon, "main", " 023 ") == B
    for typed, key in {"99999999": "unknown", "6000": "several", "50000009": "in_other_fleet"}.items():
        with pytest.raises(RefusalError) as refusal:
            ask(fleet, find_wagon, "main", typed)
        assert refusal.value.message.key == f"wagon.{key}"


def test_a_card_without_cracks_rests_on_the_published_side_frame_scaled_to_the_fleet(annex):
    card = ask(annex, wagon_card, Selection(), "60101839", ask(annex, laws_or_why_not, Selection()))
    frame = card.parts.filter(part="side_frame").row(0, named=True)
    age, scale, shape = 37, 186, 2.61  # From 5 January 2014 to 5 February 2017; the thesis's printed law.
    expected = 10 * (36.7 / scale) ** shape  # Ten wagons of about that age, and no crack among them.
    scale *= (expected + 1) ** (1 / shape)
    life = scale * ((age / scale) ** shape - math.log(0.99)) ** (1 / shape) - age
    assert (frame["age_months"], frame["residual_months"]) == pytest.approx((age, life), rel=0.01)
