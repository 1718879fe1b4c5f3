"""What a fleet's records cover: from the statements, through the questions about them, to each wagon's spans.

The rules are in `pipelines/methods/records`. This file gives them their counts and stores what they find.
"""

from dataclasses import fields

import numpy as np
import polars as pl

from pipelines.methods.records import checks, proposals
from pipelines.methods.records.calendar import DAY_ZERO, QUARTER, Calendar, Days, daily, runs_of
from pipelines.methods.records.ending import records_end
from pipelines.methods.records.statements import Group, Question, Statement, covered_days, less_questioned
from pipelines.warehouse.session import Session

_DAY_NUMBERS = pl.col("^(first_day|last_day|reaches_back_to|first_record|last_record|records_to|told_to)$").cast(
    pl.Int32
)
_AS_DATES = (_DAY_NUMBERS + pl.lit(DAY_ZERO).cast(pl.Int32)).cast(pl.Date)
_PERIODS = {"wagon_group": pl.UInt32, "is_planned_only": pl.Boolean, "first_day": pl.Int64, "last_day": pl.Int64}
_CONFIRMED_PERIODS = {"wagon_group": pl.UInt32, "first_load_id": pl.Int64, "first_day": pl.Int64, "last_day": pl.Int64}


def work_out(session: Session, fleet_id: int) -> None:
    """Fill the fleet's rows of the coverage tables. The session is asking about this fleet."""
    for table in ("record_ends", "statements", "questions", "questioned_wagons", "wagon_spans", "confirmed_spans"):
        session.execute(f"delete from {table} where fleet_id = $fleet", fleet=fleet_id)
    _insert(session, "record_ends", _record_ends(session), fleet_id=fleet_id)
    wagons = session.frame("records/coverage_wagons", quarter=QUARTER).with_row_index("place")
    files = _files(session, wagons)
    branch_of, branches = proposals.find_branches([one for one in files if one.covers == "all"], wagons.height)
    wagons = wagons.with_columns(branch=branches)
    calendars = _calendars(session, wagons)
    entries = {branch: _of_branch(wagons, branch)["entry"].drop_nulls().to_numpy() for branch in calendars}
    others = proposals.OtherRecords(**session.row("records/coverage_other_records", quarter=QUARTER))
    statements = proposals.propose(files, branch_of, calendars, entries, others)
    wagons, groups = _in_groups(wagons, [one for one in files if one.stated_wagons == "named"])
    stated, planned = (covered_days(groups, statements, covers) for covers in ("all", "planned"))
    answers = [checks.Answer(**row) for row in session.rows("records/coverage_period_answers")]
    raised = checks.check(_dated(wagons, stated), groups, stated, calendars, files, _is_unlisted(session, wagons))
    questions = checks.answered(raised, answers)
    by_load = {file.load_id: file for file in files}
    for one in statements:
        own = wagons.filter(pl.col("group").is_in([number for number, group in enumerate(groups) if one.names(group)]))
        _insert(
            session, "statements", pl.DataFrame([_statement_row(one, by_load[one.load_id], own)]), fleet_id=fleet_id
        )
    for number, question in enumerate(questions, 1):
        _store_question(session, question, wagons, fleet_id=fleet_id, question=number)
    only_planned = [days & ~known for days, known in zip(planned, stated, strict=True)]
    with (
        session.holding("wagon_groups", wagons.select("wagon", "first_load_id", wagon_group="group")),
        session.holding("confirmed_periods", _confirmed_periods(wagons, groups, statements, by_load)),
        session.holding("group_periods", _periods(less_questioned(groups, stated, questions), only_planned)),
    ):
        session.run("records/coverage_spans")
        session.run("records/coverage_confirmed")


def _record_ends(session: Session) -> pl.DataFrame:
    """The fleet's row of `record_ends`. Nothing is a stray within the days that a person has stated."""
    days, fleet = session.frame("records/coverage_record_days"), session.row("records/coverage_stated_end")
    found = records_end(days["day"].to_numpy(), days["wagons"].to_numpy(), fleet["wagons"]) if days.height else 0
    end = max(found, fleet["stated_to"] or 0)
    return days.select(records_to=pl.lit(end), told_to=pl.col("day").filter("tells", pl.col("day") <= end).max())


def _is_unlisted(session: Session, wagons: pl.DataFrame) -> Days:
    """A wagon whose sale, parking or write-off is on record needs no question."""
    unlisted = session.frame("records/coverage_unlisted", quarter=QUARTER)["wagon"]
    return wagons.select(pl.col("wagon").is_in(unlisted.implode()) & pl.col("exit").is_null()).to_series().to_numpy()


def _statement_row(said: Statement, file: proposals.File, own: pl.DataFrame) -> dict[str, object]:
    """`own` are the wagons that the statement is about. Nobody has vouched for one that came after they signed."""
    is_newcomer = (pl.col("first_load_id") > (file.confirmed_in or 0)) & (pl.col("entry").fill_null(0) <= said.last_day)
    has_newcomers = said.covers == "all" and own.filter(is_newcomer).height > 0
    return vars(said) | {
        "first_day": said.first_day or None,
        "reaches_back_to": said.first_day or own["entry"].min(),
        "first_record": file.first_record,
        "last_record": file.last_record,
        "is_confirmed": file.confirmed_in is not None and not has_newcomers,
    }


