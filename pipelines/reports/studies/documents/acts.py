"""The acts (clause 10.1, annexes Б and В) and the journals (annexes Д and Е)."""

from dataclasses import replace

import polars as pl

from pipelines.analyses.studies.documents import Dossier
from pipelines.analyses.studies.inspections import during
from pipelines.intake.definitions.study import Particular, Study
from pipelines.messages import Message
from pipelines.reports.report import Table, message_column
from pipelines.reports.studies.documents.word_file import Paper, or_blank
from pipelines.reports.studies.study import exclusions_table


def particulars(paper: Paper, study: Study, *names: Particular) -> None:
    for name in names:
        paper.field(Message(f"study.particular.{name}"), study.particulars.get(name))


def named_in(objects: pl.DataFrame, column: str) -> list[str]:
    return objects[column].drop_nulls().unique().sort().to_list()


def _commission(study: Study) -> list[tuple[Message, str | None]]:
    members = [line.strip() for line in study.particulars.get("members", "").splitlines() if line.strip()]
    return [
        (Message("document.chair"), study.particulars.get("chair")),
        *((Message("document.member"), name) for name in members or ["", ""]),
    ]


def selection_act(paper: Paper, dossier: Dossier) -> None:
    study = dossier.state.saved.study
    paper.new_page()
    paper.title(Message("document.act"), Message("document.selection.subtitle"))
    particulars(paper, study, "organisation", "order", "wagon_type")
    paper.text(Message("document.selection.text", count=dossier.objects.height))
    rows = dossier.objects.select("object_number", "wagon", "build_date", "observed_from", "start_km")
    paper.table(Table(Message("study.table.objects"), rows))
    if study.exclusions:
        paper.table(exclusions_table(dossier.state.saved))
    paper.signatures(_commission(study))


def _group(dossier: Dossier, number: int) -> pl.DataFrame:
    """An inspection's wagons, with the mileage that its measurements give."""
    saved = dossier.state.saved
    wagons = pl.DataFrame({"wagon": saved.study.inspections[number - 1].wagons})
    rows = wagons.join(dossier.objects, on="wagon", how="left", maintain_order="left").select(
        "object_number", "wagon", "build_date", "maker", "model"
    )
    if isinstance(dossier.wear, Message) or dossier.wear.basis != "km":
        return rows.with_columns(operating_km=pl.lit(None, pl.Int64))
    mileages = during(dossier.wear.measurements, saved, number).group_by("wagon").agg(operating_km=pl.col("time").max())
    return rows.join(mileages, on="wagon", how="left", maintain_order="left")


def control_group_act(paper: Paper, dossier: Dossier, number: int) -> None:
    study = dossier.state.saved.study
    inspection = study.inspections[number - 1]
    paper.new_page()
    paper.title(Message("document.act"), Message("document.group.subtitle", number=number, date=inspection.date))
    particulars(paper, study, "organisation", "order")
    paper.text(
        Message(
            "document.group.drawn",
            size=len(inspection.wagons),
            pool=or_blank(inspection.pool, 8),
            seed=or_blank(inspection.seed, 8),
        )
    )
    paper.table(
        Table(Message("document.group.table"), _group(dossier, number).select("object_number", "wagon", "build_date"))
    )
    paper.signatures(_commission(study))


