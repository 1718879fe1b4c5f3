"""The acts (clause 10.1, annexes Б and В) and the journals (annexes Д and Е)."""

from dataclasses import replace

import polars as pl

from pipelines.analyses.studies.documents import StudyContents
from pipelines.analyses.studies.inspections import during
from pipelines.intake.definitions.study import Particular, Study
from pipelines.messages import Message
from pipelines.reports.report import Table, message_column
from pipelines.reports.studies.documents.word_file import WordFile, or_blank
from pipelines.reports.studies.inspections import set_by_wear
from pipelines.reports.studies.study import exclusions_table


def particulars(word: WordFile, study: Study, *names: Particular) -> None:
    for name in names:
        word.field(Message(f"study.particular.{name}"), study.particulars.get(name))


def named_in(objects: pl.DataFrame, column: str) -> list[str]:
    return objects[column].drop_nulls().unique().sort().to_list()


def _commission(study: Study) -> list[tuple[Message, str | None]]:
    members = [line.strip() for line in study.particulars.get("members", "").splitlines() if line.strip()]
    return [
        (Message("documents.chair"), study.particulars.get("chair")),
        *((Message("documents.member"), name) for name in members or ["", ""]),
    ]


def selection_act(word: WordFile, contents: StudyContents) -> None:
    study = contents.state.saved.study
    word.new_page()
    word.title(
        Message("documents.act"),
        Message("documents.selection.subtitle", date=or_blank(study.particulars.get("selection_date"), 14)),
    )
    particulars(word, study, "organisation", "order", "wagon_type")
    word.text(Message("documents.selection.text", count=contents.objects.height))
    rows = contents.objects.select("object_number", "wagon", "build_date", "observed_from", "start_km")
    word.table(Table(Message("study.table.objects"), rows))
    if study.exclusions:
        word.table(exclusions_table(contents.state.saved))
    word.signatures(_commission(study))


def _group(contents: StudyContents, number: int) -> pl.DataFrame:
    """An inspection's wagons, with the mileage that its measurements give."""
    saved = contents.state.saved
    wagons = pl.DataFrame({"wagon": saved.study.inspections[number - 1].wagons})
    rows = wagons.join(contents.objects, on="wagon", how="left", maintain_order="left").select(
        "object_number", "wagon", "build_date", "maker", "model"
    )
    if isinstance(contents.wear, Message) or contents.wear.basis != "km":
        return rows.with_columns(operating_km=pl.lit(None, pl.Int64))
    mileages = (
        during(contents.wear.measurements, saved, number).group_by("wagon").agg(operating_km=pl.col("time").max())
    )
    return rows.join(mileages, on="wagon", how="left", maintain_order="left")


def control_group_act(word: WordFile, contents: StudyContents, number: int) -> None:
    study = contents.state.saved.study
    inspection = study.inspections[number - 1]
    word.new_page()
    word.title(Message("documents.act"), Message("documents.group.subtitle", number=number, date=inspection.date))
    particulars(word, study, "organisation", "order")
    word.text(
        Message(
            "documents.group.drawn",
            size=len(inspection.wagons),
            pool=or_blank(inspection.pool, 8),
            seed=or_blank(inspection.seed, 8),
        )
    )
    word.table(
        Table(Message("documents.group.table"), _group(contents, number).select("object_number", "wagon", "build_date"))
    )
    word.signatures(_commission(study))


