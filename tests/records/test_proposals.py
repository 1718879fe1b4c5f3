"""The rules that propose a statement and the checks on it, on made-up counts. Days are numbers."""

import numpy as np
import pytest

from pipelines.methods.records import checks
from pipelines.methods.records.calendar import ALL_DAYS, Calendar, daily, runs_of
from pipelines.methods.records.proposals import File, OtherRecords, find_branches, propose
from pipelines.methods.records.statements import Group, Question, Statement, covered_days

BUILT, YEAR, NONE = 20_000, 365, np.zeros(ALL_DAYS)


def calendar_of(*busy, built=BUILT, repairs=NONE):
    """100 wagons. Each of `busy` is a first day, a last day, and the days between uncouplings."""
    stops = NONE.copy()
    for first, last, step in busy:
        stops[first : last + 1 : step] = 1
    return Calendar(100.0 * (np.arange(ALL_DAYS) >= built), stops, stops, repairs, NONE, NONE)


def file_of(number, first, last, covers="all", wagons=(), **stated):
    return File(number, covers, first, last, np.array(wagons, dtype=int), **stated)


def proposed(files, calendar=None, entries=(BUILT,) * 100, **others):
    found = propose(files, {}, {0: calendar or calendar_of()}, {0: np.array(entries, float)}, OtherRecords(**others))
    return {one.load_id: (one.first_day, one.last_day) for one in found}


def test_days_are_counted_and_cut_into_runs():
    assert daily(np.array([1.0, 3]), np.array([3, np.nan]))[:6].tolist() == [0, 1, 1, 2, 1, 1]
    assert runs_of(np.array([1, 1, 0, 0, 1], bool)) == [(0, 1), (4, 4)]


@pytest.mark.parametrize(
    ("silent_days", "step", "is_from_build"),
    [(30, 3, True), (2 * YEAR, 3, False), (2 * YEAR, 120, True), (6 * YEAR, 120, False)],
    ids=["busy from the start", "busy after two silent years", "too sparse to tell", "older than any cycle"],
)
def test_a_journal_is_from_build_unless_its_silence_is_beyond_belief(silent_days, step, is_from_build):
    first, last = BUILT + silent_days, BUILT + silent_days + 3 * YEAR
    start = proposed([file_of(1, first, last)], calendar_of((first, last, step)))[1][0]
    assert start == (0 if is_from_build else first)


def test_uncouplings_that_begin_slowly_are_no_late_start():
    first = BUILT + 300
    calendar = calendar_of((first, first + 80, 40), (first + 81, first + 900, 1))
    assert proposed([file_of(1, first, first + 900)], calendar)[1][0] == 0


def test_one_old_wagon_loses_only_its_own_past():
    entries = [BUILT - 10 * YEAR, *[BUILT] * 10]
    assert proposed([file_of(1, BUILT + YEAR, BUILT + 3 * YEAR)], entries=entries)[1][0] == BUILT


def test_weekly_files_continue_one_another_in_whatever_order_they_came():
    files = [file_of(1, 20_117, 20_120), file_of(2, 20_010, 20_105), file_of(3, 20_109, 20_112)]
    assert proposed(files) == {2: (0, 20_105), 3: (20_106, 20_112), 1: (20_113, 20_120)}


def test_a_later_file_does_not_take_back_what_a_person_stated():
    files = [file_of(1, 20_010, 20_500, stated_from=20_200), file_of(2, 20_010, 20_507)]
    assert proposed(files)[2] == (20_200, 20_507)
    files = [file_of(1, 20_010, 20_100), file_of(2, 20_102, 20_106, "nothing"), file_of(3, 20_109, 20_112)]
    assert proposed(files)[3] == (20_107, 20_112)


@pytest.mark.parametrize(("step", "reaches"), [(300, 21_300), (30, 21_060), (2, 21_000)])
def test_a_journal_reaches_later_records_only_if_it_could_be_silent_so_long(step, reaches):
    calendar = calendar_of((20_100, 21_000, step))
    found = proposed([file_of(1, 20_100, 21_000)], calendar, nearby=[21_060, 21_200], readings=[21_300])
    assert found[1][1] == reaches


def test_files_of_one_time_and_other_wagons_are_branches_and_weekly_files_are_not():
    north, south = file_of(1, 100, 2000, wagons=range(40)), file_of(2, 900, 2000, wagons=range(40, 100))
    weeks = [file_of(3, 2001, 2007, wagons=[50, 60, 110]), file_of(4, 2008, 2014, wagons=[1, 70])]
    of_file, of_wagon = find_branches([north, south, *weeks], 120)
    assert (of_file, of_wagon[[0, 50, 110, 119]].tolist()) == ({1: 1, 2: 2, 3: 2, 4: 0}, [1, 2, 2, 0])
    weeks = [file_of(week, 7 * week, 7 * week + 8, wagons=range(10 * week, 10 * week + 10)) for week in range(1, 11)]
    assert set(find_branches(weeks, 120)[0].values()) == {0}