def inspection_act(paper: Paper, dossier: Dossier, number: int) -> None:
    """Annex В for a periodic inspection, annex Б for an unscheduled one."""
    saved = dossier.state.saved
    study, group = saved.study, _group(dossier, number)
    inspection = study.inspections[number - 1]
    texts, kind = inspection.texts, inspection.kind
    faults = dossier.steps[1].rows.drop_nulls("failure_class")
    is_of_the_day = pl.col("wagon").is_in(inspection.wagons) & (pl.col("event_date") == inspection.date)
    hidden = faults.join(during(dossier.inspections.hidden, saved, number), on=["file", "line"], how="semi")
    found = pl.concat([faults.filter(is_of_the_day), hidden]).unique(maintain_order=True)
    paper.new_page()
    paper.title(
        Message("document.act"), Message(f"document.{kind}.subtitle", model=or_blank(named_in(group, "model"), 20))
    )
    paper.text(
        Message(
            "document.where",
            date=inspection.date,
            station=or_blank(texts.get("station"), 20),
            railway=or_blank(texts.get("railway"), 20),
        )
    )
    paper.text(Message("document.by_order", order=or_blank(study.particulars.get("order"))))
    for role, name in _commission(study):
        paper.field(role, name)
    maker = study.particulars.get("maker") or named_in(group, "maker")
    paper.text(Message(f"document.{kind}.text", place=or_blank(texts.get("place")), maker=or_blank(maker)))
    wagons = group.drop("maker", "model")
    if kind == "unscheduled":
        faults = found.group_by("wagon").agg(
            uncoupled_on=pl.col("event_date").min(), code_1=pl.col("wording").str.join("; ")
        )
        wagons = wagons.join(faults, on="wagon", how="left", maintain_order="left")
    paper.table(Table(Message("document.group.table"), wagons))
    paper.field(Message(f"document.{kind}.findings"), texts.get("findings"))
    if not isinstance(dossier.wear, Message):
        measured = during(dossier.wear.measurements, saved, number).select(
            "wagon", "part_group", "location", "size_mm", "nominal_mm", "limit_mm", "is_at_limit"
        )
        paper.table(Table(Message("wear.table.measurements"), measured))
    paper.table(
        Table(
            Message("document.faults_found"), found.select("wagon", "event_date", "wording", "failure_class", "status")
        )
    )
    paper.text(Message("document.are_dangerous"))
    paper.field(Message("document.decided"), texts.get("decision"))
    if kind == "periodic":
        paper.field(Message("document.recommends"), texts.get("recommendations"))
    paper.text(Message(f"document.{kind}.attached"))
    paper.signatures(_commission(study))


def _form_headings(*names: str) -> dict[str, Message]:
    return {name: Message(f"document.column.{name}") for name in names}


def with_sources(rows: pl.DataFrame) -> pl.DataFrame:
    """File and line in one narrow column."""
    return rows.with_columns(source=pl.format("{}, {}", "file", "line")).drop("file", "line")


def failure_journal(paper: Paper, dossier: Dossier) -> None:
    rows = dossier.steps[1].rows.join(
        dossier.objects.select("wagon", "build_date", "start_km"), on="wagon", maintain_order="left"
    )
    rows = with_sources(rows).select(
        "wagon",
        "build_date",
        "event_date",
        (pl.col("operating_km") + pl.col("start_km")).alias("mileage_km"),
        "wording",
        "source",
    )
    paper.new_page()
    paper.title(
        Message("document.name.failure-journal"), Message("document.of_study", name=dossier.state.saved.study.name)
    )
    paper.table(
        Table(
            Message("document.journal_table"),
            rows,
            headings=_form_headings("wagon", "event_date", "mileage_km", "wording"),
        )
    )


def restoration_journal(paper: Paper, dossier: Dossier) -> None:
    rows = with_sources(dossier.restoration_journal.rows)
    dates = [
        start if end in (None, start) else Message("common.range", first=start, last=end)
        for start, end in rows.select("event_date", "release_date").iter_rows()
    ]
    rows = rows.select(
        "wagon", "build_date", message_column("repair_dates", dates), "depot", "scope", "parts_used", "source"
    )
    paper.new_page(is_wide=True)
    paper.title(
        Message("document.name.restoration-journal"), Message("document.of_study", name=dossier.state.saved.study.name)
    )
    table = Table(Message("restoration.table.journal"), rows)
    paper.table(replace(table, headings=_form_headings("wagon", "repair_dates", "depot", "parts_used")))
