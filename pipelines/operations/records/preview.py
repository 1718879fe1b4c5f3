"""What a load would do. It is the load itself, made on a copy of the warehouse, so the two cannot differ."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from pipelines.analyses.records.history import Load
from pipelines.analyses.records.own_codes import OwnCodes, own_codes_of
from pipelines.intake.entries import Source
from pipelines.messages import Message
from pipelines.operations.records.fleet_names import fleet_to_load
from pipelines.operations.records.loading import load_into
from pipelines.progress import Progress, silent
from pipelines.warehouse.store import Warehouse


@dataclass(frozen=True)
class Preview:
    """`own_codes` are those that the fleet would then have."""

    loads: list[Load]
    own_codes: OwnCodes


def preview(
    warehouse: Warehouse,
    sources: Sequence[Source],
    fleet: str | None,
    progress: Progress = silent,
    meanings: Mapping[str, str] | None = None,
) -> Preview:
    """Nothing is stored."""
    with warehouse.rehearse() as session:
        fleet_id, _ = fleet_to_load(session, fleet, "user")
        loads = load_into(session, warehouse, sources, fleet, "", progress, "user", meanings)
        return Preview([_as_not_made(load) for load in loads], own_codes_of(session, fleet_id))


def _as_not_made(load: Load) -> Load:
    notes = [
        Message("statements.at_preview", text=note.values["text"]) if note.key == "statements.at_load" else note
        for note in load.notes
    ]
    return replace(load, load_id=None, notes=notes)