def test_a_wagon_of_no_known_branch_gets_the_days_that_all_branches_cover():
    groups = [Group(0, set()), Group(1, set()), Group(2, {3})]
    said = [Statement(1, "all", 0, 50, "branch", 1), Statement(2, "all", 30, 60, "branch", 2)]
    said.append(Statement(3, "all", 10, 20, "named", 0))
    found = [runs_of(days) for days in covered_days(groups, said, "all")]
    assert found == [[(30, 50)], [(0, 50)], [(10, 20), (30, 60)]]


def asked(calendar, last, file_ends=()):
    found = checks.check_days(calendar, np.arange(ALL_DAYS) <= last, set(file_ends))
    return [(one.kind, one.first_day, one.last_day) for one in found]


def test_a_gap_is_named_to_the_day_and_a_sparse_journal_has_none():
    assert asked(calendar_of((20_000, 20_400, 2), (20_700, 21_000, 2)), 21_000) == [("gap", 20_401, 20_699)]
    assert asked(calendar_of((20_000, 20_400, 50), (20_700, 21_000, 50)), 21_000) == []


def test_a_silent_week_is_a_holiday_inside_a_file_and_a_lost_file_between_two():
    calendar = calendar_of((20_000, 20_400, 1), (20_408, 21_000, 1))
    calendar.uncouplings[:] *= 4
    assert (asked(calendar, 21_000), asked(calendar, 21_000, [20_400])) == ([], [("gap", 20_401, 20_407)])


def test_a_fall_in_the_last_weeks_is_late_records_unless_the_wagons_have_just_been_repaired():
    busy = (20_000, 20_944, 1), (20_950, 21_000, 5)
    assert asked(calendar_of(*busy), 21_000) == [("late_records", 20_945, 21_000)]
    repairs = daily(np.array([20_900.0]), np.array([20_999.0]))
    assert asked(calendar_of(*busy, repairs=repairs), 21_000) == []


def wagons_of(rows, end=BUILT + 5 * YEAR):
    """Each row is a wagon's ages at its first stop, its repair and its last stop."""
    first, repair, last = BUILT + np.array(rows, float).T
    same, never = np.ones(len(rows)), np.full(len(rows), np.nan)
    return checks.Wagons(
        BUILT * same, BUILT * same, end * same, never, first, last, repair, never, repair, same < 0, same
    )


def test_a_wagon_has_missed_its_repair_half_a_year_after_its_peers_went():
    peers, nan = [(300, 1090 + day, 1500) for day in range(30)], np.nan
    others = [(nan, nan, nan), (200, nan, 400), (200, nan, 1200), (1400, nan, 1700)]
    found = {
        one.kind: (one.wagons.tolist(), one.first_day - BUILT, one.last_day - BUILT)
        for one in checks.missed_repairs(wagons_of(peers + others))
    }
    assert found == {"unheard_of": ([30], 0, 1825), "fell_silent": ([31], 401, 1825), "appeared_late": ([33], 0, 1400)}
    assert list(checks.missed_repairs(wagons_of(peers + others[:2], end=BUILT + 1119 + 182))) == []


def test_the_missing_share_by_hand():
    """Of 1,000 wagons 580 are silent, and 80 of 200 witnesses: (0.58 − 0.4) / (1 − 0.4) = 0.3."""
    place = np.arange(1000)
    assert checks._missing_share((place < 80) | (place >= 500), place < 200) == (pytest.approx(0.3), True)
    assert checks._missing_share(place % 5 < 2, place < 200) == (0, False)


def test_an_answer_follows_its_question_as_new_files_move_it():
    answer = checks.Answer("left", 0, 1000, 1456, "complete")
    assert [answer.settles(Question("left", 1000, last)) for last in (1463, 2000)] == [True, False]
    assert not answer.settles(Question("gap", 1000, 1456))


def test_a_year_between_two_files_is_asked_about_even_in_a_sparse_journal():
    calendar = calendar_of((20_000, 20_400, 40), (20_800, 21_200, 40))
    assert (asked(calendar, 21_200), asked(calendar, 21_200, [20_400])) == ([], [("gap", 20_401, 20_799)])


@pytest.mark.parametrize(("silent_days", "is_from_build"), [(60, True), (YEAR, False)])
def test_a_branch_begins_late_if_the_other_was_busy_before_it(silent_days, is_from_build):
    """Equal branches, and an uncoupling in 20 days: three in a row fall to one by chance, but not eighteen."""
    first, last = BUILT + silent_days, BUILT + 3 * YEAR
    north, south = calendar_of((BUILT, last, 20)), calendar_of((first, last, 20))
    whole = Calendar(*(one + other for one, other in zip(vars(north).values(), vars(south).values(), strict=True)))
    files, entries = [file_of(1, BUILT, last), file_of(2, first, last)], np.full(100, float(BUILT))
    found = propose(files, {1: 1, 2: 2}, {0: whole, 1: north, 2: south}, {1: entries, 2: entries}, OtherRecords())
    assert [one.first_day for one in found] == [0, 0 if is_from_build else first]