def inspection_act(word: WordFile, contents: StudyContents, number: int) -> None:
    """Annex В for a periodic inspection, annex Б for an unscheduled one."""
    saved = contents.state.saved
    study, group = saved.study, _group(contents, number)
    inspection = study.inspections[number - 1]
    texts, kind = inspection.texts, inspection.kind
    faults = contents.steps[1].rows.drop_nulls("failure_class")
    is_of_the_day = pl.col("wagon").is_in(inspection.wagons) & (pl.col("event_date") == inspection.date)
    hidden = faults.join(during(contents.inspections.hidden, saved, number), on=["file", "line"], how="semi")
    found = pl.concat([faults.filter(is_of_the_day), hidden]).unique(maintain_order=True)
    word.new_page()
    word.title(
        Message("documents.act"), Message(f"documents.{kind}.subtitle", model=or_blank(named_in(group, "model"), 20))
    )
    word.text(
        Message(
            "documents.where",
            date=inspection.date,
            station=or_blank(texts.get("station"), 20),
            railway=or_blank(texts.get("railway"), 20),
        )
    )
    word.text(Message("documents.by_order", order=or_blank(study.particulars.get("order"))))
    for role, name in _commission(study):
        word.field(role, name)
    maker = study.particulars.get("maker") or named_in(group, "maker")
    word.text(Message(f"documents.{kind}.text", place=or_blank(texts.get("place")), maker=or_blank(maker)))
    wagons = group.drop("maker", "model")
    if kind == "unscheduled":
        faults = found.group_by("wagon").agg(
            uncoupled_on=pl.col("event_date").min(), code_1=pl.col("wording").str.join("; ")
        )
        wagons = wagons.join(faults, on="wagon", how="left", maintain_order="left")
    word.table(Table(Message("documents.group.table"), wagons))
    word.field(Message(f"documents.{kind}.findings"), texts.get("findings"))
    if not isinstance(contents.wear, Message):
        measured = during(contents.wear.measurements, saved, number).select(
            "wagon", "part_group", "location", "size_mm", "nominal_mm", "limit_mm", "is_at_limit"
        )
        word.table(Table(Message("wear.table.measurements"), measured))
    word.table(
        Table(
            Message("documents.faults_found"), found.select("wagon", "event_date", "wording", "failure_class", "status")
        )
    )
    word.text(Message("documents.are_dangerous"))
    if (deadline := contents.inspections.deadlines[number]) in contents.inspections.by_wear:
        word.text(set_by_wear(deadline))
    word.field(Message("documents.decided"), texts.get("decision"))
    if kind == "periodic":
        word.field(Message("documents.recommends"), texts.get("recommendations"))
    word.text(Message(f"documents.{kind}.attached"))
    word.signatures(_commission(study))


def _form_headings(*names: str) -> dict[str, Message]:
    return {name: Message(f"documents.column.{name}") for name in names}


def with_sources(rows: pl.DataFrame) -> pl.DataFrame:
    """File and line in one narrow column."""
    return rows.with_columns(source=pl.format("{}, {}", "file", "line")).drop("file", "line")


def failure_journal(word: WordFile, contents: StudyContents) -> None:
    rows = contents.steps[1].rows.join(
        contents.objects.select("wagon", "build_date", "start_km"), on="wagon", maintain_order="left"
    )
    rows = with_sources(rows).select(
        "wagon",
        "build_date",
        "event_date",
        (pl.col("operating_km") + pl.col("start_km")).alias("mileage_km"),
        "wording",
        "source",
    )
    word.new_page()
    word.title(
        Message("documents.name.failure-journal"), Message("documents.of_study", name=contents.state.saved.study.name)
    )
    word.table(
        Table(
            Message("documents.journal_table"),
            rows,
            headings=_form_headings("wagon", "event_date", "mileage_km", "wording"),
        )
    )


def restoration_journal(word: WordFile, contents: StudyContents) -> None:
    rows = with_sources(contents.restoration_journal.rows)
    dates = [
        start if end in (None, start) else Message("common.range", first=start, last=end)
        for start, end in rows.select("event_date", "release_date").iter_rows()
    ]
    rows = rows.select(
        "wagon", "build_date", message_column("repair_dates", dates), "depot", "scope", "parts_used", "source"
    )
    word.new_page(is_wide=True)
    word.title(
        Message("documents.name.restoration-journal"),
        Message("documents.of_study", name=contents.state.saved.study.name),
    )
    table = Table(Message("restorations.table.journal"), rows)
    word.table(replace(table, headings=_form_headings("wagon", "repair_dates", "depot", "parts_used")))