def _confirmed_periods(
    wagons: pl.DataFrame, groups: list[Group], statements: list[Statement], files: dict[int, proposals.File]
) -> pl.DataFrame:
    rows = []
    for first_load_id in wagons["first_load_id"].unique():
        signed = [one for one in statements if (files[one.load_id].confirmed_in or 0) >= first_load_id]
        for group, days in enumerate(covered_days(groups, signed, "all") if signed else []):
            rows += [(group, first_load_id, *run) for run in runs_of(days)]
    return pl.DataFrame(rows, _CONFIRMED_PERIODS, orient="row").with_columns(_AS_DATES)


def _files(session: Session, wagons: pl.DataFrame) -> list[proposals.File]:
    """A file's wagons are read only where they matter: it covers only them, or two files could be of two branches."""
    rows = session.rows("records/coverage_files")
    is_several = sum(row["last_record"] - row["first_record"] >= QUARTER for row in rows if row["covers"] == "all") > 1
    wanted = [
        row["load_id"] for row in rows if row["stated_wagons"] == "named" or (is_several and row["covers"] == "all")
    ]
    named = session.frame("records/coverage_named", loads=wanted or [0]).join(wagons, on="wagon")
    places = {
        load_id: own["place"].to_numpy() for (load_id,), own in named.select("load_id", "place").group_by("load_id")
    }
    return [proposals.File(**row, wagons=places.get(row["load_id"], np.zeros(0, np.int64))) for row in rows]


def _of_branch(rows: pl.DataFrame, branch: int) -> pl.DataFrame:
    return rows.filter(branch=branch) if branch else rows


def _calendars(session: Session, wagons: pl.DataFrame) -> dict[int, Calendar]:
    """Of each branch, and under 0 of the whole fleet. A wagon with no build date counts from the first stop."""
    with session.holding("wagon_branches", wagons.filter(pl.col("branch") > 0).select("wagon", "branch")):
        stops = session.frame("records/coverage_days")
    calendars, entry = {}, pl.col("entry").fill_null(stops["first_day"].min() or 0)
    for branch in {0, *wagons["branch"].unique()}:
        own, counts = _of_branch(wagons, branch).select(entry, "exit"), _of_branch(stops, branch)
        first, last = counts["first_day"].to_numpy(), counts["last_day"].to_numpy()
        spread = {name: daily(first, last, counts[name].to_numpy() / (last - first + 1)) for name in stops.columns[3:]}
        calendars[branch] = Calendar(daily(own["entry"].to_numpy(), own["exit"].to_numpy()), **spread)
    return calendars


def _in_groups(wagons: pl.DataFrame, named: list[proposals.File]) -> tuple[pl.DataFrame, list[Group]]:
    is_named = {
        str(file.load_id): pl.col("place").is_in(pl.Series(file.wagons, dtype=pl.UInt32).implode()) for file in named
    }
    wagons, keys = wagons.with_columns(**is_named), ["branch", *is_named]
    found = wagons.select(keys).unique().sort(keys).with_row_index("group")
    groups = [Group(row["branch"], {int(name) for name in is_named if row[name]}) for row in found.to_dicts()]
    return wagons.join(found, on=keys, maintain_order="left"), groups


def _dated(wagons: pl.DataFrame, stated: list[Days]) -> checks.Wagons:
    """With the first and the last day for which the statements cover each wagon."""
    bounds = [np.flatnonzero(days)[[0, -1]] if days.any() else [np.nan, np.nan] for days in stated]
    first, last = np.array(bounds).reshape(-1, 2)[wagons["group"].to_numpy()].T
    start = np.maximum(first, wagons["entry"].fill_null(wagons["first_stop"]).to_numpy())
    end = np.minimum(last, wagons["exit"].fill_null(np.inf).to_numpy())
    given = {one.name: wagons[one.name].to_numpy() for one in fields(checks.Wagons) if one.name in wagons}
    return checks.Wagons(start=start, end=end, **given)


def _store_question(session: Session, asked: Question, wagons: pl.DataFrame, **key: int) -> None:
    row = {name: getattr(asked, name) for name in ("kind", "branch", "first_day", "last_day", "share", "is_open")}
    row |= {"wagons": len(asked.wagons), "is_about_days": asked.days is None}
    _insert(session, "questions", pl.DataFrame([row]), **key)
    first, last = asked.days or (asked.first_day, asked.last_day)
    named = wagons[asked.wagons].select("wagon").with_columns(first_day=first, last_day=last)
    _insert(session, "questioned_wagons", named, **key)


def _periods(covered: list[Days], only_planned: list[Days]) -> pl.DataFrame:
    rows = [
        (group, is_planned_only, *run)
        for is_planned_only, groups in ((False, covered), (True, only_planned))
        for group, days in enumerate(groups)
        for run in runs_of(days)
    ]
    return pl.DataFrame(rows, _PERIODS, orient="row").with_columns(_AS_DATES)


def _insert(session: Session, table: str, rows: pl.DataFrame, **key: int) -> None:
    session.insert(table, rows.with_columns(_AS_DATES, **key))


def find_renumberings(session: Session, fleet_id: int) -> pl.DataFrame:
    """The fleet's rows of `renumberings`. A wagon may have changed its number twice; a circle of numbers is ignored."""
    changes = {old: (new, is_registered) for old, new, is_registered in session.run("records/coverage_renumberings")}
    rows = []
    for former in changes:
        number, is_replaced, seen = former, False, set()
        while number in changes and number not in seen:
            seen.add(number)
            number, is_replaced = changes[number][0], is_replaced or changes[number][1]
        rows += [] if number in seen else [(fleet_id, former, number, is_replaced)]
    return pl.DataFrame(rows, session.table("renumberings").schema, orient="row")
