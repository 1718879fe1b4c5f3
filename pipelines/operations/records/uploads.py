"""Files that arrive through the browser."""

import shutil
from collections.abc import Mapping, Sequence
from pathlib import Path

from pipelines.analyses.records.history import Load
from pipelines.errors import RefusalError
from pipelines.intake import limits
from pipelines.intake.entries import Source, is_report
from pipelines.operations.records.fleet_names import as_file_name
from pipelines.operations.records.inbox import ORIGINALS
from pipelines.operations.records.loading import load_files
from pipelines.progress import Progress
from pipelines.warehouse.files import free_name
from pipelines.warehouse.store import Warehouse


def spool(folder: Path, name: str, content: memoryview | bytes) -> Path:
    """Put an upload on the disk, where readers take it from."""
    if len(content) > limits.UPLOAD_BYTES:
        raise RefusalError("intake.too_large", file=name, limit=limits.UPLOAD_BYTES >> 20)
    path = free_name(folder / as_file_name(name))
    path.write_bytes(content)
    return path


def load_uploads(
    warehouse: Warehouse,
    sources: Sequence[Source],
    fleet: str,
    user: str,
    progress: Progress,
    meanings: Mapping[str, str],
) -> list[Load]:
    """Nobody else holds an upload on this machine, so its original is kept: results cite its lines."""
    loads = load_files(warehouse, sources, fleet, user, progress, meanings=meanings)
    made = [load for load in loads if load.load_id is not None]
    for source in sources:
        if any(load.file.startswith(source.name) or (load.is_from_reports and is_report(source.path)) for load in made):
            place = warehouse.home / ORIGINALS / as_file_name(loads[0].fleet) / as_file_name(source.name)
            shutil.copyfile(source.path, free_name(place))
    return loads
